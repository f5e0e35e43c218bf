package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// listColumn reads the elements of a column of lists, and boxes none that are typed.
type listColumn struct {
	column *batch.Vector
	// boxed has the lists, unless the column is of the kind List.
	boxed []value.List
	// lengths has -1 for null.
	lengths  []int
	places   []int32
	elements batch.Vector
}

// load takes a column. With lenient, a value that is no list stands for a list of itself.
func (l *listColumn) load(v *batch.Vector, lenient bool) error {
	l.column, l.lengths, l.boxed = v, batch.Resize(l.lengths, v.N), l.boxed[:0]
	for row := range l.lengths {
		if v.Kind == batch.List {
			from, to := v.Lists.Range(v.Ints[row])
			l.lengths[row] = (to - from) | -flow.Bit(v.IsNull(row))
			continue
		}
		x := v.Get(row)
		list, ok := value.AsList(x)
		if !ok && x != nil {
			if !lenient {
				return typeError("expected a list, but got the %s %s", x.Kind(), value.Brief(x))
			}
			list = value.List{x}
		}
		l.boxed, l.lengths[row] = append(l.boxed, list), len(list)|-flow.Bit(x == nil)
	}
	return nil
}

func (l *listColumn) begin() { l.places, l.elements.Vals = l.places[:0], l.elements.Vals[:0] }

// add asks for n elements of a row's list.
func (l *listColumn) add(row, from, n int) {
	if l.column.Kind != batch.List {
		l.elements.Vals = append(l.elements.Vals, l.boxed[row][from:from+n]...)
		return
	}
	start, _ := l.column.Lists.Range(l.column.Ints[row])
	for i := range n {
		l.places = append(l.places, int32(start+from+i))
	}
}

// end puts those that were asked for into elements.
func (l *listColumn) end() {
	if l.column.Kind == batch.List {
		l.elements.Take(&l.column.Lists.Items, l.places)
	} else {
		l.elements.Load(l.elements.Vals)
	}
}

// each calls flush for about a batch of elements at a time, with the row that each belongs to in rows.
func (l *listColumn) each(size int, rows *[]int32, flush func() error) error {
	l.begin()
	*rows = (*rows)[:0]
	for row, length := range l.lengths {
		for from := 0; from < length; {
			n := min(length-from, size-len(*rows))
			l.add(row, from, n)
			if from, *rows = from+n, appendRepeated(*rows, row, n); len(*rows) < size {
				continue
			}
			l.end()
			if err := flush(); err != nil {
				return err
			}
			l.begin()
			*rows = (*rows)[:0]
		}
	}
	if len(*rows) == 0 {
		return nil
	}
	l.end()
	return flush()
}

func appendRepeated(rows []int32, row, n int) []int32 {
	for range n {
		rows = append(rows, int32(row))
	}
	return rows
}

// listLengths is size() for a List vector.
func listLengths(v, out *batch.Vector) {
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	for i, list := range v.Ints {
		from, to := v.Lists.Range(list)
		out.Ints[i] = int64(to - from)
	}
}

// pickElements is a subscript for a List vector and integers. It returns places, a buffer.
func pickElements(lists, index, out *batch.Vector, places []int32) []int32 {
	items := &lists.Lists.Items
	if items.N == 0 || items.Kind == batch.Null {
		out.Reset(batch.Null, lists.N)
		return places
	}
	places = batch.Resize(places, 2*lists.N)
	at, missing := places[:lists.N], places[lists.N:lists.N]
	for row, list := range lists.Ints {
		from, to := lists.Lists.Range(list)
		i := index.Ints[row]
		if i < 0 {
			i += int64(to - from)
		}
		if at[row] = int32(int64(from) + i); uint64(i) >= uint64(to-from) || lists.IsNull(row) || index.IsNull(row) {
			at[row], missing = 0, append(missing, int32(row))
		}
	}
	out.Take(items, at)
	out.Const = false
	for _, row := range missing {
		if out.Kind == batch.Boxed {
			out.Vals[row] = nil
		} else {
			out.NullMask()[row] = true
		}
	}
	return places
}

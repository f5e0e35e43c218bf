package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// listColumn reads the elements of a column of lists, and boxes none that are typed.
type listColumn struct {
	column *batch.Vector
	// items has the elements of typed lists, and boxed has any others.
	items *batch.Vector
	boxed []value.List
	// lengths has -1 for null.
	lengths []int
	places  []int32
	// fields has those of a Composite vector, one after another.
	fields, elements batch.Vector
}

// load takes a column. With lenient, a value that is no list stands for a list of itself.
func (l *listColumn) load(v *batch.Vector, lenient bool) error {
	l.column, l.items, l.lengths, l.boxed = v, nil, batch.Resize(l.lengths, v.N), l.boxed[:0]
	if lenient && areTypedElements(v) {
		l.items = v
		for row := range l.lengths {
			l.lengths[row] = 1 | -flow.Bit(v.IsNull(row))
		}
		return nil
	}
	if v.Kind == batch.List {
		l.items = &v.Lists.Items
	} else if v.Holds(value.KindList) {
		l.items = &l.fields
		joinFields(v, l.items)
	}
	for row := range l.lengths {
		if l.items != nil {
			l.lengths[row] = typedLength(v, row) | -flow.Bit(v.IsNull(row))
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
		if v.Const {
			l.boxed = slices.Grow(l.boxed, v.N)[:v.N]
			batch.Repeat(l.boxed)
			batch.Repeat(l.lengths)
			break
		}
	}
	return nil
}

// areTypedElements reports whether v holds simple values, unboxed.
func areTypedElements(v *batch.Vector) bool { return v.Kind != batch.Null && v.Kind <= batch.Dict }

// withFleetingLists says that no list of e's result is read after its next Eval, so that the next lists
// may have their memory. Elements that were taken from them stay good.
func withFleetingLists(e Expr) Expr {
	switch e := e.(type) {
	case *apply:
		e.fleetingLists = true
	case *iterate:
		e.fleeting = true
	case *byRuns:
		withFleetingLists(e.loop)
	}
	return e
}

// typedLength is that of a list in a List or a Composite vector.
func typedLength(v *batch.Vector, row int) int {
	if v.Kind != batch.List {
		return len(v.Fields)
	}
	from, to := v.Lists.Range(v.Ints[row])
	return to - from
}

func (l *listColumn) begin() { l.places, l.elements.Vals = l.places[:0], l.elements.Vals[:0] }

// add asks for n elements of a row's list.
func (l *listColumn) add(row, from, n int) {
	if l.items == nil {
		l.elements.Vals = append(l.elements.Vals, l.boxed[row][from:from+n]...)
		return
	}
	start, stride := row, l.column.N
	if l.column.Kind == batch.List {
		start, _ = l.column.Lists.Range(l.column.Ints[row])
		stride = 1
	}
	for i := range n {
		l.places = append(l.places, int32(start+(from+i)*stride))
	}
}

// end puts those that were asked for into elements.
func (l *listColumn) end() {
	if l.items != nil {
		l.elements.Take(l.items, l.places)
	} else {
		l.elements.Load(l.elements.Vals)
	}
}

// takeAt puts the element at one index of each of some rows' lists into elements.
func (l *listColumn) takeAt(rows []int32, index int) {
	l.begin()
	if l.column.Holds(value.KindList) {
		l.elements.Take(&l.column.Fields[index], rows)
		return
	}
	for _, row := range rows {
		l.add(int(row), index, 1)
	}
	l.end()
}

// each calls flush for about a batch of elements at a time, with the row that each belongs to in rows.
func (l *listColumn) each(size int, rows *[]int32, flush func() error) error {
	l.begin()
	*rows = (*rows)[:0]
	many := l.column.Kind == batch.List && len(l.lengths) >= size/shortList
	if many {
		*rows, l.places = slices.Grow(*rows, size), slices.Grow(l.places, size)
	}
	for row := 0; row < len(l.lengths); row++ {
		if many {
			if row = l.addShort(row, size, rows); row == len(l.lengths) {
				break
			}
		}
		for from, length := 0, l.lengths[row]; from < length; {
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

const shortList = 8

// addShort asks for whole lists from a row on, while they are short and a batch has room, and returns the
// next row. Writing as many places for each spares the branches that their lengths would mislead.
func (l *listColumn) addShort(row, size int, rows *[]int32) int {
	lists, numbers := l.column.Lists, l.column.Ints
	owners, places, n := (*rows)[:size], l.places[:size], len(*rows)
	for ; row < len(l.lengths) && l.lengths[row] <= shortList && n+shortList < size; row++ {
		from, _ := lists.Range(numbers[row])
		own, at, r, f := (*[shortList]int32)(owners[n:]), (*[shortList]int32)(places[n:]), int32(row), int32(from)
		own[0], own[1], own[2], own[3], own[4], own[5], own[6], own[7] = r, r, r, r, r, r, r, r
		at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7] = f, f+1, f+2, f+3, f+4, f+5, f+6, f+7
		n += max(l.lengths[row], 0)
	}
	*rows, l.places = owners[:n], places[:n]
	return row
}

func appendRepeated(rows []int32, row, n int) []int32 {
	for range n {
		rows = append(rows, int32(row))
	}
	return rows
}

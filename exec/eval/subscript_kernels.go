package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// subscripts has the kernels that pick from typed lists, or from the one list or map that all rows have.
type subscripts struct {
	places, missing []int32
	index           batch.Vector
	// items has the fields of a Composite vector one after another, or else the elements of loaded.
	items  batch.Vector
	loaded value.List
	// run is needed for boxed operands. loaded is of the run loadedIn.
	run      *flow.Run
	loadedIn uint64
}

// elementAt is the kernel of a subscript that is always the same.
func (k *subscripts) elementAt(index value.Int) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		k.index.Fill(index, args[0].N)
		return args[0].Kind != batch.Boxed && k.pick(args[0], &k.index, out), nil
	}
}

// pick is a subscript.
func (k *subscripts) pick(of, index, out *batch.Vector) bool {
	switch {
	case of.Kind == batch.Boxed:
		return of.Const && k.pickFromOne(of.Vals[0], index, out)
	case index.Kind != batch.Int:
		return false
	case of.Holds(value.KindList) && isScalar(index):
		pickField(of, index.Ints[0]+int64(len(of.Fields)*flow.Bit(index.Ints[0] < 0)), out)
	case of.Holds(value.KindList):
		k.loaded = nil
		joinFields(of, &k.items)
		k.pickAlike(index, len(of.Fields), of.N, 1, out)
		nullifyWhere(out, of.Nulls)
	case of.Kind != batch.List:
		return false
	case of.Lists.Items.N == 0:
		out.Reset(batch.Null, of.N)
	default:
		k.pickFromLists(of, index, out)
	}
	return true
}

func (k *subscripts) pickFromOne(of value.Value, index, out *batch.Vector) bool {
	switch of := of.(type) {
	case value.List:
		// A list that is long for so few rows is not worth typing.
		if index.Kind != batch.Int || len(of) == 0 || len(of) > 8*index.N {
			return false
		}
		if k.loadedIn != k.run.ID || !sameList(of, k.loaded) {
			k.loaded, k.loadedIn = of, k.run.ID
			k.items.Load(of)
		}
		k.pickAlike(index, len(of), 1, 0, out)
		return true
	case value.Map:
		if !index.IsText() {
			return false
		}
		found := batch.Resize(out.Vals, index.N)
		for row := range found {
			if found[row] = nil; !index.IsNull(row) {
				found[row] = of[index.Str(row)]
			}
		}
		out.Vals = found
		out.Load(found)
		return true
	}
	return false
}

// pickAlike picks from lists of one length, whose elements lie in items at multiples of their index and their row.
func (k *subscripts) pickAlike(index *batch.Vector, length, perIndex, perRow int, out *batch.Vector) {
	k.places, k.missing = batch.Resize(k.places, index.N), k.missing[:0]
	for row, i := range index.Ints {
		i += int64(length) & (i >> 63)
		if k.places[row] = int32(int(i)*perIndex + row*perRow); uint64(i) >= uint64(length) || index.IsNull(row) {
			k.places[row], k.missing = 0, append(k.missing, int32(row))
		}
	}
	k.takePlaces(&k.items, out)
}

func (k *subscripts) pickFromLists(lists, index, out *batch.Vector) {
	k.places, k.missing = batch.Resize(k.places, lists.N), k.missing[:0]
	for row, list := range lists.Ints {
		from, to := lists.Lists.Range(list)
		i := index.Ints[row]
		if i < 0 {
			i += int64(to - from)
		}
		if k.places[row] = int32(int64(from) + i); uint64(i) >= uint64(to-from) || lists.IsNull(row) || index.IsNull(row) {
			k.places[row], k.missing = 0, append(k.missing, int32(row))
		}
	}
	k.takePlaces(&lists.Lists.Items, out)
}

func (k *subscripts) takePlaces(items, out *batch.Vector) {
	out.Take(items, k.places)
	for _, row := range k.missing {
		out.Nullify(int(row))
	}
}

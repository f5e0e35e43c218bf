package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// assembly puts together one vector from several that each hold some of its rows. The first may
// have nil for its rows, and no nulls. It then has all of them, and the others replace some.
type assembly struct {
	parts       []*batch.Vector
	rows        [][]int32
	order       []int32
	floats      []float64
	joined, out batch.Vector
}

func (a *assembly) reset() { a.parts, a.rows = a.parts[:0], a.rows[:0] }

func (a *assembly) add(v *batch.Vector, rows []int32) {
	a.parts, a.rows = append(a.parts, v), append(a.rows, rows)
}

// isFlat reports whether each of v's elements is a word or a string of its own.
func isFlat(v *batch.Vector) bool {
	return v.Kind.IsOrdinal() || v.Kind == batch.Float || v.Kind == batch.String
}

func (a *assembly) finish(n int) *batch.Vector {
	first := a.parts[0]
	if len(a.parts) == 1 {
		return first
	}
	alike := isFlat(first)
	for _, part := range a.parts {
		alike = alike && part.Kind == first.Kind && len(part.Nulls) == 0
	}
	if alike {
		a.out.Reset(first.Kind, n)
		for i, part := range a.parts {
			switch {
			case a.rows[i] != nil:
				a.out.Put(a.rows[i], part)
			case part.Kind == batch.Float:
				copy(a.out.Floats, part.Floats)
			case part.Kind == batch.String:
				copy(a.out.Strs, part.Strs)
			default:
				copy(a.out.Ints, part.Ints)
			}
		}
		return &a.out
	}
	if a.mixNumbers(n) {
		return &a.out
	}
	a.joined.Reset(batch.Null, 0)
	a.order = flow.Sequence(a.order, 0, n)
	for i, part := range a.parts {
		for j, row := range a.rows[i] {
			a.order[row] = int32(a.joined.N + j)
		}
		a.joined.Append(part)
	}
	a.out.Take(&a.joined, a.order)
	return &a.out
}

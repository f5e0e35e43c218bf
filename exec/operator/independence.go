package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// independence tells whether the values that a SET computes for some rows could depend on what it writes for
// them. If they cannot, all may be computed before the first is written.
type independence struct {
	// plain lists the columns that must hold no node or edge, and distinct those that must hold none twice.
	plain, distinct []int
	sorted          []int64
}

// independenceOf returns nil if no look at the rows could tell.
func independenceOf(changes []plan.Change, in flow.Layout) *independence {
	keys := make([]string, len(changes))
	for i, change := range changes {
		key, ok := change.Key.(*plan.Literal)
		if change.Kind != plan.SetProperty || !ok || len(change.Fields) > 0 || plan.VarOf(change.Target) == plan.NoVar {
			return nil
		}
		name, ok := key.Value.(value.String)
		if !ok || slices.Contains(keys[:i], string(name)) {
			return nil
		}
		keys[i] = string(name)
	}
	d := &independence{}
	// require reports whether e is a column, which it adds to a list.
	require := func(list *[]int, e plan.Expr) bool {
		at := slices.Index(in, plan.VarOf(e))
		*list = append(*list, at)
		return at >= 0
	}
	for i, change := range changes {
		if plan.AnyExpr(change.Value, func(e plan.Expr) bool {
			switch e := e.(type) {
			case *plan.Property:
				writer := slices.Index(keys, e.Key)
				if writer >= i && plan.VarOf(e.Of) == plan.VarOf(changes[writer].Target) {
					return !require(&d.distinct, e.Of)
				}
				return writer >= 0 && !require(&d.plain, e.Of)
			case *plan.Subscript:
				return !require(&d.plain, e.Of)
			case *plan.MapOf:
				return e.Base != nil
			case *plan.Call:
				return e.Func.ReadsGraph || e.Func.Category == routine.UserCategory
			case *plan.Subquery, *plan.Remembered:
				return true
			}
			return false
		}) {
			return nil
		}
	}
	return d
}

func (d *independence) holdsFor(b *flow.Batch) bool {
	return !slices.ContainsFunc(d.plain, func(at int) bool { return holdsEntity(b.Cols[at]) }) &&
		!slices.ContainsFunc(d.distinct, func(at int) bool { return d.mayRepeat(b.Cols[at]) })
}

func holdsEntity(v *batch.Vector) bool {
	return v.Kind == batch.Node || v.Kind == batch.Edge ||
		v.Kind == batch.Boxed && slices.ContainsFunc(v.Vals, func(x value.Value) bool { return value.TypeOf(x)&value.TypeEntity != 0 })
}

func (d *independence) mayRepeat(v *batch.Vector) bool {
	if v.Kind != batch.Node && v.Kind != batch.Edge {
		return true
	}
	d.sorted = append(d.sorted[:0], v.Ints...)
	slices.Sort(d.sorted)
	return len(slices.Compact(d.sorted)) < v.N
}

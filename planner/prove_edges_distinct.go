package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// requireDistinctEdges adds the conditions that no edge is used twice in a Match, but for the
// pairs that provably cannot be one edge. A pair without a condition can be counted apart.
func (b *patternBuilder) requireDistinctEdges() {
	// They are added at the end, since each proof goes through the conditions so far.
	var conds []plan.Expr
	for i, e := range b.pattern.edges {
		for _, f := range b.pattern.edges[:i] {
			if e.clause == f.clause && (!b.enabled(proveEdgesDistinct) || !b.provablyDistinct(e, f)) {
				conds = append(conds, &plan.Disjoint{A: ref(f.Var), B: ref(e.Var)})
			}
		}
	}
	for _, cond := range conds {
		b.require(cond)
	}
}

func (b *patternBuilder) provablyDistinct(e, f *patternEdge) bool {
	if !typesOverlap(e.Types, f.Types) {
		return true
	}
	if e.Length != nil || f.Length != nil {
		return false
	}
	// To be one edge they must have the same ends, one way round or the other.
	either := e.Direction == plan.Either || f.Direction == plan.Either
	aligned := (either || e.Direction == f.Direction) && b.canCoincide(e.From, f.From, e.To, f.To)
	crossed := (either || e.Direction != f.Direction) && b.canCoincide(e.From, f.To, e.To, f.From)
	return !aligned && !crossed
}

// typesOverlap reports whether some type, named in the tests or not, passes both.
func typesOverlap(a, b *plan.LabelTest) bool {
	names := []string{"\x00"} // no test can name it
	var collect func(t *plan.LabelTest)
	collect = func(t *plan.LabelTest) {
		if t != nil {
			names = append(names, t.Name)
			for _, arg := range t.Args {
				collect(arg)
			}
		}
	}
	collect(a)
	collect(b)
	return slices.ContainsFunc(names, func(name string) bool { return a.Holds(name) && b.Holds(name) })
}

// canCoincide reports whether a row can have u1 = v1 and u2 = v2.
func (b *patternBuilder) canCoincide(u1, v1, u2, v2 plan.Var) bool {
	first, second := plan.SetOf(u1, v1), plan.SetOf(u2, v2)
	if first.Meets(second) {
		first = first.Union(second)
		second = first
	}
	same := func(x, y plan.Var) bool {
		return x != y && (first.Has(x) && first.Has(y) || second.Has(x) && second.Has(y))
	}
	for _, cond := range b.exprs {
		if x, y := differingVars(cond); same(x, y) {
			return false
		}
	}
	if b.in.changing {
		return true // what is known of the graph may not last
	}
	for _, e := range b.pattern.edges {
		if e.Length == nil && !e.Bound && same(e.From, e.To) && b.assumeNoSelfLoops(e.Types) {
			return false
		}
	}
	apart := func(u, v plan.Var) bool { return u != v && b.assumeDisjoint(b.labels[u], b.labels[v]) }
	return !apart(u1, v1) && !apart(u2, v2)
}

// differingVars returns x and y if cond can be true only when they differ: `x <> y`, or the same
// comparison, or a strict one, of one property or the id of each.
func differingVars(cond plan.Expr) (x, y plan.Var) {
	cmp, ok := cond.(*plan.Binary)
	if !ok || cmp.Op != plan.NotEqual && cmp.Op != plan.Less && cmp.Op != plan.Greater {
		return plan.NoVar, plan.NoVar
	}
	if left, ok := propertyOf(cmp.Left); ok {
		// NaN differs from itself, so `<>` of properties proves nothing.
		if right, ok := propertyOf(cmp.Right); ok && left.key == right.key && cmp.Op != plan.NotEqual {
			return left.v, right.v
		}
	}
	if x, y = idOf(cmp.Left), idOf(cmp.Right); x != plan.NoVar && y != plan.NoVar {
		return x, y
	}
	return plan.VarOf(cmp.Left), plan.VarOf(cmp.Right)
}

// idOf returns x for id(x), and otherwise NoVar.
func idOf(e plan.Expr) plan.Var {
	if call, ok := e.(*plan.Call); ok && call.Func.Name == "id" {
		return plan.VarOf(call.Args[0])
	}
	return plan.NoVar
}

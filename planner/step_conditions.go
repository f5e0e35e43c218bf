package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// liftStepCondition tests a path as a whole when the condition on its edges reads variables of
// the pattern, which may be unbound while it is walked.
func (b *patternBuilder) liftStepCondition(e *patternEdge) {
	var early []plan.Expr
	for _, cond := range plan.Conjuncts(e.Length.Where) {
		if plan.ExprReads(cond).Within(b.outer.With(e.Length.Each, e.node)) {
			early = append(early, cond)
		} else {
			b.require(&plan.Iterate{Mode: plan.All, Var: e.Length.Each, List: ref(e.Var), Where: cond})
		}
	}
	e.Length.Where = plan.Conjoin(early...)
}

// followList matches a list of edges that the row already has, by walking along those alone.
func (b *patternBuilder) followList(e *patternEdge) {
	given, length := e.Var, *e.Length
	if length.Each == plan.NoVar {
		length.Each = b.query.NewVar("", value.TypeEdge)
	}
	// What is no list matches nothing, and is no error.
	asList := &plan.Binary{Op: plan.Add, Left: &plan.ListOf{}, Right: ref(given)}
	length.Where = plan.Conjoin(append(plan.Conjuncts(length.Where), &plan.Binary{Op: plan.In, Left: ref(length.Each), Right: asList})...)
	e.Var, e.Bound, e.Length = b.query.NewVar("", value.TypeList), false, &length
	b.require(&plan.Binary{Op: plan.Equal, Left: ref(e.Var), Right: ref(given)})
}

// pushIntoSteps makes `all(x IN relationships(p) WHERE …)`, and the same with none or nodes,
// prune a path of variable length as it grows. It reports whether nothing is left to test.
func (b *patternBuilder) pushIntoSteps(match *plan.Match, cond plan.Expr) bool {
	quantifier, ok := cond.(*plan.Iterate)
	if !ok || quantifier.Mode != plan.All && quantifier.Mode != plan.None || plan.IsVolatile(cond) {
		return false
	}
	list, ofNodes := pathSteps(match, quantifier.List)
	at := slices.IndexFunc(match.Edges, func(e plan.EdgePattern) bool { return e.Var == list && e.Length != nil && !e.Bound })
	if at < 0 || !plan.ExprReads(quantifier.Where).Within(b.outer.With(quantifier.Var)) {
		return false
	}
	length := match.Edges[at].Length
	element := &length.Each
	if node := b.stepNodes[list]; ofNodes {
		element = &node
	}
	if *element == plan.NoVar {
		*element = b.query.NewVar("", value.TypeEntity)
	}
	if ofNodes {
		b.stepNodes[list] = *element
	}
	test := plan.Clone(quantifier.Where)
	if quantifier.Mode == plan.None {
		test = &plan.Unary{Op: plan.Not, Arg: test, Pos: quantifier.Pos}
	}
	length.Where = plan.Conjoin(append(plan.Conjuncts(length.Where), &plan.Let{Var: quantifier.Var, Value: ref(*element), Body: test})...)
	if !ofNodes {
		return true
	}
	// No edge leads to the node that a walk starts from, so both ends are tested on their own.
	ends := *quantifier
	ends.List = &plan.ListOf{Items: []plan.Expr{ref(match.Edges[at].From), ref(match.Edges[at].To)}}
	b.require(&ends)
	return true
}

// pathSteps returns the list of edges that e is, or whose edges or nodes e takes from a path
// that has no other step.
func pathSteps(match *plan.Match, e plan.Expr) (list plan.Var, ofNodes bool) {
	call, ok := e.(*plan.Call)
	if !ok || call.Func.Name != "relationships" && call.Func.Name != "nodes" {
		return plan.VarOf(e), false
	}
	for _, item := range match.Paths {
		if path, ok := item.Expr.(*plan.PathOf); ok && item.Var == plan.VarOf(call.Args[0]) && len(path.Steps) == 1 {
			return plan.VarOf(path.Steps[0]), call.Func.Name == "nodes"
		}
	}
	return plan.NoVar, false
}

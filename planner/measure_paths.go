package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// measurePaths has a Match define the lengths that are taken of its paths and lists of edges. Where
// nothing else is read of those, their edges need not be listed.
func (p *planner) measurePaths() {
	var measurable plan.VarSet
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i, op := range ops {
			// A Match with Paths is not ordered together with the next, which may matter more.
			_, joined := opAt(ops, i+1).(*plan.Match)
			if match, ok := op.(*plan.Match); ok && (!joined || len(match.Paths) > 0) {
				measurable.AddAll(measurableIn(match))
			}
		}
		return ops
	})
	if measurable.Len() == 0 {
		return
	}
	lengths := make([]plan.Var, len(p.query.Vars))
	plan.Visitor{Op: func(op plan.Op) {
		for _, e := range op.Parts().Exprs {
			plan.Rewrite(e, func(e plan.Expr) plan.Expr {
				v := measuredBy(e)
				if !measurable.Has(v) {
					return e
				}
				if lengths[v] == plan.NoVar {
					lengths[v] = p.query.NewVar("", value.TypeInt)
				}
				return ref(lengths[v])
			})
		}
	}}.Walk(p.query.Body...)
	plan.Visitor{Op: func(op plan.Op) {
		for v := range measurable.All() {
			if lengths[v] != plan.NoVar {
				p.carryLength(op, v, lengths[v])
			}
		}
	}}.Walk(p.query.Body...)
}

// measurableIn returns the paths and lists that a Match defines, but for those that it reads as it walks.
func measurableIn(match *plan.Match) plan.VarSet {
	var own, early plan.VarSet
	for _, path := range match.Paths {
		own.Add(path.Var)
	}
	for _, e := range match.Edges {
		if e.Length != nil && !e.Bound {
			own.Add(e.Var)
		}
		if e.Length != nil {
			early.AddAll(plan.ExprReads(e.Length.Where))
		}
	}
	return own.Minus(early)
}

// measuredBy returns x for length(x), size(x) and size(relationships(x)), and otherwise NoVar.
func measuredBy(e plan.Expr) plan.Var {
	if edges := argumentOf("size", e); edges != nil {
		return max(plan.VarOf(edges), plan.VarOf(argumentOf("relationships", edges)))
	}
	return plan.VarOf(argumentOf("length", e))
}

// argumentOf returns x if e calls the named function with just x, and otherwise nil.
func argumentOf(function string, e plan.Expr) plan.Expr {
	if call, ok := e.(*plan.Call); ok && call.Func.Name == function && len(call.Args) == 1 {
		return call.Args[0]
	}
	return nil
}

// carryLength makes the length of v known after op, if v is.
func (p *planner) carryLength(op plan.Op, v, length plan.Var) {
	switch op := op.(type) {
	case *plan.Distinct:
		if slices.Contains(op.Vars, v) {
			op.Vars = append(slices.Clip(op.Vars), length)
		}
	case *plan.Match:
		if defined := plan.Defines(op); defined.Has(v) && !defined.Has(length) {
			op.Paths = append(op.Paths, plan.Item{Var: length, Expr: p.lengthIn(op, v)})
		}
	}
}

// lengthIn returns the sum of the sizes of the lists in a Match's path or list, and of its single edges.
func (p *planner) lengthIn(match *plan.Match, v plan.Var) (sum plan.Expr) {
	steps := []plan.Expr{ref(v)}
	for _, path := range match.Paths {
		if path.Var == v {
			steps = path.Expr.(*plan.PathOf).Steps
		}
	}
	add := func(term plan.Expr) {
		if sum != nil {
			term = &plan.Binary{Op: plan.Add, Left: sum, Right: term}
		}
		sum = term
	}
	single := len(steps)
	for _, step := range steps {
		if slices.ContainsFunc(match.Edges, func(e plan.EdgePattern) bool { return e.Var == plan.VarOf(step) && e.Length != nil }) {
			single--
			add(&plan.Call{Func: p.function("size"), Args: []plan.Expr{plan.Clone(step)}})
		}
	}
	if single > 0 || sum == nil {
		add(&plan.Literal{Value: value.Int(single)})
	}
	return sum
}

// computing returns a condition that computes one of its Match's Paths for itself.
func computing(cond plan.Expr, path plan.Item) plan.Expr {
	if !plan.ExprReads(cond).Has(path.Var) {
		return cond
	}
	if _, whole := path.Expr.(*plan.PathOf); whole || plan.HasSubquery(cond) {
		return &plan.Let{Var: path.Var, Value: plan.Clone(path.Expr), Body: cond}
	}
	cond = plan.Clone(cond)
	plan.Rewrite(&cond, func(e plan.Expr) plan.Expr {
		if plan.VarOf(e) == path.Var {
			return plan.Clone(path.Expr)
		}
		return e
	})
	return cond
}

// withSize returns e, or a copy of it that has size in place of the size of a list.
func withSize(e plan.Expr, list plan.Var, size plan.Expr) plan.Expr {
	if !plan.ExprReads(e).Has(list) {
		return e
	}
	e = plan.Clone(e)
	plan.Rewrite(&e, func(e plan.Expr) plan.Expr {
		if plan.VarOf(argumentOf("size", e)) == list {
			return plan.Clone(size)
		}
		return e
	})
	return e
}

// withKnownSizes puts numbers for the sizes of a Match's lists that have only one.
func (p *planner) withKnownSizes(e plan.Expr, match *plan.Match) plan.Expr {
	for _, edge := range match.Edges {
		if l := edge.Length; l != nil && l.Min == l.Max && !edge.Bound && !isShortest(edge) && p.enabled(measurePaths) {
			e = withSize(e, edge.Var, &plan.Literal{Value: value.Int(l.Min)})
		}
	}
	return e
}

// countEdges has each edge of variable length give its size in place of its list, where nothing reads
// more of it. later is what is read after the pattern and its paths.
func (b *patternBuilder) countEdges(paths []plan.Item, later plan.VarSet) {
	for _, e := range b.pattern.edges {
		if e.Length != nil {
			later = later.Union(plan.ExprReads(e.Length.Where))
		}
	}
	for _, e := range b.pattern.edges {
		if e.Length == nil || !b.read.Has(e.Var) || later.Has(e.Var) ||
			isShortest(e.EdgePattern) && slices.ContainsFunc(b.exprs, func(cond plan.Expr) bool { return choosesAmong(e, cond) }) {
			continue
		}
		size, exprs := b.query.NewVar("", value.TypeInt), slices.Clone(b.exprs)
		for _, path := range paths {
			exprs = append(exprs, path.Expr)
		}
		for i := range exprs {
			exprs[i] = withSize(exprs[i], e.Var, ref(size))
		}
		if plan.ExprReads(exprs...).Has(e.Var) {
			continue
		}
		for i := range paths {
			paths[i].Expr = exprs[len(b.exprs)+i]
		}
		copy(b.exprs, exprs)
		e.Var, e.counted = size, true
	}
}

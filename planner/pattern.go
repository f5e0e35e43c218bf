package planner

import (
	"cmp"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// pattern is one or more Matches as a graph of variables, with the conditions on them.
type pattern struct {
	// nodes lists each node once, in the order written; labels holds the tests still to be made.
	nodes  []plan.Var
	labels map[plan.Var]*plan.LabelTest
	edges  []*patternEdge
	conds  []*condition
}

type patternEdge struct {
	plan.EdgePattern
	// clause tells Matches apart: edges differ only from those of their own.
	clause int
	// node, in a Length's Where, is the node that an edge leads to.
	node plan.Var
	// counted says that Var is the number of a Length's edges.
	counted bool
	// guides makes a Length hold once for two nodes, however many paths join them.
	guides bool
}

// other returns the end that is not v, and the direction from v.
func (e *patternEdge) other(v plan.Var) (plan.Var, plan.Direction) {
	if v == e.From {
		return e.To, e.Direction
	}
	return e.From, e.Direction.Reverse()
}

// condition is a conjunct that a pattern's rows must meet.
type condition struct {
	id    int
	expr  plan.Expr
	reads plan.VarSet
	share float64
	// inOrder and atRandom are its costs for a row.
	inOrder, atRandom float64
	canFail           bool
	// exists is the pattern of `EXISTS { }` or its negation, as it was before it was planned.
	exists  *plan.Match
	negated bool
	// mask is the plan that lists the nodes for which exists matches, once it has been asked for.
	mask plan.Pipeline
	// unplanned holds the bodies of its subqueries as they were before they were planned.
	unplanned []plan.Pipeline
}

// lowerPattern is lowerMatches for one approach. It returns nil if an end cannot be left open.
func (p *planner) lowerPattern(matches []*plan.Match, in supply, out demand, how approach) plan.Pipeline {
	b := patternBuilder{planner: p, in: in, approach: how, pattern: pattern{labels: map[plan.Var]*plan.LabelTest{}}}
	b.outer, b.in.bound, b.stepNodes = in.bound, in.bound.With(), map[plan.Var]plan.Var{}
	last := matches[len(matches)-1]
	paths := slices.DeleteFunc(slices.Clone(last.Paths), func(path plan.Item) bool { return !out.vars.Has(path.Var) })
	for i := range paths {
		paths[i].Expr = p.withKnownSizes(paths[i].Expr, last)
	}
	b.read = out.vars.Union(plan.Reads(&plan.Project{Items: paths}))
	for _, match := range matches {
		b.addConditions(match)
	}
	for i, match := range matches {
		b.addElements(match, i)
	}
	b.requireDistinctEdges()
	if p.enabled(measurePaths) {
		b.countEdges(paths, out.vars)
	}
	out.vars = out.vars.Union(plan.Reads(&plan.Project{Items: paths}))

	// Shortest paths come last, since they are the shortest given all the rest.
	shortest := b.takeShortest()
	if b.guided {
		b.guide(shortest)
	} else if b.open != plan.NoVar && !b.leaveOpen(shortest[0]) {
		return nil
	}
	late := b.takeLateConditions(shortest)
	wanted := out
	for _, e := range shortest {
		wanted.vars = wanted.vars.Union(plan.ExprReads(e.Length.Where).With(e.From, e.To))
	}
	for _, cond := range late {
		if wanted.vars = wanted.vars.Union(plan.ExprReads(cond)); plan.IsVolatile(cond) {
			wanted.need = listing
		}
	}
	if len(shortest)+len(late)+len(paths)+len(b.before) > 0 {
		wanted.aggregate = nil
	}
	b.weighConditions()

	found := p.search(&b.pattern, b.in, wanted)
	if p.enabled(replanConditions) {
		p.replanConditions(found.ops, b.conds, in)
	}
	finish, rows := b.finishPattern(shortest, late, found.rows, wanted.need)
	ops := slices.Concat(b.before, found.ops, finish)
	if len(paths) > 0 {
		ops = append(ops, estimated(&plan.Project{Items: paths}, rows, rows*costCall))
	}
	return ops
}

type patternBuilder struct {
	*planner
	pattern
	approach
	in supply
	// outer is what was bound before the pattern; in.bound also has the ends of bound edges.
	outer plan.VarSet
	// stepNodes holds the node variable of a Length's Where, by the variable of its edges.
	stepNodes map[plan.Var]plan.Var
	// read holds the variables that conditions or later operators read.
	read plan.VarSet
	// before holds the operators that run ahead of the pattern.
	before plan.Pipeline
	exprs  []plan.Expr
}

func (b *patternBuilder) addConditions(match *plan.Match) {
	for _, cond := range plan.Conjuncts(match.Where) {
		if b.pushIntoSteps(match, cond) {
			continue
		}
		for _, path := range match.Paths {
			cond = computing(cond, path)
		}
		b.require(b.withKnownSizes(cond, match))
	}
}

func (b *patternBuilder) require(cond plan.Expr) {
	b.exprs = append(b.exprs, cond)
	b.read.AddAll(plan.ExprReads(cond))
}

func (b *patternBuilder) addElements(match *plan.Match, clause int) {
	for _, n := range match.Nodes {
		b.addNode(n.Var, n.Labels, match)
	}
	for _, e := range match.Edges {
		edge := &patternEdge{EdgePattern: e, clause: clause, node: b.stepNodes[e.Var]}
		switch {
		case e.Bound && e.Length == nil:
			b.addBoundEdge(edge)
			continue
		case e.Bound:
			b.followList(edge)
		}
		if e.Length != nil && !isShortest(e) {
			b.liftStepCondition(edge)
			if b.unroll(edge) {
				continue
			}
		}
		b.pattern.edges = append(b.pattern.edges, edge)
	}
}

func (b *patternBuilder) addNode(v plan.Var, labels *plan.LabelTest, match *plan.Match) {
	first := !slices.Contains(b.pattern.nodes, v)
	if first {
		b.pattern.nodes = append(b.pattern.nodes, v)
	}
	switch {
	case !b.in.bound.Has(v):
		b.labels[v] = plan.BothLabels(b.labels[v], labels)
	case labels != nil:
		b.require(&plan.HasLabels{Of: ref(v), Test: labels})
	case first && !slices.ContainsFunc(match.Edges, func(e plan.EdgePattern) bool { return e.From == v || e.To == v }):
		b.require(&plan.HasLabels{Of: ref(v)})
	}
}

// addBoundEdge takes the ends of an edge that the row already has from the edge itself.
func (b *patternBuilder) addBoundEdge(e *patternEdge) {
	end := func(v plan.Var) plan.Var {
		if b.in.bound.Has(v) {
			found := b.query.NewVar("", value.TypeNode)
			b.require(&plan.Binary{Op: plan.Equal, Left: ref(v), Right: ref(found)})
			v = found
		} else if b.labels[v] != nil {
			b.require(&plan.HasLabels{Of: ref(v), Test: b.labels[v]})
			delete(b.labels, v)
		}
		b.in.bound.Add(v)
		return v
	}
	ends := &plan.Ends{Edge: e.Var, Direction: e.Direction, Types: e.Types, From: end(e.From), To: end(e.To)}
	b.before = append(b.before, estimated(ends, b.in.rows, b.in.rows*costEmit))
	b.pattern.edges = append(b.pattern.edges, e)
}

// takeLateConditions removes those that read what a shortest path finds, must see every row, or should see few.
func (b *patternBuilder) takeLateConditions(shortest []*patternEdge) []plan.Expr {
	var paths plan.VarSet
	if b.open != plan.NoVar {
		paths.Add(b.open)
	}
	for _, e := range shortest {
		paths.Add(e.Var)
		b.lowerSubqueries(e.Length.Where, b.in)
	}
	var late []plan.Expr
	b.exprs = slices.DeleteFunc(b.exprs, func(cond plan.Expr) bool {
		if !plan.IsVolatile(cond) && !listsLongPaths(cond) && !plan.ExprReads(cond).Meets(paths) {
			return false
		}
		b.lowerSubqueries(cond, b.in)
		late = append(late, cond)
		return true
	})
	return late
}

// weighConditions plans the conditions' subqueries and estimates what each costs and keeps.
func (b *patternBuilder) weighConditions() {
	for _, e := range b.pattern.edges {
		if e.Length != nil {
			b.lowerSubqueries(e.Length.Where, b.guessedSupply())
		}
	}
	for i, e := range b.exprs {
		b.conds = append(b.conds, b.weigh(i, e))
	}
	if b.enabled(implyConditions) {
		b.implyConditions()
	}
	// Cheap and selective first; what can fail comes after its guards, in the order written.
	rank := func(c *condition) float64 {
		if c.canFail {
			return 1e300
		}
		return c.atRandom / max(1-c.share, 0.01)
	}
	sort.SliceStable(b.conds, func(i, j int) bool { return cmp.Less(rank(b.conds[i]), rank(b.conds[j])) })
}

func (b *patternBuilder) weigh(id int, e plan.Expr) *condition {
	cond := &condition{id: id, expr: e, reads: plan.ExprReads(e), canFail: b.canFail(e) || !isCondition(e)}
	cond.exists, cond.negated = existsPattern(e)
	for _, sub := range plan.Subqueries(e) {
		cond.unplanned = append(cond.unplanned, plan.Clone(sub.Body))
	}
	b.lowerSubqueries(e, b.guessedSupply())
	cond.share, cond.inOrder, cond.atRandom = b.selectivity(e), b.exprCost(e, costInOrder), b.exprCost(e, costAtRandom)
	return cond
}

// guessedSupply is what a condition's subquery is planned for, before the order of the pattern is known.
func (b *patternBuilder) guessedSupply() supply {
	in := b.in
	in.rows = max(in.rows, guessedRows)
	return in
}

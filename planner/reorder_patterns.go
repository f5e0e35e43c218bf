package planner

import (
	"cmp"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/planner/plan"
)

const (
	// beamWidth is how many partial plans with the same number of nodes are taken further. It
	// makes the search exhaustive for the patterns that people write.
	beamWidth = 24
	// greedyEffort and writtenEffort are the steps after which a statement's search keeps one
	// partial plan only, and then follows the written order, so that planning stays quick.
	greedyEffort  = 6_000
	writtenEffort = 20_000
	// condsPerStep is how many conditions take as long to go through as a step does. A long chain
	// has one for each pair of its edges.
	condsPerStep = 32
	// fewNodes is how many nodes a variable may have for the search to start a second part of a
	// connected pattern from it, to meet the first in the middle.
	fewNodes = 4
	// groupMisses is how many places an aggregate reaches for a row: a slot, the keys and a total.
	groupMisses = 3
)

// searcher looks for the cheapest order in which to bind a pattern's nodes.
type searcher struct {
	*planner
	labels  map[plan.Var]*plan.LabelTest
	domains map[plan.Var]domain
	// parts remembers the plans of parts of the pattern, for this search and those within it.
	parts map[partKey]*partial
	in    supply
	out   demand
	// inner is set in the search for a part, which would never end if it could begin by handing
	// all of itself to another.
	inner bool
}

// partial is a plan for some of a pattern, and what is left of it.
type partial struct {
	ops plan.Pipeline
	flow
	bound plan.VarSet
	// last is the node bound last: rows come in runs that agree on the others. scanned is a node
	// whose rows are still in storage order.
	last, scanned plan.Var
	// unique is a node that no two rows share.
	unique plan.Var

	nodes []plan.Var
	edges []*patternEdge
	conds []*condition
}

// then returns a copy of s that ends with op, which keeps or makes so many rows.
func (s *partial) then(op plan.Op, rows, cost float64) *partial {
	next := *s
	rows = min(max(rows, 1e-6), 1e30)
	next.ops = append(slices.Clip(s.ops), estimated(op, rows, cost))
	next.rows, next.cost = rows, s.cost+cost
	return &next
}

// bind records that the last operator of s, which nothing else shares yet, defines vars.
func (s *partial) bind(vars ...plan.Var) {
	s.bound = s.bound.With(vars...)
	s.nodes = without(s.nodes, s.bound.Has)
	s.edges = without(s.edges, func(e *patternEdge) bool { return s.bound.Has(e.Var) })
}

func without[T any](list []T, drop func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), drop)
}

func (p *planner) search(pat *pattern, in supply, out demand) *partial {
	s := &searcher{planner: p, labels: pat.labels, domains: map[plan.Var]domain{}, parts: map[partKey]*partial{}, in: in, out: out}
	for _, v := range pat.nodes {
		if in.bound.Has(v) && !in.changing {
			s.labels[v] = p.nodes[v] // for a mask to scan
		}
		d := p.domain(plan.BothLabels(p.nodes[v], pat.labels[v]))
		for _, step := range stepsFrom(v, pat.edges) {
			d = p.narrow(d, step)
		}
		s.domains[v] = d
	}
	return s.joinSubtotals(pat, s.complete(without(pat.nodes, in.bound.Has), pat.edges, pat.conds))
}

// stepsFrom lists the single edges at v.
func stepsFrom(v plan.Var, edges []*patternEdge) []plan.Step {
	var steps []plan.Step
	for _, e := range edges {
		if e.Length == nil && (e.From == v || e.To == v) {
			_, direction := e.other(v)
			steps = append(steps, plan.Step{From: v, Direction: direction, Types: e.Types})
		}
	}
	return steps
}

// complete returns the best plan that binds nodes and edges and tests conds.
func (s *searcher) complete(nodes []plan.Var, edges []*patternEdge, conds []*condition) *partial {
	start := s.settle(&partial{flow: flow{rows: s.in.rows}, bound: s.in.bound, last: s.in.last, nodes: nodes, edges: edges, conds: conds}, nil)
	// levels[n] holds the best plan for each set of n nodes that are left.
	levels := make([][]*partial, len(nodes)+1)
	levels[len(start.nodes)] = []*partial{start}
	for n := len(nodes); n > 0; n-- {
		sort.SliceStable(levels[n], func(i, j int) bool { return cmp.Less(s.score(levels[n][i]), s.score(levels[n][j])) })
		for i, from := range levels[n] {
			if i == beamWidth || i > 0 && s.effort > greedyEffort {
				break
			}
			s.extend(from, from == start, func(next *partial) {
				s.effort++
				level := &levels[len(next.nodes)]
				at := slices.IndexFunc(*level, func(known *partial) bool { return slices.Equal(known.nodes, next.nodes) })
				if at < 0 {
					*level = append(*level, next)
				} else if s.score(next) < s.score((*level)[at]) {
					(*level)[at] = next
				}
			})
		}
		levels[n] = nil
	}
	return levels[0][0]
}

// score ranks plans for the same nodes, which differ in their rows where one merges them.
func (s *searcher) score(p *partial) float64 {
	if len(p.nodes) == 0 && s.out.vars.Len() == 0 {
		return p.cost + p.rows*costScan
	}
	if len(p.nodes) > 0 {
		return s.afterCutoff(p, p.cost+p.rows*(costConsume+costAtRandom))
	}
	perRow := costConsume + s.reachCost(p, s.out.vars) + s.groupMissCost(p)
	if s.out.summed.Len() > 0 && !s.out.summed.Has(p.last) && p.last != plan.NoVar {
		perRow += costConsume
	}
	return s.afterCutoff(p, p.cost+p.rows*perRow)
}

// groupMissCost is what it adds to aggregate a row of from, where the groups outgrow the caches.
// Those of the scanned node come one after another.
func (s *searcher) groupMissCost(from *partial) float64 {
	if s.out.aggregate == nil || len(s.out.aggregate.Keys) == 0 {
		return 0
	}
	var keys []plan.Expr
	for _, key := range s.out.aggregate.Keys {
		if plan.ExprReads(key.Expr).Only() == from.scanned || s.distinctValues(key.Expr) == 0 {
			return 0
		}
		keys = append(keys, key.Expr)
	}
	return groupMisses * (missCost(s.groups(keys, from.rows)) - missCost(0))
}

// extend offers each way of binding more of the pattern.
func (s *searcher) extend(from *partial, first bool, offer func(*partial)) {
	written := !s.enabled(reorderPatterns) || s.effort > writtenEffort
	// The nodes at the far ends of long edges may be worth searching from too, however many they are.
	var adjacent, distant plan.VarSet
	for _, e := range from.edges {
		for _, v := range [...]plan.Var{e.From, e.To} {
			if to, _ := e.other(v); from.bound.Has(v) && !from.bound.Has(to) {
				if adjacent.Add(to); e.Length != nil && e.Length.Max > longestUnrolled {
					distant.Add(to)
				}
				if offer(s.follow(from, e, v)); written {
					return
				}
			}
		}
	}
	for _, v := range from.nodes {
		next := s.start(from, v)
		if adjacent.Len() == 0 || distant.Has(v) || startsFromFew(from, next) {
			offer(next)
		}
		if joined := s.joinNode(from, v, first); joined != nil && (adjacent.Len() == 0 || startsFromFew(from, joined)) {
			offer(joined)
		}
		if written {
			return
		}
	}
	s.joinParts(from, first, offer)
	s.countParts(from, first, offer)
}

// startsFromFew reports whether next has few rows for each of from's, if only before it lists the paths between their nodes.
func startsFromFew(from, next *partial) bool {
	return slices.ContainsFunc(next.ops[len(from.ops):], func(op plan.Op) bool { return plan.EstimateOf(op).Rows <= fewNodes*from.rows })
}

// start binds v by a scan or a seek for each row.
func (s *searcher) start(from *partial, v plan.Var) *partial {
	s.effort += len(from.conds) / condsPerStep
	size := max(s.domains[v].size, 1)
	usable := without(from.conds, func(c *condition) bool { return !c.reads.Has(v) || !c.reads.Within(from.bound.With(v)) })
	if access, ok := s.seek(v, usable); ok {
		next := from.then(access.op, from.rows*access.rows, from.rows*access.cost)
		next.conds = without(next.conds, func(c *condition) bool { return slices.Contains(access.settled, c) })
		for i, c := range next.conds {
			if slices.Contains(access.used, c) {
				recheck := *c
				recheck.share = 1
				next.conds[i] = &recheck
			}
		}
		next.last, next.scanned, next.unique = v, plan.NoVar, s.uniqueAfter(from, v)
		next.bind(v)
		return s.settle(next, nil)
	}
	scan := &plan.Scan{Var: v, Labels: s.labels[v], Bounds: s.bounds(v, usable), Via: stepsFrom(v, from.edges)}
	next := from.then(scan, from.rows*size, from.rows*(size*costScan+costCall))
	next.last, next.scanned, next.unique = v, v, s.uniqueAfter(from, v)
	next.bind(v)
	return s.settle(next, nil)
}

// uniqueAfter returns v if binding it is the first thing that happens to a single row.
func (s *searcher) uniqueAfter(from *partial, v plan.Var) plan.Var {
	if from.rows <= 1 {
		return v
	}
	return plan.NoVar
}

// follow binds the far end of e, leaving from v.
func (s *searcher) follow(from *partial, e *patternEdge, v plan.Var) *partial {
	to, direction := e.other(v)
	step := plan.Step{From: v, Direction: direction, Types: e.Types, Labels: s.labels[to]}
	var next *partial
	var closed *patternEdge
	if e.Length != nil {
		next = s.traverse(from, e, step, false)
	} else {
		expand := &plan.Expand{Step: step, Edge: e.Var, To: to}
		listed := from.rows * s.fanout(step, s.domains[v], s.domains[to]) * s.skewAt(from.ops, step)
		// Reading the list is a second place to reach.
		found := flow{rows: listed, cost: (from.rows+min(from.rows, listed))*s.locateCost(from, v) + listed*costEmit}
		var sifted *condition
		if closed = s.closingEdge(from, e, to); closed != nil {
			found = s.intersect(from, expand, closed, listed)
		} else if sifted = s.sift(from, expand, listed); sifted != nil {
			found = s.intersection(from, expand, listed, sifted.share)
		}
		if next = from.then(expand, found.rows, found.cost); sifted != nil {
			next.conds = without(next.conds, func(c *condition) bool { return c == sifted })
		}
	}
	next.last, next.unique = to, plan.NoVar
	if search, ok := next.ops[len(next.ops)-1].(*plan.Traverse); ok && search.Pooled {
		next.unique = to
	}
	next.bind(e.Var, to)
	return s.collapse(s.settle(next, closed))
}

func (s *searcher) locateCost(from *partial, v plan.Var) float64 {
	if v == from.scanned {
		return costLocate
	}
	return costLocate + missCost(s.domains[v].size)
}

// settle applies the conditions that can be tested and the edges that have both ends bound.
// closed, if set, is an edge that is already known to exist.
func (s *searcher) settle(from *partial, closed *patternEdge) *partial {
	for {
		from = s.filter(from)
		at := slices.IndexFunc(from.edges, func(e *patternEdge) bool { return from.bound.Has(e.From) && from.bound.Has(e.To) })
		if at < 0 {
			return from
		}
		e := from.edges[at]
		step := plan.Step{From: e.From, Direction: e.Direction, Types: e.Types}
		if e.Length != nil {
			from = s.traverse(from, e, step, true)
		} else {
			share := 1.0
			if e != closed {
				share = s.edgeShare(step, e.To)
			}
			from = from.then(&plan.Expand{Step: step, Edge: e.Var, To: e.To, Into: true}, from.rows*share, from.rows*costProbe)
		}
		from.bind(e.Var)
	}
}

// edgeShare is the chance that step leads to a given node of to.
func (s *searcher) edgeShare(step plan.Step, to plan.Var) float64 {
	return min(1, s.fanout(step, s.domains[step.From], s.domains[to])/max(s.domains[to].size, 1))
}

// filter tests the conditions whose variables are all bound.
func (s *searcher) filter(from *partial) *partial {
	waiting := func(c *condition) bool { return !c.reads.Within(from.bound) }
	ready := without(from.conds, waiting)
	if len(ready) == 0 {
		return from
	}
	next := *from
	next.conds = without(from.conds, func(c *condition) bool { return !waiting(c) })
	from, ready = s.maskConditions(&next, ready)
	if len(ready) == 0 {
		return from
	}
	exprs := make([]plan.Expr, len(ready))
	for i, c := range ready {
		exprs[i] = c.expr
	}
	tested := s.testing(from, ready)
	return from.then(&plan.Filter{Cond: plan.Conjoin(exprs...)}, tested.rows, tested.cost)
}

// testing estimates the rows that conds leave, and the cost of testing them in turn.
func (s *searcher) testing(from *partial, conds []*condition) flow {
	f := flow{rows: from.rows}
	for _, c := range conds {
		f.cost += f.rows * (c.inOrder + s.reachCost(from, c.reads))
		f.rows *= c.share
	}
	return f
}

// reachCost is what it costs, beyond reading in order, to read a property of each of vars. One that
// many rows in turn share is read once for them all.
func (s *searcher) reachCost(from *partial, vars plan.VarSet) float64 {
	cost := 0.0
	for v := range vars.All() {
		if d, isNode := s.domains[v]; isNode && v != from.scanned {
			cost += missCost(d.size) * shareRead(from.ops, v)
		} else if types, isEdge := s.edges[v]; isEdge {
			cost += missCost(s.edgeCount(types)/2) * shareBackward(from.ops, v) * shareRead(from.ops, v)
		}
	}
	return cost
}

// shareBackward is for what share of its rows ops finds an edge from its target. Edges are stored
// in the order of their sources, so the properties of those lie scattered.
func shareBackward(ops plan.Pipeline, edge plan.Var) float64 {
	for _, op := range ops {
		if expand, ok := op.(*plan.Expand); ok && expand.Edge == edge {
			return [...]float64{plan.Outgoing: 0, plan.Incoming: 1, plan.Either: 0.5}[expand.Direction]
		}
	}
	return 0
}

// live returns the variables that anything after from still reads.
func (s *searcher) live(from *partial) plan.VarSet {
	live := s.out.vars.With()
	for _, c := range from.conds {
		live.AddAll(c.reads)
	}
	for _, e := range from.edges {
		live.AddAll(e.reads())
	}
	return live
}

// reads returns e's ends, and what the condition on its steps reads of the row.
func (e *patternEdge) reads() plan.VarSet {
	if e.Length == nil {
		return plan.SetOf(e.From, e.To)
	}
	return plan.ExprReads(e.Length.Where).Minus(plan.SetOf(e.Length.Each, e.node)).With(e.From, e.To)
}

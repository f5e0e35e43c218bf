package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// need is how much a consumer cares about rows that agree on all the variables it reads.
type need uint8

const (
	// listing wants every row.
	listing need = iota
	// counting wants their number: one row with a weight will do.
	counting
	// presence wants at least one of them.
	presence
)

// demand is what the later operators want of a point in a pipeline.
type demand struct {
	vars plan.VarSet
	need need
	// summed holds what the calls of an aggregate with keys read, and the keys do not. Rows can be
	// merged by key on their way there only if it is bound last.
	summed plan.VarSet
	// aggregate is the next operator, if it is one and takes the pattern's rows as they are.
	aggregate *plan.Aggregate
	// top is the Sort with a limit that the rows go on to, one by one.
	top *plan.Sort
}

// supply is what arrives at a point in a pipeline.
type supply struct {
	bound plan.VarSet
	rows  float64
	// last is the node that changes from row to row, if that is known.
	last plan.Var
	// nested is set where rows belong to rows of an enclosing pipeline and may not be merged.
	nested bool
	// changing is set where the statement may already have written.
	changing bool
}

// orderJoins replaces each Match by scans, expansions and joins, and estimates every operator.
func (p *planner) orderJoins() {
	if p.enabled(mergeMatches) {
		p.eachPipeline(takeInEnds)
	}
	plan.Visitor{Op: func(op plan.Op) {
		if match, ok := op.(*plan.Match); ok {
			for _, n := range match.Nodes {
				if !n.Bound {
					p.nodes[n.Var] = plan.BothLabels(p.nodes[n.Var], n.Labels)
				}
			}
			for _, e := range match.Edges {
				if e.Length == nil && !e.Bound {
					p.edges[e.Var] = e.Types
				}
			}
		}
	}}.Walk(p.query.Body...)
	if p.enabled(separateOptionals) {
		p.eachPipeline(p.separateOptionals)
	}
	if p.enabled(splitAggregates) {
		p.splitAggregates()
	}
	body, _ := p.lower(p.query.Body, supply{rows: 1}, demand{vars: p.results()})
	// The search shares operators and expressions between plans; later rules change them in place.
	p.query.Body = plan.Clone(body)
}

// lower plans a pipeline, and returns it with its estimated rows.
func (p *planner) lower(ops plan.Pipeline, in supply, out demand) (plan.Pipeline, float64) {
	demands := make([]demand, len(ops))
	for i, op := range slices.Backward(ops) {
		demands[i], out = out, demandBefore(op, out)
	}
	var lowered plan.Pipeline
	in.bound = in.bound.With()
	for i := 0; i < len(ops); i++ {
		op, start := ops[i], len(lowered)
		writes := plan.Writes(op)
		in.changing = in.changing || writes
		defined := plan.Defines(op)
		switch op := op.(type) {
		case *plan.Match:
			matches := p.mergeable(ops[i:])
			i += len(matches) - 1
			for _, match := range matches[1:] {
				defined.AddAll(plan.Defines(match))
			}
			lowered = append(lowered, p.lowerWholeOrSplit(matches, in, demands[i], start == 0 && in.bound.Len() == 0)...)
		case *plan.Optional:
			lowered = append(lowered, p.lowerOptional(op, in, demands[i])...)
		default:
			p.estimate(op, in, demands[i])
			lowered = append(lowered, op)
		}
		if len(lowered) > start {
			in.rows = plan.EstimateOf(lowered[len(lowered)-1]).Rows
		}
		in.bound.AddAll(defined)
	}
	return lowered, in.rows
}

// maxMerged bounds the Matches that are ordered together, since the search grows faster than they do.
const maxMerged = 16

// mergeable returns the Matches at the start of ops that can be ordered as one pattern.
func (p *planner) mergeable(ops plan.Pipeline) []*plan.Match {
	var matches []*plan.Match
	for _, op := range ops[:min(len(ops), maxMerged)] {
		match, ok := op.(*plan.Match)
		if !ok {
			break
		}
		alone := !p.enabled(mergeMatches) || hasShortestPath(match) || plan.HasVolatile(match) ||
			slices.ContainsFunc(match.Edges, func(e plan.EdgePattern) bool { return e.Bound })
		if alone && len(matches) > 0 {
			break
		}
		if matches = append(matches, match); alone || len(match.Paths) > 0 {
			break
		}
	}
	return matches
}

func demandBefore(op plan.Op, after demand) demand {
	before := demand{vars: plan.Reads(op)}
	switch op := op.(type) {
	case *plan.Aggregate:
		if before.need, before.aggregate = needOf(op.Calls), op; len(op.Keys) > 0 {
			before.summed = before.vars.Minus(plan.Reads(&plan.Aggregate{Keys: op.Keys}))
		}
	case *plan.Distinct:
		before.need = presence
	case *plan.Match, *plan.Optional, *plan.Filter, *plan.Project, *plan.Unwind:
		before.need, before.top = after.need, after.top
		before.vars.AddAll(after.vars.Minus(plan.Defines(op)))
	default:
		before.top = boundedBy(op)
		before.vars.AddAll(after.vars.Minus(plan.Defines(op)))
	}
	if before.need != listing && plan.HasVolatile(op) {
		before.need = listing
	}
	return before
}

func needOf(calls []plan.AggregateCall) need {
	least := presence
	for _, call := range calls {
		switch name := call.Func.Name; {
		case call.Distinct, name == "min", name == "max":
		case name == "count", name == "sum", name == "avg":
			least = min(least, counting)
		default:
			least = listing
		}
	}
	return least
}

// lowerOptional needs no rows from a body whose variables nobody reads: only how many there are.
func (p *planner) lowerOptional(op *plan.Optional, in supply, out demand) plan.Pipeline {
	in.nested = true
	if out.need != listing && !out.vars.Meets(plan.Defines(op)) && p.enabled(countWithoutListing) && !plan.HasVolatile(op) {
		if out.need == presence {
			return nil
		}
		count := &plan.Subquery{Mode: plan.Count, Body: op.Body}
		p.lowerSubqueries(count, in)
		return plan.Pipeline{estimated(&plan.Weigh{Count: count, AtLeastOne: true}, in.rows, in.rows*p.subqueries[count].cost)}
	}
	body, rows := p.lower(op.Body, in, out)
	if own, isTurn := p.ownRows(opAt(body, 0)); isTurn {
		rows += max(in.rows-own, 0)
	}
	op.Body = body
	return plan.Pipeline{estimated(op, max(rows, in.rows), costOf(body)+rows*costEmit)}
}

// lowerSubqueries plans the subqueries of e.
func (p *planner) lowerSubqueries(e plan.Expr, in supply) {
	in.nested, in.rows = true, max(in.rows, 1)
	for _, sub := range plan.Subqueries(e) {
		out := demand{vars: plan.SetOf(sub.Result), need: [...]need{plan.Exists: presence, plan.Count: counting, plan.Collect: listing}[sub.Mode]}
		inner := in
		if inner.bound = sub.Body.Reads(out.vars); inner.bound.Len() == 0 {
			inner.rows = 1 // it runs once
		}
		body, rows := p.lower(sub.Body, inner, out)
		sub.Body = body
		p.noteSubquery(sub, rows/inner.rows, in.rows)
	}
}

// noteSubquery records what a planned subquery gives and costs for each of so many outer rows.
func (p *planner) noteSubquery(sub *plan.Subquery, rows, outer float64) {
	cost := costOf(sub.Body)/max(outer, 1e-9) + rows + 1
	if degree := plan.DegreeOf(sub); degree != nil && degree.Within == nil {
		if cost = costLocate; degree.Into {
			cost = costProbe
		}
	}
	p.subqueries[sub] = flow{rows: rows, cost: cost}
}

// estimate plans what op holds, and guesses its rows and cost.
func (p *planner) estimate(op plan.Op, in supply, out demand) {
	perRow := 0.0
	for _, e := range op.Parts().Exprs {
		p.lowerSubqueries(*e, in)
		perRow += p.exprCost(*e, costAtRandom)
	}
	rows := in.rows
	// Bodies that run for one row at a time.
	each := supply{bound: in.bound, rows: 1, nested: true, changing: in.changing}
	switch op := op.(type) {
	case *plan.Filter:
		rows *= p.selectivity(op.Cond)
		if own, isTurn := p.ownRows(op); isTurn {
			rows = min(own, in.rows)
		}
	case *plan.Unwind:
		if _, isTurn := p.turns[op.Var]; isTurn {
			p.turns[op.Var] = rows
		}
		rows *= p.listLength(op.List)
		perRow += p.listLength(op.List) * costEmit
	case *plan.Aggregate:
		keys := make([]plan.Expr, len(op.Keys))
		for i, key := range op.Keys {
			keys[i], p.distinct[key.Var] = key.Expr, p.distinctValues(key.Expr)
			if labels, ok := p.nodes[plan.VarOf(key.Expr)]; ok {
				p.nodes[key.Var] = labels
			}
		}
		if rows, perRow = p.groups(keys, rows), perRow+1; len(keys) > 0 {
			perRow += costGroup
		}
		for _, call := range op.Calls {
			if call.Func.Name == "collect" && !call.Distinct {
				p.collected[call.Var], op.Held = in.rows/rows, in.rows
			} else if call.Distinct {
				op.Held = max(op.Held, p.groups(slices.Concat(keys, call.Args), in.rows))
			}
		}
	case *plan.Project:
		for _, item := range op.Items {
			p.distinct[item.Var] = p.distinctValues(item.Expr)
		}
	case *plan.Distinct:
		var keys []plan.Expr
		for _, v := range op.Vars {
			keys = append(keys, ref(v))
		}
		if perRow += costGroup; !slices.ContainsFunc(keys, func(key plan.Expr) bool { return p.distinctValues(key) == 0 }) {
			rows = p.groups(keys, rows)
		}
	case *plan.Sort:
		if perRow += costTop; op.Top == nil {
			perRow += costSort
		} else {
			rows = p.limited(rows, op.Top)
		}
	case *plan.Page:
		rows = p.limited(rows, op)
	case *plan.Apply:
		body, n := p.lower(op.Body, each, demand{vars: out.vars})
		if op.Body, perRow = body, costOf(body)+costCall; !op.Unit {
			rows *= n
		}
	case *plan.Union:
		rows, each.nested = 0, in.nested
		for i := range op.Branches {
			branch := &op.Branches[i]
			body, n := p.lower(branch.Body, each, demand{vars: plan.SetOf(branch.Outputs...), need: out.need})
			branch.Body, rows, perRow = body, rows+n*in.rows, perRow+costOf(body)
		}
	case *plan.Merge:
		op.Find, _ = p.lower(op.Find, each, demand{vars: plan.Defines(op)})
		perRow += costOf(op.Find) + costWrite
	case *plan.Create, *plan.Update, *plan.Delete:
		perRow += costWrite
	case *plan.CallProcedure:
		rows *= 10
		perRow += 10 * costCall
	case *plan.LoadCSV:
		rows *= 10_000
		perRow += 10_000 * costCall
	}
	estimated(op, rows, in.rows*perRow)
}

// groups guesses how many combinations of keys there are among rows.
func (p *planner) groups(keys []plan.Expr, rows float64) float64 {
	combinations := 1.0
	for _, key := range keys {
		if n := p.distinctValues(key); n > 0 {
			combinations *= n
		} else {
			combinations *= 1 + rows/10
		}
	}
	return max(1, distinctAmong(min(combinations, 1e18), rows))
}

func (p *planner) limited(rows float64, page *plan.Page) float64 {
	if limit, ok := p.peek(page.Limit).(value.Int); ok {
		return min(rows, float64(max(limit, 1)))
	}
	return rows
}

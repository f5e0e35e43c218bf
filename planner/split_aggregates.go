package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

const (
	// mostShares bounds how many times a statement's first stage is planned and run.
	mostShares = 6
	// leastShared is the least estimated work for which that is tried.
	leastShared = 2_000_000
)

// splitAggregates runs the first stage of a statement once for each set of variables that its calls read. Each
// run need only count, or test for, the parts of the pattern that the others read, and not list their combinations.
func (p *planner) splitAggregates() {
	ops := p.query.Body
	end := slices.IndexFunc(ops, seesManyRows) + 1
	whole, ok := opAt(ops, end-1).(*plan.Aggregate)
	// The lists of two collects must stay in step, and listing every row once is no more work than that anyway.
	if !ok || p.query.Kind != plan.Read || needOf(whole.Calls) == listing || !isRepeatable(ops[:end]) || wantsFewGroups(whole, ops[end:]) {
		return
	}
	shares := sharesOf(whole)
	if len(shares) < 2 || len(shares) > mostShares {
		return
	}
	cost := p.tryCost(ops[:end])
	if cost < leastShared && !p.IgnoreStartup {
		return
	}
	union, merge := p.uniteShares(ops[:end-1], whole, shares)
	if split := (plan.Pipeline{union, merge}); p.tryCost(split)*splitGain < cost || p.IgnoreStartup {
		p.query.Body = append(split, ops[end:]...)
	}
}

// isRepeatable reports whether every plan of ops is sure to give the same rows.
func isRepeatable(ops plan.Pipeline) bool {
	repeatable := true
	plan.Visitor{
		Op: func(op plan.Op) {
			match, isMatch := op.(*plan.Match)
			repeatable = repeatable && !plan.HasVolatile(op) && (op == ops[len(ops)-1] || !seesManyRows(op)) && (!isMatch || !hasShortestPath(match))
		},
		Expr: func(e plan.Expr) bool {
			sub, isSub := e.(*plan.Subquery)
			repeatable = repeatable && (!isSub || sub.Mode != plan.Collect)
			return true
		},
	}.Walk(ops...)
	return repeatable
}

// wantsFewGroups reports whether a limit that follows may be met without working out the calls of all groups.
func wantsFewGroups(a *plan.Aggregate, after plan.Pipeline) bool {
	results := plan.Defines(&plan.Aggregate{Calls: a.Calls})
	for _, op := range after {
		switch op := op.(type) {
		case *plan.Project:
			for _, item := range op.Items {
				if plan.ExprReads(item.Expr).Meets(results) {
					results.Add(item.Var)
				}
			}
		case *plan.Page:
			return len(a.Keys) > 0
		case *plan.Sort:
			return op.Top != nil && !plan.ExprReads(op.Keys[0].Expr).Meets(results)
		default:
			return false
		}
	}
	return false
}

// sharesOf sorts the places of a's calls by what they read beyond the keys. Those that read nothing more go with the first.
func sharesOf(a *plan.Aggregate) (shares [][]int) {
	keyed := plan.Reads(&plan.Aggregate{Keys: a.Keys})
	var reads []plan.VarSet
	var others []int
	for i, call := range a.Calls {
		own := plan.ExprReads(call.Args...).Minus(keyed)
		switch at := slices.IndexFunc(reads, own.Meets); {
		case own.Len() == 0:
			others = append(others, i)
		case at < 0:
			reads, shares = append(reads, own), append(shares, []int{i})
		default:
			shares[at] = append(shares[at], i)
		}
	}
	if len(shares) > 0 {
		shares[0] = append(shares[0], others...)
	}
	return shares
}

// tryCost returns that of a plan for ops, which it leaves as they are.
func (p *planner) tryCost(ops plan.Pipeline) float64 {
	defer func(effort int) { p.effort = effort }(p.effort)
	lowered, _ := p.lower(plan.Clone(ops), supply{rows: 1}, demand{vars: plan.Defines(ops[len(ops)-1])})
	return costOf(lowered)
}

// uniteShares returns branches that each give every group, with nulls for the calls of the others, and what puts those together.
func (p *planner) uniteShares(before plan.Pipeline, whole *plan.Aggregate, shares [][]int) (*plan.Union, *plan.Aggregate) {
	union, merge, partial := &plan.Union{}, &plan.Aggregate{}, plan.Clone(whole)
	rename := func(v *plan.Var) plan.Expr {
		*v = p.query.NewVar("", p.query.Vars[*v].Type|value.TypeNull)
		union.Vars = append(union.Vars, *v)
		return ref(*v)
	}
	for i, key := range whole.Keys {
		merge.Keys = append(merge.Keys, plan.Item{Var: key.Var, Expr: rename(&partial.Keys[i].Var)})
	}
	for i, call := range whole.Calls {
		merge.Calls = append(merge.Calls, plan.AggregateCall{Var: call.Var, Func: p.function("max"), Args: []plan.Expr{rename(&partial.Calls[i].Var)}})
	}
	for _, share := range shares {
		own, nulls := &plan.Aggregate{Keys: partial.Keys}, &plan.Project{}
		for i, call := range partial.Calls {
			if slices.Contains(share, i) {
				own.Calls = append(own.Calls, call)
			} else {
				nulls.Items = append(nulls.Items, plan.Item{Var: call.Var, Expr: &plan.Literal{}})
			}
		}
		union.Branches = append(union.Branches, plan.Branch{Body: plan.Clone(slices.Concat(before, plan.Pipeline{own, nulls})), Outputs: union.Vars})
	}
	return union, merge
}

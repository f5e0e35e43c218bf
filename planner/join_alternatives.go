package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// alternatives is a condition `a OR b …` of which each branch has an equality across a join. Both
// sides of the join give their rows once for each branch, keyed by its number and its operand. A
// pair that several branches find is kept from the first of them.
type alternatives struct {
	cond         *condition
	branches     []plan.Expr
	outer, inner []plan.Expr
}

// alternativesAcross finds such a condition for a join of the rows so far with the variables own.
func alternativesAcross(from *partial, own plan.VarSet) *alternatives {
	for _, c := range from.conds {
		or, ok := c.expr.(*plan.Logical)
		if !ok || or.Op != plan.Or || c.canFail || plan.HasSubquery(or) || !c.reads.Within(from.bound.Union(own)) {
			continue
		}
		found := &alternatives{cond: c, branches: or.Args}
		for _, branch := range or.Args {
			for _, term := range plan.Conjuncts(branch) {
				if outer, inner := equalitySides(term, from.bound, own); outer != nil {
					found.outer, found.inner = append(found.outer, outer), append(found.inner, inner)
					break
				}
			}
		}
		if len(found.outer) == len(or.Args) {
			return found
		}
	}
	return nil
}

// joinAlternatives is join for a part that only alternatives tie to the rows so far.
func (s *searcher) joinAlternatives(from *partial, built part, ways *alternatives) *partial {
	own, n := built.defines(), float64(len(ways.branches))
	build, found := s.planPart(built, supply{rows: 1, changing: s.in.changing}, demand{vars: s.live(from).Intersect(own)})
	each, keys := s.eachOf(ways.inner)
	table := estimated(&plan.Tabulate{Keys: keys}, n*found.rows, n*found.rows*(costHashBuild+costCall))
	join := &plan.HashJoin{Build: append(slices.Clip(build), estimated(each, table.Rows, table.Rows*costEmit), table)}
	each, join.Keys = s.eachOf(ways.outer)
	first := &plan.Case{}
	for i, branch := range ways.branches {
		first.Whens = append(first.Whens, plan.When{Cond: branch, Then: &plan.Literal{Value: value.Int(i)}})
	}
	rows := from.rows * found.rows * ways.cond.share
	next := from.then(each, n*from.rows, n*from.rows*costEmit).
		then(join, rows, s.startup()+found.cost+table.Cost+n*from.rows*(costHashProbe+costCall)+rows*costJoined).
		then(&plan.Filter{Cond: &plan.Binary{Op: plan.Equal, Left: first, Right: ref(each.Var)}}, rows, rows*ways.cond.atRandom)
	next.unique, built.conds = plan.NoVar, append(slices.Clip(built.conds), ways.cond)
	next.absorb(built)
	return s.settle(next, nil)
}

// eachOf returns an operator that repeats a row for each of operands, and the keys of those rows.
func (p *planner) eachOf(operands []plan.Expr) (*plan.Unwind, []plan.Expr) {
	number, operand := p.query.NewVar("", value.TypeInt), &plan.Case{}
	var numbers value.List
	for i, e := range operands {
		numbers = append(numbers, value.Int(i))
		is := &plan.Binary{Op: plan.Equal, Left: ref(number), Right: &plan.Literal{Value: value.Int(i)}}
		operand.Whens = append(operand.Whens, plan.When{Cond: is, Then: e})
	}
	return &plan.Unwind{List: &plan.Literal{Value: numbers}, Var: number}, []plan.Expr{ref(number), operand}
}

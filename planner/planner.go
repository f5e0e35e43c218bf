// Package planner turns a bound statement into the operators that run it fastest, by a list of
// named rules. Every rule but order_joins can be switched off, and none changes a result but
// search_vectors, whose index is approximate.
//
// It is part of the engine and not offered as API.
package planner

import (
	"slices"
	"sync/atomic"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// Input is what planning looks at besides the statement.
type Input struct {
	Snapshot *storage.Snapshot
	Library  routine.Library
	// Args are the values of one run. They guide estimates, and choose among path indexes.
	Args     []value.Value
	Disabled []string
	Threads  int
	// MemoryLimit keeps out tables that would only save time.
	MemoryLimit int64
	// IgnoreStartup plans as if nothing took time to set up, so that tests on a few rows get the
	// plans of large graphs.
	IgnoreStartup bool
}

// Plan is a statement ready to run.
type Plan struct {
	// Query is a rewritten copy of the bound statement.
	*plan.Query
	// Cost is the estimated time on one core, in nanoseconds.
	Cost         float64
	assumptions  []assumption
	expectations []expectation
	// heldAt is one more than the last commit at which the assumptions were seen to hold.
	heldAt atomic.Uint64
}

// Holds reports whether what the plan assumes of the data is so in a snapshot. committed says that
// the snapshot is a commit, and no transaction's view.
func (p *Plan) Holds(s *storage.Snapshot, committed bool) bool {
	if committed && p.heldAt.Load() == s.Commit()+1 {
		return true
	}
	for _, holds := range p.assumptions {
		if !holds(s) {
			return false
		}
	}
	if committed {
		p.heldAt.Store(s.Commit() + 1)
	}
	return true
}

// Suits reports whether a plan that holds is right for a run's arguments, and likely to be a good one.
// Few plans depend on the arguments, so args is seldom called.
func (p *Plan) Suits(s *storage.Snapshot, args func() []value.Value) bool {
	if len(p.expectations) == 0 {
		return true
	}
	now := args()
	return !slices.ContainsFunc(p.expectations, func(holds expectation) bool { return !holds(s, now) })
}

type planner struct {
	Input
	*statistics
	query *plan.Query
	// nodes and edges say what is known of the variables that patterns define.
	nodes map[plan.Var]*plan.LabelTest
	edges map[plan.Var]*plan.LabelTest
	// subqueries holds, for those that are planned, the rows and the cost for one outer row.
	subqueries map[*plan.Subquery]flow
	// hoisted holds the property or condition that each variable of hoist_properties stands for.
	hoisted map[plan.Var]plan.Expr
	// collected holds the expected length of the lists that collect gives.
	collected map[plan.Var]float64
	// turns holds, for each variable that separate_optionals unwinds, how many rows are copied.
	turns map[plan.Var]float64
	// distinct holds how many values a column is expected to have, or zero.
	distinct map[plan.Var]float64
	// skews is nil until hubs are to be sampled, which is of use only if two steps have met at a node.
	skews       map[string]float64
	metJunction bool
	// effort counts the steps that join ordering has tried.
	effort       int
	expectations []expectation
}

// Optimize plans a query. It leaves bound as it was.
func Optimize(bound *plan.Query, in Input) *Plan {
	p := applyRules(bound, in, nil)
	if p.metJunction && p.enabled(sampleHubs) && (in.IgnoreStartup || costOf(p.query.Body) >= hubsCost) {
		p = applyRules(bound, in, map[string]float64{})
	}
	return &Plan{Query: p.query, Cost: costOf(p.query.Body), assumptions: p.assumptions, expectations: p.expectations}
}

func applyRules(bound *plan.Query, in Input, skews map[string]float64) *planner {
	query := *bound
	query.Body, query.Vars = plan.Clone(bound.Body), slices.Clone(bound.Vars)
	p := &planner{
		Input: in, query: &query, statistics: newStatistics(in.Snapshot), skews: skews,
		nodes: map[plan.Var]*plan.LabelTest{}, edges: map[plan.Var]*plan.LabelTest{}, distinct: map[plan.Var]float64{},
		subqueries: map[*plan.Subquery]flow{}, hoisted: map[plan.Var]plan.Expr{}, collected: map[plan.Var]float64{},
		turns: map[plan.Var]float64{},
	}
	p.matchStoredForms()
	for _, r := range rules {
		if r.apply != nil && (r.name == orderJoins || p.enabled(r.name)) {
			r.apply(p)
		}
	}
	return p
}

func (p *planner) enabled(name ruleName) bool { return !slices.Contains(p.Disabled, string(name)) }

// results returns the variables of the statement's columns.
func (p *planner) results() plan.VarSet {
	var vars plan.VarSet
	for _, column := range p.query.Columns {
		vars.Add(column.Var)
	}
	return vars
}

// eachPipeline replaces every pipeline of the query, inside out, by what rewrite makes of it.
// wanted is what is read of the pipeline's rows.
func (p *planner) eachPipeline(rewrite func(ops plan.Pipeline, wanted plan.VarSet) plan.Pipeline) {
	var visit func(ops *plan.Pipeline, wanted plan.VarSet)
	visit = func(ops *plan.Pipeline, wanted plan.VarSet) {
		later := wanted.With()
		for _, op := range slices.Backward(*ops) {
			parts := op.Parts()
			for _, e := range parts.Exprs {
				for _, sub := range plan.Subqueries(*e) {
					visit(&sub.Body, plan.SetOf(sub.Result))
				}
			}
			if len(parts.Bodies) > 0 {
				inner := later.With(parts.Reads...)
				for _, e := range parts.Exprs {
					inner.AddAll(plan.ExprReads(*e))
				}
				for _, body := range parts.Bodies {
					visit(body, inner)
				}
			}
			later.AddAll(plan.Reads(op))
		}
		*ops = rewrite(*ops, wanted)
	}
	visit(&p.query.Body, p.results())
}

// eachOutermost replaces the query's pipeline, and those of a union that it starts with, by what rewrite makes of them.
func (p *planner) eachOutermost(rewrite func(plan.Pipeline) plan.Pipeline) {
	if union, ok := opAt(p.query.Body, 0).(*plan.Union); ok {
		for i := range union.Branches {
			union.Branches[i].Body = rewrite(union.Branches[i].Body)
		}
	}
	p.query.Body = rewrite(p.query.Body)
}

// function returns a built-in function that a rule calls on.
func (p *planner) function(name string) *routine.Function {
	f, _ := p.Library.Function(name)
	return f
}

func ref(v plan.Var) plan.Expr { return &plan.Ref{Var: v} }

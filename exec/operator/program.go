package operator

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value/batch"
)

// Routines finds the code behind the signatures that a plan names.
type Routines interface {
	Scalar(*routine.Function) *function.Scalar
	Aggregate(*routine.Function) *function.Aggregate
	Callable(*routine.Procedure) *procedure.Procedure
}

// Program is a plan's operators, built once for one run after another.
type Program struct {
	flow.Run
	// Profiles has an entry for each operator that has been built, under PROFILE only.
	Profiles map[plan.Op]*flow.Profile
	// Idle is set between runs, and cleared by whoever takes the program for the next.
	Idle atomic.Bool

	output func(columns []*batch.Vector) error
	// hold is the output of Collect, which fills held.
	hold    func(columns []*batch.Vector) error
	held    flow.Store
	most    int
	tooMany error

	query    *plan.Query
	routines Routines
	// withEnds holds the edge variables that are read as whole values, not just for their ids.
	withEnds plan.VarSet
	root     *chain
	main     flow.Worker

	// mu guards Profiles, shared and tags: workers build their stages as they start.
	mu     sync.Mutex
	shared map[any]any
	tags   plan.Var
}

// Compile builds the operators of a planned query.
func Compile(query *plan.Query, routines Routines, settings *options.Engine, pool *flow.Pool) *Program {
	p := &Program{query: query, routines: routines, shared: map[any]any{}, tags: plan.Var(len(query.Vars))}
	p.Options, p.Pool, p.BatchRows = settings, pool, settings.BatchRows
	if p.BatchRows == 0 {
		p.BatchRows = flow.DefaultBatchRows
	}
	if query.Mode == plan.Profile {
		p.Profiles = map[plan.Op]*flow.Profile{}
	}
	p.main.Run = &p.Run

	var wanted plan.VarSet
	for _, column := range query.Columns {
		wanted.Add(column.Var)
	}
	p.withEnds = wholeValues(query.Body).Union(wanted)
	places, columns := make([]int, len(query.Columns)), make([]*batch.Vector, len(query.Columns))
	p.root = p.compiler(&p.main).chain(query.Body, nil, wanted, func(b *flow.Batch) error {
		if len(columns) == 0 {
			return nil
		}
		for i, at := range places {
			columns[i] = b.Cols[at]
		}
		return p.output(columns)
	})
	for i, column := range query.Columns {
		places[i] = p.root.out.Column(column.Var)
	}
	account, incoming := p.NewAccount(nil), &flow.Batch{}
	p.hold = func(columns []*batch.Vector) error {
		incoming.N, incoming.Cols = columns[0].N, columns
		if p.tooMany != nil && p.held.N+incoming.N > p.most {
			return p.tooMany
		}
		return p.held.Append(incoming, account)
	}
	return p
}

// oneRow is what a statement starts from.
var oneRow = &flow.Batch{N: 1}

// Collect is Execute that returns all rows as one batch, or nil if there are none. Unless tooMany
// is nil, it fails with that when there are more than most.
func (p *Program) Collect(ctx context.Context, snapshot *storage.Snapshot, tx *storage.Tx, most int, tooMany error) ([]*batch.Vector, error) {
	p.held.Reset()
	p.most, p.tooMany = most, tooMany
	if err := p.Execute(ctx, snapshot, tx, p.hold); err != nil || p.held.N == 0 {
		return nil, err
	}
	return p.held.Cols, nil
}

// Execute runs the program with Args, on a snapshot or in a transaction, and gives each batch of
// the result to output, a vector for each column. The caller ends the run.
func (p *Program) Execute(ctx context.Context, snapshot *storage.Snapshot, tx *storage.Tx, output func([]*batch.Vector) error) error {
	p.output = output
	p.Begin(ctx, snapshot, tx)
	return flow.Guard(func() error { return p.root.run(oneRow) })
}

// wholeValues returns the variables that are read other than for a property or for being distinct.
func wholeValues(ops plan.Pipeline) plan.VarSet {
	var whole plan.VarSet
	plan.Visitor{
		Op: func(op plan.Op) { whole.Add(op.Parts().Reads...) },
		Expr: func(e plan.Expr) bool {
			switch e := e.(type) {
			case *plan.Ref:
				whole.Add(e.Var)
			case *plan.Property:
				return plan.VarOf(e.Of) == plan.NoVar
			case *plan.Call:
				return e.Func.Name != "type" && e.Func.Name != "id" || plan.VarOf(e.Args[0]) == plan.NoVar
			case *plan.Disjoint:
				return false
			case *plan.Subquery:
				if whole.Add(e.Result); plan.DegreeOf(e) != nil {
					whole.Add(plan.DegreeOf(e).Except...)
				}
			}
			return true
		},
	}.Walk(ops...)
	return whole
}

// compiler builds stages for one worker.
type compiler struct {
	*Program
	worker *flow.Worker
	exprs  eval.Compiler
}

func (p *Program) compiler(w *flow.Worker) *compiler {
	c := &compiler{Program: p, worker: w}
	c.exprs = eval.Compiler{Worker: w, Scalar: p.routines.Scalar, Subquery: c.subquery}
	return c
}

// link returns the link of a stage for the operator being built.
func (c *compiler) link() link { return link{worker: c.worker, profile: c.exprs.Profile} }

func (c *compiler) account() *flow.Account { return c.NewAccount(c.exprs.Profile) }

// ProfileOf returns what has been measured of an operator, and nil outside PROFILE.
func (p *Program) ProfileOf(op plan.Op) *flow.Profile {
	if p.Profiles == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.Profiles[op] == nil {
		p.Profiles[op] = &flow.Profile{}
	}
	return p.Profiles[op]
}

// newTag returns a variable that the plan does not use.
func (p *Program) newTag() plan.Var {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.tags++
	return p.tags
}

// sharedBy returns the one T that all workers have for a part of the plan.
func sharedBy[T any, K comparable](p *Program, part K) *T {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.shared[part] == nil {
		p.shared[part] = new(T)
	}
	return p.shared[part].(*T)
}

func (p *Program) edgeDetail(edge plan.Var, live plan.VarSet) graph.EdgeDetail {
	switch {
	case !live.Has(edge):
		return graph.NoEdge
	case p.withEnds.Has(edge):
		return graph.EdgeEnds
	}
	return graph.EdgeID
}

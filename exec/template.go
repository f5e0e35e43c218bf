package exec

import (
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"github.com/uniq-db/uniq/exec/operator"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// template is what the statements of one shape share: the bound query and its current plans.
type template struct {
	engine *Engine
	// first is the statement that it was made for, to whose text its positions refer.
	first   *Statement
	query   *plan.Query
	columns []string
	// plans suit different arguments, such as a key that many nodes have and one that few do.
	plans atomic.Pointer[[]*planned]
}

// planned is a plan and the programs that have been built for it and are not running.
type planned struct {
	*planner.Plan
	warnings []fault.Warning
	// brief says that the plan is expected to give few rows quickly, and can be run again unnoticed.
	brief bool
	idle  sync.Pool
	// last is the program of the last run that was not brief. A pool hides what another core has
	// put in it, and the buffers that a large run has grown are worth finding.
	last atomic.Pointer[weak.Pointer[operator.Program]]
}

const (
	// briefCost is in nanoseconds, and briefRows also what a brief plan may give before it is
	// started again to stream.
	briefCost = 200_000
	briefRows = 4096
	mostPlans = 4
)

func newTemplate(e *Engine, first *Statement, query *plan.Query) *template {
	t := &template{engine: e, first: first, query: query}
	if query.Mode != plan.Explain {
		for _, column := range query.Columns {
			t.columns = append(t.columns, column.Name)
		}
	}
	return t
}

// serves reports whether a statement of the same shape spells the pinned literals the same.
func (t *template) serves(s *Statement) bool {
	return !slices.ContainsFunc(t.query.Pinned, func(ordinal int) bool { return s.literal(ordinal) != t.first.literal(ordinal) })
}

// plan returns a plan that holds for a snapshot. args is called only if it matters.
func (t *template) plan(snapshot *storage.Snapshot, committed bool, args func() []value.Value) *planned {
	var known []*planned
	if plans := t.plans.Load(); plans != nil {
		known = *plans
	}
	for _, p := range known {
		if p.Holds(snapshot, committed) && p.Suits(snapshot, args) {
			return p
		}
	}
	settings := &t.engine.options
	p := &planned{warnings: warningsOf(t.query, snapshot.Catalog()), Plan: planner.Optimize(t.query, planner.Input{
		Snapshot: snapshot, Library: t.engine.Library(), Args: args(),
		Disabled: settings.DisabledRules, Threads: settings.Threads, MemoryLimit: settings.MemoryLimit, IgnoreStartup: settings.BatchRows != 0,
	})}
	rows := 1.0
	if len(p.Body) > 0 {
		rows = plan.EstimateOf(p.Body[len(p.Body)-1]).Rows
	}
	p.brief = p.Cost < briefCost && rows < briefRows/4 && repeatable(p.Body)
	kept := slices.DeleteFunc(slices.Clone(known), func(old *planned) bool { return !old.Holds(snapshot, committed) })
	t.plans.Store(new(append(kept[max(0, len(kept)+1-mostPlans):], p)))
	return p
}

func (t *template) program(p *planned) *operator.Program {
	for idle := p.idle.Get(); idle != nil; idle = p.idle.Get() {
		if program := idle.(*operator.Program); program.Idle.CompareAndSwap(true, false) {
			return program
		}
	}
	if last := p.last.Load(); last != nil {
		if program := last.Value(); program != nil && program.Idle.CompareAndSwap(true, false) {
			return program
		}
	}
	return operator.Compile(p.Query, t.engine.library.Load(), &t.engine.options, &t.engine.pool)
}

// keep offers a program that has ended to later runs.
func (p *planned) keep(program *operator.Program) {
	if !p.brief {
		p.last.Store(new(weak.Make(program)))
	}
	program.Idle.Store(true)
	p.idle.Put(program)
}

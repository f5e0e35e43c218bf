package exec

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/operator"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value/batch"
)

// Result is the rows of a statement, and what else is known of its run.
//
// A write, and a read that is expected to be brief, runs to its end on the caller's goroutine
// and its rows are held. Any other runs as a coroutine, one batch at a time.
type Result struct {
	statement *Statement
	planned   *planned
	program   *operator.Program

	// ready is the next batch, if there is one waiting.
	ready []*batch.Vector
	next  func() ([]*batch.Vector, bool)
	stop  func()
	err   error

	stats    flow.Stats
	warnings []fault.Warning
	tree     *PlanNode
}

// errNotBrief ends a run that was expected to be brief and gives many rows.
var errNotBrief = errors.New("the result is too long to hold")

func (r *Result) start(ctx context.Context, snapshot *storage.Snapshot, tx *storage.Tx) error {
	p := r.program
	if tx != nil || r.planned.brief && p.Profiles == nil {
		var err error
		if tx != nil {
			r.ready, err = p.Collect(ctx, snapshot, tx, 0, nil)
		} else {
			r.ready, err = p.Collect(ctx, snapshot, nil, briefRows, errNotBrief)
		}
		if err == nil && tx != nil {
			err = tx.EndStatement()
		}
		if !errors.Is(err, errNotBrief) {
			r.err = err
			return r.failure()
		}
		p.ReleaseMemory()
	}
	r.next, r.stop = iter.Pull(func(yield func([]*batch.Vector) bool) {
		r.err = p.Execute(ctx, snapshot, nil, func(columns []*batch.Vector) error {
			if !yield(columns) {
				return flow.ErrStopped
			}
			return nil
		})
	})
	r.ready, _ = r.next()
	return r.failure()
}

func (r *Result) failure() error {
	if r.err == nil {
		return nil
	}
	return r.statement.failed(r.err)
}

// Next returns the next batch, a vector for each column, or nil at the end. The batch lasts
// until the next call, and no longer than the snapshot.
func (r *Result) Next() ([]*batch.Vector, error) {
	columns := r.ready
	if r.ready = nil; columns == nil && r.next != nil {
		columns, _ = r.next()
	}
	if columns == nil {
		return nil, r.failure()
	}
	return columns, nil
}

// Close stops the run and gives back its memory. It may be called again, as may the methods below.
func (r *Result) Close() {
	p := r.program
	if p == nil {
		return
	}
	failed := r.err
	if r.stop != nil {
		r.stop()
	}
	r.stats, r.tree, r.warnings = r.Stats(), r.Plan(), r.Warnings()
	r.program, r.ready, r.next, r.err = nil, nil, nil, failed
	// A program keeps the buffers that it grew, which after a large run are better collected.
	large := p.Peak() > max(256<<20, p.Pool.Limit/8)
	if p.End(); failed == nil && !large && p.Profiles == nil {
		r.planned.keep(p)
	}
}

// Stats counts what the statement changed.
func (r *Result) Stats() flow.Stats {
	if r.program != nil {
		return r.program.Stats
	}
	return r.stats
}

// Warnings returns the remarks on the statement.
func (r *Result) Warnings() []fault.Warning {
	if r.planned == nil || r.program == nil && r.warnings != nil {
		return r.warnings
	}
	warnings := slices.Clone(r.planned.warnings)
	if r.program != nil {
		mentions, catalog := r.program.Unknown.List()
		for _, mention := range mentions {
			if warning, unknown := checkKnown(mention, catalog); unknown {
				warnings = append(warnings, warning)
			}
		}
	}
	for i := range warnings {
		warnings[i].Pos = r.statement.place(warnings[i].Pos)
	}
	return warnings
}

// Plan returns the tree of EXPLAIN or PROFILE, and otherwise nil. A profile is complete once
// all rows have been read.
func (r *Result) Plan() *PlanNode {
	if p := r.program; p != nil && p.Profiles != nil {
		return explain(r.planned.Query, p.Args, p.ProfileOf)
	}
	return r.tree
}

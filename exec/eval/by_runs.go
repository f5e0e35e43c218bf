package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// byRuns is a loop over a list, which it makes once for neighbouring rows that give it the same list and values.
type byRuns struct {
	loop          Expr
	reads         *flow.Picker
	changes, room []bool
	rows          []int32
	out           batch.Vector
}

func byRunsOf(e plan.Expr, in flow.Layout, compile func(flow.Layout) Expr) Expr {
	if plan.IsVolatile(e) {
		return compile(in)
	}
	reads := flow.NewPicker(in, plan.ExprReads(e))
	return &byRuns{loop: compile(reads.Layout), reads: reads}
}

func (r *byRuns) Eval(b *flow.Batch) (*batch.Vector, error) {
	if all := r.reads.All(b); !r.findRuns(all) {
		return r.loop.Eval(all)
	}
	results, err := r.loop.Eval(r.reads.Take(b, r.rows))
	if err != nil {
		return nil, err
	}
	r.rows = batch.Resize(r.rows, b.N)
	run := int32(-1)
	for i, changed := range r.changes {
		run += int32(flow.Bit(changed))
		r.rows[i] = run
	}
	r.out.Take(results, r.rows)
	return &r.out, nil
}

// findRuns fills rows with the first of each run, and reports whether that spares at least half of them.
func (r *byRuns) findRuns(b *flow.Batch) bool {
	if b.N < 2 || !slices.ContainsFunc(b.Cols, func(v *batch.Vector) bool { return v.Kind >= batch.List }) {
		return false
	}
	r.changes, r.room = batch.Resize(r.changes, b.N), batch.Resize(r.room, b.N)
	clear(r.changes)
	if slices.ContainsFunc(b.Cols, func(v *batch.Vector) bool { return !v.MarkChanges(r.changes, r.room) }) {
		return false
	}
	r.changes[0], r.rows = true, batch.Resize(r.rows, b.N+wide.Slack)
	r.rows = r.rows[:wide.TrueRows(r.rows, r.changes, nil)]
	return 2*len(r.rows) <= b.N
}

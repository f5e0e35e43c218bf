package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

const (
	// firstPiece is how many rows a cutoff passes on before it looks for a bound again. Later pieces double.
	firstPiece = 8
	// longestRest is the most batches that go untested, where testing has dropped few rows.
	longestRest = 16
)

// cutoff drops the rows that come after a bound: its own, or else the next one of its chain.
type cutoff struct {
	link
	bar *bar
	// leaders is set for a cutoff that has its own bound.
	leaders        *leaders
	tests          []keyTest
	pieces, picker *flow.Picker
	piece          int
	// rest is how many batches are still to go untested, of lastRest.
	rest, lastRest int
	within         []bool
	rows           []int32
}

func (c *compiler) cutoff(op *plan.Cutoff, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	cut := &cutoff{link: c.link(), pieces: flow.NewPicker(in, live.Union(plan.Reads(op)))}
	cut.tests, cut.picker = c.keyTests(op.Keys, cut.pieces.Layout), flow.NewPicker(cut.pieces.Layout, live)
	if op.Top != nil {
		cut.leaders = &leaders{window: c.window(op.Top), bar: bar{descending: directions(op.Keys)}}
		cut.bar = &cut.leaders.bar
	}
	return cut, cut.picker.Layout
}

func (c *cutoff) Push(b *flow.Batch) error {
	for from := 0; from < b.N; {
		c.piece = min(max(2*c.piece, firstPiece), c.worker.BatchRows)
		to := min(from+c.piece, b.N)
		if err := c.emit(c.cut(c.pieces.Range(b, from, to))); err != nil {
			return err
		}
		from = to
	}
	return nil
}

// cut leaves any error to the operators that follow, since a key may fail for a row that would never reach them.
func (c *cutoff) cut(b *flow.Batch) *flow.Batch {
	r := c.bar
	if c.rest = max(c.rest-1, 0); c.rest > 0 || len(r.bound) == 0 && c.leaders == nil {
		return c.picker.All(b)
	}
	if len(r.bound) == 0 {
		r.won, r.tied = flow.Sequence(r.won, 0, b.N), r.tied[:0]
	} else if r.challenge(b, c.tests) != nil {
		return c.picker.All(b)
	}
	if c.leaders != nil {
		c.leaders.admit(b, c.tests)
	}
	if 4*(len(r.won)+len(r.tied)) > 3*b.N {
		if c.piece == c.worker.BatchRows {
			c.lastRest = min(2*c.lastRest+1, longestRest)
			c.rest = c.lastRest
		}
		return c.picker.All(b)
	}
	c.lastRest, c.within, c.rows = 0, batch.Resize(c.within, b.N), batch.Resize(c.rows, b.N+wide.Slack)
	clear(c.within)
	r.won = append(r.won, r.tied...)
	for _, row := range r.won {
		c.within[row] = true
	}
	return c.picker.Select(b, c.rows[:wide.TrueRows(c.rows, c.within, nil)])
}

func (c *cutoff) Reset() {
	if c.piece, c.rest, c.lastRest = 0, 0, 0; c.leaders != nil {
		c.leaders.best, c.leaders.known, c.bar.bound = nil, false, nil
	}
}

// linkCutoffs gives each cutoff that lacks a bound the next one.
func linkCutoffs(stages []stage) {
	var next *bar
	for _, s := range slices.Backward(stages) {
		switch s := s.(type) {
		case *sort:
			next = &s.bar
		case *cutoff:
			if s.leaders == nil {
				s.bar, next.watched = next, true
			}
			next = s.bar
		}
	}
}

package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
)

// reach gives each node within range once. A trail can reach whatever a walk can, but it comes
// back to its start only by a cycle.
type reach struct {
	*traverse
	flood *graph.Flood
	// cycles is set where a walk could come back by the edge that it left by.
	cycles *graph.Frontier
	start  [1]int64
}

func (c *compiler) reach(t *traverse, in flow.Layout) *reach {
	r := &reach{traverse: t, flood: c.flood(t, in, false)}
	if t.op.Direction == plan.Either && t.op.Min > 0 {
		r.cycles = graph.NewFrontier(c.stepper(t, plan.Either, in), graph.OneWay, true, t.profile)
	}
	return r
}

func (c *compiler) flood(t *traverse, in flow.Layout, counting bool) *graph.Flood {
	return graph.NewFlood(c.stepper(t, t.op.Direction, in), counting, t.op.Shared && t.op.Where == nil, t.profile)
}

func (r *reach) search(start, target int64) error {
	r.start[0] = start
	return r.searchFrom(r.start[:], target)
}

// searchFrom gives the nodes that any of starts reaches. Those ascend, and differ.
func (r *reach) searchFrom(starts []int64, target int64) error {
	if r.op.Min > r.longest {
		return nil
	}
	if r.cycles == nil || !r.op.Into || target != starts[0] {
		if err := r.spread(starts, target); err != nil {
			return err
		}
	}
	for i := 0; r.cycles != nil && i < len(starts); i++ {
		if !r.endsAt(starts[i], target) {
			continue
		}
		reached, err := r.isReached(starts[i], starts)
		if err == nil && reached {
			err = r.ends.add(r.input, r.row, starts[i:i+1])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reach) spread(starts []int64, target int64) error {
	f := r.flood
	err := f.Start(starts)
	if err == nil && r.op.Min > 0 && r.cycles == nil {
		f.FindRootsAgain()
	}
	for ; err == nil && len(f.Level) > 0; err = f.Grow() {
		switch {
		case f.Depth < r.op.Min:
		case r.op.Into && f.Has(target):
			return r.ends.add(r.input, r.row, []int64{target})
		case !r.op.Into:
			err = r.ends.add(r.input, r.row, r.withLabels(f.Level))
		}
		if err != nil || f.Depth == r.longest {
			break
		}
	}
	return err
}

// isReached reports whether a trail leads to one of starts from itself, or from another.
func (r *reach) isReached(start int64, starts []int64) (bool, error) {
	f, depth := r.cycles, r.longest
	if len(starts) == 1 {
		depth -= depth / 2 // the two halves of a cycle meet
	}
	isStart := func(node int64) bool { _, found := slices.BinarySearch(starts, node); return found }
	err := f.Start(start)
	for err == nil && f.Depth() < depth && len(f.Last()) > 0 {
		err = f.Grow()
		if f.Cycle > 0 && f.Cycle <= r.longest || len(starts) > 1 && slices.ContainsFunc(f.Last(), isStart) {
			return true, err
		}
	}
	return false, err
}

// pooledReach holds its rows back, and searches once from the nodes of them all.
type pooledReach struct {
	*reach
	starts  []int64
	account *flow.Account
	// distinct is how many starts there were when repeats were last dropped.
	distinct int
}

func (c *compiler) pooledReach(r *reach) *pooledReach {
	p := &pooledReach{reach: r, account: c.account()}
	r.traverse.search = func(start, _ int64) error {
		if n := len(p.starts); n > 0 && p.starts[n-1] == start {
			return nil
		}
		if p.starts = append(p.starts, start); len(p.starts) > 2*p.distinct+p.worker.StretchRows() {
			p.dropRepeats()
		}
		return nil
	}
	return p
}

func (p *pooledReach) dropRepeats() {
	slices.Sort(p.starts)
	p.starts = slices.Compact(p.starts)
	p.distinct = len(p.starts)
}

func (p *pooledReach) Push(b *flow.Batch) error {
	if err := p.traverse.Push(b); err != nil {
		return err
	}
	return p.account.Set(flow.GrowthFactor * 8 * int64(len(p.starts)))
}

func (p *pooledReach) Finish() error {
	if p.dropRepeats(); len(p.starts) == 0 {
		return nil
	}
	p.input, p.row = oneRow, 0
	if err := p.searchFrom(p.starts, 0); err != nil {
		return err
	}
	return p.ends.flush(oneRow)
}

func (p *pooledReach) Reset() {
	p.traverse.Reset()
	p.starts, p.distinct = p.starts[:0], 0
	p.account.Release()
}

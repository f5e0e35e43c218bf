package graph

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// loopNodes knows the few nodes that may have a self-loop, so that the lists of the others need
// not be searched for one.
type loopNodes struct {
	view flow.View
	// asked counts the rows of this view. ids is sorted, once there have been enough to want it.
	asked int
	known bool
	ids   []int64
}

// ruleOut treats as null the rows whose node has no self-loop that f could find.
func (l *loopNodes) ruleOut(f *Finder, nodes *batch.Vector, nulls []bool) (err error) {
	if f.begin(); l.view != f.view {
		l.view, l.asked, l.known = f.view, 0, false
	}
	if l.asked += nodes.N; l.asked < f.run.BatchRows {
		return nil
	}
	if !l.known {
		l.ids = l.ids[:0]
		for _, typ := range f.types {
			if l.ids, err = f.view.Snapshot.AppendLoopNodes(l.ids, typ); err != nil {
				return err
			}
		}
		slices.Sort(l.ids)
		l.known = true
	}
	least, greatest := nodes.Ints[0], nodes.Ints[nodes.N-1]
	if !nodes.Dense && len(nodes.Runs) == 0 {
		least, greatest = slices.Min(nodes.Ints), slices.Max(nodes.Ints)
	}
	from, _ := slices.BinarySearch(l.ids, least)
	to, _ := slices.BinarySearch(l.ids, min(greatest, math.MaxInt64-1)+1)
	if from >= to {
		nulls[0] = true
		batch.Repeat(nulls)
		return nil
	}
	for i, id := range nodes.Ints {
		_, found := slices.BinarySearch(l.ids[from:to], id)
		nulls[i] = nulls[i] || !found
	}
	return nil
}

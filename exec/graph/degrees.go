package graph

import (
	"slices"

	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// CountFrom counts the steps from all nodes of a partition, if that needs no look at their lists.
func (f *Finder) CountFrom(partition value.LabelID) (edges int64, known bool) {
	f.begin()
	for _, r := range f.routesFrom(partition) {
		if r.testLabels || r.skipLoops {
			return 0, false
		}
		edges += r.adjacency.Count()
	}
	return edges, true
}

// AddDegrees adds to counts how many edges each node has. It reports false, and does nothing, unless the
// nodes share a partition whose lists are used where they lie. Of several row groups, Find must have met all.
func (f *Finder) AddDegrees(ids, counts []int64) (bool, error) {
	f.begin()
	shift, differing := f.shift&63, wide.DifferingBits(ids)
	if differing>>value.OffsetBits != 0 {
		return false, nil
	}
	if err := f.locate(0, ids[0], len(ids)); err != nil {
		return false, err
	}
	low, high := value.VID(ids[0]), value.VID(ids[0])
	if differing>>shift != 0 {
		low, high = value.VID(wide.Extreme(ids, false)), value.VID(wide.Extreme(ids, true))
	}
	routes, first, last := f.routesFrom(low.Partition()), int(low.Offset()>>shift), int(high.Offset()>>shift)
	if last-first > len(ids) || slices.ContainsFunc(routes, func(r route) bool {
		return r.testLabels || r.skipLoops || last >= len(r.groups) || slices.ContainsFunc(r.groups[first:last+1], func(g group) bool { return !g.fetched })
	}) {
		return false, nil
	}
	for _, r := range routes {
		if first == last {
			addLengths(counts, ids, r.groups[first].offsets, shift)
		} else {
			prefetch.InGroups(r.groups, &r.groups[0].offsets, ids, shift)
			addLengthsByGroup(counts, ids, r.groups, shift)
		}
	}
	return true, nil
}

func addLengths(counts, ids []int64, offsets []uint32, shift uint) {
	counts, mask := counts[:len(ids)], int64(1)<<shift-1
	for i, id := range ids {
		if row := uint(id & mask); row+1 < uint(len(offsets)) {
			counts[i] += int64(offsets[row+1] - offsets[row])
		}
	}
}

func addLengthsByGroup(counts, ids []int64, groups []group, shift uint) {
	counts, mask := counts[:len(ids)], int64(1)<<shift-1
	for i, id := range ids {
		offsets := groups[uint64(uint32(id))>>(shift&63)].offsets
		if row := uint(id & mask); row+1 < uint(len(offsets)) {
			counts[i] += int64(offsets[row+1] - offsets[row])
		}
	}
}

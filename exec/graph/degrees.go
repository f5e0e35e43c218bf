package graph

import (
	"slices"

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

// AddDegrees adds to counts how many edges each node has. It reports false, and does nothing, unless
// the nodes share a row group whose lists are used where they lie, as those of a scan mostly do.
func (f *Finder) AddDegrees(ids, counts []int64) (bool, error) {
	f.begin()
	shift := f.shift & 63
	if wide.DifferingBits(ids)>>shift != 0 {
		return false, nil
	}
	if err := f.locate(0, ids[0], len(ids)); err != nil {
		return false, err
	}
	node := value.VID(ids[0])
	routes, at := f.routesFrom(node.Partition()), int(node.Offset()>>shift)
	if slices.ContainsFunc(routes, func(r route) bool {
		return r.testLabels || r.skipLoops || at >= len(r.groups) || !r.groups[at].fetched
	}) {
		return false, nil
	}
	counts, mask := counts[:len(ids)], int64(1)<<shift-1
	for _, r := range routes {
		offsets := r.groups[at].offsets
		for i, id := range ids {
			if row := uint(id & mask); row+1 < uint(len(offsets)) {
				counts[i] += int64(offsets[row+1] - offsets[row])
			}
		}
	}
	return true, nil
}

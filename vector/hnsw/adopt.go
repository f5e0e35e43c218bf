package hnsw

import (
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/vector"
)

// adoptOrphans gives a way in to each node that none of its neighbours links back to. Such a node
// is an outlier whose neighbours are hubs with full lists, and even a search for its own vector
// would miss it. It is linked with the nearest node that has room.
func (g *graph) adoptOrphans(job fanout.Job, linkers []linker) error {
	if g.rows.metric == vector.Dot {
		return nil // there an orphan is a short vector, which is not the nearest even to itself
	}
	const piece = 1024
	type adoption struct{ orphan, parent uint32 }
	adoptions := make([][]adoption, (g.slots()+piece-1)/piece)
	err := job.Ranges(g.slots(), piece, func(worker, from, to int) {
		for slot := uint32(from); slot < uint32(to); slot++ {
			if g.isOrphan(slot) {
				for _, parent := range linkers[worker].parents(slot) {
					adoptions[from/piece] = append(adoptions[from/piece], adoption{slot, parent})
				}
			}
		}
	})
	for _, a := range slices.Concat(adoptions...) {
		if g.isOrphan(a.orphan) && !slices.Contains(g.links(a.parent, 0), a.orphan) && g.addIfRoom(a.parent, a.orphan, 0) {
			if !slices.Contains(g.links(a.orphan, 0), a.parent) {
				g.addIfRoom(a.orphan, a.parent, 0)
			}
		}
	}
	return err
}

func (g *graph) isOrphan(slot uint32) bool {
	links := g.links(slot, 0)
	for _, neighbour := range links {
		if neighbour == slot {
			break
		}
		if slices.Contains(g.links(neighbour, 0), slot) {
			return false
		}
	}
	return links[0] != slot
}

// parents returns a few nodes with room for a link, the nearest to slot first.
func (l *linker) parents(slot uint32) []uint32 {
	const most = 8
	g := l.graph
	g.rows.load(&l.point, slot)
	l.enter(g, 0)
	l.walk(g, 0, leastEf)
	l.chosen = l.chosen[:0]
	for _, s := range l.beam {
		if s.Slot() != slot && len(l.chosen) < most && g.hasRoom(s.Slot(), 0) {
			l.chosen = append(l.chosen, s.Slot())
		}
	}
	return l.chosen
}

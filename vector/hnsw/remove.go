package hnsw

import (
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
)

// remove takes nodes out of the graph, whose linked nodes are those below end. At least one must stay.
func (g *graph) remove(job fanout.Job, removed []uint32, end int) error {
	if len(removed) == 0 {
		return nil
	}
	gone := make([]bool, end)
	for _, slot := range removed {
		gone[slot] = true
	}
	isGone := func(slot uint32) bool { return gone[slot] }
	linkers := newLinkers(g, job.Workers)
	stranded := make([]bool, end)
	err := job.Ranges(end, 256, func(worker, from, to int) {
		for slot := uint32(from); slot < uint32(to); slot++ {
			for level := 0; level <= g.level(slot) && !gone[slot]; level++ {
				if slices.ContainsFunc(g.links(slot, level), isGone) && linkers[worker].bridge(slot, level, gone) && level == 0 {
					stranded[slot] = true
				}
			}
		}
	})
	if err != nil {
		return err
	}
	for _, slot := range removed {
		for level := range g.level(slot) + 1 {
			g.setNeighbours(slot, level, nil)
		}
	}
	if gone[g.entry] || stranded[g.entry] {
		g.chooseEntry(gone)
	}
	for slot := range uint32(end) {
		if stranded[slot] {
			linkers[0].rejoin(slot)
		}
	}
	return job.Err()
}

// rejoin links a node of the graph as if it were new.
func (l *linker) rejoin(slot uint32) {
	g := l.graph
	l.join(slot, nil)
	for level := range g.level(slot) + 1 {
		for _, neighbour := range g.neighbours(slot, level) {
			if !slices.Contains(g.links(neighbour, level), slot) {
				l.add(neighbour, slot, level)
			}
		}
	}
}

// bridge replaces a node's links to removed nodes with links to as many of their neighbours. It
// takes the nearest that no remaining link leads towards, and failing those, the nearest. It
// reports whether the node lost most of its links, and so may be cut off from the rest.
func (l *linker) bridge(slot uint32, level int, gone []bool) (stranded bool) {
	g := l.graph
	old := g.neighbours(slot, level)
	l.beam, l.chosen, l.slots = l.beam[:0], l.chosen[:0], l.slots[:0]
	l.forget()
	l.seen[slot] = l.epoch
	l.mark(old)
	for _, neighbour := range old {
		if !gone[neighbour] {
			l.chosen = append(l.chosen, neighbour)
			continue
		}
		for _, beyond := range l.mark(g.links(neighbour, level)) {
			if !gone[beyond] {
				l.slots = append(l.slots, beyond)
			}
		}
	}
	stranded = 3*len(l.chosen) < len(old)
	g.rows.load(&l.point, slot)
	l.rank(l.slots)
	covered := l.slots[:0]
	for _, s := range l.candidates {
		if len(l.chosen) == len(old) {
			break
		}
		g.rows.load(&l.other, s.Slot())
		distance := s.Score() + g.rows.offset(&l.point) - g.rows.offset(&l.other)
		if len(l.chosen) > 0 && slices.Min(l.scoreAll(&l.other, l.chosen)) < distance {
			covered = append(covered, s.Slot())
		} else {
			l.chosen = append(l.chosen, s.Slot())
		}
	}
	l.chosen = append(l.chosen, covered[:min(len(covered), len(old)-len(l.chosen))]...)
	g.setNeighbours(slot, level, l.chosen)
	return stranded
}

// chooseEntry picks a node of the highest level that remains.
func (g *graph) chooseEntry(gone []bool) {
	highest := -1
	g.entry = uint32(slices.Index(gone, false))
	for slot := range uint32(len(gone)) {
		if g.level(slot) > highest && len(g.neighbours(slot, 0)) > 0 {
			g.entry, highest = slot, g.level(slot)
		}
	}
}

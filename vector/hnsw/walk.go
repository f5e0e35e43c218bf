package hnsw

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/simd"
)

// expanded marks a node in the beam whose links have been followed.
const expanded vector.Scored = 1

// walker is the memory of a walk towards a point.
type walker struct {
	point point
	// beam holds the nearest nodes found so far, in order.
	beam []vector.Scored
	// seen[slot] equals epoch for the nodes that this walk has scored.
	seen   []uint8
	epoch  uint8
	unseen []uint32
	scores []float32
	nearer []vector.Scored
}

// fit sizes the walker for a graph.
func (w *walker) fit(g *graph) {
	if cap(w.seen) < g.slots() {
		w.seen = make([]uint8, g.slots(), g.slots()+g.slots()/8)
	}
	// Links are checked against this length before the kernels, which do not check, get them.
	w.seen = w.seen[:g.slots()]
	w.unseen, w.scores, w.nearer = resize(w.unseen, 2*g.m), resize(w.scores, 2*g.m), resize(w.nearer, 2*g.m)
}

// forget starts a walk on which only the beam has been seen.
func (w *walker) forget() {
	if w.epoch++; w.epoch == 0 {
		clear(w.seen[:cap(w.seen)])
		w.epoch = 1
	}
	for i, s := range w.beam {
		w.beam[i] &^= expanded
		w.seen[s.Slot()] = w.epoch
	}
}

// enter leaves in the beam a node near the point, found greedily on the levels above the given one.
func (w *walker) enter(g *graph, level int) {
	w.unseen[0] = g.entry
	g.rows.score(&w.point, w.unseen[:1], w.scores)
	w.beam = append(w.beam[:0], vector.Score(g.entry, w.scores[0]))
	w.forget()
	for above := g.level(g.entry); above > level; above-- {
		w.walk(g, above, 1)
		w.beam[0] &^= expanded
	}
	w.forget()
}

// walk follows links on one level until the ef nearest nodes found have all been expanded.
func (w *walker) walk(g *graph, level, ef int) {
	beam := slices.Grow(w.beam, max(0, ef-len(w.beam)))
	for next := 0; next < len(beam); {
		beam[next] |= expanded
		unseen := w.mark(g.links(beam[next].Slot(), level))
		for next < len(beam) && beam[next]&expanded != 0 {
			next++
		}
		if next < len(beam) {
			simd.Prefetch(g.links(beam[next].Slot(), level))
		}
		g.rows.score(&w.point, unseen, w.scores)
		bound := float32(math.Inf(1))
		if len(beam) >= ef {
			bound = beam[len(beam)-1].Score()
		}
		for _, s := range w.within(unseen, bound) {
			at := position(beam, s)
			if at >= ef {
				continue
			}
			if len(beam) < ef {
				beam = beam[:len(beam)+1]
			}
			copy(beam[at+1:], beam[at:])
			beam[at] = s
			if at <= next {
				next = at
				simd.Prefetch(g.links(s.Slot(), level))
			}
		}
	}
	w.beam = beam
}

// mark marks links as seen and returns those that were not. Whether one was is a coin toss, so this
// and the next two functions are written to compile without a branch on it.
func (w *walker) mark(links []uint32) []uint32 {
	seen, epoch, unseen, n := w.seen, w.epoch, w.unseen, 0
	for _, slot := range links {
		unseen[n] = slot
		n += count(seen[slot] != epoch)
		seen[slot] = epoch
	}
	return unseen[:n]
}

// within returns the slots just scored whose score is at most bound.
func (w *walker) within(slots []uint32, bound float32) []vector.Scored {
	nearer, n := w.nearer, 0
	for i, score := range w.scores[:len(slots)] {
		nearer[n] = vector.Score(slots[i], score)
		n += count(score <= bound)
	}
	return nearer[:n]
}

// position returns where s belongs in a sorted list that is not empty.
func position(sorted []vector.Scored, s vector.Scored) int {
	at := 0
	for n := len(sorted); n > 1; n -= n >> 1 {
		at += n >> 1 & -count(sorted[at+n>>1-1] < s)
	}
	return at + count(sorted[at] < s)
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

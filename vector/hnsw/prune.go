package hnsw

import (
	"slices"

	"github.com/uniq-db/uniq/vector"
)

// linker is the memory of a worker that chooses links. Its point is the node being linked.
type linker struct {
	walker
	graph      *graph
	other      point
	candidates []vector.Scored
	slots      []uint32
	distances  []float32
	results    []float32
	chosen     []uint32
}

func newLinkers(g *graph, n int) []linker {
	linkers := make([]linker, n)
	for i := range linkers {
		linkers[i].graph = g
		linkers[i].fit(g)
	}
	return linkers
}

// scoreAll returns the scores of slots, which last until the next call.
func (l *linker) scoreAll(p *point, slots []uint32) []float32 {
	l.results = resize(l.results, len(slots))
	l.graph.rows.score(p, slots, l.results)
	return l.results
}

// rank makes slots the candidates, nearest to the point first.
func (l *linker) rank(slots []uint32) {
	l.candidates = l.candidates[:0]
	for i, score := range l.scoreAll(&l.point, slots) {
		l.candidates = append(l.candidates, vector.Score(slots[i], score))
	}
	slices.Sort(l.candidates)
}

// diverse chooses at most limit of the sorted candidates as links of slot. It passes over one that
// is nearer to a node already chosen than to slot, since a walk will reach it through that node.
// Copies of slot's own vector would never be passed over, so they get only a share of the list.
func (l *linker) diverse(slot uint32, limit int) []uint32 {
	rows := &l.graph.rows
	// A little slack keeps longer links, which matter where a few hubs are near to everything.
	slack := float32(1.05)
	if rows.metric == vector.Dot {
		slack = 1 // its distances may be negative
	}
	l.chosen = append(l.chosen[:0], slot)
	own, copies := l.scoreAll(&l.point, l.chosen)[0], 0
	l.slots, l.distances, l.chosen = l.slots[:0], l.distances[:0], l.chosen[:0]
	for _, s := range l.candidates {
		if copies += count(s.Score() == own); s.Slot() == slot || s.Score() == own && copies > (limit+1)/2 {
			continue
		}
		l.slots, l.distances = append(l.slots, s.Slot()), append(l.distances, s.Score()+rows.offset(&l.point))
	}
	for slots, distances := l.slots, l.distances; len(slots) > 0; {
		if l.chosen = append(l.chosen, slots[0]); len(l.chosen) == limit {
			break
		}
		rows.load(&l.other, slots[0])
		offset, n := rows.offset(&l.other), 0
		for i, score := range l.scoreAll(&l.other, slots[1:]) {
			slots[n], distances[n] = slots[i+1], distances[i+1]
			n += count((score+offset)*slack >= distances[n])
		}
		slots = slots[:n]
	}
	return l.chosen
}

// add links from to to, and chooses afresh among its links when there is no room.
func (l *linker) add(from, to uint32, level int) {
	g := l.graph
	if g.addIfRoom(from, to, level) {
		return
	}
	g.rows.load(&l.point, from)
	l.slots = append(append(l.slots[:0], g.links(from, level)...), to)
	l.rank(l.slots)
	g.setNeighbours(from, level, l.diverse(from, g.prunedLength(level)))
}

// prunedLength leaves room in a list, so that it is not pruned again for every link added.
func (g *graph) prunedLength(level int) int {
	if level == 0 {
		return 2*g.m - g.m/4
	}
	return g.m - g.m/8
}

func (g *graph) hasRoom(slot uint32, level int) bool {
	links := g.links(slot, level)
	return links[len(links)-1] == slot
}

func (g *graph) addIfRoom(from, to uint32, level int) bool {
	if !g.hasRoom(from, level) {
		return false
	}
	links := g.links(from, level)
	links[slices.Index(links, from)] = to
	return true
}

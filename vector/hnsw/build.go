package hnsw

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/vector"
)

// batchNodes is the number of nodes that join the graph at once. They choose their links side by
// side while the graph stands still, and then the links back are added, each list by one worker.
// So a build takes no locks, and timing cannot change its result.
const batchNodes = 128

func build(job fanout.Job, c vector.Config, vectors [][]float32) (vector.Structure, error) {
	return newGraph(c).Repack(job, vectors, nil)
}

// Repack implements vector.Structure. It keeps the links, and renews the codes and the calibration.
func (g *graph) Repack(job fanout.Job, vectors [][]float32, from []uint32) (vector.Structure, error) {
	rows, err := newRows(job, g.config, vectors)
	if err != nil {
		return nil, err
	}
	packed := newGraph(g.config)
	packed.rows = rows
	// Links chosen on codes that have since proved too coarse are not worth keeping.
	if len(from) > 0 && (rows.stride != 0 || g.rows.stride == 0) {
		packed = packed.withLinksOf(g, from)
	}
	first := packed.slots()
	packed = packed.withLevels(drawLevels(packed, len(vectors)-first))
	if err := packed.insert(job, first); err != nil {
		return nil, err
	}
	return packed, packed.calibrate(job)
}

// withLinksOf returns the empty graph g with the nodes from of old, renumbered.
func (g *graph) withLinksOf(old *graph, from []uint32) *graph {
	levels, renumbered := make([]uint8, len(from)), make([]uint32, old.slots())
	for slot, was := range from {
		levels[slot], renumbered[was] = uint8(old.level(was)), uint32(slot)
	}
	g.m = old.m
	g = g.withLevels(levels)
	g.entry = renumbered[old.entry]
	for slot, was := range from {
		for level := range int(levels[slot]) + 1 {
			links := g.links(uint32(slot), level)
			for i, to := range old.links(was, level) {
				links[i] = renumbered[to]
			}
		}
	}
	return g
}

// Extend implements vector.Structure.
func (g *graph) Extend(job fanout.Job, removed []uint32, added [][]float32) (vector.Structure, error) {
	grown := g.withLevels(drawLevels(g, len(added)))
	var err error
	if grown.rows, err = g.rows.with(job, added); err != nil {
		return nil, err
	}
	if err := grown.remove(job, removed, g.slots()); err != nil {
		return nil, err
	}
	return grown, grown.insert(job, g.slots())
}

// drawLevels returns levels for n more nodes: one in m reaches each next level.
func drawLevels(g *graph, n int) []uint8 {
	random := rand.New(rand.NewPCG(uint64(g.slots()), 0))
	levels := make([]uint8, n)
	for i := range levels {
		for levels[i] < 31 && random.IntN(g.m) == 0 {
			levels[i]++
		}
	}
	return levels
}

// insert links the nodes from first on into the graph.
func (g *graph) insert(job fanout.Job, first int) error {
	order := sequence(first, g.slots())
	// In input order, sorted data would never get links from one end to the other.
	rand.New(rand.NewPCG(uint64(first), 1)).Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	if first == 0 {
		g.entry, order = order[0], order[1:]
	}
	linkers := newLinkers(g, job.Workers)
	type link struct {
		from, to uint32
		level    int
	}
	var back []link
	done := 0
	for batch := range slices.Chunk(order, batchNodes) {
		err := job.Ranges(len(batch), 1, func(worker, i, _ int) {
			linkers[worker].join(batch[i], batch[:i])
		})
		if err != nil {
			return err
		}
		back, done = back[:0], done+len(batch)
		progress.Report(job.Context, "building the vector index", int64(done), int64(len(order)))
		for _, slot := range batch {
			for level := range g.level(slot) + 1 {
				for _, neighbour := range g.neighbours(slot, level) {
					back = append(back, link{neighbour, slot, level})
				}
			}
			if g.level(slot) > g.level(g.entry) {
				g.entry = slot
			}
		}
		err = job.Ranges(job.Workers, 1, func(worker, share, _ int) {
			for _, l := range back {
				if int(l.from)%job.Workers == share {
					linkers[worker].add(l.from, l.to, l.level)
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return g.adoptOrphans(job, linkers)
}

// join gives a new node its links. The earlier nodes of its batch are not in the graph yet, so
// they are scored directly.
func (l *linker) join(slot uint32, earlier []uint32) {
	g := l.graph
	g.rows.load(&l.point, slot)
	l.enter(g, g.level(slot))
	ef := max(cmp.Or(g.config.EfConstruction, defaultEfConstruction), g.m)
	for level := g.level(slot); level >= 0; level-- {
		l.candidates, l.slots = l.candidates[:0], l.slots[:0]
		if level <= g.level(g.entry) {
			l.forget()
			l.walk(g, level, ef)
			l.candidates = append(l.candidates, l.beam...)
		}
		for _, other := range earlier {
			if level == 0 || g.level(other) >= level {
				l.slots = append(l.slots, other)
			}
		}
		for i, score := range l.scoreAll(&l.point, l.slots) {
			if s := vector.Score(l.slots[i], score); len(l.candidates) < ef || s < l.candidates[ef-1] {
				at, _ := slices.BinarySearch(l.candidates, s)
				l.candidates = slices.Insert(l.candidates, at, s)
			}
		}
		g.setNeighbours(slot, level, l.diverse(slot, g.prunedLength(level)))
	}
}

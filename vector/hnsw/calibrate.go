package hnsw

import (
	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/vector"
)

const (
	calibrationK = 10
	// wantedRecall leaves room above the promised 0.95 for sampling error, for queries that are
	// less like the data, and for growth until the next calibration.
	wantedRecall = 0.97
	leastEf      = 40
)

// calibrate sets ef to the shortest beam that finds enough of the true neighbours. How long that is
// depends on the data far more than on their number, so it tries a sample of the graph's own nodes,
// each hidden from its own search. The graph must have no removed nodes.
func (g *graph) calibrate(job fanout.Job) error {
	g.ef = leastEf
	if g.slots() <= leastEf*rowsPerStep {
		return nil
	}
	all := sequence(0, g.slots())
	sample := spread(all, 256)
	truth, err := g.rows.nearest(job, sample, all, calibrationK)
	if err != nil {
		return err
	}
	walkers, hits := make([]walker, job.Workers), make([]int, len(sample))
	for ; g.ef*rowsPerStep < g.slots(); g.ef += g.ef / 4 {
		err := job.Ranges(len(sample), 1, func(worker, i, _ int) {
			hits[i] = walkers[worker].hits(g, sample[i], truth[i])
		})
		total := 0
		for _, n := range hits {
			total += n
		}
		if err != nil || float64(total) >= wantedRecall*calibrationK*float64(len(sample)) {
			return err
		}
	}
	return nil
}

// hits searches for a node's own vector, and counts the results that are as near as the true ones.
func (w *walker) hits(g *graph, slot uint32, truth []vector.Scored) (hits int) {
	if len(truth) == 0 {
		return 0
	}
	w.fit(g)
	g.rows.load(&w.point, slot)
	w.enter(g, 0)
	w.seen[slot] = w.epoch
	w.walk(g, 0, g.ef)
	for _, s := range w.beam {
		hits += count(s.Slot() != slot && s.Score() <= truth[len(truth)-1].Score())
	}
	return min(hits, calibrationK)
}

// sequence returns the slots from first up to end.
func sequence(first, end int) []uint32 {
	slots := make([]uint32, end-first)
	for i := range slots {
		slots[i] = uint32(first + i)
	}
	return slots
}

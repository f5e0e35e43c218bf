package ivfpq

import (
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/vector"
)

const (
	calibrationK = 10
	mostRefine   = 256
)

// calibrate tries a sample of the vectors as queries. It sets probes so that 98% of their true
// neighbours lie in the partitions read, and refine so that 99% of those become candidates.
func (l *lists) calibrate(job fanout.Job, vectors [][]float32) error {
	partitionOf, ids := make([]uint32, l.end), make([]int64, l.end)
	for partition := range uint32(l.partitions()) {
		for _, slot := range l.slots[l.starts[partition]:l.starts[partition+1]] {
			partitionOf[slot], ids[slot] = partition, int64(slot)
		}
	}
	samples := min(192, len(vectors))
	partitionRanks, entryRanks := make([][]int, samples), make([][]int, samples)
	err := job.Each(samples, func(_, i int) error {
		own := i * len(vectors) / samples
		var ranking vector.Ranking
		ranking.Reset(l.config.Metric, vectors[own], calibrationK+1)
		if err := ranking.Offer(ids, vectors); err != nil {
			return err
		}
		var s searcher
		s.prepare(l, vectors[own])
		candidates := s.read(l, l.partitions(), mostRefine*calibrationK, everything{}, false)
		for _, hit := range ranking.Nearest(nil) {
			if slot := uint32(hit.ID); int(slot) != own {
				partitionRanks[i] = append(partitionRanks[i], rankOf(s.order, partitionOf[slot]))
				entryRanks[i] = append(entryRanks[i], rankOf(candidates, slot))
			}
		}
		return nil
	})
	l.probes = 1 + percentile(partitionRanks, 98)
	l.refine = max(4, 1+percentile(entryRanks, 99)/calibrationK)
	return err
}

func rankOf(sorted []vector.Scored, slot uint32) int {
	if at := slices.IndexFunc(sorted, func(s vector.Scored) bool { return s.Slot() == slot }); at >= 0 {
		return at
	}
	return len(sorted)
}

func percentile(groups [][]int, percent int) int {
	all := append(slices.Concat(groups...), 0)
	slices.Sort(all)
	return all[len(all)*percent/100]
}

// everything is a filter that passes every slot, as far as searcher.read asks.
type everything struct{ vector.Filter }

func (everything) Has(uint32) bool { return true }

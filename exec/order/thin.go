package order

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// Thin returns the first so many rows of keys and perhaps some that follow them, which are at most half of the
// others. Only the last is sure to be in its place, but rows with equal keys keep their order. It is
// quicker than Sort where many are wanted. The result lasts until the next call.
func (s *Sorter) Thin(keys []*batch.Vector, wanted int) ([]int32, error) {
	n, size := keys[0].N, s.Worker.BatchRows
	if wanted < size/4 || n < 2*wanted || n < size {
		return s.Sort(keys, 0, wanted)
	}
	if s.rows, s.err = flow.Resize(s.Worker.Run, s.rows, n+1); s.err != nil {
		return nil, s.err
	}
	s.keys, s.items = keys, batch.Resize(s.items, size)
	limit, rows, kept := s.guessPrefix(n, wanted), s.rows, 0
	greatest, lastAt := item{}, -1
	for from := 0; from < n && s.spend(size); from += size {
		items, first := s.items[:min(size, n-from)], kept
		for i := range items {
			items[i].row = int32(from + i)
		}
		fillPrefixes(items, keys[0], 0, s.Descending[0])
		for _, it := range items {
			rows[kept] = it.row
			kept += flow.Bit(it.prefix <= limit)
		}
		for at := first; at < kept; at++ {
			if it := items[int(rows[at])-from]; lastAt < 0 || it.prefix > greatest.prefix || it.prefix == greatest.prefix && s.compareRows(it.row, greatest.row, 0) > 0 {
				greatest, lastAt = it, at
			}
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if kept < wanted || kept-wanted > (n-wanted)/2 {
		return s.Sort(keys, 0, wanted)
	}
	copy(rows[lastAt:], rows[lastAt+1:kept])
	rows[kept-1] = greatest.row
	return rows[:kept], nil
}

// guessPrefix returns one that a little more than the wanted among n rows are likely not to exceed.
func (s *Sorter) guessPrefix(n, wanted int) uint64 {
	samples := s.items[:max(1, min(len(s.items)/2, n/16))]
	for i := range samples {
		samples[i].row = int32(sampledPlace(i, len(samples), n))
	}
	prefixes := sortedPrefixes(samples, s.keys[0], 0, s.Descending[0])
	expected := float64(len(samples)) * float64(wanted) / float64(n)
	return prefixes[min(int(expected+2*math.Sqrt(expected)), len(prefixes)-1)]
}

// sampledPlace returns the place of one of so many samples among n. The odd offset keeps them out of
// step with keys that repeat.
func sampledPlace(i, samples, n int) int { return (i*n/samples + i*i%61) % n }

func sortedPrefixes(items []item, v *batch.Vector, depth int, descending bool) []uint64 {
	fillPrefixes(items, v, depth, descending)
	prefixes := make([]uint64, len(items))
	for i, it := range items {
		prefixes[i] = it.prefix
	}
	slices.Sort(prefixes)
	return prefixes
}

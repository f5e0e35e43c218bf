package ivfpq

import (
	"cmp"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/simd"
)

type searcher struct {
	point, scores, zeros []float32
	// table[s][code] is −2 times the product of the query's sub-vector s with that codeword.
	table [][codewords]float32
	// order lists the partitions, nearest first.
	order []vector.Scored
	list  vector.Shortlist
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

// Search implements vector.Structure.
func (l *lists) Search(p *vector.Probe, dst []uint32) []uint32 {
	passing, held := p.Filter.Share()
	if l.Scans(p, passing, held) {
		return append(dst, p.Filter.Slots()...)
	}
	s, _ := searchers.Get().(*searcher)
	defer searchers.Put(s)
	s.prepare(l, p.Vector)
	probes, wanted := l.effort(p)
	for _, candidate := range s.read(l, probes, wanted, p.Filter, 10*passing < 9*held) {
		dst = append(dst, candidate.Slot())
	}
	return dst
}

// effort returns the number of partitions to read, and of candidates to find.
func (l *lists) effort(p *vector.Probe) (probes, wanted int) {
	return min(cmp.Or(p.Partitions, l.probes), l.partitions()), max(p.K, cmp.Or(p.Ef, l.refine*max(p.K, calibrationK)))
}

// Scans implements vector.Structure. Measuring a row exactly costs as much as asking the filter
// about four entries.
func (l *lists) Scans(p *vector.Probe, passing, held int) bool {
	probes, wanted := l.effort(p)
	return passing <= wanted || 4*passing <= min(held, probes*held/l.partitions()*held/passing)
}

func (s *searcher) prepare(l *lists, query []float32) {
	columns := len(l.coarse.squares)
	s.point, s.scores = slices.Grow(s.point[:0], len(query))[:len(query)], slices.Grow(s.scores[:0], columns)[:columns]
	s.zeros, s.table = slices.Grow(s.zeros[:0], max(columns, codewords)), slices.Grow(s.table[:0], l.subVectors)[:l.subVectors]
	l.space.Place(s.point, query)
	squares := l.coarse.squares
	if l.config.Metric == vector.Dot {
		squares = s.zeros[:columns]
	}
	simd.ScoreColumns(s.point, l.coarse.matrix, squares, s.scores)
	s.order = s.order[:0]
	for partition, score := range s.scores[:l.partitions()] {
		s.order = append(s.order, vector.Score(uint32(partition), score))
	}
	slices.Sort(s.order)
	for sub := range s.table {
		from, to, book := l.subVector(sub)
		simd.ScoreColumns(s.point[from:to], book.matrix, s.zeros[:codewords], s.table[sub][:])
	}
}

// read returns the wanted best entries of the nearest partitions. It reads on until as many entries
// have passed the filter as the first probes partitions hold. A narrow filter is asked before an
// entry is scored, and any other only about those that would be kept.
func (s *searcher) read(l *lists, probes, wanted int, filter vector.Filter, narrow bool) []vector.Scored {
	s.list.Reset(wanted)
	owed := 0
	for n, partition := range s.order {
		from, to := int(l.starts[partition.Slot()]), int(l.starts[partition.Slot()+1])
		if n < probes {
			owed += to - from
		} else if owed <= 0 && len(s.list.Sorted()) == wanted {
			break
		}
		for i := from; i < to; i++ {
			if narrow && !filter.Has(l.slots[i]) {
				continue
			}
			owed--
			score := partition.Score() + l.biases[i] + lookUp(s.table, l.codes[i*l.subVectors:])
			if score <= s.list.Bound() && (narrow || filter.Has(l.slots[i])) {
				s.list.Add(l.slots[i], score)
			}
		}
	}
	return s.list.Sorted()
}

func lookUp(table [][codewords]float32, codes []byte) float32 {
	var even, odd float32
	for ; len(table) >= 4 && len(codes) >= 4; table, codes = table[4:], codes[4:] {
		even += table[0][codes[0]] + table[2][codes[2]]
		odd += table[1][codes[1]] + table[3][codes[3]]
	}
	for s := range table {
		even += table[s][codes[s]]
	}
	return even + odd
}

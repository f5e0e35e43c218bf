package hnsw

import (
	"cmp"
	"math"
	"sync"

	"github.com/uniq-db/uniq/vector"
)

const (
	// scanBlock is the number of rows scored in one call during a scan.
	scanBlock = 64
	// rowsPerStep is how many rows a scan scores in the time that a walk takes for one unit of ef.
	rowsPerStep = 64
)

type searcher struct {
	walker
	passed []vector.Scored
	list   vector.Shortlist
	block  [scanBlock]float32
}

var searchers = sync.Pool{New: func() any { return new(searcher) }}

// Search implements vector.Structure.
//
// The k nearest that pass a filter are among the r nearest of all, for some rank r. So a filtered
// search is a walk with a beam wide enough for r, which is first guessed from the share that
// passes and then read off the beam. When that would cost more than scoring every row that passes,
// as it does for a narrow filter or one that keeps only distant rows, it scans them instead.
func (g *graph) Search(p *vector.Probe, dst []uint32) []uint32 {
	s, _ := searchers.Get().(*searcher)
	defer searchers.Put(s)
	g.rows.encode(&s.point, p.Vector)
	passing, held := p.Filter.Share()
	if g.Scans(p, passing, held) {
		return s.scan(g, p, dst)
	}
	s.fit(g)
	s.enter(g, 0)
	for ef := g.beamFor(p, p.K*held/passing); ef*rowsPerStep < passing; s.forget() {
		s.walk(g, 0, ef)
		rank := s.filter(g, p)
		if rank <= len(s.beam) && 3*g.beamFor(p, rank) <= 4*ef {
			return g.rows.contenders(dst, &s.point, s.passed, p.K)
		}
		ef = max(2*ef, g.beamFor(p, rank))
	}
	return s.scan(g, p, dst)
}

// Scans implements vector.Structure.
func (g *graph) Scans(p *vector.Probe, passing, held int) bool {
	return passing == 0 || g.beamFor(p, p.K*held/passing)*rowsPerStep >= passing
}

// beamFor returns the length of beam that finds the nearest rank nodes as reliably as the probe
// asks. Measured on word vectors, it grows a little faster than the root of the rank.
func (g *graph) beamFor(p *vector.Probe, rank int) int {
	const growth = 0.6
	ef, k := cmp.Or(p.Ef, g.ef), p.K
	if p.Ef == 0 {
		k = calibrationK
	}
	if rank <= k {
		return max(ef, rank)
	}
	return max(int(float64(ef)*math.Pow(float64(rank)/float64(k), growth)), rank+rank/2)
}

// filter keeps in passed the front of the beam that passes, and returns the rank in the beam of
// the K-th of them, extrapolated if the beam has too few.
func (s *searcher) filter(g *graph, p *vector.Probe) (rank int) {
	s.passed = s.passed[:0]
	var bound float32
	for i, node := range s.beam {
		if rank > 0 && node.Score() > bound {
			break
		}
		if p.Filter.Has(node.Slot()) {
			if s.passed = append(s.passed, node); len(s.passed) == p.K {
				rank, bound = i+1, node.Score()+4*g.rows.doubt(&s.point, node)
			}
		}
	}
	return cmp.Or(rank, 1+2*p.K*len(s.beam)/(2*len(s.passed)+1))
}

// scan scores every row that passes.
func (s *searcher) scan(g *graph, p *vector.Probe, dst []uint32) []uint32 {
	slots := p.Filter.Slots()
	for size := 2*p.K + 12; ; size *= 8 {
		s.list.Reset(size)
		for at := 0; at < len(slots); at += scanBlock {
			block := slots[at:min(at+scanBlock, len(slots))]
			g.rows.score(&s.point, block, s.block[:])
			s.list.AddAll(block, s.block[:])
		}
		// If the whole list contends, so may rows that fell off it.
		if found := g.rows.contenders(dst, &s.point, s.list.Sorted(), p.K); len(found)-len(dst) < size {
			return found
		}
	}
}

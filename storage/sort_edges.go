package storage

import (
	"math"
	"math/bits"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// cachedEdges is how many edges can be dealt to and fro without missing the cache.
	cachedEdges = 1 << 15
	// More are first dealt into up to 1<<bucketBits buckets of neighbouring ends.
	bucketBits = 10
	// digitBits bounds the part of an end that one pass over a bucket sorts by.
	digitBits = 12
)

// sortEdges copies blocks to dst in stable order of an end. Outgoing edges are then in order of their
// destination. The place in blocks of an incoming one replaces its number of arrival.
func sortEdges(job fanout.Job, dst []loadedEdge, blocks [][]loadedEdge, by Direction) error {
	if len(dst) <= cachedEdges {
		job.Workers = 1
	}
	shares := shareEdges(blocks, len(dst), job.Workers)
	if err := job.Each(len(shares), func(_, i int) error { shares[i].measure(); return nil }); err != nil {
		return err
	}
	spans := shares[0].spans
	for _, s := range shares {
		for end, span := range s.spans {
			spans[end] = endSpan{min(spans[end].low, span.low), max(spans[end].high, span.high)}
		}
	}
	width := min(spans[by].bits(), bucketBits, bits.Len(uint(len(dst)/cachedEdges))*4)
	top := edgeDigit{by, spans[by].low, spans[by].bits() - width, width}
	ends, err := dealShares(job, dst, shares, top)
	if err != nil {
		return err
	}
	sorters := make([]bucketSorter, job.Workers)
	return job.Each(len(ends)-1, func(worker, i int) error {
		s := &sorters[worker]
		s.start(dst[ends[i]:ends[i+1]])
		if by == Outgoing {
			s.sortBy(Incoming, spans[Incoming].low, spans[Incoming].bits())
		}
		s.sortBy(by, top.low, top.shift)
		s.finish()
		return nil
	})
}

// endSpan has the least and the greatest offset at one end of some edges.
type endSpan struct{ low, high uint32 }

func (s endSpan) bits() int { return bits.Len32(s.high - s.low) }

// edgeDigit numbers edges by width bits of how far one end lies past low.
type edgeDigit struct {
	by           Direction
	low          uint32
	shift, width int
}

func (d edgeDigit) count(edges []loadedEdge, counts []uint32) {
	by, low, shift, mask := d.by&1, d.low, uint(d.shift)&63, uint64(1)<<d.width-1
	for i := range edges {
		counts[uint64(edges[i][by]-low)>>shift&mask]++
	}
}

// deal copies each edge to its digit's place, which moves on. If numbered, the edges take the numbers from first.
func (d edgeDigit) deal(dst, edges []loadedEdge, places []uint32, numbered bool, first int) {
	by, low, shift, mask := d.by&1, d.low, uint(d.shift)&63, uint64(1)<<d.width-1
	for i := range edges {
		edge := &edges[i]
		number, place := edge[arrival], &places[uint64(edge[by]-low)>>shift&mask]
		if numbered {
			number = uint32(first + i)
		}
		to := &dst[*place]
		to[Outgoing], to[Incoming], to[arrival] = edge[Outgoing], edge[Incoming], number
		*place++
	}
}

// edgeShare is the consecutive edges that one worker deals.
type edgeShare struct {
	blocks [][]loadedEdge
	first  int
	spans  [2]endSpan
	places []uint32
}

// shareEdges divides n edges evenly.
func shareEdges(blocks [][]loadedEdge, n, workers int) []edgeShare {
	size, at := (n+workers-1)/workers, 0
	var shares []edgeShare
	for _, block := range blocks {
		for len(block) != 0 {
			if at%size == 0 {
				shares = append(shares, edgeShare{first: at})
			}
			s, part := &shares[len(shares)-1], min(len(block), size-at%size)
			s.blocks, block, at = append(s.blocks, block[:part]), block[part:], at+part
		}
	}
	return shares
}

func (s *edgeShare) measure() {
	src, dst := endSpan{low: math.MaxUint32}, endSpan{low: math.MaxUint32}
	for _, block := range s.blocks {
		for i := range block {
			from, to := block[i][Outgoing], block[i][Incoming]
			src, dst = endSpan{min(src.low, from), max(src.high, from)}, endSpan{min(dst.low, to), max(dst.high, to)}
		}
	}
	s.spans[Outgoing], s.spans[Incoming] = src, dst
}

// dealShares deals edges into buckets, and returns where each starts, and where the last ends.
func dealShares(job fanout.Job, dst []loadedEdge, shares []edgeShare, digit edgeDigit) ([]uint32, error) {
	if err := job.Each(len(shares), func(_, i int) error {
		s := &shares[i]
		s.places = make([]uint32, 1<<digit.width)
		for _, block := range s.blocks {
			digit.count(block, s.places)
		}
		return nil
	}); err != nil {
		return nil, err
	}
	ends, at := make([]uint32, 1<<digit.width+1), uint32(0)
	for bucket := range 1 << digit.width {
		for _, s := range shares {
			s.places[bucket], at = at, at+s.places[bucket]
		}
		ends[bucket+1] = at
	}
	return ends, job.Each(len(shares), func(_, i int) error {
		s := &shares[i]
		for _, block := range s.blocks {
			digit.deal(dst, block, s.places, digit.by == Incoming, s.first)
			s.first += len(block)
		}
		return nil
	})
}

// bucketSorter sorts a bucket by its least digits first, between its own memory and a spare copy.
type bucketSorter struct {
	bucket, spare []loadedEdge
	// inSpare says where the edges are now.
	inSpare bool
	places  []uint32
}

func (s *bucketSorter) start(bucket []loadedEdge) {
	s.bucket, s.spare, s.inSpare = bucket, batch.Resize(s.spare, len(bucket)), false
}

// sortBy sorts by the lowest width bits of how far one end lies past low.
func (s *bucketSorter) sortBy(by Direction, low uint32, width int) {
	most := min(digitBits, bits.Len(uint(len(s.bucket)))+2)
	for shift, passes := 0, (width+most-1)/most; passes > 0 && len(s.bucket) > 1; passes-- {
		digit := edgeDigit{by, low, shift, (width - shift) / passes}
		shift += digit.width
		from, to := s.bucket, s.spare
		if s.inSpare {
			from, to = to, from
		}
		s.places = batch.Resize(s.places, 1<<digit.width)
		clear(s.places)
		digit.count(from, s.places)
		at := uint32(0)
		for i, n := range s.places {
			s.places[i], at = at, at+n
		}
		digit.deal(to, from, s.places, false, 0)
		s.inSpare = !s.inSpare
	}
}

func (s *bucketSorter) finish() {
	if s.inSpare {
		copy(s.bucket, s.spare)
	}
}

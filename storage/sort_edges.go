package storage

import (
	"math/bits"

	"github.com/uniq-db/uniq/value/batch"
)

// digitBits bounds the part of an end that one pass over a bucket sorts by.
const digitBits = 12

// bucketSorter is one worker's memory for sorting buckets.
type bucketSorter struct {
	pages  [][]loadedEdge
	copies [2][]loadedEdge
	places []uint32
}

func (s *bucketSorter) sort(b *edgeBuckets, place bucketPlace) {
	s.pages = b.drain(place.bucket, s.pages[:0])
	pages, n := s.pages, 0
	for _, page := range pages {
		n += len(page)
	}
	if b.near == Outgoing && n > 1 {
		pages = s.byDestination(pages, n, b.spans[Incoming])
	}
	// Each row's place moves from the start of its list to the end, which is what offsets must hold.
	g, near, low := place.group, b.near&1, b.start+uint32(place.bucket)<<b.shift
	ends := g.offsets[1+low-g.start:]
	ends = ends[:min(len(ends), 1<<b.shift)]
	edgeDigit{by: near, low: low, width: int(b.shift)}.starts(pages, ends, place.at)
	nbrs, numbers := g.nbrs, g.numbers
	for _, page := range pages {
		for i := range page {
			edge := &page[i]
			at := &ends[edge[near]-low]
			nbrs[*at], numbers[*at] = edge[near^1], edge[edgeNumber]
			*at++
		}
	}
	b.pool.put(s.pages...)
}

// byDestination returns n edges in stable order of destination. It sorts by the least digits first.
func (s *bucketSorter) byDestination(pages [][]loadedEdge, n int, span endSpan) [][]loadedEdge {
	width, most := bits.Len32(span.high-span.low), min(digitBits, bits.Len(uint(n))+2)
	for shift, passes := 0, (width+most-1)/most; passes > 0; passes-- {
		digit, to := edgeDigit{Incoming, span.low, shift, (width - shift) / passes}, &s.copies[passes&1]
		shift += digit.width
		*to, s.places = batch.Resize(*to, n), batch.Resize(s.places, 1<<digit.width)
		digit.starts(pages, s.places, 0)
		for _, page := range pages {
			digit.deal(*to, page, s.places)
		}
		pages = [][]loadedEdge{*to}
	}
	return pages
}

// edgeDigit numbers edges by width bits of how far one end lies past low.
type edgeDigit struct {
	by           Direction
	low          uint32
	shift, width int
}

// starts finds where the edges of each digit start, if they are put in order from at on.
func (d edgeDigit) starts(pages [][]loadedEdge, places []uint32, at uint32) {
	by, low, shift, mask := d.by&1, d.low, uint(d.shift)&63, uint64(1)<<d.width-1
	clear(places)
	for _, page := range pages {
		for i := range page {
			places[uint64(page[i][by]-low)>>shift&mask]++
		}
	}
	for i, n := range places {
		places[i], at = at, at+n
	}
}

// deal copies each edge to its digit's place, which moves on.
func (d edgeDigit) deal(dst, edges []loadedEdge, places []uint32) {
	by, low, shift, mask := d.by&1, d.low, uint(d.shift)&63, uint64(1)<<d.width-1
	for i := range edges {
		edge := &edges[i]
		place := &places[uint64(edge[by]-low)>>shift&mask]
		to := &dst[*place]
		to[Outgoing], to[Incoming], to[edgeNumber] = edge[Outgoing], edge[Incoming], edge[edgeNumber]
		*place++
	}
}

package storage

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/value/batch"
)

const (
	// cachedEdges is how many edges can be dealt straight to their places without missing the cache.
	cachedEdges = 1 << 17
	// More are first dealt into up to 1<<bucketBits buckets of neighbouring ends, each of which does fit.
	bucketBits = 10
)

// sortEdges copies blocks to dst, in stable order of one end. With renumber, an edge's place in
// the one block replaces its number of arrival.
func sortEdges(dst []loadedEdge, blocks [][]loadedEdge, by Direction, renumber bool) {
	low, high := uint32(math.MaxUint32), uint32(0)
	for _, block := range blocks {
		for i := range block {
			low, high = min(low, block[i][by]), max(high, block[i][by])
		}
	}
	if uint64(high-low) > 16*uint64(len(dst)) {
		// Counting would cost more than the few edges are worth.
		dst = dst[:0]
		for _, block := range blocks {
			dst = append(dst, block...)
		}
		for i := 0; renumber && i < len(dst); i++ {
			dst[i][arrival] = uint32(i)
		}
		slices.SortStableFunc(dst, func(a, b loadedEdge) int { return cmp.Compare(a[by], b[by]) })
		return
	}
	shift := 0
	if len(dst) > cachedEdges {
		shift = max(bits.Len32(high-low)-bucketBits, 0)
	}
	ends := batch.Make[uint32](int((high-low)>>shift) + 2)
	if dealEdges(dst, blocks, ends, edgeKey{by, low, uint(shift)}, renumber); shift == 0 {
		return
	}
	var copied []loadedEdge
	places, start := make([]uint32, 1<<shift+1), uint32(0)
	for i, end := range ends[:len(ends)-1] {
		copied = append(copied[:0], dst[start:end]...)
		clear(places)
		dealEdges(dst[start:end], [][]loadedEdge{copied}, places, edgeKey{by, low + uint32(i)<<shift, 0}, false)
		start = end
	}
}

// edgeKey numbers edges by the high bits of how far one end lies past low.
type edgeKey struct {
	by    Direction
	low   uint32
	shift uint
}

// dealEdges is a counting sort. places must be zero and one longer than there are keys, and is left
// with where each key's edges end.
func dealEdges(dst []loadedEdge, blocks [][]loadedEdge, places []uint32, key edgeKey, renumber bool) {
	by, low, shift := key.by&1, key.low, key.shift&31
	for _, block := range blocks {
		for i := range block {
			places[(block[i][by]-low)>>shift+1]++
		}
	}
	for i := 1; i < len(places); i++ {
		places[i] += places[i-1]
	}
	for _, block := range blocks {
		for i := range block {
			edge, place := &block[i], &places[(block[i][by]-low)>>shift]
			number := edge[arrival]
			if renumber {
				number = uint32(i)
			}
			to := &dst[*place]
			to[Outgoing], to[Incoming], to[arrival] = edge[Outgoing], edge[Incoming], number
			*place++
		}
	}
}

package storage

import (
	"math/bits"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// cachedEdges is how many edges can be dealt to and fro without missing the cache.
	cachedEdges = 1 << 15
	// More are first dealt into buckets of neighbouring ends: up to 1<<bucketBits, or one for each group.
	bucketBits = 10
	// maxShares bounds the workers that deal, since each leaves a page part full in every bucket.
	maxShares = 8
	// waveEdges is how many edges are sorted before their lists are handed on.
	waveEdges = 1 << 19
)

// endSpan has the least and the greatest offset at one end of some edges.
type endSpan struct{ low, high uint32 }

// edgeBuckets sorts edges into the lists of one direction. A bucket has the edges whose near end is
// among 1<<shift nodes of one group.
type edgeBuckets struct {
	near  Direction
	spans [2]endSpan
	// start is where the first bucket's nodes start, and also its group's.
	start             uint32
	shift, groupShift uint
	// shares has the buckets of each worker that deals. A bucket's edges are in order of share.
	shares [][]edgePages
	pool   *pagePool
}

func newEdgeBuckets(near Direction, spans [2]endSpan, edges, shares int, groupShift uint, pool *pagePool) *edgeBuckets {
	b := &edgeBuckets{near: near, spans: spans, start: spans[near].low >> groupShift << groupShift, groupShift: groupShift, pool: pool}
	width := min(bucketBits, bits.Len(uint(edges/cachedEdges))*2)
	b.shift = min(groupShift, uint(max(bits.Len32(spans[near].high-b.start)-width, 0)))
	for range shares {
		buckets := make([]edgePages, (spans[near].high-b.start)>>b.shift+1)
		for i := 0; i < len(buckets) && edges >= shares*len(buckets)*pageEdges; i++ {
			buckets[i].last = pool.take()
		}
		b.shares = append(b.shares, buckets)
	}
	return b
}

// dealPages takes the edges of some pages, and frees those.
func (b *edgeBuckets) dealPages(job fanout.Job, pages [][]loadedEdge) error {
	return job.Each(len(b.shares), func(_, share int) error {
		buckets, near, start, shift := b.shares[share], b.near&1, b.start, b.shift&31
		for _, page := range pages[len(pages)*share/len(b.shares) : len(pages)*(share+1)/len(b.shares)] {
			for i := range page {
				edge := &page[i]
				bucket := &buckets[(edge[near]-start)>>shift]
				bucket.makeRoom(b.pool)
				bucket.add(edge[Outgoing], edge[Incoming], edge[edgeNumber])
			}
			b.pool.put(page)
		}
		return nil
	})
}

// dealOutgoing takes the edges of outgoing lists, whose offsets start at first, into buckets of incoming ones.
func (b *edgeBuckets) dealOutgoing(lists *sortedGroup, first uint32) {
	buckets, start, shift := b.shares[0], b.start, b.shift&31
	at := uint32(0)
	for row, end := range lists.offsets[1:] {
		for src := lists.start + uint32(row); at < end; at++ {
			dst := lists.nbrs[at]
			bucket := &buckets[(dst-start)>>shift]
			bucket.makeRoom(b.pool)
			bucket.add(src, dst, first+at)
		}
	}
}

// drain appends a bucket's pages to a list, and leaves it empty.
func (b *edgeBuckets) drain(bucket int, pages [][]loadedEdge) [][]loadedEdge {
	for _, share := range b.shares {
		pages = share[bucket].drain(pages)
	}
	return pages
}

// sortedGroup has the lists of the nodes from start on, and each edge's number. Outgoing lists are
// in order of destination, and otherwise edges keep the order in which they were dealt.
type sortedGroup struct {
	start uint32
	// before counts the edges of the earlier groups.
	before                 uint32
	rows, edges            int
	offsets, nbrs, numbers []uint32
}

// bucketPlace says that a bucket's edges go in a group's lists from a position on.
type bucketPlace struct {
	bucket int
	group  *sortedGroup
	at     uint32
}

// sort gives each of uses the groups that have edges, in order, and empties the buckets. The uses run
// side by side, and beside the sorting of the next wave. Unless they keep the arrays, those are used again.
func (b *edgeBuckets) sort(job fanout.Job, keep bool, uses ...func(*sortedGroup) error) error {
	var sorted []*sortedGroup
	sorters, w := make([]bucketSorter, job.Workers), edgeWaves{edgeBuckets: b}
	for turn := 0; ; turn++ {
		groups, places, size := w.next()
		if len(groups)+len(sorted) == 0 {
			return nil
		}
		carve := batch.Make[uint32]
		if !keep {
			arena := &b.pool.arenas[turn&1]
			*arena = batch.Resize(*arena, size)
			left := *arena
			carve = func(n int) (part []uint32) {
				part, left = left[:n:n], left[n:]
				return part
			}
		}
		for _, g := range groups {
			g.offsets, g.nbrs, g.numbers = carve(g.rows+1), carve(g.edges), carve(g.edges)
			g.offsets[0] = 0
		}
		if err := job.Each(len(uses)+len(places), func(worker, i int) (err error) {
			if i >= len(uses) {
				sorters[worker].sort(b, places[i-len(uses)])
			}
			for g := 0; i < len(uses) && g < len(sorted) && err == nil; g++ {
				err = uses[i](sorted[g])
			}
			return err
		}); err != nil {
			return err
		}
		sorted = groups
	}
}

// edgeWaves goes through the buckets, some whole groups at a time.
type edgeWaves struct {
	*edgeBuckets
	bucket int
	before uint32
}

// next returns the groups of a wave, which have no arrays yet, and the size of all those.
func (w *edgeWaves) next() (groups []*sortedGroup, places []bucketPlace, size int) {
	for buckets := len(w.shares[0]); w.bucket < buckets && size < 2*waveEdges; {
		start, known := w.start+uint32(w.bucket)<<w.shift, len(places)
		g := &sortedGroup{start: start, before: w.before, rows: int(min(w.spans[w.near].high-start, 1<<w.groupShift-1)) + 1}
		for end := min(buckets, w.bucket+1<<(w.groupShift-w.shift)); w.bucket < end; w.bucket++ {
			places = append(places, bucketPlace{w.bucket, g, uint32(g.edges)})
			for _, share := range w.shares {
				g.edges += share[w.bucket].count()
			}
		}
		if g.edges == 0 {
			for _, place := range places[known:] {
				w.pool.put(w.drain(place.bucket, nil)...)
			}
			places = places[:known]
			continue
		}
		groups, size, w.before = append(groups, g), size+g.rows+1+2*g.edges, w.before+uint32(g.edges)
	}
	return groups, places, size
}

package order

import (
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// pivots are drawn from samplesPerPivot times as many prefixes. They make a bucket for what
	// equals each, and one for what lies on either side.
	pivots          = 127
	samplesPerPivot = 8
	buckets         = 2*pivots + 1
)

// bucketer holds the pivots in order, and as a tree: the children of place i are 2i and 2i+1.
type bucketer struct {
	sorted, tree [pivots + 1]uint64
	// narrow says that there are only three buckets: the prefixes from low to high, which are likely to have
	// all the wanted places, and those on either side. Finding those takes a fraction of the time.
	narrow    bool
	low, high uint64
}

func newBucketer(r run, v *batch.Vector, descending bool) *bucketer {
	samples := make([]item, (pivots+1)*samplesPerPivot)
	for i := range samples {
		samples[i] = r.items[sampledPlace(i, len(samples), len(r.items))]
	}
	prefixes := sortedPrefixes(samples, v, r.depth, descending)
	// The margin is four standard deviations of where a place falls among the samples, or more.
	const margin = 64
	low := prefixes[max(r.first*len(prefixes)/len(r.items)-margin, 0)]
	high := prefixes[min(r.end*len(prefixes)/len(r.items)+margin, len(prefixes)-1)]
	if r.first*len(prefixes) < margin*len(r.items) {
		low = 0
	}
	within := 0
	for _, p := range prefixes {
		within += flow.Bit(low <= p && p <= high)
	}
	b := &bucketer{narrow: within < len(prefixes)/3, low: low, high: high}
	for i := range pivots {
		b.sorted[i] = prefixes[(i+1)*samplesPerPivot-1]
		b.tree[(pivots+2+i)>>(bits.TrailingZeros(uint(i+1))+1)] = b.sorted[i]
	}
	return b
}

// down goes on from a place in the tree, without a branch.
func (b *bucketer) down(at, prefix uint64) uint64 {
	_, greater := bits.Sub64(b.tree[at&pivots], prefix, 0)
	return 2*at + greater
}

// mark sets marks to the buckets of items, and counts those.
func (b *bucketer) mark(marks []uint8, items []item, counts *[buckets + 1]int32) {
	if b.narrow {
		var reached, passed int
		for i, it := range items {
			x, y := flow.Bit(it.prefix >= b.low), flow.Bit(it.prefix > b.high)
			marks[i], reached, passed = uint8(2*(x+y)), reached+x, passed+y
		}
		counts[0], counts[2], counts[4] = int32(len(items)-reached), int32(reached-passed), int32(passed)
		return
	}
	for i, it := range items {
		p := it.prefix
		at := b.down(b.down(b.down(b.down(b.down(b.down(b.down(1, p), p), p), p), p), p), p) & pivots
		marks[i] = uint8(2*int(at) + flow.Bit(b.sorted[at] == p)&flow.Bit(at < pivots))
	}
	for _, bucket := range marks {
		counts[bucket]++
	}
}

// split is sort for many items. All workers deal them into buckets, and then each sorts whole
// buckets, which fit its cache. Buckets outside the wanted places are dropped.
func (s *Sorter) split(r run) error {
	w, v, size := s.Worker, s.keys[r.key], s.Worker.StretchRows()
	descending := s.Descending[r.key]
	bucketer, marks := newBucketer(r, v, descending), s.marks[:len(r.items)]
	// places holds for each stretch its count in each bucket, and then where the next of those goes.
	places := make([][buckets + 1]int32, (len(r.items)+size-1)/size)
	if err := flow.ShareRows(w, len(r.items), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		fillPrefixes(r.items[from:to], v, r.depth, descending)
		bucketer.mark(marks[from:to], r.items[from:to], &places[from/size])
		return nil
	}); err != nil {
		return err
	}
	var starts [buckets + 1]int
	for b := range buckets {
		at := int32(starts[b])
		for i := range places {
			places[i][b], at = at, at+places[i][b]
		}
		starts[b+1] = int(at)
	}
	lowest := slices.IndexFunc(starts[1:], func(end int) bool { return end > r.first })
	highest := slices.IndexFunc(starts[1:], func(end int) bool { return end >= r.end })
	if err := flow.ShareRows(w, len(r.items), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		next, items := &places[from/size], r.items[from:to]
		for i, b := range marks[from:to] {
			if uint(int(b)-lowest) <= uint(highest-lowest) {
				r.spare[next[b]] = items[i]
				next[b]++
			}
		}
		return nil
	}); err != nil {
		return err
	}
	wanted := r.spare[starts[lowest]:starts[highest+1]]
	if err := flow.ShareRows(w, len(wanted), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		copy(r.items[starts[lowest]+from:], wanted[from:to])
		return nil
	}); err != nil {
		return err
	}
	return s.sortBuckets(r, &starts, lowest, highest, v)
}

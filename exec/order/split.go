package order

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
)

const (
	// pivots are drawn from samplesPerPivot times as many prefixes. They make a bucket for what
	// equals each, and one for what lies on either side.
	pivots          = 127
	samplesPerPivot = 8
	buckets         = 2*pivots + 1
)

// bucketer holds pivots in order, and a last that no search reads.
type bucketer [pivots + 1]uint64

func newBucketer(items []item) *bucketer {
	var samples [(pivots + 1) * samplesPerPivot]uint64
	for i := range samples {
		// The odd offset keeps the sample out of step with keys that repeat.
		samples[i] = items[(i*len(items)/len(samples)+i*i%61)%len(items)].prefix
	}
	slices.Sort(samples[:])
	b := &bucketer{}
	for i := range b {
		b[i] = samples[(i+1)*samplesPerPivot-1]
	}
	return b
}

// mark sets marks to the buckets of items. All take a step of the search together, so that none
// waits for its last.
func (b *bucketer) mark(marks []uint8, items []item) {
	marks = marks[:len(items)]
	clear(marks)
	for step := uint8((pivots + 1) / 2); step > 0; step /= 2 {
		for i, at := range marks {
			marks[i] = at + step&-uint8(flow.Bit(b[(at+step-1)&pivots] < items[i].prefix))
		}
	}
	for i, at := range marks {
		marks[i] = 2*at + uint8(flow.Bit(b[at&pivots] == items[i].prefix)&flow.Bit(at < pivots))
	}
}

// split is sort for many items. All workers deal them into buckets, and then each sorts whole
// buckets, which fit its cache. Buckets outside the wanted places are dropped.
func (s *Sorter) split(r run) error {
	w, v, size := s.Worker, s.keys[r.key], s.Worker.StretchRows()
	if err := flow.ShareLookups(w, len(r.items), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		fillPrefixes(r.items[from:to], v, r.depth, s.Descending[r.key])
		return nil
	}); err != nil {
		return err
	}
	bucketer, marks := newBucketer(r.items), s.marks[:len(r.items)]
	// places holds for each stretch its count in each bucket, and then where the next of those goes.
	places := make([][buckets + 1]int32, (len(r.items)+size-1)/size)
	if err := flow.ShareRows(w, len(r.items), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		const piece = 1024 // items that fit the nearest cache
		counts := &places[from/size]
		for ; from < to; from += piece {
			end := min(from+piece, to)
			bucketer.mark(marks[from:end], r.items[from:end])
			for _, b := range marks[from:end] {
				counts[b]++
			}
		}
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

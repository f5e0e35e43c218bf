package order

import (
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

func (b *bucketer) of(prefix uint64) uint8 {
	at := 0
	for step := (pivots + 1) / 2; step > 0; step /= 2 {
		at += step & -flow.Bit(b[(at+step-1)&pivots] < prefix)
	}
	return uint8(2*at + flow.Bit(b[at&pivots] == prefix)&flow.Bit(at < pivots))
}

// split is sort for many items. All workers deal them into buckets, and then each sorts whole
// buckets, which fit its cache. Buckets outside the wanted places are dropped.
func (s *Sorter) split(r run) error {
	w, v, size := s.Worker, s.keys[r.key], s.Worker.StretchRows()
	if err := flow.ShareRows(w, len(r.items), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		fillPrefixes(r.items[from:to], v, r.depth, s.Descending[r.key])
		return nil
	}); err != nil {
		return err
	}
	bucketer, marks := newBucketer(r.items), s.marks[:len(r.items)]
	// places holds for each stretch its count in each bucket, and then where the next of those goes.
	places := make([][buckets + 1]int32, (len(r.items)+size-1)/size)
	if err := flow.ShareRows(w, len(r.items), func(_ *flow.Worker, _ *struct{}, from, to int) error {
		counts, marks := &places[from/size], marks[from:to]
		for i, it := range r.items[from:to] {
			marks[i] = bucketer.of(it.prefix)
			counts[marks[i]]++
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

func (s *Sorter) sortBuckets(r run, starts *[buckets + 1]int, lowest, highest int, v *batch.Vector) error {
	var short []run
	for b := lowest; b <= highest; b++ {
		switch bucket := r.part(starts[b], starts[b+1]); {
		case len(bucket.items) < 2:
		case !s.isLong(bucket):
			short = append(short, bucket)
		case b%2 == 1:
			s.sort(s.beyond(bucket, v))
		default:
			s.sort(bucket)
		}
	}
	if s.err != nil {
		return s.err
	}
	return flow.Share(s.Worker, len(short), starts[highest+1]-starts[lowest], func(w *flow.Worker, helper *Sorter, i int) error {
		helper.Worker, helper.Descending, helper.keys = w, s.Descending, s.keys
		helper.sortFilled(short[i])
		return helper.err
	})
}

package order

import (
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// sortBuckets goes through the buckets in order. It shares out the short ones, and splits the long again.
func (s *Sorter) sortBuckets(r run, starts *[buckets + 1]int, lowest, highest int, v *batch.Vector) error {
	var short []run
	for b := lowest; b <= highest && s.err == nil; b++ {
		bucket := r.part(starts[b], starts[b+1])
		if !s.isLong(bucket) {
			if len(bucket.items) > 1 {
				short = append(short, bucket)
			}
			continue
		}
		if s.err, short = s.sortShort(short), short[:0]; b%2 == 1 && s.err == nil {
			bucket = s.beyond(bucket, v)
		}
		s.sort(bucket)
	}
	if s.err != nil {
		return s.err
	}
	return s.sortShort(short)
}

// sortShort sorts buckets, before which all is in order. The calling goroutine emits those that are
// done, and sorts one only when it has none to emit.
func (s *Sorter) sortShort(short []run) error {
	if len(short) == 0 {
		return nil
	}
	w, last := s.Worker, short[len(short)-1]
	var next atomic.Int64
	var halt atomic.Bool
	done := make([]atomic.Bool, len(short))
	workers := min(w.Options.Threads, flow.LookupWeight*(last.at+len(last.items)-short[0].at)/w.StretchRows())
	return w.Team(max(workers, 1), &halt, func(own *flow.Worker) error {
		helper, ready := &Sorter{Worker: own, Descending: s.Descending, keys: s.keys}, 0
		for i := int(next.Add(1) - 1); i < len(short) && !halt.Load(); i = int(next.Add(1) - 1) {
			if helper.sortFilled(short[i]); helper.err != nil {
				return helper.err
			}
			done[i].Store(true)
			for ; own == w && ready < len(short) && done[ready].Load(); ready++ {
				if err := s.emitBelow(short[ready].at+short[ready].end, w.BatchRows); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

package flow

import (
	"sync/atomic"
	"time"
)

// Profile is what PROFILE measures of one operator, over all workers. Outside PROFILE it is nil.
type Profile struct {
	Rows, Nanos, PeakBytes atomic.Int64
	bytes                  atomic.Int64
}

func (p *Profile) grow(change int64) {
	if p != nil {
		raise(&p.PeakBytes, p.bytes.Add(change))
	}
}

func raise(peak *atomic.Int64, to int64) {
	for known := peak.Load(); to > known && !peak.CompareAndSwap(known, to); {
		known = peak.Load()
	}
}

// Enter charges the worker's time so far to the operator that had it, and from now on to p, or
// to none if that is nil. It returns the operator to enter again afterwards.
func (w *Worker) Enter(p *Profile) *Profile {
	before := w.timing
	if before != p {
		now := time.Now()
		if before != nil {
			before.Nanos.Add(int64(now.Sub(w.since)))
		}
		w.timing, w.since = p, now
	}
	return before
}

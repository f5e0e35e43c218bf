package storage

import "sync/atomic"

// stripes is among how many counters the leases of a set of files are spread.
const stripes = 16

// stripe counts some of the references to a set of files, on a cache line of its own. It has one
// more while a snapshot of the set is published, and while it has any it holds one to the set.
type stripe struct {
	refs atomic.Int64
	_    [120]byte
}

// openStripes needs a reference to s.
func (s *fileSet) openStripes() {
	if s.stripes == nil {
		s.stripes = make([]stripe, stripes)
	}
	for i := range s.stripes {
		if s.stripes[i].refs.Add(1) == 1 {
			s.refs.Add(1)
		}
	}
}

func (s *fileSet) closeStripes() {
	for i := range s.stripes {
		if s.stripes[i].refs.Add(-1) == 0 {
			s.release()
		}
	}
}

// Lease is a reference to a snapshot for a reader that takes one after another. Readers on
// different cores then need not write to the same counter.
type Lease struct {
	snapshot *Snapshot
	// stripe is where the reference is counted, or nil if that is the snapshot's own counter.
	stripe *stripe
	place  uint32
}

var leases atomic.Uint32

// NewLease returns a lease that holds nothing.
func NewLease() Lease { return Lease{place: leases.Add(1) % stripes} }

// Snapshot returns what the lease holds, or nil.
func (l *Lease) Snapshot() *Snapshot { return l.snapshot }

// Adopt takes over a reference to s.
func (l *Lease) Adopt(s *Snapshot) { l.snapshot, l.stripe = s, nil }

// Take makes the lease hold the latest commit, as Store.Snapshot gives it.
func (l *Lease) Take(st *Store) error {
	if err := st.follow(); err != nil {
		return err
	}
	for {
		s := st.published.Load()
		if s == nil {
			return errClosed
		}
		if stripe := &s.files.stripes[l.place]; retain(&stripe.refs) {
			l.snapshot, l.stripe = s, stripe
			return nil
		}
	}
}

// Release lets go of what the lease holds, if anything.
func (l *Lease) Release() {
	if l.snapshot != nil && (l.stripe == nil || l.stripe.refs.Add(-1) == 0) {
		l.snapshot.Release()
	}
	l.snapshot, l.stripe = nil, nil
}

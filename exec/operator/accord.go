package operator

import (
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// accord is the bound that the workers of a sort with a large limit have between them. Each offers keys
// that its share of the limit does not exceed, and so the whole limit does not exceed the last of the offers.
type accord struct {
	mu     sync.Mutex
	offers map[*sort][]value.Value
	bound  atomic.Pointer[[]value.Value]
}

// member is one worker's side of an accord.
type member struct {
	own accord
	// accord is that of the first worker, or nil outside a Parallel.
	accord *accord
	// heeded is the accord's bound as it last was, and offered says that an offer has been made since.
	heeded  *[]value.Value
	offered bool
	// heldKeys reads the keys of the rows that the sort holds.
	heldKeys []keyTest
	stretch  flow.Batch
	kept     []int32
}

func (s *sort) begin(first stage, _ int) { s.accord = &first.(*sort).own }

// confer makes an offer once there are rows enough, and drops those beyond the accord's bound when that has moved.
func (s *sort) confer() error {
	if s.accord == nil || s.volatile || s.end <= s.worker.StretchRows() {
		return nil
	}
	threads := s.worker.Options.Threads
	share := s.end/threads + 1
	// Texts lie all over memory. Late in the input, reading them twice more costs more than a bound saves.
	if keys := s.rows.Cols[len(s.payload.Layout):]; !s.offered && s.rows.N/4 >= share && (!keys[0].IsText() || s.worker.Progress() < 0.6) {
		best, err := s.sorter.Thin(keys, share)
		if err != nil {
			return err
		}
		s.offer(s.keysOf(nil, &s.rows.Batch, int(best[len(best)-1])), threads)
	}
	bound := s.accord.bound.Load()
	if bound == s.heeded {
		return nil
	}
	s.heeded, s.offered = bound, false
	if len(s.bound) == 0 || s.compare(*bound, s.bound) < 0 {
		s.bound = append(s.bound[:0], *bound...)
	}
	return s.dropBeyondBound()
}

// offer moves the bound once all of so many workers have made a new offer.
func (s *sort) offer(keys []value.Value, workers int) {
	a := s.accord
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.offers == nil {
		a.offers = map[*sort][]value.Value{}
	}
	if a.offers[s], s.offered = keys, true; len(a.offers) < workers {
		return
	}
	for _, other := range a.offers {
		if s.compare(other, keys) > 0 {
			keys = other
		}
	}
	clear(a.offers)
	a.bound.Store(&keys)
}

// dropBeyondBound keeps the rows that tie with the bound, since an offer may count on them.
func (s *sort) dropBeyondBound() error {
	for _, key := range s.held.Layout[len(s.payload.Layout)+len(s.heldKeys):] {
		s.heldKeys = append(s.heldKeys, keyTest{rows: flow.NewPicker(s.held.Layout, plan.SetOf(key))})
	}
	s.kept = s.kept[:0]
	for from := 0; from < s.rows.N; from += s.worker.BatchRows {
		s.stretch.Window(&s.rows.Batch, from, min(from+s.worker.BatchRows, s.rows.N))
		if err := s.challenge(&s.stretch, s.heldKeys); err != nil {
			return err
		}
		s.won = append(s.won, s.tied...)
		for _, row := range s.won {
			s.kept = append(s.kept, int32(from)+row)
		}
	}
	return s.keepOnly(s.held.Take(&s.rows.Batch, s.kept))
}

func (m *member) leave() {
	clear(m.own.offers)
	m.own.bound.Store(nil)
	m.accord, m.heeded, m.offered = nil, nil, false
}

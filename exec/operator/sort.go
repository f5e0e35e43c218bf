package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/order"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// sort holds its rows with their keys after them. Under a limit it drops all but the best now
// and then, and the last of those is a bound that most later rows fail on their first key.
type sort struct {
	link
	window
	account *flow.Account
	payload *flow.Picker
	keys    *eval.List
	sorter  order.Sorter
	// rows has the payload's columns and then the keys.
	rows     flow.Store
	held     *flow.Picker
	incoming flow.Batch
	// order is the rows in order, for a Parallel to read.
	order []int32
	pass  func(rows []int32) error

	// bar has no bound until rows has been cut down. It is not used with a volatile key, which
	// must be evaluated just once for a row.
	bar
	volatile bool
	tests    []keyTest
	winners  *flow.Picker
	member
}

func (c *compiler) sort(op *plan.Sort, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &sort{link: c.link(), window: c.window(op.Top), account: c.account(), volatile: plan.HasVolatile(op)}
	s.winners = flow.NewPicker(in, live.Union(plan.Reads(op)))
	s.payload, s.sorter.Worker = flow.NewPicker(s.winners.Layout, live), c.worker
	stored := slices.Clone(s.payload.Layout)
	var exprs []plan.Expr
	for _, key := range op.Keys {
		exprs, stored = append(exprs, key.Expr), append(stored, c.newTag())
	}
	s.descending = directions(op.Keys)
	s.sorter.Descending = s.descending
	if op.Top != nil {
		s.tests = c.keyTests(op.Keys, in)
	}
	s.keys = c.exprs.CompileAll(exprs, s.winners.Layout).ForOrder()
	s.held = flow.NewPicker(stored, plan.SetOf(stored...))
	out := s.newPicker()
	s.pass = func(rows []int32) error { return s.emit(out.Take(&s.rows.Batch, rows)) }
	return s, s.payload.Layout
}

func (s *sort) Push(b *flow.Batch) error {
	if err := s.open(); err != nil || s.end == 0 {
		return err
	}
	if len(s.bound) == 0 {
		b = s.winners.All(b)
	} else {
		if err := s.challenge(b, s.tests); err != nil || len(s.won) == 0 {
			return err
		}
		b = s.winners.Select(b, s.won)
	}
	keys, err := s.keys.Eval(b)
	if err != nil {
		return err
	}
	s.incoming.N, s.incoming.Cols = b.N, append(append(s.incoming.Cols[:0], s.payload.All(b).Cols...), keys...)
	return s.hold(&s.incoming)
}

// isCrowded reports whether it pays to drop all but the best rows. Finding many of those takes so
// long that it is put off while memory allows.
func (s *sort) isCrowded() bool {
	if s.rows.N/2 < s.end || s.rows.N < min(256, s.worker.BatchRows) && !s.watched {
		return false
	}
	return s.end <= s.worker.StretchRows() || s.rows.N/4 >= s.end || s.account.Held() > s.worker.Pool.Limit/int64(8*s.worker.Options.Threads)
}

func (s *sort) hold(b *flow.Batch) error {
	s.account.Expect(4 * float64(s.end))
	if err := s.account.Reserve(order.BytesPerRow * int64(b.N)); err != nil {
		return err
	}
	if err := s.rows.Keep(b, s.account); err != nil {
		return err
	}
	if !s.isCrowded() {
		return s.confer()
	}
	best, err := s.sorter.Thin(s.rows.Cols[len(s.payload.Layout):], s.end)
	if err != nil {
		return err
	}
	kept := s.held.Take(&s.rows.Batch, best)
	if !s.volatile {
		s.bound = s.keysOf(s.bound[:0], kept, kept.N-1)
	}
	return s.keepOnly(kept)
}

// keysOf appends the keys of one of the held rows.
func (s *sort) keysOf(keys []value.Value, held *flow.Batch, row int) []value.Value {
	for _, key := range held.Cols[len(s.payload.Layout):] {
		keys = append(keys, key.Get(row))
	}
	return keys
}

func (s *sort) keepOnly(kept *flow.Batch) error {
	s.rows.Rewind()
	s.account.Release()
	return s.rows.Keep(kept, s.account)
}

func (s *sort) absorb(other stage) error {
	o := other.(*sort)
	if err := s.open(); err != nil || o.rows.N == 0 {
		return err
	}
	defer o.Reset()
	bytes := o.account.Held()
	o.account.Release()
	return s.rows.Absorb(s.worker, &o.rows, bytes, s.account)
}

func (s *sort) Finish() (err error) {
	if err := s.open(); err != nil || s.rows.N <= s.first {
		return err
	}
	keys := s.rows.Cols[len(s.payload.Layout):]
	if s.sharer(min(s.end, s.rows.N)-s.first) == nil {
		return s.sorter.Stream(keys, s.first, s.end, s.pass)
	}
	if s.order, err = s.sorter.Sort(keys, s.first, s.end); err != nil {
		return err
	}
	return s.emitShelf(s, nil, 0, len(s.order))
}

func (s *sort) newPicker() *flow.Picker {
	return flow.NewPicker(s.held.Layout, plan.SetOf(s.payload.Layout...))
}

func (s *sort) reader() reader {
	out := s.newPicker()
	return func(from, to int) (*flow.Batch, int, error) {
		return out.Take(&s.rows.Batch, s.order[from:to]), to, nil
	}
}

func (s *sort) Reset() {
	s.rows.Rewind()
	s.account.Release()
	s.bound, s.known = s.bound[:0], false
	s.leave()
}

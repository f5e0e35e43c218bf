package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

// writer is what the stages that write have in common.
type writer struct {
	link
	account *flow.Account
	// scratch is charged for what evaluating one row takes.
	scratch *flow.Account
}

func (c *compiler) writer() writer {
	// One account stands for the transaction, whichever stage last looked at its size.
	shared := sharedBy[*flow.Account](c.Program, c.query)
	if *shared == nil {
		*shared = c.NewAccount(nil)
	}
	return writer{link: c.link(), account: *shared, scratch: c.account()}
}

// wrote follows the changes for one row or a few.
func (w *writer) wrote() error {
	w.worker.Wrote()
	w.scratch.Release()
	if err := w.account.Set(w.worker.Tx.Memory()); err != nil {
		return err
	}
	return w.worker.Check()
}

// additions holds the columns that a writing stage adds to its one large batch, while it works
// through that a piece at a time.
type additions struct {
	out     *flow.Picker
	account *flow.Account
	// places are those of the live new columns in a piece.
	places []int
	piece  flow.Batch
	store  flow.Store
}

func (c *compiler) additions(in, piece flow.Layout, live plan.VarSet) additions {
	a := additions{out: flow.NewPicker(in, live), account: c.account()}
	old := plan.SetOf(in...)
	for at, v := range piece {
		if live.Has(v) && !old.Has(v) {
			a.places = append(a.places, at)
			a.out.Add(v, nil)
		}
	}
	return a
}

// add keeps the new columns of a piece, which are at places.
func (a *additions) add(piece *flow.Batch, places []int) error {
	a.piece.N, a.piece.Cols = piece.N, a.piece.Cols[:0]
	for _, at := range places {
		a.piece.Cols = append(a.piece.Cols, piece.Cols[at])
	}
	return a.store.Append(&a.piece, a.account)
}

// attach puts the new columns beside out's old ones.
func (a *additions) attach(out *flow.Batch) *flow.Batch {
	copy(out.Cols[len(out.Cols)-len(a.places):], a.store.Cols)
	return out
}

func (a *additions) reset() {
	a.store.Reset()
	a.account.Release()
}

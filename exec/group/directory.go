package group

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
)

// directory is slots that grow.
type directory struct {
	slots, spare slots
	// expected is how many groups it had when it was last reset.
	expected int
}

func (d *directory) reset(groups int) { d.slots, d.expected = d.slots[:0], groups }

// reserve keeps the slots at most half full with so many groups. A directory that is well on its
// way to the size that it last had goes there in one step.
func (d *directory) reserve(groups int, account *flow.Account) error {
	if 2*groups <= len(d.slots) {
		return nil
	}
	if groups > math.MaxInt32/2 {
		return flow.ErrTooManyRows
	}
	run, size := account.Run(), max(3*groups, 2*len(d.slots))
	if last := 5*d.expected/2 + 2*run.BatchRows; d.expected > run.BatchRows && 2*groups <= last && last <= 48*groups && hasRoom(run.Pool, last) {
		size = last
	}
	// While they fit the cache, emptier slots are quicker: more searches end with one step.
	size = max(size, min(8*groups, cachedSlots))
	if err := account.Reserve(12 * int64(size-len(d.slots))); err != nil {
		return err
	}
	fresh, err := flow.Resize(run, d.spare, size)
	for from := 0; from < size && size <= cap(d.spare) && err == nil; from += flow.PieceRows {
		clear(fresh[from:min(from+flow.PieceRows, size)])
		err = run.Check()
	}
	for from := 0; from < len(d.slots) && err == nil; from += flow.PieceRows {
		piece := d.slots[from:min(from+flow.PieceRows, len(d.slots))]
		for _, slot := range piece[:copyUsed(piece, piece)] {
			slots(fresh).place(slot)
		}
		err = run.Check()
	}
	if err != nil {
		return err
	}
	d.slots, d.spare = fresh, d.slots
	return nil
}

// hasRoom reports whether so many slots are a small part of the memory that is left.
func hasRoom(pool *flow.Pool, slots int) bool {
	return int64(slots) < pool.Limit/256 && !pool.IsHalfFull()
}

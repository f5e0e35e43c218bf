package group

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
)

// smallSlots is the most slots whose memory is kept beside that of more.
const smallSlots = 1 << 18

// directory is slots that grow.
type directory struct {
	slots slots
	// small take turns to hold few slots, and large holds more.
	small [2]slots
	large slots
	// expected is how many groups it had when it was last reset.
	expected int
}

func (d *directory) reset(groups int) { d.slots, d.expected = nil, groups }

// isFull reports whether the slots would be over half full with so many groups.
func (d *directory) isFull(groups int) bool { return 2*groups > len(d.slots) }

// grow makes room for so many groups, or for those foreseen. A directory that is well on its
// way to the size that it last had goes there in one step.
func (d *directory) grow(groups, foreseen int, account *flow.Account) error {
	if groups > math.MaxInt32/2 {
		return flow.ErrTooManyRows
	}
	run, size := account.Run(), max(3*groups, 2*len(d.slots))
	if last := 5*d.expected/2 + 2*run.BatchRows; d.expected > run.BatchRows && 2*groups <= last && last <= 48*groups && hasRoom(run.Pool, last) {
		size = last
	} else if hasRoom(run.Pool, 2*foreseen) {
		size = max(size, 2*foreseen)
	}
	// While they fit the cache, emptier slots are quicker: more searches end with one step.
	size = max(size, min(8*groups, cachedSlots))
	memory := &d.large
	switch kept := cap(d.large); {
	case size <= smallSlots:
		memory = &d.small[1]
	case len(d.slots) > smallSlots:
		d.large = nil
	case kept >= max(3*groups, size-size/4) && kept <= size+size/2:
		// A worker's share of the groups differs from run to run, and fresh memory is dear.
		size = kept
	}
	if err := account.Reserve(12 * int64(size-len(d.slots))); err != nil {
		return err
	}
	fresh, err := flow.Resize(run, *memory, size)
	for from := 0; from < size && size <= cap(*memory) && err == nil; from += flow.PieceRows {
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
	if d.slots, *memory = fresh, fresh; size <= smallSlots {
		d.small[0], d.small[1] = d.small[1], d.small[0]
	}
	return nil
}

// hasRoom reports whether so many slots are a small part of the memory that is left.
func hasRoom(pool *flow.Pool, slots int) bool {
	return int64(slots) < pool.Limit/256 && !pool.IsHalfFull()
}

// Package group numbers the distinct combinations of keys, and keeps aggregates for each.
//
// It is part of the engine and not offered as API.
package group

import (
	"math"
	"math/bits"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Absent is the group of a row whose keys the table lacks.
const Absent = -1

// Table gives each distinct combination of keys a number, from 0 in order of arrival.
//
// A slot holds the top half of a hash above a group's number plus one. A batch is first matched
// on that half alone; then its keys are checked a column at a time, and the rare row that
// differs is looked up again with its values boxed.
type Table struct {
	// Keys has a row for each group.
	Keys    flow.Store
	account *flow.Account
	// ofGroups is set where the last key is a group of another table, and holds the hashes of those.
	// Equal keys then hash alike on every worker, however each has numbered its groups.
	ofGroups []uint64

	// indexed counts the groups that are in slots. A Grouper adds others.
	indexed      int
	slots, spare []uint64
	shift        uint
	Prober
	fresh []int32
	taken flow.Batch
}

// Prober holds the buffers for looking up a batch, so that several workers can read one table.
type Prober struct {
	hasher hasher
	differ []bool
	// touched keeps the compiler from dropping the loads that warm the cache.
	touched uint64
}

const (
	tagMask    = uint64(math.MaxUint32) << 32
	leastSlots = 16
	// cachedSlots is how many slots are taken to be in a core's cache.
	cachedSlots = 1 << 15
)

// NewTable returns an empty table that charges its memory to account.
func NewTable(account *flow.Account) *Table { return &Table{account: account} }

// Len counts the groups.
func (t *Table) Len() int { return t.Keys.N }

// Reset empties the table. Its owner releases the account.
func (t *Table) Reset() {
	t.Keys.Rewind()
	t.slots, t.indexed = t.slots[:0], 0
}

// Assign sets groups[i] to the group of row i, adding those that are new.
func (t *Table) Assign(keys []*batch.Vector, groups []int32) error {
	if err := t.index(len(groups)); err != nil {
		return err
	}
	defer func() { t.indexed = t.Len() }()
	hashes := t.hasher.hash(keys, t.ofGroups)
	t.warm(t, hashes)
	slots, shift, mask := t.slots, t.shift&63, uint64(len(t.slots)-1)
	fresh, next := t.fresh[:0], uint64(t.Len())
	for i, hash := range hashes {
		for at := hash >> shift; ; at = (at + 1) & mask {
			slot := slots[at]
			if slot == 0 {
				next++
				slot = hash&tagMask | next
				slots[at], fresh = slot, append(fresh, int32(i))
			}
			if (slot^hash)&tagMask == 0 {
				groups[i] = int32(slot) - 1
				break
			}
		}
	}
	if t.fresh = fresh; len(fresh) > 0 {
		if err := t.appendKeys(keys, fresh); err != nil || len(fresh) == len(groups) {
			return err
		}
	}
	for i, differs := range t.verify(t, keys, groups) {
		if !differs {
			continue
		}
		var at uint64
		if groups[i], at = t.search(keys, i, hashes[i]); groups[i] == Absent {
			groups[i], t.slots[at] = int32(t.Len()), hashes[i]&tagMask|uint64(t.Len()+1)
			if err := t.appendKeys(keys, []int32{int32(i)}); err != nil {
				return err
			}
		}
	}
	return nil
}

// index gives slots to the groups that have none, and makes room for more.
func (t *Table) index(more int) error {
	err := t.reserve(more)
	for t.indexed < t.Len() && err == nil {
		var piece flow.Batch
		piece.Window(&t.Keys.Batch, t.indexed, min(t.indexed+flow.DefaultBatchRows, t.Len()))
		for _, hash := range t.hasher.hash(piece.Cols, t.ofGroups) {
			t.indexed++
			place(t.slots, t.shift, hash&tagMask|uint64(t.indexed))
		}
		err = t.account.Run().Check()
	}
	return err
}

func place(slots []uint64, shift uint, slot uint64) {
	at := slot >> (shift & 63)
	for slots[at] != 0 {
		at = (at + 1) & uint64(len(slots)-1)
	}
	slots[at] = slot
}

// Find sets groups[i] to the group of row i in t, or to Absent.
func (p *Prober) Find(t *Table, keys []*batch.Vector, groups []int32) {
	if t.Len() == 0 {
		for i := range groups {
			groups[i] = Absent
		}
		return
	}
	hashes := p.hasher.hash(keys, t.ofGroups)
	p.warm(t, hashes)
	slots, shift, mask := t.slots, t.shift&63, uint64(len(t.slots)-1)
	for i, hash := range hashes {
		at := hash >> shift
		for slots[at] != 0 && (slots[at]^hash)&tagMask != 0 {
			at = (at + 1) & mask
		}
		groups[i] = int32(slots[at]) - 1
	}
	for i, differs := range p.verify(t, keys, groups) {
		if differs && groups[i] != Absent {
			groups[i], _ = t.search(keys, i, hashes[i])
		}
	}
}

// warm loads each row's first slot in a loop without branches, so that the cache misses overlap.
func (p *Prober) warm(t *Table, hashes []uint64) {
	if len(t.slots) > cachedSlots {
		sum, slots, shift := p.touched, t.slots, t.shift&63
		for _, hash := range hashes {
			sum += slots[hash>>shift]
		}
		p.touched = sum
	}
}

// search returns the group of one row, or Absent and the empty slot where it belongs.
func (t *Table) search(keys []*batch.Vector, row int, hash uint64) (group int32, at uint64) {
	for at = hash >> t.shift; t.slots[at] != 0; at = (at + 1) & uint64(len(t.slots)-1) {
		same := (t.slots[at]^hash)&tagMask == 0
		group = int32(t.slots[at]) - 1
		for k := 0; same && k < len(keys); k++ {
			same = value.Equivalent(keys[k].Get(row), t.Keys.Cols[k].Get(int(group)))
		}
		if same {
			return group, at
		}
	}
	return Absent, at
}

func (t *Table) appendKeys(keys []*batch.Vector, rows []int32) error {
	if len(rows) == keys[0].N {
		return t.Keys.Append(&flow.Batch{N: len(rows), Cols: keys}, t.account)
	}
	takeRows(&t.taken, keys, rows)
	return t.Keys.Append(&t.taken, t.account)
}

func takeRows(dst *flow.Batch, cols []*batch.Vector, rows []int32) {
	for len(dst.Cols) < len(cols) {
		dst.Cols = append(dst.Cols, &batch.Vector{})
	}
	for i, col := range cols {
		dst.Cols[i].Take(col, rows)
	}
	dst.N = len(rows)
}

// reserve keeps the table at most half full, even if all of n rows are new.
func (t *Table) reserve(n int) error {
	need := 2 * (t.Len() + n)
	if need <= len(t.slots) {
		return nil
	}
	if need > math.MaxInt32 {
		return flow.ErrTooManyRows
	}
	width := uint(bits.Len(uint(max(need, leastSlots) - 1)))
	if err := t.account.Reserve(12 * int64(1<<width-len(t.slots))); err != nil {
		return err
	}
	run, shift := t.account.Run(), 64-width
	slots, err := flow.Resize(run, t.spare, 1<<width)
	for from := 0; from < len(slots) && err == nil; from += flow.PieceRows {
		clear(slots[from:min(from+flow.PieceRows, len(slots))])
		err = run.Check()
	}
	for from := 0; from < len(t.slots) && err == nil; from += flow.PieceRows {
		piece := t.slots[from:min(from+flow.PieceRows, len(t.slots))]
		for _, slot := range piece[:copyUsed(piece, piece)] {
			place(slots, shift, slot)
		}
		err = run.Check()
	}
	if err != nil {
		return err
	}
	t.slots, t.spare, t.shift = slots, t.slots, shift
	return nil
}

// copyUsed copies the slots that are not empty, without a branch that could not be predicted.
func copyUsed(dst, slots []uint64) (n int) {
	for _, slot := range slots {
		dst[n] = slot
		n += flow.Bit(slot != 0)
	}
	return n
}

// verify flags the rows whose keys are not those of their groups. It may return nil if none is.
func (p *Prober) verify(t *Table, keys []*batch.Vector, groups []int32) []bool {
	p.differ = batch.Resize(p.differ, len(groups))
	differ := p.differ
	clear(differ)
	for k, key := range keys {
		stored := t.Keys.Cols[k]
		switch same := key.Kind == stored.Kind && len(key.Nulls)+len(stored.Nulls) == 0; {
		case same && (key.Kind == batch.Int || key.Kind == batch.Date || key.Kind == batch.Node || key.Kind == batch.Edge):
			flagDifferent(differ, key.Ints, stored.Ints, groups)
		case same && key.Kind == batch.Float:
			flagDifferent(differ, key.Floats, stored.Floats, groups)
		case same && key.Kind == batch.String:
			flagDifferent(differ, key.Strs, stored.Strs, groups)
		case same && key.Kind == batch.Dict && key.Dict == stored.Dict:
			flagDifferent(differ, key.Codes, stored.Codes, groups)
		default:
			for i, g := range groups {
				differ[i] = differ[i] || g != Absent && !equivalent(key, i, stored, int(g))
			}
		}
	}
	if !wide.Any(differ) {
		return nil
	}
	return differ
}

func flagDifferent[T comparable](differ []bool, keys, stored []T, groups []int32) {
	for i, g := range groups {
		if g != Absent && keys[i] != stored[g] {
			differ[i] = true
		}
	}
}

func equivalent(a *batch.Vector, i int, b *batch.Vector, j int) bool {
	switch nullA, nullB := a.IsNull(i), b.IsNull(j); {
	case nullA || nullB:
		return nullA == nullB
	case a.IsText() && b.IsText():
		return a.Str(i) == b.Str(j)
	case a.Kind != b.Kind:
	case a.Kind == batch.Int || a.Kind == batch.Date || a.Kind == batch.Node || a.Kind == batch.Edge:
		return a.Ints[i] == b.Ints[j]
	case a.Kind == batch.Float && a.Floats[i] == b.Floats[j]:
		return true
	case a.Kind == batch.Bool:
		return a.Bools[i] == b.Bools[j]
	}
	return value.Equivalent(a.Get(i), b.Get(j))
}

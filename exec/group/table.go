// Package group numbers the distinct combinations of keys, and keeps aggregates for each.
//
// It is part of the engine and not offered as API.
package group

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value/batch"
)

// Absent is the group of a row whose keys the table lacks.
const Absent = -1

// Table gives each distinct combination of keys a number, from 0 in order of arrival.
//
// A batch is first matched on the tags in the slots alone; then its keys are checked a column at a
// time, and the rare row that differs is looked up again with its values boxed.
type Table struct {
	// Keys has a row for each group.
	Keys    flow.Store
	account *flow.Account
	// ofGroups is set where the last key is a group of another table, and holds the hashes of those.
	// Equal keys then hash alike on every worker, however each has numbered its groups.
	ofGroups []uint64

	// indexed counts the groups that are in slots. A Grouper adds others.
	indexed int
	directory
	Prober
	fresh []int32
}

// NewTable returns an empty table that charges its memory to account.
func NewTable(account *flow.Account) *Table { return &Table{account: account} }

// Len counts the groups.
func (t *Table) Len() int { return t.Keys.N }

// Reset empties the table. Its owner releases the account.
func (t *Table) Reset() {
	t.reset(t.Len())
	t.Keys.Rewind()
	t.indexed = 0
}

// Assign sets groups[i] to the group of row i, adding those that are new.
func (t *Table) Assign(keys []*batch.Vector, groups []int32) error {
	if err := t.index(len(groups)); err != nil {
		return err
	}
	defer func() { t.indexed = t.Len() }()
	hashes := t.hasher.hash(keys, t.ofGroups)
	known := t.Len()
	prefetch.Hashed(t.slots, hashes)
	if t.fresh = t.slots.claim(hashes, groups, t.fresh[:0], t.Len()); len(t.fresh) > 0 {
		if err := t.appendKeys(keys, t.fresh); err != nil || len(t.fresh) == len(groups) {
			return err
		}
	}
	for i, differs := range t.verify(t.Keys.Cols, keys, groups) {
		if !differs {
			continue
		}
		var at int
		if groups[i], at = t.search(keys, i, hashes[i]); groups[i] == Absent {
			groups[i], t.slots[at] = int32(t.Len()), hashes[i]&tagMask|uint64(t.Len()+1)
			if err := t.appendKeys(keys, []int32{int32(i)}); err != nil {
				return err
			}
		}
	}
	if t.Len() > known+len(t.fresh) {
		t.renumber(known, hashes, groups)
	}
	return nil
}

// renumber puts the groups from known on, which are a batch's, in order of arrival. Those whose tags
// were taken have come last.
func (t *Table) renumber(known int, hashes []uint64, groups []int32) {
	// Those that came before the first such are in their places.
	first := slices.IndexFunc(groups, func(g int32) bool { return int(g) >= known+len(t.fresh) })
	before, _ := slices.BinarySearch(t.fresh, int32(first))
	known += before
	// numbers has each group's new number plus one, and old and places what each new number replaces.
	n := t.Len() - known
	t.heads, t.rows, t.places = batch.Resize(t.heads, n), batch.Resize(t.rows, n), batch.Resize(t.places, n)
	numbers, old, places, slots := t.heads, t.rows[:0], t.places[:0], t.slots
	clear(numbers)
	for i := first; i < len(groups); i++ {
		g := groups[i]
		if int(g) < known {
			continue
		}
		if numbers[int(g)-known] == 0 {
			at := slots.home(hashes[i])
			for int32(slots[at]) != g+1 {
				at = slots.after(at)
			}
			old, places = append(old, g), append(places, int32(at))
			numbers[int(g)-known] = int32(known + len(old))
		}
		groups[i] = numbers[int(g)-known] - 1
	}
	for i, at := range places {
		slots[at] = slots[at]&tagMask | uint64(known+i+1)
	}
	takeRows(&t.taken, t.Keys.Cols, old)
	rows := flow.Sequence(old, known, t.Len())
	for k, column := range t.Keys.Cols {
		column.Put(rows, t.taken.Cols[k])
	}
}

// index gives slots to the groups that have none, and makes room for more.
func (t *Table) index(more int) (err error) {
	if n := t.Len() + more; t.isFull(n) {
		err = t.grow(n, t.account.Foresee(n), t.account)
	}
	for t.indexed < t.Len() && err == nil {
		var piece flow.Batch
		piece.Window(&t.Keys.Batch, t.indexed, min(t.indexed+flow.DefaultBatchRows, t.Len()))
		for _, hash := range t.hasher.hash(piece.Cols, t.ofGroups) {
			t.indexed++
			t.slots.place(hash&tagMask | uint64(t.indexed))
		}
		err = t.account.Run().Check()
	}
	return err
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
	p.lookUpTags(t.slots, hashes, groups)
	for i, differs := range p.verify(t.Keys.Cols, keys, groups) {
		if differs {
			groups[i], _ = t.search(keys, i, hashes[i])
		}
	}
}

func (t *Table) search(keys []*batch.Vector, row int, hash uint64) (group int32, at int) {
	return t.slots.search(hash, func(g int32) bool { return sameKeys(keys, row, t.Keys.Cols, int(g)) })
}

func (t *Table) appendKeys(keys []*batch.Vector, rows []int32) error {
	if len(rows) == keys[0].N {
		return t.Keys.Keep(&flow.Batch{N: len(rows), Cols: keys}, t.account)
	}
	takeRows(&t.taken, keys, rows)
	return t.Keys.Keep(&t.taken, t.account)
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

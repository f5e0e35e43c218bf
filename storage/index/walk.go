package index

import (
	"bytes"
	"slices"
	"sort"
)

const (
	// A walk's first part is short, since a LIMIT may want no more. Each is twice the last, up to longestPart.
	shortestPart = 16
	longestPart  = 2048
)

// Walk gives visit the entities in r in the order of their keys and then their ids, or in the reverse, a
// part at a time. It stops at visit's first error. r may be empty, for all that a scalar index lists.
func (l Lookup) Walk(r Range, descending bool, visit func(ids []int64) error) error {
	s, ok := l.span(r)
	if !ok {
		return nil
	}
	start, end := bound(s.low), bound(s.high)
	w := walker{Lookup: l, step: 1, visit: visit, ids: make([]int64, 0, shortestPart)}
	changes := l.index.delta.root.ascend
	if descending {
		start, end, w.step, changes = end, start, -1, l.index.delta.root.descend
	}
	if w.at, w.err = l.index.base.place(&start); w.err == nil {
		changes(&start, func(e *entry) bool { return e.compare(&end)*w.step < 0 && w.apply(e) })
	}
	w.advance(w.place(&end))
	if w.err == nil && len(w.ids) > 0 {
		w.flush()
	}
	return w.err
}

// walker merges the base with the delta. Its first error ends the walk.
type walker struct {
	Lookup
	// at is the number of the base's entries that sort before the walker, and step is 1 or -1.
	at, step int
	ids      []int64
	visit    func([]int64) error
	err      error
}

func (w *walker) place(e *entry) (place int) {
	if w.err == nil {
		place, w.err = w.index.base.place(e)
	}
	return place
}

// apply goes on past an entry of the delta.
func (w *walker) apply(e *entry) bool {
	place := w.place(e)
	if e.weight > 0 {
		w.advance(place)
		w.ids = append(w.ids, e.id)
		w.flushIfFull()
	} else {
		w.advance(place + max(-w.step, 0))
		w.at += w.step
	}
	return w.err == nil
}

// advance takes the base's entries as far as a place.
func (w *walker) advance(place int) {
	b := w.index.base
	for w.err == nil && (place-w.at)*w.step > 0 {
		i := sort.SearchInts(b.before, w.at+max(w.step, 0)) - 1
		var block *block
		if block, w.err = b.extents[i].block(); w.err != nil {
			return
		}
		at, held := w.at-b.before[i], len(w.ids)
		most := min((place-w.at)*w.step, cap(w.ids)-held)
		if w.step > 0 {
			w.ids = block.appendIDs(w.ids, at, min(at+most, block.entries))
		} else {
			w.ids = block.appendIDs(w.ids, max(at-most, 0), at)
			slices.Reverse(w.ids[held:])
		}
		w.at += (len(w.ids) - held) * w.step
		w.flushIfFull()
	}
}

func (w *walker) flushIfFull() {
	if size := cap(w.ids); w.err == nil && len(w.ids) == size {
		if w.flush(); w.err == nil && size < longestPart {
			w.ids = make([]int64, 0, 2*size)
		}
	}
}

func (w *walker) flush() {
	w.ids, w.err = w.ids[:0], w.visit(w.dropHidden(w.ids))
}

// place counts the entries that sort before e.
func (b *base) place(e *entry) (int, error) {
	i := sort.Search(len(b.extents), func(i int) bool {
		c := bytes.Compare(b.extents[i].firstKey, e.key)
		return c > 0 || c == 0 && b.extents[i].firstID >= e.id
	}) - 1
	if i < 0 {
		return 0, nil
	}
	block, err := b.extents[i].block()
	if err != nil {
		return 0, err
	}
	k, found := block.find(e.key)
	if !found {
		return b.before[i] + block.rank(e.key), nil
	}
	first := block.start(k)
	return b.before[i] + first + sort.Search(block.start(k+1)-first, func(j int) bool { return int64(block.ids.at(first+j)) >= e.id }), nil
}

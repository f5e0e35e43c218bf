package index

import (
	"slices"
	"sync/atomic"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
)

// Identifies reports whether a scalar index lists all that it covers, each under a key of its own.
// It errs towards false: keys that were shared count as such until the next checkpoint. The
// first call after a checkpoint reads the whole index.
func Identifies(s *storage.Snapshot, def *schema.Index) bool {
	l, err := Open(s, def)
	return err == nil && ListsAll(s, def) && l.index.keysDiffer()
}

// ListsAll reports whether all that a scalar index covers have its first property. It errs towards false.
func ListsAll(s *storage.Snapshot, def *schema.Index) bool {
	l, err := Open(s, def)
	return err == nil && l.hiding == nil && int64(l.Len()) == s.CountCovered(def)
}

// sharing is whether two entries of a version have the same key. Writes keep it up to date only once
// somebody has asked, since that takes a search for each new key.
type sharing struct{ atomic.Int32 }

const (
	sharingUnknown = iota
	sharesNone
	sharesSome
)

func (o *ordered) keysDiffer() bool {
	if o.sharing.Load() == sharingUnknown {
		o.base.askedForSharing.Store(true)
		state := int32(sharesSome)
		if o.base.keys == o.base.entries && o.suspectsDiffer() {
			state = sharesNone
		}
		o.sharing.Store(state)
	}
	return o.sharing.Load() == sharesNone
}

// suspectsDiffer looks at the keys that are new, and at those that may go on from one block into the next.
func (o *ordered) suspectsDiffer() bool {
	return !slices.ContainsFunc(o.base.extents, func(e *extent) bool { return o.isShared(e.firstKey) }) &&
		o.delta.root.ascend(new(bound(nil)), func(e *entry) bool { return e.weight < 0 || !o.isShared(e.key) })
}

func (o *ordered) isShared(key []byte) bool {
	var room [2]int64
	ids, err := o.find(room[:0], key)
	return err != nil || len(ids) > 1
}

// passSharing tells a fork what is known.
func (o *ordered) passSharing(fork *ordered) {
	if o.base.askedForSharing.Load() {
		o.keysDiffer()
		fork.sharing.Store(o.sharing.Load())
	}
}

// noteSharing follows each key that has come.
func (o *ordered) noteSharing(key []byte) {
	if o.sharing.Load() == sharesNone && o.isShared(key) {
		o.sharing.Store(sharesSome)
	}
}

package vfs

import (
	"maps"
	"math/rand/v2"
	"slices"
)

// OpKind names an operation on a [Memory] or one of its files.
type OpKind string

// The operations. Closing is not among them: it always succeeds.
const (
	OpCreate   OpKind = "create"
	OpWrite    OpKind = "write"
	OpTruncate OpKind = "truncate"
	OpSync     OpKind = "sync"
	OpRemove   OpKind = "remove"
	OpRename   OpKind = "rename"
	OpMkdir    OpKind = "mkdir"
	OpSyncDir  OpKind = "syncdir"
	OpOpen     OpKind = "open"
	OpRead     OpKind = "read"
	OpMap      OpKind = "map"
	OpList     OpKind = "list"
	OpStat     OpKind = "stat"
	OpLock     OpKind = "lock"
)

// Op is an operation that is about to happen.
type Op struct {
	Kind OpKind
	Name string
}

// Changes reports whether the operation alters what a crash could leave behind.
func (op Op) Changes() bool {
	switch op.Kind {
	case OpCreate, OpWrite, OpTruncate, OpSync, OpRemove, OpRename, OpMkdir, OpSyncDir:
		return true
	default:
		return false
	}
}

// SetHook has hook called before every operation, on the caller's goroutine and under no lock, so
// it may call Crash or Clone. An error from it fails the operation, which then has no effect.
// Nil removes the hook.
func (m *Memory) SetHook(hook func(Op) error) {
	if hook == nil {
		m.hook.Store(nil)
		return
	}
	m.hook.Store(&hook)
}

// SetCapacity limits the bytes in all files; a write past it is cut short with ENOSPC. Zero is no limit.
func (m *Memory) SetCapacity(bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.capacity = bytes
}

// Used returns the bytes in all files.
func (m *Memory) Used() int64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.used
}

// Clone returns what a killed process leaves: every write is there, and no lock is held.
// What was not synced can still be lost by a Crash of the clone. The hook and capacity are not copied.
func (m *Memory) Clone() *Memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	return &Memory{root: cloneNode(m.root, map[*node]*node{}), used: m.used}
}

func cloneNode(n *node, clones map[*node]*node) *node {
	if clone, ok := clones[n]; ok || n == nil {
		return clone
	}
	clone := &node{data: alignedCopy(n.data, len(n.data)), undo: slices.Clone(n.undo), removed: n.removed}
	clones[n] = clone
	clone.entries, clone.syncedEntries = maps.Clone(n.entries), maps.Clone(n.syncedEntries)
	for _, entries := range []map[string]*node{clone.entries, clone.syncedEntries} {
		for name, child := range entries {
			entries[name] = cloneNode(child, clones)
		}
	}
	for _, r := range n.renames {
		clone.renames = append(clone.renames, renaming{from: r.from, to: r.to, node: cloneNode(r.node, clones)})
	}
	return clone
}

// Crash returns what a loss of power could leave, and does not disturb m. Synced bytes and names
// survive. Of the rest, a file keeps all, none or scattered pieces, with any size that it had, and a
// folder keeps any subset of its changes. With a nil rng only what was synced survives.
func (m *Memory) Crash(rng *rand.Rand) *Memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	after := &Memory{}
	after.root = after.survivor(m.root, rng)
	return after
}

func (m *Memory) survivor(n *node, rng *rand.Rand) *node {
	if n.entries == nil {
		data := n.survivingBytes(rng)
		m.used += int64(len(data))
		return &node{data: data}
	}
	entries := maps.Clone(n.syncedEntries)
	for _, r := range n.renames {
		if rng != nil && rng.IntN(2) == 0 {
			r.apply(entries)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		entries[name] = m.survivor(entries[name], rng)
	}
	return &node{entries: entries, syncedEntries: maps.Clone(entries)}
}

// survivingBytes cuts the file into pieces, and takes each as it was at some moment since the last sync.
// Pieces smaller than a sector are harsher than a disk, and tear the short records of tests.
func (n *node) survivingBytes(rng *rand.Rand) []byte {
	extent := int64(len(n.data))
	for _, u := range n.undo {
		extent = max(extent, u.oldSize, u.to)
	}
	piece := extent + 1
	moment := func() int { return 0 }
	if rng != nil && len(n.undo) > 0 {
		piece = []int64{piece, 4096, 512, 24}[rng.IntN(4)]
		moment = func() int { return min(rng.IntN(2*len(n.undo)), len(n.undo)) }
	}
	moments := make([]int, extent/piece+1)
	for i := range moments {
		moments[i] = moment()
	}
	data := alignedCopy(n.data, int(extent))[:extent]
	for i, u := range slices.Backward(n.undo) {
		for at := u.from; at < u.to; at = (at/piece + 1) * piece {
			if moments[at/piece] <= i {
				part := data[at:min((at/piece+1)*piece, u.to)]
				clear(part[copy(part, u.old[min(at-u.from, int64(len(u.old))):]):])
			}
		}
	}
	if i := moment(); i < len(n.undo) {
		return data[:n.undo[i].oldSize]
	}
	return data[:len(n.data)]
}

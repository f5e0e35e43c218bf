package vfs

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// Memory is a file system in memory. Relative and absolute names share one root, which exists.
// It remembers what has not been synced, so that [Memory.Crash] can lose it; for a file that
// is only appended to, that costs no copy.
type Memory struct {
	hook atomic.Pointer[func(Op) error]

	mu       sync.Mutex
	root     *node
	used     int64
	capacity int64
}

// node is a file, or a folder when it has entries.
type node struct {
	data []byte
	// undo reverses, last to first, the changes to data since its last sync.
	undo []overwrite

	entries map[string]*node
	// syncedEntries with every one of renames applied gives entries.
	syncedEntries map[string]*node
	renames       []renaming

	locked, removed bool
}

// renaming is one atomic change to a folder. An empty from creates, and an empty to removes.
type renaming struct {
	from, to string
	node     *node
}

func (r renaming) apply(entries map[string]*node) {
	delete(entries, r.from)
	if r.to != "" {
		entries[r.to] = r.node
	}
}

// NewMemory returns an empty file system of unlimited size.
func NewMemory() *Memory { return &Memory{root: newFolder()} }

func newFolder() *node {
	return &node{entries: map[string]*node{}, syncedEntries: map[string]*node{}}
}

func (n *node) change(r renaming) {
	r.apply(n.entries)
	n.renames = append(n.renames, r)
}

// place is where a name leads: an entry of a folder, and its node if it exists.
type place struct {
	folder *node
	base   string
	node   *node
}

func (m *Memory) find(name string) (place, error) {
	at := place{node: m.root}
	for part := range strings.SplitSeq(filepath.ToSlash(filepath.Clean(name)), "/") {
		switch {
		case part == "" || part == ".":
		case at.node == nil:
			return at, fs.ErrNotExist
		case at.node.entries == nil:
			return at, errNotFolder
		default:
			at = place{folder: at.node, base: part, node: at.node.entries[part]}
		}
	}
	return at, nil
}

// do runs the hook, and then act under the lock.
func (m *Memory) do(op Op, act func() error) error {
	var err error
	if hook := m.hook.Load(); hook != nil {
		err = (*hook)(op)
	}
	if err == nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		err = act()
	}
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return &fs.PathError{Op: string(op.Kind), Path: op.Name, Err: err}
}

// at is do for an operation on a name, which need not exist.
func (m *Memory) at(kind OpKind, name string, act func(place) error) error {
	return m.do(Op{Kind: kind, Name: name}, func() error {
		p, err := m.find(name)
		if err != nil {
			return err
		}
		return act(p)
	})
}

// existing is at for a name that must exist.
func (m *Memory) existing(kind OpKind, name string, act func(place) error) error {
	return m.at(kind, name, func(p place) error {
		if p.node == nil {
			return fs.ErrNotExist
		}
		return act(p)
	})
}

var (
	errFolder   = errors.New("is a folder")
	errNotEmpty = errors.New("folder not empty")
)

// file returns the file at p, which it creates if need be.
func (p place) file() (*node, error) {
	if p.node == nil {
		p.node = &node{}
		p.folder.change(renaming{to: p.base, node: p.node})
	}
	if p.node.entries != nil {
		return nil, errFolder
	}
	return p.node, nil
}

// Create implements [FS].
func (m *Memory) Create(name string) (f File, err error) {
	err = m.at(OpCreate, name, func(p place) error {
		n, err := p.file()
		if err != nil {
			return err
		}
		f = &memoryFile{fsys: m, node: n, name: name, writable: true}
		return m.truncate(n, 0)
	})
	return f, err
}

// Open implements [FS].
func (m *Memory) Open(name string) (File, error) { return m.open(name, false) }

// OpenWrite implements [FS].
func (m *Memory) OpenWrite(name string) (File, error) { return m.open(name, true) }

func (m *Memory) open(name string, writable bool) (f File, err error) {
	err = m.existing(OpOpen, name, func(p place) error {
		if p.node.entries != nil {
			return errFolder
		}
		f = &memoryFile{fsys: m, node: p.node, name: name, writable: writable}
		return nil
	})
	return f, err
}

// Remove implements [FS].
func (m *Memory) Remove(name string) error {
	return m.existing(OpRemove, name, func(p place) error {
		if len(p.node.entries) > 0 || p.folder == nil {
			return errNotEmpty
		}
		p.folder.change(renaming{from: p.base})
		m.release(p.node)
		return nil
	})
}

func (m *Memory) release(n *node) {
	m.used -= int64(len(n.data))
	n.removed = true
}

// Rename implements [FS].
func (m *Memory) Rename(from, to string) error {
	return m.existing(OpRename, from, func(source place) error {
		target, err := m.find(to)
		switch {
		case err != nil:
			return err
		case source.folder == nil:
			return fs.ErrInvalid
		case target.node == source.node:
			return nil
		case target.node != nil && (target.node.entries != nil || source.node.entries != nil):
			return fs.ErrExist
		case target.node != nil:
			m.release(target.node)
		}
		if source.folder == target.folder {
			source.folder.change(renaming{from: source.base, to: target.base, node: source.node})
			return nil
		}
		source.folder.change(renaming{from: source.base})
		target.folder.change(renaming{to: target.base, node: source.node})
		return nil
	})
}

// Mkdir implements [FS].
func (m *Memory) Mkdir(name string) error {
	return m.at(OpMkdir, name, func(p place) error {
		if p.node != nil {
			return fs.ErrExist
		}
		p.folder.change(renaming{to: p.base, node: newFolder()})
		return nil
	})
}

// List implements [FS].
func (m *Memory) List(dir string) (names []string, err error) {
	err = m.existing(OpList, dir, func(p place) error {
		if p.node.entries == nil {
			return errNotFolder
		}
		names = slices.Sorted(maps.Keys(p.node.entries))
		return nil
	})
	return names, err
}

// Stat implements [FS].
func (m *Memory) Stat(name string) (info Info, err error) {
	err = m.existing(OpStat, name, func(p place) error {
		info = Info{Size: int64(len(p.node.data)), Dir: p.node.entries != nil}
		return nil
	})
	return info, err
}

// SyncDir implements [FS].
func (m *Memory) SyncDir(dir string) error {
	return m.existing(OpSyncDir, dir, func(p place) error {
		p.node.syncedEntries, p.node.renames = maps.Clone(p.node.entries), nil
		return nil
	})
}

// Lock implements [FS].
func (m *Memory) Lock(name string) (lock io.Closer, err error) {
	err = m.at(OpLock, name, func(p place) error {
		n, err := p.file()
		if err != nil {
			return err
		}
		if n.locked {
			return ErrLocked
		}
		n.locked = true
		lock = &memoryLock{fsys: m, node: n}
		return nil
	})
	return lock, err
}

type memoryLock struct {
	fsys *Memory
	node *node
}

func (l *memoryLock) Close() error {
	l.fsys.mu.Lock()
	defer l.fsys.mu.Unlock()
	if l.node != nil {
		l.node.locked, l.node = false, nil
	}
	return nil
}

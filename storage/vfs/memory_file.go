package vfs

import (
	"io"
	"io/fs"
	"slices"
	"syscall"
	"unsafe"
)

// overwrite remembers what a write or truncation of [from, to) replaced.
type overwrite struct {
	from, to int64
	// old starts at from, and is short where the file ended.
	old     []byte
	oldSize int64
}

type memoryFile struct {
	fsys     *Memory
	node     *node
	name     string
	writable bool
	closed   bool
	next     int64
}

func (f *memoryFile) do(kind OpKind, act func() error) error {
	return f.fsys.do(Op{Kind: kind, Name: f.name}, func() error {
		switch {
		case f.closed:
			return fs.ErrClosed
		case !f.writable && (kind == OpWrite || kind == OpTruncate):
			return fs.ErrPermission
		}
		return act()
	})
}

func (f *memoryFile) ReadAt(p []byte, offset int64) (n int, err error) {
	err = f.do(OpRead, func() error {
		data := f.node.data
		if n = copy(p, data[min(offset, int64(len(data))):]); n < len(p) {
			return io.EOF
		}
		return nil
	})
	return n, err
}

func (f *memoryFile) WriteAt(p []byte, offset int64) (n int, err error) {
	err = f.do(OpWrite, func() (err error) {
		n, err = f.fsys.write(f.node, p, offset)
		return err
	})
	return n, err
}

func (f *memoryFile) Write(p []byte) (n int, err error) {
	err = f.do(OpWrite, func() (err error) {
		n, err = f.fsys.write(f.node, p, f.next)
		f.next += int64(n)
		return err
	})
	return n, err
}

func (f *memoryFile) Size() (size int64, err error) {
	err = f.do(OpStat, func() error {
		size = int64(len(f.node.data))
		return nil
	})
	return size, err
}

func (f *memoryFile) Truncate(size int64) error {
	return f.do(OpTruncate, func() error { return f.fsys.truncate(f.node, size) })
}

func (f *memoryFile) Sync() error {
	return f.do(OpSync, func() error {
		f.node.undo = nil
		return nil
	})
}

func (f *memoryFile) Map() (mapping Mapping, err error) {
	err = f.do(OpMap, func() error {
		// Growing leaves spare room, which a file that will not change has no use for.
		if data := f.node.data; cap(data)-len(data) > len(data)/8+alignment {
			f.node.data = alignedCopy(data, len(data))
		}
		mapping = heldBytes(slices.Clip(f.node.data))
		return nil
	})
	return mapping, err
}

func (f *memoryFile) Close() error {
	f.fsys.mu.Lock()
	defer f.fsys.mu.Unlock()
	if f.closed {
		return &fs.PathError{Op: "close", Path: f.name, Err: fs.ErrClosed}
	}
	f.closed = true
	return nil
}

// write stores as much of p as the capacity allows.
func (m *Memory) write(n *node, p []byte, offset int64) (written int, err error) {
	size := int64(len(n.data))
	if limit := size + max(m.capacity-m.used, 0); m.capacity > 0 && offset+int64(len(p)) > limit {
		p, err = p[:max(limit-offset, 0)], syscall.ENOSPC
	}
	if len(p) == 0 {
		return 0, err
	}
	end := offset + int64(len(p))
	n.remember(offset, end)
	m.resize(n, max(size, end))
	return copy(n.data[offset:], p), err
}

func (m *Memory) truncate(n *node, size int64) error {
	was := int64(len(n.data))
	if m.capacity > 0 && size > was && m.used+size-was > m.capacity {
		return syscall.ENOSPC
	}
	if size != was {
		n.remember(min(size, was), max(size, was))
		m.resize(n, size)
	}
	return nil
}

func (n *node) remember(from, to int64) {
	size := int64(len(n.data))
	old := slices.Clone(n.data[min(from, size):min(to, size)])
	n.undo = append(n.undo, overwrite{from: from, to: to, old: old, oldSize: size})
}

func (m *Memory) resize(n *node, size int64) {
	was := len(n.data)
	if !n.removed {
		m.used += size - int64(was)
	}
	if size > int64(cap(n.data)) {
		n.data = alignedCopy(n.data, max(int(size), 2*was))
	}
	n.data = n.data[:size]
	clear(n.data[min(was, int(size)):])
}

// alignment is Arrow's, and that of the widest vector registers.
const alignment = 64

func alignedCopy(data []byte, capacity int) []byte {
	buf := make([]byte, capacity+alignment)
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(buf))) % alignment)
	return append(buf[skip:skip], data...)
}

// Package vfs is the file system as storage sees it: the operating system's, or one in memory
// that can fail, fill up and lose power on demand.
//
// Nothing is durable until it is synced. A file's bytes need [File.Sync]; the creation, renaming
// or removal of its name needs [FS.SyncDir] on the folder that holds it.
//
// It is part of the engine and not offered as API.
package vfs

import (
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"syscall"

	"github.com/uniq-db/uniq/internal/fault"
)

// ErrLocked says that another handle, in this process or another, holds a lock.
var ErrLocked = errors.New("locked by another handle")

// FS is a tree of files. Its errors name the file and match [fs.ErrNotExist] and [fs.ErrExist].
// An FS and its files are safe for concurrent use.
type FS interface {
	// Create opens an empty file for reading and writing. It replaces the contents of one that exists.
	Create(name string) (File, error)
	// Open opens a file for reading.
	Open(name string) (File, error)
	// OpenWrite opens an existing file for reading and writing.
	OpenWrite(name string) (File, error)
	// Remove deletes a file or an empty folder. Open files and mappings stay readable; Windows
	// may refuse instead, so a caller that can do so tries again later.
	Remove(name string) error
	// Rename moves a file or folder, atomically replacing a file at the new name.
	Rename(from, to string) error
	// Mkdir makes one folder inside an existing one.
	Mkdir(name string) error
	// List returns the sorted names in a folder.
	List(dir string) ([]string, error)
	Stat(name string) (Info, error)
	// SyncDir makes the names in a folder durable.
	SyncDir(dir string) error
	// Lock takes an exclusive lock on a file, which it creates, or fails at once with [ErrLocked].
	// The lock ends when it is closed or the process dies.
	Lock(name string) (io.Closer, error)
}

// Info describes a file or folder.
type Info struct {
	Size int64
	Dir  bool
}

// File is an open file.
type File interface {
	io.ReaderAt
	io.WriterAt
	// Write continues where the last Write ended, from offset zero.
	io.Writer
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error
	// Sync makes the file's bytes and size durable.
	Sync() error
	// Map returns the whole file, read-only and aligned to 64 bytes, without reading it.
	// The file must not change afterwards. The mapping outlives the File.
	Map() (Mapping, error)
}

// Mapping is a file's bytes, valid until Close.
type Mapping interface {
	Bytes() []byte
	io.Closer
}

// Map maps the named file. It holds no descriptor.
func Map(fsys FS, name string) (Mapping, error) {
	f, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return f.Map()
}

// ReadFile returns a copy of a file's bytes.
func ReadFile(fsys FS, name string) ([]byte, error) {
	f, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	size, err := f.Size()
	if err != nil {
		return nil, err
	}
	data := make([]byte, size)
	n, err := f.ReadAt(data, 0)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data[:n], err
}

// WriteFile creates a file and syncs its bytes, but not its name. On failure it removes the file.
func WriteFile(fsys FS, name string, data []byte) error {
	f, err := fsys.Create(name)
	if err != nil {
		return err
	}
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		_ = fsys.Remove(name)
	}
	return err
}

// MkdirAll durably makes a folder and any missing parents.
func MkdirAll(fsys FS, dir string) error {
	dir = filepath.Clean(dir)
	info, err := fsys.Stat(dir)
	if err == nil && !info.Dir {
		return &fs.PathError{Op: "mkdir", Path: dir, Err: errNotFolder}
	}
	parent := filepath.Dir(dir)
	if parent == dir || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err == nil {
		// Whoever made the folder may not have synced its name. A parent that is not ours to
		// change is no place where that can have happened.
		if err = fsys.SyncDir(parent); errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
			return nil
		}
		return err
	}
	if err := MkdirAll(fsys, parent); err != nil {
		return err
	}
	if err := fsys.Mkdir(dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return fsys.SyncDir(parent)
}

// Fault turns a file system's error into the engine's. Nil and engine errors pass through.
func Fault(err error) error {
	if _, ok := errors.AsType[*fault.Error](err); ok || err == nil {
		return err
	}
	if IsFull(err) {
		return fault.New(fault.IO, "DiskFull", "%w", err).WithHint("free some disk space and try again")
	}
	return fault.New(fault.IO, "", "%w", err)
}

var errNotFolder = errors.New("not a folder")

// heldBytes is a mapping that the garbage collector releases.
type heldBytes []byte

func (b heldBytes) Bytes() []byte { return b }
func (heldBytes) Close() error    { return nil }

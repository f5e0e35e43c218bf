package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
)

// The names in a database's folder, beside the log's segments.
const (
	manifestName = "uniq.manifest"
	// nextManifestName is a manifest on its way to replacing the one in force.
	nextManifestName = "uniq.manifest.next"
	// firstManifestName marks a folder in which a database is still being created.
	firstManifestName = "uniq.manifest.first"
	lockName          = "uniq.lock"
	dataSuffix        = ".data"
)

func dataName(number uint64) string { return fmt.Sprintf("%016x%s", number, dataSuffix) }

func dataNumber(name string) (uint64, bool) {
	number, err := strconv.ParseUint(strings.TrimSuffix(name, dataSuffix), 16, 64)
	return number, err == nil && name == dataName(number)
}

// folder is where a database's files are. It is safe for concurrent use.
type folder struct {
	fs  vfs.FS
	dir string
	identity

	// stopped holds the failure after which nobody knows what the disk has.
	stopped atomic.Pointer[fault.Error]

	mu       sync.Mutex
	nextFile uint64
	// unremoved lists the files that the system would not remove yet.
	unremoved []string
	// closed is set before the lock is given up, so that no straggler touches a successor's files.
	closed bool
}

// identity is fixed when a database is created.
type identity struct {
	id wal.ID
	// created is in Unix microseconds.
	created int64
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) logLocation() wal.Location { return wal.Location{FS: f.fs, Dir: f.dir, ID: f.id} }

// synced takes the outcome of a sync. A failure stops all writing.
func (f *folder) synced(err error) error {
	if err == nil {
		return nil
	}
	f.stopped.CompareAndSwap(nil, fault.New(fault.IO, "WritesStopped", "writing has stopped after a failed sync: %w", err).
		WithHint("close the database and open it again"))
	return f.stopped.Load()
}

// createData starts a data file, and returns it with one reference.
func (f *folder) createData() (*dataFile, vfs.File, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return nil, nil, errClosed
	}
	file := &dataFile{number: f.nextFile, path: f.path(dataName(f.nextFile))}
	f.nextFile++
	file.refs.Store(1)
	open, err := f.fs.Create(file.path)
	if err != nil {
		return nil, nil, vfs.Fault(err)
	}
	return file, open, nil
}

func (f *folder) nextNumber() uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.nextFile
}

// remove deletes files that nothing on disk refers to, and tries again those that it could not before.
func (f *folder) remove(paths ...string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.closed {
		f.unremoved = slices.DeleteFunc(append(f.unremoved, paths...), func(path string) bool {
			err := f.fs.Remove(path)
			return err == nil || errors.Is(err, fs.ErrNotExist)
		})
	}
}

func (f *folder) close() {
	f.remove()
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
}

// sweep removes what an interrupted checkpoint or load left behind.
func (f *folder) sweep(listed []*dataFile) error {
	names, err := f.fs.List(f.dir)
	if err != nil {
		return vfs.Fault(err)
	}
	var strays []string
	for _, name := range names {
		number, isData := dataNumber(name)
		if isData {
			f.nextFile = max(f.nextFile, number+1)
		}
		if name == nextManifestName || name == firstManifestName ||
			isData && !slices.ContainsFunc(listed, func(file *dataFile) bool { return file.number == number }) {
			strays = append(strays, f.path(name))
		}
	}
	f.remove(strays...)
	return nil
}

// stage durably writes a manifest under a temporary name, and makes the names of all files durable.
func (f *folder) stage(name string, manifest []byte) error {
	file, err := f.fs.Create(f.path(name))
	if err != nil {
		return vfs.Fault(err)
	}
	if _, err = file.Write(manifest); err == nil {
		err = f.synced(file.Sync())
	}
	if err = errors.Join(err, file.Close()); err != nil {
		_ = f.fs.Remove(f.path(name)) // the next attempt overwrites it anyway
		return vfs.Fault(err)
	}
	return f.synced(f.fs.SyncDir(f.dir))
}

// install puts a staged manifest in force. If it fails and has not stopped writing, the old one still is.
func (f *folder) install(name string) error {
	if err := f.fs.Rename(f.path(name), f.path(manifestName)); err != nil {
		if _, statErr := f.fs.Stat(f.path(name)); statErr != nil {
			return f.synced(err)
		}
		return vfs.Fault(err)
	}
	return f.synced(f.fs.SyncDir(f.dir))
}

package storage

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
)

// InMemory is the path of a database that lasts until it is closed.
const InMemory = ":memory:"

// Options holds the settings of a store. Zero means the default.
type Options struct {
	FS                  vfs.FS
	ReadOnly, MustExist bool
	// GroupShift is the binary logarithm of the rows in a group of a new database, from 1 to 16.
	GroupShift int
	// CheckpointBytes is the size of log at which a checkpoint starts. Negative means that none
	// starts by itself, not at Close either.
	CheckpointBytes int64
	// MaxValueBytes and MaxNesting limit one stored value.
	MaxValueBytes, MaxNesting int
}

// Open opens the database in a folder, which it creates if it is missing or empty.
func Open(path string, opts Options) (*Store, error) {
	opts.GroupShift = cmp.Or(opts.GroupShift, maxGroupShift)
	opts.MaxValueBytes, opts.MaxNesting = cmp.Or(opts.MaxValueBytes, 64<<20), cmp.Or(opts.MaxNesting, 256)
	switch {
	case opts.GroupShift < 1 || opts.GroupShift > maxGroupShift:
		return nil, fault.New(fault.Argument, "", "the group shift must be from 1 to %d, not %d", maxGroupShift, opts.GroupShift)
	case path == "":
		return nil, fault.New(fault.Argument, "", "the path of the database is empty").WithHint("use %s for one in memory", InMemory)
	}
	st := &Store{opts: opts, writing: make(chan struct{}, 1), saving: make(chan struct{}, 1), closing: make(chan struct{})}
	if path == InMemory {
		st.folder = &folder{fs: vfs.NewMemory(), dir: ".", identity: newIdentity()}
		st.start(st.emptyState())
		return st, nil
	}

	st.folder = &folder{fs: opts.FS, dir: path}
	if opts.FS == nil {
		// The program may change its working directory while the database is open.
		dir, err := filepath.Abs(path)
		if err != nil {
			return nil, vfs.Fault(err)
		}
		st.folder.fs, st.folder.dir = vfs.OS, dir
	}
	exists, err := st.folder.survey()
	switch {
	case err != nil:
	case !exists && (opts.ReadOnly || opts.MustExist):
		err = &fault.Error{Kind: fault.IO, Message: "there is no database at " + path, Cause: fs.ErrNotExist}
	case opts.ReadOnly:
		err = st.openFollower()
	default:
		err = st.openWriter(exists)
	}
	if err != nil {
		return nil, err
	}
	return st, nil
}

func newIdentity() identity {
	id := identity{created: time.Now().UnixMicro()}
	_, _ = rand.Read(id.id[:]) // it never fails
	return id
}

func (st *Store) emptyState() *Snapshot {
	return &Snapshot{catalog: schema.New(), shift: uint(st.opts.GroupShift), files: newFileSet(nil), modified: st.folder.created}
}

// start takes over a reference to s.
func (st *Store) start(s *Snapshot) {
	st.setHead(s)
	st.publish(s)
}

// survey reports whether the folder has a database, and fails if it has anything else instead.
func (f *folder) survey() (exists bool, err error) {
	info, err := f.fs.Stat(f.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, vfs.Fault(err)
	} else if !info.Dir {
		return false, fault.New(fault.IO, "", "%s is a file, and a uniq database is a folder", f.dir)
	}
	names, err := f.fs.List(f.dir)
	if err != nil {
		return false, vfs.Fault(err)
	}
	// A listing may miss a manifest that is being renamed.
	if _, err := f.fs.Stat(f.path(manifestName)); !errors.Is(err, fs.ErrNotExist) {
		return true, vfs.Fault(err)
	}
	creating := slices.Contains(names, firstManifestName)
	for _, name := range names {
		_, isData := dataNumber(name)
		switch {
		case name == lockName || name == firstManifestName || creating && wal.IsSegment(name):
		case isData || wal.IsSegment(name):
			return false, fault.New(fault.Corrupt, "", "%s is missing", f.path(manifestName)).WithHint("restore the database from a backup")
		default:
			return false, fault.New(fault.IO, "", "%s is not a uniq database: it holds other files, such as %q", f.dir, name).
				WithHint("name a new or empty folder")
		}
	}
	return false, nil
}

func (st *Store) openWriter(exists bool) (err error) {
	f := st.folder
	if exists {
		// A newer format is refused before the lock file can be made.
		_, err = f.readManifestFile()
	} else {
		err = vfs.Fault(vfs.MkdirAll(f.fs, f.dir))
	}
	if err != nil {
		return err
	}
	if st.lock, err = f.fs.Lock(f.path(lockName)); errors.Is(err, vfs.ErrLocked) {
		return fault.New(fault.Locked, "", "%s is already open for writing, in this process or another", f.dir).
			WithHint("close it there, or open it read-only")
	} else if err != nil {
		return vfs.Fault(err)
	}
	if !exists {
		// Another writer may have come and gone before the lock was taken.
		if exists, err = f.survey(); err == nil && !exists {
			f.identity = newIdentity()
			err = f.create(st.emptyState())
		}
	}
	if err == nil {
		err = st.recover()
	}
	if err != nil {
		_ = st.lock.Close() // the first error is the one to report
	}
	return err
}

// create writes the manifest and the log of a new database, whose state s is in synced files.
func (f *folder) create(s *Snapshot) error {
	data, err := (&manifest{identity: f.identity, nextFile: f.nextNumber(), state: s}).encode()
	if err != nil {
		return err
	}
	names, err := f.fs.List(f.dir)
	if err != nil {
		return vfs.Fault(err)
	}
	// The log of an interrupted attempt goes first: without the mark it would look like a damaged database.
	if names = slices.DeleteFunc(names, func(name string) bool { return !wal.IsSegment(name) }); len(names) != 0 {
		for _, name := range names {
			if err := f.fs.Remove(f.path(name)); err != nil {
				return vfs.Fault(err)
			}
		}
		if err := f.synced(f.fs.SyncDir(f.dir)); err != nil {
			return err
		}
	}
	if err := f.stage(firstManifestName, data); err != nil {
		return err
	}
	if err := wal.Create(f.logLocation(), 0); err != nil {
		return err
	}
	return f.install(firstManifestName)
}

// recover loads the manifest and replays the log.
func (st *Store) recover() error {
	f := st.folder
	m, err := f.readManifest(nil)
	if err != nil {
		return err
	}
	f.identity, f.nextFile = m.identity, m.nextFile
	defer m.state.Release()
	// A killed writer may have renamed the manifest and not synced the folder. Nothing that the
	// manifest before it needs may be removed until that is done.
	if err := f.synced(f.fs.SyncDir(f.dir)); err != nil {
		return err
	}
	r := newReplayer(m.state)
	if st.log, err = wal.Open(f.logLocation(), m.seq, f.replayWith(r)); err != nil {
		return err
	}
	s, err := r.finish()
	if err == nil {
		err = f.sweep(s.files.files)
	}
	if err != nil {
		_ = st.log.Close() // the first error is the one to report
		return err
	}
	_ = st.log.Trim(m.seq) // the next checkpoint removes what is left
	st.logged = r.bytes
	st.list(s.files.files)
	s.Retain()
	st.start(s)
	return nil
}

// replayWith blames the log for a record that cannot be applied, unless the fault lies elsewhere.
func (f *folder) replayWith(r *replayer) wal.Apply {
	return func(seq uint64, record []byte) error {
		err := r.apply(seq, record)
		if err == nil {
			return nil
		}
		if e, ok := errors.AsType[*fault.Error](err); ok && (e.Kind == fault.Unsupported || e.Kind == fault.Corrupt && e.Hint != "") {
			return err
		}
		return damaged("the log in "+f.dir, fmt.Errorf("record %d: %v", seq, err))
	}
}

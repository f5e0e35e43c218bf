package storage

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
)

// Backup writes the latest commit as a compact database in dest, a folder that is missing or empty.
// Writes go on meanwhile. The copy verifies every checksum, and its manifest comes last, so one
// that was interrupted does not open. It gets an id of its own: the two will part ways, and a
// file of one must not pass for the other's.
func (st *Store) Backup(ctx context.Context, dest string) (err error) {
	if dest == "" || dest == InMemory {
		return fault.New(fault.Argument, "", "a backup needs a folder, not %q", dest)
	}
	s, err := st.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	to := &folder{fs: st.opts.FS, dir: dest, identity: identity{id: newIdentity().id, created: st.folder.created}}
	if to.fs == nil {
		to.fs = vfs.OS
	}
	existed, err := to.vacant()
	if err != nil {
		return err
	}
	if err := vfs.MkdirAll(to.fs, dest); err != nil {
		return vfs.Fault(err)
	}
	lock, err := to.fs.Lock(to.path(lockName))
	if err != nil {
		return vfs.Fault(err)
	}
	// Another writer may have come and gone before the lock was taken.
	if _, err := to.vacant(); err != nil {
		_ = lock.Close() // the first error is the one to report
		return err
	}
	if err = to.fill(ctx, s); err == nil {
		return vfs.Fault(lock.Close())
	}
	to.empty()
	_ = lock.Close() // as above
	if to.remove(to.path(lockName)); !existed {
		to.remove(dest)
	}
	return err
}

// vacant fails unless the folder is missing or holds at most a lock file.
func (f *folder) vacant() (exists bool, err error) {
	names, err := f.fs.List(f.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if slices.ContainsFunc(names, func(name string) bool { return name != lockName }) {
		return true, fault.New(fault.IO, "", "cannot back up into %s, which is not empty", f.dir).WithHint("name a new or empty folder")
	}
	return true, vfs.Fault(err)
}

// fill makes an empty folder a database that holds s.
func (f *folder) fill(ctx context.Context, s *Snapshot) error {
	out := &dataWriter{folder: f}
	defer out.close()
	m, err := (&saver{ctx: ctx, out: out}).saveAll(s)
	if err == nil {
		err = out.seal()
	}
	if err == nil {
		err = out.wait()
	}
	if err != nil {
		return err
	}
	saved := m.rebased(s)
	defer saved.Release()
	for _, file := range saved.files.files {
		file.listed.Store(true)
	}
	return f.create(saved)
}

// empty removes what a failed backup wrote, the manifest first.
func (f *folder) empty() {
	f.remove(f.path(manifestName))
	names, _ := f.fs.List(f.dir) // what cannot be listed stays, and does not open
	for _, name := range names {
		_, isData := dataNumber(name)
		if isData || name == firstManifestName || wal.IsSegment(name) {
			f.remove(f.path(name))
		}
	}
}

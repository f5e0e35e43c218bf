package wal

import (
	"errors"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/uniq-db/uniq/storage/vfs"
)

// Create durably starts an empty log whose first record will be after+1.
// Call it before writing the first manifest: a manifest without its log is damage.
func Create(loc Location, after uint64) error {
	header, _ := loc.header(after + 1)
	if err := vfs.WriteFile(loc.FS, loc.path(after+1), header); err != nil {
		return vfs.Fault(err)
	}
	return vfs.Fault(loc.FS.SyncDir(loc.Dir))
}

// Open replays the records that follow after, drops a torn tail, and returns the log ready for
// more. The caller holds the database's lock. After is as for [NewReader].
// Nothing is changed if the log is damaged or apply fails.
func Open(loc Location, after uint64, apply Apply) (*Log, error) {
	r, err := NewReader(loc, after)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	if err := r.Replay(apply); err != nil {
		return nil, err
	}
	file, err := loc.FS.OpenWrite(loc.path(r.first))
	if err != nil {
		return nil, vfs.Fault(err)
	}
	l := &Log{
		loc: loc, file: file, first: r.first, seed: r.seed,
		end: r.offset, allocated: r.offset, last: r.Last(), durable: r.durable,
	}
	l.synced.L = &l.mu
	if err := l.settle(r); err != nil {
		_ = file.Close()
		return nil, vfs.Fault(err)
	}
	return l, nil
}

// Replay is Poll for the first reading of a log. It also makes sure that the chain of segments
// was not cut short.
func (r *Reader) Replay(apply Apply) error {
	// Looking first is safe beside a writer, which seals a segment before it writes to the next.
	newest, err := r.loc.newestUsed()
	if err != nil {
		return vfs.Fault(err)
	}
	for {
		if err := r.Poll(apply); err != nil || r.first >= newest {
			return err
		}
		// A seal is lost if its writer was killed before syncing it and the power failed later.
		if _, err := r.loc.FS.Stat(r.loc.path(r.next)); r.next == r.first || errors.Is(err, fs.ErrNotExist) {
			return damaged(r.loc.path(r.first), "it ends at record %d, but the log goes on in %s", r.Last(), r.loc.path(newest))
		}
		if err := r.enter(r.next); err != nil {
			return err
		}
	}
}

// newestUsed returns the first record of the last segment that holds more than its header.
func (loc Location) newestUsed() (newest uint64, err error) {
	names, err := loc.FS.List(loc.Dir)
	if err != nil {
		return 0, err
	}
	for _, name := range names {
		first, ok := parseName(name)
		if !ok {
			continue
		}
		info, err := loc.FS.Stat(filepath.Join(loc.Dir, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return 0, err
		}
		if info.Size > headerSize {
			newest = max(newest, first)
		}
	}
	return newest, nil
}

// settle makes the segment end with the last record that r read, durably.
func (l *Log) settle(r *Reader) error {
	size, err := l.file.Size()
	if err != nil {
		return err
	}
	tail, err := r.read(l.end, frameSize)
	if err != nil {
		return err
	}
	f, ok := parseFrame(tail, l.seed, l.end)
	marked := ok && f.kind == kindMark
	if marked {
		l.allocated += frameSize
	}
	if l.durable == l.last && size == l.allocated {
		return nil
	}
	// Records after a torn one must not come back when the gap before them is filled.
	if err := l.file.Truncate(l.allocated); err != nil {
		return err
	}
	// A failed sync can leave pages in the cache that count as written but never reached the disk,
	// so what no frame vouches for is written again.
	if l.durable < l.last {
		from := io.NewSectionReader(l.file, r.unvouched, l.end-r.unvouched)
		if _, err := io.Copy(io.NewOffsetWriter(l.file, r.unvouched), from); err != nil {
			return err
		}
	}
	if err := l.file.Sync(); err != nil {
		return err
	}
	l.durable = l.last
	l.mark()
	return nil
}

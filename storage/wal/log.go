package wal

import (
	"errors"
	"hash/crc32"
	"path/filepath"
	"sync"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
)

// A segment is filled with zeros ahead of its records, so that syncing one changes neither the
// file's size nor its blocks and needs no commit of the file system's journal. The step grows with
// the segment: a short session writes little, and a long one seldom pays.
const (
	minGrowth = 16 << 10
	maxGrowth = 1 << 20
)

// maxJoined is the longest payload that is copied behind its frame to save a write.
const maxJoined = 64 << 10

var zeros [64 << 10]byte

// Log appends records. It is safe for concurrent use.
//
// A failed Append leaves the log as it was. After a failed sync nobody knows what the disk holds,
// so every later call fails until the log is opened again.
type Log struct {
	loc Location

	mu    sync.Mutex
	file  vfs.File
	first uint64
	seed  uint32
	// end is where the next record goes; the file is allocated bytes long.
	end, allocated int64
	last, durable  uint64
	// syncing is set while one caller syncs for all, without mu; synced wakes the others.
	syncing bool
	synced  sync.Cond
	failure error
	buf     []byte
}

// Append writes a record and returns its number. It is durable once Sync of that number returns.
func (l *Log) Append(payload []byte) (uint64, error) {
	f := frame{kind: kindRecord, length: int64(len(payload)), payloadCRC: crc32.Checksum(payload, castagnoli)}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.failure != nil {
		return 0, l.failure
	}
	end := l.end + frameSize + f.length
	// Room for a mark or seal is taken first, so that a full disk cannot strike after the record is whole.
	if err := l.allocate(end, end+frameSize); err != nil {
		return 0, vfs.Fault(err)
	}
	if err := l.write(f, payload); err != nil {
		if l.file.Truncate(l.end) != nil {
			return 0, l.fail(err)
		}
		l.allocated = l.end
		l.mark()
		return 0, vfs.Fault(err)
	}
	l.end = end
	l.last++
	return l.last, nil
}

// allocate makes the file at least need bytes long, with zeros from where the next record ends.
func (l *Log) allocate(recordEnd, need int64) error {
	if need <= l.allocated {
		return nil
	}
	want := need + min(max(l.end, minGrowth), maxGrowth)
	for at := max(l.allocated, recordEnd); at < want; {
		n, err := l.file.WriteAt(zeros[:min(want-at, int64(len(zeros)))], at)
		if at += int64(n); n > 0 {
			l.allocated = at
		}
		if err != nil && at < need {
			return err
		} else if err != nil {
			break
		}
	}
	return nil
}

// write puts a frame at the end of the log, without moving the end.
func (l *Log) write(f frame, payload []byte) error {
	f.seq, f.durable = l.last+1, l.durable
	l.buf = append(l.buf[:0], zeros[:frameSize]...)
	f.put(l.buf, l.seed, l.end)
	if len(payload) <= maxJoined {
		l.buf = append(l.buf, payload...)
	} else if _, err := l.file.WriteAt(payload, l.end+frameSize); err != nil {
		return err
	}
	_, err := l.file.WriteAt(l.buf, l.end)
	return err
}

// mark vouches for the durable records. They are safe without it, so a failure is not reported.
func (l *Log) mark() {
	if l.write(frame{kind: kindMark}, nil) == nil {
		l.allocated = max(l.allocated, l.end+frameSize)
	}
}

func (l *Log) fail(err error) error {
	l.failure = fault.New(fault.IO, "WritesStopped", "the log could not be made durable, so writing has stopped: %w", err).
		WithHint("reopen the database, and check whether the last transaction is there")
	return l.failure
}

// Sync returns once record seq is on disk. Callers that wait together share one sync.
func (l *Log) Sync(seq uint64) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.syncThrough(min(seq, l.last))
}

func (l *Log) syncThrough(seq uint64) error {
	for l.durable < seq {
		if l.syncing {
			l.synced.Wait()
			continue
		}
		if l.failure != nil {
			return l.failure
		}
		file, covered := l.file, l.last
		l.syncing = true
		l.mu.Unlock()
		err := file.Sync()
		l.mu.Lock()
		l.syncing = false
		l.synced.Broadcast()
		if err != nil {
			return l.fail(err)
		}
		l.durable = covered
		l.mark()
	}
	return nil
}

// drain returns with every record durable and no sync under way.
func (l *Log) drain() error {
	for l.durable < l.last {
		if err := l.syncThrough(l.last); err != nil {
			return err
		}
	}
	return l.failure
}

// Rotate syncs the log, starts a new segment unless the current one is empty, and returns the number
// of the last record before it. A checkpoint stores that number, for Open to resume after.
func (l *Log) Rotate() (uint64, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.drain(); err != nil {
		return 0, err
	}
	if l.last < l.first {
		return l.last, nil
	}
	if err := l.allocate(l.end, l.end+frameSize); err != nil {
		return 0, vfs.Fault(err)
	}
	if err := Create(l.loc, l.last); err != nil {
		return 0, err
	}
	next, err := l.loc.FS.OpenWrite(l.loc.path(l.last + 1))
	if err != nil {
		return 0, vfs.Fault(err)
	}
	if err = l.write(frame{kind: kindSeal}, nil); err == nil {
		err = l.file.Sync()
	}
	if err != nil {
		_ = next.Close()
		return 0, l.fail(err)
	}
	_ = l.file.Close() // All that it holds is durable.
	l.file, l.first = next, l.last+1
	_, l.seed = l.loc.header(l.first)
	l.end, l.allocated = headerSize, headerSize
	return l.last, nil
}

// Trim removes the segments before the one that follows after, a number from Rotate which a
// durable manifest now holds. What it fails to remove, a later call does.
func (l *Log) Trim(after uint64) error {
	names, err := l.loc.FS.List(l.loc.Dir)
	for _, name := range names {
		if first, ok := parseName(name); ok && first <= after {
			err = errors.Join(err, l.loc.FS.Remove(filepath.Join(l.loc.Dir, name)))
		}
	}
	return vfs.Fault(err)
}

// Last returns the number of the last record appended.
func (l *Log) Last() uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.last
}

// Size returns the bytes of the records in the current segment.
func (l *Log) Size() int64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.end - headerSize
}

// Err returns the failure that stopped the log, if one has.
func (l *Log) Err() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.failure
}

// Close syncs the log and gives back the space allocated ahead.
func (l *Log) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file == nil {
		return nil
	}
	err := l.drain()
	if err == nil && l.allocated > l.end+frameSize {
		err = l.file.Truncate(l.end + frameSize)
	}
	if closeErr := l.file.Close(); err == nil {
		err = closeErr
	}
	l.file, l.failure = nil, fault.New(fault.Closed, "", "the database is closed")
	return vfs.Fault(err)
}

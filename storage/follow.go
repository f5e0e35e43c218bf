package storage

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"slices"
	"sync/atomic"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
)

// follower keeps a read-only store up with a writer in another process. It takes no lock and
// writes nothing: it reads the log's tail, and the manifest again when the log announces one.
// Store.mu guards it.
type follower struct {
	reader *wal.Reader
	// manifestSeq tells the manifest that was loaded from any other.
	manifestSeq uint64
	// announced is set once the log has said that another manifest may come.
	announced bool
	// lost is set while the head lacks records that the reader has passed.
	lost bool
	// quiet, which is read without the lock, is set while only the log can bring news.
	quiet atomic.Pointer[wal.End]
}

func (st *Store) openFollower() error {
	st.follower = &follower{}
	return st.reload()
}

// manifestSeq reads the header of the manifest now in force.
func (f *folder) manifestSeq() (uint64, error) {
	file, err := f.fs.Open(f.path(manifestName))
	if err != nil {
		return 0, vfs.Fault(err)
	}
	defer file.Close()
	var seq [8]byte
	_, err = file.ReadAt(seq[:], manifestSeqAt)
	return binary.LittleEndian.Uint64(seq[:]), vfs.Fault(err)
}

// follow brings the published snapshot of a read-only store up to date.
func (st *Store) follow() error {
	w := st.follower
	if w == nil {
		return nil
	}
	if end := w.quiet.Load(); end != nil && end.Stands() {
		return nil
	}
	st.mu.Lock()
	defer st.mu.Unlock()
	if st.closed {
		return errClosed
	}
	if w.quiet.Store(nil); !w.lost {
		records, err := w.read(w.reader.Poll)
		if err == nil && !st.superseded() && st.advance(st.head, records) == nil {
			if !w.announced {
				w.quiet.Store(w.reader.End())
			}
			return nil
		}
	}
	// If something is really wrong, loading afresh finds it too.
	return st.reload()
}

type logRecord struct {
	seq     uint64
	payload []byte
}

// read collects records. They may be applied only if, afterwards, the manifest is still the same:
// a commit by checkpoint is not in the log, and the records after it build on it.
func (w *follower) read(from func(wal.Apply) error) (records []logRecord, err error) {
	err = from(func(seq uint64, payload []byte) error {
		if isCheckpointRecord(payload) {
			w.announced = true
		} else {
			records = append(records, logRecord{seq, slices.Clone(payload)})
		}
		return nil
	})
	return records, err
}

func (st *Store) superseded() bool {
	if !st.follower.announced {
		return false
	}
	seq, err := st.folder.manifestSeq()
	return err != nil || seq != st.follower.manifestSeq
}

// advance publishes a state with records applied to it.
func (st *Store) advance(from *Snapshot, records []logRecord) error {
	if len(records) == 0 && from == st.head {
		return nil
	}
	r := newReplayer(from)
	apply := st.folder.replayWith(r)
	for _, record := range records {
		if err := apply(record.seq, record.payload); err != nil {
			return err
		}
	}
	s, err := r.finish()
	if err == nil {
		s.Retain()
		st.start(s)
	}
	return err
}

// reload starts again from the manifest, as often as a checkpoint overtakes it.
func (st *Store) reload() error {
	st.follower.lost = true
	for {
		before, _ := st.folder.manifestSeq() // if it cannot be read, load says why
		err := st.load()
		if err == nil {
			st.follower.lost = false
			return nil
		}
		if errors.Is(err, fs.ErrNotExist) {
			if after, seqErr := st.folder.manifestSeq(); seqErr == nil && after != before {
				continue
			}
		}
		if !errors.Is(err, errOvertaken) {
			return err
		}
	}
}

var errOvertaken = errors.New("a newer manifest has come")

func (st *Store) load() error {
	f, w := st.folder, st.follower
	var mapped []*dataFile
	if st.head != nil {
		mapped = st.head.files.files
	}
	m, err := f.readManifest(mapped)
	if err != nil {
		return err
	}
	defer m.state.Release()
	if st.head == nil {
		f.identity = m.identity
	} else if m.id != f.id {
		return fault.New(fault.IO, "", "%s now holds another database", f.dir).WithHint("open it again")
	}
	reader, err := wal.NewReader(f.logLocation(), m.seq)
	if err != nil {
		return err
	}
	w.manifestSeq, w.announced = m.seq, false
	records, err := w.read(reader.Replay)
	if err == nil && w.announced {
		var seq uint64
		if seq, err = f.manifestSeq(); err == nil && seq != m.seq {
			err = errOvertaken
		}
	}
	if err == nil {
		err = st.advance(m.state, records)
	}
	if err == nil {
		reader, w.reader = w.reader, reader
	}
	if reader != nil {
		_ = reader.Close() // it was only read
	}
	return err
}

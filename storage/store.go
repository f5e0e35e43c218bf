// Package storage keeps the graph: immutable snapshots for any number of readers, one writing
// transaction at a time, and the log and checkpoints that make commits last.
//
// A snapshot is a persistent tree: tables, then columns and adjacencies, then a cell for each row
// group. A commit copies the paths to what it changed, and appends a record to the log. A
// checkpoint writes the changed cells to a new data file, swaps the manifest, and moves the
// commits made meanwhile onto what it wrote.
//
// It is part of the engine and not offered as API.
package storage

import (
	"context"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"sync"
	"sync/atomic"
	"time"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/storage/wal"
)

// Store is an open database. It is safe for concurrent use.
//
// Locks are taken in the order writing, saving, mu. Readers take none.
type Store struct {
	opts   Options
	folder *folder
	// A store in memory has neither lock nor log, and a read-only one has a follower instead.
	lock     io.Closer
	log      *wal.Log
	follower *follower

	// published is the last durable commit, or nil once closed. It holds its files' stripes open.
	published atomic.Pointer[Snapshot]

	// unsaved is what CheckpointFailure returns.
	unsaved atomic.Pointer[error]

	// writing is held by the transaction, and saving by the checkpoint. Each has room for one.
	writing, saving chan struct{}
	closing         chan struct{}
	// rules, which writing guards, belongs to the catalog last written under.
	rules *rules

	mu     sync.Mutex
	closed bool
	// head is the last commit in the log, which may await its sync. It holds a reference.
	head *Snapshot
	// txMoves holds the checkpoints that have finished while the transaction has been open.
	txOpen  bool
	txMoves []*moves
	// logged counts the bytes of all records. saved and attempted are its values at the start of
	// the last checkpoint to succeed, and of the last to be tried.
	logged, saved, attempted int64
	// background is closed when the checkpoint that runs in the background ends.
	background chan struct{}
	listed     map[*dataFile]bool
	dataBytes  int64
}

var (
	errClosed   = fault.New(fault.Closed, "", "the database is closed")
	errReadOnly = fault.New(fault.ReadOnly, "", "the database is open read-only")
)

// ReadOnly reports whether the store was opened read-only.
func (st *Store) ReadOnly() bool { return st.opts.ReadOnly }

// Snapshot returns the latest commit, also if another process made it. Release it.
func (st *Store) Snapshot() (*Snapshot, error) {
	if err := st.follow(); err != nil {
		return nil, err
	}
	for {
		s := st.published.Load()
		if s == nil {
			return nil, errClosed
		}
		if retain(&s.files.refs) {
			return s, nil
		}
	}
}

// setHead takes over a reference to s. The caller holds mu.
func (st *Store) setHead(s *Snapshot) {
	if st.head != nil {
		st.head.Release()
	}
	st.head = s
}

// publish shows s to readers, or with nil shows them nothing more. The caller holds mu.
func (st *Store) publish(s *Snapshot) {
	old := st.published.Load()
	if s != nil && old != nil && s.files == old.files {
		st.published.Store(s)
		return
	}
	if s != nil {
		s.files.openStripes()
	}
	if st.published.Store(s); old != nil {
		old.files.closeStripes()
	}
}

// stopped says why nothing more can be written, if that is so.
func (st *Store) stopped() error {
	if err := st.folder.stopped.Load(); err != nil {
		return err
	}
	if st.log != nil {
		return st.log.Err()
	}
	return nil
}

// acquire takes writing or saving. Those who wait are served in order.
func (st *Store) acquire(ctx context.Context, lock chan struct{}) error {
	select {
	case lock <- struct{}{}:
	default:
		select {
		case lock <- struct{}{}:
		case <-ctx.Done():
			return canceled(ctx)
		case <-st.closing:
			return errClosed
		}
	}
	select {
	case <-st.closing:
		<-lock
		return errClosed
	default:
		return nil
	}
}

// Begin waits for its turn, and starts a transaction that must be committed or rolled back.
func (st *Store) Begin(ctx context.Context) (*Tx, error) {
	if st.ReadOnly() {
		return nil, errReadOnly
	}
	if err := st.awaitRoom(ctx); err != nil {
		return nil, err
	}
	if err := st.acquire(ctx, st.writing); err != nil {
		return nil, err
	}
	st.mu.Lock()
	if err := st.writable(); err != nil {
		st.mu.Unlock()
		<-st.writing
		return nil, err
	}
	tx := newTx(st, st.head)
	st.head.Retain()
	tx.fileSets, tx.limit = append(tx.fileSets, st.head.files), 4*st.checkpointBytes()
	st.txOpen = true
	st.mu.Unlock()
	tx.adoptRules()
	return tx, nil
}

// writable needs mu.
func (st *Store) writable() error {
	if st.closed {
		return errClosed
	}
	return st.stopped()
}

// awaitRoom holds a writer back while the log outgrows a running checkpoint.
func (st *Store) awaitRoom(ctx context.Context) error {
	st.mu.Lock()
	running, full := st.background, st.logged-st.attempted > 2*st.checkpointBytes()
	st.mu.Unlock()
	if running != nil && full {
		select {
		case <-running:
		case <-ctx.Done():
		}
	}
	return canceled(ctx)
}

func (st *Store) endWriting() {
	st.mu.Lock()
	st.txOpen, st.txMoves = false, nil
	st.mu.Unlock()
	<-st.writing
}

// finalState returns tx's view, moved onto the files of the checkpoints that passed it, with a
// reference of its own. The caller holds mu.
func (st *Store) finalState(tx *Tx, now int64) *Snapshot {
	s := tx.view
	s.epoch, s.modified = tx.epoch, now
	if len(st.txMoves) == 0 {
		s.Retain()
		return &s
	}
	for _, m := range st.txMoves {
		m.apply(&s)
	}
	s.files = newFileSet(s.usage())
	return &s
}

// commit logs a transaction and ends it. The next may start while this one waits for its sync.
func (st *Store) commit(tx *Tx) error {
	s, err := st.append(tx)
	if err != nil {
		return err
	}
	defer s.Release()
	tx.Rollback()
	if st.log != nil {
		if err := st.log.Sync(s.seq); err != nil {
			return err
		}
	}
	st.mu.Lock()
	defer st.mu.Unlock()
	if shown := st.published.Load(); shown != nil && shown.seq < s.seq {
		if st.head.seq == s.seq {
			s = st.head // the same commit, perhaps on newer files
		}
		st.publish(s)
	}
	return nil
}

// append makes tx's view the head, and returns it with a reference. A transaction that wrote
// nothing gets the head, which it may have read before that was durable.
func (st *Store) append(tx *Tx) (*Snapshot, error) {
	st.mu.Lock()
	defer st.mu.Unlock()
	if err := st.writable(); err != nil {
		return nil, err
	}
	if len(tx.record) != 0 {
		now, seq := time.Now().UnixMicro(), st.head.seq+1
		if st.log != nil {
			var err error
			if seq, err = st.log.Append(tx.finishRecord(now)); err != nil {
				return nil, err
			}
		}
		s := st.finalState(tx, now)
		s.seq = seq
		st.setHead(s)
		st.logged += int64(len(tx.record)) + recordOverhead
		st.startCheckpoint()
	}
	st.head.Retain()
	return st.head, nil
}

// recordOverhead is about what the log adds to a record.
const recordOverhead = 32

// Close waits for a running checkpoint, and makes one more unless the log is short. Snapshots stay
// readable until they are released. A transaction that is still open can no longer commit.
func (st *Store) Close() error {
	st.mu.Lock()
	if st.closed {
		st.mu.Unlock()
		return nil
	}
	st.closed = true
	close(st.closing)
	background := st.background
	st.mu.Unlock()
	if background != nil {
		<-background
	}
	st.saving <- struct{}{}

	var errs []error
	if st.log != nil {
		if st.opts.CheckpointBytes >= 0 && st.logged-st.saved > closingCheckpointBytes {
			// The log has everything, so a full disk is no reason to complain.
			if err := st.checkpoint(context.Background(), false, nil); !vfs.IsFull(err) {
				errs = append(errs, err)
			}
		}
		errs = append(errs, st.log.Close())
	}
	st.mu.Lock()
	defer st.mu.Unlock()
	st.publish(nil)
	st.head.Release()
	st.folder.close()
	if st.follower != nil {
		errs = append(errs, st.follower.reader.Close())
	}
	if st.lock != nil {
		errs = append(errs, st.lock.Close())
	}
	return vfs.Fault(errors.Join(errs...))
}

// Info describes a database's files.
type Info struct {
	FormatVersion int
	// ID tells the database from all others, its backups included.
	ID string
	// Modified is the time of the last commit.
	Created, Modified time.Time
	// Files counts the data files. DataBytes includes the manifest.
	Files               int
	DataBytes, LogBytes int64
}

// Info describes the database as it is on disk.
func (st *Store) Info() (Info, error) {
	s, err := st.Snapshot()
	if err != nil {
		return Info{}, err
	}
	defer s.Release()
	f := st.folder
	info := Info{
		FormatVersion: FormatVersion,
		ID:            hex.EncodeToString(f.id[:]),
		Created:       time.UnixMicro(f.created).UTC(),
		Modified:      time.UnixMicro(s.modified).UTC(),
	}
	names, err := f.fs.List(f.dir)
	if err != nil {
		return Info{}, vfs.Fault(err)
	}
	for _, name := range names {
		stat, err := f.fs.Stat(f.path(name))
		switch _, isData := dataNumber(name); {
		case errors.Is(err, fs.ErrNotExist): // a checkpoint has just removed it
		case err != nil:
			return Info{}, vfs.Fault(err)
		case isData:
			info.Files++
			info.DataBytes += stat.Size
		case name == manifestName:
			info.DataBytes += stat.Size
		case wal.IsSegment(name):
			info.LogBytes += stat.Size
		}
	}
	return info, nil
}

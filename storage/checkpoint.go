package storage

import (
	"context"
	"fmt"
	"time"

	"github.com/uniq-db/uniq/internal/fault"
)

const (
	// defaultCheckpointBytes keeps recovery within about a second.
	defaultCheckpointBytes = 8 << 20
	// A large database waits for a log of 1/logShare of its size, since changes at random rewrite all of it.
	logShare = 32
	// closingCheckpointBytes is the log that Close leaves for Open to replay.
	closingCheckpointBytes = 64 << 10

	// Once there are more than maxSmallFiles under smallFileBytes, a checkpoint joins them.
	smallFileBytes = 1 << 20
	maxSmallFiles  = 8

	// maxMissed is how often an index may change during a checkpoint before one holds writers back.
	maxMissed = 2
)

// Checkpoint moves all commits from the log to the data files.
func (st *Store) Checkpoint(ctx context.Context) error { return st.checkpointNow(ctx, false) }

// Compact is Checkpoint that also gives back all the space of deleted and overwritten data.
func (st *Store) Compact(ctx context.Context) error {
	if err := st.checkpointNow(ctx, false); err != nil {
		return err
	}
	// Only now is it known which parts the indexes have dropped.
	return st.checkpointNow(ctx, true)
}

func (st *Store) checkpointNow(ctx context.Context, compact bool) error {
	if st.ReadOnly() {
		return errReadOnly
	}
	if err := st.acquire(ctx, st.saving); err != nil {
		return err
	}
	defer func() { <-st.saving }()
	return st.checkpoint(ctx, compact, nil)
}

// commitByCheckpoint commits a transaction that has no log record.
func (st *Store) commitByCheckpoint(ctx context.Context, tx *Tx) error {
	if err := st.acquire(ctx, st.saving); err != nil {
		return err
	}
	defer func() { <-st.saving }()
	return st.checkpoint(ctx, false, tx)
}

// checkpointBytes is the size of log that starts a checkpoint. The caller holds mu.
func (st *Store) checkpointBytes() int64 {
	if st.opts.CheckpointBytes > 0 {
		return st.opts.CheckpointBytes
	}
	return max(defaultCheckpointBytes, st.dataBytes/logShare)
}

// startCheckpoint starts one in the background if it is due. The caller holds mu.
func (st *Store) startCheckpoint() {
	if st.background != nil || st.closed || st.opts.CheckpointBytes < 0 || st.logged-st.attempted < st.checkpointBytes() {
		return
	}
	exclusive := false
	for _, slot := range st.head.indexes.All() {
		exclusive = exclusive || slot.missed >= maxMissed
	}
	done := make(chan struct{})
	st.background, st.attempted = done, st.logged
	go func() {
		defer close(done)
		// A failure loses nothing and is tried again later. One that stops writing shows at the next write.
		if err := st.backgroundCheckpoint(exclusive); err != nil {
			st.unsaved.Store(&err)
		}
		st.mu.Lock()
		defer st.mu.Unlock()
		st.background = nil
		st.startCheckpoint()
	}()
}

// CheckpointFailure returns why a background checkpoint failed, unless one has succeeded since.
func (st *Store) CheckpointFailure() error {
	if err := st.unsaved.Load(); err != nil {
		return *err
	}
	return nil
}

func (st *Store) backgroundCheckpoint(exclusive bool) error {
	ctx := context.Background()
	if exclusive {
		if err := st.acquire(ctx, st.writing); err != nil {
			return err
		}
		defer func() { <-st.writing }()
	}
	return st.checkpointNow(ctx, false)
}

// checkpoint saves the head or, if there is one, tx's view. The caller holds saving.
func (st *Store) checkpoint(ctx context.Context, compact bool, tx *Tx) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(fault.Internal, "", "a checkpoint failed: %s", fmt.Sprint(cause))
		}
	}()
	p, err := st.planCheckpoint(compact, tx)
	if p == nil {
		return err
	}
	defer p.state.Release()

	out := &dataWriter{folder: st.folder}
	defer out.close()
	m, err := (&saver{ctx: ctx, out: out, stays: p.stays}).saveAll(p.state)
	if err != nil {
		return err
	}
	if err := out.seal(); err != nil {
		return err
	}
	for _, w := range append(p.spills, out) {
		if err := w.wait(); err != nil {
			return err
		}
	}
	saved := m.rebased(p.state)
	defer saved.Release()
	if err := st.folder.swapManifest(saved, p.seq); err != nil {
		return err
	}
	st.finishCheckpoint(p, m, saved, tx != nil)
	return nil
}

// checkpointPlan is what a checkpoint is to save.
type checkpointPlan struct {
	state  *Snapshot
	seq    uint64
	logged int64
	stays  map[*dataFile]bool
	spills []*dataWriter
}

// planCheckpoint cuts the log where the checkpoint will end it. It returns nil if there is nothing to do.
func (st *Store) planCheckpoint(compact bool, tx *Tx) (*checkpointPlan, error) {
	st.mu.Lock()
	defer st.mu.Unlock()
	if err := st.stopped(); err != nil {
		return nil, err
	}
	if tx == nil && !compact && st.logged == st.saved {
		return nil, nil
	}
	p := &checkpointPlan{logged: st.logged, state: st.head}
	if tx != nil {
		p.state, p.spills = st.finalState(tx, time.Now().UnixMicro()), tx.spillWriters()
	} else {
		p.state.Retain()
	}
	usage := p.state.usage()
	p.stays = filesToKeep(usage, p.spills, compact)
	if tx == nil && st.logged == st.saved && len(p.stays) == len(usage) {
		p.state.Release()
		return nil, nil
	}
	var err error
	if p.seq, err = st.cutLog(); err != nil {
		p.state.Release()
		return nil, err
	}
	return p, nil
}

// cutLog tells followers to look for a new manifest, and returns the last record that it will include.
func (st *Store) cutLog() (uint64, error) {
	if st.log == nil {
		return st.head.seq, nil
	}
	if _, err := st.log.Append([]byte{recordCheckpoint}); err != nil {
		return 0, err
	}
	return st.log.Rotate()
}

// filesToKeep leaves out the files that are mostly dead, or for compact at all, and the small ones if they are many.
func filesToKeep(usage map[*dataFile]int64, spills []*dataWriter, compact bool) map[*dataFile]bool {
	stays := map[*dataFile]bool{}
	for _, w := range spills {
		for _, file := range w.files {
			stays[file] = true
		}
	}
	small := 0
	for file := range usage {
		if file.size < smallFileBytes {
			small++
		}
	}
	for file, live := range usage {
		live += blobAlignment
		crowded := file.size < smallFileBytes && (small > maxSmallFiles || compact && small > 1)
		if crowded || 2*live < file.size || compact && live < file.size {
			delete(stays, file)
		} else if file.listed.Load() {
			stays[file] = true
		}
	}
	return stays
}

// rebased returns s as m changes it, with a reference of its own.
func (m *moves) rebased(s *Snapshot) *Snapshot {
	next := *s
	m.apply(&next)
	next.files = newFileSet(next.usage())
	return &next
}

// swapManifest makes s, all of which is in synced files, the state on disk up to record seq.
func (f *folder) swapManifest(s *Snapshot, seq uint64) error {
	data, err := (&manifest{identity: f.identity, seq: seq, nextFile: f.nextNumber(), state: s}).encode()
	if err != nil {
		return err
	}
	if err := f.stage(nextManifestName, data); err != nil {
		return err
	}
	if err = f.install(nextManifestName); err == nil || f.stopped.Load() != nil {
		for _, file := range s.files.files {
			file.listed.Store(true)
		}
	}
	return err
}

// finishCheckpoint moves the head onto the new files, and removes what the manifest no longer needs.
func (st *Store) finishCheckpoint(p *checkpointPlan, m *moves, saved *Snapshot, committed bool) {
	st.mu.Lock()
	if committed {
		saved.seq = p.seq
		saved.Retain()
		st.setHead(saved)
		st.publish(saved)
	} else {
		st.setHead(m.rebased(st.head))
		if st.published.Load().seq == st.head.seq {
			st.publish(st.head)
		}
		if st.txOpen {
			st.txMoves = append(st.txMoves, m)
		}
	}
	st.saved, st.attempted = p.logged, max(st.attempted, p.logged)
	dropped := st.list(saved.files.files)
	st.unsaved.Store(nil)
	st.mu.Unlock()

	st.folder.remove(dropped...)
	if st.log != nil {
		_ = st.log.Trim(p.seq) // the next checkpoint removes what is left
	}
}

// list notes the files of a new manifest, and returns the paths of the last one's that it lacks.
// The caller holds mu.
func (st *Store) list(files []*dataFile) (dropped []string) {
	listed := make(map[*dataFile]bool, len(files))
	st.dataBytes = 0
	for _, file := range files {
		listed[file] = true
		st.dataBytes += file.size
	}
	for file := range st.listed {
		if !listed[file] {
			file.listed.Store(false)
			dropped = append(dropped, file.path)
		}
	}
	st.listed = listed
	return dropped
}

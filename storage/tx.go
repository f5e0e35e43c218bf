package storage

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
)

// Tx is the writing transaction, for one goroutine. A write that fails may be half done: roll
// back after it, to a savepoint or altogether.
type Tx struct {
	txState
	store *Store
	// epoch is the one being written under, and firstEpoch the transaction's first.
	epoch, firstEpoch cow.Epoch
	ended             bool
	// limit bounds the log record, and the bases held in memory.
	limit int64
	// rules belongs to the view's catalog. Loaders read it from other goroutines.
	rules atomic.Pointer[rules]

	// fileSets holds a reference to each set that the view has had.
	fileSets []*fileSet
	// spills are the writers of the data files that the transaction has made.
	spillsMu sync.Mutex
	spills   []*dataWriter
	pages    weak.Pointer[pagePool]

	// typesAt caches the edge types that have lists for a partition.
	typesAt map[value.LabelID][]value.TypeID
	labels  []value.LabelID
	props   []Property
	list    ListBuffer
	changes []indexChange
}

// txState is what a savepoint keeps.
type txState struct {
	view Snapshot
	held footprint
	// record is the log record so far. An unlogged transaction has none, and commits by checkpoint.
	record   []byte
	unlogged bool

	// The end of the statement checks these.
	touchedNodes, relabelled, deletedNodes []value.VID
	touchedEdges                           []value.Edge
}

// rules is a catalog's guard, which may be nil.
type rules struct {
	catalog *schema.Catalog
	guard   Guard
}

// Savepoint is a state to return to. It needs no release.
type Savepoint struct{ state txState }

func newTx(st *Store, from *Snapshot) *Tx {
	tx := &Tx{store: st, epoch: cow.NewEpoch()}
	tx.view, tx.firstEpoch = *from, tx.epoch
	return tx
}

// View returns the transaction's own state, which is valid until its next write and is not released.
func (tx *Tx) View() *Snapshot { return &tx.view }

// Freeze returns the transaction's state as a snapshot that later writes leave alone. Release it.
func (tx *Tx) Freeze() *Snapshot {
	frozen := tx.view
	tx.epoch = cow.NewEpoch()
	frozen.Retain()
	return &frozen
}

// Savepoint marks the present state.
func (tx *Tx) Savepoint() Savepoint {
	tx.epoch = cow.NewEpoch()
	return Savepoint{tx.detached()}
}

// RollbackTo undoes what followed a savepoint. Later savepoints, and open loaders, are of no more use.
func (tx *Tx) RollbackTo(p Savepoint) {
	if tx.ended {
		return
	}
	tx.txState, tx.epoch, tx.typesAt = p.state.detached(), cow.NewEpoch(), nil
	tx.adoptRules()
}

// detached copies the lists that EndStatement sorts in place.
func (s txState) detached() txState {
	s.touchedNodes, s.touchedEdges = slices.Clone(s.touchedNodes), slices.Clone(s.touchedEdges)
	s.relabelled = slices.Clone(s.relabelled)
	return s
}

// Memory estimates the bytes that the transaction holds.
func (tx *Tx) Memory() int64 {
	return max(0, tx.held.patches) + max(0, tx.held.bases) + int64(cap(tx.record))
}

// Commit ends the statement and then the transaction, whether or not it succeeds. When it returns
// nil the changes are on disk and in every new snapshot.
func (tx *Tx) Commit(ctx context.Context) error {
	defer tx.Rollback()
	if err := tx.EndStatement(); err != nil {
		return err
	}
	if err := canceled(ctx); err != nil {
		return err
	}
	if err := tx.settleIndexes(ctx); err != nil {
		return err
	}
	if tx.unlogged {
		return tx.store.commitByCheckpoint(ctx, tx)
	}
	return tx.store.commit(tx)
}

// Rollback ends the transaction, and does nothing if it has ended.
func (tx *Tx) Rollback() {
	if tx.ended {
		return
	}
	tx.ended = true
	for _, w := range tx.spillWriters() {
		w.close()
	}
	for _, set := range tx.fileSets {
		set.release()
	}
	tx.store.endWriting()
}

var errEnded = fault.New(fault.Transaction, "", "the transaction has ended")

func canceled(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return fault.New(fault.Canceled, "", "stopped: %w", context.Cause(ctx))
}

// adoptRules finds the guard of the view's catalog.
func (tx *Tx) adoptRules() {
	st, catalog := tx.store, tx.view.catalog
	if st == nil {
		return
	}
	if st.rules == nil || st.rules.catalog != catalog {
		st.rules = &rules{catalog: catalog}
		if newGuard != nil {
			st.rules.guard = newGuard(catalog)
		}
	}
	tx.rules.Store(st.rules)
}

func (tx *Tx) guard() Guard { return tx.rules.Load().guard }

func (tx *Tx) dropRecord() { tx.record, tx.unlogged = nil, true }

// wrote follows each write, and keeps a large transaction's memory bounded.
func (tx *Tx) wrote() error {
	if int64(len(tx.record)) > tx.limit {
		tx.dropRecord()
	}
	if tx.held.bases <= tx.limit {
		return nil
	}
	return tx.spill()
}

// spill moves the bases that are in memory to a data file.
func (tx *Tx) spill() error {
	w := tx.newSpill()
	m, err := (&saver{ctx: context.Background(), out: w}).saveBases(&tx.view)
	if err == nil {
		err = w.seal()
	}
	if err != nil {
		return err
	}
	m.apply(&tx.view)
	tx.adoptFiles()
	tx.held.bases, tx.epoch = 0, cow.NewEpoch()
	tx.dropRecord()
	return nil
}

func (tx *Tx) newSpill() *dataWriter {
	w := &dataWriter{folder: tx.store.folder}
	tx.spillsMu.Lock()
	defer tx.spillsMu.Unlock()
	tx.spills = append(tx.spills, w)
	return w
}

func (tx *Tx) spillWriters() []*dataWriter {
	tx.spillsMu.Lock()
	defer tx.spillsMu.Unlock()
	return tx.spills
}

// adoptFiles makes the view hold the files that it now refers to.
func (tx *Tx) adoptFiles() {
	tx.view.files = newFileSet(tx.view.usage())
	tx.fileSets = append(tx.fileSets, tx.view.files)
}

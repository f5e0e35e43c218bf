package flow

import (
	"context"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// DefaultBatchRows keeps a few columns of a batch within a core's first-level cache, and makes
// the cost of dispatching on their kinds vanish.
const DefaultBatchRows = 2048

// View identifies a state of the graph. What was looked up in one holds while it stays the same.
type View struct {
	Snapshot *storage.Snapshot
	// run and writes tell apart the states of a transaction, whose snapshot changes in place.
	run, writes uint64
}

// Stats counts what a statement changed.
type Stats struct {
	NodesCreated, NodesDeleted           int64
	EdgesCreated, EdgesDeleted           int64
	PropertiesSet                        int64
	LabelsAdded, LabelsRemoved           int64
	IndexesAdded, IndexesRemoved         int64
	ConstraintsAdded, ConstraintsRemoved int64
}

// Run is what the operators of a plan share while it runs. They are built once and serve run
// after run, so anything that they remember must be tied to ID or to View.
type Run struct {
	Options   *options.Engine
	Pool      *Pool
	BatchRows int

	ID      uint64
	Context context.Context
	View
	// Tx is nil in a statement that only reads.
	Tx    *storage.Tx
	Args  []value.Value
	Stats Stats
	// Began is when the transaction did, or zero for a statement on its own.
	Began   time.Time
	Unknown UnknownNames

	now     time.Time
	done    <-chan struct{}
	charged atomic.Int64
	peak    atomic.Int64
	// progress has the bits of a float32.
	progress atomic.Uint32
}

// Begin starts a run on a snapshot, or in a transaction if tx is set.
func (r *Run) Begin(ctx context.Context, snapshot *storage.Snapshot, tx *storage.Tx) {
	r.ID++
	r.Unknown.mentions = nil
	r.Context, r.done, r.Tx, r.Stats, r.now = ctx, ctx.Done(), tx, Stats{}, time.Now()
	r.View = View{Snapshot: snapshot}
	if tx != nil {
		r.View = View{Snapshot: tx.View(), run: r.ID}
	}
}

// Peak returns the most bytes that the run has held.
func (r *Run) Peak() int64 { return r.peak.Load() }

// ReleaseMemory gives back all that the run's accounts hold.
func (r *Run) ReleaseMemory() {
	if charged := r.charged.Load(); charged != 0 {
		r.charged.Store(0)
		r.Pool.used.Add(-charged)
	}
}

// End gives back the run's memory and lets go of what it was given.
func (r *Run) End() {
	r.ReleaseMemory()
	r.Context, r.Tx, r.Snapshot = nil, nil, nil
	clear(r.Args)
}

// Wrote must follow each change made through Tx, before anything is read.
func (r *Run) Wrote() {
	r.Snapshot = r.Tx.View()
	r.writes++
}

// Moment identifies a state of the graph within one run.
type Moment struct {
	run, writes uint64
}

// Moment changes with each run and each write.
func (r *Run) Moment() Moment { return Moment{r.ID, r.writes} }

// ErrStopped is what workers see once another has failed, or nobody wants more rows.
var ErrStopped = fault.New(fault.Canceled, "", "the query was stopped")

// Worker is one goroutine's part in a run.
type Worker struct {
	*Run
	// Halt, if set, stops the worker when it is raised.
	Halt *atomic.Bool
	// Parent, if set, is the worker that started this one, and stops it too.
	Parent *Worker

	env      function.Env
	charging *Account
	made     int64
	timing   *Profile
	since    time.Time
}

// Check fails once the run should stop. Whatever can loop for long calls it about once a batch.
func (r *Run) Check() error {
	if r.done != nil {
		select {
		case <-r.done:
			return fault.New(fault.Canceled, "", "the query was stopped: %w", r.Context.Err())
		default:
		}
	}
	if r.Pool.closed.Load() {
		return fault.New(fault.Closed, "", "the database was closed while the query ran")
	}
	return nil
}

// Check also fails once the worker is halted.
func (w *Worker) Check() error {
	if err := w.Run.Check(); err != nil {
		return err
	}
	for at := w; at != nil; at = at.Parent {
		if at.Halt != nil && at.Halt.Load() {
			return ErrStopped
		}
	}
	return nil
}

// Env returns the environment for calling functions, whose memory is charged to account.
func (w *Worker) Env(account *Account) *function.Env {
	if w.env.Graph == nil {
		w.env = function.Env{Graph: graph{w.Run}, Budget: budget{w}, MaxNesting: w.Options.MaxNesting}
	}
	w.env.Now, w.env.TransactionStart, w.charging = w.now, w.Began, account
	return &w.env
}

type budget struct{ *Worker }

func (b budget) Reserve(bytes int64) error {
	b.NoteChurn(bytes)
	return b.charging.Reserve(bytes)
}

// Guard runs f and turns a panic, or a fault in a mapped file, into an error.
func Guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = fault.New(fault.IO, "", "a file of the database could not be read: it has shrunk, or its disk has failed")
		default:
			err = fault.New(fault.Internal, "", "internal error: %v\n%s", cause, debug.Stack())
		}
	}()
	return f()
}

// Shared is something that the workers of a run build once between them, and again after a write.
type Shared[T any] struct {
	mu     sync.Mutex
	moment Moment
	value  T
}

// Get returns the value, calling build if no worker has yet.
func (s *Shared[T]) Get(r *Run, build func() (T, error)) (T, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.moment != r.Moment() {
		built, err := build()
		if err != nil {
			return built, err
		}
		s.value, s.moment = built, r.Moment()
	}
	return s.value, nil
}

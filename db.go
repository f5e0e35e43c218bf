package uniq

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/exec"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/storage"
)

// DB is an open database. It is safe for concurrent use: readers work on snapshots and never
// wait, and writers take turns.
type DB struct {
	store  *storage.Store
	engine *exec.Engine
	limits options.Engine

	// A plain read holds only a snapshot, which outlives the store, so it looks at closed and
	// takes no lock. All other work is counted in busy, and ended by stop.
	closed  atomic.Bool
	mu      sync.Mutex // Orders busy.Add before the Wait in Close.
	busy    sync.WaitGroup
	life    context.Context
	stop    context.CancelFunc
	closing sync.Once
}

// Open opens the database in the folder path, and creates it if the folder is missing or empty.
// The path ":memory:" gives a new database that lasts until it is closed.
//
// One handle at a time may write to a database. While it is open, others get [ErrLocked] unless
// they are [ReadOnly].
func Open(path string, opts ...Option) (_ *DB, err error) {
	defer recoverInto(&err)
	settings, err := settle(opts)
	if err != nil {
		return nil, err
	}
	if path == "" {
		return nil, newError(ErrArgument, "the path of the database is empty").withHint(`name a folder, or ":memory:"`)
	}
	store, err := storage.Open(path, settings.Storage)
	if err != nil {
		return nil, wrap(err)
	}
	db := &DB{store: store, engine: exec.NewEngine(settings.Engine), limits: settings.Engine}
	db.life, db.stop = context.WithCancel(context.Background())
	return db, nil
}

// Close cancels running statements, rolls back open transactions and releases the database. Rows
// that are still open end with [ErrClosed]. Closing again does nothing.
func (db *DB) Close() (err error) {
	defer recoverInto(&err)
	db.closing.Do(func() {
		db.mu.Lock()
		db.closed.Store(true)
		db.mu.Unlock()
		db.stop()
		db.engine.Stop()
		db.busy.Wait()
		err = wrap(db.store.Close())
	})
	return err
}

// Query runs Cypher and returns its rows, which the caller must close or read to their end.
//
// A statement that only reads streams from a snapshot, and its errors may come from [Rows.Err].
// One that writes has committed or failed when Query returns.
//
// The text may be a script of statements with semicolons between them. All are checked before
// any runs, each is a transaction unless BEGIN and COMMIT enclose it, and the first to fail ends
// the script. The rows are the last statement's.
func (db *DB) Query(ctx context.Context, text string, params Params) (*Rows, error) {
	return scope{db: db}.query(ctx, text, params)
}

// QueryRow is [DB.Query] for a statement whose first row is all that is wanted.
func (db *DB) QueryRow(ctx context.Context, text string, params Params) *Row {
	return firstRow(db.Query(ctx, text, params))
}

// Exec is [DB.Query] for a statement whose rows and warnings are not wanted. It returns what changed.
func (db *DB) Exec(ctx context.Context, text string, params Params) (Stats, error) {
	return drain(db.Query(ctx, text, params))
}

func errClosed() error { return newError(ErrClosed, "the database is closed") }

// enter keeps Close waiting until leave is called. The context that it returns also ends when
// Close begins.
func (db *DB) enter(ctx context.Context) (_ context.Context, leave func(), err error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, wrap(err)
	}
	db.mu.Lock()
	defer db.mu.Unlock()
	if db.closed.Load() {
		return nil, nil, errClosed()
	}
	ctx, cancel := endingWith(ctx, db.life)
	db.busy.Add(1)
	return ctx, func() {
		cancel()
		db.busy.Done()
	}, nil
}

// endingWith returns a child of ctx that also ends when other does.
func endingWith(ctx, other context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(other, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}

// explain wraps err, and blames Close for a cancellation that it caused.
func (db *DB) explain(src source, err error) error {
	if err = src.wrap(err); err != nil && db.closed.Load() && errors.Is(err, ErrCanceled) {
		return errClosed()
	}
	return err
}

// use calls fn while the database is held open.
func (db *DB) use(ctx context.Context, fn func(context.Context) error) (err error) {
	defer recoverInto(&err)
	ctx, leave, err := db.enter(ctx)
	if err != nil {
		return err
	}
	defer leave()
	return db.explain(source{}, fn(ctx))
}

// read calls fn with the latest snapshot.
func (db *DB) read(ctx context.Context, fn func(context.Context, *storage.Snapshot) error) error {
	return db.use(ctx, func(ctx context.Context) error {
		snapshot, err := db.store.Snapshot()
		if err != nil {
			return err
		}
		defer snapshot.Release()
		return fn(ctx, snapshot)
	})
}

// write calls fn in a transaction, which it commits if fn returns nil.
func (db *DB) write(ctx context.Context, fn func(context.Context, *storage.Tx) error) error {
	return db.use(ctx, func(ctx context.Context) error {
		tx, err := db.store.Begin(ctx)
		if err != nil {
			return err
		}
		defer tx.Rollback()
		if err := fn(ctx, tx); err != nil {
			return err
		}
		return tx.Commit(ctx)
	})
}

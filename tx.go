package uniq

import (
	"context"
	"sync"
	"time"

	"github.com/uniq-db/uniq/storage"
)

// Tx is a transaction. It sees the database as it was at its start, with its own writes. A
// statement that fails changes nothing, and the transaction can go on.
//
// A Tx is safe for concurrent use. Rows from it keep the state at which they began, and stay
// readable after it ends.
type Tx struct {
	db *DB
	// ctx ends with the caller's context or the database, and that rolls the transaction back.
	ctx     context.Context
	leave   func()
	unwatch func() bool
	managed bool
	began   time.Time

	mu sync.Mutex
	// One of these is set until the transaction ends.
	writer   *storage.Tx
	snapshot *storage.Snapshot
	// ended is the error for any use after the end.
	ended error
}

// Update calls fn in a writing transaction. It commits if fn returns nil. If fn returns an
// error or panics, it rolls back and passes that on.
//
// There is one writer at a time, so fn must write through tx: a write through db would wait
// for it until ctx ends.
func (db *DB) Update(ctx context.Context, fn func(tx *Tx) error) error {
	return db.manage(ctx, true, fn)
}

// View calls fn in a read-only transaction, in which all queries see the same snapshot.
func (db *DB) View(ctx context.Context, fn func(tx *Tx) error) error {
	return db.manage(ctx, false, fn)
}

// Begin starts a writing transaction, after waiting for any other to end. The caller must
// commit it or roll it back. It is rolled back when ctx ends.
func (db *DB) Begin(ctx context.Context) (*Tx, error) { return db.begin(ctx, ctx, true) }

// BeginRead is [DB.Begin] for a read-only transaction, which never waits.
func (db *DB) BeginRead(ctx context.Context) (*Tx, error) { return db.begin(ctx, ctx, false) }

func (db *DB) manage(ctx context.Context, writes bool, fn func(*Tx) error) error {
	tx, err := db.begin(ctx, ctx, writes)
	if err != nil {
		return err
	}
	tx.managed = true
	defer tx.rollback() //nolint:errcheck // It fails only by a panic, and fn's error matters more.
	if err := fn(tx); err != nil {
		return err
	}
	return tx.commit()
}

// begin waits for its turn until wait ends, and returns a transaction that lasts until life does.
func (db *DB) begin(wait, life context.Context, writes bool) (_ *Tx, err error) {
	defer recoverInto(&err)
	tx := &Tx{db: db, began: time.Now()}
	if tx.ctx, tx.leave, err = db.enter(life); err != nil {
		return nil, err
	}
	defer func() {
		if tx.unwatch == nil {
			tx.leave()
		}
	}()
	if writes {
		wait, cancel := endingWith(wait, tx.ctx)
		defer cancel()
		tx.writer, err = db.store.Begin(wait)
	} else {
		tx.snapshot, err = db.store.Snapshot()
	}
	if err != nil {
		return nil, db.explain(source{}, err)
	}
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.unwatch = context.AfterFunc(tx.ctx, func() { _ = tx.rollback() })
	return tx, nil
}

// Query is [DB.Query] within the transaction.
func (tx *Tx) Query(ctx context.Context, text string, params Params) (*Rows, error) {
	return scope{db: tx.db, tx: tx}.query(ctx, text, params)
}

// QueryRow is [DB.QueryRow] within the transaction.
func (tx *Tx) QueryRow(ctx context.Context, text string, params Params) *Row {
	return firstRow(tx.Query(ctx, text, params))
}

// Exec is [DB.Exec] within the transaction.
func (tx *Tx) Exec(ctx context.Context, text string, params Params) (Stats, error) {
	return drain(tx.Query(ctx, text, params))
}

// Commit ends the transaction. If it returns nil, the writes are on disk.
func (tx *Tx) Commit() error {
	if tx.managed {
		return errManaged()
	}
	return tx.commit()
}

// Rollback ends the transaction and undoes its writes. After the end it does nothing, so it
// can be deferred.
func (tx *Tx) Rollback() error {
	if tx.managed {
		return errManaged()
	}
	return tx.rollback()
}

func errManaged() error {
	return newError(ErrTransaction, "Update and View end their own transactions").
		withHint("return nil to commit, or an error to roll back")
}

func (tx *Tx) commit() (err error) {
	defer recoverInto(&err)
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if err := tx.usable(); err != nil {
		return err
	}
	tx.ended = errEnded()
	defer tx.release()
	if tx.writer == nil {
		return nil
	}
	return tx.db.explain(source{}, tx.writer.Commit(tx.ctx))
}

func (tx *Tx) rollback() (err error) {
	defer recoverInto(&err)
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.end()
	return nil
}

// usable says why the transaction cannot go on, or returns nil. The caller holds mu.
func (tx *Tx) usable() error {
	if tx.ctx.Err() != nil {
		tx.end()
	}
	return tx.ended
}

// end rolls the transaction back, unless it has ended. The caller holds mu.
func (tx *Tx) end() {
	if tx.ended != nil {
		return
	}
	tx.ended = errEnded()
	if err := tx.ctx.Err(); err != nil {
		tx.ended = tx.db.explain(source{}, within("the transaction was rolled back", err))
	}
	tx.release()
}

func errEnded() error { return newError(ErrTransaction, "the transaction has ended") }

func (tx *Tx) release() {
	tx.unwatch()
	defer tx.leave()
	if tx.writer != nil {
		tx.writer.Rollback()
	} else {
		tx.snapshot.Release()
	}
	tx.writer, tx.snapshot = nil, nil
}

// view returns a snapshot of the transaction's present state, for the caller to release.
func (tx *Tx) view() (*storage.Snapshot, error) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if err := tx.usable(); err != nil {
		return nil, err
	}
	if tx.writer != nil {
		return tx.writer.Freeze(), nil
	}
	tx.snapshot.Retain()
	return tx.snapshot, nil
}

// write calls fn as one statement, and undoes what it did unless it returns nil.
func (tx *Tx) write(ctx context.Context, fn func(context.Context, *storage.Tx) error) error {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if err := tx.usable(); err != nil {
		return err
	}
	if tx.writer == nil {
		return newError(ErrReadOnly, "a read-only transaction cannot write")
	}
	ctx, cancel := endingWith(ctx, tx.ctx)
	defer cancel()
	savepoint, done := tx.writer.Savepoint(), false
	defer func() {
		if !done {
			tx.writer.RollbackTo(savepoint)
		}
	}()
	err := fn(ctx, tx.writer)
	done = err == nil
	return err
}

package uniq

import (
	"cmp"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/exec"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value/batch"
)

// Rows is the result of a statement. Until it is closed or read to its end, it holds on to a
// snapshot of the database. It is not safe for concurrent use.
type Rows struct {
	// Rows is kept to three words, since it is all that a plain read leaves to the collector.
	statement *exec.Statement
	// cursor is nil once the rows have ended.
	cursor *cursor
	// outcome is nil while there is nothing to tell.
	outcome *outcome
}

// cursor is a running statement. It serves one after another.
type cursor struct {
	db     *DB
	source source
	result exec.Result
	lease  storage.Lease

	// vectors is the current batch, of n rows, row the current one in it and last the last.
	vectors      []*batch.Vector
	row, last, n int
	// ahead serves Values. columns serves Scan, once that has converted values of more than one row.
	ahead   ahead
	columns []scannedColumn
	slabs   slabs
	// garbage estimates the bytes that its statements have left to the collector.
	garbage int64
}

const (
	// statementGarbage is about what a statement with one row leaves.
	statementGarbage = 256
	// busyGarbage is after how much from one reader a database wants headroom. It is made between
	// two statements, so that the memory in use does not step up while a result streams.
	busyGarbage = 16 << 20
)

var spareCursors = sync.Pool{New: func() any { return &cursor{lease: storage.NewLease()} }}

// outcome is what the statements that have ended left to tell.
type outcome struct {
	err      error
	stats    Stats
	warnings []Warning
	plan     *Plan
}

var plainOutcome outcome

// told returns the outcome for reading, and tell for writing.
func (r *Rows) told() *outcome {
	if r.outcome == nil {
		return &plainOutcome
	}
	return r.outcome
}

func (r *Rows) tell() *outcome {
	if r.outcome == nil {
		r.outcome = &outcome{}
	}
	return r.outcome
}

// open gives the rows a cursor, for a statement that is about to run.
func (r *Rows) open(db *DB, stmt statement) *cursor {
	c := spareCursors.Get().(*cursor)
	c.db, c.source = db, stmt.source
	if c.noteGarbage(statementGarbage); c.garbage >= busyGarbage {
		c.garbage = 0
		db.engine.MakeHeadroom()
	}
	r.statement, r.cursor = stmt.Statement, c
	return c
}

func (c *cursor) noteGarbage(bytes int) {
	c.garbage += int64(bytes)
	flow.YieldToCollector(c.garbage, int64(bytes))
}

// Columns returns the names of the columns. A statement without RETURN has none.
func (r *Rows) Columns() []string { return slices.Clone(r.columns()) }

func (r *Rows) columns() []string {
	if r.statement == nil {
		return nil
	}
	return r.statement.Columns()
}

// Next moves to the next row. It returns false at the end or on an error, and the rows are
// then closed; [Rows.Err] tells which it was.
func (r *Rows) Next() bool {
	// This is just small enough for Go to inline.
	if r.cursor != nil && r.cursor.row < r.cursor.last {
		r.cursor.row++
		return true
	}
	return r.nextBatch()
}

func (r *Rows) hasRow() bool { return r.cursor != nil && r.cursor.n > 0 }

func (r *Rows) nextBatch() bool {
	c := r.cursor
	if c == nil {
		return false
	}
	if err := c.fetch(); err != nil || c.n == 0 {
		r.finish(err)
		return false
	}
	return true
}

func (c *cursor) fetch() (err error) {
	defer recoverInto(&err)
	c.ahead.rewind()
	for i := range c.columns {
		c.columns[i].ahead.rewind()
		c.columns[i].records.rewind()
	}
	for c.row, c.last, c.n = 0, 0, 0; c.n == 0; {
		if c.db.closed.Load() {
			return errClosed()
		}
		if c.vectors, err = c.result.Next(); err != nil || c.vectors == nil {
			return err
		}
		if len(c.vectors) > 0 {
			c.last, c.n = c.vectors[0].N-1, c.vectors[0].N
		}
	}
	return nil
}

// Values returns the current row. It returns nil if there is none, or on an error, which ends
// the rows.
func (r *Rows) Values() []any {
	if c := r.cursor; c != nil {
		if values := c.ahead.take(c.row, len(c.vectors)); values != nil {
			return values
		}
	}
	return r.copyValues()
}

func (r *Rows) copyValues() []any {
	if !r.hasRow() {
		return nil
	}
	c := r.cursor
	values, err := c.copyRow(&c.ahead, c.vectors)
	if err != nil {
		r.finish(err)
	}
	return values
}

// Err returns the error that ended the rows, or nil.
func (r *Rows) Err() error { return r.told().err }

// Close ends the rows, and stops the statement if it is still reading. It returns what
// [Rows.Err] does, and may be called again.
func (r *Rows) Close() error {
	r.finish(nil)
	return r.Err()
}

// Stats returns what the statement or script changed.
func (r *Rows) Stats() Stats {
	if r.cursor == nil {
		return r.told().stats
	}
	return r.told().stats.plus(r.cursor.result.Stats())
}

// Warnings returns the remarks on the statement or script. More may come until the rows end.
func (r *Rows) Warnings() []Warning {
	warnings := slices.Clone(r.told().warnings)
	if c := r.cursor; c != nil {
		warnings = c.source.appendWarnings(warnings, c.result.Warnings())
	}
	return warnings
}

// Plan returns the plan of an EXPLAIN or PROFILE statement, and otherwise nil. PROFILE's figures
// are complete once the rows have ended.
func (r *Rows) Plan() *Plan {
	if r.cursor == nil {
		return r.told().plan
	}
	return planOf(r.cursor.result.Plan())
}

// finish ends the rows, with err if that is the first.
func (r *Rows) finish(err error) {
	if c := r.cursor; c != nil {
		err = cmp.Or(c.db.explain(c.source, err), r.settle())
	}
	if err != nil && r.Err() == nil {
		r.tell().err = wrap(err)
	}
}

// settle stops the statement, and keeps what it has to tell.
func (r *Rows) settle() (err error) {
	defer recoverInto(&err)
	defer r.release()
	r.cursor.result.Close()
	if stats, warnings, plan := r.Stats(), r.Warnings(), r.Plan(); r.outcome != nil || stats != (Stats{}) || warnings != nil || plan != nil {
		o := r.tell()
		o.stats, o.warnings, o.plan = stats, warnings, plan
	}
	return nil
}

func (r *Rows) release() {
	c := r.cursor
	if c == nil {
		return
	}
	r.cursor = nil
	c.result.Close()
	c.lease.Release()
	c.ahead.rewind()
	*c = cursor{lease: c.lease, garbage: c.garbage, ahead: ahead{runs: c.ahead.runs}}
	spareCursors.Put(c)
}

// drain runs rows to their end.
func drain(rows *Rows, err error) (Stats, error) {
	if err != nil {
		return Stats{}, err
	}
	for rows.nextBatch() {
	}
	return rows.told().stats, rows.Err()
}

// Row is the first row of a result, to be scanned once.
type Row struct {
	rows *Rows
	err  error
}

func firstRow(rows *Rows, err error) *Row { return &Row{rows, err} }

// Scan is [Rows.Scan] for the first row, and closes the result. It returns the statement's
// error if it failed, and [ErrNoRows] if it has no row.
func (r *Row) Scan(dest ...any) error {
	if r.err != nil {
		return r.err
	}
	defer r.rows.Close()
	if r.rows.Next() {
		return r.rows.Scan(dest...)
	}
	if err := r.rows.Err(); err != nil {
		return err
	}
	return newError(ErrNoRows, "the result has no rows")
}

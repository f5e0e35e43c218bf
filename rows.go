package uniq

import (
	"slices"

	"github.com/uniq-db/uniq/exec"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value/batch"
)

// Rows is the result of a statement. Until it is closed or read to its end, it holds on to a
// snapshot of the database. It is not safe for concurrent use.
type Rows struct {
	db      *DB
	source  source
	columns []string
	// result and snapshot are nil once the rows have ended.
	result   *exec.Result
	snapshot *storage.Snapshot

	// vectors is the current batch, of n rows, and row the current one in it.
	vectors []*batch.Vector
	row, n  int

	err      error
	stats    Stats
	warnings []Warning
	plan     *Plan
}

func (r *Rows) attach(result *exec.Result, err error) error {
	if err == nil {
		r.result, r.columns = result, result.Columns()
	}
	return err
}

// Columns returns the names of the columns. A statement without RETURN has none.
func (r *Rows) Columns() []string { return slices.Clone(r.columns) }

// Next moves to the next row. It returns false at the end or on an error, and the rows are
// then closed; [Rows.Err] tells which it was.
func (r *Rows) Next() bool {
	if r.row+1 < r.n {
		r.row++
		return true
	}
	return r.nextBatch()
}

func (r *Rows) nextBatch() bool {
	r.row, r.n = 0, 0
	if r.result == nil {
		return false
	}
	if err := r.fetch(); err != nil || r.n == 0 {
		r.finish(err)
	}
	return r.n > 0
}

func (r *Rows) fetch() (err error) {
	defer recoverInto(&err)
	for r.n == 0 {
		if r.db.closed.Load() {
			return errClosed()
		}
		if r.vectors, err = r.result.Next(); err != nil || r.vectors == nil {
			return err
		}
		if len(r.vectors) > 0 {
			r.n = r.vectors[0].N
		}
	}
	return nil
}

// Values returns the current row. It returns nil if there is none, or on an error, which ends
// the rows.
func (r *Rows) Values() []any {
	if r.n == 0 {
		return nil
	}
	values := make([]any, len(r.columns))
	for i := range values {
		var err error
		if values[i], err = r.value(i, r.row); err != nil {
			r.finish(err)
			return nil
		}
	}
	return values
}

// Err returns the error that ended the rows, or nil.
func (r *Rows) Err() error { return r.err }

// Close ends the rows, and stops the statement if it is still reading. It returns what
// [Rows.Err] does, and may be called again.
func (r *Rows) Close() error {
	r.finish(nil)
	return r.err
}

// Stats returns what the statement or script changed.
func (r *Rows) Stats() Stats {
	if r.result == nil {
		return r.stats
	}
	return r.stats.plus(r.result.Stats())
}

// Warnings returns the remarks on the statement or script. More may come until the rows end.
func (r *Rows) Warnings() []Warning {
	warnings := slices.Clone(r.warnings)
	if r.result != nil {
		warnings = r.source.appendWarnings(warnings, r.result.Warnings())
	}
	return warnings
}

// Plan returns the plan of an EXPLAIN or PROFILE statement, and otherwise nil. PROFILE's figures
// are complete once the rows have ended.
func (r *Rows) Plan() *Plan {
	if r.result == nil {
		return r.plan
	}
	return planOf(r.result.Plan())
}

// finish ends the rows, with err if that is the first.
func (r *Rows) finish(err error) {
	if r.err == nil && err != nil {
		r.err = r.db.explain(r.source, err)
	}
	if r.result != nil {
		defer recoverInto(&r.err)
		defer r.release()
		r.result.Close()
		r.stats, r.warnings, r.plan = r.Stats(), r.Warnings(), r.Plan()
	}
}

func (r *Rows) release() {
	result, snapshot := r.result, r.snapshot
	r.result, r.snapshot, r.vectors, r.row, r.n = nil, nil, nil, 0, 0
	if result != nil {
		result.Close()
	}
	if snapshot != nil {
		snapshot.Release()
	}
}

// drain runs rows to their end.
func drain(rows *Rows, err error) (Stats, error) {
	if err != nil {
		return Stats{}, err
	}
	for rows.nextBatch() {
	}
	return rows.stats, rows.err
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
	if r.rows.err != nil {
		return r.rows.err
	}
	return newError(ErrNoRows, "the result has no rows")
}

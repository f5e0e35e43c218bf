package uniq

import (
	"context"
	"time"

	"github.com/uniq-db/uniq/exec"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// scope is where statements run: in a transaction, in a session, or with neither on their own.
type scope struct {
	db      *DB
	tx      *Tx
	session *Session
}

// arguments are the parameters of a script.
type arguments struct {
	values map[string]value.Value
	// unchecked holds their nodes and edges until a statement has seen that they exist.
	unchecked []value.Value
}

func (s scope) query(ctx context.Context, text string, params Params) (_ *Rows, err error) {
	defer recoverInto(&err)
	var one [1]statement
	script, err := s.db.compile(one[:0], text)
	if err != nil {
		return nil, err
	}
	return s.run(ctx, script, params)
}

// run returns the rows of a script's last statement, with the counts and warnings of all.
func (s scope) run(ctx context.Context, script []statement, params Params) (*Rows, error) {
	controls, err := s.checkControl(script)
	if err != nil {
		return nil, err
	}
	if controls && s.session == nil {
		s.session = s.db.Session()
		defer s.session.Close()
	}
	c := s.db.converter()
	values, err := c.params(params)
	if err != nil {
		return nil, err
	}
	defer releaseParams(values)
	args := arguments{values, c.entities}
	rows := &Rows{}
	var atBegin Stats
	for i, stmt := range script {
		if i > 0 {
			if _, err := drain(rows, nil); err != nil {
				return nil, err
			}
			rows.statement, rows.tell().plan = nil, nil
		}
		switch stmt.Kind() {
		case plan.Begin:
			atBegin = rows.Stats()
		case plan.Rollback:
			rows.tell().stats = atBegin
		}
		if err := s.start(ctx, stmt, &args, rows); err != nil {
			return nil, s.db.explain(stmt.source, err)
		}
	}
	return rows, nil
}

func (db *DB) converter() converter {
	return converter{maxNesting: db.limits.MaxNesting, maxBytes: db.limits.MaxValueBytes}
}

// checkControl refuses a script whose BEGIN, COMMIT, ROLLBACK or CHECKPOINT is out of place,
// and reports whether it has any of them.
func (s scope) checkControl(script []statement) (controls bool, _ error) {
	open := s.tx != nil || s.session != nil && s.session.InTransaction()
	var last statement
	for _, stmt := range script {
		kind := stmt.Kind()
		var problem string
		switch {
		case kind == plan.Read || kind == plan.Write:
			continue
		case open && kind == plan.Begin:
			problem = "a transaction is open already"
		case open && kind == plan.Checkpoint:
			problem = "CHECKPOINT cannot run within a transaction"
		case s.tx != nil:
			problem = "a Tx ends by its methods, not by COMMIT or ROLLBACK"
		case !open && (kind == plan.Commit || kind == plan.Rollback):
			problem = "no transaction is open"
		}
		if problem != "" {
			return false, stmt.wrap(fault.New(fault.Transaction, "", "%s", problem).At(1))
		}
		controls, open, last = true, kind == plan.Begin, stmt
	}
	if controls && open && s.session == nil {
		return false, last.wrap(fault.New(fault.Transaction, "", "BEGIN has no COMMIT or ROLLBACK in the same text").
			WithHint("for a transaction of several calls, use Update, Begin or a Session").At(1))
	}
	return controls, nil
}

// start runs a statement as far as its first row, and makes rows its result.
func (s scope) start(ctx context.Context, stmt statement, args *arguments, rows *Rows) (err error) {
	if s.db.closed.Load() {
		return errClosed()
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.session != nil {
		s.tx = s.session.tx
	}
	started := false
	defer func() {
		if !started {
			rows.release()
		}
	}()
	switch kind := stmt.Kind(); kind {
	case plan.Read:
		err = s.startRead(ctx, stmt, args, rows.open(s.db, stmt))
	case plan.Write:
		err = s.startWrite(ctx, stmt, args, rows.open(s.db, stmt))
		if failure := s.db.store.CheckpointFailure(); failure != nil && len(rows.told().warnings) == 0 {
			rows.tell().warnings = []Warning{{Code: "CheckpointFailed", Message: "commits are safe, but the log grows until a checkpoint succeeds: " + failure.Error()}}
		}
	case plan.Checkpoint:
		err = s.db.Checkpoint(ctx)
	default:
		err = s.session.control(ctx, kind)
	}
	started = err == nil
	return err
}

func (s scope) startRead(ctx context.Context, stmt statement, args *arguments, c *cursor) error {
	if s.tx != nil {
		snapshot, err := s.tx.view()
		if err != nil {
			return err
		}
		c.lease.Adopt(snapshot)
	} else if err := c.lease.Take(s.db.store); err != nil {
		return err
	}
	if err := args.check(c.lease.Snapshot()); err != nil {
		return err
	}
	return stmt.Run(ctx, exec.Source{Snapshot: c.lease.Snapshot(), Began: s.began()}, args.values, &c.result)
}

func (s scope) startWrite(ctx context.Context, stmt statement, args *arguments, c *cursor) error {
	run := func(ctx context.Context, tx *storage.Tx) error {
		if err := args.check(tx.View()); err != nil {
			return err
		}
		if err := stmt.Run(ctx, exec.Source{Tx: tx, Began: s.began()}, args.values, &c.result); err != nil {
			return stmt.wrap(err)
		}
		if len(stmt.Columns()) > 0 {
			c.lease.Adopt(tx.Freeze())
		}
		return nil
	}
	if s.tx != nil {
		return s.tx.write(ctx, run)
	}
	return s.db.write(ctx, run)
}

// began returns when the scope's transaction did, or zero if each statement is its own.
func (s scope) began() time.Time {
	if s.tx == nil {
		return time.Time{}
	}
	return s.tx.began
}

func (a *arguments) check(snapshot *storage.Snapshot) error {
	for _, entity := range a.unchecked {
		if err := checkExists(snapshot, entity); err != nil {
			return within("a parameter", err)
		}
	}
	a.unchecked = nil
	return nil
}

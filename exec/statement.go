package exec

import (
	"context"
	"errors"
	"time"

	"github.com/uniq-db/uniq/exec/ddl"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// Statement is a checked statement. It is safe for concurrent use.
type Statement struct {
	template *template
	text     string
	shape    parser.Shape
}

// Source is what a statement runs on: a snapshot for one that reads, and for one that writes a
// transaction, whose savepoint and commit are the caller's.
type Source struct {
	Snapshot *storage.Snapshot
	Tx       *storage.Tx
	// Began is when a transaction of several statements did. Without one, Snapshot is a commit.
	Began time.Time
}

// Kind says what running the statement takes.
func (s *Statement) Kind() plan.Kind {
	if s.template.query.Mode == plan.Explain {
		return plan.Read
	}
	return s.template.query.Kind
}

// Columns names the columns of the result. The caller must not change them.
func (s *Statement) Columns() []string { return s.template.columns }

func (s *Statement) literal(ordinal int) string {
	literal := s.shape.Literals[ordinal]
	return s.text[literal.Start:literal.End]
}

// Run runs a statement that reads as far as its first rows, and one that writes to its end. It
// overwrites r, which must be closed whatever the outcome.
func (s *Statement) Run(ctx context.Context, source Source, params map[string]value.Value, r *Result) error {
	*r = Result{statement: s}
	t, snapshot := s.template, source.Snapshot
	if source.Tx != nil {
		snapshot = source.Tx.View()
	}
	if t.query.Command != nil {
		return s.runCommand(ctx, source.Tx, r)
	}
	if err := s.checkParams(params); err != nil {
		return err
	}
	r.planned = t.plan(snapshot, source.Tx == nil && source.Began.IsZero(), func() []value.Value { return s.args(nil, params) })
	if t.query.Mode == plan.Explain {
		r.tree = explain(r.planned.Query, s.args(nil, params), nil)
		return nil
	}
	r.program = t.program(r.planned)
	r.program.Args, r.program.Began = s.args(r.program.Args[:0], params), source.Began
	return r.start(ctx, snapshot, source.Tx)
}

func (s *Statement) checkParams(params map[string]value.Value) error {
	for _, param := range s.template.query.Params {
		if _, given := params[param.Name]; given || param.Lifted || s.template.query.Mode == plan.Explain {
			continue
		}
		err := fault.New(fault.ParameterMissing, "MissingParameter", "no value was given for the parameter $%s", value.FormatName(param.Name))
		if near, ok := spelling.Closest(param.Name, value.Map(params).Keys()); ok {
			err = err.WithHint("did you mean $%s?", value.FormatName(near))
		}
		return err.At(s.place(param.Pos))
	}
	return nil
}

func (s *Statement) args(dst []value.Value, params map[string]value.Value) []value.Value {
	for _, param := range s.template.query.Params {
		if param.Lifted {
			dst = append(dst, s.shape.Literals[param.Ordinal].Value)
		} else {
			dst = append(dst, params[param.Name])
		}
	}
	return dst
}

// place turns a position in the template's text into one in the statement's.
func (s *Statement) place(pos fault.Pos) fault.Pos {
	if first := s.template.first; first != s && pos != 0 {
		return s.shape.Place(pos, first.shape)
	}
	return pos
}

// failed marks an error as one of running the statement.
func (s *Statement) failed(err error) error {
	e, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	marked := *e
	marked.Runtime, marked.Pos = true, s.place(e.Pos)
	return &marked
}

func (s *Statement) runCommand(ctx context.Context, tx *storage.Tx, r *Result) error {
	if s.template.query.Mode != plan.Run {
		r.tree = &PlanNode{Operator: "ChangeSchema"}
	}
	if s.Kind() == plan.Read {
		return nil
	}
	done, err := ddl.Apply(ctx, tx, s.template.query.Command)
	if err == nil {
		err = tx.EndStatement()
	}
	if err != nil {
		return s.failed(err)
	}
	r.warnings, r.stats = done.Warnings, flow.Stats{
		IndexesAdded: done.IndexesAdded, IndexesRemoved: done.IndexesRemoved,
		ConstraintsAdded: done.ConstraintsAdded, ConstraintsRemoved: done.ConstraintsRemoved,
		NodesDeleted: done.NodesDeleted, EdgesDeleted: done.EdgesDeleted, PropertiesSet: done.PropertiesSet,
	}
	return nil
}

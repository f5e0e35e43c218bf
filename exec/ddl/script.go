package ddl

import (
	"context"
	"errors"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/planner/bind"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
)

// ApplyScript runs a script of DDL statements, and passes over those whose effect is already
// there. Errors are placed in the script. After one, roll the transaction back to before the call.
func ApplyScript(ctx context.Context, tx *storage.Tx, script string) (Result, error) {
	e := editor{ctx: ctx, tx: tx, repeatable: true}
	statements, _ := parser.Split(script)
	if len(statements) == 0 {
		e.warn("Schema", "the schema is empty")
	}
	for _, statement := range statements {
		command, err := commandOf(statement.Text)
		if err == nil {
			err = e.run(command)
		}
		if err != nil {
			return Result{}, placed(err, statement.Offset)
		}
	}
	return e.finish(nil)
}

func commandOf(text string) (schema.Command, error) {
	shape, err := parser.Scan(text, parser.Limits{})
	if err != nil {
		return nil, err
	}
	statement, err := parser.Parse(text, shape)
	if err != nil {
		return nil, err
	}
	query, err := bind.Bind(statement, noRoutines{})
	if err != nil {
		return nil, err
	}
	if query.Command == nil {
		return nil, schema.Errorf("a schema holds only statements that declare labels, edge types, indexes and constraints")
	}
	return query.Command, nil
}

// placed moves an error from a statement to the script in which that starts at offset.
func placed(err error, offset int) error {
	e, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	moved := *e
	moved.Pos = max(e.Pos, 1) + fault.Pos(offset)
	return &moved
}

// noRoutines is the library for statements that call nothing.
type noRoutines struct{}

func (noRoutines) Function(string) (*routine.Function, bool)   { return nil, false }
func (noRoutines) Procedure(string) (*routine.Procedure, bool) { return nil, false }
func (noRoutines) Functions() []*routine.Function              { return nil }
func (noRoutines) Procedures() []*routine.Procedure            { return nil }

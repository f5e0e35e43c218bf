// Package procedure is the contract between the executor and what `CALL` calls.
//
// It is part of the engine and not offered as API.
package procedure

import (
	"context"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// Procedure is a signature and the code behind it.
type Procedure struct {
	routine.Procedure
	// Call gets the arguments that were written, each null or of its parameter's type. It gives
	// each row to emit, which keeps the values but not the slice, and returns emit's error as it is.
	Call func(c *Context, args []value.Value, emit func(row ...value.Value) error) error
}

// Context is what a procedure may use during one call.
type Context struct {
	Context context.Context
	// Snapshot includes the statement's own writes so far.
	Snapshot *storage.Snapshot
	Env      *function.Env
	// Unknown reports a name in the arguments that the database lacks, for a warning beside the result.
	Unknown func(kind plan.NameKind, name string)
}

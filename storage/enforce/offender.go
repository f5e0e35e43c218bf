package enforce

import (
	"errors"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
)

// Offender is the cause of a refusal at the end of a statement. An import finds the row from it.
type Offender struct {
	Edge bool
	ID   int64
}

func (o Offender) Error() string { return entity(schema.Owner{Edge: o.Edge}, o.ID) + " breaks a rule" }

// blame makes an entity the cause of a new refusal.
func blame(err error, owner schema.Owner, id int64) error {
	if e, ok := errors.AsType[*fault.Error](err); ok {
		e.Cause = Offender{owner.Edge, id}
	}
	return err
}

package schema

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// ErrImmutableID is the refusal to replace the IDKey old by next, which is nil for a removal.
func ErrImmutableID(old, next value.Value) error {
	return fault.New(fault.Constraint, "ImmutableID", "the property %s is immutable: it cannot change from %s to %s",
		IDKey, value.Brief(old), value.Brief(next)).WithHint("to replace the other properties, write SET n = {_id: n._id, …}")
}

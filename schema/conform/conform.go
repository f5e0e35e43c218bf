// Package conform decides whether a value fits a declared property, and in what form it is stored.
//
// It is part of the engine and not offered as API.
package conform

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Binding is a declared property, ready to be applied. It is safe for concurrent use.
type Binding struct {
	owner    schema.Owner
	property *schema.Property
	rules    []rule
}

// Bind prepares a property that Validate has passed.
func Bind(owner schema.Owner, p *schema.Property) *Binding {
	return &Binding{owner, p, rulesOf(&p.Rules)}
}

// Apply returns v, which is not null, in the form to store, or says which rule refuses it.
func (b *Binding) Apply(v value.Value) (value.Value, error) {
	stored, problem := convert(&b.property.Type, v)
	if problem != nil {
		return nil, b.refusal("PropertyType", "is declared "+b.property.Type.String(), v, problem.Error())
	}
	for _, r := range b.rules {
		if r.kinds&value.TypeOf(stored) == 0 {
			continue
		}
		if problem := r.check(stored); problem != "" {
			return nil, b.refusal("PropertyRule", "has the rule "+r.name+" "+r.setting, v, problem)
		}
	}
	return stored, nil
}

// Stored returns v in the form of the declared type, or as it is if the type does not take it.
func (b *Binding) Stored(v value.Value) value.Value {
	if stored, problem := convert(&b.property.Type, v); problem == nil {
		return stored
	}
	return v
}

// Converts reports whether a type may store something that does not equal what it was given.
func Converts(t *schema.Type) bool {
	if t.Element != nil {
		return Converts(t.Element)
	}
	exact := []schema.Base{schema.Any, schema.JSON, schema.String, schema.Bool, schema.Int32, schema.Int64, schema.Float64, schema.List, schema.Map}
	return !slices.Contains(exact, t.Base)
}

func (b *Binding) refusal(detail, rule string, v value.Value, problem string) error {
	return fault.New(fault.Constraint, detail, "the property %s of %s %s, but the value %s %s",
		value.FormatName(b.property.Name), b.owner, rule, value.Brief(v), problem)
}

// Keeps reports whether it is plain at a glance that Apply would return every element as it is.
func (b *Binding) Keeps(v *batch.Vector) bool {
	t := &b.property.Type
	switch {
	case v.Kind == batch.Null:
		return true
	case len(b.rules) > 0:
		return false
	}
	switch t.Base {
	case schema.Any:
		return true
	case schema.JSON:
		return v.Kind != batch.Boxed && v.Kind != batch.Embedding && !v.Kind.IsStamp()
	case schema.String:
		return v.Kind == batch.String || v.Kind == batch.Dict
	case schema.Bool:
		return v.Kind == batch.Bool
	case schema.Date:
		return v.Kind == batch.Date
	case schema.Float64:
		return v.Kind == batch.Float
	case schema.Int64:
		return v.Kind == batch.Int
	case schema.Int32:
		return v.Kind == batch.Int && !slices.ContainsFunc(v.Ints[:v.N], func(i int64) bool { return i < math.MinInt32 || i > math.MaxInt32 })
	case schema.Vector:
		for i := 0; v.Kind == batch.Embedding && i < v.N; i++ {
			if !v.IsNull(i) && (len(v.Vecs[i]) != t.Dimensions || firstNotFinite(v.Vecs[i]) >= 0) {
				return false
			}
		}
		return v.Kind == batch.Embedding
	}
	return false
}

package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// mostFields bounds those of a Composite vector, with those within them. A value that holds another
// twice copies its fields, where a boxed one shares them.
const mostFields = 256

// compose is the kernel that makes a Composite vector. Operand i becomes the field at places[i], or
// without places at i.
func (a *apply) compose(recipe *batch.Recipe, places []int) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		fields := 0
		for _, arg := range args {
			fields += arg.Vectors()
		}
		if fields > mostFields || !slices.ContainsFunc(args, varies) || recipe.Makes == value.KindPath && !arePathSteps(args) {
			return false, nil
		}
		out.Compose(recipe, args[0].N)
		for i, arg := range args {
			if places != nil {
				i = places[i]
			}
			out.Fields[i].Window(arg, 0, arg.N)
		}
		if recipe.Makes == value.KindPath {
			out.InheritNulls(args...)
		}
		// While all the values are within the limit for one, none needs to be measured.
		return out.Bytes() <= int64(a.worker.Options.MaxValueBytes), nil
	}
}

// joinFields makes out hold the fields of a Composite vector, one after another.
func joinFields(v, out *batch.Vector) {
	out.Reset(batch.Null, 0)
	for i := range v.Fields {
		out.Append(&v.Fields[i])
	}
}

// pickField makes out hold a field of a Composite vector, or nulls if it has none at that place.
func pickField(v *batch.Vector, place int64, out *batch.Vector) {
	if place < 0 || place >= int64(len(v.Fields)) {
		out.Reset(batch.Null, v.N)
		return
	}
	out.Reset(batch.Null, 0)
	out.Append(&v.Fields[place])
	nullifyWhere(out, v.Nulls)
}

// nullifyWhere serves a vector of any kind.
func nullifyWhere(v *batch.Vector, nulls []bool) {
	for i, null := range nulls {
		if null {
			v.Nullify(i)
		}
	}
}

package uniq

import (
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// recordReader scans a column's maps, nodes or edges into one type of struct, and makes no map on the
// way. It only takes structs that run none of the caller's code, so that a row at which it fails can
// be scanned again as any other, for the error.
type recordReader struct {
	of     reflect.Type
	fields structFields
	// plain is whether it takes that struct, tried whether it has looked at this batch, and ready
	// whether it takes that too.
	plain, tried, ready bool
	// whole says that the last row had a typed value for every field of the struct, so that none was left to be zeroed.
	whole bool
	// sources lists for each field the vectors in which to look for its value, in order.
	sources [][]*batch.Vector
	// dest is the pointer last scanned into, and pointers has one for each field of its struct that is not embedded.
	dest     any
	target   reflect.Value
	pointers []any
}

// isPlain reports whether a value is stored in a t without a call of a method.
func isPlain(t reflect.Type) bool {
	if kind := t.Kind(); (kind == reflect.Pointer || kind == reflect.Slice) && t.Name() == "" {
		return isPlain(t.Elem())
	}
	return t.PkgPath() == "" && t.Name() != "" || t == reflect.TypeFor[any]() || t == reflect.TypeFor[Date]() || t == reflect.TypeFor[time.Time]()
}

// rewind prepares for another batch.
func (r *recordReader) rewind() { r.tried, r.ready, r.whole = false, false, false }

func (r *recordReader) retype(t reflect.Type) {
	// tried stays, or a reader that changes between types would have the batch loaded for each row.
	if r.of, r.fields, r.plain, r.ready = t, nil, false, false; isRecord(t) {
		r.fields = fieldsOf(t)
		r.plain = !slices.ContainsFunc(r.fields, func(f structField) bool {
			return f.part != "" && f.part != "id" || !isPlain(t.FieldByIndex(f.index).Type)
		})
	}
}

// load finds the sources in a batch's column, and reports whether it could.
func (r *recordReader) load(c *copier, v *batch.Vector) bool {
	isMap := v.Holds(value.KindMap)
	var names []string
	if isMap {
		names = v.Recipe.Keys
	} else {
		keys, few := c.graph.KeysOf(v, mostColumns)
		if !few {
			return false
		}
		for _, key := range keys {
			names = append(names, c.graph.Catalog().KeyName(key))
		}
	}
	r.sources = batch.Resize(r.sources, len(r.fields))
	for i, field := range r.fields {
		wanted := r.fields.keysFor(field, names)
		switch {
		case isMap:
			// A map has each of its keys, though with a null.
			if r.sources[i] = nil; len(wanted) > 0 {
				r.sources[i] = []*batch.Vector{&v.Fields[slices.Index(names, wanted[0])]}
			}
		case field.part != "":
			r.sources[i] = []*batch.Vector{{Kind: batch.Int, N: v.N, Ints: v.Ints}}
		default:
			r.sources[i] = make([]*batch.Vector, len(wanted))
			for k, name := range wanted {
				key, _ := c.graph.Catalog().KeyID(name)
				if r.sources[i][k] = (&batch.Vector{}); c.graph.ReadProperty(key, v, r.sources[i][k]) != nil {
					return false
				}
			}
		}
	}
	return true
}

func (r *recordReader) aim(dest any) {
	if r.dest, r.target = dest, reflect.ValueOf(dest).Elem(); r.of != r.target.Type() {
		r.retype(r.target.Type())
	}
	r.pointers = r.pointers[:0]
	for _, field := range r.fields {
		if r.pointers = append(r.pointers, nil); r.plain && len(field.index) == 1 {
			r.pointers[len(r.pointers)-1] = field.in(r.target).Addr().Interface()
		}
	}
}

// scanRecord reports whether it has read a cell of the current row into dest, a pointer that is not nil.
func (c *cursor) scanRecord(dest any, column int) bool {
	v, r := c.vectors[column], &c.columns[column].records
	if v.Kind != batch.Node && v.Kind != batch.Edge && !v.Holds(value.KindMap) || v.IsNull(c.row) {
		return false
	}
	if r.whole = false; r.dest != dest {
		r.aim(dest)
	}
	if r.plain && !r.tried {
		r.tried, r.ready = true, r.load(c.newCopier(math.MaxInt), v)
	}
	if !r.ready {
		return false
	}
	r.target.SetZero()
	typed := 0
	for i, sources := range r.sources {
		for len(sources) > 0 && sources[0].IsNull(c.row) {
			sources = sources[1:]
		}
		if len(sources) == 0 {
			continue
		}
		if c.scanTyped(r.pointers[i], sources[0]) {
			typed++
		} else if x, err := c.copyAlone(sources[0]); err != nil || assign(r.fields[i].in(r.target), x) != nil {
			return false
		}
	}
	r.whole = typed == len(r.fields) && typed == r.of.NumField()
	return true
}

// scanWholeRecord is scanRecord without reflection, for a row that is like the one before.
func (c *cursor) scanWholeRecord(dest any, column int) bool {
	if c.columns == nil {
		return false
	}
	r := &c.columns[column].records
	if !r.whole || r.dest != dest || c.vectors[column].IsNull(c.row) {
		return false
	}
	for i, sources := range r.sources {
		if !c.scanTyped(r.pointers[i], sources[0]) {
			return false
		}
	}
	return true
}

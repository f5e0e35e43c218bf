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
	// sources lists for each field the vectors in which to look for its value, in order.
	sources [][]*batch.Vector
}

// isPlain reports whether a value is stored in a t without a call of a method.
func isPlain(t reflect.Type) bool {
	if kind := t.Kind(); (kind == reflect.Pointer || kind == reflect.Slice) && t.Name() == "" {
		return isPlain(t.Elem())
	}
	return t.PkgPath() == "" && t.Name() != "" || t == reflect.TypeFor[any]() || t == reflect.TypeFor[Date]() || t == reflect.TypeFor[time.Time]()
}

func (r *recordReader) retype(t reflect.Type) {
	// A reader that changes between types must not have the batch loaded for each row.
	if *r = (recordReader{of: t, tried: r.tried}); isRecord(t) {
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
	} else if v.Kind == batch.Node || v.Kind == batch.Edge {
		keys, few := c.keysOf(v)
		if !few {
			return false
		}
		for _, key := range keys {
			names = append(names, c.graph.Catalog().KeyName(key))
		}
	} else {
		return false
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

// scanRecord reports whether it has read a cell of the current row into dst.
func (c *cursor) scanRecord(dst reflect.Value, column int) bool {
	v := c.vectors[column]
	if dst.Kind() != reflect.Struct || c.columns == nil || v.IsNull(c.row) {
		return false
	}
	r := &c.columns[column].records
	if r.of != dst.Type() {
		r.retype(dst.Type())
	}
	if r.plain && !r.tried {
		r.tried, r.ready = true, r.load(c.newCopier(math.MaxInt), v)
	}
	if !r.ready {
		return false
	}
	dst.SetZero()
	for i, sources := range r.sources {
		for len(sources) > 0 && sources[0].IsNull(c.row) {
			sources = sources[1:]
		}
		if len(sources) == 0 {
			continue
		}
		if field := r.fields[i].in(dst); !scanTyped(field.Addr().Interface(), sources[0], c.row) {
			if x, err := c.copyAlone(sources[0]); err != nil || assign(field, x) != nil {
				return false
			}
		}
	}
	return true
}

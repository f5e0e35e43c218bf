package uniq

import (
	"cmp"
	"reflect"
	"slices"
	"sort"
	"strings"
	"sync"
)

// structField is a field of a caller's struct.
type structField struct {
	name  string
	index []int
	// part is "id", "labels", "type", "source" or "target" for a field that holds that part
	// of a node or an edge, and not a property.
	part      string
	omitEmpty bool
}

// structFields lists the fields of a struct, those of embedded structs included, outermost first.
type structFields []structField

var fieldCache sync.Map // reflect.Type to structFields

func fieldsOf(t reflect.Type) structFields {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.(structFields)
	}
	var fields structFields
	var skipped [][]int // Embedded structs whose fields are not promoted.
	for _, f := range reflect.VisibleFields(t) {
		if slices.ContainsFunc(skipped, func(outer []int) bool { return hasPrefix(f.Index, outer) }) {
			continue
		}
		tag, tagged := f.Tag.Lookup("uniq")
		if !tagged {
			tag = f.Tag.Get("json")
		}
		name, options, _ := strings.Cut(tag, ",")
		if f.Anonymous && name == "" && isPromoted(f) {
			continue
		}
		skipped = append(skipped, f.Index)
		if tag == "-" || !f.IsExported() {
			continue
		}
		field := structField{name: cmp.Or(name, f.Name), index: f.Index}
		for option := range strings.SplitSeq(options, ",") {
			switch option {
			case "omitempty", "omitzero":
				field.omitEmpty = true
			case "id", "labels", "type", "source", "target":
				field.part = option
			}
		}
		fields = append(fields, field)
	}
	sort.SliceStable(fields, func(i, j int) bool { return len(fields[i].index) < len(fields[j].index) })
	fieldCache.Store(t, fields)
	return fields
}

func hasPrefix(index, prefix []int) bool {
	return len(index) > len(prefix) && slices.Equal(index[:len(prefix)], prefix)
}

// isPromoted reports whether the fields of an embedded field count as the outer struct's.
func isPromoted(f reflect.StructField) bool {
	t := f.Type
	if t.Kind() == reflect.Pointer && f.IsExported() {
		t = t.Elem()
	}
	return isRecord(t)
}

// resembles reports whether two names differ only in letter case and underscores.
func resembles(a, b string) bool {
	return strings.EqualFold(strings.ReplaceAll(a, "_", ""), strings.ReplaceAll(b, "_", ""))
}

// standsFor reports whether a key resembles a field's name, and is no field's own.
func (fields structFields) standsFor(key string, field structField) bool {
	return resembles(field.name, key) && !slices.ContainsFunc(fields, func(f structField) bool { return f.part == "" && f.name == key })
}

// keysFor returns those of keys from which a field may be read: its name, and then in order those that stand for it.
func (fields structFields) keysFor(field structField, keys []string) []string {
	if field.part != "" {
		return nil
	}
	found := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !fields.standsFor(key, field) })
	if slices.Sort(found); slices.Contains(keys, field.name) {
		return append([]string{field.name}, found...)
	}
	return found
}

// forColumn returns the field of a column's name, or else one that resembles it. A column
// such as p.title also goes by the name after its last dot.
func (fields structFields) forColumn(column string) (structField, bool) {
	short := column[strings.LastIndexByte(column, '.')+1:]
	for _, matches := range []func(structField) bool{
		func(f structField) bool { return f.name == column },
		func(f structField) bool { return f.name == short },
		func(f structField) bool { return resembles(f.name, short) },
	} {
		if i := slices.IndexFunc(fields, matches); i >= 0 {
			return fields[i], true
		}
	}
	return structField{}, false
}

// entries returns the properties that the struct v stands for.
func (fields structFields) entries(v reflect.Value) map[string]any {
	entries := make(map[string]any, len(fields))
	for _, f := range slices.Backward(fields) {
		field, err := v.FieldByIndexErr(f.index)
		if err == nil && f.part == "" && (!f.omitEmpty || !isEmpty(field)) {
			entries[f.name] = field.Interface()
		}
	}
	return entries
}

func isEmpty(v reflect.Value) bool {
	return v.IsZero() || (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.Len() == 0
}

// in returns the field within the struct v, making the embedded structs on the way to it.
func (f structField) in(v reflect.Value) reflect.Value {
	for _, i := range f.index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() {
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return v
}

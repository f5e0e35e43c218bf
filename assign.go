package uniq

import (
	"encoding"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/uniq-db/uniq/value"
)

// scanner is database/sql's Scanner.
type scanner interface {
	Scan(src any) error
}

// wholeTypes are the structs, besides knownTypes, that hold one value and not a set of fields.
var wholeTypes = []reflect.Type{
	reflect.TypeFor[Node](), reflect.TypeFor[Edge](), reflect.TypeFor[Path](),
	reflect.TypeFor[Point](), reflect.TypeFor[Polygon](),
}

// isRecord reports whether t is a struct that is filled field by field.
func isRecord(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && !slices.Contains(knownTypes, t) && !slices.Contains(wholeTypes, t) &&
		!reflect.PointerTo(t).Implements(reflect.TypeFor[scanner]())
}

// assignUsual is assign without reflection, and reports whether it could be done so.
func assignUsual(dest, x any) bool {
	switch dest := dest.(type) {
	case *any:
		*dest = x
		return true
	case *[]any:
		list, ok := x.([]any)
		if ok {
			*dest = list
		}
		return ok
	}
	return false
}

// assign stores x, a value of a result, in dst, which is addressable.
func assign(dst reflect.Value, x any) error {
	if x != nil && reflect.TypeOf(x).AssignableTo(dst.Type()) {
		dst.Set(reflect.ValueOf(x))
		return nil
	}
	if handled, err := assignByMethod(dst.Addr().Interface(), x); handled {
		return err
	}
	switch kind := dst.Kind(); {
	case x == nil && (kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Slice || kind == reflect.Map):
		dst.SetZero()
		return nil
	case x == nil:
		return mismatch(x, dst.Type()).withHint("use a pointer, which null leaves nil")
	case kind == reflect.Pointer:
		target := reflect.New(dst.Type().Elem())
		if err := assign(target.Elem(), x); err != nil {
			return err
		}
		dst.Set(target)
		return nil
	}
	switch x := x.(type) {
	case bool, string:
		if src := reflect.ValueOf(x); src.Kind() == dst.Kind() {
			dst.Set(src.Convert(dst.Type()))
			return nil
		}
	case int64:
		return assignInt(dst, x)
	case float64:
		if dst.CanFloat() && !dst.OverflowFloat(x) {
			dst.SetFloat(x)
			return nil
		}
	case []any:
		return assignList(dst, x, len(x), func(i int) any { return x[i] })
	case []float32:
		return assignList(dst, x, len(x), func(i int) any { return float64(x[i]) })
	case map[string]any:
		return assignEntries(dst, x, x, nil)
	case Node:
		return assignEntries(dst, x, x.Properties, map[string]any{"id": x.ID, "labels": x.Labels})
	case Edge:
		return assignEntries(dst, x, x.Properties, map[string]any{"id": x.ID, "type": x.Type, "source": x.Source, "target": x.Target})
	}
	return mismatch(x, dst.Type())
}

func mismatch(x any, t reflect.Type) *Error {
	return newError(ErrType, "cannot store %s in Go's %s", formatValue(x, 3), t)
}

// assignByMethod serves the types that have their own way of taking a value.
func assignByMethod(dst, x any) (handled bool, err error) {
	switch dst := dst.(type) {
	case *json.RawMessage:
		*dst = appendJSON(nil, x)
		return true, nil
	case *time.Duration:
		d, ok := x.(Duration)
		if !ok {
			return false, nil
		}
		seconds := float64(d.Days)*86_400 + float64(d.Seconds)
		if d.Months != 0 || math.Abs(seconds) >= math.MaxInt64/1_000_000_000 {
			return true, mismatch(x, reflect.TypeOf(*dst)).withHint("use uniq.Duration")
		}
		*dst = time.Duration(d.Days*86_400+d.Seconds)*time.Second + time.Duration(d.Nanoseconds)
		return true, nil
	case *time.Time:
		if t, ok := goTime(x); ok {
			*dst = t
			return true, nil
		}
	case scanner:
		if t, ok := goTime(x); ok {
			x = t
		}
		return true, refusal(dst.Scan(x))
	}
	if dst, ok := dst.(encoding.TextUnmarshaler); ok {
		if text, ok := x.(string); ok {
			return true, refusal(dst.UnmarshalText([]byte(text)))
		}
	}
	return false, nil
}

// refusal wraps the error of a caller's own type.
func refusal(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Kind: ErrType, Message: err.Error(), cause: err}
}

// goTime returns the time.Time for a value with a date. One without a zone is taken as UTC.
func goTime(x any) (time.Time, bool) {
	switch x := x.(type) {
	case Date:
		return x.In(time.UTC), true
	case LocalDateTime:
		return x.In(time.UTC), true
	case DateTime:
		return x.Time(), true
	}
	return time.Time{}, false
}

func assignInt(dst reflect.Value, i int64) error {
	back, exact := value.ExactInt(float64(i))
	switch {
	case dst.CanInt() && !dst.OverflowInt(i):
		dst.SetInt(i)
	case dst.CanUint() && i >= 0 && !dst.OverflowUint(uint64(i)):
		dst.SetUint(uint64(i))
	case dst.CanFloat() && exact && back == i:
		dst.SetFloat(float64(i))
	default:
		return mismatch(i, dst.Type())
	}
	return nil
}

func assignList(dst reflect.Value, whole any, n int, element func(int) any) error {
	switch {
	case dst.Kind() == reflect.Slice:
		dst.Set(reflect.MakeSlice(dst.Type(), n, n))
	case dst.Kind() != reflect.Array || dst.Len() != n:
		return mismatch(whole, dst.Type())
	}
	for i := range n {
		if err := assign(dst.Index(i), element(i)); err != nil {
			return inPart(err, "element %d", i)
		}
	}
	return nil
}

// assignEntries stores a map, or the properties and other parts of a node or an edge.
func assignEntries(dst reflect.Value, whole any, entries, parts map[string]any) error {
	switch t := dst.Type(); {
	case isRecord(t):
		return assignFields(dst, entries, parts)
	case t.Kind() != reflect.Map || t.Key().Kind() != reflect.String:
		return mismatch(whole, t)
	}
	dst.Set(reflect.MakeMapWithSize(dst.Type(), len(entries)))
	for key, x := range entries {
		element := reflect.New(dst.Type().Elem()).Elem()
		if err := assign(element, x); err != nil {
			return inPart(err, "key %q", key)
		}
		dst.SetMapIndex(reflect.ValueOf(key).Convert(dst.Type().Key()), element)
	}
	return nil
}

func assignFields(dst reflect.Value, entries, parts map[string]any) error {
	dst.SetZero()
	fields := fieldsOf(dst.Type())
	for _, field := range fields {
		x := parts[field.part]
		if field.part == "" {
			x = entryFor(field, fields, entries)
		}
		if x == nil {
			continue
		}
		if err := assign(field.in(dst), x); err != nil {
			return inPart(err, "field %s", dst.Type().FieldByIndex(field.index).Name)
		}
	}
	return nil
}

// entryFor returns the entry of the first of [structFields.keysFor] a field.
func entryFor(field structField, fields structFields, entries map[string]any) any {
	x, found := entries[field.name]
	if found {
		return x
	}
	var first string
	for key, candidate := range entries {
		if fields.standsFor(key, field) && (!found || key < first) {
			x, found, first = candidate, true, key
		}
	}
	return x
}

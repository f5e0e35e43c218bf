package value

import (
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
)

// In is Cypher's x IN list.
func In(x, list Value) (Ternary, error) {
	if list == nil {
		return Unknown, nil
	}
	elements, ok := AsList(list)
	if !ok {
		return Unknown, wrongType("IN needs a LIST on its right, not %s", list.Kind())
	}
	result := False
	for i := 0; i < len(elements) && result != True; i++ {
		result = result.Or(Equal(x, elements[i]))
	}
	return result, nil
}

// Len returns the length of any kind of list.
func Len(v Value) (int, bool) {
	if vector, ok := v.(Vector); ok {
		return len(vector), true
	}
	list, ok := AsList(v)
	return len(list), ok
}

// Index is Cypher's v[index]: an element of a list, counted from the end if negative, or else
// Field. Properties of nodes and edges are the caller's to read.
func Index(v, index Value) (Value, error) {
	if v == nil || index == nil {
		return nil, nil
	}
	length, isList := Len(v)
	if !isList {
		name, ok := index.(String)
		switch {
		case !is(v, TypeMap|TypeEntity|TypeInstant|TypeDuration|TypePoint|TypePolygon):
			return nil, wrongType("cannot take an element of a %s", v.Kind())
		case !ok:
			return nil, fault.New(fault.Type, "MapElementAccessByNonString",
				"the key of a %s must be a STRING, not %s", v.Kind(), index.Kind())
		}
		return Field(v, string(name))
	}
	i, ok := index.(Int)
	if !ok {
		return nil, fault.New(fault.Type, "ListElementAccessByNonInteger",
			"the index of a list must be an INTEGER, not %s", index.Kind())
	}
	if i < 0 {
		i += Int(length)
	}
	if i < 0 || i >= Int(length) {
		return nil, nil
	}
	if vector, ok := v.(Vector); ok {
		return Float(vector[i]), nil
	}
	list, _ := AsList(v)
	return list[i], nil
}

// Slice is Cypher's v[from..to]. A null bound gives null, so for a bound that is left out pass
// Int(0) or Int(math.MaxInt64).
func Slice(v, from, to Value) (Value, error) {
	if v == nil || from == nil || to == nil {
		return nil, nil
	}
	length, isList := Len(v)
	first, last, ok := ints(from, to)
	switch {
	case !isList:
		return nil, wrongType("cannot slice a %s", v.Kind())
	case !ok:
		return nil, wrongType("the bounds of a slice must be INTEGER, not %s and %s", from.Kind(), to.Kind())
	}
	low, high := SliceBounds(length, first, last)
	switch v := v.(type) {
	case Vector:
		return v[low:high:high], nil
	case Array:
		return v[low:high:high], nil
	}
	return v.(List)[low:high:high], nil
}

// SliceBounds returns where [from..to] lies in a list of some length.
func SliceBounds(length int, from, to int64) (low, high int) {
	clamp := func(i int64) int {
		if i < 0 {
			return int(max(0, i+int64(length)))
		}
		return int(min(i, int64(length)))
	}
	return clamp(from), max(clamp(from), clamp(to))
}

// Field is Cypher's v.name for a map, where a missing key gives null, and for a temporal or
// spatial value, where an unknown component is an error.
func Field(v Value, name string) (field Value, err error) {
	switch v := v.(type) {
	case nil:
		return nil, nil
	case Map:
		return v[name], nil
	case Date, LocalTime, Time, LocalDateTime, DateTime:
		field, err = instantField(v, strings.ToLower(name))
	case Duration:
		field, err = durationField(v, strings.ToLower(name))
	case Point:
		field = v.field(strings.ToLower(name))
	case Polygon:
		field = v.field(strings.ToLower(name))
	default:
		return nil, wrongType("cannot read the property %s of a %s", FormatName(name), v.Kind())
	}
	if field == nil && err == nil {
		err = invalid("this %s has no component %s", v.Kind(), FormatName(name))
	}
	return field, err
}

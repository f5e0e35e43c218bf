package value

import "github.com/uniq-db/uniq/internal/fault"

// MaxDepth is the deepest nesting that is ever stored or decoded, whatever the options say.
const MaxDepth = 10_000

// Storable says why a property cannot hold v, or returns nil. No property holds a node, an edge
// or a path, and only a document (a Map or an Array) holds maps.
func Storable(v Value) error { return storable(v, 0, false) }

func storable(v Value, depth int, inDocument bool) error {
	if depth > MaxDepth {
		return tooDeep(MaxDepth)
	}
	var elements []Value
	switch v := v.(type) {
	case VID, Edge, Path:
		return fault.New(fault.Type, "InvalidPropertyType", "a property cannot hold a %s", v.Kind())
	case Map:
		if depth > 0 && !inDocument {
			return fault.New(fault.Type, "InvalidPropertyType", "a property cannot hold a list of maps").
				WithHint("wrap it in json() to store it as a document")
		}
		for _, x := range v {
			if err := storable(x, depth+1, true); err != nil {
				return err
			}
		}
	case Array:
		elements, inDocument = v, true
	case List:
		elements = v
	}
	for _, x := range elements {
		if err := storable(x, depth+1, inDocument); err != nil {
			return err
		}
	}
	return nil
}

// CheckNesting returns a limit error if lists and maps nest in v more than limit levels deep.
// It looks no deeper than that.
func CheckNesting(v Value, limit int) error {
	if deeper(v, limit) {
		return tooDeep(limit)
	}
	return nil
}

func deeper(v Value, levels int) bool {
	var elements []Value
	switch v := v.(type) {
	case Map:
		for _, x := range v {
			if levels <= 0 || deeper(x, levels-1) {
				return true
			}
		}
	case List:
		elements = v
	case Array:
		elements = v
	case Vector:
	default:
		return false
	}
	for _, x := range elements {
		if levels <= 0 || deeper(x, levels-1) {
			return true
		}
	}
	return levels <= 0
}

func tooDeep(limit int) *fault.Error {
	return fault.New(fault.Limit, "NestingTooDeep", "a value is nested deeper than the limit of %d levels", limit)
}

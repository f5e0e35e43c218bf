package jsonpath

import "github.com/uniq-db/uniq/value"

// toNative turns v into the containers and strings that the library looks into.
// Other scalars pass through it unread.
func toNative(v value.Value) any {
	switch v := v.(type) {
	case value.String:
		return string(v)
	case value.Map:
		object := make(map[string]any, len(v))
		for name, x := range v {
			object[name] = toNative(x)
		}
		return object
	case value.List, value.Array:
		list, _ := value.AsList(v)
		array := make([]any, len(list))
		for i, x := range list {
			array[i] = toNative(x)
		}
		return array
	}
	return v
}

// fromNative undoes toNative, and also takes the library's literals and counts.
func fromNative(x any) value.Value {
	switch x := x.(type) {
	case value.Value:
		return x
	case string:
		return value.String(x)
	case bool:
		return value.Bool(x)
	case int:
		return value.Int(x)
	case int64:
		return value.Int(x)
	case float64:
		return value.Float(x)
	case map[string]any:
		m := make(value.Map, len(x))
		for name, member := range x {
			m[name] = fromNative(member)
		}
		return m
	case []any:
		list := make(value.List, len(x))
		for i, element := range x {
			list[i] = fromNative(element)
		}
		return list
	}
	return nil
}

package value

import (
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"
)

// AppendJSON appends v as compact JSON, with the members of an object in byte order.
// A float keeps its point, so it reads back as a float. What JSON lacks becomes a string (NaN,
// the infinities, temporal values in ISO 8601), an object (a point, as point() takes it), an
// array of rings of points (a polygon), or ids (a node or an edge; a path is an array of them).
func AppendJSON(dst []byte, v Value) []byte {
	switch v := v.(type) {
	case Bool:
		return strconv.AppendBool(dst, bool(v))
	case Int:
		return strconv.AppendInt(dst, int64(v), 10)
	case Float:
		return appendJSONFloat(dst, float64(v), 64)
	case String:
		return AppendJSONString(dst, string(v))
	case List:
		return appendJoined(dst, "[", ",", "]", v, AppendJSON)
	case Array:
		return appendJoined(dst, "[", ",", "]", v, AppendJSON)
	case Vector:
		return appendJoined(dst, "[", ",", "]", v, func(dst []byte, x float32) []byte {
			return appendJSONFloat(dst, float64(x), 32)
		})
	case Map:
		return appendJoined(dst, "{", ",", "}", v.Keys(), func(dst []byte, key string) []byte {
			return AppendJSON(append(AppendJSONString(dst, key), ':'), v[key])
		})
	case VID:
		return AppendJSON(dst, Int(v))
	case Edge:
		return AppendJSON(dst, Int(v.ID))
	case Path:
		return appendJoined(dst, "[", ",", "]", v.ids(), func(dst []byte, id int64) []byte {
			return strconv.AppendInt(dst, id, 10)
		})
	case Point:
		return AppendJSON(dst, v.Map())
	case Polygon:
		return AppendJSON(dst, v.RingLists())
	case temporal:
		return AppendJSONString(dst, v.String())
	}
	return append(dst, "null"...)
}

func appendJSONFloat(dst []byte, f float64, bitSize int) []byte {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return append(AppendFloat(append(dst, '"'), f, bitSize), '"')
	}
	return AppendFloat(dst, f, bitSize)
}

// AppendJSONString appends s as a JSON string. Bytes that are not UTF-8 become U+FFFD.
func AppendJSONString(dst []byte, s string) []byte {
	plain := 0
	for plain < len(s) && s[plain]-' ' < 0x7F-' ' && s[plain] != '"' && s[plain] != '\\' {
		plain++
	}
	dst = append(append(dst, '"'), s[:plain]...)
	for _, r := range s[plain:] {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\r':
			dst = append(dst, `\r`...)
		case r == '\t':
			dst = append(dst, `\t`...)
		case r < 0x20 || r >= 0x7F && r < 0xA0 || r == '\u2028' || r == '\u2029':
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, '"')
}

package value

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

var constructors = [kindCount]string{
	KindDate: "date", KindLocalTime: "localtime", KindTime: "time",
	KindLocalDateTime: "localdatetime", KindDateTime: "datetime", KindDuration: "duration",
}

// Format returns v as a Cypher literal, or as a call that makes it. Entities, which have
// neither, show their ids. The text holds no control characters.
func Format(v Value) string { return string(appendLiteral(nil, v)) }

// Brief is Format cut to a length that suits an error message.
func Brief(v Value) string {
	const most = 60
	text := Format(v)
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// Text returns what toString gives for v. It reports false for null, lists, maps and entities.
func Text(v Value) (string, bool) {
	switch v := v.(type) {
	case String:
		return string(v), true
	case Bool:
		return strconv.FormatBool(bool(v)), true
	case Int:
		return strconv.FormatInt(int64(v), 10), true
	case Float:
		return string(AppendFloat(nil, float64(v), 64)), true
	case temporal:
		return v.String(), true
	case Point, Polygon:
		return Format(v), true
	}
	return "", false
}

// AppendFloat appends the shortest text that reads back as f at that bit size, and as a float.
func AppendFloat(dst []byte, f float64, bitSize int) []byte {
	switch size := math.Abs(f); {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case size >= 1e21 || size != 0 && size < 1e-6:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, bitSize), "e")
		if !strings.Contains(mantissa, ".") {
			mantissa += ".0"
		}
		power, _ := strconv.Atoi(exponent)
		return fmt.Appendf(dst, "%se%d", mantissa, power)
	}
	if units := math.RoundToEven(f * 1000); bitSize == 64 && f != 0 && math.Abs(units) < 1e15 && units/1000 == f {
		return appendThousandths(dst, int64(units))
	}
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'f', -1, bitSize)
	if bytes.IndexByte(dst[start:], '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return dst
}

// appendThousandths is much quicker than finding a float's shortest form. No other of up to 15 digits
// is the same float.
func appendThousandths(dst []byte, units int64) []byte {
	if units < 0 {
		dst, units = append(dst, '-'), -units
	}
	fraction := units % 1000
	dst = append(strconv.AppendInt(dst, units/1000, 10), '.', byte('0'+fraction/100), byte('0'+fraction/10%10), byte('0'+fraction%10))
	switch {
	case fraction%100 == 0:
		return dst[:len(dst)-2]
	case fraction%10 == 0:
		return dst[:len(dst)-1]
	}
	return dst
}

func appendLiteral(dst []byte, v Value) []byte {
	switch v := v.(type) {
	case nil:
		return append(dst, "null"...)
	case String:
		return appendQuoted(dst, string(v))
	case List:
		return appendJoined(dst, "[", ", ", "]", v, appendLiteral)
	case Array:
		return appendLiteral(dst, List(v))
	case Vector:
		return appendJoined(dst, "[", ", ", "]", v, func(dst []byte, x float32) []byte {
			return AppendFloat(dst, float64(x), 32)
		})
	case Map:
		return appendJoined(dst, "{", ", ", "}", v.Keys(), func(dst []byte, key string) []byte {
			return appendLiteral(append(append(dst, FormatName(key)...), ": "...), v[key])
		})
	case VID:
		return fmt.Appendf(dst, "(#%d)", int64(v))
	case Edge:
		return fmt.Appendf(dst, "[#%d]", int64(v.ID))
	case Path:
		return appendPathLiteral(dst, v)
	case Point:
		return append(appendLiteral(append(dst, "point("...), v.Map()), ')')
	case Polygon:
		return appendJoined(dst, "polygon(", ", ", ")", v.RingLists(), appendLiteral)
	case temporal:
		return append(appendQuoted(append(dst, constructors[v.Kind()]+"("...), v.String()), ')')
	}
	text, _ := Text(v)
	return append(dst, text...)
}

func appendJoined[T any](dst []byte, opening, separator, closing string, elements []T, appendOne func([]byte, T) []byte) []byte {
	dst = append(dst, opening...)
	for i, x := range elements {
		if i > 0 {
			dst = append(dst, separator...)
		}
		dst = appendOne(dst, x)
	}
	return append(dst, closing...)
}

func appendPathLiteral(dst []byte, p Path) []byte {
	for i, node := range p.Nodes {
		dst = appendLiteral(dst, node)
		switch {
		case i >= len(p.Edges):
		case p.Edges[i].Src == node:
			dst = append(appendLiteral(append(dst, '-'), p.Edges[i]), "->"...)
		default:
			dst = append(appendLiteral(append(dst, "<-"...), p.Edges[i]), '-')
		}
	}
	return dst
}

var literalEscapes = map[rune]string{'\'': `\'`, '\\': `\\`, '\n': `\n`, '\r': `\r`, '\t': `\t`}

func appendQuoted(dst []byte, s string) []byte {
	dst = append(dst, '\'')
	for _, r := range s {
		if escape, ok := literalEscapes[r]; ok {
			dst = append(dst, escape...)
		} else {
			dst = appendVisible(dst, r)
		}
	}
	return append(dst, '\'')
}

// appendVisible escapes the characters that would act on a terminal.
func appendVisible(dst []byte, r rune) []byte {
	if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
		return fmt.Appendf(dst, `\u%04X`, r)
	}
	return append(dst, string(r)...)
}

// FormatName returns a label, type or key as Cypher writes it, in backticks if it needs them.
func FormatName(name string) string {
	plain := name != ""
	for i, r := range name {
		plain = plain && (r == '_' || unicode.IsLetter(r) || i > 0 && unicode.IsDigit(r))
	}
	if plain {
		return name
	}
	quoted := []byte{'`'}
	for _, r := range strings.ReplaceAll(name, "`", "``") {
		quoted = appendVisible(quoted, r)
	}
	return string(append(quoted, '`'))
}

package cell

import (
	"slices"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/value"
)

// TextTypeOf is TypeOf for a cell of text: a list whose elements would not come apart again is JSON.
func TextTypeOf(v value.Value) Type {
	t := TypeOf(v)
	if t.List && t.Kind == String {
		list, _ := value.AsList(v)
		if slices.ContainsFunc(list, func(x value.Value) bool {
			s := string(x.(value.String))
			return s == "" || s[0] == '[' || strings.ContainsAny(s, ListSeparator+"\x00")
		}) {
			return Type{Kind: JSON}
		}
	}
	return t
}

// AppendText appends v as Style.Parse reads it for t, which is JSON or what TextTypeOf gives.
func AppendText(dst []byte, t Type, v value.Value) []byte {
	switch {
	case t.Kind == JSON:
		return jsontext.AppendTagged(dst, v)
	case t.Kind == Vector:
		for i, x := range v.(value.Vector) {
			if i > 0 {
				dst = append(dst, ListSeparator...)
			}
			dst = value.AppendFloat(dst, float64(x), 32)
		}
		return dst
	case t.List:
		list, _ := value.AsList(v)
		for i, x := range list {
			if i > 0 {
				dst = append(dst, ListSeparator...)
			}
			dst = appendScalar(dst, x)
		}
		return dst
	}
	return appendScalar(dst, v)
}

func appendScalar(dst []byte, v value.Value) []byte {
	switch v := v.(type) {
	case value.Int:
		return strconv.AppendInt(dst, int64(v), 10)
	case value.Float:
		return value.AppendFloat(dst, float64(v), 64)
	case value.Point, value.Polygon:
		return value.AppendJSON(dst, v)
	}
	text, _ := value.Text(v)
	return append(dst, text...)
}

// IsFormula reports whether a spreadsheet would run a cell with this text.
func IsFormula(text string) bool {
	if text != "" && (text[0] == '\t' || text[0] == '\r') {
		return true
	}
	text = strings.TrimLeft(text, " \t\r\n")
	return strings.IndexAny(text[:min(len(text), 3)], "=+-@＝＋－＠") == 0
}

// AppendField appends text as a field of a delimited file. It is quoted if a reader could take
// it for anything else, and always if it is empty.
func AppendField(dst []byte, text string, delimiter byte) []byte {
	plain := text != "" && text[0] != ' ' && text[len(text)-1] != ' '
	for i := 0; plain && i < len(text); i++ {
		c := text[i]
		plain = c >= ' ' && c != '"' && c != delimiter && c != ';'
	}
	if plain {
		return append(dst, text...)
	}
	return AppendQuoted(dst, text)
}

// AppendQuoted appends text as a field in quotes.
func AppendQuoted(dst []byte, text string) []byte {
	return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

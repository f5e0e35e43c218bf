package function

import (
	"crypto/rand"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/uniq-db/uniq/value"
)

func generalFunctions() []*definition {
	return []*definition{
		define("coalesce", "The first argument that is not null.", anyT, coalesce, param("input", anyT)).variadic().withNulls(),
		define("nullIf", "Null if the arguments are equal, and otherwise the first.", anyT, nullIf,
			param("value", anyT), param("other", anyT)).withNulls(),
		define("size", "The number of elements in a list or of characters in a string.", intT, unary(size), param("input", listT|stringT)),
		define("isEmpty", "Whether a list, a map or a string has nothing in it.", boolT, unary(isEmpty), param("input", listT|mapT|stringT)),
		define("valueType", "The most exact type of a value, as text.", stringT, valueType, param("input", anyT)).withNulls(),
		define("randomUUID", "A random version 4 UUID.", stringT, randomUUID).volatile(),
	}
}

func coalesce(_ *Env, args []value.Value) (value.Value, error) {
	for _, arg := range args {
		if arg != nil {
			return arg, nil
		}
	}
	return nil, nil
}

func nullIf(_ *Env, args []value.Value) (value.Value, error) {
	if value.Equal(args[0], args[1]) == value.True {
		return nil, nil
	}
	return args[0], nil
}

func size(v value.Value) value.Int {
	if s, ok := v.(value.String); ok {
		return value.Int(utf8.RuneCountInString(string(s)))
	}
	n, _ := value.Len(v)
	return value.Int(n)
}

func isEmpty(v value.Value) value.Bool {
	if m, ok := v.(value.Map); ok {
		return len(m) == 0
	}
	return size(v) == 0
}

func valueType(_ *Env, args []value.Value) (value.Value, error) {
	return value.String(unionType(args)), nil
}

// unionType names the narrowest type that holds all the values, in the way Neo4j writes it.
func unionType(values []value.Value) string {
	var byKind [math.MaxUint8 + 1]bool
	var inLists []value.Value
	for _, v := range values {
		byKind[value.KindOf(v)] = true
		inLists = append(inLists, elements(v)...)
	}
	suffix := " NOT NULL"
	if byKind[value.KindNull] {
		suffix = ""
	}
	var names []string
	for _, kind := range typeOrder {
		if !byKind[kind] {
			continue
		}
		name := kind.String()
		if kind == value.KindList {
			name += "<" + unionType(inLists) + ">"
		}
		names = append(names, name+suffix)
	}
	switch {
	case len(values) == 0:
		return "NOTHING"
	case len(names) == 0:
		return "NULL"
	}
	return strings.Join(names, " | ")
}

var typeOrder = []value.Kind{
	value.KindBool, value.KindString, value.KindInt, value.KindFloat, value.KindDate, value.KindLocalTime,
	value.KindTime, value.KindLocalDateTime, value.KindDateTime, value.KindDuration, value.KindPoint,
	value.KindPolygon, value.KindNode, value.KindEdge, value.KindMap, value.KindList, value.KindPath,
}

func randomUUID(*Env, []value.Value) (value.Value, error) {
	var b [16]byte
	if _, err := rand.Read(b[:]); err != nil {
		return nil, err
	}
	b[6], b[8] = b[6]&0x0F|0x40, b[8]&0x3F|0x80
	return value.String(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])), nil
}

package jsontext

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// TypesKey is the member that holds the notes on the types of the members beside it. A note is
// the name of a type, that name with [] for a list of it, or an array or object of notes in the
// shape of the value.
const TypesKey = "_types"

const (
	valueKey   = "_value"
	floatNote  = "float"
	vectorNote = "vector"
)

var noteNames = map[value.Kind]string{
	value.KindDate: "date", value.KindLocalTime: "localtime", value.KindTime: "time",
	value.KindLocalDateTime: "localdatetime", value.KindDateTime: "datetime", value.KindDuration: "duration",
	value.KindPoint: "point", value.KindPolygon: "polygon",
}

// Note returns what Restore needs to get v back from its JSON, or nil if JSON says it all.
func Note(v value.Value) value.Value {
	switch v := v.(type) {
	case nil, value.String, value.Int, value.Bool:
		return nil
	case value.Float:
		if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
			return value.String(floatNote)
		}
		return nil
	case value.Vector:
		return value.String(vectorNote)
	case value.List:
		return listNote(v)
	case value.Array:
		return listNote(v)
	case value.Map:
		notes := value.Map{}
		for name, x := range v {
			if note := Note(x); note != nil {
				notes[name] = note
			}
		}
		if len(notes) == 0 {
			return nil
		}
		return notes
	}
	return value.String(noteNames[v.Kind()])
}

func listNote(list []value.Value) value.Value {
	var notes value.List
	for i, x := range list {
		if note := Note(x); note != nil {
			if notes == nil {
				notes = make(value.List, len(list))
			}
			notes[i] = note
		}
	}
	if notes == nil {
		return nil
	}
	if name, ok := notes[0].(value.String); ok && !slices.ContainsFunc(notes, func(n value.Value) bool { return !value.Equivalent(n, name) }) {
		return name + "[]"
	}
	return notes
}

// Restore gives v, as it was read from JSON, the types of a note. It changes v's lists and maps.
func Restore(v, note value.Value) (value.Value, error) {
	if v == nil || note == nil {
		return v, nil
	}
	var err error
	list, isList := v.(value.List)
	switch note := note.(type) {
	case value.Map:
		if m, ok := v.(value.Map); ok {
			for name, x := range m {
				if m[name], err = Restore(x, note[name]); err != nil {
					break
				}
			}
			return m, err
		}
	case value.List:
		if isList && len(list) == len(note) {
			for i := 0; i < len(list) && err == nil; i++ {
				list[i], err = Restore(list[i], note[i])
			}
			return list, err
		}
	case value.String:
		element, many := strings.CutSuffix(string(note), "[]")
		if !many {
			return restoreNamed(v, element)
		}
		if isList {
			for i := 0; i < len(list) && err == nil; i++ {
				list[i], err = Restore(list[i], value.String(element))
			}
			return list, err
		}
	}
	return nil, misfit(v, note)
}

func misfit(v, note value.Value) error {
	return fmt.Errorf("%s is not the %s that %s says", value.Brief(v), value.Brief(note), TypesKey)
}

func restoreNamed(v value.Value, name string) (value.Value, error) {
	text, isText := v.(value.String)
	list, isList := v.(value.List)
	switch {
	case name == floatNote:
		if f, ok := number(v, 64); ok {
			return value.Float(f), nil
		}
	case name == vectorNote && isList:
		vec := make(value.Vector, len(list))
		for i, x := range list {
			f, ok := number(x, 32)
			if !ok {
				return nil, misfit(v, value.String(name))
			}
			vec[i] = float32(f)
		}
		return vec, nil
	case !isText:
		text = value.String(value.AppendJSON(nil, v))
	}
	for kind, kindName := range noteNames {
		if kindName == name {
			return value.Parse(kind, string(text))
		}
	}
	return nil, misfit(v, value.String(name))
}

func number(v value.Value, bits int) (float64, bool) {
	if text, ok := v.(value.String); ok {
		f, err := strconv.ParseFloat(string(text), bits)
		return f, err == nil
	}
	return value.AsFloat(v)
}

// AppendTagged appends v as JSON. If that would lose a type, it is wrapped with its note:
// {"_types": note, "_value": v}.
func AppendTagged(dst []byte, v value.Value) []byte {
	if note := Note(v); note != nil || isWrapper(v) {
		v = value.Map{TypesKey: note, valueKey: v}
	}
	return value.AppendJSON(dst, v)
}

func isWrapper(v value.Value) bool {
	m, _ := v.(value.Map)
	_, hasTypes := m[TypesKey]
	_, hasValue := m[valueKey]
	return len(m) == 2 && hasTypes && hasValue
}

// ParseTagged reads what AppendTagged wrote, or any other JSON, as a property can hold it.
func ParseTagged(text string, maxNesting int) (value.Value, error) {
	v, err := Parse(text, maxNesting)
	if err == nil && isWrapper(v) {
		m := v.(value.Map)
		v, err = Restore(m[valueKey], m[TypesKey])
	}
	return Storable(v), err
}

// Storable returns v as a property holds it: a list with maps in it becomes a document.
func Storable(v value.Value) value.Value {
	if list, ok := v.(value.List); ok && value.Storable(list) != nil {
		return value.Array(list)
	}
	return v
}

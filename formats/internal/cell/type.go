// Package cell turns the text of a table's cell into a value and back, and infers the type of
// a column.
//
// It is part of the engine and not offered as API.
package cell

import (
	"strings"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// Kind is the type of a cell, or of each element of its list.
type Kind uint8

// The kinds. JSON holds whatever no other does, as jsontext.AppendTagged writes it.
const (
	String Kind = iota
	Int
	Float
	Bool
	Date
	LocalTime
	Time
	LocalDateTime
	DateTime
	Duration
	Point
	Polygon
	Vector
	JSON
)

var kinds = [...]struct {
	name  string
	value value.Kind
}{
	String: {"string", value.KindString}, Int: {"long", value.KindInt}, Float: {"double", value.KindFloat},
	Bool: {"boolean", value.KindBool}, Date: {"date", value.KindDate}, LocalTime: {"localtime", value.KindLocalTime},
	Time: {"time", value.KindTime}, LocalDateTime: {"localdatetime", value.KindLocalDateTime},
	DateTime: {"datetime", value.KindDateTime}, Duration: {"duration", value.KindDuration},
	Point: {"point", value.KindPoint}, Polygon: {"polygon", value.KindPolygon},
	Vector: {"float[]", value.KindList}, JSON: {"json", value.KindMap},
}

// Type is the type of a column.
type Type struct {
	Kind Kind
	List bool
}

// TypeNames lists the types for a message.
const TypeNames = "string, int, long, float, double, boolean, date, time, localtime, datetime, localdatetime, " +
	"duration, point, polygon, vector or json, with [] for a list"

// ParseType reads the name of a type, in any letter case.
func ParseType(name string) (Type, bool) {
	name, list := strings.CutSuffix(strings.ToLower(strings.ReplaceAll(name, " ", "")), "[]")
	switch name {
	case "char", "text":
		return Type{String, list}, true
	case "int", "integer", "short", "byte":
		return Type{Int, list}, true
	case "bool":
		return Type{Bool, list}, true
	case "float":
		if list {
			return Type{Kind: Vector}, true
		}
		return Type{Kind: Float}, true
	case "vector":
		return Type{Kind: Vector}, !list
	case "json", "map":
		return Type{Kind: JSON}, !list
	}
	for kind := range Vector {
		if kinds[kind].name == name {
			return Type{kind, list}, true
		}
	}
	return Type{}, false
}

// String returns the name that a typed header gives the type.
func (t Type) String() string {
	if t.List {
		return kinds[t.Kind].name + "[]"
	}
	return kinds[t.Kind].name
}

// TypeOf returns the plainest type that holds v, which is not null.
func TypeOf(v value.Value) Type {
	switch v.(type) {
	case value.String:
		return Type{Kind: String}
	case value.Vector:
		return Type{Kind: Vector}
	}
	list, ok := value.AsList(v)
	if !ok {
		return Type{Kind: kindOf(v)}
	}
	kind := String
	for i, x := range list {
		k := kindOf(x)
		if k == JSON || i > 0 && k != kind {
			return Type{Kind: JSON}
		}
		kind = k
	}
	return Type{kind, true}
}

func kindOf(v value.Value) Kind {
	k := value.KindOf(v)
	for kind := range Vector {
		if kinds[kind].value == k {
			return kind
		}
	}
	return JSON
}

var declaredKinds = map[schema.Base]Kind{
	schema.String: String, schema.Int32: Int, schema.Int64: Int, schema.Float32: Float, schema.Float64: Float,
	schema.Bool: Bool, schema.Timestamp: DateTime, schema.JSON: JSON, schema.Map: JSON, schema.Vector: Vector,
	schema.Date: Date, schema.Time: Time, schema.LocalTime: LocalTime, schema.DateTime: DateTime,
	schema.LocalDateTime: LocalDateTime, schema.Duration: Duration, schema.Point: Point, schema.Polygon: Polygon,
}

// Declared returns the type in which to read a property that the schema declares, if it implies one.
func Declared(t schema.Type) (Type, bool) {
	if t.Base != schema.List {
		kind, ok := declaredKinds[t.Base]
		return Type{Kind: kind}, ok
	}
	if t.Element != nil {
		if kind, ok := declaredKinds[t.Element.Base]; ok && kind < Vector {
			return Type{kind, true}, true
		}
	}
	return Type{Kind: JSON}, true
}

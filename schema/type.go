package schema

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
)

// MaxDimensions is the greatest length of a declared vector.
const MaxDimensions = 16384

// Base is a property type without its parameters, spelt as in DDL.
type Base string

// The property types.
const (
	Any           Base = "ANY"
	String        Base = "STRING"
	Int32         Base = "INT32"
	Int64         Base = "INT64"
	Float32       Base = "FLOAT32"
	Float64       Base = "FLOAT64"
	Bool          Base = "BOOL"
	Timestamp     Base = "TIMESTAMP"
	JSON          Base = "JSON"
	Vector        Base = "VECTOR"
	List          Base = "LIST"
	Date          Base = "DATE"
	Time          Base = "TIME"
	LocalTime     Base = "LOCALTIME"
	DateTime      Base = "DATETIME"
	LocalDateTime Base = "LOCALDATETIME"
	Duration      Base = "DURATION"
	Map           Base = "MAP"
	Point         Base = "POINT"
	Polygon       Base = "POLYGON"
)

var baseNames = map[string]Base{
	"ANY": Any, "STRING": String, "TEXT": String, "VARCHAR": String,
	"INT32": Int32, "INT64": Int64, "INT": Int64, "INTEGER": Int64, "LONG": Int64, "BIGINT": Int64,
	"FLOAT32": Float32, "FLOAT64": Float64, "FLOAT": Float64, "DOUBLE": Float64,
	"BOOL": Bool, "BOOLEAN": Bool, "TIMESTAMP": Timestamp, "JSON": JSON, "VECTOR": Vector, "LIST": List,
	"DATE": Date, "TIME": Time, "ZONEDTIME": Time, "LOCALTIME": LocalTime,
	"DATETIME": DateTime, "ZONEDDATETIME": DateTime, "LOCALDATETIME": LocalDateTime,
	"DURATION": Duration, "MAP": Map, "POINT": Point, "POLYGON": Polygon,
}

// maxTypeDepth bounds the nesting of LIST<…>.
const maxTypeDepth = 32

// Type is the declared type of a property.
type Type struct {
	Base Base
	// Dimensions is the length of a Vector.
	Dimensions int
	// Element is the type of a List's elements, or nil for any.
	Element *Type
}

// ParseType reads a type such as INT32, VECTOR(768), LIST<STRING> or STRING[]. Letter case and
// spaces do not matter.
func ParseType(text string) (Type, error) {
	return parseType(strings.ToUpper(strings.Join(strings.Fields(text), "")), text, 0)
}

func parseType(s, text string, depth int) (Type, error) {
	if depth > maxTypeDepth {
		return Type{}, Errorf("a type nests at most %d lists", maxTypeDepth)
	}
	inner, isList := strings.CutSuffix(s, "[]")
	if !isList {
		inner, isList = argument(s, "LIST")
	}
	if isList {
		element, err := parseType(inner, text, depth+1)
		return ListOf(element), err
	}
	if digits, ok := argument(s, "VECTOR"); ok || s == "VECTOR" {
		n, err := strconv.Atoi(digits)
		if err != nil {
			return Type{}, Errorf("the type %.60q needs a number of dimensions", text).WithHint("write it as VECTOR(768)")
		}
		return VectorOf(n)
	}
	base, ok := baseNames[s]
	if !ok {
		return Type{}, Errorf("unknown property type %.60q", text).WithHint("use STRING, INT32, INT64, FLOAT32, FLOAT64, " +
			"BOOL, TIMESTAMP, JSON, VECTOR(n), LIST<type>, DATE, TIME, LOCALTIME, DATETIME, LOCALDATETIME, DURATION, MAP, POINT, POLYGON or ANY")
	}
	return Type{Base: base}, nil
}

// argument returns the x of name(x) or name<x>.
func argument(s, name string) (string, bool) {
	rest, ok := strings.CutPrefix(s, name)
	if !ok || len(rest) < 2 {
		return "", false
	}
	brackets := rest[:1] + rest[len(rest)-1:]
	if brackets != "()" && brackets != "<>" {
		return "", false
	}
	return rest[1 : len(rest)-1], true
}

// ListOf returns the type of lists of element.
func ListOf(element Type) Type {
	if element.Base == Any {
		return Type{Base: List}
	}
	return Type{Base: List, Element: &element}
}

// VectorOf returns the type of vectors of a length.
func VectorOf(dimensions int) (Type, error) {
	switch {
	case dimensions < 1:
		return Type{}, Errorf("a vector needs at least 1 dimension, not %d", dimensions)
	case dimensions > MaxDimensions:
		return Type{}, fault.New(fault.Limit, "", "a vector has at most %d dimensions, not %d", MaxDimensions, dimensions)
	}
	return Type{Base: Vector, Dimensions: dimensions}, nil
}

func (t Type) String() string {
	switch {
	case t.Base == Vector:
		return fmt.Sprintf("VECTOR(%d)", t.Dimensions)
	case t.Element != nil:
		return "LIST<" + t.Element.String() + ">"
	}
	return string(t.Base)
}

// MarshalText writes the type as DDL does.
func (t Type) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText is ParseType.
func (t *Type) UnmarshalText(text []byte) (err error) {
	*t, err = ParseType(string(text))
	return err
}

// Errorf returns the error for a declaration that is wrong or cannot be carried out.
func Errorf(format string, args ...any) *fault.Error {
	return fault.New(fault.Schema, "", format, args...)
}

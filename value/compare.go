package value

import (
	"cmp"
	"math"
)

// Comparison is how one value stands to another under <, <=, > and >=.
type Comparison int8

// The outcomes of Compare.
const (
	Less    Comparison = -1
	Same    Comparison = 0
	Greater Comparison = 1
	// Unordered is the outcome for NaN and a number: all four operators give false.
	Unordered Comparison = 2
	// Incomparable is the outcome for a null, or kinds that do not compare: all four give null.
	Incomparable Comparison = 3
)

// Less is the result of a < b.
func (c Comparison) Less() Ternary { return c.is(Less, Less) }

// LessOrEqual is the result of a <= b.
func (c Comparison) LessOrEqual() Ternary { return c.is(Less, Same) }

// Greater is the result of a > b.
func (c Comparison) Greater() Ternary { return c.is(Greater, Greater) }

// GreaterOrEqual is the result of a >= b.
func (c Comparison) GreaterOrEqual() Ternary { return c.is(Greater, Same) }

func (c Comparison) is(x, y Comparison) Ternary {
	if c == Incomparable {
		return Unknown
	}
	return TernaryOf(c == x || c == y)
}

// Equal is Cypher's =. It is Unknown when a null decides it, and NaN equals nothing.
// Zoned values are equal only if their zones are too.
func Equal(a, b Value) Ternary {
	if a == nil || b == nil {
		return Unknown
	}
	switch x := a.(type) {
	case Int, Float:
		return TernaryOf(Compare(a, b) == Same)
	case String:
		y, ok := b.(String)
		return TernaryOf(ok && x == y)
	case List, Array, Vector:
		return equalLists(a, b)
	case Map:
		y, ok := b.(Map)
		if !ok {
			return False
		}
		return equalMaps(x, y)
	}
	return TernaryOf(Order(a, b) == 0)
}

func equalLists(a, b Value) Ternary {
	x, _ := AsList(a)
	y, ok := AsList(b)
	if !ok || len(x) != len(y) {
		return False
	}
	result := True
	for i := 0; i < len(x) && result != False; i++ {
		result = result.And(Equal(x[i], y[i]))
	}
	return result
}

func equalMaps(x, y Map) Ternary {
	if len(x) != len(y) {
		return False
	}
	result := True
	for key, v := range x {
		w, ok := y[key]
		if !ok {
			return False
		}
		result = result.And(Equal(v, w))
	}
	return result
}

// Compare places a against b for <, <=, > and >=. Integers and floats compare exactly; other
// kinds compare only with their own, and maps, durations and spatial values not at all.
func Compare(a, b Value) Comparison {
	switch x := a.(type) {
	case Int:
		switch y := b.(type) {
		case Int:
			return Comparison(cmp.Compare(x, y))
		case Float:
			return CompareIntFloat(int64(x), float64(y))
		}
		return Incomparable
	case Float:
		switch y := b.(type) {
		case Int:
			if math.IsNaN(float64(x)) {
				return Unordered
			}
			return -CompareIntFloat(int64(y), float64(x))
		case Float:
			if math.IsNaN(float64(x)) || math.IsNaN(float64(y)) {
				return Unordered
			}
			return Comparison(cmp.Compare(x, y))
		}
		return Incomparable
	case nil, Map, Duration, Point, Polygon:
		return Incomparable
	}
	if a.Kind() != KindOf(b) {
		return Incomparable
	}
	if x, ok := AsList(a); ok {
		y, _ := AsList(b)
		for i := range min(len(x), len(y)) {
			if c := Compare(x[i], y[i]); c != Same {
				return c
			}
		}
		return Comparison(cmp.Compare(len(x), len(y)))
	}
	return Comparison(Order(a, b))
}

// CompareIntFloat compares exactly, where converting i to a float would round.
func CompareIntFloat(i int64, f float64) Comparison {
	switch g := float64(i); {
	case g < f:
		return Less
	case g > f:
		return Greater
	case g != f:
		return Unordered
	case f >= 1<<63:
		return Less
	}
	return Comparison(cmp.Compare(i, int64(f)))
}

// ExactInt returns the integer that equals f, if there is one.
func ExactInt(f float64) (int64, bool) {
	i := int64(f)
	return i, float64(i) == f && f < 1<<63
}

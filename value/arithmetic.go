package value

import (
	"math"
	"math/bits"
	"slices"
)

// AddInts returns a + b, and whether it fits.
func AddInts(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (a^sum)&(b^sum) >= 0
}

// SubtractInts returns a - b, and whether it fits.
func SubtractInts(a, b int64) (int64, bool) {
	difference := a - b
	return difference, (a^b)&(a^difference) >= 0
}

// MultiplyInts returns a * b, and whether it fits.
func MultiplyInts(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return int64(lo), int64(hi)-a>>63&b-b>>63&a == int64(lo)>>63
}

func checkedInt(n int64, ok bool) (Value, error) {
	if !ok {
		return nil, ErrOverflow
	}
	return Int(n), nil
}

// AsFloat returns an integer or a float as a float.
func AsFloat(v Value) (float64, bool) {
	switch v := v.(type) {
	case Int:
		return float64(v), true
	case Float:
		return float64(v), true
	}
	return 0, false
}

func ints(a, b Value) (int64, int64, bool) {
	x, ok1 := a.(Int)
	y, ok2 := b.(Int)
	return int64(x), int64(y), ok1 && ok2
}

func floats(a, b Value) (float64, float64, bool) {
	x, ok1 := AsFloat(a)
	y, ok2 := AsFloat(b)
	return x, y, ok1 && ok2
}

func is(v Value, t Type) bool { return TypeOf(v)&t != 0 }

// inapplicable is the outcome for operands that no rule covers: null if either is, else an error.
func inapplicable(a Value, operator string, b Value) (Value, error) {
	if a == nil || b == nil {
		return nil, nil
	}
	return nil, wrongType("cannot compute %s %s %s", a.Kind(), operator, b.Kind())
}

// Add is Cypher's +. It also joins lists, adds an element to either end of a list, joins a
// string with the text of a scalar, and moves an instant by a duration.
func Add(a, b Value) (Value, error) {
	if x, y, ok := ints(a, b); ok {
		return checkedInt(AddInts(x, y))
	}
	if x, y, ok := floats(a, b); ok {
		return Float(x + y), nil
	}
	switch {
	case a == nil || b == nil:
	case is(a, TypeList) || is(b, TypeList):
		return joinLists(a, b), nil
	case is(a, TypeString) || is(b, TypeString):
		x, ok1 := Text(a)
		y, ok2 := Text(b)
		if ok1 && ok2 {
			return String(x + y), nil
		}
	case is(a, TypeDuration) && is(b, TypeDuration):
		return boxed(a.(Duration).Plus(b.(Duration)))
	case is(a, TypeInstant) && is(b, TypeDuration):
		return shift(a, b.(Duration))
	case is(a, TypeDuration) && is(b, TypeInstant):
		return shift(b, a.(Duration))
	}
	return inapplicable(a, "+", b)
}

// joinLists keeps a document a document, so that it can be stored again.
func joinLists(a, b Value) Value {
	elements := func(v Value) List {
		if list, ok := AsList(v); ok {
			return list
		}
		return List{v}
	}
	joined := slices.Concat(elements(a), elements(b))
	_, first := a.(Array)
	_, second := b.(Array)
	if first || second {
		return Array(joined)
	}
	return joined
}

// Subtract is Cypher's binary -.
func Subtract(a, b Value) (Value, error) {
	if x, y, ok := ints(a, b); ok {
		return checkedInt(SubtractInts(x, y))
	}
	if x, y, ok := floats(a, b); ok {
		return Float(x - y), nil
	}
	if d, ok := b.(Duration); ok && is(a, TypeInstant|TypeDuration) {
		negated, err := d.Times(-1)
		if err != nil {
			return nil, err
		}
		return Add(a, negated)
	}
	if is(a, TypeInstant) && is(b, TypeInstant) {
		return nil, wrongType("cannot compute %s - %s", a.Kind(), b.Kind()).WithHint("use duration.between(from, to)")
	}
	return inapplicable(a, "-", b)
}

// Multiply is Cypher's *.
func Multiply(a, b Value) (Value, error) {
	if x, y, ok := ints(a, b); ok {
		return checkedInt(MultiplyInts(x, y))
	}
	if x, y, ok := floats(a, b); ok {
		return Float(x * y), nil
	}
	if d, ok := a.(Duration); ok && is(b, TypeNumber) {
		return boxed(d.Scaled(b, false))
	}
	if d, ok := b.(Duration); ok && is(a, TypeNumber) {
		return boxed(d.Scaled(a, false))
	}
	return inapplicable(a, "*", b)
}

// Divide is Cypher's /. Integers divide towards zero, and floats as IEEE 754 says.
func Divide(a, b Value) (Value, error) {
	if x, y, ok := ints(a, b); ok {
		if y == 0 {
			return nil, ErrDivisionByZero
		}
		return checkedInt(x/y, x != math.MinInt64 || y != -1)
	}
	if x, y, ok := floats(a, b); ok {
		return Float(x / y), nil
	}
	if d, ok := a.(Duration); ok && is(b, TypeNumber) {
		return boxed(d.Scaled(b, true))
	}
	return inapplicable(a, "/", b)
}

// Modulo is Cypher's %. The result has the sign of a.
func Modulo(a, b Value) (Value, error) {
	if x, y, ok := ints(a, b); ok {
		if y == 0 {
			return nil, ErrDivisionByZero
		}
		return Int(x % y), nil
	}
	if x, y, ok := floats(a, b); ok {
		return Float(FloatMod(x, y)), nil
	}
	return inapplicable(a, "%", b)
}

// Power is Cypher's ^. The result is always a float.
func Power(a, b Value) (Value, error) {
	if x, y, ok := floats(a, b); ok {
		return Float(FloatPower(x, y)), nil
	}
	return inapplicable(a, "^", b)
}

// Negate is Cypher's unary -.
func Negate(v Value) (Value, error) {
	switch v := v.(type) {
	case nil:
		return nil, nil
	case Int:
		return checkedInt(SubtractInts(0, int64(v)))
	case Float:
		return -v, nil
	case Duration:
		return boxed(v.Times(-1))
	}
	return nil, wrongType("cannot negate a %s", v.Kind())
}

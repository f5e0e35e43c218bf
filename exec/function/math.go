package function

import (
	"math"
	"math/rand/v2"

	"github.com/uniq-db/uniq/value"
)

func mathFunctions() []*definition {
	input := param("input", numberT)
	nullary := func(name, doc string, f func() float64) *definition {
		return define(name, doc, floatT, func(*Env, []value.Value) (value.Value, error) { return value.Float(f()), nil })
	}
	ceil := float("ceil", "The least whole number that is not below a number.", math.Ceil)
	log := float("log", "The natural logarithm.", math.Log)
	return []*definition{
		define("abs", "The absolute value.", numberT, abs, input),
		define("sign", "-1, 0 or 1, as a number is negative, zero or positive.", intT, unary(sign), input),
		define("isNaN", "Whether a number is NaN.", boolT, unary(func(v value.Value) value.Bool { return value.Bool(math.IsNaN(number(v))) }), input),
		define("round", "A number rounded to a number of decimals, by UP, DOWN, CEILING, FLOOR, HALF_UP, HALF_DOWN or HALF_EVEN.",
			floatT, round, input, param("precision", numberT), param("mode", stringT)).optional(2),
		ceil, ceil.alias("ceiling"), log, log.alias("ln"),
		float("floor", "The greatest whole number that is not above a number.", math.Floor),
		float("sqrt", "The square root.", math.Sqrt),
		float("exp", "e raised to a power.", math.Exp),
		float("log10", "The logarithm to base 10.", log10),
		float("sin", "The sine of an angle in radians.", math.Sin),
		float("cos", "The cosine of an angle in radians.", math.Cos),
		float("tan", "The tangent of an angle in radians.", math.Tan),
		float("cot", "The cotangent of an angle in radians.", func(x float64) float64 { return 1 / math.Tan(x) }),
		float("asin", "The arcsine, in radians.", math.Asin),
		float("acos", "The arccosine, in radians.", math.Acos),
		float("atan", "The arctangent, in radians.", math.Atan),
		define("atan2", "The angle of the point (x, y), in radians.", floatT, atan2, param("y", numberT), param("x", numberT)),
		float("sinh", "The hyperbolic sine.", math.Sinh),
		float("cosh", "The hyperbolic cosine.", math.Cosh),
		float("tanh", "The hyperbolic tangent.", math.Tanh),
		float("coth", "The hyperbolic cotangent.", func(x float64) float64 { return 1 / math.Tanh(x) }),
		float("haversin", "Half the versine of an angle in radians.", func(x float64) float64 { return (1 - math.Cos(x)) / 2 }),
		float("degrees", "Radians in degrees.", func(x float64) float64 { return x * (180 / math.Pi) }),
		float("radians", "Degrees in radians.", func(x float64) float64 { return x * (math.Pi / 180) }),
		nullary("e", "The base of the natural logarithm.", func() float64 { return math.E }),
		nullary("pi", "The number π.", func() float64 { return math.Pi }),
		nullary("rand", "A random number from 0 up to, but not including, 1.", rand.Float64).volatile(),
	}
}

// float defines a function of one float. Like define, it is called too often to be inlined.
//
//go:noinline
func float(name, doc string, f func(float64) float64) *definition {
	d := define(name, doc, floatT, unary(func(v value.Value) value.Float { return value.Float(f(number(v))) }), param("input", numberT))
	d.ofFloat = f
	return d
}

func abs(_ *Env, args []value.Value) (value.Value, error) {
	if f, ok := args[0].(value.Float); ok {
		return value.Float(math.Abs(float64(f))), nil
	}
	if integer(args[0]) < 0 {
		return value.Negate(args[0])
	}
	return args[0], nil
}

func sign(v value.Value) value.Int {
	switch x := number(v); {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return 0
}

// log10 is exact for powers of ten, which math.Log10 is not.
func log10(x float64) float64 {
	log := math.Log10(x)
	if whole := math.RoundToEven(log); math.Abs(log-whole) < 1e-9 && math.Abs(whole) < 309 && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

func atan2(_ *Env, args []value.Value) (value.Value, error) {
	return value.Float(math.Atan2(number(args[0]), number(args[1]))), nil
}

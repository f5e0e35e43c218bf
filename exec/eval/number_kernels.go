package eval

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value/batch"
)

func numberKernel(name string) kernel {
	switch name {
	case "abs":
		return absolute
	case "toInteger":
		return toInteger
	case "toFloat":
		return mapFloats(func(x float64) float64 { return x })
	case "floor":
		return mapFloats(math.Floor)
	case "ceil":
		return mapFloats(math.Ceil)
	case "round":
		return mapFloats(roundTieUp)
	case "sqrt":
		return mapFloats(math.Sqrt)
	case "exp":
		return mapFloats(math.Exp)
	case "log":
		return mapFloats(math.Log)
	case "sin":
		return mapFloats(math.Sin)
	case "cos":
		return mapFloats(math.Cos)
	}
	return nil
}

func roundTieUp(x float64) float64 {
	whole := math.Floor(x)
	return whole + float64(flow.Bit(x-whole >= 0.5))
}

func mapFloats(f func(float64) float64) kernel {
	var buffer []float64
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if len(args) > 1 || !isNumber(v) {
			return false, nil
		}
		floats, _ := asFloats(v, &buffer)
		out.Reset(batch.Float, v.N)
		out.InheritNulls(v)
		for i, x := range floats {
			out.Floats[i] = f(x)
		}
		return true, nil
	}
}

func negate(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return withSign(args[0], out, func(x int64) int64 { return -x }, func(x float64) float64 { return -x }), nil
}

func absolute(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return withSign(args[0], out, func(x int64) int64 { return max(x, -x) }, math.Abs), nil
}

// withSign changes the signs of numbers, and reports false if it meets the one integer that has
// no opposite.
func withSign(v, out *batch.Vector, ofInt func(int64) int64, ofFloat func(float64) float64) bool {
	if !isNumber(v) {
		return false
	}
	out.Reset(v.Kind, v.N)
	out.InheritNulls(v)
	if v.Kind == batch.Float {
		for i, x := range v.Floats {
			out.Floats[i] = ofFloat(x)
		}
		return true
	}
	for i, x := range v.Ints {
		if x == math.MinInt64 {
			return false
		}
		out.Ints[i] = ofInt(x)
	}
	return true
}

func toInteger(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if !isNumber(v) {
		return false, nil
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	if v.Kind == batch.Int {
		copy(out.Ints, v.Ints)
		return true, nil
	}
	for i, x := range v.Floats {
		if !(math.Abs(x) < 1<<63) && !v.IsNull(i) {
			return false, nil
		}
		out.Ints[i] = int64(x)
	}
	return true, nil
}

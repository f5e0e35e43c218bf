package eval

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

func numberKernel(f *function.Scalar) kernel {
	switch f.Name {
	case "abs":
		return withSign(true)
	case "toInteger":
		return orParsed(toInteger, batch.Int)
	case "toFloat":
		return orParsed(mapFloats(func(out, in []float64) { copy(out, in) }), batch.Float)
	case "floor":
		return mapFloats(func(out, in []float64) { wide.Floats(wide.Floor, out, in, in) })
	case "ceil":
		return mapFloats(func(out, in []float64) { wide.Floats(wide.Ceil, out, in, in) })
	case "sqrt":
		return mapFloats(func(out, in []float64) { wide.Floats(wide.Sqrt, out, in, in) })
	case "sin", "cos":
		cosine := f.Name == "cos"
		return mapFloats(func(out, in []float64) { wide.Sines(out, in, cosine) })
	case "round":
		return round()
	case "sign":
		return sign
	case "isNaN":
		return areNaN
	case "toBoolean":
		return areNonZero
	case "atan2":
		return atan2()
	}
	if f.OfFloat == nil {
		return nil
	}
	return orTabled(f.OfFloat, mapFloats(func(out, in []float64) { each(out, in, f.OfFloat) }))
}

// orTabled looks up a costly function of small whole numbers, once there have been more rows than those.
func orTabled(f func(float64) float64, others kernel) kernel {
	const largest = 1 << 14
	var table []float64
	var rows int64
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if rows += int64(v.N); v.Kind != batch.Int || v.N == 0 {
			return others(env, args, out)
		}
		greatest := wide.Extreme(v.Ints, true)
		if greatest > min(largest, rows/2) || wide.Extreme(v.Ints, false) < 0 {
			return others(env, args, out)
		}
		for int64(len(table)) <= greatest {
			table = append(table, f(float64(len(table))))
		}
		out.Reset(batch.Float, v.N)
		out.InheritNulls(v)
		for i, x := range v.Ints {
			out.Floats[i] = table[x]
		}
		return true, nil
	}
}

func round() kernel {
	var precision int64
	rounding := mapFloats(func(out, in []float64) {
		if precision == 0 {
			wide.Floats(wide.Round, out, in, in)
		} else {
			each(out, in, func(x float64) float64 { return function.Round(x, int(precision)) })
		}
	})
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if precision = 0; len(args) == 2 && args[1].Kind == batch.Int && isScalar(args[1]) && uint64(args[1].Ints[0]) < 100 {
			precision, args = args[1].Ints[0], args[:1]
		}
		return rounding(env, args, out)
	}
}

func atan2() kernel {
	var buffers [2][]float64
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if !isNumeric(args[0]) || !isNumeric(args[1]) {
			return false, nil
		}
		ys, _ := asFloats(args[0], &buffers[0])
		xs, _ := asFloats(args[1], &buffers[1])
		out.Reset(batch.Float, len(ys))
		out.InheritNulls(args...)
		for i, y := range ys {
			out.Floats[i] = math.Atan2(y, xs[i])
		}
		return true, nil
	}
}

// random is rand(), which has no operand to tell a kernel how many rows there are.
type random struct {
	generator *wide.Random
	out       batch.Vector
}

func (r *random) Eval(b *flow.Batch) (*batch.Vector, error) {
	r.out.Reset(batch.Float, b.N)
	r.generator.Fill(r.out.Floats)
	return &r.out, nil
}

func sign(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if !isNumber(v) {
		return false, nil
	}
	out.Reset(batch.Int, v.N)
	if out.InheritNulls(v); v.Kind == batch.Int {
		signs(out.Ints, v.Ints)
	} else {
		signs(out.Ints, v.Floats)
	}
	return true, nil
}

func areNaN(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Float {
		return false, nil
	}
	out.Reset(batch.Bool, v.N)
	out.InheritNulls(v)
	wide.CompareFloats(wide.NotEqual, out.Bools, v.Floats, v.Floats)
	return true, nil
}

func areNonZero(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Int {
		return false, nil
	}
	out.Reset(batch.Bool, v.N)
	out.InheritNulls(v)
	for i, x := range v.Ints {
		out.Bools[i] = x != 0
	}
	return true, nil
}

func signs[T int64 | float64](out []int64, in []T) {
	for i, x := range in {
		out[i] = int64(flow.Bit(x > 0) - flow.Bit(x < 0))
	}
}

// each is inlined with its f.
func each(out, in []float64, f func(float64) float64) {
	out = out[:len(in)]
	for i, x := range in {
		out[i] = f(x)
	}
}

func mapFloats(f func(out, in []float64)) kernel {
	var buffer []float64
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if len(args) > 1 || !isNumeric(v) {
			return false, nil
		}
		floats, _ := asFloats(v, &buffer)
		out.Reset(batch.Float, v.N)
		out.InheritNulls(v)
		f(out.Floats, floats)
		return true, nil
	}
}

// withSign is abs, or else negation. It leaves alone the one integer that has no opposite.
func withSign(absolute bool) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if !isNumber(v) {
			return false, nil
		}
		out.Reset(v.Kind, v.N)
		out.InheritNulls(v)
		switch {
		case v.Kind == batch.Int:
			always, results := int64(flow.Bit(absolute))-1, out.Ints[:len(v.Ints)]
			var stillNegative int64
			for i, x := range v.Ints {
				flip := x>>63 | always
				results[i] = (x ^ flip) - flip
				stillNegative |= x & results[i]
			}
			return stillNegative >= 0, nil
		case absolute:
			wide.Floats(wide.Abs, out.Floats, v.Floats, v.Floats)
		default:
			each(out.Floats, v.Floats, func(x float64) float64 { return -x })
		}
		return true, nil
	}
}

func toInteger(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if !isNumeric(v) && v.Kind != batch.Bool {
		return false, nil
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	switch v.Kind {
	case batch.Int:
		copy(out.Ints, v.Ints)
		return true, nil
	case batch.Bool:
		for i, x := range v.Bools {
			out.Ints[i] = int64(flow.Bit(x))
		}
		return true, nil
	}
	floats, _ := asFloats(v, nil)
	for i, x := range floats {
		if !(math.Abs(x) < 1<<63) && !v.IsNull(i) {
			return false, nil
		}
		out.Ints[i] = int64(x)
	}
	return true, nil
}

// orParsed lets the kernel of a conversion to a kind of number take strings too.
func orParsed(numbers kernel, kind batch.Kind) kernel {
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if !v.IsText() {
			return numbers(env, args, out)
		}
		out.Reset(kind, v.N)
		out.InheritNulls(v)
		for i := range v.N {
			var valid bool
			var err error
			if kind == batch.Float {
				out.Floats[i], valid = function.ParseFloat(v.Str(i))
			} else if out.Ints[i], valid, err = function.ParseInteger(v.Str(i)); err != nil && !v.IsNull(i) {
				return false, err
			}
			if !valid {
				out.Nullify(i)
			}
		}
		return true, nil
	}
}

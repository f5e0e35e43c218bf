package vector

import (
	"math"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector/simd"
)

// FromValue returns a list of finite numbers as a vector, or an error that names what is wrong
// with it. A value.Vector is returned as it is; another list is converted into buf, which may be nil.
func FromValue(v value.Value, buf []float32) ([]float32, error) {
	if vec, ok := v.(value.Vector); ok {
		return vec, Check(vec)
	}
	list, ok := value.AsList(v)
	if !ok {
		return nil, fault.New(fault.Type, "InvalidArgumentType", "a vector is a list of numbers, not %v", value.KindOf(v))
	}
	if err := checkLength(len(list)); err != nil {
		return nil, err
	}
	if buf = buf[:0]; cap(buf) < len(list) {
		buf = make([]float32, 0, len(list))
	}
	for i, element := range list {
		switch x := element.(type) {
		case value.Int:
			buf = append(buf, float32(x))
		case value.Float:
			if !finite(float64(float32(x))) {
				return nil, notFinite(i, float64(x))
			}
			buf = append(buf, float32(x))
		default:
			return nil, fault.New(fault.Type, "InvalidArgumentType",
				"element %d of the vector is %v, not a number", i, value.KindOf(element))
		}
	}
	return buf, nil
}

// Check returns an error if v is empty or too long, or holds a NaN or an infinity.
func Check(v []float32) error {
	if err := checkLength(len(v)); err != nil || finite(simd.Dot(v, v)) {
		return err
	}
	i := 0
	for finite(float64(v[i])) {
		i++
	}
	return notFinite(i, float64(v[i]))
}

// Mismatch is the error for a vector of got dimensions where want are needed.
func Mismatch(got, want int) error {
	return fault.New(fault.Argument, "InvalidArgumentValue", "the vector has %d dimensions where %d are expected", got, want)
}

func checkLength(n int) error {
	switch {
	case n == 0:
		return fault.New(fault.Argument, "InvalidArgumentValue", "a vector needs at least one dimension")
	case n > MaxDimensions:
		return fault.New(fault.Limit, "", "the vector has %d dimensions, over the limit of %d", n, MaxDimensions)
	}
	return nil
}

func finite(x float64) bool { return x-x == 0 }

func notFinite(i int, x float64) error {
	what := "too large for a 32-bit float"
	switch {
	case math.IsNaN(x):
		what = "NaN"
	case math.IsInf(x, 0):
		what = "infinity"
	}
	return fault.New(fault.Argument, "InvalidArgumentValue", "element %d of the vector is %s", i, what)
}

// Package vector measures distances between embeddings and finds the nearest ones.
//
// It is part of the engine and not offered as API.
package vector

import (
	"math"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/vector/simd"
)

// MaxDimensions is the length of the longest vector.
const MaxDimensions = 16384

// Metric is a way to measure how far apart two vectors are. Smaller is nearer.
type Metric uint8

// The metrics.
const (
	Cosine Metric = iota // 1 − cos
	L2                   // Euclidean distance
	Dot                  // −a·b
)

// ParseMetric returns the metric with a name, in any letter case.
func ParseMetric(name string) (Metric, error) {
	switch strings.ToLower(name) {
	case "cosine":
		return Cosine, nil
	case "l2", "euclidean":
		return L2, nil
	case "dot":
		return Dot, nil
	}
	return 0, fault.New(fault.Argument, "InvalidArgumentValue", "unknown metric %q", name).
		WithHint("use 'cosine', 'l2' or 'dot'")
}

func (m Metric) String() string { return [...]string{"cosine", "l2", "dot"}[m] }

// Distance measures two finite vectors of the same length. It reports false where there is no
// distance: under Cosine, when either is all zeros.
func (m Metric) Distance(a, b []float32) (float64, bool) {
	switch m {
	case L2:
		return math.Sqrt(simd.SquaredL2(a, b)), true
	case Dot:
		return 0 - simd.Dot(a, b), true // 0 − 0 is 0, where −0 would show its sign
	default:
		cos, ok := Similarity(a, b)
		return 1 - cos, ok
	}
}

// Similarity returns the cosine of the angle between two finite vectors of the same length, and
// false when either is all zeros.
func Similarity(a, b []float32) (float64, bool) {
	ab, aa, bb := simd.Products(a, b)
	if aa == 0 || bb == 0 {
		return 0, false
	}
	return max(-1, min(1, ab/math.Sqrt(aa*bb))), true
}

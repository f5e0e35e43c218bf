package vector

import (
	"math"

	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/vector/simd"
)

// Space moves vectors to where quantizing loses least, keeping their order of distance. Under
// Cosine they get length one, which makes the order Euclidean. Under Cosine and L2 their mean
// becomes the origin. Last, their typical length becomes one, so that squares fit a float32.
type Space struct {
	metric Metric
	centre []float64
	scale  float64
}

// reach bounds a coordinate, so that a sum of MaxDimensions squares is far from overflowing.
const reach = 1e15

// NewSpace fits a space to vectors, of which there must be at least one.
func NewSpace(metric Metric, vectors [][]float32) Space {
	const sample = 4096
	step := (len(vectors) + sample - 1) / sample
	count := float64((len(vectors) + step - 1) / step)
	s := Space{metric: metric, centre: make([]float64, len(vectors[0])), scale: 1}
	for i := 0; i < len(vectors) && metric != Dot; i += step {
		unit := s.unit(vectors[i])
		for d, x := range vectors[i] {
			s.centre[d] += float64(x) * unit / count
		}
	}
	var squares float64
	for i := 0; i < len(vectors); i += step {
		unit := s.unit(vectors[i])
		for d, x := range vectors[i] {
			y := float64(x)*unit - s.centre[d]
			squares += y * y
		}
	}
	if squares > 0 {
		s.scale = math.Sqrt(count / squares)
	}
	return s
}

func (s *Space) unit(v []float32) float64 {
	if s.metric == Cosine {
		return 1 / math.Sqrt(simd.Dot(v, v))
	}
	return 1
}

// Place writes v's position to dst, and returns the largest magnitude among its coordinates.
// Under Cosine, v must not be all zeros.
func (s *Space) Place(dst, v []float32) float32 {
	const sign = 1 << 31
	unit, dst, centre := s.unit(v), dst[:len(v)], s.centre[:len(v)]
	var peak uint32 // magnitudes sort as their bits do
	for d, x := range v {
		dst[d] = float32((float64(x)*unit - centre[d]) * s.scale)
		peak = max(peak, math.Float32bits(dst[d])&^sign)
	}
	if math.Float32frombits(peak) <= reach {
		return math.Float32frombits(peak)
	}
	for d, x := range dst {
		dst[d] = max(-reach, min(reach, x))
	}
	return reach
}

// Save writes two sections of float64: the centre, and the scale.
func (s *Space) Save(w *section.Writer) {
	section.Write(w, s.centre)
	section.Write(w, []float64{s.scale})
}

// OpenSpace reads what Save wrote. The result is of no use if r has an error afterwards.
func OpenSpace(r *section.Reader, c Config) Space {
	centre, scale := section.Read[float64](r), section.Read[float64](r)
	if !r.Require(len(centre) == c.Dimensions && len(scale) == 1, "its centre has the wrong length") {
		return Space{}
	}
	return Space{metric: c.Metric, centre: centre, scale: scale[0]}
}

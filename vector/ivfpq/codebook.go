package ivfpq

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/vector/simd"
)

// codebook is a set of centroids, laid out for simd.ScoreColumns: matrix has a column for each,
// holding −2 times its coordinates, and squares its squared length. So a score is the squared
// distance less a constant of the point. Spare columns have an infinite square.
type codebook struct {
	matrix, squares []float32
}

func (b codebook) coordinate(centroid, d int) float32 {
	return b.matrix[d*len(b.squares)+centroid] / -2
}

func (b codebook) set(centroid int, position []float32) {
	for d, x := range position {
		b.matrix[d*len(b.squares)+centroid] = -2 * x
	}
	b.squares[centroid] = float32(simd.Dot(position, position))
}

// nearest returns the centroid nearest to x. scores is scratch space, a number for each column.
func (b codebook) nearest(x, scores []float32) int {
	scores = scores[:len(b.squares)]
	return max(0, slices.Index(scores, simd.ScoreColumns(x, b.matrix, b.squares, scores)))
}

// train makes the first k columns the centroids of points, by Lloyd's k-means. The points must be
// in random order, and at least k.
func (b codebook) train(job fanout.Job, points [][]float32, k int) error {
	const rounds = 8
	for centroid := range b.squares {
		if b.squares[centroid] = float32(math.Inf(1)); centroid < k {
			b.set(centroid, points[centroid])
		}
	}
	dims, random := len(points[0]), rand.New(rand.NewPCG(1, 1))
	assigned, sizes, sums := make([]int, len(points)), make([]int, k), make([]float32, k*dims)
	for range rounds {
		err := job.Ranges(len(points), 512, func(_, from, to int) {
			scores := make([]float32, len(b.squares))
			for i := from; i < to; i++ {
				assigned[i] = b.nearest(points[i], scores)
			}
		})
		if err != nil {
			return err
		}
		clear(sizes)
		clear(sums)
		for i, centroid := range assigned {
			sizes[centroid]++
			for d, x := range points[i] {
				sums[centroid*dims+d] += x
			}
		}
		for centroid, size := range sizes {
			mean := sums[centroid*dims:][:dims]
			for d := range mean {
				mean[d] /= float32(max(size, 1))
			}
			if size == 0 {
				mean = points[random.IntN(len(points))]
			}
			b.set(centroid, mean)
		}
	}
	return nil
}

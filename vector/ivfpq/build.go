package ivfpq

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/vector"
)

// pointsPerCentroid sizes the sample that k-means is trained on.
const pointsPerCentroid = 48

func build(job fanout.Job, c vector.Config, vectors [][]float32) (vector.Structure, error) {
	partitions := min(cmp.Or(c.Partitions, int(2*math.Sqrt(float64(len(vectors))))), len(vectors))
	columns := columnsFor(partitions)
	l := &lists{
		config:     c,
		space:      vector.NewSpace(c.Metric, vectors),
		subVectors: cmp.Or(c.SubVectors, (c.Dimensions+3)/4),
		starts:     make([]uint32, partitions+1),
		coarse:     codebook{make([]float32, c.Dimensions*columns), make([]float32, columns)},
	}
	l.fine = codebook{make([]float32, c.Dimensions*codewords), make([]float32, l.subVectors*codewords)}
	if err := l.train(job, vectors); err != nil {
		return nil, err
	}
	l, err := l.extend(job, nil, vectors)
	if err != nil {
		return nil, err
	}
	return l, l.calibrate(job, vectors)
}

// Repack implements vector.Structure. It trains new codebooks.
func (l *lists) Repack(job fanout.Job, vectors [][]float32, _ []uint32) (vector.Structure, error) {
	return build(job, l.config, vectors)
}

func (l *lists) train(job fanout.Job, vectors [][]float32) error {
	order := rand.New(rand.NewPCG(1, 0)).Perm(len(vectors))
	points := make([][]float32, min(len(vectors), pointsPerCentroid*max(l.partitions(), codewords)))
	for i := range points {
		points[i] = make([]float32, l.config.Dimensions)
		l.space.Place(points[i], vectors[order[i]])
	}
	if err := l.coarse.train(job, points, l.partitions()); err != nil {
		return err
	}
	// The first points seeded the centroids, and so have unusually small residuals.
	points = points[max(0, len(points)-pointsPerCentroid*codewords):]
	slices.Reverse(points)
	scores := make([]float32, len(l.coarse.squares))
	for _, point := range points {
		l.subtractCentroid(point, scores)
	}
	return job.Each(l.subVectors, func(_, s int) error {
		from, to, book := l.subVector(s)
		flat := make([]float32, 0, len(points)*(to-from))
		for _, point := range points {
			flat = append(flat, point[from:to]...)
		}
		parts := slices.Collect(slices.Chunk(flat, to-from))
		return book.train(fanout.Job{Context: job.Context, Workers: 1}, parts, min(codewords, len(parts)))
	})
}

// subtractCentroid turns a point into its residual, and returns its partition.
func (l *lists) subtractCentroid(point, scores []float32) int {
	partition := l.coarse.nearest(point, scores)
	for d := range point {
		point[d] -= l.coarse.coordinate(partition, d)
	}
	return partition
}

// Extend implements vector.Structure.
func (l *lists) Extend(job fanout.Job, removed []uint32, added [][]float32) (vector.Structure, error) {
	return l.extend(job, removed, added)
}

func (l *lists) extend(job fanout.Job, removed []uint32, added [][]float32) (*lists, error) {
	fresh, partitionOf, err := l.encode(job, added)
	if err != nil {
		return nil, err
	}
	gone, joining := make([]bool, l.end), make([][]int, l.partitions())
	for _, slot := range removed {
		gone[slot] = true
	}
	for i, partition := range partitionOf {
		joining[partition] = append(joining[partition], i)
	}
	merged, size := *l, len(l.slots)-len(removed)+len(added)
	merged.end, merged.starts = l.end+len(added), make([]uint32, 1, len(l.starts))
	merged.entries = entries{make([]uint32, 0, size), make([]float32, 0, size), make([]byte, 0, size*l.subVectors)}
	for partition, joiners := range joining {
		for i := l.starts[partition]; i < l.starts[partition+1]; i++ {
			if !gone[l.slots[i]] {
				merged.take(&l.entries, int(i))
			}
		}
		for _, i := range joiners {
			merged.take(&fresh, i)
		}
		merged.starts = append(merged.starts, uint32(len(merged.slots)))
	}
	return &merged, nil
}

func (l *lists) take(from *entries, i int) {
	l.slots, l.biases = append(l.slots, from.slots[i]), append(l.biases, from.biases[i])
	l.codes = append(l.codes, from.codes[i*l.subVectors:][:l.subVectors]...)
}

// encode returns entries for vectors that take the next slots, and the partition of each.
func (l *lists) encode(job fanout.Job, vectors [][]float32) (entries, []int, error) {
	n := len(vectors)
	e, partitionOf := entries{make([]uint32, n), make([]float32, n), make([]byte, n*l.subVectors)}, make([]int, n)
	return e, partitionOf, job.Ranges(n, 128, func(_, first, end int) {
		progress.Report(job.Context, "building the vector index", int64(first), int64(n))
		point, scores := make([]float32, l.config.Dimensions), make([]float32, max(codewords, len(l.coarse.squares)))
		for i := first; i < end; i++ {
			l.space.Place(point, vectors[i])
			e.slots[i], partitionOf[i] = uint32(l.end+i), l.subtractCentroid(point, scores)
			for s := range l.subVectors {
				from, to, book := l.subVector(s)
				code := book.nearest(point[from:to], scores)
				e.codes[i*l.subVectors+s] = byte(code)
				for d := from; d < to && l.config.Metric != vector.Dot; d++ {
					r := book.coordinate(code, d-from)
					e.biases[i] += r * (2*l.coarse.coordinate(partitionOf[i], d) + r)
				}
			}
		}
	})
}

package vector

import (
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/vector/simd"
)

// Ranking finds by exact measurement the nearest of the vectors offered to it.
type Ranking struct {
	metric Metric
	query  []float32
	best   topk.List
}

// Reset starts a search for the k nearest to query.
func (r *Ranking) Reset(metric Metric, query []float32, k int) {
	r.metric, r.query = metric, query
	r.best.Reset(k)
}

// Offer measures vectors, which belong to ids. It passes over a nil one and one that has no distance.
func (r *Ranking) Offer(ids []int64, vectors [][]float32) error {
	const ahead, lines = 8, 8 * 16 // vectors, and elements of each, to start loading early
	for i := -ahead; i < len(vectors); i++ {
		if i+ahead < len(vectors) && vectors[i+ahead] != nil {
			simd.Prefetch(vectors[i+ahead][:min(lines, len(vectors[i+ahead]))])
		}
		if i < 0 || vectors[i] == nil {
			continue
		}
		if len(vectors[i]) != len(r.query) {
			return Mismatch(len(r.query), len(vectors[i]))
		}
		if distance, ok := r.metric.Distance(r.query, vectors[i]); ok {
			r.best.Offer(ids[i], distance)
		}
	}
	return nil
}

// Nearest ends the search and appends its hits, nearest first and then by id. A hit's Key is its distance.
func (r *Ranking) Nearest(dst []topk.Hit) []topk.Hit {
	r.query = nil
	return append(dst, r.best.Sorted()...)
}

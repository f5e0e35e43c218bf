package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uniq-db/uniq"
)

const (
	filteredQueries = 100
	orderByDistance = " RETURN w.id, vector_distance(w.embedding, $q) AS distance ORDER BY distance LIMIT 10"
)

// shares are the thousandths of the words that a filter keeps.
var shares = []int{500, 100, 10, 1}

// Each filter keeps the words whose bucket is below $share, or the last whose rank along an axis is.
var filters = []struct {
	name, match string
	far         bool
}{
	{name: "Property", match: "MATCH (w:Word) WHERE w.bucket < $share"},
	{name: "JSON path, indexed", match: "MATCH (w:Word) WHERE w.meta.shelf.bucket < $share"},
	{name: "Pattern", match: "MATCH (b:Bucket)-[:HOLDS]->(w:Word) WHERE b.id < $share"},
	{name: "Far from the query", match: "MATCH (w:Word) WHERE w.rank < $share", far: true},
}

// axis ranks the words, in thousandths, by their cosine with one of the queries, and returns the
// queries that are highest by that measure. Words of low rank are far from them.
func (v *vectorSet) axis() (ranks []int, highest [][]float32) {
	along := func(row []float32) float32 { return dotProduct(row, v.queries[len(v.queries)/2]) / length(row) }
	heights := make([]float32, len(v.base))
	for id, row := range v.base {
		heights[id] = along(row)
	}
	sorted := slices.Sorted(slices.Values(heights))
	for _, height := range heights {
		at, _ := slices.BinarySearch(sorted, height)
		ranks = append(ranks, at*1000/len(heights))
	}
	highest = slices.SortedFunc(slices.Values(v.queries), func(a, b []float32) int { return cmp.Compare(along(b), along(a)) })
	return ranks, highest[:filteredQueries]
}

func addFilterData(ctx context.Context, db *uniq.DB, ranks []int) error {
	if _, err := db.Exec(ctx, "MATCH (w:Word) SET w.rank = $ranks[w.id], w.meta = {shelf: {bucket: w.bucket}}", params{"ranks": ranks}); err != nil {
		return err
	}
	return execAll(ctx, db, "UNWIND range(0, 999) AS id CREATE (:Bucket {id: id})",
		"MATCH (b:Bucket), (w:Word) WHERE w.bucket = b.id CREATE (b)-[:HOLDS]->(w)",
		"CREATE JSON INDEX FOR (w:Word) ON (w.meta) PATH '$.shelf.bucket'", "CHECKPOINT")
}

func runFilters(ctx context.Context, s *suite) error {
	printHeader("Vectors", "Filter: recall (0.95), ms", "All", "50%", "10%", "1%", "0.1%")
	return s.eachVectorSet(ctx, []vectorSet{glove100, glove340}, func(v *vectorSet) error {
		ranks, highest := v.axis()
		var spread [][]float32
		for i := range filteredQueries {
			spread = append(spread, v.queries[i*len(v.queries)/filteredQueries])
		}
		return s.withIndex(ctx, v, "", func(x indexed) error {
			if err := addFilterData(ctx, x.DB, ranks); err != nil {
				return err
			}
			for _, filter := range filters {
				cells := []string{v.name, filter.name}
				for _, share := range append([]int{1000}, shares...) {
					queries, keep := spread, func(id int) bool { return id%1000 < share }
					if filter.far {
						queries, keep = highest, func(id int) bool { return ranks[id] < share }
					}
					with, err := v.searches(fmt.Sprint(filter.far, share, len(queries)), queries, keep)
					if err != nil {
						return err
					}
					p, _, err := s.measureSearch(ctx, x.DB, filter.match+orderByDistance, params{"share": share}, with)
					if err != nil {
						return err
					}
					cells = append(cells, recallOf(p, 0.95)+", "+figure(1000/p.QPS))
				}
				printRow(cells...)
			}
			return nil
		})
	})
}

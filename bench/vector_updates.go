package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/uniq-db/uniq"
)

// updateRows is the number of rows in a small transaction.
const updateRows = 10

// replaceAndDelete gives half the words other vectors and deletes a quarter, in db and in v.
// It returns the time of each transaction.
func replaceAndDelete(ctx context.Context, db *uniq.DB, v *vectorSet, others [][]float32) (times []time.Duration, err error) {
	victims := rand.New(rand.NewPCG(5, 0)).Perm(v.rows)[:v.rows*3/4]
	for i, ids := range slices.Collect(slices.Chunk(victims, updateRows)) {
		query, rows := "UNWIND $rows AS row MATCH (w:Word {id: row.id}) SET w.embedding = row.embedding", []any{}
		for _, id := range ids {
			if v.base[id], others = others[0], others[1:]; i%3 == 2 {
				query, v.base[id] = "UNWIND $rows AS row MATCH (w:Word {id: row.id}) DELETE w", nil
			}
			rows = append(rows, params{"id": id, "embedding": v.base[id]})
		}
		took, err := timed(func() error { _, err := db.Exec(ctx, query, params{"rows": rows}); return err })()
		if err != nil {
			return nil, err
		}
		times = append(times, took)
	}
	return times, nil
}

func runUpdates(ctx context.Context, s *suite) error {
	rarer := glove340
	if err := s.readVectorSet(ctx, &rarer); err != nil {
		return err
	}
	printHeader("Vectors", "Transactions", "Median, mean and longest, ms", "Recall after (within 0.02), queries/s", "Built afresh")
	return s.eachVectorSet(ctx, []vectorSet{glove100}, func(v *vectorSet) error {
		return s.withIndex(ctx, v, "", func(x indexed) error {
			start := time.Now()
			times, err := replaceAndDelete(ctx, x.DB, v, rarer.base[v.rows+len(v.queries):])
			if err != nil {
				return err
			}
			mean := time.Since(start) / time.Duration(len(times))
			with, err := v.searches("updated", v.queries, nil)
			if err != nil {
				return err
			}
			after, results, err := s.measureSearch(ctx, x.DB, nearestQuery, nil, with)
			if err != nil {
				return err
			}
			for _, row := range slices.Concat(results...) {
				if id, ok := row[0].(int64); !ok || v.base[id] == nil {
					return fmt.Errorf("a search returned the deleted word %v", row[0])
				}
			}
			if err := execAll(ctx, x.DB, "DROP INDEX words", createWordIndex); err != nil {
				return err
			}
			fresh, _, err := s.measureSearch(ctx, x.DB, nearestQuery, nil, with)
			if err == nil {
				printRow(v.name, fmt.Sprint(len(times)), millis(middle(times))+", "+millis(mean)+", "+millis(slices.Max(times)),
					recallOf(after, fresh.Recall-0.02)+", "+figure(after.QPS), recallOf(fresh, 0)+", "+figure(fresh.QPS))
			}
			return err
		})
	})
}

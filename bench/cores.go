package main

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/uniq-db/uniq"
)

const (
	coresTarget = 1.6
	// A query is large, and should gain from a second core, when it takes this long on one.
	largeQuery = 5 * time.Millisecond
)

func runCores(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	all, err := s.queries("core", "varied")
	if err != nil {
		return err
	}
	isLookup := func(q query) bool { return q.Group == "lookup" }
	queries := slices.DeleteFunc(slices.Clone(all), isLookup)
	one, err := s.ownOutcomes(ctx, d, queries, uniq.Threads(1))
	if err != nil {
		return err
	}
	two, err := s.ownOutcomes(ctx, d, queries, uniq.Threads(2))
	if err != nil {
		return err
	}
	printHeader("Large query", "One thread, ms", "Two threads, ms", "Speed-up")
	var gains []float64
	for i, q := range queries {
		if gain := ratio(one[i].Time, two[i].Time); one[i].Time >= largeQuery {
			gains = append(gains, gain)
			printRow("`"+q.Name+"`", millis(one[i].Time), millis(two[i].Time), atLeast(gain, coresTarget, "×"))
		}
	}
	printRow("Geometric mean", "", "", atLeast(geometricMean(gains), coresTarget, "×"))

	db, err := s.openLoaded(ctx, d)
	if err != nil {
		return err
	}
	defer db.Close()
	printHeader("Lookup", "One reader, a second", "Two readers, a second", "Speed-up")
	gains = nil
	for _, q := range slices.DeleteFunc(all, func(q query) bool { return !isLookup(q) }) {
		alone, aloneErr := s.throughput(ctx, db, q, 1)
		together, togetherErr := s.throughput(ctx, db, q, 2)
		if err := errors.Join(aloneErr, togetherErr); err != nil {
			return err
		}
		gains = append(gains, together/alone)
		printRow("`"+q.Name+"`", figure(alone), figure(together), atLeast(together/alone, coresTarget, "×"))
	}
	printRow("Geometric mean", "", "", atLeast(geometricMean(gains), coresTarget, "×"))
	return nil
}

// throughput returns the executions a second that some readers reach together.
func (s *suite) throughput(ctx context.Context, db *uniq.DB, q query, readers int) (float64, error) {
	stmt, err := db.Prepare(q.Query)
	if err != nil {
		return 0, err
	}
	perRound, err := s.median(func() (time.Duration, error) {
		rounds, failures := make([]int, readers), make([]error, readers)
		var group sync.WaitGroup
		start := time.Now()
		for i := range readers {
			group.Go(func() {
				for failures[i] == nil && time.Since(start) < steadyTime {
					_, _, failures[i] = s.execute(ctx, stmt, q.sets)
					rounds[i]++
				}
			})
		}
		group.Wait()
		total := 0
		for _, n := range rounds {
			total += n
		}
		return time.Since(start) / time.Duration(total), errors.Join(failures...)
	})
	return float64(len(q.sets)) / perRound.Seconds(), err
}

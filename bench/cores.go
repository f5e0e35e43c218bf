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
	single, err := s.openLoaded(ctx, d, uniq.Threads(1), uniq.ReadOnly())
	if err != nil {
		return err
	}
	defer single.Close()
	db, err := s.openLoaded(ctx, d, uniq.Threads(2))
	if err != nil {
		return err
	}
	defer db.Close()
	printHeader("Large query", "One thread, ms", "Two threads, ms", "Speed-up", "Two separate runs")
	var gains, bounds []float64
	for _, q := range slices.DeleteFunc(slices.Clone(all), isLookup) {
		alone := s.turnOn(ctx, q, single)
		times, err := s.alternate(alone, s.turnOn(ctx, q, db), sideBySide(alone))
		if err != nil {
			return err
		}
		if one, two := times[0], times[1]; one >= largeQuery {
			gains, bounds = append(gains, ratio(one, two)), append(bounds, ratio(one, times[2]))
			printRow("`"+q.Name+"`", millis(one), millis(two), atLeast(ratio(one, two), coresTarget, "×"), figure(ratio(one, times[2]))+"×")
		}
	}
	printRow("Geometric mean", "", "", atLeast(geometricMean(gains), coresTarget, "×"), figure(geometricMean(bounds))+"×")

	printHeader("Lookup", "One reader, a second", "Two readers, a second", "Speed-up")
	gains = nil
	for _, q := range slices.DeleteFunc(all, func(q query) bool { return !isLookup(q) }) {
		stmt, err := db.Prepare(q.Query)
		if err != nil {
			return err
		}
		times, err := s.alternate(s.readers(ctx, stmt, q, 1), s.readers(ctx, stmt, q, 2))
		if err != nil {
			return err
		}
		alone, together := float64(len(q.sets))/times[0].Seconds(), float64(len(q.sets))/times[1].Seconds()
		gains = append(gains, together/alone)
		printRow("`"+q.Name+"`", figure(alone), figure(together), atLeast(together/alone, coresTarget, "×"))
	}
	printRow("Geometric mean", "", "", atLeast(geometricMean(gains), coresTarget, "×"))
	return nil
}

// sideBySide makes a run twice at once, and gives the time for one at the pace of both together.
// Those share no work, so it shows what a second core is worth on this machine at this moment.
func sideBySide(run func() (time.Duration, error)) func() (time.Duration, error) {
	return func() (time.Duration, error) {
		var other time.Duration
		var failure error
		var group sync.WaitGroup
		group.Go(func() { other, failure = run() })
		own, err := run()
		group.Wait()
		return time.Duration(1 / (1/float64(own) + 1/float64(other))), errors.Join(err, failure)
	}
}

// readers returns a run that gives the time for each round of q's parameter sets, when some
// readers make rounds together.
func (s *suite) readers(ctx context.Context, stmt *uniq.Stmt, q query, readers int) func() (time.Duration, error) {
	return func() (time.Duration, error) {
		rounds, failures := make([]int, readers), make([]error, readers)
		var group sync.WaitGroup
		start := time.Now()
		for i := range readers {
			group.Go(func() {
				for failures[i] == nil && time.Since(start) < steadyTime {
					_, _, failures[i] = s.execute(ctx, stmt, q.sets, false)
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
	}
}

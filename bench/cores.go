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
	coresRounds = 8
	// A query is large, and should gain from a second core, when it takes this long on one.
	largeQuery = 5 * time.Millisecond
)

// contest is runs of one query that are compared, and the times that each has taken.
type contest struct {
	query
	runs  []func() (time.Duration, error)
	times [3][]float64
}

func (c *contest) mean(run int) time.Duration { return time.Duration(geometricMean(c.times[run])) }

// goRound gives every run of each contest a turn, again and again. The cores of a virtual machine are
// slow for seconds on end, and not together, so turns that followed each other would all meet the same luck.
func (s *suite) goRound(contests []*contest) error {
	rounds := max(s.runs, coresRounds)
	for round := range rounds {
		progress("round %d of %d", round+1, rounds)
		for _, c := range contests {
			for place := range c.runs {
				i := (round + place) % len(c.runs)
				d, err := c.runs[i]()
				if err != nil {
					return err
				}
				c.times[i] = append(c.times[i], float64(d))
			}
		}
	}
	return nil
}

func runCores(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	all, err := s.queries("core", "varied")
	if err != nil {
		return err
	}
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
	var large, lookups []*contest
	for _, q := range all {
		c := &contest{query: q}
		if q.Group == "lookup" {
			stmt, err := db.Prepare(q.Query)
			if err != nil {
				return err
			}
			c.runs, lookups = append(c.runs, s.readers(ctx, stmt, q, 1), s.readers(ctx, stmt, q, 2)), append(lookups, c)
			continue
		}
		alone := s.turnOn(ctx, q, single)
		if took, err := alone(); err != nil {
			return err
		} else if took >= largeQuery {
			c.runs, large = append(c.runs, alone, s.turnOn(ctx, q, db), sideBySide(alone)), append(large, c)
		}
	}
	if err := s.goRound(slices.Concat(large, lookups)); err != nil {
		return err
	}
	printThreads(large)
	printReaders(lookups)
	return nil
}

func printThreads(contests []*contest) {
	printHeader("Large query", "One thread, ms", "Two threads, ms", "Speed-up", "Two separate runs")
	var gains, bounds []float64
	for _, c := range contests {
		gain, bound := ratio(c.mean(0), c.mean(1)), ratio(c.mean(0), c.mean(2))
		gains, bounds = append(gains, gain), append(bounds, bound)
		printRow("`"+c.Name+"`", millis(c.mean(0)), millis(c.mean(1)), atLeast(gain, coresTarget, "×"), figure(bound)+"×")
	}
	printRow("Geometric mean", "", "", atLeast(geometricMean(gains), coresTarget, "×"), figure(geometricMean(bounds))+"×")
}

func printReaders(contests []*contest) {
	printHeader("Lookup", "One reader, a second", "Two readers, a second", "Speed-up")
	var gains []float64
	for _, c := range contests {
		alone, together := float64(len(c.sets))/c.mean(0).Seconds(), float64(len(c.sets))/c.mean(1).Seconds()
		gains = append(gains, together/alone)
		printRow("`"+c.Name+"`", figure(alone), figure(together), atLeast(together/alone, coresTarget, "×"))
	}
	printRow("Geometric mean", "", "", atLeast(geometricMean(gains), coresTarget, "×"))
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

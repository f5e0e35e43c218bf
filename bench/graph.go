package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"
)

// groupTargets are the speed-ups over the faster peer that the groups' geometric means should reach.
var groupTargets = map[string]float64{"scan": 3, "pattern": 8, "lookup": 8}

// lsqbTarget is the time that each LSQB query should stay under.
const lsqbTarget = 50 * time.Millisecond

func runGraph(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	queries, err := s.queries("core", "varied")
	if err != nil {
		return err
	}
	speedUps := map[[2]string][]float64{}
	var groups [][2]string
	err = s.compare(ctx, d, queries, func(q query, own, peer time.Duration) string {
		group := [2]string{q.file, q.Group}
		if speedUps[group] == nil {
			groups = append(groups, group)
		}
		speedUps[group] = append(speedUps[group], ratio(peer, own))
		return millis(own)
	})
	printHeader("Queries", "Group", "Count", "Geometric mean", "Target")
	for _, group := range groups {
		ratios, target := speedUps[group], groupTargets[group[1]]
		printRow(group[0], group[1], fmt.Sprint(len(ratios)), atLeast(geometricMean(ratios), target, "×"), fmt.Sprintf("%g×", target))
	}
	return err
}

func runLSQB(ctx context.Context, s *suite) error {
	d, present := s.lsqb()
	if !present {
		fmt.Printf("\nNot run: %s has no ldbc folder.\n", s.shared)
		return nil
	}
	queries, err := s.queries("lsqb")
	if err != nil {
		return err
	}
	return s.compare(ctx, d, queries, func(_ query, own, _ time.Duration) string {
		return atMost(ratio(own, time.Millisecond), ratio(lsqbTarget, time.Millisecond), "")
	})
}

// compare runs each query on the engines in turn, and prints a row for it. Note sees uniq's and
// the faster peer's time, and returns the cell for uniq's.
func (s *suite) compare(ctx context.Context, d dataset, queries []query, note func(q query, own, peer time.Duration) string) error {
	rivals := s.rivals(d)
	defer rivals.stop()
	measure := func(query) outcome { return outcome{} }
	if slices.Contains(s.engines, "uniq") {
		db, err := s.openLoaded(ctx, d)
		if err != nil {
			return err
		}
		defer db.Close()
		measure = func(q query) outcome { return s.ownOutcome(ctx, db, q) }
	}
	printHeader("Group", "Query", "Kuzu ms", "Ladybug ms", "uniq ms", "Speed-up", "Rows")
	var failures error
	for _, q := range queries {
		// The rows of the query before would otherwise set the collector's pace.
		runtime.GC()
		own := measure(q)
		kuzu, ladybug, err := rivals.outcomes(ctx, q)
		if err != nil {
			return err
		}
		rows, err := q.verdict(own, kuzu, ladybug)
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", q.Name, err))
		}
		peer := least(kuzu.Time, ladybug.Time)
		printRow(q.Group, "`"+q.Name+"`", kuzu.cell(), ladybug.cell(), note(q, own.Time, peer),
			atLeast(ratio(peer, own.Time), 1, "×"), rows)
	}
	return failures
}

func (o outcome) cell() string {
	if o.Failure != "" {
		return "failed"
	}
	return millis(o.Time)
}

// verdict checks uniq's rows against the published ones, or else the peers'. Where the peers
// disagree with each other, uniq must side with one.
func (q query) verdict(own, kuzu, ladybug outcome) (string, error) {
	if own.Failure != "" {
		return "**failed**", errors.New(own.Failure)
	}
	if q.Rows != nil {
		kuzu.Rows, ladybug.Rows = []table{q.Rows}, nil
	}
	var differences []string
	for _, want := range [][]table{kuzu.Rows, ladybug.Rows} {
		if want != nil && own.Rows != nil {
			differences = append(differences, q.difference(own.Rows, want))
		}
	}
	switch {
	case differences != nil && !slices.Contains(differences, ""):
		return "**wrong**", errors.New(differences[0])
	case kuzu.Rows != nil && ladybug.Rows != nil && q.difference(kuzu.Rows, ladybug.Rows) != "":
		return "the peers differ: " + q.difference(kuzu.Rows, ladybug.Rows), nil
	case differences == nil:
		return "unchecked", nil
	}
	return "agree", nil
}

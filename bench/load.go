package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"
)

// loading is what importing a graph took.
type loading struct {
	Time, User time.Duration
	Peak, Size int64
}

// measureLoads imports each dataset afresh several times, in turns, and returns each one's run of median time.
func (s *suite) measureLoads(ctx context.Context, engine string, sets ...dataset) ([]loading, error) {
	all := make([][]loading, len(sets))
	for range max(s.runs, 1) {
		for i, d := range sets {
			l, err := s.loadOnce(ctx, engine, d)
			if err != nil {
				return nil, err
			}
			all[i] = append(all[i], l)
		}
	}
	var medians []loading
	for _, runs := range all {
		slices.SortFunc(runs, func(a, b loading) int { return int(a.Time - b.Time) })
		medians = append(medians, runs[len(runs)/2])
	}
	return medians, nil
}

func (s *suite) loadOnce(ctx context.Context, engine string, d dataset) (loading, error) {
	dir, remove, err := s.scratch()
	if err != nil {
		return loading{}, err
	}
	defer remove()
	p, err := s.load(ctx, engine, d, filepath.Join(dir, "db"))
	if err != nil {
		return loading{}, err
	}
	size, err := diskSize(dir)
	return loading{p.Elapsed, p.User, p.Peak, size}, err
}

func runImport(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	by := map[string]loading{}
	for _, engine := range s.engines {
		measure := func() (loading, error) {
			loads, err := s.measureLoads(ctx, engine, d)
			if err != nil {
				return loading{}, err
			}
			return loads[0], nil
		}
		if engine == "uniq" {
			by[engine], err = measure()
		} else {
			by[engine], err = recorded(s, d.dir, []string{engine, "import"}, measure)
		}
		if err != nil {
			return err
		}
	}
	kuzu, ladybug, own := by["kuzu"], by["ladybug"], by["uniq"]
	printHeader("", "Kuzu", "Ladybug", "uniq", "Ratio", "Target")
	printRow("Time, ms", millis(kuzu.Time), millis(ladybug.Time), millis(own.Time),
		atLeast(ratio(least(kuzu.Time, ladybug.Time), own.Time), 2, "×"), "2× faster than the faster")
	printRow("Peak memory, MB", megabytes(kuzu.Peak), megabytes(ladybug.Peak), megabytes(own.Peak),
		atMost(ratio(own.Peak, least(kuzu.Peak, ladybug.Peak)), 1.5, "×"), "at most 1.5× the smaller")
	printRow("Size on disk, MB", megabytes(kuzu.Size), megabytes(ladybug.Size), megabytes(own.Size),
		atMost(ratio(own.Size, ladybug.Size), 1.25, "×"), "at most 1.25× Ladybug's")
	return nil
}

// runGrowth compares uniq with itself on a graph a tenth the size.
func runGrowth(ctx context.Context, s *suite) error {
	type sized struct {
		loading
		start process
	}
	var sizes [2]sized
	var names []string
	scales := []float64{s.scale / 10, s.scale}
	sets := make([]dataset, len(scales))
	for i, scale := range scales {
		var err error
		if sets[i], err = s.social(scale); err != nil {
			return err
		}
	}
	loads, err := s.measureLoads(ctx, "uniq", sets...)
	if err != nil {
		return err
	}
	var lookups [2][]func() (time.Duration, error)
	for i, d := range sets {
		at := *s
		at.scale, sizes[i].loading = scales[i], loads[i]
		if sizes[i].start, err = at.measureStart(ctx, d); err != nil {
			return err
		}
		queries, err := at.queries("core")
		if err != nil {
			return err
		}
		db, err := at.openLoaded(ctx, d)
		if err != nil {
			return err
		}
		defer db.Close()
		names = nil
		for _, q := range slices.DeleteFunc(queries, func(q query) bool { return q.Group != "lookup" }) {
			names, lookups[i] = append(names, q.Name), append(lookups[i], at.turnOn(ctx, q, db))
		}
	}
	small, large := sizes[0], sizes[1]
	printHeader("", fmt.Sprintf("Scale %g", s.scale/10), fmt.Sprintf("Scale %g", s.scale), "Growth")
	printRow("Import, ms", millis(small.Time), millis(large.Time), atMost(ratio(large.Time, small.Time), 12, "×"))
	printRow("Import, processor ms outside the kernel", millis(small.User), millis(large.User), figure(ratio(large.User, small.User))+"×")
	printRow("Import, peak MB", megabytes(small.Peak), megabytes(large.Peak), atMost(ratio(large.Peak, small.Peak), 12, "×"))
	printRow("Size on disk, MB", megabytes(small.Size), megabytes(large.Size), atMost(ratio(large.Size, small.Size), 12, "×"))
	printRow("Process for one lookup, ms", millis(small.start.Elapsed), millis(large.start.Elapsed),
		figure(ratio(large.start.Elapsed, small.start.Elapsed))+"×")
	printRow("Process for one lookup, peak MB", megabytes(small.start.Peak), megabytes(large.start.Peak),
		figure(ratio(large.start.Peak, small.start.Peak))+"×")
	for j, name := range names {
		times, err := s.alternate(lookups[0][j], lookups[1][j])
		if err != nil {
			return err
		}
		printRow("`"+name+"`, ms", millis(times[0]), millis(times[1]), figure(ratio(times[1], times[0]))+"×")
	}
	return nil
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// runFormats exports the social graph in each format and imports that, at two sizes.
func runFormats(ctx context.Context, s *suite) error {
	printHeader("Format", "Size, MB", "Export, s", "Growth", "Peak, MB", "Growth", "Import, s", "Growth", "Peak, MB", "Growth")
	for _, format := range []string{"csv", "wia", "jgf", "graphml", "wgf", "nock", "nock-csv", "pqg"} {
		if !s.only.MatchString(format) {
			continue
		}
		small, err := s.throughFormat(ctx, format, s.scale/10)
		if err != nil {
			return err
		}
		large, err := s.throughFormat(ctx, format, s.scale)
		if err != nil {
			return err
		}
		// The data grows a little more than ten times, since its ids get longer.
		most := ratio(large.size, small.size)
		row := []string{format, megabytes(large.size)}
		for i, p := range large.steps {
			row = append(row, figure(p.Elapsed.Seconds()), atMost(ratio(p.Elapsed, small.steps[i].Elapsed), most, "×"),
				megabytes(p.Peak), atMost(ratio(p.Peak, small.steps[i].Peak), most, "×"))
		}
		printRow(row...)
	}
	return nil
}

// roundTrip is the size of an export, and what writing and then reading it took.
type roundTrip struct {
	size  int64
	steps [2]process
}

func (s *suite) throughFormat(ctx context.Context, format string, scale float64) (trip roundTrip, err error) {
	d, err := s.social(scale)
	if err != nil {
		return trip, err
	}
	db, err := s.loaded(ctx, "uniq", d)
	if err != nil {
		return trip, err
	}
	var runs [2][]process
	for range max(s.runs, 1) {
		if trip, err = s.exportAndImport(ctx, db, format); err != nil {
			return trip, err
		}
		runs[0], runs[1] = append(runs[0], trip.steps[0]), append(runs[1], trip.steps[1])
	}
	for i, steps := range runs {
		slices.SortFunc(steps, func(a, b process) int { return cmp.Compare(a.Elapsed, b.Elapsed) })
		trip.steps[i] = steps[len(steps)/2]
	}
	return trip, nil
}

func (s *suite) exportAndImport(ctx context.Context, db, format string) (trip roundTrip, err error) {
	dir, remove, err := s.scratch()
	if err != nil {
		return trip, err
	}
	defer remove()
	file := filepath.Join(dir, "export")
	var counts [2]string
	for i, args := range [][]string{{"export", db, file, "--format", format}, {"import", filepath.Join(dir, "db"), file}} {
		if trip.steps[i], err = measureProcess(ctx, append([]string{s.cli}, args...)...); err != nil {
			return trip, err
		}
		_, counts[i], _ = strings.Cut(trip.steps[i].Stderr, args[0]+"ed ")
		counts[i], _, _ = strings.Cut(counts[i], " in ")
	}
	if counts[0] == "" || counts[0] != counts[1] {
		return trip, fmt.Errorf("%s: exported %q, and imported %q", format, counts[0], counts[1])
	}
	trip.size, err = diskSize(file)
	return trip, err
}

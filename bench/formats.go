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
		trips, err := s.throughFormat(ctx, format, s.scale/10, s.scale)
		if err != nil {
			return err
		}
		small, large := trips[0], trips[1]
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

// throughFormat gives the scales turns, and returns the median steps of each.
func (s *suite) throughFormat(ctx context.Context, format string, scales ...float64) ([]roundTrip, error) {
	trips, runs := make([]roundTrip, len(scales)), make([][2][]process, len(scales))
	for turn := range max(s.runs, 1) * len(scales) {
		i := turn % len(scales)
		d, err := s.social(scales[i])
		if err != nil {
			return nil, err
		}
		db, err := s.loaded(ctx, "uniq", d)
		if err != nil {
			return nil, err
		}
		if trips[i], err = s.exportAndImport(ctx, db, format); err != nil {
			return nil, err
		}
		runs[i][0], runs[i][1] = append(runs[i][0], trips[i].steps[0]), append(runs[i][1], trips[i].steps[1])
	}
	for i := range trips {
		for step, times := range runs[i] {
			slices.SortFunc(times, func(a, b process) int { return cmp.Compare(a.Elapsed, b.Elapsed) })
			trips[i].steps[step] = times[len(times)/2]
		}
	}
	return trips, nil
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

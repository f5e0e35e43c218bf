package main

import (
	"slices"
	"time"
)

const (
	// Quick work is repeated for steadyTime, since three short runs are mostly noise.
	steadyTime = 150 * time.Millisecond
	maxRuns    = 51
	// While tuning, work slower than this runs once.
	slowRun = 500 * time.Millisecond
)

// median warms up, and returns the median of the times that further calls of run report. Quick work
// warms up for steadyTime too, or it would be timed while the heap's pages are first touched.
func (s *suite) median(run func() (time.Duration, error)) (time.Duration, error) {
	began := time.Now()
	warmUp, err := run()
	for err == nil && time.Since(began) < steadyTime {
		_, err = run()
	}
	if err != nil || s.tune && warmUp > slowRun {
		return warmUp, err
	}
	var times []time.Duration
	for start := time.Now(); len(times) < max(s.runs, 1) || len(times) < maxRuns && time.Since(start) < steadyTime; {
		d, err := run()
		if err != nil {
			return 0, err
		}
		times = append(times, d)
	}
	return middle(times), nil
}

// fewestTurns is how often alternate runs each side.
const fewestTurns = 7

// alternate is median for runs that are to be compared. They take turns, so that a machine whose
// speed drifts treats all alike, and change places, so that a collection of garbage that comes
// every few runs does not always fall to one.
func (s *suite) alternate(runs ...func() (time.Duration, error)) ([]time.Duration, error) {
	times := make([][]time.Duration, len(runs))
	start := time.Now()
	for turn := 0; turn <= max(s.runs, fewestTurns) || turn < maxRuns && time.Since(start) < time.Duration(2*len(runs))*steadyTime; turn++ {
		for place := range runs {
			i := (turn + place) % len(runs)
			d, err := runs[i]()
			if err != nil {
				return nil, err
			}
			if turn > 0 {
				times[i] = append(times[i], d)
			}
		}
	}
	medians := make([]time.Duration, len(runs))
	for i := range medians {
		medians[i] = middle(times[i])
	}
	return medians, nil
}

func middle(times []time.Duration) time.Duration {
	if len(times) == 0 {
		return 0
	}
	slices.Sort(times)
	return times[len(times)/2]
}

// timed makes work into a run for median.
func timed(work func() error) func() (time.Duration, error) {
	return func() (time.Duration, error) {
		start := time.Now()
		err := work()
		return time.Since(start), err
	}
}

// least returns the smaller of two figures, of which zero stands for one that was not measured.
func least[T time.Duration | int64](a, b T) T {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}

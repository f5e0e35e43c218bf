package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// shortestFrom returns what gives the shortest paths from a node to each one that it reaches, by one breadth-first search.
func (c *compiler) shortestFrom(t *traverse, in flow.Layout) func(start, _ int64) error {
	if t.paths == nil {
		return (&shortestLengths{traverse: t, flood: c.flood(t, in, t.op.Search == plan.AllShortest)}).search
	}
	frontier := graph.NewFrontier(c.stepper(t, t.op.Direction, in), t.waysToRemember(), false, t.profile)
	return (&shortestTree{traverse: t, frontier: frontier}).search
}

// waysToRemember is none where the length of one shortest path is enough.
func (t *traverse) waysToRemember() graph.Memory {
	switch {
	case t.op.Search == plan.AllShortest:
		return graph.AllWays
	case t.paths == nil && t.op.Accept == nil:
		return graph.NoWay
	}
	return graph.OneWay
}

// shortestTree lists the paths' edges.
type shortestTree struct {
	*traverse
	frontier *graph.Frontier
	// back and whole are memory for a path, from its end and from its start.
	back, whole []value.Edge
}

func (s *shortestTree) search(start, _ int64) error {
	f := s.frontier
	for err := f.Start(start); ; err = f.Grow() {
		if err == nil && f.Depth() >= s.op.Min {
			err = s.giveLevel()
		}
		if err != nil || f.Depth() >= s.longest || len(f.Last()) == 0 {
			return err
		}
	}
}

func (s *shortestTree) giveLevel() (err error) {
	f := s.frontier
	ends := s.withLabels(f.Last())
	for i := 0; i < len(ends) && err == nil; i++ {
		f.Paths(f.Place(ends[i]), s.back[:0], func(back []value.Edge) bool {
			s.back, s.whole = back, append(s.whole[:0], back...)
			slices.Reverse(s.whole)
			err = s.found(ends[i], s.whole)
			return err == nil
		})
	}
	return err
}

// shortestLengths gives only the paths' ends and lengths.
type shortestLengths struct {
	*traverse
	flood *graph.Flood
	start [1]int64
}

func (s *shortestLengths) search(start, _ int64) error {
	f := s.flood
	s.start[0] = start
	for err := f.Start(s.start[:]); ; err = f.Grow() {
		if err == nil && f.Depth >= s.op.Min {
			err = s.giveLevel()
		}
		if err != nil || f.Depth >= s.longest || len(f.Level) == 0 {
			return err
		}
	}
}

// giveLevel gives each end once for each of its paths, or with their number as its weight.
func (s *shortestLengths) giveLevel() (err error) {
	f := s.flood
	ends := s.withLabels(f.Level)
	if s.ends.setLength(f.Depth); s.op.Search != plan.AllShortest {
		return s.ends.add(s.input, s.row, ends)
	}
	counts := f.Counts
	if len(ends) < len(counts) {
		counts = make([]int64, 0, len(ends))
		for i, node := range f.Level {
			if len(counts) < len(ends) && ends[len(counts)] == node {
				counts = append(counts, f.Counts[i])
			}
		}
	}
	if s.op.Weigh {
		if slices.Contains(counts, graph.MostPaths) {
			return value.ErrOverflow
		}
		return s.ends.addWeighed(s.input, s.row, ends, counts)
	}
	for i, count := range counts {
		for ; count > 0 && err == nil; count-- {
			err = s.ends.add(s.input, s.row, ends[i:i+1])
		}
	}
	return err
}

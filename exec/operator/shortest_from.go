package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// shortestFrom gives the shortest paths from a node to each one that it reaches, by one breadth-first search.
type shortestFrom struct {
	*traverse
	frontier *graph.Frontier
	memory   graph.Memory
	// back and whole are memory for a path, from its end and from its start.
	back, whole []value.Edge
	// counts has the number of paths to each of the search's nodes.
	counts []int64
}

func (c *compiler) shortestFrom(t *traverse, in flow.Layout) *shortestFrom {
	memory := t.waysToRemember()
	return &shortestFrom{traverse: t, memory: memory, frontier: graph.NewFrontier(c.stepper(t, t.op.Direction, in), memory, false, t.profile)}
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

func (s *shortestFrom) search(start, _ int64) error {
	f := s.frontier
	s.counts = s.counts[:0]
	for err := f.Start(start); ; err = f.Grow() {
		if err == nil && s.memory == graph.AllWays && s.paths == nil {
			s.counts = f.CountPaths(s.counts)
		}
		if err == nil && f.Depth() >= s.op.Min {
			err = s.giveLevel()
		}
		if err != nil || f.Depth() >= s.longest || len(f.Last()) == 0 {
			return err
		}
	}
}

func (s *shortestFrom) giveLevel() (err error) {
	f := s.frontier
	s.nodes = s.labels.Keep(append(s.nodes[:0], f.Last()...))
	if s.paths == nil {
		return s.giveEnds()
	}
	for i := 0; i < len(s.nodes) && err == nil; i++ {
		f.Paths(f.Place(s.nodes[i]), s.back[:0], func(back []value.Edge) bool {
			s.back, s.whole = back, append(s.whole[:0], back...)
			slices.Reverse(s.whole)
			err = s.found(s.nodes[i], s.whole)
			return err == nil
		})
	}
	return err
}

// giveEnds gives each of s.nodes once for each of its paths.
func (s *shortestFrom) giveEnds() (err error) {
	if s.ends.setLength(s.frontier.Depth()); s.memory == graph.NoWay {
		return s.ends.add(s.input, s.row, s.nodes)
	}
	for i, node := range s.nodes {
		for left := s.counts[s.frontier.Place(node)]; left > 0 && err == nil; left-- {
			err = s.ends.add(s.input, s.row, s.nodes[i:i+1])
		}
	}
	return err
}

package reference

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/uniq-db/uniq/value"
)

// shrinker keeps the smallest trial known to fail.
type shrinker struct {
	best     trial
	err      error
	improved bool
	deadline time.Time
}

// shrink makes a failing trial smaller until no single change does, or time is up.
func shrink(t trial, err error) (trial, error) {
	s := &shrinker{best: t, err: err, deadline: time.Now().Add(20 * time.Second)}
	for s.try(t); s.improved; {
		s.improved = false
		s.dropRecipes()
		s.simplifySetup()
		s.dropEntities()
		for i := 0; i < len(s.best.recipes); i++ {
			s.simplifyRecipe(i)
		}
		s.dropContents()
	}
	return s.best, s.err
}

func (s *shrinker) try(t trial) bool {
	if time.Now().After(s.deadline) {
		return false
	}
	reached, err := t.run(t.checks())
	if err == nil || errors.Is(err, context.DeadlineExceeded) {
		return false
	}
	t.recipes = t.recipes[:reached]
	s.best, s.err, s.improved = t, err, true
	return true
}

// inChunks offers to drop runs of a sequence, the longest first. After a drop, the rest moves down.
func inChunks(length func() int, drop func(from, to int) bool) {
	for size := length(); size > 0; size /= 2 {
		for from := 0; from+size <= length(); {
			if !drop(from, from+size) {
				from += size
			}
		}
	}
}

func without[T any](items []T, from, to int) []T { return slices.Concat(items[:from], items[to:]) }

func (s *shrinker) dropRecipes() {
	inChunks(func() int { return len(s.best.recipes) - 1 }, func(from, to int) bool {
		t := s.best
		t.recipes = without(t.recipes, from, to)
		return s.try(t)
	})
}

func (s *shrinker) simplifySetup() {
	for _, simplify := range []func(*setup) bool{
		func(u *setup) bool { was := u.Tiny; u.Tiny = false; return was },
		func(u *setup) bool { was := u.Bulk; u.Bulk = false; return was },
		func(u *setup) bool { was := u.Indexes; u.Indexes = false; return was },
		func(u *setup) bool { was := u.Threads; u.Threads = 1; return was != 1 },
		func(u *setup) bool { was := u.Keeping; u.Keeping = inDelta; return was != inDelta },
	} {
		if t := s.best; simplify(&t.setup) {
			s.try(t)
		}
	}
	inChunks(func() int { return len(s.best.setup.RulesOff) }, func(from, to int) bool {
		t := s.best
		t.setup.RulesOff = without(t.setup.RulesOff, from, to)
		return s.try(t)
	})
}

// tryGraph tries a changed copy of the graph, unless the change does nothing.
func (s *shrinker) tryGraph(change func(*graph)) bool {
	t := s.best
	t.graph = t.graph.clone()
	change(t.graph)
	return t.graph.String() != s.best.graph.String() && s.try(t)
}

func (s *shrinker) dropEntities() {
	inChunks(func() int { return len(s.best.graph.nodes) }, func(from, to int) bool {
		return s.tryGraph(func(g *graph) {
			for i := from; i < to; i++ {
				g.detachDelete(value.VID(i))
			}
		})
	})
	inChunks(func() int { return len(s.best.graph.edges) }, func(from, to int) bool {
		return s.tryGraph(func(g *graph) { g.edges = without(g.edges, from, to) })
	})
}

func (s *shrinker) dropContents() {
	for _, key := range []string{"v", "doc", "l", "t", "d", "b", "m", "n", "f", "s", "i", "id"} {
		s.tryGraph(func(g *graph) {
			for _, e := range slices.Concat(g.nodes, g.edges) {
				delete(e.properties, key)
			}
		})
	}
	for i := range s.best.graph.nodes {
		s.tryGraph(func(g *graph) { g.nodes[i].labels = g.nodes[i].labels[:max(0, len(g.nodes[i].labels)-1)] })
	}
}

// simplifyRecipe zeroes and removes choices, and keeps what makes the statement shorter.
func (s *shrinker) simplifyRecipe(i int) {
	tried := map[string]bool{}
	for at := 0; i < len(s.best.recipes) && at < len(s.best.recipes[i].tape); at++ {
		old := s.best.recipes[i]
		length := len(old.statement().String())
		zeroed := slices.Clone(old.tape)
		zeroed[at] = 0
		tapes := [][]int{old.tape[:at], zeroed}
		// A simpler choice needs fewer after it, and how many fewer is not known.
		for n := 1; n <= 40 && at+n < len(old.tape); n++ {
			tapes = append(tapes, without(zeroed, at+1, at+1+n))
		}
		for _, tape := range tapes {
			t := s.best
			t.recipes = slices.Clone(t.recipes)
			t.recipes[i].tape = tape
			if text := t.recipes[i].statement().String(); len(text) < length && !tried[text] {
				if tried[text] = true; s.try(t) {
					break
				}
			}
		}
	}
}

package operator

import (
	"cmp"
	"errors"
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// shortestPath searches from both ends until the searches meet. If none of the paths that they
// find is acceptable, it tries the trails of each greater length in turn.
type shortestPath struct {
	*traverse
	// sides are the searches from the start and from the target.
	sides [2]searchSide
	// reusable says that a search holds for any row, so that rows with an end in common share one.
	reusable bool
	// unlisted says that a path's length is enough, so that the searches need not remember their ways.
	unlisted bool
	trails   *graph.Trails

	accept    *eval.Condition
	candidate *flow.Picker
	edges     batch.Vector
	taken     int
	// back, forth and whole are memory for the halves of a path, and for the one that is offered.
	back, forth, whole []value.Edge
}

type searchSide struct {
	*graph.Frontier
	moment flow.Moment
	// rows counts those that have used the search.
	rows int
}

// errFound ends a search for one path.
var errFound = errors.New("a path was found")

func (c *compiler) shortestPath(t *traverse, in flow.Layout) *shortestPath {
	op, memory := t.op, t.waysToRemember()
	s := &shortestPath{traverse: t, reusable: holdsForAnyRow(op), unlisted: memory == graph.NoWay}
	for i, direction := range [...]plan.Direction{op.Direction, op.Direction.Reverse()} {
		s.sides[i].Frontier = graph.NewFrontier(c.stepper(t, direction, in), memory, false, t.profile)
	}
	if op.Accept != nil {
		s.candidate = flow.NewPicker(in, plan.ExprReads(op.Accept))
		s.candidate.Add(op.Edges, &s.edges)
		s.accept = c.exprs.Condition(op.Accept, s.candidate.Layout)
	}
	s.trails = graph.NewTrails(c.stepper(t, op.Direction, in), c.account())
	return s
}

func (s *shortestPath) search(start, target int64) error {
	if s.taken = 0; start == target && s.op.Min > 0 {
		return nil
	}
	length, err := s.meet(start, target)
	if err == nil && length >= 0 && s.taken == 0 {
		// A search that remembers one way to each node has offered only some of the shortest.
		err = s.lengthen(start, target, max(length, s.op.Min, 1))
	}
	if errors.Is(err, errFound) {
		return nil
	}
	return err
}

// meet offers the shortest paths, and returns their length, or -1 if there is no path.
func (s *shortestPath) meet(start, target int64) (int, error) {
	kept := -1
	for i, root := range [...]int64{start, target} {
		side := &s.sides[i]
		if kept < 0 && s.reusable && side.moment == s.worker.Moment() && side.Nodes[0] == root {
			kept, side.rows = i, side.rows+1
			continue
		}
		if err := side.restart(root, s.worker.Moment()); err != nil {
			return 0, err
		}
	}
	// Each level of one search is looked up in the other. A search that is kept is not read again.
	near := 0
	if kept == 0 {
		near = 1
	}
	for {
		length := -1
		for _, node := range s.sides[near].Last() {
			place := s.sides[1-near].Place(node)
			if place < 0 {
				continue
			}
			if length = s.sides[near].Depth() + s.sides[1-near].Distance(place); length > s.longest {
				return -1, nil
			}
			if length < s.op.Min {
				break
			}
			if s.unlisted {
				return 0, cmp.Or(s.foundEnd(target, length), errFound)
			}
			if err := s.offerThrough(node, target); err != nil {
				return 0, err
			}
		}
		a, b := &s.sides[0], &s.sides[1]
		if length >= 0 || len(a.Last()) == 0 || len(b.Last()) == 0 || a.Depth()+b.Depth() >= s.longest {
			return length, nil
		}
		near = flow.Bit(len(b.Last())*a.rows < len(a.Last())*b.rows)
		if err := s.sides[near].grow(); err != nil {
			return 0, err
		}
	}
}

func (s *searchSide) restart(root int64, now flow.Moment) error {
	s.moment, s.rows = flow.Moment{}, 1
	err := s.Start(root)
	if err == nil {
		s.moment = now
	}
	return err
}

func (s *searchSide) grow() error {
	err := s.Grow()
	if err != nil {
		s.moment = flow.Moment{}
	}
	return err
}

// offerThrough offers the paths by way of a node that both searches have.
func (s *shortestPath) offerThrough(node, target int64) (err error) {
	s.sides[0].Paths(s.sides[0].Place(node), s.back[:0], func(back []value.Edge) bool {
		s.back, s.forth = back, append(s.forth[:0], back...)
		slices.Reverse(s.forth)
		return s.sides[1].Paths(s.sides[1].Place(node), s.forth, func(edges []value.Edge) bool {
			s.forth, s.whole = edges, append(s.whole[:0], edges...)
			err = s.offer(target, s.whole)
			return err == nil
		})
	})
	return err
}

func (s *shortestPath) offer(target int64, edges []value.Edge) error {
	if s.accept != nil {
		items := batch.Vector{Kind: batch.Edge}
		items.AppendEdges(edges)
		s.edges.LoadLists(&items, items.Bytes(), []int32{0, int32(items.N)})
		if rows, err := s.accept.Select(s.candidate.Repeat(s.input, s.row, 1)); err != nil || len(rows) == 0 {
			return cmp.Or(err, s.worker.Check())
		}
	}
	s.taken++
	if err := s.found(target, edges); err != nil || s.op.Search == plan.AllShortest {
		return err
	}
	return errFound
}

// lengthen offers the trails of one length after another, from length, until one is taken.
func (s *shortestPath) lengthen(start, target int64, length int) error {
	// Distances to the target show which trails cannot arrive in time.
	home := &s.sides[1]
	for len(home.Last()) > 0 && home.Depth() < s.longest {
		if err := home.grow(); err != nil {
			return err
		}
	}
	for longer := true; longer && length <= s.longest && s.taken == 0; length++ {
		longer = false
		err := s.trails.Walk(start, length, func(next []graph.Hop) ([]graph.Hop, error) {
			left, onward := length-len(s.trails.Hops)-1, next[:0]
			for _, hop := range next {
				place := home.Place(hop.Node)
				switch {
				case place < 0:
				case left > 0 && home.Distance(place) <= left:
					onward = append(onward, hop)
				case left == 0 && hop.Node == target:
					if err := s.offer(target, s.trails.Edges(hop)); err != nil {
						return nil, err
					}
					fallthrough
				default:
					longer = true
				}
			}
			return onward, nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

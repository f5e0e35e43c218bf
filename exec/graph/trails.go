package graph

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
)

// shortTrail is the length up to which a trail is searched for an edge, and not given a set of them.
const shortTrail = 24

// Trails lists, depth first, the paths from a node that use no edge twice. It keeps its own
// stack, since a path can be as long as the graph is large.
type Trails struct {
	// Hops is the path so far.
	Hops []Hop
	// Near, if set, may return a search that has all the nodes worth going to with so many edges left after that.
	Near func(left int) *Frontier

	stepper *Stepper
	account *flow.Account
	start   int64
	// pending holds the hops still to be tried, and frames where those of each depth begin.
	pending []Hop
	frames  []int
	// edges and deep mirror Hops: the ids of the first shortTrail edges, and a set of the others.
	edges   []int64
	deep    map[int64]bool
	path    []value.Edge
	from    [1]int64
	collect func(*Source, Span)
	// near is what Near has returned, and nearest counts its first nodes, which are those near enough.
	near    *Frontier
	nearest int
}

// NewTrails returns a lister of the trails that a stepper can make.
func NewTrails(stepper *Stepper, account *flow.Account) *Trails {
	t := &Trails{stepper: stepper, account: account, deep: map[int64]bool{}}
	t.collect = t.offerEach
	return t
}

func (t *Trails) offerEach(source *Source, span Span) {
	if t.near == nil {
		for at := span.Lo; at < span.Hi; at++ {
			t.offer(source.hop(at))
		}
		return
	}
	places := t.near.places.Peek(value.VID(source.NodeBase).Partition())
	for i, nbr := range source.Nbrs[span.Lo:span.Hi] {
		if int(nbr) < len(places) && uint(places[nbr]-1) < uint(t.nearest) {
			t.offer(source.hop(span.Lo + uint32(i)))
		}
	}
}

func (t *Trails) offer(hop Hop) {
	if !slices.Contains(t.edges, hop.Edge) && (len(t.deep) == 0 || !t.deep[hop.Edge]) {
		t.pending = append(t.pending, hop)
	}
}

// Walk calls visit with Hops and all the hops that can follow it, for each trail from start of
// fewer than longest edges. It goes on by those hops that visit leaves in the slice it returns.
func (t *Trails) Walk(start int64, longest int, visit func(next []Hop) ([]Hop, error)) error {
	t.start, t.Hops, t.pending, t.frames, t.edges = start, t.Hops[:0], t.pending[:0], t.frames[:0], t.edges[:0]
	clear(t.deep)
	for t.from[0] = start; longest > 0; {
		first, left := len(t.pending), longest-len(t.Hops)-1
		if t.Near != nil {
			if t.near = t.Near(left); t.near != nil {
				t.nearest = t.near.Within(left)
			}
		}
		if err := t.stepper.Each(t.from[:], t.collect); err != nil {
			return err
		}
		onward, err := visit(t.pending[first:])
		if err == nil {
			err = t.account.Set(flow.GrowthFactor * int64(24*len(t.pending)+96*len(t.Hops)))
		}
		if err != nil {
			return err
		}
		if left == 0 {
			onward = nil
		}
		slices.Reverse(onward)
		t.pending, t.frames = append(t.pending[:first], onward...), append(t.frames, first)
		for len(t.pending) == t.frames[len(t.frames)-1] {
			if t.frames = t.frames[:len(t.frames)-1]; len(t.frames) == 0 {
				return nil
			}
			t.pop()
		}
		t.push(t.pending[len(t.pending)-1])
		t.pending = t.pending[:len(t.pending)-1]
	}
	return nil
}

func (t *Trails) push(hop Hop) {
	if t.Hops, t.from[0] = append(t.Hops, hop), hop.Node; len(t.Hops) <= shortTrail {
		t.edges = append(t.edges, hop.Edge)
	} else {
		t.deep[hop.Edge] = true
	}
}

func (t *Trails) pop() {
	n := len(t.Hops) - 1
	if n >= shortTrail {
		delete(t.deep, t.Hops[n].Edge)
	}
	t.Hops, t.edges = t.Hops[:n], t.edges[:min(n, shortTrail)]
}

// Edges returns those of Hops and then of last, in memory that the next call uses again.
func (t *Trails) Edges(last Hop) []value.Edge {
	at := t.start
	t.path = t.path[:0]
	for _, hop := range t.Hops {
		t.path, at = append(t.path, hop.From(at)), hop.Node
	}
	t.path = append(t.path, last.From(at))
	return t.path
}

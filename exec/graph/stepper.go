package graph

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// Hop is an edge taken to a node.
type Hop struct {
	Node, Edge int64
	// Incoming says that the edge was taken against its direction.
	Incoming bool
}

// From returns the hop's edge as a value, given the node that it left.
func (h Hop) From(node int64) value.Edge {
	if h.Incoming {
		return value.Edge{ID: value.EID(h.Edge), Src: value.VID(h.Node), Dst: value.VID(node)}
	}
	return value.Edge{ID: value.EID(h.Edge), Src: value.VID(node), Dst: value.VID(h.Node)}
}

// HopFilter returns the places of the edges in a Lister's batch that a path may take.
type HopFilter func(l *Lister) ([]int32, error)

// Stepper takes one step of a path of variable length, from many nodes at once.
type Stepper struct {
	worker *flow.Worker
	finder *Finder
	// With a filter, each edge that passes becomes a span of its own in passed.
	lister *Lister
	passed Source
	visit  func(source *Source, span Span)
}

// NewStepper returns a stepper for a step without labels. filter may be nil.
func NewStepper(w *flow.Worker, step plan.Step, filter HopFilter) *Stepper {
	s := &Stepper{worker: w, finder: NewFinder(w.Run, step)}
	if filter == nil {
		return s
	}
	s.passed.Nbrs, s.passed.Edges = make([]uint32, 1), make([]uint32, 1)
	s.lister = NewLister(w, EdgeEnds, func() error {
		l := s.lister
		kept, err := filter(l)
		for _, i := range kept {
			node, edge := l.Nodes.Ints[i], l.Edges.Ints[i]
			s.passed.Nbrs[0], s.passed.Edges[0] = uint32(node), uint32(edge)
			s.passed.NodeBase, s.passed.EdgeBase = node&^math.MaxUint32, edge&^math.MaxUint32
			s.passed.Incoming = l.Edges.Dst[i] != node
			s.visit(&s.passed, Span{Row: l.Rows[i], Hi: 1})
		}
		return err
	})
	return s
}

// Each calls visit with the edges that may be taken from nodes. A span's Row is a place in nodes.
func (s *Stepper) Each(nodes []int64, visit func(source *Source, span Span)) error {
	s.visit = visit
	for from := 0; from < len(nodes); {
		end := min(from+s.worker.BatchRows, len(nodes))
		spans, next, err := s.finder.Find(nodes[:end], nil, from)
		if err == nil && s.lister != nil {
			err = s.lister.List(s.finder.Sources, spans, nodes)
		} else if err == nil {
			s.finder.Warm(spans)
			for _, span := range spans {
				visit(&s.finder.Sources[span.Source], span)
			}
			err = s.worker.Check()
		}
		if err != nil {
			return err
		}
		from = next
	}
	return nil
}

func (s *Source) hop(at uint32) Hop {
	return Hop{Node: s.NodeBase | int64(s.Nbrs[at]), Edge: s.Edge(at), Incoming: s.Incoming}
}

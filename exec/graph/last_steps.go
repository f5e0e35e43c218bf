package graph

import (
	"cmp"
	"slices"
)

// LastSteps lists the last edges of trails as pieces of the stored lists, which most trails can take whole.
type LastSteps struct {
	trails *Trails
	// returns says that a list has the edge by which its node was reached.
	returns bool
	take    func(*Source, Span) error
	visit   func(*Source, Span)
	// passed holds the nodes of the trail so far, and nodes those of hops.
	passed, nodes []int64
	hops          []Hop
	err           error
}

// NewLastSteps returns a lister for trails of at most longest edges, or nil if those are too long for one.
func NewLastSteps(trails *Trails, longest int, undirected bool, take func(*Source, Span) error) *LastSteps {
	if longest > shortTrail {
		return nil
	}
	l := &LastSteps{trails: trails, returns: undirected, take: take}
	l.visit = l.cut
	return l
}

// After calls take with the edges that can follow each of hops, which Walk has offered to its visitor.
func (l *LastSteps) After(hops []Hop) error {
	l.hops, l.err, l.nodes, l.passed = hops, nil, l.nodes[:0], append(l.passed[:0], l.trails.start)
	for _, hop := range l.trails.Hops {
		l.passed = append(l.passed, hop.Node)
	}
	for _, hop := range hops {
		l.nodes = append(l.nodes, hop.Node)
	}
	err := l.trails.stepper.Each(l.nodes, l.visit)
	return cmp.Or(l.err, err)
}

// cut leaves out the edges that the trail has used. A node that is new to it can have only the last of them.
func (l *LastSteps) cut(source *Source, span Span) {
	hop, suspects := l.hops[span.Row], Span{}
	if slices.Contains(l.passed, hop.Node) {
		suspects = span
	} else if l.returns {
		suspects = source.Narrow(span, l.passed[len(l.passed)-1])
	}
	for at := suspects.Lo; at < suspects.Hi; at++ {
		if edge := source.Edge(at); edge == hop.Edge || slices.Contains(l.trails.edges, edge) {
			l.give(source, Span{Lo: span.Lo, Hi: at})
			span.Lo = at + 1
		}
	}
	l.give(source, span)
}

func (l *LastSteps) give(source *Source, span Span) {
	if span.Lo < span.Hi && l.err == nil {
		l.err = l.take(source, span)
	}
}

package graph

import (
	"errors"
	"slices"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// appended remembers where some rows came from. Constraints are checked only when all are in.
type appended struct {
	input.Place
	lines []int
	// Nodes have consecutive ids from first. Edges get theirs later, and are known by their ends.
	first value.VID
	typ   value.TypeID
	ends  [2][]value.VID
}

// isBound reports whether anything is declared about a label or a type.
func (s *Sink) isBound(owner schema.Owner) bool {
	catalog := s.before.Catalog()
	return catalog.Definition(owner) != nil ||
		slices.ContainsFunc(catalog.Constraints(), func(k *schema.Constraint) bool { return k.Owner == owner })
}

func (s *Sink) rememberNodes(b *Block, labels []string, first value.VID) {
	if slices.ContainsFunc(labels, func(label string) bool { return s.isBound(schema.Owner{Name: label}) }) {
		s.history = append(s.history, appended{Place: b.Place, lines: slices.Clone(b.Lines), first: first})
	}
}

func (s *Sink) rememberEdges(b *Block, name string, typ value.TypeID, ends [2][]value.VID) {
	if s.isBound(schema.Owner{Name: name, Edge: true}) {
		ends = [2][]value.VID{slices.Clone(ends[0]), slices.Clone(ends[1])}
		s.history = append(s.history, appended{Place: b.Place, lines: slices.Clone(b.Lines), typ: typ, ends: ends})
	}
}

// verify checks the constraints, and places a refusal at the row that it is about.
func (s *Sink) verify() error {
	refusal := s.tx.EndStatement()
	offender, ok := errors.AsType[enforce.Offender](refusal)
	switch {
	case !ok:
		return refusal
	case offender.Edge:
		return s.placeEdge(value.EID(offender.ID), refusal)
	}
	for _, a := range s.history {
		if row := value.VID(offender.ID) - a.first; a.typ == 0 && row >= 0 && row < value.VID(len(a.lines)) {
			return a.At(a.lines[row], refusal)
		}
	}
	return refusal
}

// placeEdge counts the new edges before one that have the same ends, and finds as many rows.
func (s *Sink) placeEdge(id value.EID, refusal error) error {
	var edge, previous value.Edge
	parallel := 0
	if err := s.tx.View().EachEdgeBatch(id.Type(), func(edges *batch.Vector) error {
		for i := 0; i < edges.N && edge.ID != id; i++ {
			if value.EID(edges.Ints[i]).Offset() < s.before.Edges(id.Type()).End() {
				continue
			}
			previous, edge = edge, edges.Get(i).(value.Edge)
			if parallel++; previous.ID == 0 || previous.Src != edge.Src || previous.Dst != edge.Dst {
				parallel = 0
			}
		}
		return nil
	}); err != nil || edge.ID != id {
		return refusal
	}
	for _, a := range s.history {
		for row := range a.ends[0] {
			if a.typ == id.Type() && a.ends[0][row] == edge.Src && a.ends[1][row] == edge.Dst {
				if parallel--; parallel < 0 {
					return a.At(a.lines[row], refusal)
				}
			}
		}
	}
	return refusal
}

package graph

import (
	"slices"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// withoutHeld returns the rows whose edges the database does not have, and deals with the others.
// It has an edge if it has one of the same type, ends and id. Edges without an id are matched
// only when duplicates are to be skipped or updated, and then one for one.
func (s *Sink) withoutHeld(b *Block, rows []int32) ([]int32, error) {
	idColumn := slices.Index(b.Keys, IDKey)
	lenient := s.OnDuplicate == Skip || s.OnDuplicate == Update
	fresh := rows[:0]
	var updates []int32
	var edges []value.Value
	for _, row := range rows {
		var id, edge value.Value
		if idColumn >= 0 {
			id = b.Columns[idColumn].Get(int(row))
		}
		if (id != nil || lenient) && s.wasHeld(s.ends[0][row]) && s.wasHeld(s.ends[1][row]) {
			var err error
			if edge, err = s.heldEdge(b, int(row), id); err != nil {
				return nil, err
			}
		}
		switch {
		case edge == nil:
			fresh = append(fresh, row)
		case s.OnDuplicate == Skip:
			s.Counts.SkippedEdges++
		case s.OnDuplicate == Update:
			s.Counts.UpdatedEdges++
			updates, edges = append(updates, row), padded(edges, len(b.Lines))
			edges[row] = edge
		default:
			return nil, b.fail(int(row), input.Errorf("duplicate id: the database already has this edge, with the id %s", value.Brief(id)).
				WithHint("--on-duplicate skip keeps it, and --on-duplicate update changes it"))
		}
	}
	if len(updates) == 0 {
		return fresh, nil
	}
	found := *b
	found.IDKey, found.IDs[0] = IDKey, batch.Vector{}
	found.IDs[0].Load(edges)
	return fresh, s.edgeUpdates.put(&found, updates)
}

// heldEdge returns an edge of the database that a row repeats, or nil. Among parallel ones it
// prefers one with the row's values.
func (s *Sink) heldEdge(b *Block, row int, id value.Value) (match value.Value, err error) {
	candidates, err := s.edgesBetween(typeName(b.names(row)), s.ends[0][row], s.ends[1][row])
	if err != nil {
		return nil, err
	}
	for _, edge := range candidates {
		if s.matched[edge.ID] {
			continue
		}
		props, err := s.before.Properties(edge)
		if err != nil {
			return nil, err
		}
		if (props[IDKey] == nil) != (id == nil) || IDText(props[IDKey]) != IDText(id) {
			continue
		}
		same := true
		for i, key := range b.Keys {
			same = same && value.Equivalent(props[key], b.Columns[i].Get(row))
		}
		if match == nil || same {
			match = edge
		}
		if same {
			break
		}
	}
	if match != nil {
		s.matched[match.(value.Edge).ID] = true
	}
	return match, nil
}

func (s *Sink) edgesBetween(typeName string, src, dst value.VID) (found []value.Edge, err error) {
	typ, ok := s.before.Catalog().TypeID(typeName)
	if !ok {
		return nil, nil
	}
	for _, adjacency := range s.before.Adjacencies(typ, storage.Outgoing, src.Partition()) {
		if adjacency.To != dst.Partition() {
			continue
		}
		nbrs, edges, err := adjacency.List(src.Offset(), &s.list)
		if err != nil {
			return nil, err
		}
		for i, _ := slices.BinarySearch(nbrs, dst.Offset()); i < len(nbrs) && nbrs[i] == dst.Offset(); i++ {
			found = append(found, value.Edge{ID: value.MakeEID(typ, edges[i]), Src: src, Dst: dst})
		}
	}
	return found, nil
}

// updateEdges takes a block that has the edges themselves in place of their sources.
func (s *Sink) updateEdges(b *Block) error {
	for row := range b.Lines {
		if err := s.setProperties(b.IDs[0].Get(row), b, row); err != nil {
			return b.fail(row, err)
		}
	}
	return s.ctx.Err()
}

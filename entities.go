package uniq

import (
	"slices"

	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// snapshotGraph is the graph of a snapshot. What is deleted there has no labels or properties.
type snapshotGraph struct {
	*storage.Snapshot
}

func (g snapshotGraph) Labels(node value.VID) ([]string, error) {
	var names []string
	for _, id := range g.Snapshot.Labels(node) {
		names = append(names, g.Catalog().LabelName(id))
	}
	return names, nil
}

func (g snapshotGraph) TypeName(id value.TypeID) (string, error) {
	return g.Catalog().TypeName(id), nil
}

// wellFormed reports whether a caller's id could be one that storage made.
func wellFormed(id value.VID) bool {
	return id >= 0 && value.MakeVID(id.Partition(), id.Offset()) == id
}

// checkExists returns an error unless a node, or an edge with those ends, is in the snapshot.
func checkExists(s *storage.Snapshot, entity value.Value) error {
	edge, isEdge := entity.(value.Edge)
	if !isEdge {
		if node := entity.(value.VID); !wellFormed(node) || !s.NodeExists(node) {
			return newError(ErrEntityNotFound, "no node has the id %d", node)
		}
		return nil
	}
	if wellFormed(value.VID(edge.ID)) && checkExists(s, edge.Src) == nil && s.EdgeExists(edge.ID) {
		for _, adjacency := range s.Adjacencies(edge.ID.Type(), storage.Outgoing, edge.Src.Partition()) {
			neighbours, edges, err := adjacency.List(edge.Src.Offset(), &storage.ListBuffer{})
			if err != nil {
				return err
			}
			if i := slices.Index(edges, edge.ID.Offset()); i >= 0 && value.MakeVID(adjacency.To, neighbours[i]) == edge.Dst {
				return nil
			}
		}
	}
	return newError(ErrEntityNotFound, "no edge from node %d to node %d has the id %d", edge.Src, edge.Dst, edge.ID)
}

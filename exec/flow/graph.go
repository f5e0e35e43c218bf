package flow

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// HasDeleted reports whether the run may hold nodes or edges that no longer exist.
func (r *Run) HasDeleted() bool { return r.Stats.NodesDeleted+r.Stats.EdgesDeleted > 0 }

// AnyDeleted reports whether a Node or Edge vector has an element that the statement has deleted.
func (r *Run) AnyDeleted(v *batch.Vector) bool {
	if v.Kind == batch.Node && r.Stats.NodesDeleted == 0 || v.Kind == batch.Edge && r.Stats.EdgesDeleted == 0 {
		return false
	}
	for i, id := range v.Ints {
		if !v.IsNull(i) && (v.Kind == batch.Node && !r.Snapshot.NodeExists(value.VID(id)) || v.Kind == batch.Edge && !r.Snapshot.EdgeExists(value.EID(id))) {
			return true
		}
	}
	return false
}

// CheckExists refuses a node or an edge that the statement has deleted.
func (r *Run) CheckExists(entity value.Value) error {
	if !r.HasDeleted() {
		return nil
	}
	switch e := entity.(type) {
	case value.VID:
		if !r.Snapshot.NodeExists(e) {
			return fault.New(fault.EntityNotFound, "DeletedEntityAccess", "node %d has been deleted in this statement", int64(e))
		}
	case value.Edge:
		if !r.Snapshot.EdgeExists(e.ID) {
			return fault.New(fault.EntityNotFound, "DeletedEntityAccess", "relationship %d has been deleted in this statement", int64(e.ID))
		}
	}
	return nil
}

// Key is a property name that remembers its id.
type Key struct {
	Name    string
	catalog *schema.Catalog
	id      value.KeyID
	known   bool
}

// ID returns the key's id, and false if no property has the name.
func (k *Key) ID(s *storage.Snapshot) (value.KeyID, bool) {
	if catalog := s.Catalog(); catalog != k.catalog {
		k.catalog = catalog
		k.id, k.known = catalog.KeyID(k.Name)
	}
	return k.id, k.known
}

// graph is how functions read nodes and edges.
type graph struct{ *Run }

func (g graph) Labels(node value.VID) ([]string, error) {
	ids := g.Snapshot.Labels(node)
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = g.Snapshot.Catalog().LabelName(id)
	}
	return names, g.CheckExists(node)
}

func (g graph) PrimaryLabel(node value.VID) (string, error) {
	if node.Partition() == 0 {
		return "", nil
	}
	return g.Snapshot.Catalog().LabelName(node.Partition()), nil
}

func (g graph) TypeName(id value.TypeID) (string, error) {
	return g.Snapshot.Catalog().TypeName(id), nil
}

func (g graph) Properties(entity value.Value) (value.Map, error) {
	if err := g.CheckExists(entity); err != nil {
		return nil, err
	}
	return g.Snapshot.Properties(entity)
}

func (g graph) Property(entity value.Value, name string) (value.Value, error) {
	key, known := g.Snapshot.Catalog().KeyID(name)
	if err := g.CheckExists(entity); err != nil || !known {
		return nil, err
	}
	return g.Snapshot.Property(entity, key)
}

func (g graph) Outgoing(node value.VID) ([]value.Edge, error) {
	var edges []value.Edge
	var buffer storage.ListBuffer
	for _, typ := range g.Snapshot.EdgeTypes() {
		for _, adjacency := range g.Snapshot.Adjacencies(typ, storage.Outgoing, node.Partition()) {
			nbrs, offsets, err := adjacency.List(node.Offset(), &buffer)
			if err != nil {
				return nil, err
			}
			for i, nbr := range nbrs {
				edges = append(edges, value.Edge{ID: value.MakeEID(typ, offsets[i]), Src: node, Dst: value.MakeVID(adjacency.To, nbr)})
			}
		}
	}
	return edges, g.CheckExists(node)
}

package graph

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/uniq-db/uniq/value"
)

// A hyperedge is stored as a hub: a node with HubLabel and the property HubKey, which holds the
// hyperedge's id or true.
const (
	HubLabel = "Hyperedge"
	HubKey   = "_hyperedge"
)

// Hyperedge joins any number of nodes. An undirected one has only Members.
type Hyperedge struct {
	ID                        value.Value
	Type                      string
	Sources, Targets, Members []value.Value
	Props                     Props
	// Graph, if it is not nil, names the graph of the hub and its edges.
	Graph value.Value
	Line  int
}

// Hyperedge adds a hub, with an edge from each source and member and one to each target. The
// hub's id comes from the hyperedge's content, so importing it again finds it.
func (r *Rows) Hyperedge(h *Hyperedge) error {
	content := value.List{h.ID, h.Graph, value.String(cmp.Or(h.Type, DefaultType))}
	for _, members := range [][]value.Value{h.Sources, h.Targets, h.Members} {
		content = append(content, value.List(slices.SortedFunc(slices.Values(members), value.Order)))
	}
	hash := fnv.New64a()
	hash.Write(value.AppendBinary(nil, content))
	if r.hubs == nil {
		r.hubs = map[uint64]int{}
	}
	r.hubs[hash.Sum64()]++
	hub := Node{
		ID:     value.String(fmt.Sprintf("_:h%016x.%d", hash.Sum64(), r.hubs[hash.Sum64()])),
		Labels: []string{HubLabel}, Props: append(h.Props, Prop{HubKey, value.Bool(true)}), Line: h.Line,
	}
	hub.Props.Add(HubKey, h.ID)
	hub.Props.Add(GraphKey, h.Graph)
	err := r.Node(&hub)
	const targets, undirected = 1, 2
	for side, members := range [][]value.Value{h.Sources, h.Targets, h.Members} {
		for i := 0; i < len(members) && err == nil; i++ {
			edge := Edge{Source: members[i], Target: hub.ID, Type: h.Type, Line: h.Line}
			edge.Props.Add(GraphKey, h.Graph)
			switch side {
			case targets:
				edge.Source, edge.Target = edge.Target, edge.Source
			case undirected:
				edge.Props.Add(DirectedKey, value.Bool(false))
			}
			err = r.Edge(&edge)
		}
	}
	return err
}

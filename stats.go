package uniq

import (
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
)

// Stats counts what a statement changed, as Neo4j does: a label counts for each node that gains
// or loses it, and a property whenever it is set or removed.
type Stats struct {
	NodesCreated       int64 `json:"nodes_created"`
	NodesDeleted       int64 `json:"nodes_deleted"`
	EdgesCreated       int64 `json:"edges_created"`
	EdgesDeleted       int64 `json:"edges_deleted"`
	PropertiesSet      int64 `json:"properties_set"`
	LabelsAdded        int64 `json:"labels_added"`
	LabelsRemoved      int64 `json:"labels_removed"`
	IndexesAdded       int64 `json:"indexes_added"`
	IndexesRemoved     int64 `json:"indexes_removed"`
	ConstraintsAdded   int64 `json:"constraints_added"`
	ConstraintsRemoved int64 `json:"constraints_removed"`
}

// String lists the counts that are not 0, as in "created 2 nodes, set 1 property".
func (s Stats) String() string {
	var changes []string
	for _, c := range []struct {
		n               int64
		verb, one, many string
	}{
		{s.NodesCreated, "created", "node", "nodes"},
		{s.EdgesCreated, "created", "edge", "edges"},
		{s.NodesDeleted, "deleted", "node", "nodes"},
		{s.EdgesDeleted, "deleted", "edge", "edges"},
		{s.PropertiesSet, "set", "property", "properties"},
		{s.LabelsAdded, "added", "label", "labels"},
		{s.LabelsRemoved, "removed", "label", "labels"},
		{s.IndexesAdded, "added", "index", "indexes"},
		{s.IndexesRemoved, "removed", "index", "indexes"},
		{s.ConstraintsAdded, "added", "constraint", "constraints"},
		{s.ConstraintsRemoved, "removed", "constraint", "constraints"},
	} {
		if c.n == 1 {
			changes = append(changes, c.verb+" 1 "+c.one)
		} else if c.n != 0 {
			changes = append(changes, c.verb+" "+strconv.FormatInt(c.n, 10)+" "+c.many)
		}
	}
	if changes == nil {
		return "no changes"
	}
	return strings.Join(changes, ", ")
}

func (s Stats) plus(t flow.Stats) Stats {
	s.NodesCreated += t.NodesCreated
	s.NodesDeleted += t.NodesDeleted
	s.EdgesCreated += t.EdgesCreated
	s.EdgesDeleted += t.EdgesDeleted
	s.PropertiesSet += t.PropertiesSet
	s.LabelsAdded += t.LabelsAdded
	s.LabelsRemoved += t.LabelsRemoved
	s.IndexesAdded += t.IndexesAdded
	s.IndexesRemoved += t.IndexesRemoved
	s.ConstraintsAdded += t.ConstraintsAdded
	s.ConstraintsRemoved += t.ConstraintsRemoved
	return s
}

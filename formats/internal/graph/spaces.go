package graph

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// idColumn says that a partition's nodes keep the ids of a space under a key.
type idColumn struct {
	space, label, key string
}

// idColumns lists where earlier imports put their ids.
func idColumns(s *storage.Snapshot) (columns []idColumn) {
	catalog := s.Catalog()
	for _, def := range catalog.Indexes() {
		for _, space := range def.IDSpaces {
			if space != "" || def.Properties[0] != IDKey {
				columns = append(columns, idColumn{space, def.Owner.Name, def.Properties[0]})
			}
		}
	}
	for _, partition := range s.Partitions() {
		label := catalog.LabelName(partition)
		if !slices.ContainsFunc(columns, func(c idColumn) bool { return c.label == label && c.key == IDKey }) {
			columns = append(columns, idColumn{"", label, IDKey})
		}
	}
	return columns
}

// eachBatch visits the nodes of a partition.
func eachBatch(s *storage.Snapshot, partition value.LabelID, visit func(nodes *batch.Vector) error) error {
	var nodes batch.Vector
	step := uint64(1) << min(s.GroupShift(), 11)
	for from, end := uint64(0), uint64(s.Nodes(partition).End()); from < end; from += step {
		if s.ScanNodes(partition, 0, uint32(from), uint32(min(from+step, end)), &nodes); nodes.N > 0 {
			if err := visit(&nodes); err != nil {
				return err
			}
		}
	}
	return nil
}

// space holds the nodes that share one set of ids: those of the database, and then the new ones.
type space struct {
	name  string
	ids   idTable
	nodes nodeList
	// key is where the last nodes kept their ids, and integers whether those were integers.
	key      string
	integers bool
	read     map[idColumn]bool
}

// SpaceNames lists the id spaces of the database and of the nodes added so far.
func (s *Sink) SpaceNames() (names []string) {
	for _, sp := range s.spaces {
		names = append(names, sp.name)
	}
	for _, column := range s.held {
		if !slices.Contains(names, column.space) {
			names = append(names, column.space)
		}
	}
	return names
}

// space finds or makes an id space. Names that differ only in letter case are one, unless both are known.
func (s *Sink) space(name string) (*space, error) {
	if names := s.SpaceNames(); !slices.Contains(names, name) && s.nodesEnded {
		if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) }); i >= 0 {
			name = names[i]
		}
	}
	if i := slices.IndexFunc(s.spaces, func(sp *space) bool { return sp.name == name }); i >= 0 {
		return s.spaces[i], nil
	}
	sp := &space{name: name, key: IDKey, read: map[idColumn]bool{}}
	s.spaces = append(s.spaces, sp)
	columns := slices.DeleteFunc(slices.Clone(s.held), func(c idColumn) bool { return c.space != name })
	if len(columns) == 0 && s.nodesEnded {
		columns = []idColumn{{name, name, "id"}, {name, name, IDKey}} // edges for nodes that Cypher made
	}
	for _, column := range columns {
		if err := s.readHeld(sp, column); err != nil {
			return nil, err
		}
	}
	return sp, nil
}

// readHeld adds to a space the ids that the database has in a column.
func (s *Sink) readHeld(sp *space, column idColumn) error {
	if sp.read[column] {
		return nil
	}
	sp.read[column] = true
	partition, hasLabel := s.before.Catalog().LabelID(column.label)
	key, hasKey := s.before.Catalog().KeyID(column.key)
	if !hasKey || !hasLabel && column.label != "" || !slices.Contains(s.before.Nodes(partition).Keys(), key) {
		return nil
	}
	var ids batch.Vector
	return eachBatch(s.before, partition, func(nodes *batch.Vector) error {
		if err := s.before.ReadProperty(key, nodes, &ids); err != nil {
			return err
		}
		for i := range ids.N {
			if ids.IsNull(i) {
				continue
			}
			if _, fresh := sp.ids.addAt(&ids, i); fresh {
				sp.nodes.add(value.VID(nodes.Ints[i]))
				sp.key, sp.integers = column.key, ids.Kind == batch.Int
			}
		}
		sp.nodes.shorten()
		return s.ctx.Err()
	})
}

// wasHeld reports whether the database had a node before the import.
func (s *Sink) wasHeld(node value.VID) bool {
	return s.hadNodes && node != noNode && node.Offset() < s.before.Nodes(node.Partition()).End()
}

// HasUnnamedSpace reports whether any node has an id in the space without a name.
func (s *Sink) HasUnnamedSpace() bool {
	spaces, _ := s.spacesNamed("") // a failure to read them comes back when an id is looked up
	return len(spaces) > 0
}

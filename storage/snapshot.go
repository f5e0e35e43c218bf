package storage

import (
	"slices"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
)

// Snapshot is one state of the database, for any number of goroutines to read. The strings and
// vectors that it gives out may point into mapped files, and last until it is released.
//
// Hidden labels and edge types are left out of what it tells, and so are the nodes in a hidden
// label's partition and the edges that touch them.
type Snapshot struct {
	catalog      *schema.Catalog
	shift        uint
	nodes, edges cow.Map[*Table]
	indexes      cow.Map[*indexSlot]
	hiddenLabels []value.LabelID
	hiddenTypes  []value.TypeID

	files *fileSet
	// seq is the log record of the last commit, and epoch the last under which it wrote.
	seq   uint64
	epoch cow.Epoch
	// modified is the time of the last commit, in Unix microseconds.
	modified int64
}

// Retain adds a reference to a snapshot that the caller holds.
func (s *Snapshot) Retain() { s.files.refs.Add(1) }

// Release drops a reference.
func (s *Snapshot) Release() { s.files.release() }

// Commit returns the number of the last commit that the snapshot has.
func (s *Snapshot) Commit() uint64 { return s.seq }

// Catalog returns the names and declarations.
func (s *Snapshot) Catalog() *schema.Catalog { return s.catalog }

// GroupShift returns the binary logarithm of the rows in a group.
func (s *Snapshot) GroupShift() uint { return s.shift }

func (s *Snapshot) setCatalog(c *schema.Catalog) {
	s.catalog, s.hiddenLabels, s.hiddenTypes = c, c.HiddenLabels(), c.HiddenTypes()
}

// Unhidden returns the same state with nothing hidden. It shares s's reference.
func (s *Snapshot) Unhidden() *Snapshot {
	if len(s.hiddenLabels)+len(s.hiddenTypes) == 0 {
		return s
	}
	all := *s
	all.hiddenLabels, all.hiddenTypes = nil, nil
	return &all
}

func (s *Snapshot) hides(label value.LabelID) bool { return slices.Contains(s.hiddenLabels, label) }

// entity names a node or an edge.
type entity struct {
	id   int64
	edge bool
}

func nodeEntity(node value.VID) entity { return entity{id: int64(node)} }
func edgeEntity(edge value.EID) entity { return entity{id: int64(edge), edge: true} }

func (e entity) table() uint32  { return uint32(uint64(e.id) >> value.OffsetBits) }
func (e entity) offset() uint32 { return uint32(e.id) }

func (s *Snapshot) tables(edges bool) *cow.Map[*Table] {
	if edges {
		return &s.edges
	}
	return &s.nodes
}

// table returns a table, hidden or not.
func (s *Snapshot) table(edges bool, id uint32) *Table {
	if t := s.tables(edges).Get(id); t != nil {
		return t
	}
	return noTable
}

func (s *Snapshot) tableOf(e entity) *Table { return s.table(e.edge, e.table()) }

// exists takes any id: those that storage hands out have nothing between the table and 32 bits of offset.
func (s *Snapshot) exists(e entity) bool {
	return uint16(e.id>>32) == 0 && s.tableOf(e).alive(e.offset())
}

// Nodes returns a partition, which may be empty.
func (s *Snapshot) Nodes(partition value.LabelID) *Table {
	if s.hides(partition) {
		return noTable
	}
	return s.table(false, uint32(partition))
}

// Edges returns the edges of a type, which may be none.
func (s *Snapshot) Edges(typ value.TypeID) *Table {
	if slices.Contains(s.hiddenTypes, typ) {
		return noTable
	}
	t := s.table(true, uint32(typ))
	if len(s.hiddenLabels) == 0 {
		return t
	}
	visible := *t
	for from, lists := range t.lists[Outgoing].All() {
		for _, a := range lists {
			if s.hides(value.LabelID(from)) || s.hides(a.To) {
				visible.unseen += a.count
			}
		}
	}
	return &visible
}

// NodeExists reports whether a node has been created and not deleted.
func (s *Snapshot) NodeExists(node value.VID) bool {
	return s.exists(nodeEntity(node)) && !s.hides(node.Partition())
}

// EdgeExists is NodeExists for an edge. It does not know whether the ends are hidden.
func (s *Snapshot) EdgeExists(edge value.EID) bool {
	return s.exists(edgeEntity(edge)) && !slices.Contains(s.hiddenTypes, edge.Type())
}

// Partitions lists the partitions that have nodes.
func (s *Snapshot) Partitions() []value.LabelID { return s.LabelPartitions(0) }

// LabelPartitions lists the partitions that have nodes with a label.
func (s *Snapshot) LabelPartitions(label value.LabelID) []value.LabelID {
	var partitions []value.LabelID
	for id := range s.nodes.All() {
		if s.LabelCount(label, value.LabelID(id)) != 0 {
			partitions = append(partitions, value.LabelID(id))
		}
	}
	return partitions
}

// LabelCount counts the nodes of a partition that have a label, or all for label 0.
func (s *Snapshot) LabelCount(label, partition value.LabelID) int64 {
	switch t := s.Nodes(partition); {
	case s.hides(label):
		return 0
	case label == 0:
		return t.Count()
	case label == partition:
		return t.Count() - t.unlabelled.count
	default:
		return t.labels.Get(uint32(label)).count
	}
}

// LabelCovers reports whether every node of a partition has a label.
func (s *Snapshot) LabelCovers(label, partition value.LabelID) bool {
	return s.LabelCount(label, partition) == s.Nodes(partition).Count()
}

// HasUniformLabels reports whether all nodes of a partition have the same labels.
func (s *Snapshot) HasUniformLabels(partition value.LabelID) bool {
	t := s.Nodes(partition)
	for _, rows := range t.labels.All() {
		if rows.count != t.Count() {
			return false
		}
	}
	return t.unlabelled.count == 0
}

// HasLabel reports whether a node exists and has a label.
func (s *Snapshot) HasLabel(node value.VID, label value.LabelID) bool {
	return s.hasLabel(node, label) && !s.hides(label) && !s.hides(node.Partition())
}

func (s *Snapshot) hasLabel(node value.VID, label value.LabelID) bool {
	t, offset := s.tableOf(nodeEntity(node)), node.Offset()
	if label == node.Partition() {
		return label != 0 && t.alive(offset) && !t.unlabelled.has(t.locate(offset))
	}
	rows := t.labels.Find(uint32(label))
	return rows != nil && rows.has(t.locate(offset))
}

// Labels returns a node's labels: that of its partition if it still has it, then the rest by id.
func (s *Snapshot) Labels(node value.VID) []value.LabelID { return s.AppendLabels(nil, node) }

// AppendLabels is Labels with the memory of an empty slice.
func (s *Snapshot) AppendLabels(empty []value.LabelID, node value.VID) []value.LabelID {
	if s.hides(node.Partition()) {
		return empty
	}
	return slices.DeleteFunc(s.appendLabels(empty, node), s.hides)
}

func (s *Snapshot) appendLabels(labels []value.LabelID, node value.VID) []value.LabelID {
	if s.hasLabel(node, node.Partition()) {
		labels = append(labels, node.Partition())
	}
	t := s.tableOf(nodeEntity(node))
	for label, rows := range t.labels.All() {
		if rows.has(t.locate(node.Offset())) {
			labels = append(labels, value.LabelID(label))
		}
	}
	return labels
}

// EdgeTypes lists the types that have edges.
func (s *Snapshot) EdgeTypes() []value.TypeID {
	var types []value.TypeID
	for id := range s.edges.All() {
		if s.Edges(value.TypeID(id)).Count() != 0 {
			types = append(types, value.TypeID(id))
		}
	}
	return types
}

// SelfLoops counts the edges of a type that end where they start.
func (s *Snapshot) SelfLoops(typ value.TypeID) int64 {
	var loops int64
	for from := range s.table(true, uint32(typ)).lists[Outgoing].All() {
		for _, a := range s.Adjacencies(typ, Outgoing, value.LabelID(from)) {
			loops += a.loops
		}
	}
	return loops
}

// Adjacencies returns the lists of a partition's nodes, one Adjacency for each partition at the
// far end, in order. The slice must not be changed.
func (s *Snapshot) Adjacencies(typ value.TypeID, dir Direction, from value.LabelID) []*Adjacency {
	lists := s.table(true, uint32(typ)).lists[dir].Get(uint32(from))
	switch {
	case slices.Contains(s.hiddenTypes, typ) || s.hides(from):
		return nil
	case len(s.hiddenLabels) != 0:
		return slices.DeleteFunc(slices.Clone(lists), func(a *Adjacency) bool { return s.hides(a.To) })
	}
	return lists
}

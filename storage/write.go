package storage

import (
	"slices"
	"sort"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// The writes in this file consult the guard and the limits, and then call those of mutate.go.

// Property is a key with its value.
type Property struct {
	Key   value.KeyID
	Value value.Value
}

// LabelID returns a label's id, which it makes if need be.
func (tx *Tx) LabelID(name string) (value.LabelID, error) {
	return nameID(tx, opLabel, name, (*schema.Catalog).WithLabel)
}

// TypeID is LabelID for an edge type.
func (tx *Tx) TypeID(name string) (value.TypeID, error) {
	return nameID(tx, opType, name, (*schema.Catalog).WithType)
}

// KeyID is LabelID for a property name.
func (tx *Tx) KeyID(name string) (value.KeyID, error) {
	return nameID(tx, opKey, name, (*schema.Catalog).WithKey)
}

func nameID[ID ~uint16 | ~uint32](tx *Tx, op byte, name string, with func(*schema.Catalog, string) (*schema.Catalog, ID, error)) (ID, error) {
	if tx.ended {
		return 0, errEnded
	}
	catalog, id, err := with(tx.view.catalog, name)
	if err == nil && catalog != tx.view.catalog {
		tx.view.catalog = catalog
		tx.adoptRules()
		tx.logName(op, uint64(id), name)
	}
	return id, err
}

// watch is the guard as it bears on one entity. The zero watch lets everything pass.
type watch struct {
	guard  Guard
	labels []value.LabelID
	typ    value.TypeID
}

func (tx *Tx) watchLabels(labels []value.LabelID) watch {
	if g := tx.guard(); g != nil && (g.WatchesLabel(0) || slices.ContainsFunc(labels, g.WatchesLabel)) {
		return watch{guard: g, labels: labels}
	}
	return watch{}
}

func (tx *Tx) watchType(typ value.TypeID) watch {
	if g := tx.guard(); g != nil && g.WatchesType(typ) {
		return watch{guard: g, typ: typ}
	}
	return watch{}
}

func (tx *Tx) watchEntity(e entity) watch {
	switch {
	case tx.guard() == nil:
		return watch{}
	case e.edge:
		return tx.watchType(value.TypeID(e.table()))
	}
	tx.labels = tx.view.appendLabels(tx.labels[:0], value.VID(e.id))
	return tx.watchLabels(tx.labels)
}

// admitNew asks whether an entity may be created.
func (w watch) admitNew() error {
	if w.typ != 0 {
		return w.guard.AdmitType(w.typ)
	}
	for _, label := range w.labels {
		if err := w.guard.AdmitLabel(label); err != nil {
			return err
		}
	}
	return nil
}

// admit returns v in the form to store, which is storage's own.
func (tx *Tx) admit(w watch, key value.KeyID, v value.Value) (_ value.Value, err error) {
	switch {
	case v == nil:
		return nil, nil
	case w.typ != 0:
		v, err = w.guard.EdgeValue(w.typ, key, v)
	case w.guard != nil:
		v, err = w.guard.NodeValue(w.labels, key, v)
	}
	if err != nil {
		return nil, err
	}
	if err := tx.checkValue(key, v); err != nil {
		return nil, err
	}
	return value.Clone(v), nil
}

func (tx *Tx) checkValue(key value.KeyID, v value.Value) error {
	switch v := v.(type) {
	case value.Int, value.Float, value.Bool, value.Date:
		return nil
	case value.String:
		return tx.checkSize(key, len(v))
	case value.Vector:
		return tx.checkVector(key, v)
	}
	if err := value.CheckNesting(v, tx.store.opts.MaxNesting); err != nil {
		return err
	}
	if err := value.Storable(v); err != nil {
		return err
	}
	return tx.checkSize(key, value.Size(v))
}

func (tx *Tx) checkSize(key value.KeyID, size int) error {
	if limit := tx.store.opts.MaxValueBytes; size > limit {
		return fault.New(fault.Limit, "", "the value of %s takes %d bytes, past the limit of %d for one value", tx.keyName(key), size, limit)
	}
	return nil
}

func (tx *Tx) checkVector(key value.KeyID, v []float32) error {
	if len(v) > schema.MaxDimensions {
		return fault.New(fault.Limit, "", "the vector of %s has %d dimensions, past the limit of %d", tx.keyName(key), len(v), schema.MaxDimensions)
	}
	return tx.checkSize(key, 4*len(v))
}

func (tx *Tx) keyName(key value.KeyID) string {
	return value.FormatName(tx.rules.Load().catalog.KeyName(key))
}

func (tx *Tx) admitAll(w watch, props []Property) ([]Property, error) {
	if tx.ended {
		return nil, errEnded
	}
	if err := w.admitNew(); err != nil {
		return nil, err
	}
	tx.props = tx.props[:0]
	for _, p := range props {
		v, err := tx.admit(w, p.Key, p.Value)
		if err != nil {
			return nil, err
		}
		if v != nil {
			tx.props = append(tx.props, Property{p.Key, v})
		}
	}
	return tx.props, nil
}

// CreateNode adds a node to the partition of its first label. It skips null values.
func (tx *Tx) CreateNode(labels []value.LabelID, props []Property) (value.VID, error) {
	w := tx.watchLabels(labels)
	props, err := tx.admitAll(w, props)
	if err != nil {
		return 0, err
	}
	node, err := tx.createNode(labels, props)
	if err != nil {
		return 0, err
	}
	tx.touchNode(w, node)
	return node, tx.wrote()
}

// CreateEdge adds an edge between two nodes that exist. It skips null values.
func (tx *Tx) CreateEdge(typ value.TypeID, src, dst value.VID, props []Property) (value.Edge, error) {
	w := tx.watchType(typ)
	props, err := tx.admitAll(w, props)
	if err != nil {
		return value.Edge{}, err
	}
	edge, err := tx.createEdge(typ, src, dst, props)
	if err != nil {
		return value.Edge{}, err
	}
	if w.guard != nil {
		tx.touchedEdges = append(tx.touchedEdges, edge)
	}
	return edge, tx.wrote()
}

func (tx *Tx) touchNode(w watch, node value.VID) {
	if n := len(tx.touchedNodes); w.guard != nil && (n == 0 || tx.touchedNodes[n-1] != node) {
		tx.touchedNodes = append(tx.touchedNodes, node)
	}
}

// SetProperty sets a property of a value.VID or a value.Edge, or removes it if v is nil. It
// reports whether there was a value before.
func (tx *Tx) SetProperty(of value.Value, key value.KeyID, v value.Value) (had bool, err error) {
	e, err := entityOf(of)
	if err != nil {
		return false, err
	}
	if tx.ended {
		return false, errEnded
	}
	w := tx.watchEntity(e)
	if v, err = tx.admit(w, key, v); err != nil {
		return false, err
	}
	if err := tx.keepID(e, key, v); err != nil {
		return false, err
	}
	if had, err = tx.setProperty(e, key, v); err != nil {
		return false, err
	}
	if !e.edge {
		tx.touchNode(w, value.VID(e.id))
	} else if w.guard != nil {
		tx.touchedEdges = append(tx.touchedEdges, of.(value.Edge))
	}
	return had, tx.wrote()
}

// keepID refuses to change the identifier that an entity was imported with.
func (tx *Tx) keepID(e entity, key value.KeyID, v value.Value) error {
	if tx.view.catalog.KeyName(key) != schema.IDKey {
		return nil
	}
	old, err := tx.view.tableOf(e).get(key, e.offset())
	if old != nil && !value.Equivalent(old, v) {
		return schema.ErrImmutableID(old, v)
	}
	return err
}

// AddLabel gives a node a label, and reports whether it lacked it.
func (tx *Tx) AddLabel(node value.VID, label value.LabelID) (changed bool, err error) {
	return tx.relabel(node, label, true)
}

// RemoveLabel takes a label from a node, and reports whether it had it. It leaves a hidden one.
func (tx *Tx) RemoveLabel(node value.VID, label value.LabelID) (changed bool, err error) {
	if tx.view.hides(label) {
		return false, nil
	}
	return tx.relabel(node, label, false)
}

func (tx *Tx) relabel(node value.VID, label value.LabelID, on bool) (changed bool, err error) {
	if tx.ended {
		return false, errEnded
	}
	if g := tx.guard(); g != nil && g.WatchesLabel(label) && tx.view.hasLabel(node, label) != on {
		if err := g.AdmitLabel(label); err != nil {
			return false, err
		}
	}
	watched := tx.watchEntity(nodeEntity(node)).guard != nil
	if changed, err = tx.setLabel(node, label, on); !changed || err != nil {
		return false, err
	}
	if watched || tx.watchEntity(nodeEntity(node)).guard != nil {
		tx.touchedNodes, tx.relabelled = append(tx.touchedNodes, node), append(tx.relabelled, node)
	}
	return true, tx.wrote()
}

// DeleteEdge deletes an edge, which must carry its ends, and reports whether it existed.
func (tx *Tx) DeleteEdge(edge value.Edge) (deleted bool, err error) {
	if tx.ended {
		return false, errEnded
	}
	if deleted, err = tx.deleteEdge(edge); err != nil {
		return false, err
	}
	return deleted, tx.wrote()
}

// DeleteNode deletes a node, and reports whether it existed. With detach it deletes and counts the
// node's edges, hidden ones too; without, they must be gone by the end of the statement.
func (tx *Tx) DeleteNode(node value.VID, detach bool) (deleted bool, edges int, err error) {
	if tx.ended {
		return false, 0, errEnded
	}
	if detach {
		for _, dir := range [...]Direction{Outgoing, Incoming} {
			attached, err := tx.edgesAt(node, dir)
			for i := 0; i < len(attached) && err == nil; i++ {
				_, err = tx.DeleteEdge(attached[i])
			}
			if edges += len(attached); err != nil {
				return false, 0, err
			}
		}
	}
	if deleted, err = tx.deleteNode(node); err != nil {
		return false, 0, err
	}
	if deleted && !detach {
		tx.deletedNodes = append(tx.deletedNodes, node)
	}
	return deleted, edges, tx.wrote()
}

func (tx *Tx) edgesAt(node value.VID, dir Direction) ([]value.Edge, error) {
	var found []value.Edge
	for _, typ := range tx.typesTouching(node.Partition()) {
		for _, a := range tx.view.table(true, uint32(typ)).lists[dir].Get(uint32(node.Partition())) {
			nbrs, edges, err := a.List(node.Offset(), &tx.list)
			if err != nil {
				return nil, err
			}
			for i, nbr := range nbrs {
				edge := value.Edge{ID: value.MakeEID(typ, edges[i]), Src: node, Dst: value.MakeVID(a.To, nbr)}
				if dir == Incoming {
					edge.Src, edge.Dst = edge.Dst, edge.Src
				}
				found = append(found, edge)
			}
		}
	}
	return found, nil
}

func (tx *Tx) typesTouching(partition value.LabelID) []value.TypeID {
	types, known := tx.typesAt[partition]
	if known {
		return types
	}
	for typ, t := range tx.view.edges.All() {
		if t.lists[Outgoing].Find(uint32(partition)) != nil || t.lists[Incoming].Find(uint32(partition)) != nil {
			types = append(types, value.TypeID(typ))
		}
	}
	if tx.typesAt == nil {
		tx.typesAt = map[value.LabelID][]value.TypeID{}
	}
	tx.typesAt[partition] = types
	return types
}

// EndStatement makes the checks that wait for the end of a statement: that no deleted node has
// edges, and the guard's.
func (tx *Tx) EndStatement() error {
	if tx.ended {
		return errEnded
	}
	for _, node := range tx.deletedNodes {
		for _, dir := range [...]Direction{Outgoing, Incoming} {
			if edges, err := tx.edgesAt(node, dir); err != nil {
				return err
			} else if len(edges) != 0 {
				return fault.New(fault.Constraint, "DeleteConnectedNode", "cannot delete node %d, because it still has relationships", node).
					WithHint("use DETACH DELETE")
			}
		}
	}
	var err error
	if g := tx.guard(); g != nil && len(tx.touchedNodes)+len(tx.touchedEdges) != 0 {
		err = g.Verify(tx, tx.livingNodes(tx.touchedNodes), tx.livingNodes(tx.relabelled), tx.livingEdges(tx.touchedEdges))
	}
	tx.deletedNodes, tx.touchedNodes, tx.relabelled, tx.touchedEdges = nil, nil, nil, nil
	return err
}

func (tx *Tx) livingNodes(nodes []value.VID) []value.VID {
	slices.Sort(nodes)
	return slices.DeleteFunc(slices.Compact(nodes), func(node value.VID) bool { return !tx.view.exists(nodeEntity(node)) })
}

func (tx *Tx) livingEdges(edges []value.Edge) []value.Edge {
	sort.Slice(edges, func(i, j int) bool { return edges[i].ID < edges[j].ID })
	edges = slices.CompactFunc(edges, func(a, b value.Edge) bool { return a.ID == b.ID })
	return slices.DeleteFunc(edges, func(edge value.Edge) bool { return !tx.view.exists(edgeEntity(edge.ID)) })
}

package graph

import (
	"slices"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Nodes adds a block of nodes. It keeps nothing of b.
func (s *Sink) Nodes(b *Block) error {
	b.IDs[1].Reset(batch.Null, len(b.Lines))
	if err := s.retype(b); err != nil {
		return err
	}
	rows := s.allRows(b)
	if b.Repeat == Stub && !s.nodesEnded {
		return s.stubs.put(b, rows)
	}
	var sp *space
	if b.IDKey != "" {
		var err error
		if sp, err = s.spaceOf(b); err != nil {
			return err
		}
		if rows, err = s.claimIDs(b, sp); err != nil {
			return err
		}
	}
	s.altIDs = s.altIDs || slices.Contains(b.Keys, AltIDsKey)
	if err := b.byName(rows, &s.part, func(labels []string, part *Block, rows []int32) error {
		first, err := s.appendNodes(labels, part)
		if err == nil && sp != nil {
			for i, row := range rows {
				sp.nodes.set(s.numbers[row], first+value.VID(i))
			}
			sp.nodes.shorten()
		}
		return err
	}); err != nil {
		return err
	}
	return s.report(b)
}

// spaceOf returns the id space of b's nodes, with whatever ids the database has where theirs go.
func (s *Sink) spaceOf(b *Block) (*space, error) {
	sp, err := s.space(b.Spaces[0])
	if err != nil {
		return nil, err
	}
	for _, labels := range b.Names {
		column := idColumn{space: sp.name, key: b.IDKey}
		if len(labels) > 0 {
			column.label = labels[0]
		}
		if !slices.Contains(s.written, column) {
			s.written = append(s.written, column)
		}
		taken := slices.ContainsFunc(s.held, func(c idColumn) bool { return c.label == column.label && c.key == column.key })
		if !taken {
			if err := s.readHeld(sp, column); err != nil {
				return nil, err
			}
		}
	}
	sp.key, sp.integers = b.IDKey, b.IDs[0].Kind == batch.Int
	return sp, nil
}

// claimIDs numbers the ids of b in s.numbers, deals with those that are known, and returns the other rows.
func (s *Sink) claimIDs(b *Block, sp *space) ([]int32, error) {
	s.numbers = batch.Resize(s.numbers, len(b.Lines))
	fresh := s.rows[:0]
	var updates []int32
	for row := range b.Lines {
		number, isNew := sp.ids.addAt(&b.IDs[0], row)
		if s.numbers[row] = number; isNew {
			sp.nodes.add(noNode)
			fresh = append(fresh, int32(row))
			continue
		}
		update, err := s.repeated(b, row, sp.nodes.at(number))
		if err != nil {
			return nil, b.fail(row, err)
		}
		if update {
			updates = append(updates, int32(row))
		}
	}
	return fresh, s.nodeUpdates.put(b, updates)
}

// repeated decides whether a row with a known id updates its node, is left out, or fails.
func (s *Sink) repeated(b *Block, row int, node value.VID) (update bool, err error) {
	held := s.wasHeld(node)
	if b.Repeat == Stub || b.Repeat == Merge && !held {
		return b.Repeat == Merge, nil
	}
	if b.Repeat == Fill && held {
		if update, err = s.isStub(node); err != nil {
			return false, err
		}
	}
	switch {
	case update || s.OnDuplicate == Update:
		s.Counts.UpdatedNodes++
		return true, nil
	case s.OnDuplicate == Skip:
		s.Counts.SkippedNodes++
		return false, nil
	}
	where := "an earlier row of this import has"
	if held {
		where = "the database already has"
	}
	return false, input.Errorf("duplicate id: %s a node with the id %s%s", where, value.Brief(b.IDs[0].Get(row)), inSpace(b.Spaces[0])).
		WithHint("--on-duplicate skip keeps the first, and --on-duplicate update changes it")
}

// isStub reports whether a node of the database is a shadow, or has nothing but its id.
func (s *Sink) isStub(node value.VID) (bool, error) {
	props, err := s.before.Properties(node)
	return props[ShadowKey] != nil || len(props) == 1 && len(s.before.Labels(node)) == 0, err
}

func inSpace(name string) string {
	if name == "" || name == AnySpace {
		return ""
	}
	return " in the id space " + value.FormatName(name)
}

func (s *Sink) appendNodes(labels []string, b *Block) (first value.VID, err error) {
	ids := make([]value.LabelID, len(labels))
	var partition value.LabelID
	for i, label := range labels {
		if ids[i], err = s.tx.LabelID(label); err != nil {
			return 0, b.fail(0, err)
		}
		s.warnIfDeprecated(schema.Owner{Name: label})
		partition = ids[0]
	}
	loader := s.nodeLoaders[partition]
	if loader == nil {
		loader, err = s.tx.LoadNodes(s.ctx, ids)
		s.nodeLoaders[partition] = loader
	} else {
		err = loader.SetLabels(ids)
	}
	if err != nil {
		return 0, b.fail(0, err)
	}
	columns, err := s.storageColumns(b)
	if err == nil {
		first, err = loader.Append(len(b.Lines), columns)
	}
	s.Counts.Nodes += int64(len(b.Lines))
	s.rememberNodes(b, labels, first)
	return first, b.refused(err)
}

func (s *Sink) updateNodes(b *Block) error {
	sp, err := s.space(b.Spaces[0])
	if err != nil {
		return err
	}
	for row := range b.Lines {
		if err := s.updateNode(sp.nodes.at(sp.ids.findAt(&b.IDs[0], row)), b, row); err != nil {
			return b.fail(row, err)
		}
	}
	return s.ctx.Err()
}

func (s *Sink) updateNode(node value.VID, b *Block, row int) error {
	for _, name := range b.names(row) {
		label, err := s.tx.LabelID(name)
		if err == nil {
			_, err = s.tx.AddLabel(node, label)
		}
		if err != nil {
			return err
		}
	}
	if shadow, ok := s.before.Catalog().KeyID(ShadowKey); ok && b.Repeat == Fill {
		if _, err := s.tx.SetProperty(node, shadow, nil); err != nil {
			return err
		}
	}
	return s.setProperties(node, b, row)
}

// setProperties gives an entity the values that a row has, and leaves its others.
func (s *Sink) setProperties(entity value.Value, b *Block, row int) error {
	for i, name := range b.Keys {
		v := b.Columns[i].Get(row)
		if v == nil || name == b.IDKey {
			continue
		}
		key, err := s.tx.KeyID(name)
		if err != nil {
			return err
		}
		if name == GraphKey && b.Repeat == Merge {
			old, err := s.tx.View().Property(entity, key)
			if err != nil {
				return err
			}
			v = joinGraphs(old, v)
		}
		if _, err := s.tx.SetProperty(entity, key, v); err != nil {
			return err
		}
	}
	return nil
}

// joinGraphs returns the name of a node's graph, or the list of them if it is in several.
func joinGraphs(old, added value.Value) value.Value {
	graphs, isList := value.AsList(old)
	if !isList && old != nil {
		graphs = value.List{old}
	}
	if !slices.ContainsFunc(graphs, func(g value.Value) bool { return value.Equivalent(g, added) }) {
		graphs = append(slices.Clip(graphs), added)
	}
	if len(graphs) == 1 {
		return graphs[0]
	}
	return graphs
}

package storage

import (
	"context"
	"io"
	"slices"

	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
)

// eachCell visits every cell, and stops at the first error.
func (s *Snapshot) eachCell(property func(*propertyCell) error, list func(*listCell) error) error {
	for _, edges := range [...]bool{false, true} {
		for _, t := range s.tables(edges).All() {
			if err := t.eachCell(property, list); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Table) eachCell(property func(*propertyCell) error, list func(*listCell) error) error {
	for _, col := range t.columns.All() {
		if err := eachValue(&col.cells, property); err != nil {
			return err
		}
	}
	for dir := range t.lists {
		for _, lists := range t.lists[dir].All() {
			for _, a := range lists {
				if err := eachValue(&a.cells, list); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func eachValue[T any](m *cow.Map[T], visit func(T) error) error {
	for _, entry := range m.All() {
		if err := visit(entry); err != nil {
			return err
		}
	}
	return nil
}

// eachBlob visits every blob that the snapshot may read, and says whether a checkpoint will replace it.
func (s *Snapshot) eachBlob(visit func(b *blob, outdated bool)) {
	some := func(b *blob, outdated bool) error {
		if b != nil {
			visit(b, outdated)
		}
		return nil
	}
	_ = s.eachCell( // neither function fails
		func(c *propertyCell) error { return some(c.base.blob, c.patch.Len() != 0) },
		func(c *listCell) error { return some(c.base.blob, c.patch.Len() != 0) })
	for _, slot := range s.indexes.All() {
		for _, part := range slot.parts {
			visit(part.blob, false)
		}
	}
}

// usage returns the files that the snapshot may read, each with the bytes that the next checkpoint can keep.
func (s *Snapshot) usage() map[*dataFile]int64 {
	usage := map[*dataFile]int64{}
	s.eachBlob(func(b *blob, outdated bool) {
		if usage[b.file] += 0; !outdated {
			usage[b.file] += (b.size + blobAlignment - 1) &^ (blobAlignment - 1)
		}
	})
	return usage
}

// saver writes what a snapshot has only in memory.
type saver struct {
	ctx context.Context
	out *dataWriter
	// stays holds the files whose blobs need no copying.
	stays map[*dataFile]bool
}

// keep returns a blob in a file that will be in the next manifest.
func (v *saver) keep(b *blob) (*blob, error) {
	if v.stays[b.file] {
		return b, nil
	}
	data, err := b.bytes()
	if err != nil {
		return nil, err
	}
	copied, err := v.out.put(func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err == nil && copied.crc != b.crc {
		return nil, b.damaged(errChecksum)
	}
	return copied, err
}

// moves tells what a saver put where.
type moves struct {
	// epoch is the last whose patches are in the new bases.
	epoch      cow.Epoch
	properties map[*propertyBase]*propertyBase
	lists      map[*listBase]*listBase
	indexes    map[uint32]indexMove
}

type indexMove struct{ from, to *indexSlot }

func newMoves(epoch cow.Epoch) *moves {
	return &moves{epoch, map[*propertyBase]*propertyBase{}, map[*listBase]*listBase{}, map[uint32]indexMove{}}
}

// saveBases writes the bases that are in memory, and leaves patches and indexes alone.
func (v *saver) saveBases(s *Snapshot) (*moves, error) {
	m := newMoves(0)
	return m, s.eachCell(
		func(c *propertyCell) error { return propertyLayout.saveBase(v, c.base, c.base, m.properties) },
		func(c *listCell) error { return listLayout.saveBase(v, c.base, c.base, m.lists) })
}

// saveAll writes everything that is not in a file that stays.
func (v *saver) saveAll(s *Snapshot) (*moves, error) {
	m := newMoves(s.epoch)
	err := s.eachCell(
		func(c *propertyCell) error { return propertyLayout.saveCell(v, c, m.properties) },
		func(c *listCell) error { return listLayout.saveCell(v, c, m.lists) })
	if err != nil {
		return nil, err
	}
	for _, def := range s.catalog.Indexes() {
		slot, w := s.indexes.Get(def.ID), &PartWriter{saver: v}
		switch {
		case slot.changed != nil:
			err = slot.changed.Save(v.ctx, s.Unhidden(), w)
		case slices.ContainsFunc(slot.parts, func(p *Part) bool { return !v.stays[p.blob.file] }):
			for i := 0; i < len(slot.parts) && err == nil; i++ {
				err = w.Keep(slot.parts[i])
			}
		default:
			continue
		}
		if err != nil {
			return nil, err
		}
		m.indexes[def.ID] = indexMove{slot, storedSlot(def, w.parts)}
	}
	return m, nil
}

func (l *layout[T, P]) saveCell(v *saver, c *cell[T, P], moved map[*base[T]]*base[T]) error {
	if err := canceled(v.ctx); err != nil {
		return err
	}
	b, err := l.peek(c)
	switch {
	case err != nil:
		return err
	case b.Count == 0:
		moved[c.base] = heapBase(l.empty, b.Summary, 0)
	case b.blob == nil:
		return l.saveBase(v, c.base, b, moved)
	case !v.stays[b.blob.file]:
		copied, err := v.keep(b.blob)
		if err != nil {
			return err
		}
		moved[c.base] = l.storedBase(copied, b.Summary)
	}
	return nil
}

// saveBase writes b, if it is only in memory, to take the place of old.
func (l *layout[T, P]) saveBase(v *saver, old, b *base[T], moved map[*base[T]]*base[T]) (err error) {
	if b.blob == nil && b.Count != 0 {
		moved[old], err = l.store(v.out, b)
	}
	return err
}

// store writes a base that is in memory.
func (l *layout[T, P]) store(out *dataWriter, b *base[T]) (*base[T], error) {
	stored, err := out.put(func(w io.Writer) error { return l.write(b.loaded.Load(), w) })
	if err != nil {
		return nil, err
	}
	return l.storedBase(stored, b.Summary), nil
}

// apply rebases s, which is the snapshot that was saved or a later one: each cell that still has
// a saved base gets the new one, and keeps only the newer part of its patch. Nothing that s shares
// with other snapshots changes. The caller gives s a new set of files.
func (m *moves) apply(s *Snapshot) {
	e, old := cow.NewEpoch(), *s
	for _, edges := range [...]bool{false, true} {
		for id, t := range old.tables(edges).All() {
			m.applyTable(e, t, func() *Table { return s.editTable(e, edges, id) })
		}
	}
	for id, move := range m.indexes {
		switch slot := s.indexes.Get(id); {
		case slot == move.from:
			*s.indexes.Edit(e, id) = move.to
		case slot != nil:
			late := *slot
			late.missed++
			*s.indexes.Edit(e, id) = &late
		}
	}
}

func (m *moves) applyTable(e cow.Epoch, t *Table, edit func() *Table) {
	for key, col := range t.columns.All() {
		if cells, changed := propertyLayout.rebase(e, col.cells, m.properties, m.epoch); cells.Len() == 0 {
			edit().columns.Delete(e, key)
		} else if changed {
			edit().editColumn(e, value.KeyID(key)).cells = cells
		}
	}
	for dir := range t.lists {
		for from, lists := range t.lists[dir].All() {
			for _, a := range lists {
				if cells, changed := listLayout.rebase(e, a.cells, m.lists, m.epoch); changed {
					edit().editAdjacency(e, Direction(dir), value.LabelID(from), a.To).cells = cells
				}
			}
		}
	}
}

func (l *layout[T, P]) rebase(e cow.Epoch, old cow.Map[*cell[T, P]], moved map[*base[T]]*base[T], after cow.Epoch) (cells cow.Map[*cell[T, P]], changed bool) {
	cells = old
	for group, c := range old.All() {
		b := moved[c.base]
		if b == nil {
			continue
		}
		changed = true
		rebased := &cell[T, P]{base: b}
		if rebased.patch, rebased.patchBytes = l.since(&c.patch, after); b.Count == 0 && rebased.patch.Len() == 0 {
			cells.Delete(e, group)
		} else {
			*cells.Edit(e, group) = rebased
		}
	}
	return cells, changed
}

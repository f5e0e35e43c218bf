package storage

import (
	"context"
	"io"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
)

// indexSlot is an index's place in a snapshot.
type indexSlot struct {
	epoch cow.Epoch
	// changed is the index if it differs from what was saved. Otherwise open gives it.
	changed Index
	open    func() (Index, error)
	// parts are those that the index, or the version that it was forked from, was opened on.
	parts []*Part
	// missed counts the checkpoints whose result could not be swapped in, the index having changed meanwhile.
	missed int
}

func kindOf(def *schema.Index) (IndexKind, error) {
	kind, ok := indexKinds[def.Kind]
	if !ok {
		return kind, fault.New(fault.Unsupported, "", "this program has no %s indexes, which %s needs", def.Kind, value.FormatName(def.Name))
	}
	return kind, nil
}

func storedSlot(def *schema.Index, parts []*Part) *indexSlot {
	return &indexSlot{parts: parts, open: sync.OnceValues(func() (Index, error) {
		kind, err := kindOf(def)
		if err != nil {
			return nil, err
		}
		return kind.Open(def, parts)
	})}
}

// Index returns the index whose definition has an ID. It knows nothing of hiding.
func (s *Snapshot) Index(id uint32) (Index, error) {
	switch slot := s.indexes.Get(id); {
	case slot == nil:
		return nil, fault.New(fault.Internal, "", "there is no index %d", id)
	case slot.changed != nil:
		return slot.changed, nil
	default:
		return slot.open()
	}
}

func (tx *Tx) editIndex(id uint32) (Index, error) {
	old := tx.view.indexes.Get(id)
	if old.epoch == tx.epoch {
		return old.changed, nil
	}
	index, err := tx.view.Index(id)
	if err != nil {
		return nil, err
	}
	slot := &indexSlot{epoch: tx.epoch, changed: index.Fork(), parts: old.parts, missed: old.missed}
	*tx.view.indexes.Edit(tx.epoch, id) = slot
	return slot.changed, nil
}

func (tx *Tx) buildIndex(ctx context.Context, def *schema.Index) error {
	kind, err := kindOf(def)
	if err != nil {
		return err
	}
	index, err := kind.Build(ctx, tx.view.Unhidden(), def)
	if err == nil {
		*tx.view.indexes.Edit(tx.epoch, def.ID) = &indexSlot{epoch: tx.epoch, changed: index}
	}
	return err
}

func (tx *Tx) settleIndexes(ctx context.Context) error {
	for _, def := range tx.view.catalog.Indexes() {
		if tx.view.indexes.Get(def.ID).epoch < tx.firstEpoch {
			continue
		}
		index, err := tx.editIndex(def.ID)
		if err == nil {
			err = index.Settle(ctx, tx.view.Unhidden())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// scope narrows a change to one key or one label. The zero scope is the whole entity.
type scope struct {
	key   value.KeyID
	label value.LabelID
}

func (c scope) reaches(def *schema.Index, e entity) bool {
	switch {
	case e.edge != (def.Type != 0):
		return false
	case c.label != 0:
		return c.label == def.Label
	}
	return c.key == 0 || len(def.Keys) == 0 || slices.Contains(def.Keys, c.key)
}

// covers reports whether an entity of the index's sort, node or edge, belongs in it.
func (s *Snapshot) covers(def *schema.Index, e entity) bool {
	if def.Label != 0 {
		return s.hasLabel(value.VID(e.id), def.Label)
	}
	return (!e.edge || uint32(def.Type) == e.table()) && s.exists(e)
}

// indexed returns, in buf, an entity's values as a Change has them.
func (s *Snapshot) indexed(def *schema.Index, e entity, buf []value.Value) ([]value.Value, error) {
	if buf = buf[:0]; !s.covers(def, e) {
		return buf, nil
	}
	if len(def.Keys) == 0 {
		props, err := s.properties(e)
		return append(buf, props), err
	}
	t, found := s.tableOf(e), false
	for _, key := range def.Keys {
		v, err := t.get(key, e.offset())
		if err != nil {
			return nil, err
		}
		buf, found = append(buf, v), found || v != nil
	}
	if !found {
		buf = buf[:0]
	}
	return buf, nil
}

// indexChange is a Change on its way to an index.
type indexChange struct {
	def *schema.Index
	Change
}

// expect adds to the changes that afterChange will finish, reusing the lists of earlier ones.
func (tx *Tx) expect(def *schema.Index) *indexChange {
	tx.changes = slices.Grow(tx.changes, 1)[:len(tx.changes)+1]
	c := &tx.changes[len(tx.changes)-1]
	c.def, c.Old = def, c.Old[:0]
	return c
}

// beforeChange notes the old values for the indexes that a change can affect.
func (tx *Tx) beforeChange(e entity, within scope) (err error) {
	tx.changes = tx.changes[:0]
	for _, def := range tx.view.catalog.Indexes() {
		if within.reaches(def, e) {
			c := tx.expect(def)
			if c.Old, err = tx.view.indexed(def, e, c.Old); err != nil {
				return err
			}
		}
	}
	return nil
}

// afterChange tells those indexes.
func (tx *Tx) afterChange(e entity) (err error) {
	for i := range tx.changes {
		c := &tx.changes[i]
		if c.New, err = tx.view.indexed(c.def, e, c.New); err != nil {
			return err
		}
		if len(c.Old)+len(c.New) == 0 {
			continue
		}
		index, err := tx.editIndex(c.def.ID)
		if err != nil {
			return err
		}
		c.ID, c.Catalog = e.id, tx.view.catalog
		if err := index.Apply(c.Change); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) indexNew(e entity) error {
	tx.changes = tx.changes[:0]
	for _, def := range tx.view.catalog.Indexes() {
		if (scope{}).reaches(def, e) {
			tx.expect(def)
		}
	}
	return tx.afterChange(e)
}

// indexLoaded enters n entities from first on, of which covered counts an index's share. It builds
// an index anew if they are most of what it holds.
func (tx *Tx) indexLoaded(ctx context.Context, first entity, n int, covered func(*schema.Index) int) error {
	tx.changes = tx.changes[:0]
	for _, def := range tx.view.catalog.Indexes() {
		if !(scope{}).reaches(def, first) || covered(def) == 0 {
			continue
		}
		if 2*int64(covered(def)) < tx.view.Unhidden().CountCovered(def) {
			tx.expect(def)
		} else if err := tx.buildIndex(ctx, def); err != nil {
			return err
		}
	}
	for i := 0; i < n && len(tx.changes) != 0; i++ {
		if i%visitRows == 0 && ctx.Err() != nil {
			return canceled(ctx)
		}
		if err := tx.afterChange(entity{first.id + int64(i), first.edge}); err != nil {
			return err
		}
	}
	return nil
}

// CountCovered counts the nodes or edges that an index is for, with or without its properties.
func (s *Snapshot) CountCovered(def *schema.Index) (n int64) {
	if def.Type != 0 {
		return s.Edges(def.Type).Count()
	}
	for partition := range s.nodes.All() {
		n += s.LabelCount(def.Label, value.LabelID(partition))
	}
	return n
}

// Part is a stored piece of an index.
type Part struct{ blob *blob }

// Bytes returns the part, aligned to 64 bytes. The first call verifies its checksum.
func (p *Part) Bytes() ([]byte, error) { return p.blob.bytes() }

// Size returns the length of the part without reading it.
func (p *Part) Size() int64 { return p.blob.size }

// Damaged returns the error, which names the file, for contents that make no sense.
func (p *Part) Damaged(cause error) error { return p.blob.damaged(cause) }

// PartWriter takes the parts of an index, in the order in which Open will get them.
type PartWriter struct {
	saver *saver
	parts []*Part
}

// Write adds a part, whose bytes fill writes.
func (w *PartWriter) Write(fill func(io.Writer) error) error {
	return w.add(w.saver.out.put(fill))
}

// Keep adds a part that Open was given, usually without copying it.
func (w *PartWriter) Keep(p *Part) error { return w.add(w.saver.keep(p.blob)) }

func (w *PartWriter) add(b *blob, err error) error {
	if err == nil {
		w.parts = append(w.parts, &Part{b})
	}
	return err
}

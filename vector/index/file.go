package index

import (
	"io"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/vector"
)

const formatVersion = 1

// Pieces returns what to store: the changes, and then the base. Versions share the pieces that they
// have in common, so a few changes cost little to store.
func (x *Index) Pieces() []section.Piece { return []section.Piece{changesOf{x}, x.base} }

type changesOf struct{ *Index }

// Save writes these sections (see package section):
//
//	version  formatVersion
//	header   the dimensions, or 0
//	removed  ids of the base that are out of date
//	ids      ids of the rows newer than the base
//	vectors  their vectors, one after another
func (x changesOf) Save(out io.Writer) error {
	w, c := section.NewWriter(out), x.changes()
	w.Ints(formatVersion)
	w.Ints(x.dims)
	removed := make([]int64, len(c.stale))
	for i, slot := range c.stale {
		removed[i] = x.base.slots.IDs()[slot]
	}
	section.Write(w, removed)
	section.Write(w, c.ids)
	section.Write(w, slices.Concat(c.vectors...))
	return w.Err()
}

// Save writes these sections:
//
//	header     fitted, drift, and 1 if there is a structure
//	slots      see idset.Slots
//	structure  as the index type's package describes it
func (b *base) Save(out io.Writer) error {
	w, structured := section.NewWriter(out), 0
	if b.structure != nil {
		structured = 1
	}
	w.Ints(b.fitted, b.drift, structured)
	b.slots.Save(w)
	if b.structure != nil {
		b.structure.Save(w)
	}
	return w.Err()
}

// Open returns the index whose pieces were saved, at least one. It and its forks point into them.
func Open(c vector.Config, pieces [][]byte) (*Index, error) {
	r, x := section.NewReader(pieces[0]), New(c)
	r.Version(formatVersion)
	r.Ints(&x.dims)
	removed, ids, vectors := section.Read[int64](r), section.Read[int64](r), section.Read[float32](r)
	if !r.Require(len(pieces) == 2 && x.dims <= vector.MaxDimensions && len(vectors) == len(ids)*x.dims, "its newest rows do not add up") {
		return nil, r.Err()
	}
	for _, id := range removed {
		x.Remove(id)
	}
	for i, id := range ids {
		x.record(change{id, vectors[i*x.dims:][:x.dims]})
	}
	var err error
	x.base, err = openBase(x.sizedConfig(), pieces[1])
	return x, err
}

func openBase(c vector.Config, data []byte) (b *base, err error) {
	r, b := section.NewReader(data), &base{}
	var structured int
	r.Ints(&b.fitted, &b.drift, &structured)
	b.slots = idset.OpenSlots(r)
	maker, ok := makers[c.Type]
	if structured == 0 || !ok || r.Err() != nil {
		return b, r.Err()
	}
	b.structure, err = maker.Open(r, c, len(b.slots.IDs()))
	return b, err
}

// Check looks for damage within the index.
func (x *Index) Check() error {
	if !x.base.slots.Consistent() {
		return fault.New(fault.Corrupt, "", "its table of ids contradicts itself")
	}
	if x.base.structure == nil {
		return nil
	}
	return x.base.structure.Check(func(slot uint32) bool { return x.base.slots.IDs()[slot] != idset.Hole })
}

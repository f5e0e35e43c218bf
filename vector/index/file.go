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

// Save writes the index as these sections (see package section):
//
//	version    formatVersion
//	header     dimensions, fitted, drift, and 1 if there is a structure
//	slots      see idset.Slots
//	removed    ids of the base that are out of date
//	ids        ids of the rows newer than the base
//	vectors    their vectors, one after another
//	structure  as the index type's package describes it
func (x *Index) Save(out io.Writer) error {
	w, b, c := section.NewWriter(out), x.base, x.changes()
	structured := 0
	if b.structure != nil {
		structured = 1
	}
	w.Ints(formatVersion)
	w.Ints(x.dims, b.fitted, b.drift, structured)
	b.slots.Save(w)
	removed := make([]int64, len(c.stale))
	for i, slot := range c.stale {
		removed[i] = b.slots.IDs()[slot]
	}
	section.Write(w, removed)
	section.Write(w, c.ids)
	section.Write(w, slices.Concat(c.vectors...))
	if b.structure != nil {
		b.structure.Save(w)
	}
	return w.Err()
}

// Open returns the index that Save wrote to data. It and its forks point into data.
func Open(c vector.Config, data []byte) (*Index, error) {
	r, b := section.NewReader(data), &base{}
	x := &Index{config: c, base: b}
	var version, structured int
	if r.Ints(&version); version > formatVersion {
		return nil, fault.New(fault.Unsupported, "", "the vector index has format %d, newer than this program reads", version)
	}
	r.Ints(&x.dims, &b.fitted, &b.drift, &structured)
	b.slots = idset.OpenSlots(r)
	removed, ids, vectors := section.Read[int64](r), section.Read[int64](r), section.Read[float32](r)
	if !r.Require(x.dims <= vector.MaxDimensions && len(vectors) == len(ids)*x.dims, "its newest rows do not add up") {
		return nil, r.Err()
	}
	for _, id := range removed {
		x.Remove(id)
	}
	for i, id := range ids {
		x.record(change{id, vectors[i*x.dims:][:x.dims]})
	}
	maker, ok := makers[c.Type]
	if structured == 0 || !ok {
		return x, nil
	}
	var err error
	b.structure, err = maker.Open(r, x.sizedConfig(), len(b.slots.IDs()))
	return x, err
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

package index

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/grow"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/vector"
)

// fewRows is the size below which an index has no structure, and the shortest log worth folding.
const fewRows = 256

// Build returns an index of vectors, which belong to ids. They must be finite, measurable and of
// one length that the options admit. It keeps ids but not vectors.
func Build(job fanout.Job, c vector.Config, ids []int64, vectors [][]float32) (x *Index, err error) {
	x = New(c)
	if len(ids) > 0 {
		x.dims = len(vectors[0])
		x.base, err = x.refit(job, ids, vectors, nil)
	}
	return x, err
}

// Unsettled reports whether the log is long enough for Settle to fold it. Each search measures the
// whole log, and each fold copies a little of every row in the base; a limit near the root of
// the base's size balances the two.
func (x *Index) Unsettled() bool {
	return len(x.log.Items()) >= max(fewRows, int(2*math.Sqrt(float64(x.base.slots.Live()))))
}

// Settle folds the log into the base. The work is that of inserting and removing the rows in the log.
// Once the rows have changed by half, it also reads them all to fit the structure to them again.
func (x *Index) Settle(job fanout.Job, source Source) error {
	folded, err := x.fold(job, source)
	if err == nil {
		x.base, x.log = folded, grow.Slice[change]{}
		x.resolved.Store(nil)
	}
	return err
}

func (x *Index) fold(job fanout.Job, source Source) (*base, error) {
	c, old := x.changes(), x.base
	ids := slices.Concat(old.slots.IDs(), c.ids)
	for _, slot := range c.stale {
		ids[slot] = idset.Hole
	}
	if !x.wantsStructure(x.Len()) {
		return &base{slots: idset.NewSlots(withoutHoles(ids))}, nil
	}
	// Where a large part goes at once, too little is left to mend the structure from.
	mendable := old.structure != nil && 3*len(c.stale) < old.slots.Live()
	drift := old.drift + len(c.stale) + len(c.ids)
	if mendable && 2*drift <= old.fitted {
		structure, err := old.structure.Extend(job, c.stale, c.vectors)
		return &base{idset.NewSlots(ids), structure, old.fitted, drift}, err
	}
	var kept *survivors
	if mendable {
		structure, err := old.structure.Extend(job, c.stale, nil)
		if err != nil {
			return nil, err
		}
		kept = &survivors{structure: structure}
		for slot, id := range ids[:len(old.slots.IDs())] {
			if id != idset.Hole {
				kept.slots = append(kept.slots, uint32(slot))
			}
		}
	}
	ids = withoutHoles(ids)
	vectors, err := source.Vectors(make([][]float32, 0, len(ids)), ids[:len(ids)-len(c.ids)])
	if err != nil {
		return nil, err
	}
	return x.refit(job, ids, append(vectors, c.vectors...), kept)
}

// survivors is a structure with the slots that its remaining rows are in.
type survivors struct {
	structure vector.Structure
	slots     []uint32
}

func (x *Index) wantsStructure(rows int) bool {
	_, ok := makers[x.config.Type]
	return ok && rows >= fewRows
}

// refit returns a base of these rows. If there are survivors, they are the first rows.
func (x *Index) refit(job fanout.Job, ids []int64, vectors [][]float32, kept *survivors) (b *base, err error) {
	b = &base{slots: idset.NewSlots(ids), fitted: len(ids)}
	if kept != nil {
		b.structure, err = kept.structure.Repack(job, vectors, kept.slots)
	} else if x.wantsStructure(len(ids)) {
		b.structure, err = makers[x.config.Type].Build(job, x.sizedConfig(), vectors)
	}
	return b, err
}

func (x *Index) sizedConfig() vector.Config {
	c := x.config
	c.Dimensions = x.dims
	return c
}

func withoutHoles(ids []int64) []int64 {
	return slices.DeleteFunc(ids, func(id int64) bool { return id == idset.Hole })
}

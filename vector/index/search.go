package index

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/vector"
)

// Query is a search for the K nearest nodes.
type Query struct {
	// Vector must be finite.
	Vector []float32
	K      int
	Effort vector.Effort
	// Exact measures every row.
	Exact bool
	// Among, unless nil, holds the nodes to search within.
	Among *idset.Set
}

// rankBlock is the number of vectors fetched and measured at a time.
const rankBlock = 1024

// search is the memory of a search, and the filter that it gives the structure.
type search struct {
	base    *base
	changes *changes
	among   *idset.Set

	probe            vector.Probe
	passing, results []uint32
	ids              []int64
	vectors          [][]float32
	ranking          vector.Ranking
}

var searches = sync.Pool{New: func() any { return new(search) }}

// Search appends the nearest nodes to dst with their exact distances, nearest first and then by id.
// It finds K of them whenever so many qualify.
func (x *Index) Search(ctx context.Context, source Source, q *Query, dst []topk.Hit) ([]topk.Hit, error) {
	if want := x.Dimensions(); want != 0 && len(q.Vector) != want {
		return nil, vector.Mismatch(len(q.Vector), want)
	}
	k := min(q.K, x.Len())
	if k == 0 || !Measurable(x.config.Metric, q.Vector) {
		return dst, nil
	}
	s, _ := searches.Get().(*search)
	defer s.release()
	s.base, s.changes, s.among = x.base, x.changes(), q.Among
	s.ranking.Reset(x.config.Metric, q.Vector, k)

	var candidates []uint32
	if passing, _ := s.Share(); q.Exact || x.measuresAll(k, passing) {
		candidates = s.Slots()
	} else {
		s.probe = vector.Probe{Vector: q.Vector, K: k, Effort: q.Effort, Filter: s}
		s.probe.Ef = min(cmp.Or(q.Effort.Ef, x.config.EfSearch), x.Len())
		s.results = x.base.structure.Search(&s.probe, s.results[:0])
		candidates = s.results
	}
	if err := s.rankBase(ctx, source, candidates); err != nil {
		return nil, err
	}
	if err := s.rankChanges(); err != nil {
		return nil, err
	}
	return s.ranking.Nearest(dst), nil
}

func (x *Index) measuresAll(k, passing int) bool { return x.base.structure == nil || passing <= 4*k+32 }

// Scans reports whether a search for k of so many rows would look at them all, and not let the
// index's structure lead it to a few.
func (x *Index) Scans(k, passing int) bool {
	held := x.base.slots.Live()
	passing = min(passing, held)
	return x.measuresAll(min(k, held), passing) || x.base.structure.Scans(&vector.Probe{K: k, Effort: vector.Effort{Ef: x.config.EfSearch}}, passing, held)
}

func (s *search) release() {
	s.base, s.changes, s.among, s.probe = nil, nil, nil, vector.Probe{}
	searches.Put(s)
}

func (s *search) rankBase(ctx context.Context, source Source, slots []uint32) (err error) {
	for ids := s.base.slots.IDs(); len(slots) > 0; {
		s.ids = s.ids[:0]
		for _, slot := range slots[:min(rankBlock, len(slots))] {
			s.ids = append(s.ids, ids[slot])
		}
		if s.vectors, err = source.Vectors(s.vectors[:0], s.ids); err != nil {
			return err
		}
		if err := s.offer(); err != nil {
			return err
		}
		if err := (fanout.Job{Context: ctx}).Err(); err != nil {
			return err
		}
		slots = slots[len(s.ids):]
	}
	return nil
}

func (s *search) rankChanges() error {
	if s.among == nil {
		return s.ranking.Offer(s.changes.ids, s.changes.vectors)
	}
	s.ids, s.vectors = s.ids[:0], s.vectors[:0]
	for i, id := range s.changes.ids {
		if s.among.Has(id) {
			s.ids, s.vectors = append(s.ids, id), append(s.vectors, s.changes.vectors[i])
		}
	}
	return s.offer()
}

// offer ranks the gathered vectors and lets go of them, since they may lie in a mapped file.
func (s *search) offer() error {
	defer clear(s.vectors)
	return s.ranking.Offer(s.ids, s.vectors)
}

// Share implements vector.Filter.
func (s *search) Share() (passing, held int) {
	held = s.base.slots.Live()
	passing = held - len(s.changes.stale)
	if s.among != nil {
		passing = min(passing, s.among.Len())
	}
	return passing, held
}

// Has implements vector.Filter.
func (s *search) Has(slot uint32) bool {
	if s.changes.isStale(slot) {
		return false
	}
	id := s.base.slots.IDs()[slot]
	return id != idset.Hole && (s.among == nil || s.among.Has(id))
}

// Slots implements vector.Filter.
func (s *search) Slots() []uint32 {
	s.passing = s.passing[:0]
	if s.among != nil {
		s.passing = s.base.slots.AppendSlots(s.passing, s.among)
	} else {
		for slot, id := range s.base.slots.IDs() {
			if id != idset.Hole {
				s.passing = append(s.passing, uint32(slot))
			}
		}
	}
	if len(s.changes.stale) > 0 {
		s.passing = slices.DeleteFunc(s.passing, s.changes.isStale)
	}
	return s.passing
}

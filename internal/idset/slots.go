package idset

import (
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/internal/section"
)

// Hole is the id of a slot that holds no row.
const Hole = -1

// Slots numbers the rows of an index from zero, and maps both ways. It is immutable.
type Slots struct {
	ids    []int64
	groups []int64
	// table[starts[g]:starts[g+1]] holds, for each id of groups[g] up to its highest, its slot plus
	// one, or zero.
	starts []int64
	table  []uint32
	live   int
}

// NewSlots gives slot i to ids[i], and keeps ids. Apart from holes, they must be distinct.
func NewSlots(ids []int64) *Slots {
	s := &Slots{ids: ids}
	var lengths []int64
	for _, id := range ids {
		if id == Hole {
			continue
		}
		g, ok := find(s.groups, id>>groupBits)
		if !ok {
			s.groups, lengths = slices.Insert(s.groups, g, id>>groupBits), slices.Insert(lengths, g, 0)
		}
		lengths[g] = max(lengths[g], id&groupMask+1)
		s.live++
	}
	s.starts = make([]int64, len(lengths)+1)
	for g, length := range lengths {
		s.starts[g+1] = s.starts[g] + length
	}
	s.table = make([]uint32, s.starts[len(lengths)])
	for slot, id := range ids {
		if id != Hole {
			g, _ := find(s.groups, id>>groupBits)
			s.table[s.starts[g]+id&groupMask] = uint32(slot) + 1
		}
	}
	return s
}

// IDs returns the id in each slot, holes included.
func (s *Slots) IDs() []int64 { return s.ids }

// Live returns the number of slots that are not holes.
func (s *Slots) Live() int { return s.live }

// Find returns the slot of id.
func (s *Slots) Find(id int64) (uint32, bool) {
	g, ok := find(s.groups, id>>groupBits)
	if !ok || s.starts[g]+id&groupMask >= s.starts[g+1] {
		return 0, false
	}
	entry := s.table[s.starts[g]+id&groupMask]
	return entry - 1, entry != 0
}

// AppendSlots appends the slots of the ids in set that have one.
func (s *Slots) AppendSlots(dst []uint32, set *Set) []uint32 {
	for at, group := range set.groups {
		g, ok := find(s.groups, group)
		if !ok {
			continue
		}
		table := s.table[s.starts[g]:s.starts[g+1]]
		for i, word := range set.bitmaps[at][:(len(table)+63)/64] {
			for ; word != 0; word &= word - 1 {
				if j := i<<6 | bits.TrailingZeros64(word); j < len(table) && table[j] != 0 {
					dst = append(dst, table[j]-1)
				}
			}
		}
	}
	return dst
}

// Save writes five sections: the live count, then ids, groups, starts and table.
func (s *Slots) Save(w *section.Writer) {
	w.Ints(s.live)
	section.Write(w, s.ids)
	section.Write(w, s.groups)
	section.Write(w, s.starts)
	section.Write(w, s.table)
}

// OpenSlots reads what Save wrote. The result is of no use if r has an error afterwards.
func OpenSlots(r *section.Reader) *Slots {
	s := &Slots{}
	r.Ints(&s.live)
	s.ids, s.groups, s.starts = section.Read[int64](r), section.Read[int64](r), section.Read[int64](r)
	s.table = section.Read[uint32](r)
	r.Require(s.live <= len(s.ids) && len(s.starts) == len(s.groups)+1 && slices.IsSorted(s.starts) &&
		s.starts[0] == 0 && s.starts[len(s.groups)] == int64(len(s.table)), "its table of ids does not add up")
	return s
}

// Consistent reports whether the two directions of the mapping agree.
func (s *Slots) Consistent() bool {
	want := NewSlots(s.ids)
	return s.live == want.live && slices.Equal(s.groups, want.groups) &&
		slices.Equal(s.starts, want.starts) && slices.Equal(s.table, want.table)
}

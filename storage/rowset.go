package storage

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/uniq-db/uniq/storage/cow"
)

// rowSet is a persistent set of a table's rows. It has a bitmap for each group, so that a change
// copies one container.
type rowSet struct {
	groups cow.Map[groupRows]
	count  int64
}

type groupRows struct {
	epoch cow.Epoch
	rows  *roaring.Bitmap
}

func (s *rowSet) has(group, row uint32) bool {
	if s.count == 0 {
		return false
	}
	g := s.groups.Find(group)
	return g != nil && g.rows.Contains(row)
}

func (s *rowSet) edit(e cow.Epoch, group uint32) *roaring.Bitmap {
	g := s.groups.Edit(e, group)
	if g.rows == nil {
		*g = groupRows{e, roaring.New()}
	} else if g.epoch != e {
		*g = groupRows{e, g.rows.Clone()}
	}
	return g.rows
}

func (s *rowSet) add(e cow.Epoch, group, row uint32) {
	if s.edit(e, group).CheckedAdd(row) {
		s.count++
	}
}

// addRange adds the offsets from <= offset < to, none of which is in the set.
func (s *rowSet) addRange(e cow.Epoch, shift uint, from, to uint32) {
	for at := uint64(from); at < uint64(to); {
		start := at >> shift << shift
		end := min(uint64(to), start+1<<shift)
		s.edit(e, uint32(at>>shift)).AddRange(at-start, end-start)
		at = end
	}
	s.count += int64(to - from)
}

func (s *rowSet) remove(e cow.Epoch, group, row uint32) {
	if !s.has(group, row) {
		return
	}
	rows := s.edit(e, group)
	rows.Remove(row)
	if s.count--; rows.IsEmpty() {
		s.groups.Delete(e, group)
	}
}

// mark sets marks[row-first] for the set's rows in a group.
func (s *rowSet) mark(group, first uint32, marks []int64) {
	g := s.groups.Find(group)
	if g == nil {
		return
	}
	var rows roaring.IntIterator
	rows.Initialize(g.rows)
	for rows.AdvanceIfNeeded(first); rows.HasNext(); {
		at := rows.Next() - first
		if int(at) >= len(marks) {
			break
		}
		marks[at] = 1
	}
}

func (s *rowSet) touches(group, from, to uint32) bool {
	g := s.groups.Find(group)
	return g != nil && g.rows.IntersectsWithInterval(uint64(from), uint64(to))
}

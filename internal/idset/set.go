// Package idset holds node ids in the two forms that search indexes need: a set that is quick to
// fill and to test, and a table between ids and an index's own row numbers.
//
// Both are cut into groups of 65,536 neighbouring ids, as a roaring bitmap is, and keep every
// group uncompressed.
//
// It is part of the engine and not offered as API.
package idset

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

const (
	groupBits = 16
	groupMask = 1<<groupBits - 1
)

type bitmap [1 << groupBits / 64]uint64

// Set is a set of ids. The zero Set is empty.
type Set struct {
	groups  []int64
	bitmaps []*bitmap
	count   int
}

// Len returns the number of ids.
func (s *Set) Len() int { return s.count }

// Add adds ids, in any order and with any repeats.
func (s *Set) Add(ids ...int64) {
	var words *bitmap
	var group int64
	for i := 0; i < len(ids); {
		first, added := ids[i], uint64(0)
		for ; i < len(ids) && ids[i]>>6 == first>>6; i++ {
			added |= 1 << (ids[i] & 63)
		}
		if words == nil || first>>groupBits != group {
			group = first >> groupBits
			words = s.bitmapOf(group)
		}
		word := &words[first&groupMask>>6]
		s.count += bits.OnesCount64(added &^ *word)
		*word |= added
	}
}

// Clear empties the set, and keeps its memory.
func (s *Set) Clear() {
	for _, words := range s.bitmaps {
		clear(words[:])
	}
	s.count = 0
}

func (s *Set) bitmapOf(group int64) *bitmap {
	g, ok := find(s.groups, group)
	if !ok {
		s.groups = slices.Insert(s.groups, g, group)
		s.bitmaps = slices.Insert(s.bitmaps, g, new(bitmap))
	}
	return s.bitmaps[g]
}

// find is a binary search that first tries the place where a run of consecutive groups would put it.
func find(groups []int64, group int64) (int, bool) {
	if len(groups) > 0 {
		if g := uint64(group - groups[0]); g < uint64(len(groups)) && groups[g] == group {
			return int(g), true
		}
	}
	return slices.BinarySearch(groups, group)
}

// Has reports whether id is in the set.
func (s *Set) Has(id int64) bool {
	g, ok := find(s.groups, id>>groupBits)
	return ok && s.bitmaps[g][id&groupMask>>6]>>(id&63)&1 != 0
}

// All yields the ids in ascending order.
func (s *Set) All() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for g, group := range s.groups {
			for i, word := range s.bitmaps[g] {
				for ; word != 0; word &= word - 1 {
					if !yield(group<<groupBits | int64(i<<6|bits.TrailingZeros64(word))) {
						return
					}
				}
			}
		}
	}
}

// AppendPlaces appends the index of each of ids that is in the set.
func (s *Set) AppendPlaces(dst []int32, ids []int64) []int32 {
	var none bitmap
	words, group := &none, int64(math.MinInt64)
	for i, id := range ids {
		if id>>groupBits != group {
			words, group = &none, id>>groupBits
			if g, ok := find(s.groups, group); ok {
				words = s.bitmaps[g]
			}
		}
		if words[id&groupMask>>6]>>(id&63)&1 != 0 {
			dst = append(dst, int32(i))
		}
	}
	return dst
}

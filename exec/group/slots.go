package group

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
)

// slots finds groups by hash, with linear probing. A slot is zero, or holds a tag, which is the top
// half of a hash, above a group's number plus one. Slots lie roughly in order of tag, and at least
// one is empty.
type slots []uint64

const (
	tagMask = uint64(math.MaxUint32) << 32
	// cachedSlots is how many slots are taken to be in a core's cache.
	cachedSlots = 1 << 15
)

// home is where the search for a hash starts.
func (s slots) home(hash uint64) int { return int(hash >> 32 * uint64(len(s)) >> 32) }

func (s slots) after(at int) int {
	if at++; at == len(s) {
		return 0
	}
	return at
}

// isOthers reports whether a slot is taken, and by another tag than that of a hash.
func isOthers(slot, hash uint64) bool { return flow.Bit(slot != 0)&flow.Bit((slot^hash)>>32 != 0) != 0 }

// find returns the first slot from at on with the tag of a hash, or else the empty one where it belongs.
func (s slots) find(hash uint64, at int) int {
	for s[at] != 0 && (s[at]^hash)>>32 != 0 {
		at = s.after(at)
	}
	return at
}

func (s slots) hasTag(hash uint64) bool { return len(s) > 0 && s[s.find(hash, s.home(hash))] != 0 }

// claim sets groups to those of the tags of hashes. A new tag gets the next number from first on,
// and its row is appended to fresh.
func (s slots) claim(hashes []uint64, groups, fresh []int32, first int) []int32 {
	for i, hash := range hashes {
		at := s.find(hash, s.home(hash))
		if s[at] == 0 {
			fresh = append(fresh, int32(i))
			s[at] = hash&tagMask | uint64(first+len(fresh))
		}
		groups[i] = int32(s[at]) - 1
	}
	return fresh
}

// search is find that passes over groups with other keys. It also returns the group, or Absent.
func (s slots) search(hash uint64, sameKeys func(group int32) bool) (group int32, at int) {
	at = s.home(hash)
	for s[at] != 0 && ((s[at]^hash)&tagMask != 0 || !sameKeys(int32(s[at])-1)) {
		at = s.after(at)
	}
	return int32(s[at]) - 1, at
}

func (s slots) place(slot uint64) {
	at := s.home(slot)
	for s[at] != 0 {
		at = s.after(at)
	}
	s[at] = slot
}

// copyUsed copies the slots that are not empty, without a branch that could not be predicted.
func copyUsed(dst []uint64, s slots) (n int) {
	for _, slot := range s {
		dst[n] = slot
		n += flow.Bit(slot != 0)
	}
	return n
}

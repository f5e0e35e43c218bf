package group

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// Where most rows are groups of their own, nearly every lookup of a twin would miss. Slots lie in
// order of hash, so one pass over all the tables side by side rules most groups out more cheaply.

// suspect stands in overlap.twins for a group that may have a twin.
const suspect = 0

// sieveBits is the binary logarithm of the bits that stand for one range of hashes.
const sieveBits = 17

type sieve struct {
	seen [1 << sieveBits / 64]uint64
	used []uint64
	hits []uint64
}

var spareSieves = sync.Pool{New: func() any { return new(sieve) }}

// markSuspects sets the twins of all groups to Absent or suspect. Every group must have a slot.
func (o *overlap) markSuspects(w *flow.Worker, groupers []*Grouper) error {
	for _, twins := range o.twins[1:] {
		if len(twins) > 0 {
			twins[0] = Absent
			batch.Repeat(twins)
		}
	}
	// A range has about sixteen bits for each of its groups.
	total := o.starts[len(groupers)]
	rangeBits := uint(min(max(bits.Len(uint(total))+4-sieveBits, 0), 32-sieveBits))
	return flow.Share(w, 1<<rangeBits, total, func(_ *flow.Worker, _ *struct{}, hashRange int) error {
		s := spareSieves.Get().(*sieve)
		defer spareSieves.Put(s)
		clear(s.seen[:])
		for i, g := range groupers {
			s.sift(g.Table, uint64(hashRange), rangeBits)
			for j := 0; i > 0 && j < len(s.hits); j++ {
				// The slots that might have the same tag have just been read.
				if slot := s.hits[j]; slices.ContainsFunc(groupers[:i], func(g *Grouper) bool { return g.slots.hasTag(slot) }) {
					o.twins[i][int32(slot)-1] = suspect
				}
			}
		}
		return nil
	})
}

// sift adds the groups of t whose hashes start with hashRange, and lists those whose bit was set.
func (s *sieve) sift(t *Table, hashRange uint64, rangeBits uint) {
	if s.hits = s.hits[:0]; t.Len() == 0 {
		return
	}
	size := uint64(len(t.slots))
	from := hashRange * size >> rangeBits
	to := min((hashRange+1)*size>>rangeBits+1, from+size)
	// Collisions push groups on, as far as the next empty slot.
	for to < from+size && t.slots[(to-1)%size] != 0 {
		to++
	}
	s.used = batch.Resize(s.used, int(to-from))
	n := copyUsed(s.used, t.slots[from:min(to, size)])
	n += copyUsed(s.used[n:], t.slots[:max(to, size)-size])
	for _, slot := range s.used[:n] {
		place := slot >> ((64 - sieveBits - rangeBits) & 63)
		if place>>sieveBits != hashRange {
			continue
		}
		word, bit := &s.seen[place%(1<<sieveBits)/64], uint64(1)<<(place%64)
		if *word&bit != 0 {
			s.hits = append(s.hits, slot)
		}
		*word |= bit
	}
}

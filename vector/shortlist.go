package vector

import (
	"math"
	"slices"
)

// Scored is a slot with an estimate of its distance, packed so that nearer sorts first. Its lowest
// bit is free for a mark.
type Scored uint64

// Score packs a slot with its score.
func Score(slot uint32, score float32) Scored {
	b := math.Float32bits(score)
	return Scored(b^(uint32(int32(b)>>31)|1<<31))<<32 | Scored(slot<<1)
}

// Slot returns the slot.
func (s Scored) Slot() uint32 { return uint32(s) >> 1 }

// Score returns the score.
func (s Scored) Score() float32 {
	b := uint32(s >> 32)
	return math.Float32frombits(b ^ (uint32(int32(^b)>>31) | 1<<31))
}

// Shortlist keeps the lowest scores of a long scan.
type Shortlist struct {
	size  int
	bound float32
	items []Scored
}

// Reset empties the list and sets how many it keeps.
func (l *Shortlist) Reset(size int) {
	l.size, l.bound, l.items = size, float32(math.Inf(1)), l.items[:0]
}

// Bound returns a score above which nothing will be kept.
func (l *Shortlist) Bound() float32 { return l.bound }

// Add offers a slot.
func (l *Shortlist) Add(slot uint32, score float32) {
	if l.items = append(l.items, Score(slot, score)); len(l.items) >= 2*l.size {
		l.trim()
	}
}

// AddAll offers slots with their scores.
func (l *Shortlist) AddAll(slots []uint32, scores []float32) {
	for i, score := range scores[:len(slots)] {
		if score <= l.bound {
			l.Add(slots[i], score)
		}
	}
}

// Sorted returns what was kept, nearest first.
func (l *Shortlist) Sorted() []Scored {
	if len(l.items) > l.size {
		l.trim()
	}
	slices.Sort(l.items)
	return l.items
}

// trim keeps the size lowest, by quickselect. No two items are equal, as their slots differ.
func (l *Shortlist) trim() {
	for part, k := l.items, l.size-1; len(part) > 1; {
		last := len(part) - 1
		part[last/2], part[last] = part[last], part[last/2]
		pivot, below := part[last], 0
		for i, item := range part[:last] {
			part[i], part[below] = part[below], item
			if item < pivot {
				below++
			}
		}
		part[last], part[below] = part[below], pivot
		switch {
		case k < below:
			part = part[:below]
		case k > below:
			part, k = part[below+1:], k-below-1
		default:
			part = nil
		}
	}
	l.items = l.items[:l.size]
	l.bound = l.items[l.size-1].Score()
}

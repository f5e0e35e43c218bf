package order

import (
	"math/bits"
	"slices"
)

// Ranker counts how many of some integers lie below others.
type Ranker struct {
	n           int
	least, span uint64
	// words holds the integers, less least, in lanes of width bits. Each lane's top bit is set, so
	// that a subtraction clears it just in the lanes that are smaller. Without width, sorted has them.
	width      uint
	ones, tops uint64
	words      []uint64
	sorted     []int64
}

// Load takes the integers, to be asked about so many others.
func (r *Ranker) Load(values []int64, others int) {
	least, greatest := values[0], values[0]
	for _, x := range values {
		least, greatest = min(least, x), max(greatest, x)
	}
	r.n, r.least, r.span = len(values), uint64(least), uint64(greatest-least)
	r.width = uint(bits.Len64(r.span)) + 2
	// Sorting takes some tens of steps for each, and a search a few more than that.
	if words := len(values) * int(r.width) / 64; r.width > 64 || others*(words-16) > 48*len(values) {
		r.width, r.sorted = 0, append(r.sorted[:0], values...)
		slices.Sort(r.sorted)
		return
	}
	r.ones, r.words = laneOnes[r.width], r.words[:0]
	r.tops = r.ones << (r.width - 1)
	for lanes := bits.OnesCount64(r.ones); len(values) > 0; values = values[min(lanes, len(values)):] {
		// Unused lanes are left at the greatest number, which is below nothing.
		word := ^uint64(0)
		for _, x := range values[:min(lanes, len(values))] {
			word = word<<(r.width-1)<<1 | (uint64(x) - r.least)
		}
		r.words = append(r.words, word|r.tops)
	}
}

// laneOnes has, for each width, the lowest bit of each whole lane.
var laneOnes = func() (ones [65]uint64) {
	for width := 1; width <= 64; width++ {
		for at := 0; at+width <= 64; at += width {
			ones[width] |= 1 << at
		}
	}
	return ones
}()

// Below counts the integers that are less than x, or with orEqual no greater.
func (r *Ranker) Below(x int64, orEqual bool) int {
	if x < int64(r.least) {
		return 0
	}
	offset := uint64(x) - r.least
	if offset > r.span || orEqual && offset == r.span {
		return r.n
	}
	if orEqual {
		offset++
	}
	if r.width == 0 {
		at, _ := slices.BinarySearch(r.sorted, int64(r.least+offset))
		return at
	}
	below, each := 0, offset*r.ones
	for _, word := range r.words {
		below += bits.OnesCount64(^(word - each) & r.tops)
	}
	return below
}

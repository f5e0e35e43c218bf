package index

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"
)

// pair is an item to sort by its word.
type pair struct {
	word uint64
	ref  int64
}

// radixMinimum is the length below which comparing beats counting.
const radixMinimum = 128

// sortPairs sorts by word, and keeps pairs with the same word in ascending order of ref, in
// which they must come. It returns the scratch space, which it makes when it needs it.
func sortPairs(pairs, scratch []pair) []pair {
	var varying uint64
	sorted := true
	for i := 1; i < len(pairs); i++ {
		varying |= pairs[i].word ^ pairs[0].word
		sorted = sorted && pairs[i-1].word <= pairs[i].word
	}
	if sorted {
		return scratch
	}
	if len(pairs) < radixMinimum {
		slices.SortFunc(pairs, func(a, b pair) int { return cmp.Or(cmp.Compare(a.word, b.word), cmp.Compare(a.ref, b.ref)) })
		return scratch
	}
	if len(scratch) < len(pairs) {
		scratch = make([]pair, len(pairs))
	}
	from, to := pairs, scratch[:len(pairs)]
	for shift := 0; shift < 64; shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		var next [256]int
		for _, p := range from {
			next[byte(p.word>>shift)]++
		}
		start := 0
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, p := range from {
			digit := byte(p.word >> shift)
			to[next[digit]] = p
			next[digit]++
		}
		from, to = to, from
	}
	copy(pairs, from)
	return scratch
}

// keySorter sorts pairs whose refs are the numbers of keys, eight bytes of key at a time.
type keySorter struct {
	key     func(ref int64) []byte
	scratch []pair
}

// maxRadixDepth bounds the recursion on keys with long common beginnings.
const maxRadixDepth = 256

// sort orders pairs whose keys agree in their first depth bytes. No key is a prefix of another.
func (s *keySorter) sort(pairs []pair, depth int) {
	if len(pairs) < 8 || depth >= maxRadixDepth {
		slices.SortFunc(pairs, func(a, b pair) int {
			return cmp.Or(bytes.Compare(s.key(a.ref)[depth:], s.key(b.ref)[depth:]), cmp.Compare(a.ref, b.ref))
		})
		return
	}
	for i := range pairs {
		pairs[i].word = head(s.key(pairs[i].ref)[depth:])
	}
	s.scratch = sortPairs(pairs, s.scratch)
	for start, end := 0, 0; start < len(pairs); start = end {
		for end < len(pairs) && pairs[end].word == pairs[start].word {
			end++
		}
		if end-start > 1 && len(s.key(pairs[start].ref)) > depth+8 {
			s.sort(pairs[start:end], depth+8)
		}
	}
}

// SortIDs sorts ids and drops those that repeat.
func SortIDs(ids []int64) []int64 {
	if len(ids) < radixMinimum || slices.IsSorted(ids) {
		slices.Sort(ids)
		return slices.Compact(ids)
	}
	low, high := slices.Min(ids), slices.Max(ids)
	words := int((high-low)/64) + 1
	if words > 8*len(ids) {
		slices.Sort(ids)
		return slices.Compact(ids)
	}
	set := make([]uint64, words)
	for _, id := range ids {
		set[(id-low)/64] |= 1 << ((id - low) % 64)
	}
	ids = ids[:0]
	for i, word := range set {
		for ; word != 0; word &= word - 1 {
			ids = append(ids, low+int64(64*i+bits.TrailingZeros64(word)))
		}
	}
	return ids
}

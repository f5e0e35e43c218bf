// Package wide holds the few loops over batches that gain most from SIMD instructions. Each
// function lets assembly take as many whole blocks as it can, and finishes in portable Go, which
// on other processors does it all.
//
// It is part of the engine and not offered as API.
package wide

import (
	"math/bits"
	"strings"
)

// Test is a comparison of a with b.
type Test uint8

// The tests. The other two are these with their operands exchanged.
const (
	Equal Test = iota
	NotEqual
	Less
	LessOrEqual
)

// CompareInts sets out[i] to the result of a test of a[i] and b[i].
func CompareInts(test Test, out []bool, a, b []int64) {
	done := compareInts(test, out, a[:len(out)], b[:len(out)])
	Compare(test, out[done:], a[done:], b[done:])
}

// CompareFloats is CompareInts for floats.
func CompareFloats(test Test, out []bool, a, b []float64) {
	done := compareFloats(test, out, a[:len(out)], b[:len(out)])
	Compare(test, out[done:], a[done:], b[done:])
}

// HasNaN reports whether one of floats is not a number.
func HasNaN(floats []float64) bool {
	var differs [512]bool
	for ; len(floats) > 0; floats = floats[min(len(floats), len(differs)):] {
		some := differs[:min(len(floats), len(differs))]
		if CompareFloats(NotEqual, some, floats, floats); Any(some) {
			return true
		}
	}
	return false
}

// Compare is CompareInts for any ordered type, without SIMD.
func Compare[T ~int64 | ~uint16 | ~float64 | ~string](test Test, out []bool, a, b []T) {
	a, b = a[:len(out)], b[:len(out)]
	switch test {
	case Equal, NotEqual:
		for i := range out {
			out[i] = (a[i] == b[i]) == (test == Equal)
		}
	case Less:
		for i := range out {
			out[i] = a[i] < b[i]
		}
	case LessOrEqual:
		for i := range out {
			out[i] = a[i] <= b[i]
		}
	}
}

// Slack is how many elements past its results a function may write over.
const Slack = 8

// TrueRows writes the places at which bools is true and nulls, which may be empty, is not, and
// returns how many there are. dst must be Slack longer than bools.
func TrueRows(dst []int32, bools, nulls []bool) int {
	if len(nulls) != 0 {
		nulls = nulls[:len(bools)]
	}
	done, n := trueRows(dst[:len(bools)+Slack], bools, nulls)
	for i := done; i < len(bools); i++ {
		dst[n] = int32(i)
		n += bit(bools[i]) &^ bit(len(nulls) != 0 && nulls[i])
	}
	return n
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// DifferingBits returns the bits in which not all of ids agree. There must be at least one.
func DifferingBits(ids []int64) int64 {
	done, differing := differingBits(ids)
	for _, id := range ids[done:] {
		differing |= id ^ ids[0]
	}
	return differing
}

// Extreme returns the least or the greatest of ints, of which there must be one.
func Extreme(ints []int64, greatest bool) int64 {
	flip := -int64(bit(greatest)) // turning the bits round turns the order round
	done, best := least(ints, flip)
	for _, x := range ints[done:] {
		best = min(best, x^flip)
	}
	return best ^ flip
}

// Count sets dst[i] to first+i.
func Count(dst []int64, first int64) {
	for i := count(dst, first); i < len(dst); i++ {
		dst[i] = first + int64(i)
	}
}

// Spread sets ids[i] to base+offsets[i] and rows[i] to row, for the first n offsets. ids and
// rows must be Slack longer than that; it is fastest if offsets is too.
func Spread(ids []int64, rows []int32, offsets []uint32, n int, base int64, row int32) {
	ids, rows = ids[:n+Slack], rows[:n+Slack]
	if len(offsets) >= n+Slack && spread(ids, rows, offsets, n, base, row) {
		return
	}
	for i, offset := range offsets[:n] {
		ids[i], rows[i] = base+int64(offset), row
	}
}

// Index is strings.Index for long texts in which the first byte of part, which must not be
// empty, is common. It tests the first and the last byte at 32 places at once.
func Index(text, part string) int {
	const block = 32
	from := 0
	for ; ; from += block {
		skipped, candidates := findEnds(text[from:], len(part)-1, part[0], part[len(part)-1])
		if from += skipped; candidates == 0 {
			break
		}
		for ; candidates != 0; candidates &= candidates - 1 {
			if at := from + bits.TrailingZeros32(candidates); text[at:at+len(part)] == part {
				return at
			}
		}
	}
	if at := strings.Index(text[from:], part); at >= 0 {
		return from + at
	}
	return -1
}

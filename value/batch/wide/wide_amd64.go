package wide

import (
	"slices"

	"golang.org/x/sys/cpu"
)

// accelerated is a variable so that tests can compare both ways.
var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

// For each byte, boolsOf has its bits as booleans, and placesOf the places of its set bits.
//
//nolint:unused // the assembly reads them
var boolsOf, placesOf = func() (bools, places [256][8]byte) {
	for mask := range 256 {
		n := 0
		for i := range 8 {
			if mask>>i&1 != 0 {
				bools[mask][i], places[mask][n] = 1, byte(i)
				n++
			}
		}
	}
	return bools, places
}()

// whole returns how many of n elements make whole blocks, or 0 without the instructions.
func whole(n, block int) int {
	if accelerated {
		return n &^ (block - 1)
	}
	return 0
}

func compareInts(test Test, out []bool, a, b []int64) int {
	n := whole(len(out), 8)
	switch {
	case n == 0:
	case test == Equal || test == NotEqual:
		equalIntsAVX2(&out[0], &a[0], &b[0], n, 0xff*int(test))
	case test == Less:
		greaterIntsAVX2(&out[0], &b[0], &a[0], n, 0)
	default:
		greaterIntsAVX2(&out[0], &a[0], &b[0], n, 0xff)
	}
	return n
}

func compareFloats(test Test, out []bool, a, b []float64) int {
	n := whole(len(out), 8)
	switch {
	case n == 0:
	case test == Equal || test == NotEqual:
		equalFloatsAVX2(&out[0], &a[0], &b[0], n, 0xff*int(test))
	case test == Less:
		lessFloatsAVX2(&out[0], &a[0], &b[0], n, 0)
	default:
		atMostFloatsAVX2(&out[0], &a[0], &b[0], n, 0)
	}
	return n
}

func trueRows(dst []int32, bools, nulls []bool) (done, n int) {
	if done = whole(len(bools), 32); done == 0 {
		return 0, 0
	}
	var first *bool
	if len(nulls) != 0 {
		first = &nulls[0]
	}
	return done, trueRowsAVX2(&dst[0], &bools[0], first, done)
}

func differingBits(ids []int64) (done int, differing int64) {
	if done = whole(len(ids), 8); done == 0 {
		return 0, 0
	}
	return done, differingBitsAVX2(&ids[0], done)
}

func least(ints []int64, flip int64) (done int, best int64) {
	if done = whole(len(ints), 16); done == 0 {
		return 0, ints[0] ^ flip
	}
	var lanes [16]int64
	leastAVX2(&ints[0], done, flip, &lanes)
	return done, slices.Min(lanes[:])
}

func count(dst []int64, first int64) int {
	n := whole(len(dst), 8)
	if n > 0 {
		countAVX2(&dst[0], n, first)
	}
	return n
}

func spread(ids []int64, rows []int32, offsets []uint32, n int, base int64, row int32) bool {
	if accelerated {
		spreadAVX2(&ids[0], &rows[0], &offsets[0], n, base, row)
	}
	return accelerated
}

// findEnds skips whole blocks of 32 places until one has a place with first at it and last at
// gap bytes after it, and returns a bit for each such place. It returns none if it runs out of blocks.
func findEnds(text string, gap int, first, last byte) (skipped int, candidates uint32) {
	if !accelerated {
		return 0, 0
	}
	return findEndsAVX2(text, gap, first, last)
}

// screen looks in each text for the first two and the last two bytes of its part, and marks it with
// 0 or 1 where that decides, and otherwise as unsure.
func screen(marks []byte, texts, parts []string) bool {
	if accelerated && len(marks) > 0 {
		screenAVX2(&marks[0], &texts[0], &parts[0], len(marks))
	}
	return accelerated
}

// The comparisons take n, a multiple of 8, elements, and turn the results round if flip is 0xff.

//go:noescape
func equalIntsAVX2(out *bool, a, b *int64, n, flip int)

//go:noescape
func greaterIntsAVX2(out *bool, a, b *int64, n, flip int)

//go:noescape
func equalFloatsAVX2(out *bool, a, b *float64, n, flip int)

//go:noescape
func lessFloatsAVX2(out *bool, a, b *float64, n, flip int)

//go:noescape
func atMostFloatsAVX2(out *bool, a, b *float64, n, flip int)

//go:noescape
func trueRowsAVX2(dst *int32, bools, nulls *bool, n int) int

//go:noescape
func differingBitsAVX2(ids *int64, n int) int64

//go:noescape
func countAVX2(dst *int64, n int, first int64)

//go:noescape
func spreadAVX2(ids *int64, rows *int32, offsets *uint32, n int, base int64, row int32)

//go:noescape
func findEndsAVX2(text string, gap int, first, last byte) (skipped int, candidates uint32)

//go:noescape
func leastAVX2(ints *int64, n int, flip int64, lanes *[16]int64)

//go:noescape
func screenAVX2(marks *byte, texts, parts *string, n int)

package eval

import (
	"math/bits"
	"strings"

	"golang.org/x/sys/cpu"
)

// index is strings.Index for long texts in which the first byte of part is common. It tests the
// first and the last byte of 32 places at once.
func index(text, part string) int {
	const block = 32
	from := 0
	for cpu.X86.HasAVX2 && len(text)-from >= len(part)-1+block {
		skipped, candidates := findEnds(text[from:], len(part)-1, part[0], part[len(part)-1])
		for from += skipped; candidates != 0; candidates &= candidates - 1 {
			if at := from + bits.TrailingZeros32(candidates); text[at:at+len(part)] == part {
				return at
			} else if candidates&(candidates-1) == 0 {
				from += block
			}
		}
	}
	if at := strings.Index(text[from:], part); at >= 0 {
		return from + at
	}
	return -1
}

// findEnds skips whole blocks of 32 places until one has a place with first at it and last at
// gap bytes after it, and returns a bit for each such place. It returns none if it runs out of blocks.
//
//go:noescape
func findEnds(text string, gap int, first, last byte) (skipped int, candidates uint32)

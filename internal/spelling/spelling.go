// Package spelling finds the name that a misspelt one was meant to be.
//
// It is part of the engine and not offered as API.
package spelling

import "strings"

// maxLength bounds the work on names that nobody typed.
const maxLength = 64

// Closest returns the first of the candidates nearest to word, if one is near enough to be a
// slip: one edit for every four letters, begun, and never the whole word. Letter case is free.
func Closest(word string, candidates []string) (string, bool) {
	typed := []rune(strings.ToLower(word))
	if len(typed) > maxLength {
		return "", false
	}
	best, bound := "", min((len(typed)+3)/4, len(typed)-1, 3)+1
	for _, candidate := range candidates {
		meant := []rune(strings.ToLower(candidate))
		if gap := len(meant) - len(typed); gap >= bound || -gap >= bound || candidate == word {
			continue
		}
		if d := distance(typed, meant); d < bound {
			best, bound = candidate, d
		}
	}
	return best, best != ""
}

// distance counts the insertions, deletions, substitutions and swaps of neighbours from a to b.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, row[j]+1, last[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}

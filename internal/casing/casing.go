// Package casing changes the case of text by Unicode's full mappings. It gives what x/text/cases
// gives, from which its exceptions are generated, without the 300 kB of language tags that that
// package adds to a program.
package casing

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// mapping is a simple one, and the letters for which the full one differs.
type mapping struct {
	simple     func(rune) rune
	exceptions func() map[rune]string
}

// newMapping takes exceptions as words, each a letter and then what it becomes.
func newMapping(simple func(rune) rune, exceptions string) mapping {
	return mapping{simple, sync.OnceValue(func() map[rune]string {
		table := map[rune]string{}
		for _, word := range strings.Fields(exceptions) {
			letter, size := utf8.DecodeRuneInString(word)
			table[letter] = word[size:]
		}
		return table
	})}
}

var (
	upper = newMapping(unicode.ToUpper, upperExceptions)
	lower = newMapping(unicode.ToLower, lowerExceptions)
	fold  = newMapping(unicode.ToLower, foldExceptions)
)

func (m mapping) append(dst []byte, text string) []byte {
	exceptions := m.exceptions()
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError:
			dst = append(dst, text[:size]...)
		case r < utf8.RuneSelf || exceptions[r] == "":
			dst = utf8.AppendRune(dst, m.simple(r))
		default:
			dst = append(dst, exceptions[r]...)
		}
		text = text[size:]
	}
	return dst
}

// Upper turns ß into SS, among others.
func Upper(text string) string { return string(upper.append(make([]byte, 0, len(text)), text)) }

// Fold gives texts that differ only in case the same form.
func Fold(text string) string { return string(fold.append(make([]byte, 0, len(text)), text)) }

// Lower turns a Σ that ends a word into ς.
func Lower(text string) string {
	const sigma = "Σ"
	out, done := make([]byte, 0, len(text)), 0
	for at, r := range text {
		if r == 'Σ' && reachesLetter(text[:at], true) && !reachesLetter(text[at+len(sigma):], false) {
			out, done = append(lower.append(out, text[done:at]), "ς"...), at+len(sigma)
		}
	}
	return string(lower.append(out, text[done:]))
}

// withinWords is the punctuation that may stand inside a word.
const withinWords = "'.:\u00b7\u0387\u055f\u05f4\u2018\u2019\u2024\u2027\ufe13\ufe52\ufe55\uff07\uff0e\uff1a"

// reachesLetter reports whether text starts, or ends, with a letter that has case, marks and the like aside.
func reachesLetter(text string, fromEnd bool) bool {
	for text != "" {
		var r rune
		var size int
		if fromEnd {
			r, size = utf8.DecodeLastRuneInString(text)
			text = text[:len(text)-size]
		} else {
			r, size = utf8.DecodeRuneInString(text)
			text = text[size:]
		}
		if unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lt, unicode.Other_Lowercase, unicode.Other_Uppercase) {
			return true
		}
		if !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf, unicode.Lm, unicode.Sk) && !strings.ContainsRune(withinWords, r) {
			return false
		}
	}
	return false
}

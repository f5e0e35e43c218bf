package fulltext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/english"
	"github.com/clipperhouse/uax29/v2/words"
	"golang.org/x/text/unicode/norm"

	"github.com/uniq-db/uniq/internal/casing"
)

// Stored indexes hold the terms that this file makes, so a change to them is a change of format.

// Break separates the strings of a list within one field. No phrase matches across it.
const Break = "\u2029"

// token is a word of a text, before stemming.
type token struct {
	text     string
	position uint32
	kind     tokenKind
}

type tokenKind uint8

const (
	word tokenKind = iota
	// character is one character of a script written without spaces. It counts as a word.
	character
	// pair is two neighbouring characters, at the position of the first. It follows the second,
	// and does not count towards a text's length.
	pair
)

// tokenize appends the tokens of text: its folded words by the rules of Unicode's annex 29.
func tokenize(tokens []token, text string) []token {
	text = fold(text)
	var position uint32
	previous, previousEnd := -1, 0 // where the last token starts and ends, if it was a character
	for pieces := words.FromString(text); pieces.Next(); {
		piece := pieces.Value()
		switch first, _ := utf8.DecodeRuneInString(piece); {
		case piece == " ":
		case unspaced(first):
			for start := pieces.Start(); start < pieces.End(); position++ {
				end := start + characterLength(text[start:pieces.End()])
				tokens = append(tokens, token{text[start:end], position, character})
				if previous >= 0 && previousEnd == start {
					tokens = append(tokens, token{text[previous:end], position - 1, pair})
				}
				previous, previousEnd, start = start, end, end
			}
		case isWordRune(first) || strings.ContainsFunc(piece, isWordRune):
			tokens = append(tokens, token{piece, position, word})
			position++
		case piece == Break:
			position++
		}
	}
	return tokens
}

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }

// unspaced reports whether r belongs to a script in which spaces do not show where words end. Korean
// has spaces, but joins particles to its words.
func unspaced(r rune) bool {
	const thai, prolongedSound = 0x0e00, 'ー'
	return r >= thai && (r == prolongedSound || unicode.IsLetter(r) && unicode.In(r,
		unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar))
}

// characterLength returns the bytes in the first letter of s with its marks. Digits and letters of
// other scripts that cling to a Korean word stay together.
func characterLength(s string) int {
	first, _ := utf8.DecodeRuneInString(s)
	for i, r := range s {
		if i > 0 && !unicode.IsMark(r) && (unspaced(first) || unspaced(r)) {
			return i
		}
	}
	return len(s)
}

// fold removes differences of case, width and accent.
func fold(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	var plain strings.Builder
	plain.Grow(len(text))
	for _, r := range casing.Fold(norm.NFKD.String(strings.ToValidUTF8(text, " "))) {
		if replacement, ok := plainLetter(r); ok {
			plain.WriteString(replacement)
		} else {
			plain.WriteRune(r)
		}
	}
	return norm.NFC.String(plain.String())
}

func isASCII(s string) bool {
	var all byte
	for i := range len(s) {
		all |= s[i]
	}
	return all < utf8.RuneSelf
}

// plainLetter drops accents and optional vowel signs, and respells what Unicode does not decompose.
// Marks that make a different letter, as in Devanagari or kana, stay.
func plainLetter(r rune) (string, bool) {
	const accents, accentsEnd, hebrew, arabicEnd, softHyphen, tatweel = 0x0300, 0x036f, 0x0590, 0x06ff, 0x00ad, 0x0640
	switch {
	case r < utf8.RuneSelf:
		return "", false
	case r >= accents && r <= accentsEnd, r >= hebrew && r <= arabicEnd && unicode.Is(unicode.Mn, r), r == softHyphen, r == tatweel:
		return "", true
	}
	replacement, ok := respellings[r]
	return replacement, ok
}

var respellings = map[rune]string{
	'æ': "ae", 'œ': "oe", 'ø': "o", 'đ': "d", 'ð': "d", 'þ': "th", 'ł': "l", 'ħ': "h", 'ı': "i", '’': "'",
}

// term returns the form of a token that is indexed.
func (c Config) term(text string) string {
	if !c.Stem || !isASCII(text) {
		return text
	}
	env := snowballstem.NewEnv(text)
	english.Stem(env)
	return env.Current()
}

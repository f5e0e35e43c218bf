package parser

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is the lexical class of a token.
type Kind uint8

// The kinds of token. A Word is a keyword or a name; Punctuation covers any stray character.
const (
	Word Kind = iota + 1
	QuotedName
	String
	Number
	Parameter
	Comment
	Punctuation
)

// Token is text[Start:End]. Its Kind is zero at the end of the text.
type Token struct {
	Kind Kind
	// Unclosed marks a string, a quoted name or a comment that runs to the end of the text.
	Unclosed   bool
	Start, End int
}

// Tokens cuts any text, however wrong or unfinished, into tokens. Only white space is left out.
func Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for t := tokenAt(text, 0); t.Kind != 0 && yield(t); {
			t = tokenAt(text, t.End)
		}
	}
}

// nextToken returns the first token from offset i on that is not a closed comment.
func nextToken(text string, i int) Token {
	t := tokenAt(text, i)
	for t.Kind == Comment && !t.Unclosed {
		t = tokenAt(text, t.End)
	}
	return t
}

// tokenAt returns the first token from offset i on. It follows grammar/CypherLexer.g4.
func tokenAt(text string, i int) Token {
	i = skipClass(text, i, space)
	if i == len(text) {
		return Token{Start: i, End: i}
	}
	c, next := text[i], byteAt(text, i+1)
	switch {
	case asciiClasses[c]&nameStart != 0:
		return Token{Kind: Word, Start: i, End: skipClass(text, i+1, namePart)}
	case isDigit(c) || c == '.' && isDigit(next):
		return Token{Kind: Number, Start: i, End: numberEnd(text, i)}
	case c == '\'' || c == '"':
		return stringAt(text, i)
	case c == '`':
		return quotedAt(text, QuotedName, i, i)
	case c == '$' && next == '`':
		return quotedAt(text, Parameter, i, i+1)
	case c == '$':
		if end := skipClass(text, i+1, namePart); end > i+1 {
			return Token{Kind: Parameter, Start: i, End: end}
		}
	case c == '/' && (next == '/' || next == '*'):
		return commentAt(text, i)
	case c >= utf8.RuneSelf:
		r, size := utf8.DecodeRuneInString(text[i:])
		if classOf(r)&nameStart != 0 {
			return Token{Kind: Word, Start: i, End: skipClass(text, i+size, namePart)}
		}
		return Token{Kind: Punctuation, Start: i, End: i + size}
	case isPair(c, next):
		return Token{Kind: Punctuation, Start: i, End: i + 2}
	}
	return Token{Kind: Punctuation, Start: i, End: i + 1}
}

// isPair reports whether two characters make one operator.
func isPair(first, second byte) bool {
	switch first {
	case '.', ':', '|':
		return second == first
	case '<':
		return second == '>' || second == '='
	case '>', '!', '+':
		return second == '='
	}
	return first == '=' && second == '~'
}

func numberEnd(text string, i int) int {
	i = skipDigits(text, i)
	if byteAt(text, i) == '.' && isDigit(byteAt(text, i+1)) {
		i = skipDigits(text, i+1)
	}
	if byteAt(text, i)|0x20 == 'e' {
		if sign := byteAt(text, i+1); (sign == '-' || sign == '+') && isDigit(byteAt(text, i+2)) {
			i += 2
		}
	}
	return skipClass(text, i, namePart)
}

func skipDigits(text string, i int) int {
	for i < len(text) && (isDigit(text[i]) || text[i] == '_') {
		i++
	}
	return i
}

func stringAt(text string, start int) Token {
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[start]:
			return Token{Kind: String, Start: start, End: i + 1}
		}
	}
	return Token{Kind: String, Unclosed: true, Start: start, End: len(text)}
}

// quotedAt reads a name in backticks that opens at i, within which two backticks stand for one.
func quotedAt(text string, kind Kind, start, i int) Token {
	for byteAt(text, i) == '`' {
		length := strings.IndexByte(text[i+1:], '`')
		if length < 0 {
			return Token{Kind: kind, Unclosed: true, Start: start, End: len(text)}
		}
		i += length + 2
	}
	return Token{Kind: kind, Start: start, End: i}
}

func commentAt(text string, start int) Token {
	t, body := Token{Kind: Comment, Start: start, End: len(text)}, text[start+2:]
	if text[start+1] == '/' {
		if length := strings.IndexAny(body, "\r\n"); length >= 0 {
			t.End = start + 2 + length
		}
	} else if length := strings.Index(body, "*/"); length >= 0 {
		t.End = start + 4 + length
	} else {
		t.Unclosed = true
	}
	return t
}

// class is a set of the roles that a character can have.
type class uint8

const (
	space class = 1 << iota
	nameStart
	namePart
)

// asciiClasses is classOf by byte, and empty for the bytes of longer characters.
var asciiClasses = func() (classes [256]class) {
	for c := range utf8.RuneSelf {
		classes[c] = classOf(rune(c))
	}
	return classes
}()

func classOf(r rune) class {
	switch {
	case unicode.IsLetter(r) || unicode.In(r, unicode.Nl, unicode.Pc):
		return nameStart | namePart
	case unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc):
		return namePart
	case unicode.IsSpace(r) || 0x1C <= r && r <= 0x1F || r == 0xFEFF:
		return space
	}
	return 0
}

func skipClass(text string, i int, wanted class) int {
	for i < len(text) {
		if c := text[i]; asciiClasses[c]&wanted != 0 {
			i++
			continue
		} else if c < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if classOf(r)&wanted == 0 {
			break
		}
		i += size
	}
	return i
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// byteAt is text[i], or zero past the end.
func byteAt(text string, i int) byte {
	if i < len(text) {
		return text[i]
	}
	return 0
}

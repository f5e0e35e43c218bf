package parser

import (
	"cmp"
	"encoding/binary"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// Limits bound a statement. Zero stands for the default: 16 MiB and 256 levels.
type Limits struct {
	MaxBytes, MaxNesting int
}

const (
	defaultMaxBytes   = 16 << 20
	defaultMaxNesting = 256
)

// Literal is a number, a string or a list of constants at text[Start:End]. A sign before a
// number is no part of it.
type Literal struct {
	Value      value.Value
	Start, End int
}

// Shape is a statement with its literals lifted out.
type Shape struct {
	// Key is equal for two statements exactly when they differ only in the values of Literals.
	// It tells the kind of each, and the kinds of a list's elements.
	Key      string
	Literals []Literal

	limits Limits
}

// Scan checks a statement against the limits and finds its shape, at a small part of the cost of
// parsing it. Whatever is wrong with the syntax is left for Parse to report.
func Scan(text string, limits Limits) (Shape, error) {
	limits = Limits{cmp.Or(limits.MaxBytes, defaultMaxBytes), cmp.Or(limits.MaxNesting, defaultMaxNesting)}
	if len(text) > limits.MaxBytes {
		return Shape{}, fault.New(fault.Limit, "", "the query text is %d bytes long, and the limit is %d", len(text), limits.MaxBytes)
	}
	if !utf8.ValidString(text) {
		return Shape{}, invalidText(text)
	}
	shape, constants := Shape{limits: limits}, constantReader{text: text}
	depth := 0
	for t := tokenAt(text, 0); t.Kind != 0; t = tokenAt(text, t.End) {
		var lifted value.Value
		switch c := text[t.Start]; {
		case t.Kind == Word:
		case t.Kind == Number:
			lifted, _ = readNumber(text[t.Start:t.End], false)
		case t.Kind == String && !t.Unclosed:
			if s, err := readString(text[t.Start:t.End]); err == nil {
				lifted = s
			}
		case c == '(' || c == '{':
			depth++
		case c == '[':
			if list, end, ok := constants.listAt(t.Start, limits.MaxNesting-depth); ok {
				lifted, t.End = list, end
			} else {
				depth++
			}
		case c == ')' || c == '}' || c == ']':
			depth = max(depth-1, 0)
		case c == literalMark:
			return Shape{}, syntaxError(t.Start, "unexpected character U+0000")
		}
		if depth > limits.MaxNesting {
			return Shape{}, tooDeep(t.Start, limits)
		}
		if lifted != nil {
			shape.Literals = append(shape.Literals, Literal{Value: lifted, Start: t.Start, End: t.End})
		}
	}
	shape.Key = shapeKey(text, shape.Literals)
	return shape, nil
}

// literalMark stands for a literal in a key. No statement has it between tokens.
const literalMark = 0

func shapeKey(text string, literals []Literal) string {
	if len(literals) == 0 {
		return text
	}
	const markSize = 6
	size := len(text)
	for _, l := range literals {
		size += markSize - (l.End - l.Start)
	}
	var key strings.Builder
	key.Grow(size)
	copied := 0
	for _, l := range literals {
		mark := [markSize]byte{literalMark, byte(l.Value.Kind())}
		if list, ok := l.Value.(value.List); ok {
			var elements value.Type
			for _, v := range list {
				elements |= value.TypeOf(v)
			}
			binary.LittleEndian.PutUint32(mark[2:], uint32(elements))
		}
		key.WriteString(text[copied:l.Start])
		key.Write(mark[:])
		copied = l.End
	}
	key.WriteString(text[copied:])
	return key.String()
}

// Place returns the place in s's statement that answers to pos in another with the same key.
func (s Shape) Place(pos fault.Pos, from Shape) fault.Pos {
	before := sort.Search(len(from.Literals), func(i int) bool { return from.Literals[i].End >= int(pos) })
	if before == 0 {
		return pos
	}
	return pos + fault.Pos(s.Literals[before-1].End-from.Literals[before-1].End)
}

func tooDeep(offset int, limits Limits) *fault.Error {
	return fault.New(fault.Limit, "", "the query nests deeper than the limit of %d levels", limits.MaxNesting).At(place(offset))
}

func invalidText(text string) *fault.Error {
	offset := 0
	for {
		r, size := utf8.DecodeRuneInString(text[offset:])
		if r == utf8.RuneError && size == 1 {
			return fault.New(fault.Syntax, "InvalidUnicodeCharacter", "the query is not UTF-8: it holds the byte 0x%02X", text[offset]).
				At(place(offset))
		}
		offset += size
	}
}

package parser

import (
	"strings"

	"github.com/uniq-db/uniq/value"
)

// constantReader reads lists of constants, such as an embedding or the rows of an UNWIND. ANTLR
// would take a hundred times as long over them.
type constantReader struct {
	text string
	// offset is the end of what has been read.
	offset int
	// hopeless holds the starts of the lists that were open when a read failed, innermost first.
	// Not trying them again keeps the work linear.
	hopeless []int
}

// listAt reads the list that opens at start, if it holds only constants, nests no deeper than
// room, and cannot be a subscript or a relationship's brackets. It also returns the list's end.
func (r *constantReader) listAt(start, room int) (list value.List, end int, ok bool) {
	if last := len(r.hopeless) - 1; last >= 0 && r.hopeless[last] == start {
		r.hopeless = r.hopeless[:last]
		return nil, 0, false
	}
	r.offset = start + 1
	list, ok = r.list(room - 1)
	ok = ok && (len(list) > 1 || len(list) == 1 && value.KindOf(list[0]) == value.KindList)
	return list, r.offset, ok
}

func (r *constantReader) next() Token {
	t := nextToken(r.text, r.offset)
	r.offset = t.End
	return t
}

func (r *constantReader) spelling(t Token) string { return r.text[t.Start:t.End] }

// items calls item with the first token of each item up to the closing bracket.
func (r *constantReader) items(closing string, item func(Token) bool) bool {
	t := r.next()
	if r.spelling(t) == closing {
		return true
	}
	for item(t) {
		if after := r.spelling(r.next()); after != "," {
			return after == closing
		}
		t = r.next()
	}
	return false
}

func (r *constantReader) list(room int) (value.List, bool) {
	list := value.List{}
	ok := room >= 0 && r.items("]", func(t Token) bool {
		v, ok := r.constant(t, room)
		if ok {
			list = append(list, v)
		}
		return ok
	})
	return list, ok
}

func (r *constantReader) entries(room int) (value.Map, bool) {
	entries := value.Map{}
	ok := room >= 0 && r.items("}", func(key Token) bool {
		if key.Kind != Word && key.Kind != QuotedName || r.spelling(r.next()) != ":" {
			return false
		}
		v, ok := r.constant(r.next(), room)
		entries[readName(r.spelling(key))] = v
		return ok
	})
	return entries, ok
}

func (r *constantReader) constant(t Token, room int) (value.Value, bool) {
	text := r.spelling(t)
	negative := text == "-"
	if negative {
		t = r.next()
		text = r.spelling(t)
	}
	switch {
	case t.Kind == Number:
		v, err := readNumber(text, negative)
		return v, err == nil
	case negative || t.Unclosed:
		return nil, false
	case t.Kind == String:
		v, err := readString(text)
		return v, err == nil
	case text == "[":
		list, ok := r.list(room - 1)
		if !ok {
			r.hopeless = append(r.hopeless, t.Start)
		}
		return list, ok
	case text == "{":
		return r.entries(room - 1)
	case isWord(text, "true"):
		return value.Bool(true), true
	case isWord(text, "false"):
		return value.Bool(false), true
	}
	return nil, isWord(text, "null")
}

// isWord reports whether text is the ASCII word in any letter case.
func isWord(text, word string) bool { return len(text) == len(word) && strings.EqualFold(text, word) }

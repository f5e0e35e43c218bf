package uniq

import (
	"strings"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Values makes a few rows at a time. They then share a few allocations, where each would take one for
// every value, and the cache misses of their strings overlap. A value that is kept also keeps its
// neighbours, so there are not many.
const (
	rowsAhead = 32
	// sharedText is the longest string that shares its memory with others.
	sharedText = 128
)

// ahead holds the next rows of a cursor, from the row first on, with their numbers and short strings.
type ahead struct {
	values []any
	first  int
}

// nextValues returns a new slice for the current row. Some of its values may be there already.
func (c *cursor) nextValues() []any {
	a, width := &c.ahead, len(c.vectors)
	if skipped := (c.row - a.first) * width; skipped >= 0 && skipped < len(a.values) {
		a.values = a.values[skipped:]
	} else {
		// A reader that asks for only some rows gets them one by one.
		n := min(c.n-c.row, rowsAhead)
		if n < 4 || c.row != a.first {
			a.values, a.first = nil, c.row+1
			return make([]any, width)
		}
		a.values = make([]any, n*width)
		for i, v := range c.vectors {
			boxRows(a.values[i:], width, v, c.row, c.row+n)
		}
	}
	row := a.values[:width:width]
	a.values, a.first = a.values[width:], c.row+1
	return row
}

// boxRows sets every stride-th of dst to the rows of v from one up to another, if they are simple.
func boxRows(dst []any, stride int, v *batch.Vector, from, to int) {
	switch v.Kind {
	case batch.Int:
		batch.BoxPlain(dst, stride, append([]int64(nil), v.Ints[from:to]...))
	case batch.Float:
		batch.BoxPlain(dst, stride, append([]float64(nil), v.Floats[from:to]...))
	case batch.String, batch.Dict:
		texts := make([]string, to-from)
		for i := range texts {
			if texts[i] = v.Str(from + i); len(texts[i]) > sharedText {
				return
			}
		}
		all := strings.Join(texts, "")
		for i, text := range texts {
			texts[i], all = all[:len(text)], all[len(text):]
		}
		batch.BoxPlain(dst, stride, texts)
	case batch.Composite:
		boxComposites(dst, stride, v, from, to)
	default:
		return
	}
	for i := from; i < to && len(v.Nulls) != 0; i++ {
		if v.Nulls[i] {
			dst[(i-from)*stride] = nil
		}
	}
}

// boxComposites is boxRows for lists and maps, if all their fields are simple.
func boxComposites(dst []any, stride int, v *batch.Vector, from, to int) {
	if !v.Holds(value.KindList) && !v.Holds(value.KindMap) || from == to {
		return
	}
	width := len(v.Fields)
	cells := make([]any, (to-from)*width)
	for k := range v.Fields {
		boxRows(cells[k:], width, &v.Fields[k], from, to)
		for row := from; row < to; row++ {
			if cells[(row-from)*width+k] == nil && !v.Fields[k].IsNull(row) {
				return
			}
		}
	}
	for i := range to - from {
		fields := cells[i*width:][:width:width]
		if v.Holds(value.KindList) {
			dst[i*stride] = fields
			continue
		}
		entries := make(map[string]any, width)
		for k, key := range v.Recipe.Keys {
			entries[key] = fields[k]
		}
		dst[i*stride] = entries
	}
}

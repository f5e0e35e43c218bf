package uniq

import (
	"strings"
	"time"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// scanTyped serves the usual destinations straight from a vector, and reports whether it did.
func (c *cursor) scanTyped(dest any, v *batch.Vector) bool {
	row := c.row
	if len(v.Nulls) != 0 && v.Nulls[row] {
		return false
	}
	switch d := dest.(type) {
	case *int64:
		if d != nil && v.Kind == batch.Int {
			*d = v.Ints[row]
			return true
		}
	case *int:
		if d != nil && v.Kind == batch.Int && int64(int(v.Ints[row])) == v.Ints[row] {
			*d = int(v.Ints[row])
			return true
		}
	case *float64:
		if d != nil && v.Kind == batch.Float {
			*d = v.Floats[row]
			return true
		}
	case *Date:
		if d != nil && v.Kind == batch.Date {
			scanDate(d, v.Ints[row])
			return true
		}
	case *time.Time:
		if d != nil && v.Kind.IsStamp() {
			*d = time.Unix(0, v.Ints[row]).UTC()
			return true
		}
	case *bool:
		if d != nil && v.Kind == batch.Bool {
			*d = v.Bools[row]
			return true
		}
	case *[]int64:
		return d != nil && c.scanIntegers(d, v)
	case *string:
		if d != nil && (v.Kind == batch.String || v.Kind == batch.Dict) {
			*d = c.cloneText(v.Str(row))
			return true
		}
	}
	return false
}

func (c *cursor) scanIntegers(dest *[]int64, v *batch.Vector) bool {
	if v.Kind == batch.List && v.Lists.Items.Kind == batch.Int && len(v.Lists.Items.Nulls) == 0 {
		from, to := v.Lists.Range(v.Ints[c.row])
		*dest = c.newIntegers(to - from)
		copy(*dest, v.Lists.Items.Ints[from:to])
		return true
	}
	if !v.Holds(value.KindList) {
		return false
	}
	list := c.newIntegers(len(v.Fields))
	for i := range list {
		if v.Fields[i].Kind != batch.Int || v.Fields[i].IsNull(c.row) {
			return false
		}
		list[i] = v.Fields[i].Ints[c.row]
	}
	*dest = list
	return true
}

// slabs are what Scan cuts short strings and lists from, where each would take an allocation.
// None is started in a short batch, which would leave most of it unused.
type slabs struct {
	text     strings.Builder
	integers []int64
}

const slabBytes = 1 << 10

func (c *cursor) cloneText(s string) string {
	text := &c.slabs.text
	if text.Cap()-text.Len() < len(s) {
		if len(s) > sharedText || c.n < runRows {
			return strings.Clone(s)
		}
		text.Reset()
		text.Grow(slabBytes)
	}
	at := text.Len()
	text.WriteString(s)
	return text.String()[at:]
}

func (c *cursor) newIntegers(n int) []int64 {
	if n == 0 || len(c.slabs.integers) < n {
		if n == 0 || 8*n > sharedText || c.n < runRows {
			return make([]int64, n)
		}
		c.slabs.integers = make([]int64, slabBytes/8)
	}
	list := c.slabs.integers[:n:n]
	c.slabs.integers = c.slabs.integers[n:]
	return list
}

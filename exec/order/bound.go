package order

import (
	"cmp"
	"math"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Sieve sorts rows into those that come before a bound, those that tie with it and the rest.
type Sieve struct {
	Before, Tied []int32
	late         []int32
	strings      []string
	prefixes     []int64
	within       []bool
	// These repeat the last bound that was an integer, the prefix of a string, or a float.
	ints, heads []int64
	floats      []float64
}

// Sift compares each element of v with bound, and fills Before and Tied with their places.
func (s *Sieve) Sift(v *batch.Vector, bound value.Value, descending bool) {
	s.Before, s.Tied = s.Before[:0], s.Tied[:0]
	if kind, n := batch.Ordinal(bound); kind != batch.Boxed && v.Kind == kind {
		siftNumbers(s, v.Ints, v.Nulls, n, descending, &s.ints, wide.CompareInts)
		return
	}
	switch b := bound.(type) {
	case value.Float:
		if v.Kind == batch.Float && !math.IsNaN(float64(b)) {
			siftNumbers(s, v.Floats, v.Nulls, float64(b), descending, &s.floats, wide.CompareFloats)
			return
		}
	case value.Duration:
		if span, fits := b.Span(); fits && v.Holds(value.KindDuration) {
			s.siftSpans(v, span, descending)
			return
		}
	case value.String:
		if v.IsText() {
			s.siftTexts(v.Strings(&s.strings), v.Nulls, string(b), descending)
			return
		}
	}
	for i := range v.N {
		// Null comes after everything else.
		c := -flow.Bit(!v.IsNull(i))
		if bound != nil {
			c = value.Order(v.Get(i), bound)
		}
		if c == 0 {
			s.Tied = append(s.Tied, int32(i))
		} else if c > 0 == descending {
			s.Before = append(s.Before, int32(i))
		}
	}
}

// siftNumbers takes NaN and null to be greater than the bound. bounds is room for it, once for each value.
func siftNumbers[T int64 | float64](s *Sieve, values []T, nulls []bool, bound T, descending bool, bounds *[]T, compare func(wide.Test, []bool, []T, []T)) {
	if len(*bounds) < max(1, len(values)) || (*bounds)[0] != bound {
		*bounds = batch.Resize(*bounds, max(1, len(values)))
		(*bounds)[0] = bound
		batch.Repeat(*bounds)
	}
	s.within, s.Before = batch.Resize(s.within, len(values)), batch.Resize(s.Before, len(values)+wide.Slack)
	if descending {
		compare(wide.Less, s.within, values, *bounds)
		wide.Not(s.within, s.within)
		wide.Or(s.within, nulls)
	} else {
		compare(wide.LessOrEqual, s.within, values, *bounds)
		wide.AndNot(s.within, nulls)
	}
	rows, before := s.Before[:wide.TrueRows(s.Before, s.within, nil)], 0
	for _, row := range rows {
		if values[row] == bound && (len(nulls) == 0 || !nulls[row]) {
			s.Tied = append(s.Tied, row)
		} else {
			rows[before] = row
			before++
		}
	}
	s.Before = rows[:before]
}

// siftSpans goes by the lengths of durations.
func (s *Sieve) siftSpans(v *batch.Vector, bound value.Span, descending bool) {
	spans := v.Spans()
	siftNumbers(s, spans.Nanos, v.Nulls, bound.Nanos, descending, &s.ints, wide.CompareInts)
	s.settleTies(descending, func(row int32) int {
		return cmp.Or(cmp.Compare(spans.Months[row], bound.Months), cmp.Compare(spans.Days[row], bound.Days))
	})
}

// siftTexts goes by their first bytes.
func (s *Sieve) siftTexts(texts []string, nulls []bool, bound string, descending bool) {
	prefetch.Texts(texts)
	s.prefixes = batch.Resize(s.prefixes, len(texts))
	for i, text := range texts {
		s.prefixes[i] = int64(textPrefix(text, 0) ^ 1<<63)
	}
	siftNumbers(s, s.prefixes, nulls, int64(textPrefix(bound, 0)^1<<63), descending, &s.heads, wide.CompareInts)
	s.settleTies(descending, func(row int32) int { return strings.Compare(texts[row], bound) })
}

// settleTies compares with the bound the rows that have tied on a part of their keys.
func (s *Sieve) settleTies(descending bool, compare func(row int32) int) {
	tied := s.Tied
	s.Tied, s.late = s.Tied[:0], s.late[:0]
	for _, row := range tied {
		if c := compare(row); c == 0 {
			s.Tied = append(s.Tied, row)
		} else if c > 0 == descending {
			s.late = append(s.late, row)
		}
	}
	s.Before = MergeRows(s.Before, s.late)
}

// MergeRows adds more to rows. Both ascend, and so does the result.
func MergeRows(rows, more []int32) []int32 {
	old, left := len(rows), len(more)
	if rows = append(rows, more...); old == 0 {
		return rows
	}
	for ; left > 0; left-- {
		for ; old > 0 && rows[old-1] > more[left-1]; old-- {
			rows[old+left-1] = rows[old-1]
		}
		rows[old+left-1] = more[left-1]
	}
	return rows
}

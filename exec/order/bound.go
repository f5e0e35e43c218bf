package order

import (
	"cmp"
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Sieve sorts rows into those that come before a bound, those that tie with it and the rest.
type Sieve struct {
	Before, Tied []int32
	strings      []string
	within       []bool
	ints         []int64
	floats       []float64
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
		s.note(i, c == 0, c != 0 && c > 0 == descending)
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

// siftSpans goes by the lengths of durations, and settles those that tie on that one by one.
func (s *Sieve) siftSpans(v *batch.Vector, bound value.Span, descending bool) {
	spans := v.Spans()
	siftNumbers(s, spans.Nanos, v.Nulls, bound.Nanos, descending, &s.ints, wide.CompareInts)
	tied, before := s.Tied, len(s.Before)
	s.Tied = s.Tied[:0]
	for _, row := range tied {
		c := cmp.Or(cmp.Compare(spans.Months[row], bound.Months), cmp.Compare(spans.Days[row], bound.Days))
		s.note(int(row), c == 0, c > 0 == descending)
	}
	if len(s.Before) > before {
		slices.Sort(s.Before)
	}
}

// siftTexts takes null to be greater than the bound.
func (s *Sieve) siftTexts(texts []string, nulls []bool, bound string, descending bool) {
	prefetch.Texts(texts)
	flip := -uint64(flow.Bit(descending))
	limit := textPrefix(bound, 0) ^ flip
	for i, text := range texts {
		if len(nulls) != 0 && nulls[i] {
			s.note(i, false, descending)
		} else if prefix := textPrefix(text, 0) ^ flip; prefix <= limit { // most rows lose, and take only this test
			tied := prefix == limit && text == bound
			s.note(i, tied, prefix < limit || text < bound != descending)
		}
	}
}

func (s *Sieve) note(i int, tied, before bool) {
	if tied {
		s.Tied = append(s.Tied, int32(i))
	} else if before {
		s.Before = append(s.Before, int32(i))
	}
}

package order

import (
	"cmp"
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Sieve sorts rows into those that come before a bound, those that tie with it and the rest.
type Sieve struct {
	Before, Tied []int32
	strings      []string
}

// Sift compares each element of v with bound, and fills Before and Tied with their places.
func (s *Sieve) Sift(v *batch.Vector, bound value.Value, descending bool) {
	s.Before, s.Tied = s.Before[:0], s.Tied[:0]
	kind := batch.KindFor(bound)
	switch b := bound.(type) {
	case value.Int:
		if v.Kind == kind {
			sift(s, v.Ints, v.Nulls, int64(b), descending)
			return
		}
	case value.Date:
		if v.Kind == kind {
			sift(s, v.Ints, v.Nulls, int64(b), descending)
			return
		}
	case value.Float:
		if v.Kind == kind && !math.IsNaN(float64(b)) {
			sift(s, v.Floats, v.Nulls, float64(b), descending)
			return
		}
	case value.String:
		if v.IsText() {
			texts := v.Strings(&s.strings)
			prefetch.Texts(texts)
			sift(s, texts, v.Nulls, string(b), descending)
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

// sift takes NaN and null to be greater than the bound.
func sift[T cmp.Ordered](s *Sieve, values []T, nulls []bool, bound T, descending bool) {
	for i, x := range values {
		null := len(nulls) != 0 && nulls[i]
		// Most rows lose, and take only this test.
		if descending {
			if x < bound && !null {
				continue
			}
		} else if within := x <= bound; !within || null {
			continue
		}
		s.note(i, x == bound && !null, x != bound || null)
	}
}

func (s *Sieve) note(i int, tied, before bool) {
	if tied {
		s.Tied = append(s.Tied, int32(i))
	} else if before {
		s.Before = append(s.Before, int32(i))
	}
}

package batch

import "github.com/uniq-db/uniq/value"

// spanRecipe has the numbers of a value.Span, in order. Only the vector's own Nulls count.
var spanRecipe = &Recipe{Makes: value.KindDuration, width: 3, bytes: value.SlotSize}

// Spans is the fields of a Composite vector of durations.
type Spans struct{ Nanos, Months, Days []int64 }

// ResetSpans is Reset for durations in a Composite vector. It returns Spans.
func (v *Vector) ResetSpans(n int) Spans {
	v.Compose(spanRecipe, n)
	for i := range v.Fields {
		v.Fields[i].Reset(Int, n)
	}
	return v.Spans()
}

// Spans returns the fields of a vector that Holds durations.
func (v *Vector) Spans() Spans { return Spans{v.Fields[0].Ints, v.Fields[1].Ints, v.Fields[2].Ints} }

// At returns element i.
func (s *Spans) At(i int) value.Span {
	return value.Span{Nanos: s.Nanos[i], Months: s.Months[i], Days: s.Days[i]}
}

// Set stores d as element i, and reports whether it fits.
func (s *Spans) Set(i int, d value.Duration) bool {
	span, ok := d.Span()
	s.Nanos[i], s.Months[i], s.Days[i] = span.Nanos, span.Months, span.Days
	return ok
}

// LoadSpans makes v hold the elements of a Boxed vector, and reports whether they are all null or fit.
func (v *Vector) LoadSpans(boxed *Vector) bool {
	spans := v.ResetSpans(boxed.N)
	for i, x := range boxed.Vals {
		d, ok := x.(value.Duration)
		if !spans.Set(i, d) || !ok && x != nil {
			return false
		}
		if x == nil {
			v.Nullify(i)
		} else if boxed.Const {
			Repeat(spans.Nanos)
			Repeat(spans.Months)
			Repeat(spans.Days)
			break
		}
	}
	return true
}

func (v *Vector) boxSpans(dst []value.Value) {
	spans, slab := v.Spans(), make([]value.Duration, v.N)
	for i := range slab {
		slab[i] = spans.At(i).Duration()
	}
	BoxSlab(dst, slab)
}

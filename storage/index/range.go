package index

import (
	"bytes"
	"math"
	"slices"

	"github.com/uniq-db/uniq/value"
)

// Range selects the entities whose first properties are = to Equal, and whose next lies between
// Low and High and starts with Prefix. A nil limit is none, so the caller deals with comparisons
// to null, which nothing passes. Only a walk may have nothing set.
type Range struct {
	Equal             []value.Value
	Low, High         value.Value
	LowOpen, HighOpen bool
	Prefix            value.Value
}

// notANumber is the key that follows those of all other numbers.
var notANumber = value.AppendKey(nil, value.Float(math.NaN()))

// span is the keys from low up to, but without, high.
type span struct{ low, high []byte }

func (s span) narrowed(low, high []byte) span {
	if bytes.Compare(low, s.low) > 0 {
		s.low = low
	}
	if bytes.Compare(high, s.high) < 0 {
		s.high = high
	}
	return s
}

// span returns the keys that r covers, and false if there are none.
func (l Lookup) span(r Range) (span, bool) {
	equal, ok := l.appendEqual(nil, r.Equal)
	if !ok {
		return span{}, false
	}
	// What the keys have in common is put before them last.
	s := span{nil, []byte{pastKeys}}
	if r.Prefix != nil {
		text, ok := r.Prefix.(value.String)
		if !ok {
			return span{}, false
		}
		key := value.AppendPrefixKey(nil, string(text))
		s = s.narrowed(key, successor(slices.Clone(key)))
	}
	for i, limit := range []value.Value{r.Low, r.High} {
		if limit == nil {
			continue
		}
		key := value.AppendKey(make([]byte, 0, 24), limit) // room for a number's
		// Only values of the limit's rank compare with it.
		low, high := key[:1], []byte{key[0] + 1}
		if key[0] == numberRank {
			high = notANumber
		}
		isLow := i == 0
		if isLow && r.LowOpen || !isLow && !r.HighOpen {
			key = append(key, pastKeys)
		}
		s = s.narrowed(low, high)
		if isLow {
			s = s.narrowed(key, s.high)
		} else {
			s = s.narrowed(s.low, key)
		}
	}
	both, split := slices.Concat(equal, s.low, equal, s.high), len(equal)+len(s.low)
	return span{both[:split:split], both[split:]}, bytes.Compare(s.low, s.high) < 0
}

// Range finds the entities in r.
func (l Lookup) Range(dst []int64, r Range) ([]int64, error) {
	s, ok := l.span(r)
	if !ok {
		return dst, nil
	}
	start := len(dst)
	err := l.index.base.each(s.low, s.high, func(b *block, from, to int) {
		dst = b.appendIDs(slices.Grow(dst, max(to-from, 0)), from, to)
	})
	if err != nil {
		return dst, err
	}
	var gone map[int64]int
	l.index.delta.root.ascend(new(bound(s.low)), func(e *entry) bool {
		switch {
		case bytes.Compare(e.key, s.high) >= 0:
			return false
		case e.weight > 0:
			dst = append(dst, e.id)
		case gone == nil:
			gone = map[int64]int{e.id: 1}
		default:
			gone[e.id]++
		}
		return true
	})
	if gone != nil {
		// An entity may be in the span under several keys, and have lost only some.
		kept := slices.DeleteFunc(dst[start:], func(id int64) bool {
			if gone[id] == 0 {
				return false
			}
			gone[id]--
			return true
		})
		dst = dst[:start+len(kept)]
	}
	return l.finish(dst, start)
}

// Estimate counts the entries in r, without visiting them. If the index is damaged it returns
// Len, and the search reports why.
func (l Lookup) Estimate(r Range) int {
	s, ok := l.span(r)
	if !ok {
		return 0
	}
	low, lowErr := l.index.base.rank(s.low)
	high, highErr := l.index.base.rank(s.high)
	if lowErr != nil || highErr != nil {
		return l.Len()
	}
	return high - low + l.index.delta.rank(s.high) - l.index.delta.rank(s.low)
}

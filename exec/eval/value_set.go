package eval

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// valueSet holds the elements of a list that have typed vectors.
type valueSet struct {
	ints    map[batch.Kind]*intSet
	floats  map[float64]bool
	strings map[string]bool
	// outlines has those of the strings and floats, and spares most others their hashing.
	outlines [outlines]bool
	hasNull  bool
}

const outlines = 1 << 12

// outline makes a number of a string's length and of three of its bytes.
func outline(s string) int {
	n := len(s)
	if n == 0 {
		return 0
	}
	return int((uint32(n)<<24 | uint32(s[0])<<16 | uint32(s[n/2])<<8 | uint32(s[n-1])) * 0x9E3779B1 / (1 << 32 / outlines))
}

func numberOutline(bits uint64) int { return int(bits * 0x9E3779B97F4A7C15 / (1 << 64 / outlines)) }

// floatOutline leaves out the sign, in which the two zeros differ.
func floatOutline(f float64) int { return numberOutline(math.Float64bits(f) << 1 >> 1) }

func (s *valueSet) addFloat(f float64) { s.floats[f], s.outlines[floatOutline(f)] = true, true }

func newValueSet(list value.List) *valueSet {
	set := &valueSet{ints: map[batch.Kind]*intSet{}, floats: map[float64]bool{}, strings: map[string]bool{}}
	ints := map[batch.Kind][]int64{batch.Int: nil, batch.Date: nil, batch.DateTime: nil, batch.LocalDateTime: nil, batch.Node: nil, batch.Edge: nil}
	add := func(kind batch.Kind, i int64) { ints[kind] = append(ints[kind], i) }
	for _, v := range list {
		switch v := v.(type) {
		case nil:
			set.hasNull = true
		case value.Int:
			add(batch.Int, int64(v))
			if back, exact := value.ExactInt(float64(v)); exact && back == int64(v) {
				set.addFloat(float64(v))
			}
		case value.Float:
			set.addFloat(float64(v))
			if i, exact := value.ExactInt(float64(v)); exact {
				add(batch.Int, i)
			}
		case value.String:
			set.strings[string(v)], set.outlines[outline(string(v))] = true, true
		case value.Date, value.DateTime, value.LocalDateTime:
			add(batch.Ordinal(v))
		case value.VID:
			add(batch.Node, int64(v))
		case value.Edge:
			add(batch.Edge, int64(v.ID))
		}
	}
	for kind, members := range ints {
		set.ints[kind] = newIntSet(members)
	}
	return set
}

// intSet is a table of flags for integers that lie close together, and otherwise a map.
type intSet struct {
	least int64
	// flags ends with a false, which every integer out of range is sent to. Beside a map, it has the outlines of those there.
	flags  []bool
	sparse map[int64]bool
}

func newIntSet(members []int64) *intSet {
	if len(members) == 0 {
		return &intSet{flags: []bool{false}}
	}
	least := slices.Min(members)
	if span := uint64(slices.Max(members) - least); span < uint64(1<<16+32*len(members)) {
		set := &intSet{least: least, flags: make([]bool, span+2)}
		for _, i := range members {
			set.flags[i-least] = true
		}
		return set
	}
	set := &intSet{sparse: make(map[int64]bool, len(members)), flags: make([]bool, outlines)}
	for _, i := range members {
		set.sparse[i], set.flags[numberOutline(uint64(i))] = true, true
	}
	return set
}

func (s *intSet) test(ints []int64, found []bool) {
	if s.sparse != nil {
		for i, x := range ints {
			found[i] = s.flags[numberOutline(uint64(x))] && s.sparse[x]
		}
		return
	}
	last := uint64(len(s.flags) - 1)
	for i, x := range ints {
		at := uint64(x - s.least)
		found[i] = s.flags[at^(at^last)&-uint64(flow.Bit(at > last))]
	}
}

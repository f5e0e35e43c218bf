package group

import (
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

const (
	// maxMarkWords bounds the marks at 8 MB, and markWordsPerRow by the rows seen so far.
	maxMarkWords    = 1 << 20
	markWordsPerRow = 8
)

// marks is a set of integers, dates or nodes that lie close together, with a bit for each.
type marks struct {
	account *flow.Account
	kind    batch.Kind
	// words[i] holds the 64 values from (first+i)*64.
	words   []uint64
	first   int64
	rows    int
	present []int64
}

func (m *marks) reset() { m.words, m.rows = m.words[:0], 0 }

// add takes all of v's values but null, or reports false and takes none.
func (m *marks) add(v *batch.Vector) bool {
	if v.Kind != batch.Int && v.Kind != batch.Date && v.Kind != batch.Node {
		return v.Kind == batch.Null
	}
	values := v.Ints
	if len(v.Nulls) != 0 {
		m.present = batch.Resize(m.present, v.N)
		n := 0
		for i, x := range values {
			m.present[n] = x
			n += flow.Bit(!v.Nulls[i])
		}
		values = m.present[:n]
	}
	if len(values) == 0 {
		return true
	}
	m.rows += len(values)
	if !m.cover(v.Kind, wide.Extreme(values, false)>>6, wide.Extreme(values, true)>>6+1) {
		return false
	}
	// The two halves take turns, since values in order would each wait for the last one's store.
	words, first, half := m.words, m.first, len(values)/2
	for i, y := range values[half:] {
		x := values[i]
		words[x>>6-first] |= 1 << (x & 63)
		words[y>>6-first] |= 1 << (y & 63)
	}
	return true
}

// cover makes room for the words from one up to another, if that is worth it.
func (m *marks) cover(kind batch.Kind, from, to int64) bool {
	had := int64(len(m.words))
	if had == 0 {
		m.kind, m.first = kind, from
	}
	from, to = min(from, m.first), max(to, m.first+had)
	if kind != m.kind || to-from == had {
		return kind == m.kind
	}
	if to-from > int64(min(maxMarkWords, markWordsPerRow*m.rows)) {
		return false
	}
	if from < m.first {
		from -= had / 2 // so that falling values do not move the words each time
	}
	if m.account.Reserve(flow.GrowthFactor*8*(to-from-had)) != nil {
		return false
	}
	shift := m.first - from
	m.words, m.first = slices.Grow(m.words, int(to-from-had))[:to-from], from
	if clear(m.words[shift+had:]); shift > 0 {
		copy(m.words[shift:], m.words[:had])
		clear(m.words[:shift])
	}
	return true
}

// unite takes in all of other's values, or reports false and takes none.
func (m *marks) unite(other *marks) bool {
	if len(other.words) == 0 {
		return true
	}
	if m.rows += other.rows; !m.cover(other.kind, other.first, other.first+int64(len(other.words))) {
		return false
	}
	words := m.words[other.first-m.first:]
	for i, word := range other.words {
		words[i] |= word
	}
	return true
}

func (m *marks) count() (n int64) {
	for _, word := range m.words {
		n += int64(bits.OnesCount64(word))
	}
	return n
}

// each passes on the values, in vectors of about so many.
func (m *marks) each(size int, yield func(*batch.Vector) error) error {
	var v batch.Vector
	m.present = m.present[:0]
	for i, word := range m.words {
		for ; word != 0; word &= word - 1 {
			m.present = append(m.present, (m.first+int64(i))<<6+int64(bits.TrailingZeros64(word)))
		}
		if n := len(m.present); n >= size || n > 0 && i == len(m.words)-1 {
			v.Reset(m.kind, n)
			copy(v.Ints, m.present)
			if err := yield(&v); err != nil {
				return err
			}
			m.present = m.present[:0]
		}
	}
	return nil
}

package group

import (
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value/batch"
)

// maxMarkWords bounds the marks at 8 MB. They also take no more words than they have been offered values.
const maxMarkWords = 1 << 20

// marks holds for each group a set of integers, dates or nodes that lie close together, with a bit for each.
type marks struct {
	account *flow.Account
	kind    batch.Kind
	// words[i<<shift+g] holds group g's 64 values from (first+i)*64.
	words []uint64
	first int64
	shift int
	rows  int

	present        []int64
	owners, places []int32
}

func (m *marks) reset() { m.words, m.rows = m.words[:0], 0 }

// end is to the last words what first is to the first, plus one.
func (m *marks) end() int64 { return m.first + int64(len(m.words)>>m.shift) }

// add takes all of n, or reports false and takes none. Its groups are below count.
func (m *marks) add(n *numbers, count int) bool {
	values, groups := n.values, n.groups
	if len(values) == 0 {
		return true
	}
	m.rows += len(values)
	if !m.cover(n.kind, n.least>>6, n.greatest>>6+1, count) {
		return false
	}
	words, first, half := m.words, m.first, len(values)/2
	if groups != nil {
		m.places = batch.Resize(m.places, len(values))
		places, shift := m.places, m.shift&63
		for i, x := range values {
			places[i] = int32((x>>6-first)<<shift) + groups[i]
		}
		prefetch.At(words, places)
		for i, x := range values {
			words[places[i]] |= 1 << (x & 63)
		}
		return true
	}
	// The two halves take turns, since values in order would each wait for the last one's store.
	for i, y := range values[half:] {
		x := values[i]
		words[x>>6-first] |= 1 << (x & 63)
		words[y>>6-first] |= 1 << (y & 63)
	}
	return true
}

// cover makes room for so many groups' words from one up to another, if that is worth it.
func (m *marks) cover(kind batch.Kind, from, to int64, groups int) bool {
	if len(m.words) == 0 {
		m.kind, m.first, m.shift = kind, from, 0
	}
	had, shift := m.end()-m.first, max(m.shift, bits.Len(uint(groups-1)))
	from, to = min(from, m.first), max(to, m.end())
	if kind != m.kind || to-from == had && shift == m.shift {
		return kind == m.kind
	}
	if to-from > int64(min(maxMarkWords, m.rows)>>shift) {
		return false
	}
	if from < m.first {
		from -= had / 2 // so that falling values do not move the words each time
	}
	more := int(to-from)<<shift - len(m.words)
	if m.account.Reserve(flow.GrowthFactor*8*int64(more)) != nil {
		return false
	}
	old, start := len(m.words), int(m.first-from)<<shift
	words := slices.Grow(m.words, more)[:old+more]
	clear(words[start+int(had)<<shift:])
	if shift > m.shift {
		for i, width := int(had)-1, 1<<m.shift; i >= 0; i-- {
			moved := words[start+i<<shift:][:1<<shift]
			clear(moved[copy(moved, words[i*width:][:width]):])
		}
	} else if start > 0 {
		copy(words[start:], words[:old])
	}
	clear(words[:start])
	m.words, m.first, m.shift = words, from, shift
	return true
}

// unite takes in the values of other, which it must cover. Those of group g go to numbers[g].
func (m *marks) unite(other *marks, numbers []int32) {
	numbers = numbers[:min(len(numbers), 1<<other.shift)]
	for i := range len(other.words) >> other.shift {
		own, more := m.words[(int(other.first-m.first)+i)<<m.shift:], other.words[i<<other.shift:]
		for g, number := range numbers {
			own[number] |= more[g]
		}
	}
}

// count returns the number of each group's values, for at least so many groups.
func (m *marks) count(groups int) []int64 {
	m.present = batch.Resize(m.present, max(groups, 1<<m.shift))
	counts, mask := m.present, 1<<m.shift-1
	clear(counts)
	for i, word := range m.words {
		counts[i&mask] += int64(bits.OnesCount64(word))
	}
	return counts
}

// each passes on the values with their groups, in vectors of about so many.
func (m *marks) each(size int, yield taker) error {
	var v batch.Vector
	m.present, m.owners = m.present[:0], m.owners[:0]
	for i, word := range m.words {
		for ; word != 0; word &= word - 1 {
			m.present = append(m.present, (m.first+int64(i>>m.shift))<<6+int64(bits.TrailingZeros64(word)))
			m.owners = append(m.owners, int32(i&(1<<m.shift-1)))
		}
		if n := len(m.present); n >= size || n > 0 && i == len(m.words)-1 {
			v.Reset(m.kind, n)
			copy(v.Ints, m.present)
			if err := yield(&v, m.owners); err != nil {
				return err
			}
			m.present, m.owners = m.present[:0], m.owners[:0]
		}
	}
	return nil
}

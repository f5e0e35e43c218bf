// Package cow is a persistent map whose writer changes in place what it has already copied.
//
// It is part of the engine and not offered as API.
package cow

import (
	"iter"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"
)

// Epoch is a writer's claim on the nodes that it made. To keep a version from changing, copy the
// Map and go on writing under a new epoch.
type Epoch uint64

var lastEpoch atomic.Uint64

// NewEpoch returns an epoch greater than all before it.
func NewEpoch() Epoch { return Epoch(lastEpoch.Add(1)) }

// A node has up to 64 children, so that one word says which are present.
const (
	levelBits = 6
	levelMask = 1<<levelBits - 1
)

// Map is an ordered map, held as a trie no deeper than its greatest key needs. The zero Map is empty.
type Map[T any] struct {
	root  *node[T]
	shift uint8
	len   int
}

// A node's epoch is never less than that of a node below it.
type node[T any] struct {
	epoch    Epoch
	mask     uint64
	children []*node[T]
	values   []T
}

// find returns a digit's bit, and the place that it has or would have among those present.
func (n *node[T]) find(digit uint32) (bit uint64, at int) {
	bit = 1 << (digit & levelMask)
	return bit, bits.OnesCount64(n.mask & (bit - 1))
}

func (n *node[T]) owned(e Epoch) *node[T] {
	switch {
	case n == nil:
		return &node[T]{epoch: e}
	case n.epoch == e:
		return n
	}
	return &node[T]{e, n.mask, slices.Clone(n.children), slices.Clone(n.values)}
}

// Len returns the number of keys.
func (m *Map[T]) Len() int { return m.len }

// Find returns the place of a key's value, for reading only, or nil.
func (m *Map[T]) Find(key uint32) *T {
	n := m.root
	if n == nil || key>>m.shift > levelMask {
		return nil
	}
	for shift := m.shift; ; shift -= levelBits {
		bit, at := n.find(key >> (shift & 31))
		switch {
		case n.mask&bit == 0:
			return nil
		case shift == 0:
			return &n.values[at]
		}
		n = n.children[at]
	}
}

// Get returns a key's value, or the zero value.
func (m *Map[T]) Get(key uint32) (v T) {
	if p := m.Find(key); p != nil {
		return *p
	}
	return v
}

// Edit returns the place of a key's value, which it adds as zero if need be. The place may be
// written until the map next changes.
func (m *Map[T]) Edit(e Epoch, key uint32) *T {
	for key>>m.shift > levelMask {
		if m.root != nil {
			m.root = &node[T]{epoch: e, mask: 1, children: []*node[T]{m.root}}
		}
		m.shift += levelBits
	}
	link := &m.root
	for shift := m.shift; ; shift -= levelBits {
		n := *link
		if n == nil || n.epoch != e {
			n = n.owned(e)
			*link = n
		}
		bit, at := n.find(key >> (shift & 31))
		absent := n.mask&bit == 0
		n.mask |= bit
		if shift == 0 {
			if absent {
				n.values = open(n.values, at)
				m.len++
			}
			return &n.values[at]
		}
		if absent {
			n.children = open(n.children, at)
		}
		link = &n.children[at]
	}
}

// open inserts a zero. It grows fourfold, since a node that gets a second entry tends to fill.
func open[T any](s []T, at int) []T {
	if len(s) == cap(s) {
		s = append(make([]T, 0, min(max(1, 4*len(s)), levelMask+1)), s...)
	}
	s = s[:len(s)+1]
	if at < len(s)-1 {
		copy(s[at+1:], s[at:])
		var zero T
		s[at] = zero
	}
	return s
}

// Delete removes a key.
func (m *Map[T]) Delete(e Epoch, key uint32) {
	if m.Find(key) != nil {
		m.root = m.root.without(e, key, m.shift)
		m.len--
	}
}

func (n *node[T]) without(e Epoch, key uint32, shift uint8) *node[T] {
	n = n.owned(e)
	bit, at := n.find(key >> shift)
	if shift == 0 {
		n.values = slices.Delete(n.values, at, at+1)
	} else if n.children[at] = n.children[at].without(e, key, shift-levelBits); n.children[at] != nil {
		return n
	} else {
		n.children = slices.Delete(n.children, at, at+1)
	}
	if n.mask &^= bit; n.mask == 0 {
		return nil
	}
	return n
}

// All yields the entries in order of key. The map must not change in place meanwhile.
func (m *Map[T]) All() iter.Seq2[uint32, T] {
	return func(yield func(uint32, T) bool) { m.Each(0, math.MaxUint32, yield) }
}

// Each is All for the keys from first to last, inclusive.
func (m *Map[T]) Each(first, last uint32, yield func(uint32, T) bool) {
	if m.root != nil {
		m.root.each(0, m.shift, first, last, yield)
	}
}

func (n *node[T]) each(prefix uint32, shift uint8, first, last uint32, yield func(uint32, T) bool) bool {
	for at, mask := 0, n.mask; mask != 0; at, mask = at+1, mask&(mask-1) {
		key := prefix | uint32(bits.TrailingZeros64(mask))<<shift
		switch {
		case key > last:
			return false
		case key|(1<<shift-1) < first:
		case shift == 0:
			if !yield(key, n.values[at]) {
				return false
			}
		case !n.children[at].each(key, shift-levelBits, first, last, yield):
			return false
		}
	}
	return true
}

// Since returns the entries edited under an epoch after e, and with them those of their
// neighbours that share a leaf.
func (m *Map[T]) Since(e Epoch) Map[T] {
	recent := Map[T]{shift: m.shift}
	recent.root = m.root.since(e, &recent.len)
	return recent
}

func (n *node[T]) since(e Epoch, count *int) *node[T] {
	if n == nil || n.epoch <= e {
		return nil
	}
	if len(n.values) != 0 {
		*count += len(n.values)
		return n
	}
	kept := &node[T]{epoch: n.epoch}
	for at, mask := 0, n.mask; mask != 0; at, mask = at+1, mask&(mask-1) {
		if child := n.children[at].since(e, count); child != nil {
			kept.mask |= mask & -mask
			kept.children = append(kept.children, child)
		}
	}
	if kept.mask == 0 {
		return nil
	}
	return kept
}

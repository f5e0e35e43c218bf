package graph

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
)

// PerNode holds a flat array for each partition, indexed by offset, or by offset over 64 if it
// is a set of bits. Arrays are made when first wanted and kept from run to run, so their owner
// must leave them zero.
type PerNode[T int32 | int64 | uint64] struct {
	// Arrays is indexed by partition.
	Arrays [][]T
	// Shift is 6 for a set of bits and otherwise 0.
	Shift uint
}

// Peek returns a partition's array as it is, which may be short or nil.
func (p *PerNode[T]) Peek(partition value.LabelID) []T {
	if int(partition) < len(p.Arrays) {
		return p.Arrays[partition]
	}
	return nil
}

// Array returns a partition's array, long enough for all its nodes.
func (p *PerNode[T]) Array(r *flow.Run, partition value.LabelID, account *flow.Account) ([]T, error) {
	array, length := p.Peek(partition), int(r.Snapshot.Nodes(partition).End()>>p.Shift)+1
	if len(array) >= length {
		return array, nil
	}
	if err := account.Reserve(8 * int64(length-len(array))); err != nil {
		return nil, err
	}
	for len(p.Arrays) <= int(partition) {
		p.Arrays = append(p.Arrays, nil)
	}
	p.Arrays[partition] = append(array, make([]T, length-len(array))...)
	return p.Arrays[partition], nil
}

// Clear zeroes every array.
func (p *PerNode[T]) Clear() {
	for _, array := range p.Arrays {
		clear(array)
	}
}

// bitAt is 1 if a set of bits holds an offset.
func bitAt(bits []uint64, offset uint32) int {
	if word := int(offset >> 6); word < len(bits) {
		return int(bits[word] >> (offset & 63) & 1)
	}
	return 0
}

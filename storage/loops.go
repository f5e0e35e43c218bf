package storage

import (
	"slices"

	"github.com/uniq-db/uniq/value"
)

// AppendLoopNodes appends the ids of the nodes that have a self-loop of a type, and perhaps of some
// that have lately lost one. The first call reads the lists that may hold any.
func (s *Snapshot) AppendLoopNodes(ids []int64, typ value.TypeID) ([]int64, error) {
	for partition, lists := range s.table(true, uint32(typ)).lists[Outgoing].All() {
		at, found := findAdjacency(lists, value.LabelID(partition))
		if !found || lists[at].loops == 0 {
			continue
		}
		base := int64(value.MakeVID(value.LabelID(partition), 0))
		for group, c := range lists[at].cells.All() {
			first := group << s.shift
			offsets, err := loopsOf(c.base, first)
			if err != nil {
				return nil, err
			}
			for _, offset := range offsets {
				ids = append(ids, base|int64(offset))
			}
			for row, change := range c.patch.All() {
				for ; change != nil; change = change.older {
					if change.link.Nbr == first|row {
						ids = append(ids, base|int64(first|row))
					}
				}
			}
		}
	}
	return ids, nil
}

// loopsOf returns the nodes that are in their own lists. first is the offset of the group's first.
func loopsOf(b *listBase, first uint32) ([]uint32, error) {
	if known := b.loops.Load(); known != nil {
		return *known, nil
	}
	csr, err := b.load()
	if err != nil {
		return nil, err
	}
	var offsets []uint32
	for row := range uint32(csr.Rows()) {
		if from, to := csr.Span(row); slices.Contains(csr.Nbrs[from:to], first|row) {
			offsets = append(offsets, first|row)
		}
	}
	b.loops.Store(&offsets)
	return offsets, nil
}

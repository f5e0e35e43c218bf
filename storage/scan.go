package storage

import (
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// visitRows is the size of the batches that storage makes for itself and for EachNodeBatch.
const visitRows = 2048

// ScanNodes makes dst hold a partition's nodes with a label, or with any for label 0, among the
// offsets from <= offset < to. Those must lie in one group.
func (s *Snapshot) ScanNodes(partition, label value.LabelID, from, to uint32, dst *batch.Vector) {
	t, base := s.Nodes(partition), int64(value.MakeVID(partition, 0))
	switch count := s.LabelCount(label, partition); {
	case count == 0:
		dst.Reset(batch.Node, 0)
	case count == t.Count():
		t.scan(batch.Node, base, from, to, false, dst, &t.dead)
	case label == partition:
		t.scan(batch.Node, base, from, to, false, dst, &t.dead, &t.unlabelled)
	default:
		t.scan(batch.Node, base, from, to, true, dst, t.labels.Find(uint32(label)))
	}
}

// ScanEdges is ScanNodes for edges. It gives no ends, and does not know whether they are hidden.
func (s *Snapshot) ScanEdges(typ value.TypeID, from, to uint32, dst *batch.Vector) {
	t := s.Edges(typ)
	t.scan(batch.Edge, int64(value.MakeEID(typ, 0)), from, to, false, dst, &t.dead)
}

// scan lists the rows that are in one of the sets, or else those that are in none.
func (t *Table) scan(kind batch.Kind, base int64, from, to uint32, within bool, dst *batch.Vector, sets ...*rowSet) {
	n := max(0, int(min(to, t.end))-int(from))
	dst.Reset(kind, n)
	ids, first := dst.Ints, base+int64(from)
	group, row := t.locate(from)
	whole := !within
	for _, set := range sets {
		whole = whole && !set.touches(group, row, row+uint32(n))
	}
	if whole {
		wide.Count(ids, first)
		dst.Dense = n != 0 && kind == batch.Node
		return
	}
	if !within && len(sets) == 1 && sets[0].listAround(group, row, t.shift, first, dst) {
		return
	}
	kept := listMarked(group, row, first, within, ids, sets)
	dst.Reset(kind, kept)
	dst.Dense = kept != 0 && kind == batch.Node && ids[kept-1]-ids[0] == int64(kept-1)
}

func listMarked(group, row uint32, first int64, within bool, ids []int64, sets []*rowSet) int {
	clear(ids)
	for _, set := range sets {
		set.mark(group, row, ids)
	}
	var kept, flip int64
	if !within {
		flip = 1
	}
	for i, marked := range ids {
		ids[kept] = first + int64(i)
		kept += marked ^ flip
	}
	return int(kept)
}

// EachNodeBatch visits the nodes with a label, or all for label 0, in order of id.
func (s *Snapshot) EachNodeBatch(label value.LabelID, visit func(ids *batch.Vector) error) error {
	var ids batch.Vector
	step := min(uint64(visitRows), 1<<s.shift)
	for _, partition := range s.LabelPartitions(label) {
		end := uint64(s.Nodes(partition).End())
		for from := uint64(0); from < end; from += step {
			if s.ScanNodes(partition, label, uint32(from), uint32(min(from+step, end)), &ids); ids.N == 0 {
				continue
			}
			if err := visit(&ids); err != nil {
				return err
			}
		}
	}
	return nil
}

// EachEdgeBatch visits the edges of a type with their ends, in order of source for each pair of partitions.
func (s *Snapshot) EachEdgeBatch(typ value.TypeID, visit func(edges *batch.Vector) error) error {
	var edges batch.Vector
	edges.Reset(batch.Edge, 0)
	flush := func() error {
		edges.N = len(edges.Ints)
		defer edges.Reset(batch.Edge, 0)
		return visit(&edges)
	}
	for partition := range s.table(true, uint32(typ)).lists[Outgoing].All() {
		from := value.LabelID(partition)
		for _, a := range s.Adjacencies(typ, Outgoing, from) {
			err := a.each(func(offset, nbr, edge uint32) error {
				edges.Ints = append(edges.Ints, int64(value.MakeEID(typ, edge)))
				edges.Src = append(edges.Src, int64(value.MakeVID(from, offset)))
				edges.Dst = append(edges.Dst, int64(value.MakeVID(a.To, nbr)))
				if len(edges.Ints) < visitRows {
					return nil
				}
				return flush()
			})
			if err != nil {
				return err
			}
		}
	}
	if len(edges.Ints) == 0 {
		return nil
	}
	return flush()
}

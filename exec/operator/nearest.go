package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// nearestBytes bounds the rows held for one search. The nearest of all rows are among the
	// nearest of each part, so a longer input is simply searched in parts.
	nearestBytes = 32 << 20
	// fewToSearch rows are measured by the Sort sooner than an index is asked about them.
	fewToSearch = 64
)

func (c *compiler) nearest(op *plan.Nearest, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	if op.Seeks {
		s := &seekNearest{neighbours: c.neighbours(op, in)}
		s.init(c, op.Var, in, live)
		return s, s.picker.Layout
	}
	k := &keepNearest{link: c.link(), account: c.account(), in: flow.NewPicker(in, live.Union(plan.Reads(op)))}
	k.neighbours, k.node = c.neighbours(op, k.in.Layout), k.in.Layout.Column(op.Var)
	k.out = flow.NewPicker(k.in.Layout, live)
	for _, v := range k.row.Layout {
		k.queryColumns = append(k.queryColumns, k.in.Layout.Column(v))
	}
	return k, k.out.Layout
}

// seekNearest pairs each row with the nearest nodes of a label, without listing the others.
type seekNearest struct {
	nodePairs
	neighbours
}

func (s *seekNearest) Push(b *flow.Batch) error {
	label, known := s.label()
	for row := 0; row < b.N && known; row++ {
		if err := s.search(b, row, nil); err != nil {
			return err
		}
		// In order of id, as a scan would give them, so that ties fall the same way.
		slices.Sort(s.found)
		if err := s.add(b, row, s.found); err != nil {
			return err
		}
		if s.index == nil || !s.enough && !s.covers(label) {
			if err := s.addLacking(b, row, label); err != nil {
				return err
			}
		}
	}
	return s.flush(b)
}

// covers reports whether every node of the label is in the index.
func (s *seekNearest) covers(label value.LabelID) bool {
	all, count := s.run.Snapshot.Unhidden(), int64(0)
	for _, partition := range all.LabelPartitions(label) {
		count += all.LabelCount(label, partition)
	}
	return count == int64(s.index.Len())
}

func (s *seekNearest) addLacking(b *flow.Batch, row int, label value.LabelID) error {
	return s.run.Snapshot.EachNodeBatch(label, func(nodes *batch.Vector) error {
		s.found = s.found[:0]
		for _, node := range nodes.Ints[:nodes.N] {
			if s.lacks(node) {
				s.found = append(s.found, node)
			}
		}
		if err := s.run.Check(); err != nil {
			return err
		}
		return s.add(b, row, s.found)
	})
}

func (s *seekNearest) Reset() {
	s.nodePairs.Reset()
	s.index = nil
}

// keepNearest holds back rows that share one query, searches among their nodes, and passes on the
// rows of those that it found.
type keepNearest struct {
	link
	neighbours
	in, out      *flow.Picker
	node         int
	queryColumns []int

	account     *flow.Account
	held        flow.Store
	among, kept idset.Set
	rows        []int32
}

func (k *keepNearest) Push(b *flow.Batch) error {
	b = k.in.All(b)
	searchable, continues := b.Cols[k.node].Kind == batch.Node, true
	for _, at := range k.queryColumns {
		searchable = searchable && isUniform(b.Cols[at])
		continues = continues && (k.held.N == 0 || value.Equivalent(k.held.Cols[at].Get(0), b.Cols[at].Get(0)))
	}
	if !searchable || !continues || k.account.Held() > min(nearestBytes, k.worker.Pool.Limit/8) {
		if err := k.Finish(); err != nil {
			return err
		}
	}
	if !searchable {
		return k.emit(k.out.All(b))
	}
	return k.held.Append(b, k.account)
}

// isUniform reports whether a column is plainly the same in every row.
func isUniform(v *batch.Vector) bool {
	switch {
	case v.Const || v.N == 1:
		return true
	case len(v.Nulls) > 0:
		return false
	case v.Kind == batch.Node || v.Kind == batch.Int:
		return !slices.ContainsFunc(v.Ints, func(x int64) bool { return x != v.Ints[0] })
	case v.Kind == batch.Embedding:
		return !slices.ContainsFunc(v.Vecs, func(x []float32) bool { return !sameSlice(x, v.Vecs[0]) })
	case v.Kind == batch.Boxed:
		first, _ := v.Vals[0].(value.List)
		return !slices.ContainsFunc(v.Vals, func(x value.Value) bool { list, _ := x.(value.List); return !sameSlice(list, first) })
	}
	return false
}

func sameSlice[T any](a, b []T) bool { return len(a) > 0 && len(a) == len(b) && &a[0] == &b[0] }

func (k *keepNearest) Finish() error {
	defer k.Reset()
	if k.held.N <= min(fewToSearch, k.worker.BatchRows) {
		return k.emitAll(k.out, &k.held.Batch)
	}
	nodes := k.held.Cols[k.node]
	k.among.Clear()
	if len(nodes.Nulls) == 0 {
		k.among.Add(nodes.Ints...)
	}
	for row, null := range nodes.Nulls {
		if !null {
			k.among.Add(nodes.Ints[row])
		}
	}
	if err := k.search(&k.held.Batch, 0, &k.among); err != nil {
		return err
	}
	k.kept.Clear()
	k.kept.Add(k.found...)
	k.rows = k.kept.AppendPlaces(k.rows[:0], nodes.Ints)
	if k.index == nil || !k.enough {
		k.rows = k.rows[:0]
		for row, node := range nodes.Ints {
			if nodes.IsNull(row) || k.lacks(node) || k.kept.Has(node) {
				k.rows = append(k.rows, int32(row))
			}
		}
	}
	for rows := range slices.Chunk(k.rows, k.worker.BatchRows) {
		if err := k.worker.Check(); err != nil {
			return err
		}
		if err := k.emit(k.out.Take(&k.held.Batch, rows)); err != nil {
			return err
		}
	}
	return nil
}

func (k *keepNearest) Reset() {
	k.held.Rewind() // nearestBytes bounds what this keeps
	k.account.Release()
	k.index = nil
}

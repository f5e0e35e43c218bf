package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// morsel is some consecutive rows of one row group.
type morsel struct {
	partition value.LabelID
	from, to  uint32
}

type scan struct {
	link
	test *graph.NodeTest
	// required lists labels whose bitmaps can stand in for testing most nodes.
	required []string
	via      []*graph.Finder
	bounds   []scanBound
	picker   *flow.Picker
	nodes    batch.Vector
	morsels  []morsel
}

type scanBound struct {
	key   flow.Key
	op    plan.BinaryOp
	expr  eval.Expr
	row   *flow.Picker
	value value.Value
}

func (c *compiler) scan(op *plan.Scan, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &scan{link: c.link(), test: graph.NewNodeTest(&c.Run, op.Labels), required: op.Labels.Required(), picker: flow.NewPicker(in, live)}
	if op.Labels == nil {
		for _, step := range op.Via {
			s.via = append(s.via, graph.NewFinder(&c.Run, step))
		}
	}
	for _, bound := range op.Bounds {
		row := flow.NewPicker(in, plan.ExprReads(bound.Value))
		s.bounds = append(s.bounds, scanBound{key: flow.Key{Name: bound.Key}, op: bound.Op, expr: c.exprs.Compile(bound.Value, row.Layout), row: row})
	}
	if live.Has(op.Var) {
		s.picker.Add(op.Var, &s.nodes)
	}
	return s, s.picker.Layout
}

func (s *scan) Push(b *flow.Batch) error {
	for row := range b.N {
		for _, m := range s.groups(b, row) {
			if err := s.read(b, row, m); err != nil {
				return err
			}
		}
	}
	return nil
}

// groups returns the row groups that may hold nodes for a row.
func (s *scan) groups(b *flow.Batch, row int) []morsel {
	for i := range s.bounds {
		// If a bound cannot be computed, the Filter that follows reports why.
		bound := &s.bounds[i]
		if v, err := bound.expr.Eval(bound.row.Range(b, row, row+1)); err == nil {
			bound.value = v.Get(0)
		} else {
			bound.value = nil
		}
	}
	snapshot := s.worker.Snapshot
	partitions := snapshot.Partitions()
	if len(s.required) > 0 {
		label, known := snapshot.Catalog().LabelID(s.required[0])
		if !known {
			return nil
		}
		partitions = snapshot.LabelPartitions(label)
	}
	s.morsels = s.morsels[:0]
	for _, partition := range partitions {
		if !s.mayHold(partition) {
			continue
		}
		end, shift := uint64(snapshot.Nodes(partition).End()), snapshot.GroupShift()
		for group := uint64(0); group<<shift < end; group++ {
			if s.withinBounds(partition, uint32(group)) {
				s.morsels = append(s.morsels, morsel{partition, uint32(group << shift), uint32(min((group+1)<<shift, end))})
			}
		}
	}
	return s.morsels
}

func (s *scan) mayHold(partition value.LabelID) bool {
	for _, finder := range s.via {
		if !finder.Leaves(partition) {
			return false
		}
	}
	return s.test.Partition(partition) != value.False
}

func (s *scan) withinBounds(partition value.LabelID, group uint32) bool {
	for i := range s.bounds {
		bound := &s.bounds[i]
		key, known := bound.key.ID(s.worker.Snapshot)
		if !known || bound.value == nil {
			continue
		}
		low, high, ok := s.worker.Snapshot.Nodes(partition).Bounds(key, group)
		if !ok {
			continue
		}
		if low == nil {
			return false
		}
		lowest, highest := value.Compare(low, bound.value), value.Compare(high, bound.value)
		if bound.op != plan.Greater && bound.op != plan.GreaterOrEqual && lowest.Greater() == value.True ||
			bound.op != plan.Less && bound.op != plan.LessOrEqual && highest.Less() == value.True {
			return false
		}
	}
	return true
}

// read pairs a row with the nodes of a morsel.
func (s *scan) read(b *flow.Batch, row int, m morsel) error {
	snapshot := s.worker.Snapshot
	all := s.test.Partition(m.partition) == value.True
	var label value.LabelID
	if !all && len(s.required) > 0 {
		label, _ = snapshot.Catalog().LabelID(s.required[0])
	}
	for from := m.from; from < m.to; {
		to := from + min(m.to-from, uint32(s.worker.BatchRows))
		snapshot.ScanNodes(m.partition, label, from, to, &s.nodes)
		if !all && s.nodes.N > 0 && !s.test.IsOneLabel() {
			s.nodes.Ints = s.test.Keep(s.nodes.Ints)
			s.nodes.Reset(batch.Node, len(s.nodes.Ints))
		}
		if err := s.worker.Check(); err != nil {
			return err
		}
		if err := s.emit(s.picker.Repeat(b, row, s.nodes.N)); err != nil {
			return err
		}
		from = to
	}
	return nil
}

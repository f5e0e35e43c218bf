package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

type census struct {
	scaler
	labels *plan.LabelTest
	test   *graph.NodeTest
	// edges is nil where nodes are counted.
	edges *graph.Finder
	nodes batch.Vector
}

func (c *compiler) census(op *plan.Census, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &census{scaler: scaler{link: c.link(), picker: flow.NewPicker(in, live)}, labels: op.Labels, test: graph.NewNodeTest(&c.Run, op.Labels)}
	if op.Step != nil {
		s.edges = graph.NewFinder(&c.Run, *op.Step)
	}
	return s, s.picker.Layout
}

func (s *census) Push(b *flow.Batch) error {
	var total int64
	for _, partition := range s.worker.Snapshot.Partitions() {
		n, err := s.count(partition)
		if total += n; err != nil {
			return err
		}
	}
	s.factors = batch.Resize(s.factors, b.N)
	s.factors[0] = total
	batch.Repeat(s.factors)
	return s.scale(b, s.factors, true)
}

// count looks at the nodes of a partition only if their labels, or their neighbours', are mixed.
func (s *census) count(partition value.LabelID) (total int64, _ error) {
	snapshot := s.worker.Snapshot
	switch holds := s.test.Partition(partition); {
	case holds == value.False:
		return 0, nil
	case holds == value.True && s.edges == nil:
		return snapshot.LabelCount(0, partition), nil
	case s.edges == nil && s.test.IsOneLabel():
		label, _ := snapshot.Catalog().LabelID(s.labels.Name)
		return snapshot.LabelCount(label, partition), nil
	case holds == value.True:
		if n, known := s.edges.CountFrom(partition); known {
			return n, nil
		}
	}
	end, size := uint64(snapshot.Nodes(partition).End()), min(uint64(flow.DefaultBatchRows), 1<<snapshot.GroupShift())
	for from := uint64(0); from < end; from += size {
		snapshot.ScanNodes(partition, 0, uint32(from), uint32(min(from+size, end)), &s.nodes)
		ids := s.test.Keep(s.nodes.Ints)
		if s.edges == nil {
			total, ids = total+int64(len(ids)), nil
		}
		for at := 0; at < len(ids); {
			spans, next, err := s.edges.Find(ids, nil, at)
			if at = next; err != nil {
				return 0, err
			}
			for _, span := range spans {
				total += int64(span.Len())
			}
		}
		if err := s.worker.Check(); err != nil {
			return 0, err
		}
	}
	return total, nil
}

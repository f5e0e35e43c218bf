// Package graph reads the graph's structure a batch at a time: which nodes pass a label test,
// and where the edges of many nodes lead.
//
// It is part of the engine and not offered as API.
package graph

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// NodeTest is a label test. For most partitions it has one answer, found without looking at nodes.
type NodeTest struct {
	run      *flow.Run
	test     *plan.LabelTest
	view     flow.View
	verdicts []verdict
}

type verdict struct {
	partition value.LabelID
	holds     value.Ternary
}

// NewNodeTest returns test, which may be nil, for the runs of r.
func NewNodeTest(r *flow.Run, test *plan.LabelTest) *NodeTest { return &NodeTest{run: r, test: test} }

// Partition says whether all, none or, with Unknown, some of a partition's nodes pass.
func (t *NodeTest) Partition(partition value.LabelID) value.Ternary {
	if t.test == nil {
		return value.True
	}
	if t.view != t.run.View {
		t.view, t.verdicts = t.run.View, t.verdicts[:0]
	}
	for _, v := range t.verdicts {
		if v.partition == partition {
			return v.holds
		}
	}
	s := t.view.Snapshot
	holds := evaluate(s, t.test, value.Unknown, func(label value.LabelID) value.Ternary {
		switch {
		case s.LabelCount(label, partition) == 0:
			return value.False
		case s.LabelCovers(label, partition):
			return value.True
		}
		return value.Unknown
	})
	t.verdicts = append(t.verdicts, verdict{partition, holds})
	return holds
}

// Passes tests a living node.
func (t *NodeTest) Passes(node value.VID) bool {
	if holds := t.Partition(node.Partition()); holds != value.Unknown {
		return holds == value.True
	}
	s := t.view.Snapshot
	if t.test.Op == plan.LabelIs {
		label, _ := s.Catalog().LabelID(t.test.Name)
		return s.HasLabel(node, label)
	}
	labels := s.Labels(node)
	return value.True == evaluate(s, t.test, value.TernaryOf(len(labels) > 0), func(label value.LabelID) value.Ternary {
		return value.TernaryOf(slices.Contains(labels, label))
	})
}

// Keep drops the nodes that do not pass, in place.
func (t *NodeTest) Keep(nodes []int64) []int64 {
	if t.test == nil {
		return nodes
	}
	kept := nodes[:0]
	for from, to := 0, 0; from < len(nodes); from = to {
		partition := value.VID(nodes[from]).Partition()
		for to < len(nodes) && value.VID(nodes[to]).Partition() == partition {
			to++
		}
		if t.Partition(partition) == value.True {
			kept = append(kept, nodes[from:to]...)
			continue
		}
		for _, id := range nodes[from:to] {
			if t.Passes(value.VID(id)) {
				kept = append(kept, id)
			}
		}
	}
	return kept
}

func evaluate(s *storage.Snapshot, test *plan.LabelTest, hasAny value.Ternary, has func(value.LabelID) value.Ternary) value.Ternary {
	switch test.Op {
	case plan.LabelIs:
		if label, ok := s.Catalog().LabelID(test.Name); ok {
			return has(label)
		}
		return value.False
	case plan.LabelAny:
		return hasAny
	case plan.LabelNot:
		return evaluate(s, test.Args[0], hasAny, has).Not()
	default:
		holds := value.TernaryOf(test.Op == plan.LabelAnd)
		for _, arg := range test.Args {
			if next := evaluate(s, arg, hasAny, has); test.Op == plan.LabelAnd {
				holds = holds.And(next)
			} else {
				holds = holds.Or(next)
			}
		}
		return holds
	}
}

// AppendTypes appends the edge types that pass test.
func AppendTypes(dst []value.TypeID, s *storage.Snapshot, test *plan.LabelTest) []value.TypeID {
	if test != nil && test.Op == plan.LabelIs {
		if typ, ok := s.Catalog().TypeID(test.Name); ok {
			dst = append(dst, typ)
		}
		return dst
	}
	for _, typ := range s.EdgeTypes() {
		if test.Holds(s.Catalog().TypeName(typ)) {
			dst = append(dst, typ)
		}
	}
	return dst
}

// IsOneLabel reports whether the test asks for one label and nothing else.
func (t *NodeTest) IsOneLabel() bool { return t.test != nil && t.test.Op == plan.LabelIs }

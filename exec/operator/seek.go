package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage/index"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

type seek struct {
	nodePairs
	labels       *graph.NodeTest
	account      *flow.Account
	probes       []*probe
	found, other []int64
}

type probe struct {
	*plan.Probe
	// operands has Equal and then each of In, Low, High and Prefix that is set.
	operands *eval.List
	lookup   index.Lookup
	equal    []value.Value
}

func (c *compiler) seek(op *plan.Seek, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &seek{labels: graph.NewNodeTest(&c.Run, op.Labels), account: c.account()}
	for i := range op.Probes {
		p := &op.Probes[i]
		operands := slices.DeleteFunc(append(slices.Clone(p.Equal), p.In, p.Low, p.High, p.Prefix), func(e plan.Expr) bool { return e == nil })
		s.probes = append(s.probes, &probe{Probe: p, operands: c.exprs.CompileAll(operands, in)})
	}
	s.init(c, op.Var, in, live)
	return s, s.picker.Layout
}

func (s *seek) Push(b *flow.Batch) (err error) {
	for _, p := range s.probes {
		if p.lookup, err = index.Open(s.worker.Snapshot, p.Index); err == nil {
			_, err = p.operands.Eval(b)
		}
		if err != nil {
			return err
		}
	}
	for row := range b.N {
		if s.found, err = s.probes[0].find(s.worker, s.found[:0], row); err != nil {
			return err
		}
		for _, p := range s.probes[1:] {
			if s.other, err = p.find(s.worker, s.other[:0], row); err != nil {
				return err
			}
			s.found = slices.DeleteFunc(s.found, func(id int64) bool {
				_, both := slices.BinarySearch(s.other, id)
				return !both
			})
		}
		if err = s.account.Set(8 * int64(cap(s.found)+cap(s.other))); err == nil {
			err = s.add(b, row, s.labels.Keep(s.found))
		}
		if err != nil {
			return err
		}
	}
	return s.flush(b)
}

// find appends the ids for one row, in ascending order.
func (p *probe) find(w *flow.Worker, ids []int64, row int) (_ []int64, err error) {
	operands := p.operands.Vectors
	if len(operands) == len(p.Equal) {
		return p.lookup.EqualRow(ids, operands, row)
	}
	if slices.ContainsFunc(operands, func(v *batch.Vector) bool { return v.IsNull(row) }) {
		return ids, nil
	}
	next := func(present plan.Expr) (v value.Value) {
		if present != nil {
			v, operands = operands[0].Get(row), operands[1:]
		}
		return v
	}
	p.equal = p.equal[:0]
	for _, e := range p.Equal {
		p.equal = append(p.equal, next(e))
	}
	if p.In == nil {
		return p.lookup.Range(ids, index.Range{
			Equal: p.equal, Low: next(p.Low), High: next(p.High), Prefix: next(p.Prefix), LowOpen: p.LowOpen, HighOpen: p.HighOpen,
		})
	}
	list, err := listOperand(next(p.In))
	for i := 0; i < len(list) && err == nil; i++ {
		if ids, err = p.lookup.Equal(ids, append(p.equal, list[i])...); err == nil && i%256 == 255 {
			err = w.Check()
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), err
}

// listOperand returns the right side of IN, with IN's error if it is no list.
func listOperand(v value.Value) (value.List, error) {
	list, ok := value.AsList(v)
	if ok {
		return list, nil
	}
	_, err := value.In(nil, v)
	return nil, err
}

type seekID struct {
	nodePairs
	labels *graph.NodeTest
	ids    eval.Expr
	found  []int64
}

func (c *compiler) seekID(op *plan.SeekID, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &seekID{labels: graph.NewNodeTest(&c.Run, op.Labels), ids: c.exprs.Compile(op.IDs, in)}
	s.init(c, op.Var, in, live)
	return s, s.picker.Layout
}

func (s *seekID) Push(b *flow.Batch) error {
	lists, err := s.ids.Eval(b)
	if err != nil {
		return err
	}
	for row := range b.N {
		list, err := listOperand(lists.Get(row))
		if err != nil {
			return err
		}
		s.found = s.found[:0]
		for _, v := range list {
			id, ok := v.(value.Int)
			if f, isFloat := v.(value.Float); isFloat {
				exact, isExact := value.ExactInt(float64(f))
				id, ok = value.Int(exact), isExact
			}
			if node := value.VID(id); ok && node == value.MakeVID(node.Partition(), node.Offset()) && id >= 0 && s.worker.Snapshot.NodeExists(node) {
				s.found = append(s.found, int64(id))
			}
		}
		slices.Sort(s.found)
		if err := s.add(b, row, s.labels.Keep(slices.Compact(s.found))); err != nil {
			return err
		}
	}
	return s.flush(b)
}

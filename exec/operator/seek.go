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
	op           *plan.Seek
}

// fewFound is the number of nodes that are cheaper to test than to search a further index for.
const fewFound = 8

type probe struct {
	*plan.Probe
	// operands has Equal and then each of In, Low, High and Prefix that is set.
	operands *eval.List
	lookup   index.Lookup
	equal    []value.Value
	either   []*probe
}

func (c *compiler) seek(op *plan.Seek, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &seek{op: op, labels: graph.NewNodeTest(&c.Run, op.Labels), account: c.account(), probes: c.probes(op.Probes, in)}
	s.init(c, op.Var, in, live)
	return s, s.picker.Layout
}

func (c *compiler) probes(planned []plan.Probe, in flow.Layout) []*probe {
	probes := make([]*probe, len(planned))
	for i := range planned {
		p := &planned[i]
		var operands []plan.Expr
		for _, e := range p.Operands() {
			if *e != nil {
				operands = append(operands, *e)
			}
		}
		probes[i] = &probe{Probe: p, operands: c.exprs.CompileAll(operands, in), either: c.probes(p.Either, in)}
	}
	return probes
}

func (s *seek) Push(b *flow.Batch) (err error) {
	if err := s.prepare(s.probes, b); err != nil {
		return err
	}
	if s.op.Ordered {
		return s.walk(b)
	}
	for row := range b.N {
		if s.found, err = s.probes[0].find(s.worker, s.found[:0], row); err != nil {
			return err
		}
		for i := 1; i < len(s.probes) && len(s.found) > fewFound; i++ {
			if s.other, err = s.probes[i].find(s.worker, s.other[:0], row); err != nil {
				return err
			}
			s.found = keepShared(s.found, s.other)
		}
		if err = s.account.Set(8 * int64(cap(s.found)+cap(s.other))); err == nil {
			err = s.add(b, row, s.labels.Keep(s.found))
		}
		if err == nil && row%64 == 63 {
			err = s.worker.Check()
		}
		if err != nil {
			return err
		}
	}
	return s.flush(b)
}

// walk passes on each part of the index at once, since the next may not be wanted.
func (s *seek) walk(b *flow.Batch) (err error) {
	p := s.probes[0]
	for row := 0; row < b.N && err == nil; row++ {
		if r, _, ok := p.rangeAt(row); ok {
			err = p.lookup.Walk(r, s.op.Descending, func(ids []int64) error {
				if err := s.add(b, row, s.labels.Keep(ids)); err != nil {
					return err
				}
				return s.flush(b)
			})
		}
	}
	return err
}

// prepare opens the indexes and computes the operands for a batch.
func (s *seek) prepare(probes []*probe, b *flow.Batch) (err error) {
	for _, p := range probes {
		if p.Index == nil {
			err = s.prepare(p.either, b)
		} else if p.lookup, err = index.Open(s.worker.Snapshot, p.Index); err == nil {
			_, err = p.operands.Eval(b)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// keepShared cuts ids down to those that others has too. Both ascend.
func keepShared(ids, others []int64) []int64 {
	kept := ids[:0]
	for _, id := range ids {
		for len(others) > 0 && others[0] < id {
			others = others[1:]
		}
		if len(others) > 0 && others[0] == id {
			kept = append(kept, id)
		}
	}
	return kept
}

// find appends the ids for one row, in ascending order.
func (p *probe) find(w *flow.Worker, ids []int64, row int) (_ []int64, err error) {
	if p.Index == nil {
		for i := 0; i < len(p.either) && err == nil; i++ {
			ids, err = p.either[i].find(w, ids, row)
		}
		return index.SortIDs(ids), err
	}
	if operands := p.operands.Vectors; len(operands) == len(p.Equal) {
		return p.lookup.EqualRow(ids, operands, row)
	}
	r, in, ok := p.rangeAt(row)
	switch {
	case !ok:
		return ids, nil
	case in == nil:
		return p.lookup.Range(ids, r)
	}
	list, err := listOperand(in)
	for i := 0; i < len(list) && err == nil; i++ {
		if ids, err = p.lookup.Equal(ids, append(p.equal, list[i])...); err == nil && i%256 == 255 {
			err = w.Check()
		}
		if len(ids) > 2*p.lookup.Len() {
			ids = index.SortIDs(ids) // the list repeats itself
		}
	}
	return index.SortIDs(ids), err
}

// rangeAt returns a row's operands, or false if one is null and so finds nothing.
func (p *probe) rangeAt(row int) (r index.Range, in value.Value, ok bool) {
	operands := p.operands.Vectors
	if slices.ContainsFunc(operands, func(v *batch.Vector) bool { return v.IsNull(row) }) {
		return r, nil, false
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
	in = next(p.In)
	return index.Range{Equal: p.equal, Low: next(p.Low), High: next(p.High), Prefix: next(p.Prefix), LowOpen: p.LowOpen, HighOpen: p.HighOpen}, in, true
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
	whole  bool
	found  []int64
}

func (c *compiler) seekID(op *plan.SeekID, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &seekID{labels: graph.NewNodeTest(&c.Run, op.Labels), ids: c.exprs.Compile(op.IDs, in), whole: op.Nodes}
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
			if node, isNode := v.(value.VID); s.whole {
				id, ok = value.Int(node), isNode
			} else if f, isFloat := v.(value.Float); isFloat {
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

package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

type collapse struct {
	link
	column  int
	account *flow.Account
	tally   *graph.Tally
	// kept is set when a maskJoin reads the tally itself, after the chain has run.
	kept  bool
	nodes batch.Vector
	out   flow.Batch
}

func (c *compiler) collapse(op *plan.Collapse, in flow.Layout) (stage, flow.Layout) {
	s := &collapse{link: c.link(), column: in.Column(op.Var), account: c.account(), tally: graph.NewTally(op.Weigh)}
	s.out.Cols = []*batch.Vector{&s.nodes}
	return s, flow.Layout{op.Var}
}

func (s *collapse) Push(b *flow.Batch) error {
	return s.tally.Add(s.worker.Run, b.Cols[s.column].Ints, b.Weights, s.account)
}

func (s *collapse) absorb(other stage) error {
	return s.tally.Merge(s.worker.Run, other.(*collapse).tally, s.account)
}

func (s *collapse) Finish() error {
	if s.kept {
		return nil
	}
	return s.tally.Each(s.worker.BatchRows, func(ids, weights []int64) error {
		if err := s.worker.Check(); err != nil {
			return err
		}
		s.nodes.Kind, s.nodes.N, s.nodes.Ints = batch.Node, len(ids), ids
		s.out.N, s.out.Weights = len(ids), weights
		return s.emit(&s.out)
	})
}

func (s *collapse) Reset() {
	if !s.kept {
		s.tally.Reset()
	}
}

type maskJoin struct {
	scaler
	op      *plan.MaskJoin
	column  int
	scratch batch.Vector
	shared  *flow.Shared[*graph.Tally]
	build   func() (*graph.Tally, error)
}

func (c *compiler) maskJoin(op *plan.MaskJoin, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	j := &maskJoin{
		scaler: scaler{link: c.link(), picker: flow.NewPicker(in, live)},
		op:     op, column: in.Column(op.Var), shared: sharedBy[flow.Shared[*graph.Tally]](c.Program, op),
	}
	var build *chain
	var last *collapse
	j.build = func() (*graph.Tally, error) {
		if build == nil {
			build = c.chain(op.Build, nil, nil, nil)
			last = build.holder().(*collapse)
			last.kept = true
		}
		last.tally.Reset()
		return last.tally, build.run(oneRow)
	}
	return j, j.picker.Layout
}

func (j *maskJoin) Push(b *flow.Batch) error {
	tally, err := j.shared.Get(j.worker.Run, j.build)
	if err != nil {
		return err
	}
	nodes, err := entities(b.Cols[j.column], batch.Node, &j.scratch)
	if err != nil {
		return err
	}
	j.factors = batch.Resize(j.factors, b.N)
	tally.Lookup(nodes, j.factors)
	if j.op.Exclude {
		for i := range j.factors {
			j.factors[i] ^= 1
		}
	}
	return j.scale(b, j.factors, j.op.Weigh)
}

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
	kept bool
	read reader
}

func (c *compiler) collapse(op *plan.Collapse, in flow.Layout) (stage, flow.Layout) {
	s := &collapse{link: c.link(), column: in.Column(op.Var), account: c.account(), tally: graph.NewTally(op.Weigh)}
	s.read = s.reader()
	return s, flow.Layout{op.Var}
}

func (s *collapse) Push(b *flow.Batch) error {
	return s.tally.Add(s.worker.Run, b.Cols[s.column].Ints, b.Weights, s.account)
}

func (s *collapse) absorb(other stage) error {
	return s.tally.Merge(s.worker, other.(*collapse).tally, s.account)
}

func (s *collapse) Finish() error {
	switch {
	case !s.kept:
		return s.emitShelf(s, s.read, 0, s.tally.Places())
	case s.profile != nil:
		// The join reads the tally itself, so its rows are gone through only to be counted.
		return s.eachBatch(s.worker, s.read, 0, s.tally.Places(), func(*flow.Batch) error { return nil })
	}
	return nil
}

func (s *collapse) reader() reader {
	var r graph.TallyReader
	nodes := &batch.Vector{Kind: batch.Node}
	out := &flow.Batch{Cols: []*batch.Vector{nodes}}
	return func(from, to int) (*flow.Batch, int, error) {
		next := s.tally.Read(&r, from, to, s.worker.BatchRows)
		nodes.N, nodes.Ints, out.N, out.Weights = len(r.IDs), r.IDs, len(r.IDs), r.Weights
		return out, next, nil
	}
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
	program *Program
	shared  *sharedBuild[*graph.Tally]
}

func (c *compiler) maskJoin(op *plan.MaskJoin, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	j := &maskJoin{
		scaler: scaler{link: c.link(), picker: flow.NewPicker(in, live)},
		op:     op, column: in.Column(op.Var), program: c.Program, shared: sharedBy[sharedBuild[*graph.Tally]](c.Program, op),
	}
	return j, j.picker.Layout
}

func (j *maskJoin) compileBuild(c *compiler) func() (*graph.Tally, error) {
	build := c.chain(j.op.Build, nil, nil, nil)
	last := build.holder().(*collapse)
	last.kept = true
	return func() (*graph.Tally, error) {
		last.tally.Reset()
		return last.tally, build.run(oneRow)
	}
}

func (j *maskJoin) Push(b *flow.Batch) error {
	tally, err := j.shared.get(j.program, j.worker, j.compileBuild)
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

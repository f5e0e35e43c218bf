package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// nodePairs makes batches out of pairs of an input row and a node.
type nodePairs struct {
	link
	picker *flow.Picker
	rows   []int32
	nodes  batch.Vector
	// lengths, if it is not nil, has a number for each pair. Those that it still lacks are length.
	lengths *batch.Vector
	length  int64
	// factors is empty, or says for how many pairs each stands.
	factors []int64
	all     []int32
}

func (p *nodePairs) init(c *compiler, node plan.Var, in flow.Layout, live plan.VarSet) {
	p.link, p.picker, p.nodes.Kind = c.link(), flow.NewPicker(in, live), batch.Node
	if live.Has(node) {
		p.picker.Add(node, &p.nodes)
	}
}

// setLength gives the number for the pairs that follow.
func (p *nodePairs) setLength(length int) {
	if p.lengths != nil && p.length != int64(length) {
		p.fillLengths()
		p.length = int64(length)
	}
}

func (p *nodePairs) fillLengths() {
	if known := p.lengths.N; known < len(p.rows) {
		p.lengths.Ints, p.lengths.N = slices.Grow(p.lengths.Ints, len(p.rows)-known)[:len(p.rows)], len(p.rows)
		p.lengths.Ints[known] = p.length
		batch.Repeat(p.lengths.Ints[known:])
	}
}

func (p *nodePairs) add(b *flow.Batch, row int, nodes []int64) error {
	for len(nodes) > 0 {
		held := len(p.rows)
		n := min(len(nodes), p.worker.BatchRows-held)
		rows := slices.Grow(p.rows, n)[:held+n]
		for i := held; i < len(rows); i++ {
			rows[i] = int32(row)
		}
		p.rows, p.nodes.Ints, nodes = rows, append(p.nodes.Ints, nodes[:n]...), nodes[n:]
		if len(p.rows) == p.worker.BatchRows {
			if err := p.flush(b); err != nil {
				return err
			}
		}
	}
	return nil
}

// addWeighed is add for pairs that each stand for a number of them. It cannot be mixed with the other ways to add.
func (p *nodePairs) addWeighed(b *flow.Batch, row int, nodes, factors []int64) error {
	for len(nodes) > 0 {
		n := min(len(nodes), p.worker.BatchRows-len(p.rows))
		p.factors = append(p.factors, factors[:n]...)
		if err := p.add(b, row, nodes[:n]); err != nil {
			return err
		}
		nodes, factors = nodes[n:], factors[n:]
	}
	return nil
}

// addSpan is add for the nodes that some edges lead to.
func (p *nodePairs) addSpan(b *flow.Batch, row int, source *graph.Source, span graph.Span) error {
	for span.Lo < span.Hi {
		held := len(p.rows)
		n := min(span.Len(), p.worker.BatchRows-held)
		p.rows, p.nodes.Ints = slices.Grow(p.rows, n+wide.Slack)[:held+n], slices.Grow(p.nodes.Ints, n+wide.Slack)[:held+n]
		wide.Spread(p.nodes.Ints[held:], p.rows[held:], source.Nbrs[span.Lo:], n, source.NodeBase, int32(row))
		if span.Lo += uint32(n); len(p.rows) == p.worker.BatchRows {
			if err := p.flush(b); err != nil {
				return err
			}
		}
	}
	return nil
}

// flush must end each Push.
func (p *nodePairs) flush(b *flow.Batch) error {
	defer p.Reset()
	if err := p.worker.Check(); err != nil {
		return err
	}
	if p.nodes.N = len(p.rows); p.lengths != nil {
		p.fillLengths()
	}
	out := p.picker.Take(b, p.rows)
	if len(p.factors) > 0 {
		p.all = flow.Sequence(p.all, 0, out.N)
		if err := multiplyWeights(out, p.factors, p.all); err != nil {
			return err
		}
	}
	return p.emit(out)
}

func (p *nodePairs) Reset() {
	if p.rows, p.nodes.Ints, p.factors = p.rows[:0], p.nodes.Ints[:0], p.factors[:0]; p.lengths != nil {
		p.lengths.Reset(batch.Int, 0)
	}
}

// valuePairs makes batches out of pairs of an input row and some values.
type valuePairs struct {
	link
	picker  *flow.Picker
	rows    []int32
	columns []batch.Vector
	// size counts the values' elements, so that a batch of long lists ends early.
	size int
}

// init takes the variables of the values, which may be NoVar or not live.
func (p *valuePairs) init(c *compiler, vars []plan.Var, in flow.Layout, live plan.VarSet) {
	p.link, p.picker, p.columns = c.link(), flow.NewPicker(in, live), make([]batch.Vector, len(vars))
	for i, v := range vars {
		if live.Has(v) {
			p.picker.Add(v, &p.columns[i])
		}
	}
}

func (p *valuePairs) add(b *flow.Batch, row int, values ...value.Value) error {
	p.rows = append(p.rows, int32(row))
	for i, v := range values {
		p.columns[i].Vals = append(p.columns[i].Vals, v)
		if list, ok := v.(value.List); ok {
			p.size += len(list)
		}
	}
	if len(p.rows) < p.worker.BatchRows && p.size < 1<<16 {
		return nil
	}
	return p.flush(b)
}

// flush must end each Push.
func (p *valuePairs) flush(b *flow.Batch) error {
	defer p.Reset()
	if err := p.worker.Check(); err != nil {
		return err
	}
	for i := range p.columns {
		p.columns[i].Load(p.columns[i].Vals)
	}
	return p.emit(p.picker.Take(b, p.rows))
}

func (p *valuePairs) Reset() {
	p.rows, p.size = p.rows[:0], 0
	for i := range p.columns {
		p.columns[i].Vals = p.columns[i].Vals[:0]
	}
}

// entities returns v, a column of nodes or of edges, as a vector of that kind. A variable that
// a pattern did not define may be boxed, all null, or something else altogether.
func entities(v *batch.Vector, kind batch.Kind, scratch *batch.Vector) (*batch.Vector, error) {
	if v.Kind == kind {
		return v, nil
	}
	scratch.Vals = batch.Resize(scratch.Vals, v.N)
	for i := range v.N {
		x := v.Get(i)
		if scratch.Vals[i] = x; x != nil && batch.KindFor(x) != kind {
			what := map[batch.Kind]string{batch.Node: "node", batch.Edge: "relationship"}[kind]
			return nil, typeError("a pattern expected a %s, but got the %s %s", what, x.Kind(), value.Brief(x))
		}
	}
	if scratch.Load(scratch.Vals); scratch.Kind == batch.Null {
		scratch.Reset(kind, 0)
		scratch.AppendNulls(v.N)
	}
	return scratch, nil
}

func typeError(format string, args ...any) *fault.Error {
	return fault.New(fault.Type, "InvalidArgumentType", format, args...)
}

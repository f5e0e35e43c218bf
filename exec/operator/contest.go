package operator

import (
	"errors"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/order"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// contest counts for a plan.Contest. It lists the inner rows once for each run of outer rows with
// the same node, and ranks each outer value among theirs.
type contest struct {
	op           plan.BinaryOp
	from, except int
	inner, outer eval.Expr
	heads        *flow.Picker
	rows         *nested
	edge         int
	// declined is the last run of the statement that met values which cannot be ranked.
	declined uint64

	// starts has the first outer row of each run, and then their number.
	starts       []int32
	input        *flow.Batch
	bars         *batch.Vector
	counts       []int64
	keys         [2][]int64
	present      []int64
	ranker       order.Ranker
	placesOfEdge []int32
}

var errCannotRank = errors.New("the values are not numbers or dates of one kind")

func (c *compiler) contest(op *plan.Contest, in flow.Layout) *contest {
	s := &contest{op: op.Op, from: in.Column(op.From), except: -1, outer: c.exprs.Compile(op.Outer, in), heads: flow.NewPicker(in, plan.SetOf(op.From))}
	wanted := plan.ExprReads(op.Inner)
	if op.Edge != plan.NoVar {
		wanted.Add(op.Edge)
	}
	s.rows = c.nested(op.Rows, s.heads.Layout, wanted, s.rank)
	s.inner = c.exprs.Compile(op.Inner, s.rows.chain.out)
	if op.Edge != plan.NoVar {
		s.edge, s.except = s.rows.chain.out.Column(op.Edge), in.Column(op.Except)
	}
	return s
}

// count adds to counts. It reports false, and clears them, to leave the batch to the plain subquery,
// which also reports any error as it should.
func (s *contest) count(b *flow.Batch, counts []int64) bool {
	nodes, run := b.Cols[s.from], s.rows.worker.Run
	if s.declined == run.ID || !isPlain(nodes, batch.Node) || s.except >= 0 && !isPlain(b.Cols[s.except], batch.Edge) {
		return false
	}
	s.starts = append(s.starts[:0], 0)
	for i := 1; i < b.N; i++ {
		if nodes.Ints[i] != nodes.Ints[i-1] {
			s.starts = append(s.starts, int32(i))
		}
	}
	if 2*len(s.starts) > b.N {
		return false
	}
	heads := s.heads.Take(b, s.starts)
	s.input, s.counts, s.starts = b, counts, append(s.starts, int32(b.N))
	var err error
	if s.bars, err = s.outer.Eval(b); err == nil {
		err = s.rows.run(heads)
	}
	if err != nil {
		s.declined = run.ID
		clear(counts)
	}
	return err == nil
}

func isPlain(v *batch.Vector, kind batch.Kind) bool { return v.Kind == kind && len(v.Nulls) == 0 }

// ranks returns integers in the order of v's elements.
func (s *contest) ranks(v *batch.Vector, buffer *[]int64) ([]int64, error) {
	switch {
	case v.Kind.IsOrdinal(), v.Kind == batch.Node && (s.op == plan.Equal || s.op == plan.NotEqual):
		return v.Ints, nil
	case v.Kind != batch.Float || wide.HasNaN(v.Floats):
		return nil, errCannotRank
	}
	*buffer = batch.Resize(*buffer, v.N)
	for i, x := range v.Floats {
		(*buffer)[i] = int64(value.FloatPrefix(x) ^ 1<<63)
	}
	return *buffer, nil
}

// rank takes in inner rows, which are tagged with their runs.
func (s *contest) rank(b *flow.Batch, runs []int64) error {
	v, err := s.inner.Eval(b)
	if err != nil || v.Kind == batch.Null || s.bars.Kind == batch.Null {
		return err
	}
	values, err := s.ranks(v, &s.keys[0])
	bars, barsErr := s.ranks(s.bars, &s.keys[1])
	if err != nil || barsErr != nil || v.Kind != s.bars.Kind {
		return errCannotRank
	}
	for from, to := 0, 0; from < b.N; from = to {
		for to < b.N && runs[to] == runs[from] {
			to++
		}
		present := values[from:to]
		if len(v.Nulls) != 0 {
			s.present = s.present[:0]
			for i, x := range present {
				if !v.Nulls[from+i] {
					s.present = append(s.present, x)
				}
			}
			present = s.present
		}
		if len(present) > 0 {
			s.rankRun(present, bars, int(s.starts[runs[from]]), int(s.starts[runs[from]+1]))
		}
	}
	if s.except >= 0 {
		s.uncountOwnEdges(b.Cols[s.edge], runs, v, values, bars)
	}
	return nil
}

func (s *contest) rankRun(values, bars []int64, from, to int) {
	s.ranker.Load(values, to-from)
	for row := from; row < to; row++ {
		var n int
		switch bar := bars[row]; {
		case len(s.bars.Nulls) != 0 && s.bars.Nulls[row]:
		case s.op == plan.Less, s.op == plan.LessOrEqual:
			n = s.ranker.Below(bar, s.op == plan.LessOrEqual)
		case s.op == plan.Greater, s.op == plan.GreaterOrEqual:
			n = len(values) - s.ranker.Below(bar, s.op == plan.Greater)
		case s.op == plan.Equal:
			n = s.ranker.Below(bar, true) - s.ranker.Below(bar, false)
		default:
			n = len(values) - s.ranker.Below(bar, true) + s.ranker.Below(bar, false)
		}
		s.counts[row] += int64(n)
	}
}

// uncountOwnEdges takes back the pairs in which both rows have the same edge.
func (s *contest) uncountOwnEdges(edges *batch.Vector, runs []int64, v *batch.Vector, values, bars []int64) {
	size := 4
	for size < 4*edges.N {
		size *= 2
	}
	places, mask := batch.Resize(s.placesOfEdge, size), uint64(size-1)
	s.placesOfEdge = places
	clear(places)
	for i, id := range edges.Ints {
		at := value.HashInt(id) & mask
		for places[at] != 0 {
			at = (at + 1) & mask
		}
		places[at] = int32(i) + 1
	}
	taken := s.input.Cols[s.except]
	for run := runs[0]; run <= runs[len(runs)-1]; run++ {
		for row := int(s.starts[run]); row < int(s.starts[run+1]); row++ {
			for at := value.HashInt(taken.Ints[row]) & mask; places[at] != 0; at = (at + 1) & mask {
				if i := int(places[at] - 1); edges.Ints[i] == taken.Ints[row] && runs[i] == run && !v.IsNull(i) && !s.bars.IsNull(row) {
					s.counts[row] -= int64(flow.Bit(holds(s.op, values[i], bars[row])))
				}
			}
		}
	}
}

func holds(op plan.BinaryOp, a, b int64) bool {
	switch {
	case a < b:
		return op == plan.Less || op == plan.LessOrEqual || op == plan.NotEqual
	case a > b:
		return op == plan.Greater || op == plan.GreaterOrEqual || op == plan.NotEqual
	}
	return op == plan.Equal || op == plan.LessOrEqual || op == plan.GreaterOrEqual
}

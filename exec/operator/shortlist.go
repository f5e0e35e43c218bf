package operator

import (
	"errors"
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// fewestListed is how many rows must MERGE a node for one scan by all their keys to beat one for each.
const fewestListed = 8

// shortlist stands in for an index while many rows MERGE a node. For each combination of values that they
// ask for, it has every node with those, and maybe some that have since been given others.
type shortlist struct {
	worker  *flow.Worker
	account *flow.Account
	// asked gives a row's values, and had those of a node.
	asked, had *eval.List
	row        *flow.Picker
	scan       *nested
	// test is the pattern's condition, on a row beside the nodes in tested.
	test           *eval.Condition
	beside         *flow.Picker
	tested, passed batch.Vector

	ready  bool
	table  *group.Table
	prober group.Prober
	groups []int32
	// nodes has those of each group of table, in order.
	nodes [][]int64
}

// shortlist returns nil unless op scans for one node by its properties, and changes no other.
func (c *compiler) shortlist(op *plan.Merge, in flow.Layout) *shortlist {
	node := op.Elements[0].Var
	if len(op.Elements) > 1 || len(op.Find) != 2 ||
		slices.ContainsFunc(slices.Concat(op.OnCreate, op.OnMatch), func(change plan.Change) bool { return plan.VarOf(change.Target) != node }) {
		return nil
	}
	scan, scans := op.Find[0].(*plan.Scan)
	filter, filters := op.Find[1].(*plan.Filter)
	if !scans || !filters || plan.HasVolatile(filter) || plan.HasSubquery(filter.Cond) {
		return nil
	}
	var asked, had []plan.Expr
	for _, cond := range plan.Conjuncts(filter.Cond) {
		equal, ok := cond.(*plan.Binary)
		if !ok || equal.Op != plan.Equal || plan.ExprReads(equal.Left).Only() != node || plan.ExprReads(equal.Right).Has(node) {
			return nil
		}
		had, asked = append(had, equal.Left), append(asked, equal.Right)
	}
	reads := plan.ExprReads(asked...)
	s := &shortlist{worker: c.worker, account: c.account(), row: flow.NewPicker(in, reads), beside: flow.NewPicker(in, reads)}
	s.beside.Add(node, &s.tested)
	s.asked, s.had = c.exprs.CompileAll(asked, s.row.Layout), c.exprs.CompileAll(had, flow.Layout{node})
	s.test, s.table = c.exprs.Condition(filter.Cond, s.beside.Layout), group.NewTable(s.account)
	profile := c.ProfileOf(scan)
	s.scan = c.nested(plan.Pipeline{&plan.Scan{Var: node, Labels: scan.Labels}}, nil, plan.SetOf(node), func(b *flow.Batch, _ []int64) error {
		if profile != nil {
			profile.Rows.Add(int64(b.N))
		}
		return s.enter(b.Cols[s.scan.chain.out.Column(node)])
	})
	return s
}

// prepare lists the nodes for the rows of b, if that pays. It leaves any error to be met without a list.
func (s *shortlist) prepare(b *flow.Batch) {
	s.drop()
	if s.ready = b.N >= min(fewestListed, s.worker.BatchRows); s.ready && s.fill(b) != nil {
		s.drop()
	}
}

func (s *shortlist) drop() {
	s.ready, s.nodes = false, nil
	s.table.Reset()
	s.account.Release()
}

func (s *shortlist) fill(b *flow.Batch) error {
	for from := 0; from < b.N; from += s.worker.BatchRows {
		piece := s.row.Range(b, from, min(from+s.worker.BatchRows, b.N))
		values, err := s.asked.Eval(piece)
		if err != nil {
			return err
		}
		s.groups = batch.Resize(s.groups, piece.N)
		if err := errors.Join(s.table.Assign(values, s.groups), s.worker.Check(), s.reserve(0)); err != nil {
			return err
		}
	}
	if err := s.reserve(24 * s.table.Len()); err != nil {
		return err
	}
	s.nodes = make([][]int64, s.table.Len())
	return s.scan.run(oneRow)
}

var errNoRoom = errors.New("the memory is needed for what is written")

func (s *shortlist) reserve(bytes int) error {
	if s.worker.Pool.IsHalfFull() {
		return errNoRoom
	}
	return s.account.Reserve(int64(bytes))
}

// enter lists nodes under the values that they have now.
func (s *shortlist) enter(nodes *batch.Vector) error {
	values, err := s.had.Eval(&flow.Batch{N: nodes.N, Cols: []*batch.Vector{nodes}})
	if err != nil {
		return err
	}
	s.groups = batch.Resize(s.groups, nodes.N)
	s.prober.Find(s.table, values, s.groups)
	entered := 0
	for i, g := range s.groups {
		if g == group.Absent {
			continue
		}
		if at, listed := slices.BinarySearch(s.nodes[g], nodes.Ints[i]); !listed {
			s.nodes[g], entered = slices.Insert(s.nodes[g], at, nodes.Ints[i]), entered+1
		}
	}
	return s.reserve(flow.GrowthFactor * 8 * entered)
}

// note must follow the creation of a node, and each change to one.
func (s *shortlist) note(node *batch.Vector) {
	if s.ready && s.enter(node) != nil {
		s.drop()
	}
}

// find returns the nodes that match for a row, or nil if it cannot tell.
func (s *shortlist) find(b *flow.Batch, row int) *batch.Vector {
	if !s.ready {
		return nil
	}
	// What a row asks for may have been changed by those before it.
	values, err := s.asked.Eval(s.row.Range(b, row, row+1))
	if err != nil {
		return nil
	}
	s.groups = s.groups[:1]
	if s.prober.Find(s.table, values, s.groups); s.groups[0] == group.Absent {
		return nil
	}
	s.passed.Reset(batch.Node, 0)
	for piece := range slices.Chunk(s.nodes[s.groups[0]], s.worker.BatchRows) {
		s.tested = batch.Vector{Kind: batch.Node, N: len(piece), Ints: piece}
		rows, err := s.test.Select(s.beside.Repeat(b, row, len(piece)))
		if err != nil {
			return nil
		}
		for _, at := range rows {
			s.passed.Ints, s.passed.N = append(s.passed.Ints, piece[at]), s.passed.N+1
		}
	}
	return &s.passed
}

package operator

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// traverse follows paths of variable length from one row at a time.
type traverse struct {
	link
	op       *plan.Traverse
	longest  int
	from, to int
	scratch  [2]batch.Vector
	labels   *graph.NodeTest
	// search runs for each row whose nodes are not null; target is one only with Into.
	search func(start, target int64) error
	input  *flow.Batch
	row    int

	// Rows go out through paths if their edges are read, and otherwise through ends.
	paths *pathRows
	ends  *nodePairs
	nodes []int64
}

func (c *compiler) traverse(op *plan.Traverse, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	t := &traverse{link: c.link(), op: op, longest: op.Max, from: in.Column(op.From), labels: graph.NewNodeTest(&c.Run, op.Labels)}
	if op.Max == plan.Unbounded {
		t.longest = math.MaxInt
	}
	end := op.To
	if t.to = t.from; op.Into {
		t.to, end = in.Column(op.To), plan.NoVar
	}
	out := t.openOutlet(c, end, in, live)
	switch {
	case op.Search != plan.EveryPath && !op.Into:
		t.search = c.shortestFrom(t, in)
	case op.Search != plan.EveryPath:
		t.search = c.shortestPath(t, in).search
	case op.Reach && op.Into && !plan.IsVolatile(op.Where):
		between, around := c.shortestPath(t, in), c.reach(t, in)
		t.search = func(start, target int64) error {
			if start == target {
				return around.search(start, target)
			}
			return between.search(start, target)
		}
	case op.Pooled && !slices.ContainsFunc(in, live.Union(plan.ExprReads(op.Where)).Has):
		return c.pooledReach(c.reach(t, in)), out
	case op.Reach:
		t.search = c.reach(t, in).search
	default:
		t.search = c.everyPath(t, in)
	}
	return t, out
}

func (t *traverse) openOutlet(c *compiler, end plan.Var, in flow.Layout, live plan.VarSet) flow.Layout {
	edges := t.op.Edges
	if live.Has(edges) && !t.op.Counted {
		t.paths = &pathRows{}
		t.paths.init(c, end, edges, in, live)
		return t.paths.picker.Layout
	}
	t.ends = &nodePairs{}
	if t.ends.init(c, end, in, live); live.Has(edges) {
		t.ends.lengths = &batch.Vector{Kind: batch.Int}
		t.ends.picker.Add(edges, t.ends.lengths)
	}
	return t.ends.picker.Layout
}

// stepper returns one for the operator's edges, taken in a direction.
func (c *compiler) stepper(t *traverse, direction plan.Direction, in flow.Layout) *graph.Stepper {
	op, step := t.op, plan.Step{Direction: direction, Types: t.op.Types}
	if op.Where == nil {
		return graph.NewStepper(c.worker, step, nil)
	}
	scope := flow.NewPicker(in, plan.ExprReads(op.Where))
	edge, node := scope.Add(op.Each, nil), scope.Add(op.Node, nil)
	cond := c.exprs.Condition(op.Where, scope.Layout)
	return graph.NewStepper(c.worker, step, func(l *graph.Lister) ([]int32, error) {
		b := scope.Repeat(t.input, t.row, len(l.Rows))
		b.Cols[edge], b.Cols[node] = &l.Edges, &l.Nodes
		return cond.Select(b)
	})
}

func (t *traverse) Push(b *flow.Batch) error {
	from, err := entities(b.Cols[t.from], batch.Node, &t.scratch[0])
	if err != nil {
		return err
	}
	to, err := entities(b.Cols[t.to], batch.Node, &t.scratch[1])
	if err != nil {
		return err
	}
	if t.paths != nil {
		t.paths.next = t.next
	} else {
		t.ends.next = t.next
	}
	for t.input, t.row = b, 0; t.row < b.N; t.row++ {
		if from.IsNull(t.row) || to.IsNull(t.row) || t.worker.HasDeleted() && !t.worker.Snapshot.NodeExists(value.VID(from.Ints[t.row])) {
			continue
		}
		if err := t.search(from.Ints[t.row], to.Ints[t.row]); err != nil {
			return err
		}
	}
	if t.paths != nil {
		return t.paths.flush(b)
	}
	return t.ends.flush(b)
}

func (t *traverse) Reset() {
	if t.paths != nil {
		t.paths.Reset()
	} else {
		t.ends.Reset()
	}
}

// endsAt reports whether a path may end at a node.
func (t *traverse) endsAt(node, target int64) bool {
	if t.op.Into {
		return node == target
	}
	return t.op.Labels == nil || t.labels.Passes(value.VID(node))
}

// withLabels returns those of nodes at which a path may end. They last until t.nodes is used again.
func (t *traverse) withLabels(nodes []int64) []int64 {
	if t.op.Labels == nil {
		return nodes
	}
	t.nodes = t.labels.Keep(append(t.nodes[:0], nodes...))
	return t.nodes
}

// found gives a row for a path, whose edges are in the order walked. It may turn them round.
func (t *traverse) found(end int64, edges []value.Edge) error {
	if t.paths == nil {
		return t.foundEnd(end, len(edges))
	}
	if t.op.Backward {
		slices.Reverse(edges)
	}
	return t.paths.add(t.input, t.row, end, edges)
}

// foundEnd is found for a path whose edges are not read.
func (t *traverse) foundEnd(end int64, length int) error {
	t.ends.setLength(length)
	return t.ends.add(t.input, t.row, []int64{end})
}

// foundAll gives a row for each of a span's edges that may be the last of a path, whose edges are not read.
func (t *traverse) foundAll(source *graph.Source, span graph.Span, target int64) error {
	if t.ends.setLength(t.longest); t.op.Into {
		return t.ends.addSpan(t.input, t.row, source, source.Narrow(span, target))
	}
	if t.labels.Partition(value.VID(source.NodeBase).Partition()) == value.True {
		return t.ends.addSpan(t.input, t.row, source, span)
	}
	t.nodes = t.nodes[:0]
	for _, offset := range source.Nbrs[span.Lo:span.Hi] {
		t.nodes = append(t.nodes, source.NodeBase|int64(offset))
	}
	return t.ends.add(t.input, t.row, t.labels.Keep(t.nodes))
}

func (c *compiler) everyPath(t *traverse, in flow.Layout) func(start, target int64) error {
	trails := graph.NewTrails(c.stepper(t, t.op.Direction, in), c.account())
	var home *homing
	if t.op.Into && t.longest > 1 && !plan.IsVolatile(t.op.Where) {
		home = c.homing(t, in)
		trails.Near = home.near
	}
	var target int64
	give := func(next []graph.Hop) error {
		if len(trails.Hops)+1 < t.op.Min {
			return nil
		}
		t.nodes = t.nodes[:0]
		for _, hop := range next {
			switch {
			case !t.endsAt(hop.Node, target):
			case t.paths == nil:
				t.nodes = append(t.nodes, hop.Node)
			default:
				if err := t.found(hop.Node, trails.Edges(hop)); err != nil {
					return err
				}
			}
		}
		if len(t.nodes) == 0 {
			return nil
		}
		t.ends.setLength(len(trails.Hops) + 1)
		return t.ends.add(t.input, t.row, t.nodes)
	}
	last := graph.NewLastSteps(trails, t.longest, t.op.Direction == plan.Either, func(source *graph.Source, span graph.Span) error {
		return t.foundAll(source, span, target)
	})
	visit := func(next []graph.Hop) ([]graph.Hop, error) {
		if err := give(next); err != nil {
			return nil, err
		}
		if home != nil {
			home.hops += len(next)
		}
		if len(trails.Hops)+2 == t.longest && last != nil && t.paths == nil {
			return nil, last.After(next)
		}
		return next, nil
	}
	return func(start, end int64) error {
		if target = end; t.op.Min > t.longest {
			return nil
		}
		if t.op.Min == 0 && t.endsAt(start, target) {
			if err := t.found(start, nil); err != nil {
				return err
			}
		}
		if home != nil {
			home.aim(target)
		}
		return trails.Walk(start, t.longest, visit)
	}
}

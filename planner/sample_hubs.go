package planner

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// Rows that reach a node over edges reach hubs more often than other nodes. Where the hubs of one
// type of edge are those of another, the next step finds many times the edges of an average node.

const (
	// hubsCost is the least estimated work, in nanoseconds, of a query that is planned again with samples.
	// A sample may be the first to read some lists from the disk.
	hubsCost = 500_000
	// A sample takes a few edges from each of sampledLists.
	sampledLists, sampledEdges = 256, 4
	// leastSkew is the smallest factor that a sample can tell from chance.
	leastSkew = 1.5
)

// skewAt returns how many times the average of edges a step finds from the rows of ops.
func (s *searcher) skewAt(ops plan.Pipeline, step plan.Step) float64 {
	skew := 1.0
	for _, op := range slices.Backward(ops) {
		switch op := op.(type) {
		case *plan.Collapse:
			return skew
		case *plan.HashJoin:
			at := slices.IndexFunc(op.Keys, func(key plan.Expr) bool { return plan.VarOf(key) == step.From })
			if table, ok := op.Build[len(op.Build)-1].(*plan.Tabulate); ok && at >= 0 && !op.Weigh && !op.Once {
				twin := step
				twin.From = plan.VarOf(table.Keys[at])
				skew = max(skew, s.skewAt(op.Build, twin))
			}
		case *plan.Expand:
			switch {
			case op.Into:
			case op.From == step.From:
				skew = max(skew, s.skew(op.Step, step))
			case op.To == step.From:
				skew = max(skew, s.skew(s.reversed(op.Step, op.To), step))
			}
		}
	}
	return skew
}

// skewInto is skewAt for a part that hangs on the rows of from.
func (s *searcher) skewInto(from *partial, hanging part) float64 {
	skew := 1.0
	for _, e := range hanging.edges {
		for _, v := range [...]plan.Var{e.From, e.To} {
			if to, direction := e.other(v); e.Length == nil && from.bound.Has(v) && !from.bound.Has(to) {
				skew = max(skew, s.skewAt(from.ops, plan.Step{From: v, Direction: direction, Types: e.Types, Labels: s.labels[to]}))
			}
		}
	}
	return skew
}

func (s *searcher) reversed(step plan.Step, to plan.Var) plan.Step {
	return plan.Step{From: to, Direction: step.Direction.Reverse(), Types: step.Types, Labels: s.labels[step.From]}
}

// skew returns how many times more pairs of edges two steps from one node give than their averages suggest.
func (s *searcher) skew(a, b plan.Step) float64 {
	if s.metJunction = true; s.skews == nil {
		return 1
	}
	d := s.domains[a.From]
	key := fmt.Sprint(s.labels[a.From], d.size, a.Direction, a.Types, a.Labels, b.Direction, b.Types, b.Labels)
	if s.skews[key] == 0 {
		// A sample that happens on a rare hub overstates, and both are unlikely to.
		if s.skews[key] = min(s.sampleSkew(d, a, b), s.sampleSkew(d, b, a)); s.skews[key] < leastSkew {
			s.skews[key] = 1
		}
	}
	return s.skews[key]
}

// sampleSkew draws some edges of a, and compares the edges of b at their nodes in d with the average.
// Lists that cannot be read are left out, for the run to report.
func (st *statistics) sampleSkew(d domain, a, b plan.Step) float64 {
	var buffer storage.ListBuffer
	var edges, pairs float64
	far, beyond := st.domain(a.Labels), st.domain(b.Labels)
	back := plan.Step{Direction: a.Direction.Reverse(), Types: a.Types}
	for _, part := range far.parts {
		st.eachAdjacency(back, part.partition, func(lists *storage.Adjacency) {
			end := uint64(st.snapshot.Nodes(part.partition).End())
			drawn := min(sampledLists, end)
			weight := part.fraction * d.fraction(lists.To) * float64(end) / float64(drawn)
			for i := uint64(0); i < drawn && weight > 0; i++ {
				// Each lies anywhere within its own stretch of the nodes.
				luck := value.HashInt(int64(i)) >> 32
				nodes, _, err := lists.List(uint32(i*end/drawn+luck%(end/drawn)), &buffer)
				for k, n := 0, min(len(nodes), sampledEdges); k < n && err == nil; k++ {
					node, share := nodes[(int(luck>>8)+k*len(nodes)/n)%len(nodes)], weight*float64(len(nodes))/float64(n)
					edges, pairs = edges+share, pairs+share*st.degree(b, lists.To, node, beyond)
				}
			}
		})
	}
	if edges == 0 {
		return 1
	}
	return pairs / edges / st.fanout(b, d, beyond)
}

// degree counts the edges of a step from one node, as fanout does for all.
func (st *statistics) degree(step plan.Step, partition value.LabelID, offset uint32, to domain) (edges float64) {
	st.eachAdjacency(step, partition, func(a *storage.Adjacency) {
		if n, err := a.Degree(offset); err == nil {
			edges += float64(n) * to.fraction(a.To)
		}
	})
	return edges
}

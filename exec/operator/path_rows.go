package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// pathRows is nodePairs with a list of edges beside each node.
type pathRows struct {
	nodePairs
	// edges has those of all the lists, and ends where each list ends.
	edges, lists batch.Vector
	ends         []int32
}

func (p *pathRows) init(c *compiler, end, edges plan.Var, in flow.Layout, live plan.VarSet) {
	p.nodePairs.init(c, end, in, live)
	p.picker.Add(edges, &p.lists)
	p.Reset()
}

func (p *pathRows) add(b *flow.Batch, row int, end int64, edges []value.Edge) error {
	p.edges.AppendEdges(edges)
	p.rows, p.nodes.Ints, p.ends = append(p.rows, int32(row)), append(p.nodes.Ints, end), append(p.ends, int32(p.edges.N))
	// A batch of long paths ends early.
	if len(p.rows) < p.worker.BatchRows && p.edges.N < flow.PieceRows {
		return nil
	}
	return p.flush(b)
}

// flush must end each Push.
func (p *pathRows) flush(b *flow.Batch) error {
	defer p.Reset()
	kept := batch.Vector{Kind: batch.Edge}
	kept.Append(&p.edges)
	p.worker.NoteChurn(kept.Bytes())
	p.lists.LoadLists(&kept, kept.Bytes(), append(make([]int32, 1, len(p.ends)+1), p.ends...))
	return p.nodePairs.flush(b)
}

func (p *pathRows) Reset() {
	p.nodePairs.Reset()
	p.edges.Reset(batch.Edge, 0)
	p.ends = p.ends[:0]
}

package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// deletion finds all its targets before it deletes any, since finding one may read another.
type deletion struct {
	writer
	op      *plan.Delete
	targets *eval.List
}

func (c *compiler) delete(op *plan.Delete, in flow.Layout) (stage, flow.Layout) {
	return &deletion{c.writer(), op, c.exprs.CompileAll(op.Targets, in)}, in
}

func (d *deletion) Push(b *flow.Batch) error {
	targets, err := d.targets.Eval(b)
	if err != nil {
		return err
	}
	for _, target := range targets {
		for row := range b.N {
			if err := d.remove(target.Get(row)); err != nil {
				return fault.At(err, d.op.Pos)
			}
			if err := d.wrote(); err != nil {
				return err
			}
		}
	}
	return d.emit(b)
}

func (d *deletion) remove(v value.Value) (err error) {
	tx, stats := d.worker.Tx, &d.worker.Stats
	switch v := v.(type) {
	case nil:
	case value.VID:
		deleted, edges, err := tx.DeleteNode(v, d.op.Detach)
		stats.NodesDeleted, stats.EdgesDeleted = stats.NodesDeleted+int64(flow.Bit(deleted)), stats.EdgesDeleted+int64(edges)
		return err
	case value.Edge:
		deleted, err := tx.DeleteEdge(v)
		stats.EdgesDeleted += int64(flow.Bit(deleted))
		return err
	case value.Path:
		for i := 0; i < len(v.Edges) && err == nil; i++ {
			err = d.remove(v.Edges[i])
		}
		for i := 0; i < len(v.Nodes) && err == nil; i++ {
			err = d.remove(v.Nodes[i])
		}
	default:
		return typeError("DELETE takes nodes, relationships and paths, not the %s %s", v.Kind(), value.Brief(v))
	}
	return err
}

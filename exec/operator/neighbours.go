package operator

import (
	"math"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/searchindex"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/index"
)

// neighbours searches a vector index for a plan.Nearest.
type neighbours struct {
	run    *flow.Worker
	op     *plan.Nearest
	window window
	// row has the columns that arguments, the query and the metric, read.
	row       *flow.Picker
	arguments *eval.List

	// index is nil when the last search could not use one.
	index *index.Index
	found []int64
	// enough says that no node outside the index can be among the results.
	enough bool
	hits   []topk.Hit
}

func (c *compiler) neighbours(op *plan.Nearest, in flow.Layout) neighbours {
	row := flow.NewPicker(in, plan.ExprReads(op.Query, op.Metric))
	return neighbours{
		run: c.worker, op: op, window: c.window(&op.Top), row: row,
		arguments: c.exprs.CompileAll([]plan.Expr{op.Query, op.Metric}, row.Layout),
	}
}

func (n *neighbours) label() (value.LabelID, bool) {
	return n.run.Snapshot.Catalog().LabelID(n.op.Label)
}

// search finds the nodes nearest to a row's query, and any that tie with the last of them. It gives
// up on arguments that are wrong or null, and leaves it to the Sort to say what they mean.
func (n *neighbours) search(b *flow.Batch, row int, among *idset.Set) error {
	n.index, n.found, n.window.known = nil, n.found[:0], false
	s := n.run.Snapshot
	label, _ := n.label()
	key, _ := s.Catalog().KeyID(n.op.Key)
	def := searchindex.Find(s.Catalog(), schema.VectorIndex, label, key)
	query, metric, ok := n.read(b, row)
	if !ok || def == nil {
		return nil
	}
	x, err := searchindex.VectorIndex(s, def)
	if err != nil {
		return err
	}
	k := n.window.end
	if metric != x.Config().Metric || len(query) != x.Dimensions() || !index.Measurable(metric, query) || k == 0 || k >= x.Len() {
		return nil
	}
	for q := (index.Query{Vector: query, K: k + 1, Among: among}); ; q.K *= 4 {
		if n.hits, err = searchindex.Nearest(n.run.Context, s, def, q, n.hits[:0]); err != nil {
			return err
		}
		if len(n.hits) < q.K || !tied(n.hits[k-1], n.hits[q.K-1]) {
			break
		}
	}
	for i, hit := range n.hits {
		if i < k || tied(n.hits[k-1], hit) {
			n.found = append(n.found, hit.ID)
		}
	}
	n.index, n.enough = x, n.op.IndexedOnly && len(n.found) >= k
	return nil
}

func (n *neighbours) read(b *flow.Batch, row int) (query []float32, metric vector.Metric, ok bool) {
	args, err := n.arguments.Eval(n.row.Range(b, row, row+1))
	if err != nil || n.window.open() != nil {
		return nil, 0, false
	}
	name, _ := args[1].Get(0).(value.String)
	if metric, err = vector.ParseMetric(string(name)); err == nil {
		query, err = vector.FromValue(args[0].Get(0), nil)
	}
	return query, metric, err == nil
}

// tied allows for a similarity rounding two distances to one number.
func tied(a, b topk.Hit) bool { return b.Key-a.Key <= 1e-14*(1+math.Abs(a.Key)) }

// lacks reports whether a node must pass because the last search could not judge it.
func (n *neighbours) lacks(node int64) bool { return n.index == nil || !n.index.Has(node) }

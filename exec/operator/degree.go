package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// degree counts the edges of one step from the lengths of lists.
type degree struct {
	edges   *edgeFinder
	profile *flow.Profile
	// except holds the columns of edges, or lists of them, that do not count.
	except []int
	// avoid is the column of a node that edges must not lead to, or -1.
	avoid  int
	add    spanVisitor
	input  *flow.Batch
	counts []int64
	taken  []value.Edge
}

func (c *compiler) degree(op *plan.Degree, in flow.Layout) *degree {
	d := &degree{edges: c.edgeFinder(op.Expand, in), profile: c.ProfileOf(op.Expand), avoid: -1}
	if op.Avoid != plan.NoVar {
		d.avoid = in.Column(op.Avoid)
	}
	for _, v := range op.Except {
		d.except = append(d.except, in.Column(v))
	}
	d.add = d.addSpans
	return d
}

// count adds to counts, which with atLeastOne need only tell zero from more.
func (d *degree) count(b *flow.Batch, counts []int64, atLeastOne bool) error {
	d.input, d.counts = b, counts
	var some []int64
	if atLeastOne {
		some = counts
	}
	done, err := d.addLengths(b, counts)
	if !done && err == nil {
		err = d.edges.find(b, some, d.add)
	}
	if d.profile != nil {
		for _, n := range counts {
			d.profile.Rows.Add(n)
		}
	}
	return err
}

// addLengths is the short way for a step that leaves no edge out.
func (d *degree) addLengths(b *flow.Batch, counts []int64) (done bool, _ error) {
	e := d.edges
	if b.N < 2 || e.connector != nil || e.intersector != nil || d.avoid >= 0 || len(d.except) > 0 || !isPlain(b.Cols[e.from], batch.Node) {
		return false, nil
	}
	return e.finder.AddDegrees(b.Cols[e.from].Ints, counts)
}

func (d *degree) addSpans(sources []graph.Source, spans []graph.Span, near []int64) error {
	counts := d.counts
	for _, span := range spans {
		counts[span.Row] += int64(span.Len())
	}
	if d.avoid >= 0 {
		d.subtractAvoided(sources, spans)
	}
	if len(d.except) == 0 {
		return nil
	}
	cut := d.edges.intersector != nil
	if taken := d.input.Cols[d.except[0]]; len(d.except) == 1 && taken.Kind == batch.Edge {
		for _, span := range spans {
			row := span.Row
			edge := value.Edge{ID: value.EID(taken.Ints[row]), Src: value.VID(taken.Src[row]), Dst: value.VID(taken.Dst[row])}
			counts[row] -= int64(flow.Bit(!taken.IsNull(int(row)) && inSpan(&sources[span.Source], span, near[row], edge, cut)))
		}
		return nil
	}
	for _, span := range spans {
		d.taken = d.taken[:0]
		for _, at := range d.except {
			v := d.input.Cols[at].Get(int(span.Row))
			list, ok := value.AsList(v)
			if !ok {
				list = value.List{v}
			}
			for _, x := range list {
				if edge, ok := x.(value.Edge); ok && !slices.Contains(d.taken, edge) {
					d.taken = append(d.taken, edge)
					counts[span.Row] -= int64(flow.Bit(inSpan(&sources[span.Source], span, near[span.Row], edge, cut)))
				}
			}
		}
	}
	return nil
}

func (d *degree) subtractAvoided(sources []graph.Source, spans []graph.Span) {
	avoided := d.input.Cols[d.avoid]
	for _, span := range spans {
		switch row := int(span.Row); {
		case avoided.IsNull(row):
			d.counts[row] = 0 // nothing is known to differ from null
		case avoided.Kind == batch.Node:
			d.counts[row] -= int64(sources[span.Source].Narrow(span, avoided.Ints[row]).Len())
		default:
			if node, ok := avoided.Get(row).(value.VID); ok {
				d.counts[row] -= int64(sources[span.Source].Narrow(span, int64(node)).Len())
			}
		}
	}
}

// inSpan reports whether a span of node's edges has edge in it. With cut, it may be part of a list.
func inSpan(source *graph.Source, span graph.Span, node int64, edge value.Edge, cut bool) bool {
	near, far := int64(edge.Src), int64(edge.Dst)
	if source.Incoming {
		near, far = far, near
	}
	if near != node || ((int64(edge.ID)^source.EdgeBase)|(far^source.NodeBase))>>value.OffsetBits != 0 {
		return false
	}
	if cut {
		if span = source.Narrow(span, far); span.Len() == 0 {
			return false
		}
	}
	// A list that is used where it lies has every living edge between its node and that partition.
	return source.Offsets != nil || slices.Contains(source.Edges[span.Lo:span.Hi], edge.ID.Offset())
}

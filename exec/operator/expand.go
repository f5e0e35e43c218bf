package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// edgeFinder finds the edges that an Expand matches for the rows of a batch.
type edgeFinder struct {
	from, other int
	scratch     [2]batch.Vector
	finder      *graph.Finder
	// At most one of these is set; other is then the column of its node.
	intersector *graph.Intersector
	connector   *graph.Connector
}

// spanVisitor is given edges, in order of row, and the nodes whose lists they are in.
type spanVisitor func(sources []graph.Source, spans []graph.Span, near []int64) error

func (c *compiler) edgeFinder(op *plan.Expand, in flow.Layout) *edgeFinder {
	f := &edgeFinder{from: in.Column(op.From), other: in.Column(op.From), finder: graph.NewFinder(&c.Run, op.Step)}
	switch {
	case op.Into:
		f.other, f.connector = in.Column(op.To), graph.NewConnector(&c.Run, op.Step, c.account())
	case op.Within != nil:
		f.other, f.intersector = in.Column(op.Within.From), graph.NewIntersector(c.worker, op, c.account())
	}
	return f
}

// find takes some as Connector.Connect does.
func (f *edgeFinder) find(b *flow.Batch, some []int64, visit spanVisitor) error {
	from, err := entities(b.Cols[f.from], batch.Node, &f.scratch[0])
	if err != nil {
		return err
	}
	other, err := entities(b.Cols[f.other], batch.Node, &f.scratch[1])
	if err != nil {
		return err
	}
	if f.connector != nil {
		return f.connector.Connect(from, other, some, visit)
	}
	visitSpans := func(spans []graph.Span) error { return visit(f.finder.Sources, spans, from.Ints) }
	for next := 0; next < b.N && err == nil; {
		var spans []graph.Span
		switch spans, next, err = f.finder.Find(from.Ints, from.Nulls, next); {
		case err != nil:
		case f.intersector != nil:
			err = f.intersector.Intersect(f.finder, spans, from.Ints, other, visitSpans)
		default:
			err = visitSpans(spans)
		}
	}
	return err
}

type expand struct {
	link
	inquiry
	edges  *edgeFinder
	lister *graph.Lister
	list   spanVisitor
	input  *flow.Batch
	round  []graph.Span
}

func (c *compiler) expand(op *plan.Expand, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	e := &expand{link: c.link(), inquiry: inquiry{in: in}, edges: c.edgeFinder(op, in)}
	picker, detail := flow.NewPicker(in, live), c.edgeDetail(op.Edge, live)
	var lister *graph.Lister
	lister = graph.NewLister(c.worker, detail, func() error { return e.emit(picker.Take(e.input, lister.Rows)) })
	if e.lister, e.list = lister, e.listInRounds; detail != graph.NoEdge {
		picker.Add(op.Edge, &lister.Edges)
	}
	if !op.Into && live.Has(op.To) {
		picker.Add(op.To, &lister.Nodes)
	} else {
		lister.OnlyEdges = detail == graph.EdgeID
	}
	return e, picker.Layout
}

func (e *expand) Push(b *flow.Batch) error {
	e.input = b
	return e.edges.find(b, nil, e.list)
}

func (e *expand) listInRounds(sources []graph.Source, spans []graph.Span, near []int64) error {
	if e.counts == nil {
		return e.lister.List(sources, spans, near)
	}
	for most := e.firstRound(); len(spans) > 0; most *= roundGrowth {
		round, n := batch.Resize(e.round, len(spans)), 0
		e.round = round
		for i, span := range spans {
			cut := span.Lo + uint32(min(span.Len(), most))
			round[i], spans[n] = graph.Span{Row: span.Row, Source: span.Source, Lo: span.Lo, Hi: cut}, span
			spans[n].Lo = cut
			n += flow.Bit(cut < span.Hi)
		}
		if err := e.lister.List(sources, round, near); err != nil {
			return err
		}
		rest := spans[:n]
		n = 0
		for _, span := range rest {
			rest[n] = span
			n += flow.Bit(e.isOpen(e.input, span.Row))
		}
		spans = rest[:n]
	}
	return nil
}

// ends defines the nodes of a bound edge.
type ends struct {
	valuePairs
	op      *plan.Ends
	edge    int
	scratch batch.Vector
}

func (c *compiler) ends(op *plan.Ends, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	e := &ends{op: op, edge: in.Column(op.Edge)}
	e.init(c, []plan.Var{op.From, op.To}, in, live)
	return e, e.picker.Layout
}

func (e *ends) Push(b *flow.Batch) error {
	edges, err := entities(b.Cols[e.edge], batch.Edge, &e.scratch)
	snapshot := e.worker.Snapshot
	for row := 0; row < b.N && err == nil; row++ {
		edge, ok := edges.Get(row).(value.Edge)
		if !ok || !snapshot.EdgeExists(edge.ID) || !e.op.Types.Holds(snapshot.Catalog().TypeName(edge.ID.Type())) {
			continue
		}
		if e.op.Direction != plan.Incoming {
			err = e.add(b, row, edge.Src, edge.Dst)
		}
		if err == nil && (e.op.Direction == plan.Incoming || e.op.Direction == plan.Either && edge.Src != edge.Dst) {
			err = e.add(b, row, edge.Dst, edge.Src)
		}
	}
	if err != nil {
		return err
	}
	return e.flush(b)
}

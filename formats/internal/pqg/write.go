package pqg

import (
	"bufio"
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

type writer struct {
	layout
	g    *graph.Source
	out  *parquetfile.Writer
	row  []value.Value
	rows int64
	// pids holds those that are taken, if any edge may bring its own.
	pids *graph.IDSet
}

// Write writes the current layout: the nodes, then a row for each subject and predicate.
func Write(g *graph.Source, out *bufio.Writer) (err error) {
	if err := g.AssignIDs(graph.IDRules{}); err != nil {
		return err
	}
	g.WarnOfSchema()
	g.WarnOfMetadata()
	w := &writer{g: g, layout: layout{byKey: map[string]*column{}}}
	var classes []string
	if err := w.walk(func(class string, props graph.Props) error {
		if class != edgeClass && class != "" && !slices.Contains(classes, class) {
			classes = append(classes, class)
		}
		w.admit(class, props)
		return nil
	}); err != nil {
		return err
	}
	if w.rows > math.MaxInt32 {
		return fault.New(fault.Limit, "", "the graph takes %d rows, and PQG numbers at most %d", w.rows, math.MaxInt32)
	}
	w.settle()
	if w.out, err = parquetfile.NewWriter(out, w.columns, w.footer(classes)); err != nil {
		return err
	}
	if err := w.walk(func(_ string, props graph.Props) error {
		for _, prop := range props {
			c := w.byKey[prop.Key]
			w.row[c.place] = c.stored(prop.Value)
		}
		return w.out.Append(w.row)
	}); err != nil {
		return err
	}
	return w.out.Close()
}

// walk fills in the fixed columns of each row, and calls finish with what is left.
func (w *writer) walk(finish func(class string, props graph.Props) error) error {
	w.row, w.rows, w.pids = make([]value.Value, max(len(w.columns), len(fixed))), 0, nil
	if w.g.HasKey(graph.IDKey) {
		w.pids = &graph.IDSet{}
	}
	if err := w.g.Nodes(func(n *graph.Node) error { return finish(w.node(n), n.Props) }); err != nil {
		return err
	}
	return w.g.Neighbourhoods(func(_ *graph.Node, edges []graph.Edge) error {
		slices.SortStableFunc(edges, func(a, b graph.Edge) int {
			return cmp.Or(cmp.Compare(a.Type, b.Type), value.Order(a.Props.Get(graph.IDKey), b.Props.Get(graph.IDKey)))
		})
		for len(edges) > 0 {
			n := 1
			for n < len(edges) && sharesRow(&edges[0], &edges[n]) {
				n++
			}
			w.edges(edges[:n])
			if err := finish(edgeClass, edges[0].Props); err != nil {
				return err
			}
			edges = edges[n:]
		}
		return nil
	})
}

func sharesRow(a, b *graph.Edge) bool {
	return a.Type == b.Type && slices.EqualFunc(a.Props, b.Props, func(p, q graph.Prop) bool {
		return p.Key == q.Key && value.Equivalent(p.Value, q.Value) &&
			string(value.AppendBinary(nil, p.Value)) == string(value.AppendBinary(nil, q.Value))
	})
}

func (w *writer) next() {
	clear(w.row)
	w.rows++
	w.row[rowID] = value.Int(w.rows)
}

func (w *writer) node(n *graph.Node) (class string) {
	w.next()
	id := graph.IDText(n.ID)
	if w.row[pid] = value.String(id); w.pids != nil {
		w.pids.Add(id)
	}
	n.KeepIntegerID()
	if _, had := graph.Cut[value.Value](&n.Props, labelsKey); had {
		w.g.Warn("the property %s is left out, since this format keeps labels under that name", labelsKey)
	}
	others := n.Labels
	if len(others) > 0 && others[0] != edgeClass {
		class, others = others[0], others[1:]
		w.row[otype] = value.String(class)
	}
	if len(others) > 0 {
		n.Props.Add(labelsKey, graph.StringList(others))
	}
	return class
}

// edges fills in the row of some edges that differ only in their targets. An id that cannot be
// their pid stays a property.
func (w *writer) edges(edges []graph.Edge) {
	w.next()
	e := &edges[0]
	if id, ok := e.Props.Get(graph.IDKey).(value.String); ok && !isMadeUp(id) && w.pids.Add(string(id)) {
		w.row[pid] = e.CutID()
	} else {
		w.row[pid] = value.String(madeUpEdge + strconv.FormatInt(w.rows, 10))
	}
	targets := make(value.List, len(edges))
	for i := range edges {
		targets[i] = value.Int(w.g.Number(edges[i].Dst) + 1)
	}
	w.row[otype], w.row[subject] = value.String(edgeClass), value.Int(w.g.Number(e.Src)+1)
	w.row[predicate], w.row[objects] = value.String(e.Type), targets
}

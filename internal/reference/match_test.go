package reference

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// labelTest holds if an entity has all of the labels, or any of them; negated turns it round.
type labelTest struct {
	labels       []string
	any, negated bool
}

func (t labelTest) String() string {
	text := strings.Join(t.labels, ":")
	if t.any {
		text = strings.Join(t.labels, "|")
	}
	if t.negated {
		text = "!(" + strings.ReplaceAll(text, ":", "&") + ")"
	}
	return prefixed(":", text)
}

func (t labelTest) admits(e *entity) bool {
	has := 0
	for _, label := range t.labels {
		if slices.Contains(e.labels, label) {
			has++
		}
	}
	return (has == len(t.labels) || t.any && has > 0) != t.negated
}

// element is what the patterns of nodes and edges share. An anonymous one has no name.
type element struct {
	name       string
	labels     labelTest
	properties entries
}

func (p element) admits(r *run, in row, e *entity) bool {
	for _, want := range p.properties {
		if value.Equal(e.properties[want.key], want.value.eval(r, in)) != value.True {
			return false
		}
	}
	return !e.deleted && p.labels.admits(e)
}

// bind gives the element the value v, unless it has another already.
func (p element) bind(in row, v value.Value) (row, bool) {
	if old, bound := in[p.name]; bound {
		return in, value.Equal(old, v) == value.True
	}
	return in.with(p.name, v), true
}

func (p element) String() string { return "(" + p.text("") + ")" }

func (p element) text(length string) string {
	return p.name + p.labels.String() + length + strings.TrimSuffix(" "+p.properties.String(), " {}")
}

type direction int

const (
	outgoing direction = iota
	incoming
	either
)

const unbounded = 1 << 30

// hop is an edge pattern and the node pattern after it.
type hop struct {
	edge, to  element
	direction direction
	// many marks a variable length. Otherwise min and max are 1.
	many     bool
	min, max int
	// direct leaves out walks to a node that a shorter one reaches. It saves work where only the
	// shortest are wanted and no condition chooses among them.
	direct bool
}

func (h hop) String() string {
	length := ""
	if h.many {
		length = strings.TrimSuffix(fmt.Sprintf("*%d..%d", h.min, h.max), fmt.Sprint(unbounded))
	}
	return fmt.Sprintf([]string{"-[%s]->%s", "<-[%s]-%s", "-[%s]-%s"}[h.direction], h.edge.text(length), h.to)
}

// extensions returns each way to add one of the hop's edges to a walk. A self-loop is one way.
func (h hop) extensions(r *run, in row, walk value.Path) (longer []value.Path) {
	at := walk.Nodes[len(walk.Nodes)-1]
	for _, i := range r.edgesAt[at] {
		e := &r.edges[i]
		far := e.dst
		if e.src != at || h.direction == incoming {
			if far = e.src; e.dst != at || h.direction == outgoing {
				continue
			}
		}
		if h.edge.admits(r, in, e) {
			r.spend()
			longer = append(longer, value.Path{Nodes: append(slices.Clip(walk.Nodes), far), Edges: append(slices.Clip(walk.Edges), r.edge(i))})
		}
	}
	return longer
}

type pattern struct {
	name  string
	start element
	hops  []hop
	// shortest is "", "shortestPath" or "allShortestPaths".
	shortest string
}

func (p pattern) String() string {
	text := p.start.String() + joined(p.hops, "")
	if p.shortest != "" {
		text = p.shortest + "(" + text + ")"
	}
	if p.name != "" {
		text = p.name + " = " + text
	}
	return text
}

// partial is a match so far: its row, the edges of the clause's earlier patterns, and the walk of this one.
type partial struct {
	row  row
	used []value.Edge
	walk value.Path
}

func (p pattern) matches(r *run, from partial) (found []partial) {
	first, end := value.VID(0), value.VID(len(r.nodes))
	if node, ok := from.row[p.start.name].(value.VID); ok {
		first, end = node, node+1
	}
	for node := first; node < end; node++ {
		r.spend()
		if bound, ok := p.start.bind(from.row, node); ok && p.start.admits(r, from.row, &r.nodes[node]) {
			found = append(found, partial{bound, from.used, value.Path{Nodes: []value.VID{node}}})
		}
	}
	for _, h := range p.hops {
		var longer []partial
		for _, m := range found {
			longer = append(longer, h.follow(r, m)...)
		}
		found = longer
	}
	for i, m := range found {
		found[i] = partial{row: m.row.with(p.name, m.walk), used: slices.Concat(m.used, m.walk.Edges)}
	}
	return found
}

// follow extends a match by a hop, one length after another, never using an edge twice.
func (h hop) follow(r *run, m partial) (found []partial) {
	walks := []value.Path{m.walk}
	distance := map[value.VID]int{m.walk.Nodes[0]: 0}
	for length := 0; length <= h.max && len(walks) > 0; length++ {
		var next []value.Path
		for _, walk := range walks {
			if bound, ok := h.arrive(r, m, walk); ok {
				found = append(found, partial{bound, m.used, walk})
			}
			if length == h.max {
				continue
			}
			for _, longer := range h.extensions(r, m.row, walk) {
				edge, far := longer.Edges[len(walk.Edges)], longer.Nodes[len(walk.Nodes)]
				if slices.Contains(m.used, edge) || slices.Contains(walk.Edges, edge) {
					continue
				}
				if d, seen := distance[far]; h.direct && seen && d <= length {
					continue
				}
				distance[far], next = length+1, append(next, longer)
			}
		}
		walks = next
	}
	return found
}

// arrive binds the hop's edge and node to the end of a walk that continues m's.
func (h hop) arrive(r *run, m partial, walk value.Path) (row, bool) {
	end, edges := walk.Nodes[len(walk.Nodes)-1], walk.Edges[len(m.walk.Edges):]
	if !h.to.admits(r, m.row, &r.nodes[end]) || len(edges) < h.min {
		return nil, false
	}
	list := value.List{}
	for _, e := range edges {
		list = append(list, e)
	}
	var edge value.Value = list
	if !h.many {
		edge = list[0]
	}
	bound, ok := h.edge.bind(m.row, edge)
	if !ok {
		return nil, false
	}
	return h.to.bind(bound, end)
}

type match struct {
	optional bool
	patterns []pattern
	where    expr
}

func (m match) String() string {
	if m.optional {
		return "OPTIONAL MATCH " + m.body()
	}
	return "MATCH " + m.body()
}

func (m match) body() string { return joined(m.patterns, ", ") + whereText(m.where) }

func whereText(condition expr) string {
	if condition == nil {
		return ""
	}
	return " WHERE " + condition.String()
}

func (m match) apply(r *run, rows []row) (out []row) {
	for _, in := range rows {
		found := []partial{{row: in}}
		for _, p := range m.patterns {
			var longer []partial
			for _, from := range found {
				longer = append(longer, p.matches(r, from)...)
			}
			found = longer
		}
		var passing []row
		for _, f := range found {
			if r.holds(m.where, f.row) {
				passing = append(passing, f.row)
			}
		}
		if m.patterns[0].shortest != "" {
			passing = m.keepShortest(passing)
		}
		if out = append(out, passing...); m.optional && len(passing) == 0 {
			out = append(out, merged(m.nulls(), in))
		}
	}
	return out
}

// keepShortest keeps the shortest of the paths between each two nodes, which come first, for each
// match of the one named edge that may stand beside them. A node is its own far end only where the length may be 0.
func (m match) keepShortest(rows []row) (kept []row) {
	type pair struct {
		from, to value.VID
		beside   value.Value
	}
	p, least := m.patterns[0], map[pair]int{}
	for _, in := range rows {
		path := in[p.name].(value.Path)
		ends := pair{from: path.Nodes[0], to: path.Nodes[len(path.Edges)]}
		if len(m.patterns) > 1 {
			ends.beside = in[m.patterns[1].hops[0].edge.name]
		}
		length, seen := least[ends]
		if (!seen || p.shortest == "allShortestPaths" && length == len(path.Edges)) && (ends.from != ends.to || p.hops[0].min == 0) {
			least[ends], kept = len(path.Edges), append(kept, in)
		}
	}
	return kept
}

func (m match) nulls() row {
	nulls := row{}
	for _, p := range m.patterns {
		nulls = nulls.with(p.name, nil).with(p.start.name, nil)
		for _, h := range p.hops {
			nulls = nulls.with(h.edge.name, nil).with(h.to.name, nil)
		}
	}
	return nulls
}

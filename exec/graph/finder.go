package graph

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Span is a sorted, non-empty piece of the edges of the node in one row: the entries from Lo up
// to Hi of one of a Finder's Sources.
type Span struct {
	Row, Source int32
	Lo, Hi      uint32
}

// Len counts the span's edges.
func (s Span) Len() int { return int(s.Hi - s.Lo) }

// Source holds lists of edges of one type that lead to one partition.
type Source struct {
	storage.CSR
	// NodeBase and EdgeBase turn offsets into ids.
	NodeBase, EdgeBase int64
	// Incoming says that the neighbours are the edges' sources.
	Incoming bool
}

// Edge returns the id of the edge at a position.
func (s *Source) Edge(at uint32) int64 {
	if s.Edges == nil {
		return s.EdgeBase | int64(s.FirstEdge+at)
	}
	return s.EdgeBase | int64(s.Edges[at])
}

// route is one adjacency that a step can take from a partition.
type route struct {
	adjacency *storage.Adjacency
	// copied is the Source for lists that are not used where they lie, because they have recent
	// changes or hold edges that the step must leave out.
	copied int32
	// testLabels and skipLoops ask for some edges to be left out. A step in either direction
	// meets a self-loop twice, and must take it once.
	testLabels, skipLoops bool
	groups                []group
}

// group is a row group's CSR, once it has been fetched.
type group struct {
	offsets []uint32
	source  int32
	fetched bool
}

type partitionRoutes struct {
	partition value.LabelID
	from, to  int
}

// copyLimit bounds the edges that are copied before the spans so far are handed on.
const copyLimit = 1 << 16

// Finder finds the edges that a step can take. What it returns lasts until its next call.
type Finder struct {
	Sources []Source

	run        *flow.Run
	step       plan.Step
	labels     *NodeTest
	view       flow.View
	shift      uint
	types      []value.TypeID
	routes     []route
	partitions []partitionRoutes
	spans      []Span
	copied     int
	buffer     storage.ListBuffer
}

// NewFinder returns a finder for the runs of r. It does not look at step.From.
func NewFinder(r *flow.Run, step plan.Step) *Finder {
	return &Finder{run: r, step: step, labels: NewNodeTest(r, step.Labels)}
}

// Leaves reports whether any node of a partition can take the step.
func (f *Finder) Leaves(partition value.LabelID) bool {
	f.begin()
	return len(f.routesFrom(partition)) > 0
}

// Of returns the spans of one node.
func (f *Finder) Of(node int64) ([]Span, error) {
	f.begin()
	err := f.locate(0, node, 1)
	return f.spans, err
}

// Find returns the spans of ids[from:next], in order of row, where next is as far as it got.
// nulls is as in a vector.
func (f *Finder) Find(ids []int64, nulls []bool, from int) (spans []Span, next int, err error) {
	f.begin()
	i, warmed := from, false
	for i < len(ids) && f.copied < copyLimit {
		if len(nulls) != 0 && nulls[i] {
			i++
			continue
		}
		if err := f.locate(i, ids[i], len(ids)-i); err != nil {
			return nil, 0, err
		}
		partition := value.VID(ids[i]).Partition()
		if i++; i == len(ids) {
			break
		}
		routes, base := f.routesFrom(partition), int64(value.MakeVID(partition, 0))
		for r := 0; !warmed && r < len(routes); r++ {
			prefetch.InGroups(routes[r].groups, &routes[r].groups[0].offsets, ids[i:], f.shift)
		}
		switch warmed = true; {
		case slices.ContainsFunc(routes, func(r route) bool { return r.testLabels || r.skipLoops }):
		case len(routes) == 1:
			i = f.locateRun(routes[0].groups, base, ids, nulls, i)
		default:
			i = f.locateRunByRoutes(routes, base, ids, nulls, i)
		}
	}
	return f.spans, i, nil
}

// locateRun is locate for as long as the nodes are in groups of one route that have been fetched.
func (f *Finder) locateRun(groups []group, base int64, ids []int64, nulls []bool, i int) int {
	n := len(f.spans)
	spans := slices.Grow(f.spans, len(ids)-i)[:n+len(ids)-i]
	shift := f.shift & 63
	mask := uint64(1)<<shift - 1
	for ; i < len(ids); i++ {
		if len(nulls) != 0 && nulls[i] {
			continue
		}
		offset := uint64(ids[i] - base)
		if offset>>shift >= uint64(len(groups)) {
			break
		}
		g, row := &groups[offset>>shift], offset&mask
		if row+1 >= uint64(len(g.offsets)) {
			if g.fetched {
				continue
			}
			break
		}
		lo, hi := g.offsets[row], g.offsets[row+1]
		spans[n] = Span{int32(i), g.source, lo, hi}
		n += flow.Bit(lo != hi)
	}
	f.spans = spans[:n]
	return i
}

// locateRunByRoutes is locateRun for any number of routes.
func (f *Finder) locateRunByRoutes(routes []route, base int64, ids []int64, nulls []bool, i int) int {
	shift := f.shift & 63
	mask := uint64(1)<<shift - 1
	for ; i < len(ids); i++ {
		if len(nulls) != 0 && nulls[i] {
			continue
		}
		offset := uint64(ids[i] - base)
		if offset > math.MaxUint32 {
			break
		}
		n := len(f.spans)
		spans := slices.Grow(f.spans, len(routes))[:n+len(routes)]
		for r := range routes {
			groups := routes[r].groups
			if offset>>shift >= uint64(len(groups)) || !groups[offset>>shift].fetched {
				return i
			}
			if g, row := &groups[offset>>shift], offset&mask; row+1 < uint64(len(g.offsets)) {
				lo, hi := g.offsets[row], g.offsets[row+1]
				spans[n] = Span{int32(i), g.source, lo, hi}
				n += flow.Bit(lo != hi)
			}
		}
		f.spans = spans[:n]
	}
	return i
}

// Warm fetches the start of each of f's spans ahead.
func (f *Finder) Warm(spans []Span) { warm(f.Sources, spans, true, false) }

func (f *Finder) begin() {
	if f.view != f.run.View {
		f.view, f.shift = f.run.View, f.run.Snapshot.GroupShift()
		f.types = AppendTypes(f.types[:0], f.view.Snapshot, f.step.Types)
		f.Sources, f.routes, f.partitions, f.copied = f.Sources[:0], f.routes[:0], f.partitions[:0], 0
	}
	if f.copied > 0 {
		for i := range f.routes {
			source := &f.Sources[f.routes[i].copied]
			source.Nbrs, source.Edges = source.Nbrs[:0], source.Edges[:0]
		}
	}
	f.spans, f.copied = f.spans[:0], 0
}

func (f *Finder) routesFrom(partition value.LabelID) []route {
	for _, p := range f.partitions {
		if p.partition == partition {
			return f.routes[p.from:p.to]
		}
	}
	s, from := f.view.Snapshot, len(f.routes)
	groups := int(s.Nodes(partition).End()>>f.shift) + 1
	for _, typ := range f.types {
		for _, direction := range [...]storage.Direction{storage.Outgoing, storage.Incoming} {
			incoming := direction == storage.Incoming
			if f.step.Direction != plan.Either && incoming != (f.step.Direction == plan.Incoming) {
				continue
			}
			for _, adjacency := range s.Adjacencies(typ, direction, partition) {
				passes := f.labels.Partition(adjacency.To)
				if passes == value.False {
					continue
				}
				f.routes = slices.Grow(f.routes, 1)[:len(f.routes)+1]
				r := &f.routes[len(f.routes)-1]
				*r = route{
					adjacency: adjacency, copied: int32(len(f.Sources)), groups: batch.Resize(r.groups, groups),
					testLabels: passes == value.Unknown,
					skipLoops:  incoming && f.step.Direction == plan.Either && adjacency.To == partition && s.SelfLoops(typ) > 0,
				}
				clear(r.groups)
				f.Sources = append(f.Sources, Source{
					NodeBase: int64(value.MakeVID(adjacency.To, 0)), EdgeBase: int64(value.MakeEID(typ, 0)), Incoming: incoming,
				})
			}
		}
	}
	f.partitions = append(f.partitions, partitionRoutes{partition, from, len(f.routes)})
	return f.routes[from:]
}

// locate adds the spans of one node. coming is how many more nodes may follow it.
func (f *Finder) locate(row int, id int64, coming int) error {
	node := value.VID(id)
	offset := node.Offset()
	index, at := int(offset>>f.shift), int(offset&(1<<f.shift-1))
	routes := f.routesFrom(node.Partition())
	for i := range routes {
		r := &routes[i]
		if index >= len(r.groups) {
			continue
		}
		g := &r.groups[index]
		if !g.fetched {
			csr, err := r.adjacency.Group(uint32(index), 1+coming/64)
			if err != nil {
				return err
			}
			if csr == nil {
				nbrs, edges, err := r.adjacency.List(offset, &f.buffer)
				if err != nil {
					return err
				}
				f.copyList(row, offset, r, storage.CSR{Nbrs: nbrs, Edges: edges}, 0, uint32(len(nbrs)))
				continue
			}
			source := f.Sources[r.copied]
			source.CSR = *csr
			*g = group{offsets: csr.Offsets, source: int32(len(f.Sources)), fetched: true}
			f.Sources = append(f.Sources, source)
		}
		if at+1 >= len(g.offsets) || g.offsets[at] == g.offsets[at+1] {
			continue
		}
		lo, hi := g.offsets[at], g.offsets[at+1]
		if r.testLabels || r.skipLoops && holds(f.Sources[g.source].Nbrs[lo:hi], offset) {
			f.copyList(row, offset, r, f.Sources[g.source].CSR, lo, hi)
		} else {
			f.spans = append(f.spans, Span{int32(row), g.source, lo, hi})
		}
	}
	return nil
}

// copyList adds a span for a copy of the edges of a list that the step can take.
func (f *Finder) copyList(row int, self uint32, r *route, list storage.CSR, lo, hi uint32) {
	from, to := Source{CSR: list}, &f.Sources[r.copied]
	start := len(to.Nbrs)
	if !r.skipLoops && !r.testLabels && list.Edges != nil {
		to.Nbrs, to.Edges = append(to.Nbrs, list.Nbrs[lo:hi]...), append(to.Edges, list.Edges[lo:hi]...)
		lo = hi
	}
	for at := lo; at < hi; at++ {
		nbr := list.Nbrs[at]
		if r.skipLoops && nbr == self || r.testLabels && !f.labels.Passes(value.VID(to.NodeBase|int64(nbr))) {
			continue
		}
		to.Nbrs, to.Edges = append(to.Nbrs, nbr), append(to.Edges, uint32(from.Edge(at)))
	}
	if end := len(to.Nbrs); end > start {
		f.spans = append(f.spans, Span{int32(row), r.copied, uint32(start), uint32(end)})
		f.copied += end - start
	}
}

// lowerBound returns the first place in a sorted list whose entry is not less than x.
func lowerBound(list []uint32, x uint32) int {
	at, n := 0, len(list)
	for n > 1 {
		half := n / 2
		at += half & -flow.Bit(list[at+half-1] < x)
		n -= half
	}
	if n == 1 {
		at += flow.Bit(list[at] < x)
	}
	return at
}

func holds(list []uint32, x uint32) bool {
	at := lowerBound(list, x)
	return at < len(list) && list[at] == x
}

func (f *Finder) narrow(span Span, node int64) Span { return f.Sources[span.Source].Narrow(span, node) }

// Narrow returns the part of one of the source's spans that leads to a node, which may be empty.
func (s *Source) Narrow(span Span, node int64) Span {
	if offset := node - s.NodeBase; span.Lo == span.Hi || offset < int64(s.Nbrs[span.Lo]) || offset > int64(s.Nbrs[span.Hi-1]) {
		span.Hi = span.Lo
		return span
	}
	span.Lo += uint32(lowerBound(s.Nbrs[span.Lo:span.Hi], uint32(node)))
	end := span.Lo
	for end < span.Hi && s.Nbrs[end] == uint32(node) {
		end++
	}
	span.Hi = end
	return span
}

// firstRun returns the part of one of the source's spans that leads to its first node.
func (s *Source) firstRun(span Span) Span {
	end := span.Lo + 1
	for end < span.Hi && s.Nbrs[end] == s.Nbrs[span.Lo] {
		end++
	}
	span.Hi = end
	return span
}

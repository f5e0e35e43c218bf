package graph

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// lopsided is how many times longer one list must be than another for searching in it to beat
// reading it.
const lopsided = 12

// longList is the length from which it is quicker to look for a node's edge from its other end.
const longList = 512

// neighbourhood is the lists of one node, the anchor, and on demand the set of their entries.
// Rows come in runs with one anchor, so the set is made once and probed many times.
type neighbourhood struct {
	run     *flow.Run
	account *flow.Account
	finder  *Finder
	anchor  int64
	view    flow.View
	spans   []Span
	length  int

	marked bool
	bits   PerNode[uint64]
	// dirty remembers the entries that were marked, since their lists may be gone by the time
	// they must be unmarked.
	dirty []markedList
	saved []uint32
}

type markedList struct {
	partition value.LabelID
	end       int
}

func newNeighbourhood(r *flow.Run, step plan.Step, account *flow.Account) *neighbourhood {
	return &neighbourhood{run: r, account: account, finder: NewFinder(r, step), bits: PerNode[uint64]{Shift: 6}}
}

func (n *neighbourhood) moveTo(anchor int64) (err error) {
	if n.anchor == anchor && n.view == n.run.View {
		return nil
	}
	n.view, n.marked, n.length = flow.View{}, false, 0
	if n.spans, err = n.finder.Of(anchor); err != nil {
		return err
	}
	for _, span := range n.spans {
		n.length += span.Len()
	}
	n.anchor, n.view = anchor, n.run.View
	return nil
}

func (n *neighbourhood) mark() error {
	if n.marked {
		return nil
	}
	start := 0
	for _, list := range n.dirty {
		bits := n.bits.Peek(list.partition)
		for _, nbr := range n.saved[start:list.end] {
			bits[nbr>>6] = 0
		}
		start = list.end
	}
	n.dirty, n.saved = n.dirty[:0], n.saved[:0]
	for _, span := range n.spans {
		source := &n.finder.Sources[span.Source]
		partition := value.VID(source.NodeBase).Partition()
		bits, err := n.bits.Array(n.run, partition, n.account)
		if err != nil {
			return err
		}
		nbrs := source.Nbrs[span.Lo:span.Hi]
		for _, nbr := range nbrs {
			bits[nbr>>6] |= 1 << (nbr & 63)
		}
		n.saved = append(n.saved, nbrs...)
		n.dirty = append(n.dirty, markedList{partition, len(n.saved)})
	}
	n.marked = true
	return nil
}

// has reports whether the anchor's lists hold a node.
func (n *neighbourhood) has(node int64) bool {
	return n.finder.holds(n.spans, node)
}

func (f *Finder) holds(spans []Span, node int64) bool {
	return slices.ContainsFunc(spans, func(span Span) bool { return f.narrow(span, node).Len() > 0 })
}

// Intersector cuts spans down to the nodes that a second step reaches from another node of the row.
type Intersector struct {
	worker *flow.Worker
	within *neighbourhood
	// back takes the second step the other way.
	back   *Finder
	common []Span
}

// NewIntersector returns an intersector with the second step.
func NewIntersector(w *flow.Worker, within plan.Step, account *flow.Account) *Intersector {
	back := NewFinder(w.Run, plan.Step{Direction: within.Direction.Reverse(), Types: within.Types})
	return &Intersector{worker: w, within: newNeighbourhood(w.Run, within, account), back: back}
}

// Intersect returns what is left of the first of spans, and the spans that it has not come to.
// anchors and nulls are the column of the other node.
func (x *Intersector) Intersect(f *Finder, spans []Span, anchors []int64, nulls []bool) (common, rest []Span, err error) {
	x.common = x.common[:0]
	for work := 0; len(spans) > 0 && len(x.common) < x.worker.BatchRows && work < 1<<20; {
		row := spans[0].Row
		if len(nulls) != 0 && nulls[row] {
			spans = spans[1:]
			continue
		}
		end, total := 0, 0
		for ; end < len(spans) && total < 1<<18 && anchors[spans[end].Row] == anchors[row] && (len(nulls) == 0 || !nulls[spans[end].Row]); end++ {
			total += spans[end].Len()
		}
		if err := x.intersectRun(f, spans[:end], anchors[row], total); err != nil {
			return nil, nil, err
		}
		spans, work = spans[end:], work+total
	}
	return x.common, spans, x.worker.Check()
}

func (x *Intersector) intersectRun(f *Finder, spans []Span, anchor int64, total int) error {
	within := x.within
	if err := within.moveTo(anchor); err != nil || within.length == 0 {
		return err
	}
	if within.length < lopsided*total {
		if err := within.mark(); err != nil {
			return err
		}
	}
	for _, span := range spans {
		source := &f.Sources[span.Source]
		nbrs := source.Nbrs[span.Lo:span.Hi]
		switch {
		case len(nbrs) > lopsided*within.length && len(within.spans) == 1:
			x.searchFor(f, span, within.finder, within.spans[0])
		case within.marked:
			x.common = appendMarked(x.common, span, nbrs, within.bits.Peek(value.VID(source.NodeBase).Partition()))
		case within.length >= longList:
			if err := x.searchBack(span, source, anchor); err != nil {
				return err
			}
		default:
			for i, nbr := range nbrs {
				if at := span.Lo + uint32(i); within.has(source.NodeBase | int64(nbr)) {
					x.common = append(x.common, Span{span.Row, span.Source, at, at + 1})
				}
			}
		}
	}
	return nil
}

func appendMarked(common []Span, span Span, nbrs []uint32, bits []uint64) []Span {
	for i, nbr := range nbrs {
		if bitAt(bits, nbr) != 0 {
			at := span.Lo + uint32(i)
			common = append(common, Span{span.Row, span.Source, at, at + 1})
		}
	}
	return common
}

// searchBack looks for the anchor in the lists of each node of a span.
func (x *Intersector) searchBack(span Span, source *Source, anchor int64) error {
	for at := span.Lo; at < span.Hi; at++ {
		lists, err := x.back.Of(source.NodeBase | int64(source.Nbrs[at]))
		if err != nil {
			return err
		}
		if x.back.holds(lists, anchor) {
			x.common = append(x.common, Span{span.Row, span.Source, at, at + 1})
		}
	}
	return nil
}

// searchFor looks for each entry of a short list in a long one.
func (x *Intersector) searchFor(f *Finder, long Span, other *Finder, short Span) {
	source := &other.Sources[short.Source]
	for _, nbr := range source.Nbrs[short.Lo:short.Hi] {
		// Starting after the last hit also keeps a repeated entry from being found twice.
		if found := f.narrow(long, source.NodeBase|int64(nbr)); found.Len() > 0 {
			x.common, long.Lo = append(x.common, found), found.Hi
		}
	}
}

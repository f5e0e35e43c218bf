package graph

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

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

// warm brings the lists of some rows' anchors into the cache, all at once.
func (n *neighbourhood) warm(anchors *batch.Vector, from, to int) error {
	spans, _, err := n.finder.Find(anchors.Ints[:to], anchors.Nulls, from)
	n.finder.Warm(spans)
	n.view = flow.View{} // the finder's spans are no longer the anchor's
	return err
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

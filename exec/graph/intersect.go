package graph

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// lopsided is how many times longer one list must be than another for searching in it to beat
// reading it.
const lopsided = 12

// longList is the length from which it is quicker to look for a node's edge from its other end.
const longList = 512

// fewRuns is how many anchors a batch may have without it paying to fetch their lists ahead.
const fewRuns = 256

// maxPause is the most batches that are intersected before a meeter that gave up is tried again.
const maxPause = 256

// Intersector cuts spans down to the nodes that a second step reaches from another node of the
// row, or to those that it does not reach.
type Intersector struct {
	worker *flow.Worker
	op     *plan.Expand
	within *neighbourhood
	// back takes the second step the other way.
	back         *Finder
	common, rest []Span

	// work is done by intersecting, and rate is what that last came to for each span.
	work, rate int
	// meeters are for rows that share the first node, and the second.
	meeters     [2]*meeter
	wait, pause int
}

// NewIntersector returns an intersector for an Expand that has a Within.
func NewIntersector(w *flow.Worker, op *plan.Expand, account *flow.Account) *Intersector {
	return &Intersector{worker: w, op: op, within: newNeighbourhood(w.Run, *op.Within, account), back: NewFinder(w.Run, reversed(*op.Within))}
}

// Intersect calls visit with what is left of f's spans, which are those of the nodes near.
// anchors is the column of the other node.
func (x *Intersector) Intersect(f *Finder, spans []Span, near []int64, anchors *batch.Vector, visit func([]Span) error) error {
	if len(spans) == 0 {
		return nil
	}
	runs := [2]int{countRuns(near), countRuns(anchors.Ints)}
	if met, err := x.meet(f, spans, near, anchors, runs); err != nil {
		return err
	} else if met {
		return visit(x.kept(spans))
	}
	f.Warm(spans)
	if runs[1] > fewRuns {
		if err := x.within.warm(anchors, int(spans[0].Row), int(spans[len(spans)-1].Row)+1); err != nil {
			return err
		}
	}
	x.work = 0
	for rest := spans; len(rest) > 0; {
		n, err := x.intersectSome(f, rest, anchors.Ints, anchors.Nulls)
		if err == nil {
			err = visit(x.kept(rest[:n]))
		}
		if err != nil {
			return err
		}
		rest = rest[n:]
	}
	x.rate = x.work / len(spans)
	return nil
}

// meet fills common by a meeter, if one of the nodes comes in runs and that proves less work.
func (x *Intersector) meet(f *Finder, spans []Span, near []int64, anchors *batch.Vector, runs [2]int) (met bool, err error) {
	if x.wait--; x.wait >= 0 || x.rate == 0 || len(anchors.Nulls) != 0 {
		return false, nil
	}
	nodes, steps := [2][]int64{near, anchors.Ints}, [2]plan.Step{x.op.Step, *x.op.Within}
	side := flow.Bit(runs[1] < runs[0])
	if 2*runs[side] > len(near) {
		return false, nil
	}
	if x.meeters[side] == nil {
		x.meeters[side] = newMeeter(x.worker, steps[side], steps[1-side])
	}
	x.common, err = x.meeters[side].meet(x.common[:0], f, spans, nodes[side], nodes[1-side], x.rate*len(spans))
	if errors.Is(err, errTooMuchWork) {
		x.pause = min(4*x.pause+4, maxPause)
		x.wait = x.pause
		return false, nil
	}
	x.pause /= 2
	return err == nil, err
}

// kept returns common, or what it leaves of spans if that is what is wanted.
func (x *Intersector) kept(spans []Span) []Span {
	if !x.op.Outside {
		return x.common
	}
	rest, common := slices.Grow(x.rest[:0], len(spans)+len(x.common)), x.common
	rest, n := rest[:cap(rest)], 0
	for _, span := range spans {
		for ; len(common) > 0 && common[0].Row == span.Row && common[0].Source == span.Source; common = common[1:] {
			rest[n] = Span{span.Row, span.Source, span.Lo, common[0].Lo}
			n += flow.Bit(span.Lo < common[0].Lo)
			span.Lo = common[0].Hi
		}
		rest[n] = span
		n += flow.Bit(span.Lo < span.Hi)
	}
	x.rest = rest[:n]
	return x.rest
}

// intersectSome fills common from the first n of spans.
func (x *Intersector) intersectSome(f *Finder, spans []Span, anchors []int64, nulls []bool) (n int, err error) {
	x.common = x.common[:0]
	for read := 0; n < len(spans) && len(x.common) < x.worker.BatchRows && read < 1<<20; {
		row := spans[n].Row
		if len(nulls) != 0 && nulls[row] {
			n++
			continue
		}
		end, total := n, 0
		for ; end < len(spans) && total < 1<<18 && anchors[spans[end].Row] == anchors[row] && (len(nulls) == 0 || !nulls[spans[end].Row]); end++ {
			total += spans[end].Len()
		}
		if err := x.intersectRun(f, spans[n:end], anchors[row], total); err != nil {
			return 0, err
		}
		n, read = end, read+total
	}
	return n, x.worker.Check()
}

func (x *Intersector) intersectRun(f *Finder, spans []Span, anchor int64, total int) error {
	within := x.within
	x.work += workSearch
	if err := within.moveTo(anchor); err != nil || within.length == 0 {
		return err
	}
	if !within.marked && within.length < lopsided*total {
		x.work += 2 * within.length
		if err := within.mark(); err != nil {
			return err
		}
	}
	if within.marked && total == len(spans) {
		x.work += total
		for len(spans) > 0 {
			spans = x.addMarkedSingles(&f.Sources[spans[0].Source], spans)
		}
	}
	for _, span := range spans {
		source := &f.Sources[span.Source]
		nbrs := source.Nbrs[span.Lo:span.Hi]
		switch {
		case len(nbrs) > lopsided*within.length && len(within.spans) == 1:
			x.work += workSearch * within.length
			x.searchFor(f, span, within.finder, within.spans[0])
		case within.marked:
			x.work += len(nbrs)
			x.addMarked(span, nbrs, within.bits.Peek(value.VID(source.NodeBase).Partition()))
		case within.length >= longList:
			x.work += 2 * workSearch * len(nbrs)
			if err := x.searchBack(span, source, anchor); err != nil {
				return err
			}
		default:
			x.work += workSearch * len(nbrs)
			for i, nbr := range nbrs {
				if at := span.Lo + uint32(i); within.has(source.NodeBase | int64(nbr)) {
					x.common = append(x.common, Span{span.Row, span.Source, at, at + 1})
				}
			}
		}
	}
	return nil
}

// addMarkedSingles is addMarked for spans of one edge each. It returns those from the first that is not of source.
func (x *Intersector) addMarkedSingles(source *Source, spans []Span) []Span {
	set, nbrs, own := x.within.bits.Peek(value.VID(source.NodeBase).Partition()), source.Nbrs, spans[0].Source
	n, i := len(x.common), 0
	common := slices.Grow(x.common, len(spans))[:n+len(spans)]
	for ; i < len(spans) && spans[i].Source == own; i++ {
		common[n] = spans[i]
		n += bitAt(set, nbrs[spans[i].Lo])
	}
	x.common = common[:n]
	return spans[i:]
}

func (x *Intersector) addMarked(span Span, nbrs []uint32, set []uint64) {
	for ; len(nbrs) > 0; span.Lo += 64 {
		some := nbrs[:min(len(nbrs), 64)]
		for marked := markedAmong(some, set); marked != 0; marked &= marked - 1 {
			at := span.Lo + uint32(bits.TrailingZeros64(marked))
			x.common = append(x.common, Span{span.Row, span.Source, at, at + 1})
		}
		nbrs = nbrs[len(some):]
	}
}

// markedAmong has a bit for each of at most 64 offsets. It has no branch that depends on them, and
// is kept apart so that all it needs fits in registers.
//
//go:noinline
func markedAmong(offsets []uint32, set []uint64) (marked uint64) {
	for _, offset := range slices.Backward(offsets) {
		marked += marked + uint64(bitAt(set, offset))
	}
	return marked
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

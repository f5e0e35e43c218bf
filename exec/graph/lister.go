package graph

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// EdgeDetail says how much of an edge is read.
type EdgeDetail uint8

// The levels of detail.
const (
	NoEdge EdgeDetail = iota
	EdgeID
	EdgeEnds
)

// Lister turns spans into batches with a row for each edge.
type Lister struct {
	// Rows holds the row of each edge's span, Nodes where it leads, and Edges the edge.
	Rows         []int32
	Nodes, Edges batch.Vector
	// OnlyEdges may be set, with EdgeID, where nobody reads Nodes.
	OnlyEdges bool

	worker *flow.Worker
	detail EdgeDetail
	// flush is called when the three are ready to be read.
	flush func() error
	// n counts the entries of the buffers, which have room for size and some slack.
	n, size                int
	rows                   []int32
	nodes, edges, src, dst []int64
	// ascending counts from 0.
	ascending []uint32
}

// spill is how many entries a short list is copied as, whatever its length: always doing the
// same is faster than mispredicting the end of a loop.
const spill = 4

// NewLister returns a lister that calls flush for each batch.
func NewLister(w *flow.Worker, detail EdgeDetail, flush func() error) *Lister {
	return &Lister{worker: w, detail: detail, flush: flush}
}

// reserve makes room for a batch, or for fewer rows if that is all there is to list.
func (l *Lister) reserve(spans []Span) {
	if l.size == l.worker.BatchRows {
		return
	}
	if total := totalLength(spans); total > l.size {
		l.size = min(2*total, l.worker.BatchRows)
		l.rows, l.nodes = make([]int32, l.size+wide.Slack), make([]int64, l.size+wide.Slack)
		if l.detail >= EdgeID {
			l.edges, l.ascending = make([]int64, l.size+wide.Slack), make([]uint32, l.size+wide.Slack)
			for i := range l.ascending {
				l.ascending[i] = uint32(i)
			}
		}
		if l.detail == EdgeEnds {
			l.src, l.dst = make([]int64, l.size+wide.Slack), make([]int64, l.size+wide.Slack)
		}
	}
}

// List flushes all the edges of spans. from holds the node of each row.
func (l *Lister) List(sources []Source, spans []Span, from []int64) error {
	l.reserve(spans)
	warm(sources, spans, !l.OnlyEdges, l.detail >= EdgeID)
	l.n = 0
	for i := 0; i < len(spans); {
		if l.detail == NoEdge {
			i += l.fillNodes(sources, spans[i:])
		} else {
			i += l.fillEdges(sources, spans[i:], from)
		}
		if err := l.emit(); err != nil {
			return err
		}
	}
	return nil
}

// warm fetches ahead the start of each list of nodes, of edges or of both.
func warm(sources []Source, spans []Span, nodes, edges bool) {
	// Lists that are read in order need no help.
	if n := len(spans); n < 2 || spans[0].Source == spans[n-1].Source && spans[0].Hi == spans[1].Lo && spans[n-2].Hi == spans[n-1].Lo {
		return
	}
	// A whole block is read at once, and may lie across two cache lines.
	first := &spans[0]
	if nodes {
		prefetch.Lists(sources, &sources[0].Nbrs, spans, &first.Source, &first.Lo, wide.Slack-1)
	}
	if edges && sources[first.Source].Edges != nil {
		prefetch.Lists(sources, &sources[0].Edges, spans, &first.Source, &first.Lo, wide.Slack-1)
	}
}

// fillNodes copies until the buffers are full, and returns how many spans it finished. It
// shortens the one at which it stopped.
func (l *Lister) fillNodes(sources []Source, spans []Span) int {
	n, size, rows, nodes := 0, l.size, l.rows, l.nodes
	for i := range spans {
		span := &spans[i]
		source := &sources[span.Source]
		base, row, length := source.NodeBase, span.Row, span.Len()
		if length <= spill && n+length <= size && int(span.Lo)+spill <= len(source.Nbrs) {
			nbrs := (*[spill]uint32)(source.Nbrs[span.Lo:])
			*(*[spill]int32)(rows[n:]) = [spill]int32{row, row, row, row}
			out := (*[spill]int64)(nodes[n:])
			out[0], out[1], out[2], out[3] = base|int64(nbrs[0]), base|int64(nbrs[1]), base|int64(nbrs[2]), base|int64(nbrs[3])
			n += length
			continue
		}
		take := min(length, size-n)
		wide.Spread(nodes[n:], rows[n:], source.Nbrs[span.Lo:], take, base, row)
		if n += take; take < length {
			span.Lo += uint32(take)
			l.n = n
			return i
		}
	}
	l.n = n
	return len(spans)
}

// fillEdges is fillNodes with the edges too.
func (l *Lister) fillEdges(sources []Source, spans []Span, from []int64) int {
	n, first := 0, sources[spans[0].Source].Edge(spans[0].Lo)
	l.Edges.Dense = true
	for i := range spans {
		span := &spans[i]
		source := &sources[span.Source]
		length := span.Len()
		l.Edges.Dense = l.Edges.Dense && source.Edges == nil && source.Edge(span.Lo) == first+int64(n)
		take := min(length, l.size-n)
		row := span.Row
		if !l.OnlyEdges {
			wide.Spread(l.nodes[n:], l.rows[n:], source.Nbrs[span.Lo:], take, source.NodeBase, row)
		}
		if source.Edges != nil {
			wide.Spread(l.edges[n:], l.rows[n:], source.Edges[span.Lo:], take, source.EdgeBase, row)
		} else {
			wide.Spread(l.edges[n:], l.rows[n:], l.ascending, take, source.Edge(span.Lo), row)
		}
		if l.detail == EdgeEnds {
			near, far := l.src[n:][:take], l.dst[n:][:take]
			if source.Incoming {
				near, far = far, near
			}
			for j, node := range l.nodes[n:][:take] {
				near[j], far[j] = from[row], node
			}
		}
		if n += take; take < length {
			span.Lo += uint32(take)
			l.n = n
			return i
		}
	}
	l.n = n
	return len(spans)
}

func (l *Lister) emit() error {
	n := l.n
	l.Rows = l.rows[:n]
	l.Nodes.Kind, l.Nodes.N, l.Nodes.Ints = batch.Node, n, l.nodes[:n]
	if l.detail >= EdgeID {
		l.Edges.Kind, l.Edges.N, l.Edges.Ints = batch.Edge, n, l.edges[:n]
	}
	if l.detail == EdgeEnds {
		l.Edges.Src, l.Edges.Dst = l.src[:n], l.dst[:n]
	}
	if err := l.worker.Check(); err != nil {
		return err
	}
	return l.flush()
}

package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// rememberedShare divides the memory limit into what all workers may hold for one remembered expression.
const rememberedShare = 32

// remembered evaluates an expression of a node when a run first meets that node. It gives up for
// the rest of the run if the values are large, or typed lists, maps or documents.
type remembered struct {
	worker  *flow.Worker
	account *flow.Account
	column  int
	body    subset
	// key, if set, is a property whose value stands for the node. byValue then serves in place of places.
	key     Expr
	least   batch.Vector
	span    int64
	byValue []int32
	offsets []int64

	runID  uint64
	gaveUp bool
	// places has, for each node that has been met, one more than its row in known.
	places graph.PerNode[int32]
	known  flow.Store

	rows, fresh []int32
	out         batch.Vector
}

func (c *Compiler) remembered(e *plan.Remembered, in flow.Layout) Expr {
	r := &remembered{worker: c.Worker, account: c.account(), column: in.Column(e.Node), body: c.subset(e.Body, in)}
	if e.Key != nil {
		r.key, r.byValue = c.Compile(e.Key, in), make([]int32, e.Span+1) // the last is for null
		r.least.Fill(e.Least, 1)
		r.span = e.Span
	}
	return r
}

func (r *remembered) Eval(b *flow.Batch) (*batch.Vector, error) {
	if r.runID != r.worker.ID {
		r.runID, r.gaveUp = r.worker.ID, false
		r.places.Clear()
		clear(r.byValue)
		r.known.Rewind()
	}
	if ids := r.idsOf(b); ids == nil || !r.place(ids) {
		return r.body.expr.Eval(r.body.All(b))
	}
	if len(r.fresh) > 0 {
		values, err := r.body.eval(b, r.fresh)
		r.gaveUp = err != nil || values.Kind > batch.Dict && values.Kind != batch.Boxed || !r.hasRoomFor(values.Bytes()) ||
			r.known.Append(&flow.Batch{N: values.N, Cols: []*batch.Vector{values}}, r.account) != nil
		if r.gaveUp {
			return r.Eval(b)
		}
	}
	r.out.Take(r.known.Cols[0], r.rows)
	r.out.Const = b.Cols[r.column].Const
	return &r.out, nil
}

// idsOf returns what each row's result is remembered by, or nil. A value's id is how far it lies past the least.
func (r *remembered) idsOf(b *flow.Batch) []int64 {
	nodes := b.Cols[r.column]
	if r.gaveUp || r.key == nil && (nodes.Kind != batch.Node || len(nodes.Nulls) > 0) {
		return nil
	}
	if r.key == nil {
		return nodes.Ints
	}
	values, err := r.key.Eval(b)
	if err != nil || values.Kind != r.least.Kind {
		return nil
	}
	r.offsets = batch.Resize(r.offsets, b.N)
	first, span, outside := r.least.Ints[0], r.span, 0
	for i, x := range values.Ints {
		r.offsets[i] = x - first
	}
	for i, null := range values.Nulls {
		r.offsets[i] &= int64(flow.Bit(null)) - 1
	}
	for _, offset := range r.offsets {
		outside |= flow.Bit(uint64(offset) >= uint64(span))
	}
	for i, null := range values.Nulls {
		r.offsets[i] |= span & -int64(flow.Bit(null))
	}
	if outside != 0 {
		return nil
	}
	return r.offsets
}

func (r *remembered) hasRoomFor(bytes int64) bool {
	return r.account.Held()+flow.GrowthFactor*bytes <= r.worker.Pool.Limit/rememberedShare/int64(r.worker.Options.Threads)
}

// place finds each node's row in known, and lists in fresh the rows of the batch that need new ones.
// It gives up if there is no room for the places.
func (r *remembered) place(ids []int64) bool {
	r.rows, r.fresh = batch.Resize(r.rows, len(ids)), r.fresh[:0]
	for end := 0; end < len(ids); {
		from := end
		end = graph.SamePartition(ids, from)
		places := r.placesOf(value.VID(ids[from]).Partition())
		if r.gaveUp = places == nil; r.gaveUp {
			return false
		}
		prefetch.At(places, ids[from:end])
		rows, signs := r.rows[from:end], int32(0)
		for i, id := range ids[from:end] {
			rows[i] = places[uint32(id)] - 1
			signs |= rows[i]
		}
		for i := from; signs < 0 && i < end; i++ {
			place := &places[uint32(ids[i])]
			if *place == 0 {
				r.fresh = append(r.fresh, int32(i))
				*place = int32(r.known.N + len(r.fresh))
			}
			r.rows[i] = *place - 1
		}
	}
	return true
}

func (r *remembered) placesOf(partition value.LabelID) []int32 {
	if r.key != nil {
		return r.byValue
	}
	if r.places.Peek(partition) == nil && !r.hasRoomFor(4*int64(r.worker.Snapshot.Nodes(partition).End())) {
		return nil
	}
	places, _ := r.places.Array(r.worker.Run, partition, r.account) // without the memory it gives nil
	return places
}

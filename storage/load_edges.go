package storage

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// EdgeLoader adds edges in bulk, under the same rules of concurrency as a NodeLoader. Their ends
// must exist when it is closed. It then gives them ids in order of source, so that outgoing lists
// need not store any.
type EdgeLoader struct {
	ctx   context.Context
	tx    *Tx
	typ   value.TypeID
	pairs map[partitionPair]*pairEdges
	pool  *pagePool
	// chunks holds the properties in order of arrival.
	chunks chunkBuilder
	err    error
}

// partitionPair has the partition of the sources above that of the destinations.
type partitionPair uint32

func (p partitionPair) ends() [2]value.LabelID {
	return [2]value.LabelID{value.LabelID(p >> 16), value.LabelID(p)}
}

// pairEdges is the edges between two partitions.
type pairEdges struct {
	edgePages
	spans [2]endSpan
	loops int64
}

// LoadEdges starts a load of edges of one type.
func (tx *Tx) LoadEdges(ctx context.Context, typ value.TypeID) (*EdgeLoader, error) {
	if tx.ended {
		return nil, errEnded
	}
	if err := tx.watchType(typ).admitNew(); err != nil {
		return nil, err
	}
	return &EdgeLoader{
		ctx: ctx, tx: tx, typ: typ, pairs: map[partitionPair]*pairEdges{}, pool: tx.pagePool(), chunks: chunkBuilder{shift: maxGroupShift},
	}, nil
}

// Append copies edges. Each call may bring other columns, of any kinds.
func (l *EdgeLoader) Append(src, dst []value.VID, columns []Column) error {
	if l.err == nil {
		l.err = l.append(src, dst, columns)
	}
	return l.err
}

func (l *EdgeLoader) append(src, dst []value.VID, columns []Column) error {
	if err := canceled(l.ctx); err != nil {
		return err
	}
	if len(src) != len(dst) {
		return fault.New(fault.Argument, "", "there are %d sources for %d destinations", len(src), len(dst))
	}
	columns, err := l.tx.admitColumns(l.tx.watchType(l.typ), len(src), columns)
	if err != nil {
		return err
	}
	for i := 0; i < len(src); {
		for _, end := range [...]value.VID{src[i], dst[i]} {
			if end != value.MakeVID(end.Partition(), end.Offset()) {
				return notFound(nodeEntity(end))
			}
		}
		pair := partitionPair(src[i].Partition())<<16 | partitionPair(dst[i].Partition())
		p := l.pairs[pair]
		if p == nil {
			p = &pairEdges{spans: [2]endSpan{{low: math.MaxUint32}, {low: math.MaxUint32}}}
			l.pairs[pair] = p
		}
		i += p.fill(src[i:], dst[i:], uint32(l.chunks.next)+uint32(i), l.pool)
	}
	return l.chunks.add(len(src), columns)
}

// fill takes the first edges, while they fit in a page and join the same partitions, and returns how many.
func (p *pairEdges) fill(src, dst []value.VID, number uint32, pool *pagePool) (n int) {
	p.makeRoom(pool)
	room := p.last[len(p.last):cap(p.last)]
	from, to, spans := src[0]>>32, dst[0]>>32, p.spans
	for most := min(len(src), len(room)); n < most && src[n]>>32 == from && dst[n]>>32 == to; n++ {
		a, b := src[n].Offset(), dst[n].Offset()
		room[n] = loadedEdge{a, b, number + uint32(n)}
		spans[Outgoing] = endSpan{min(spans[Outgoing].low, a), max(spans[Outgoing].high, a)}
		spans[Incoming] = endSpan{min(spans[Incoming].low, b), max(spans[Incoming].high, b)}
		if src[n] == dst[n] {
			p.loops++
		}
	}
	p.last, p.spans = p.last[:len(p.last)+n], spans
	return n
}

// Close puts the edges in the transaction.
func (l *EdgeLoader) Close() error {
	err := l.err
	if err == nil {
		err = l.install()
	}
	l.err, l.pairs, l.pool, l.chunks = errLoaderClosed, nil, nil, chunkBuilder{}
	return err
}

func (l *EdgeLoader) install() error {
	tx, n := l.tx, int(l.chunks.next)
	if tx.ended {
		return errEnded
	} else if n == 0 {
		return nil
	}
	tx.dropRecord()
	tx.typesAt = nil
	t := tx.view.editTable(tx.epoch, true, uint32(l.typ))
	first, err := t.claim(n)
	if err != nil {
		return err
	}
	if err := l.build(t, first); err != nil {
		return err
	}
	covered := func(def *schema.Index) int {
		if def.Type != l.typ {
			return 0
		}
		return n
	}
	if err := tx.indexLoaded(l.ctx, edgeEntity(value.MakeEID(l.typ, first)), n, covered); err != nil {
		return err
	}
	return tx.wrote()
}

// build gives the edges their lists and their columns in t, at the offsets from first on.
func (l *EdgeLoader) build(t *Table, first uint32) error {
	tx, lists := l.tx, listBuilder{tx: l.tx, table: t, pool: l.pool}
	if int64(l.chunks.next)*loadedEdgeBytes > tx.limit/loaderShare {
		lists.out = tx.newSpill()
	}
	arrived, err := l.arrivedColumns()
	if err != nil {
		return err
	}
	ordered := &chunkBuilder{shift: t.shift, next: uint64(first)}
	for _, pair := range slices.Sorted(maps.Keys(l.pairs)) {
		p, ends := l.pairs[pair], pair.ends()
		n := p.count()
		if err := l.admitEnds(ends, p); err != nil {
			return err
		}
		if err := lists.add(fanout.On(l.ctx), ends, p, first, func(g *sortedGroup) error {
			l.touch(ends, g, first+g.before)
			if err := reorder(arrived, g.numbers, ordered); err != nil {
				return err
			}
			return ordered.spill(tx)
		}); err != nil {
			return err
		}
		first += uint32(n)
	}
	if err := ordered.finish(); err != nil {
		return err
	}
	if err := lists.install(); err != nil {
		return err
	}
	if err := tx.installChunks(t, ordered.built); err != nil {
		return err
	}
	if lists.out != nil || ordered.out != nil {
		tx.adoptFiles()
	}
	return nil
}

// admitEnds checks that the ends of edges exist.
func (l *EdgeLoader) admitEnds(ends [2]value.LabelID, p *pairEdges) error {
	for side, partition := range ends {
		t := l.tx.view.table(false, uint32(partition))
		if p.spans[side].high < t.end && t.dead.count == 0 {
			continue
		}
		for _, page := range append(slices.Clip(p.full), p.last) {
			for i := range page {
				if offset := page[i][side]; offset >= t.end || !t.alive(offset) {
					return notFound(nodeEntity(value.MakeVID(partition, offset)))
				}
			}
		}
	}
	return nil
}

// touch notes the edges of outgoing lists for the guard.
func (l *EdgeLoader) touch(ends [2]value.LabelID, g *sortedGroup, first uint32) {
	tx := l.tx
	if tx.watchType(l.typ).guard == nil {
		return
	}
	tx.touchedEdges = slices.Grow(tx.touchedEdges, g.edges)
	for row := range uint32(g.rows) {
		for at := g.offsets[row]; at < g.offsets[row+1]; at++ {
			src, dst := value.MakeVID(ends[Outgoing], g.start+row), value.MakeVID(ends[Incoming], g.nbrs[at])
			tx.touchedEdges = append(tx.touchedEdges, value.Edge{ID: value.MakeEID(l.typ, first+at), Src: src, Dst: dst})
		}
	}
}

// arrivedColumns returns the properties, to be read by number of arrival.
func (l *EdgeLoader) arrivedColumns() (map[value.KeyID]*columnar.Column, error) {
	if err := l.chunks.flush(); err != nil {
		return nil, err
	}
	chunks := map[value.KeyID][]*columnar.Chunk{}
	for _, built := range l.chunks.built {
		list := chunks[built.key]
		for len(list) < int(built.group) {
			list = append(list, columnar.Empty)
		}
		chunks[built.key] = append(list, built.base.loaded.Load())
	}
	columns := map[value.KeyID]*columnar.Column{}
	for key, list := range chunks {
		columns[key] = columnar.NewColumn(list, l.chunks.shift)
	}
	return columns, nil
}

// reorder adds to a builder the properties of the edges with some numbers of arrival.
func reorder(arrived map[value.KeyID]*columnar.Column, numbers []uint32, ordered *chunkBuilder) error {
	var columns []Column
	for _, key := range slices.Sorted(maps.Keys(arrived)) {
		columns = append(columns, Column{key, &batch.Vector{}})
	}
	var ids []int64
	for part := range slices.Chunk(numbers, visitRows) {
		ids = batch.Resize(ids, len(part))
		for i, number := range part {
			ids[i] = int64(number)
		}
		for _, c := range columns {
			if err := arrived[c.Key].Gather(ids, c.Values); err != nil {
				return err
			}
		}
		if err := ordered.add(len(part), columns); err != nil {
			return err
		}
	}
	return nil
}

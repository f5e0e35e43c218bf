package storage

import (
	"cmp"
	"context"
	"maps"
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
	// chunks holds the properties in order of arrival.
	chunks chunkBuilder
	err    error
}

// partitionPair has the partition of the sources above that of the destinations.
type partitionPair uint32

func (p partitionPair) ends() [2]value.LabelID {
	return [2]value.LabelID{value.LabelID(p >> 16), value.LabelID(p)}
}

// pairEdges collects edges in blocks, so that growing never copies them.
type pairEdges struct {
	blocks [][]loadedEdge
	count  int
}

// loadedEdge has the offset of the source, at index Outgoing, that of the destination, at index
// Incoming, and the edge's number in order of arrival.
type loadedEdge [3]uint32

const (
	arrival       = 2
	maxBlockEdges = 1 << 16
)

// LoadEdges starts a load of edges of one type.
func (tx *Tx) LoadEdges(ctx context.Context, typ value.TypeID) (*EdgeLoader, error) {
	if tx.ended {
		return nil, errEnded
	}
	if err := tx.watchType(typ).admitNew(); err != nil {
		return nil, err
	}
	return &EdgeLoader{ctx: ctx, tx: tx, typ: typ, pairs: map[partitionPair]*pairEdges{}, chunks: chunkBuilder{shift: maxGroupShift}}, nil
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
		from, to := src[i]>>32, dst[i]>>32
		pair := partitionPair(src[i].Partition())<<16 | partitionPair(dst[i].Partition())
		p := l.pairs[pair]
		if p == nil {
			p = &pairEdges{}
			l.pairs[pair] = p
		}
		block := p.room()
		for start := i; ; i++ {
			if i == len(src) || len(block) == cap(block) || src[i]>>32 != from || dst[i]>>32 != to {
				p.blocks[len(p.blocks)-1], p.count = block, p.count+i-start
				break
			}
			block = append(block, loadedEdge{src[i].Offset(), dst[i].Offset(), uint32(l.chunks.next) + uint32(i)})
		}
	}
	return l.chunks.add(len(src), columns)
}

// room returns the last block, which is not full.
func (p *pairEdges) room() []loadedEdge {
	if n := len(p.blocks); n == 0 || len(p.blocks[n-1]) == cap(p.blocks[n-1]) {
		p.blocks = append(p.blocks, make([]loadedEdge, 0, min(max(p.count, 16), maxBlockEdges)))
	}
	return p.blocks[len(p.blocks)-1]
}

// Close puts the edges in the transaction.
func (l *EdgeLoader) Close() error {
	err := l.err
	if err == nil {
		err = l.install()
	}
	l.err, l.pairs, l.chunks = errLoaderClosed, nil, chunkBuilder{}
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
	arrived, err := l.arrivedColumns()
	if err != nil {
		return err
	}
	ordered, next := &chunkBuilder{shift: t.shift, next: uint64(first)}, first
	for _, pair := range slices.Sorted(maps.Keys(l.pairs)) {
		p := l.pairs[pair]
		sorted := batch.Make[loadedEdge](p.count)
		if err := sortEdges(fanout.On(l.ctx), sorted, p.blocks, Outgoing); err != nil {
			return err
		}
		p.blocks = nil
		if err := l.admitEnds(pair, sorted, next); err != nil {
			return err
		}
		if err := l.installPair(t, pair, sorted, next, func() error { return reorder(arrived, sorted, ordered) }); err != nil {
			return err
		}
		next += uint32(p.count)
	}
	if err := ordered.flush(); err != nil {
		return err
	}
	if err := tx.installChunks(t, ordered.built); err != nil {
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

// admitEnds checks that the ends of edges exist, and notes the edges for the guard.
func (l *EdgeLoader) admitEnds(pair partitionPair, sorted []loadedEdge, first uint32) error {
	tx, ends := l.tx, pair.ends()
	for side, partition := range ends {
		t := tx.view.table(false, uint32(partition))
		for i := range sorted {
			if offset := sorted[i][side]; offset >= t.end || t.dead.count != 0 && !t.alive(offset) {
				return notFound(nodeEntity(value.MakeVID(partition, offset)))
			}
		}
	}
	if tx.watchType(l.typ).guard != nil {
		tx.touchedEdges = slices.Grow(tx.touchedEdges, len(sorted))
		for i, edge := range sorted {
			src, dst := value.MakeVID(ends[Outgoing], edge[Outgoing]), value.MakeVID(ends[Incoming], edge[Incoming])
			tx.touchedEdges = append(tx.touchedEdges, value.Edge{ID: value.MakeEID(l.typ, first+uint32(i)), Src: src, Dst: dst})
		}
	}
	return nil
}

// installPair builds the lists of both directions and the columns, side by side.
func (l *EdgeLoader) installPair(t *Table, pair partitionPair, sorted []loadedEdge, first uint32, columns func() error) error {
	tx, ends, job := l.tx, pair.ends(), fanout.On(l.ctx)
	reversed := batch.Make[loadedEdge](len(sorted))
	if err := sortEdges(job, reversed, [][]loadedEdge{sorted}, Incoming); err != nil {
		return err
	}
	out := t.editAdjacency(tx.epoch, Outgoing, ends[Outgoing], ends[Incoming])
	in := t.editAdjacency(tx.epoch, Incoming, ends[Incoming], ends[Outgoing])
	var inBytes, outBytes int64
	parts := [...]func() error{
		columns,
		func() (err error) {
			inBytes, err = in.addSorted(reversed, Incoming, first)
			return err
		},
		func() (err error) {
			for i := 0; i < len(sorted) && ends[Outgoing] == ends[Incoming]; i++ {
				if sorted[i][Outgoing] == sorted[i][Incoming] {
					out.loops++
				}
			}
			outBytes, err = out.addSorted(sorted, Outgoing, first)
			return err
		},
	}
	err := job.Each(len(parts), func(_, i int) error { return parts[i]() })
	tx.held.bases += inBytes + outBytes
	return err
}

// addSorted adds edges that are in order of their near end, and returns the bytes that they take.
// An edge's offset is first plus its place, if outgoing, or else plus its number.
func (a *Adjacency) addSorted(edges []loadedEdge, near Direction, first uint32) (size int64, err error) {
	a.count += int64(len(edges))
	for len(edges) != 0 {
		group := edges[0][near] >> a.shift
		n, _ := slices.BinarySearchFunc(edges, group, func(e loadedEdge, g uint32) int {
			return cmp.Or(cmp.Compare(e[near]>>a.shift, g), -1)
		})
		csr := groupCSR(edges[:n], near, 1<<a.shift-1, first)
		if c := a.cells.Get(group); c != nil {
			if csr, err = joinLists(c, csr); err != nil {
				return 0, err
			}
		}
		*a.cells.Edit(a.epoch, group) = &listCell{base: newListBase(csr)}
		if size, edges = size+csr.Size(), edges[n:]; near == Outgoing {
			first += uint32(n)
		}
	}
	return size, nil
}

func groupCSR(edges []loadedEdge, near Direction, mask, first uint32) *CSR {
	csr := &CSR{Offsets: make([]uint32, edges[len(edges)-1][near]&mask+2), Nbrs: make([]uint32, len(edges)), FirstEdge: first}
	for i := range edges {
		csr.Offsets[edges[i][near]&mask+1], csr.Nbrs[i] = uint32(i+1), edges[i][1-near]
	}
	for row := 1; row < len(csr.Offsets); row++ {
		csr.Offsets[row] = max(csr.Offsets[row], csr.Offsets[row-1])
	}
	if near == Outgoing {
		return csr
	}
	ids := make([]uint32, len(edges))
	for i := range edges {
		ids[i] = first + edges[i][arrival]
	}
	return columnar.NewCSR(csr.Offsets, csr.Nbrs, ids)
}

// joinLists returns a cell's lists with newer ones added.
func joinLists(c *listCell, added *CSR) (*CSR, error) {
	b, err := listLayout.peek(c)
	if err != nil {
		return nil, err
	}
	old, err := b.load()
	if err != nil {
		return nil, err
	}
	links := make([]columnar.Link, 0, len(added.Nbrs))
	for row := range uint32(added.Rows()) {
		for at, to := added.Span(row); at < to; at++ {
			links = append(links, columnar.Link{Row: uint16(row), Nbr: added.Nbrs[at], Edge: added.Edge(at)})
		}
	}
	return old.Merge(links), nil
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

// reorder adds the properties of sorted edges to a builder.
func reorder(arrived map[value.KeyID]*columnar.Column, sorted []loadedEdge, ordered *chunkBuilder) error {
	var columns []Column
	for _, key := range slices.Sorted(maps.Keys(arrived)) {
		columns = append(columns, Column{key, &batch.Vector{}})
	}
	var ids []int64
	for part := range slices.Chunk(sorted, visitRows) {
		ids = batch.Resize(ids, len(part))
		for i := range part {
			ids[i] = int64(part[i][arrival])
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

package storage

import (
	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/value"
)

// listBuilder makes the lists of loaded edges, for a table that is being edited.
type listBuilder struct {
	tx    *Tx
	table *Table
	pool  *pagePool
	// out takes the lists as they are made, if they are too many to hold.
	out   *dataWriter
	built []builtList
}

type builtList struct {
	dir   Direction
	ends  [2]value.LabelID
	group uint32
	base  *listBase
}

// add makes the lists of both directions for edges whose offsets start at first. Each of uses
// is given the outgoing lists in order, with the edges' numbers of arrival.
func (b *listBuilder) add(job fanout.Job, ends [2]value.LabelID, p *pairEdges, first uint32, uses ...func(*sortedGroup) error) error {
	n := p.count()
	if n <= cachedEdges {
		job.Workers = 1
	}
	out := b.adjacency(Outgoing, ends)
	out.count, out.loops = out.count+int64(n), out.loops+p.loops
	outgoing := newEdgeBuckets(Outgoing, p.spans, n, min(job.Workers, maxShares), out.shift, b.pool)
	incoming := newEdgeBuckets(Incoming, p.spans, n, 1, out.shift, b.pool)
	if err := outgoing.dealPages(job, p.drain(nil)); err != nil {
		return err
	}
	uses = append(uses, func(g *sortedGroup) error {
		return b.addGroup(Outgoing, ends, g, &CSR{Offsets: columnar.TrimOffsets(g.offsets), Nbrs: g.nbrs, FirstEdge: first + g.before})
	}, func(g *sortedGroup) error {
		incoming.dealOutgoing(g, first+g.before)
		return nil
	})
	if err := outgoing.sort(job, b.out == nil, uses...); err != nil {
		return err
	}
	b.adjacency(Incoming, ends).count += int64(n)
	return incoming.sort(job, b.out == nil, func(g *sortedGroup) error {
		return b.addGroup(Incoming, ends, g, columnar.NewCSR(g.offsets, g.nbrs, g.numbers))
	})
}

func (b *listBuilder) adjacency(dir Direction, ends [2]value.LabelID) *Adjacency {
	return b.table.editAdjacency(b.tx.epoch, dir, ends[dir], ends[1-dir])
}

func (b *listBuilder) addGroup(dir Direction, ends [2]value.LabelID, g *sortedGroup, csr *CSR) (err error) {
	a := b.adjacency(dir, ends)
	group := g.start >> a.shift
	if c := a.cells.Get(group); c != nil {
		if csr, err = joinLists(c, csr); err != nil {
			return err
		}
	}
	base := newListBase(csr)
	if b.out != nil {
		base, err = listLayout.store(b.out, base)
	}
	b.built = append(b.built, builtList{dir, ends, group, base})
	return err
}

// install puts the lists in the table.
func (b *listBuilder) install() error {
	if b.out != nil {
		if err := b.out.seal(); err != nil {
			return err
		}
	}
	for _, built := range b.built {
		*b.adjacency(built.dir, built.ends).cells.Edit(b.tx.epoch, built.group) = &listCell{base: built.base}
		b.tx.held.bases += built.base.heapBytes()
	}
	return nil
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

package storage

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/storage/cow"
	"github.com/uniq-db/uniq/value"
)

// Direction is the way in which edges are followed.
type Direction uint8

// The directions.
const (
	Outgoing Direction = iota
	Incoming
)

// Adjacency holds the edges of one type between two partitions, listed by their nodes in the near
// one. Neighbours are offsets in the partition To, and edges are offsets in the type's table.
type Adjacency struct {
	To value.LabelID

	epoch cow.Epoch
	shift uint
	count int64
	// loops counts the self-loops of an outgoing Adjacency.
	loops int64
	cells cow.Map[*listCell]
}

// CSR holds the lists of one row group.
type CSR = columnar.CSR

// A list's patch is a chain of changes, the newest first, so that a hub takes one more as cheaply
// as any other node.
type (
	listCell = cell[CSR, *linkChange]
	listBase = base[CSR]
)

type linkChange struct {
	link columnar.Link
	// growth is what this change and the older ones add to the length of the list.
	growth int32
	epoch  cow.Epoch
	older  *linkChange
}

func (c *linkChange) grown() int32 {
	if c == nil {
		return 0
	}
	return c.growth
}

// linkChangeBytes is a linkChange with its share of the patch's trie.
const linkChangeBytes = 48

var listLayout = layout[CSR, *linkChange]{
	empty:  columnar.NoEdges,
	decode: columnar.ReadCSR,
	write:  (*CSR).Write,
	merge:  mergeLists,
	since:  linksSince,
}

func newListBase(csr *CSR) *listBase {
	return heapBase(csr, columnar.Summary{Count: len(csr.Nbrs)}, csr.Size())
}

// appendLinks adds one row's changes, sorted.
func appendLinks(links []columnar.Link, change *linkChange) []columnar.Link {
	start := len(links)
	for ; change != nil; change = change.older {
		links = append(links, change.link)
	}
	if len(links) > start+1 {
		columnar.SortLinks(links[start:])
	}
	return links
}

func mergeLists(c *listCell) (*listBase, error) {
	csr, err := c.base.load()
	if err != nil {
		return nil, err
	}
	links := make([]columnar.Link, 0, c.patchBytes/linkChangeBytes)
	for _, change := range c.patch.All() {
		links = appendLinks(links, change)
	}
	return newListBase(csr.Merge(links)), nil
}

func linksSince(patch *cow.Map[*linkChange], after cow.Epoch) (recent cow.Map[*linkChange], size int64) {
	e, touched := cow.NewEpoch(), patch.Since(after)
	for row, change := range touched.All() {
		var newest *linkChange
		for next := &newest; change != nil && change.epoch > after; change = change.older {
			*next = &linkChange{link: change.link, growth: change.growth, epoch: change.epoch}
			next, size = &(*next).older, size+linkChangeBytes
		}
		for kept := newest; kept != nil; kept = kept.older {
			kept.growth -= change.grown()
		}
		if newest != nil {
			*recent.Edit(e, row) = newest
		}
	}
	return recent, size
}

// Count returns the number of edges.
func (a *Adjacency) Count() int64 { return a.count }

// Group returns a group's lists. If some have changed since they were last merged it returns nil,
// and the caller uses List, until demand, the number of rows wanted, adds up to the cost of a merge.
func (a *Adjacency) Group(group uint32, demand int) (*CSR, error) {
	c := a.cells.Get(group)
	if c == nil {
		return columnar.NoEdges, nil
	}
	b, patched := c.current()
	if !patched {
		return b.load()
	}
	csr, err := b.load()
	if err != nil {
		return nil, err
	}
	cost := 64 + int64(csr.Rows()/8+len(csr.Nbrs)/64) + c.patchBytes/linkChangeBytes/2
	if c.waste.Add(min(int64(demand), cost)) < cost {
		return nil, nil
	}
	if b, err = listLayout.whole(c); err != nil {
		return nil, err
	}
	return b.load()
}

// Degree returns the length of one node's list, in constant time even if it has changed.
func (a *Adjacency) Degree(offset uint32) (int, error) {
	group, row := locate(offset, a.shift)
	c := a.cells.Get(group)
	if c == nil {
		return 0, nil
	}
	csr, err := c.base.load()
	if err != nil {
		return 0, err
	}
	from, to := csr.Span(row)
	return int(to-from) + int(c.patch.Get(row).grown()), nil
}

// ListBuffer is memory that List reuses.
type ListBuffer struct {
	lists columnar.Lists
	links []columnar.Link
}

// List returns one node's list. The slices must not be changed, and last until buf is used again.
func (a *Adjacency) List(offset uint32, buf *ListBuffer) (nbrs, edges []uint32, err error) {
	group, row := locate(offset, a.shift)
	c := a.cells.Get(group)
	if c == nil {
		return nil, nil, nil
	}
	b, patched := c.current()
	csr, err := b.load()
	if err != nil {
		return nil, nil, err
	}
	lists := &buf.lists
	lists.Nbrs, lists.Edges = lists.Nbrs[:0], lists.Edges[:0]
	if patched {
		if change := c.patch.Get(row); change != nil {
			buf.links = appendLinks(buf.links[:0], change)
			lists.AppendRow(csr, row, buf.links)
			c.waste.Add(int64(len(buf.links) / 2))
			return lists.Nbrs, lists.Edges, nil
		}
	}
	from, to := csr.Span(row)
	if csr.Edges != nil {
		return csr.Nbrs[from:to:to], csr.Edges[from:to:to], nil
	}
	lists.AppendEdges(csr, from, to)
	return csr.Nbrs[from:to:to], lists.Edges, nil
}

// each visits all edges in order, and caches no merge.
func (a *Adjacency) each(visit func(offset, nbr, edge uint32) error) error {
	for group, c := range a.cells.All() {
		b, err := listLayout.peek(c)
		if err != nil {
			return err
		}
		csr, err := b.load()
		if err != nil {
			return err
		}
		for row := range uint32(csr.Rows()) {
			for at, to := csr.Span(row); at < to; at++ {
				if err := visit(group<<a.shift|row, csr.Nbrs[at], csr.Edge(at)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func findAdjacency(lists []*Adjacency, to value.LabelID) (int, bool) {
	return slices.BinarySearchFunc(lists, to, func(a *Adjacency, to value.LabelID) int { return cmp.Compare(a.To, to) })
}

// editAdjacency needs t to be of epoch e.
func (t *Table) editAdjacency(e cow.Epoch, dir Direction, from, to value.LabelID) *Adjacency {
	lists := t.lists[dir].Get(uint32(from))
	at, found := findAdjacency(lists, to)
	if found && lists[at].epoch == e {
		return lists[at]
	}
	a := &Adjacency{To: to, shift: t.shift}
	if lists = slices.Clone(lists); found {
		*a, lists[at] = *lists[at], a
	} else {
		lists = slices.Insert(lists, at, a)
	}
	a.epoch, *t.lists[dir].Edit(e, uint32(from)) = e, lists
	return a
}

// link enters or removes an edge in the list of one of its ends. It needs t to be of epoch e.
func (t *Table) link(e cow.Epoch, dir Direction, near, far value.VID, edge uint32, removed bool, held *footprint) error {
	a, step := t.editAdjacency(e, dir, near.Partition(), far.Partition()), int64(1)
	if removed {
		step = -1
	}
	if a.count += step; near == far && dir == Outgoing {
		a.loops += step
	}
	if a.count == 0 {
		lists := t.lists[dir].Edit(e, uint32(near.Partition()))
		if *lists = slices.DeleteFunc(slices.Clone(*lists), func(other *Adjacency) bool { return other == a }); len(*lists) == 0 {
			t.lists[dir].Delete(e, uint32(near.Partition()))
		}
		return nil
	}
	group, row := t.locate(near.Offset())
	c := listLayout.edit(e, &a.cells, group)
	newest := c.patch.Edit(e, row)
	*newest = &linkChange{columnar.Link{Nbr: far.Offset(), Edge: edge, Row: uint16(row), Removed: removed}, (*newest).grown() + int32(step), e, *newest}
	c.patchBytes += linkChangeBytes
	held.patches += linkChangeBytes
	if changes := c.patchBytes / linkChangeBytes; changes < 1<<t.shift || 4*changes < int64(c.base.Count) {
		return nil
	}
	return listLayout.fold(c, held)
}

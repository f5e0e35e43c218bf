package storage

import (
	"fmt"
	"maps"

	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/value"
)

// edges verifies that each living edge is in one outgoing and one incoming list, with the same living ends.
func (c *checker) edges() error {
	var done, total int64
	for _, t := range c.s.edges.All() {
		total += t.Count()
	}
	for id, t := range c.s.edges.All() {
		progress.Report(c.ctx, "checking edges", done, total)
		done += t.Count()
		var sides [2]*edgeSide
		for dir := range sides {
			side := &edgeSide{
				checker: c, table: t, dir: Direction(dir), name: c.tableName(true, id),
				seen: make([]uint64, t.end/64+1), sums: map[[2]value.LabelID]uint64{},
			}
			if err := side.walk(); err != nil {
				return err
			}
			sides[dir] = side
		}
		if !maps.Equal(sides[Outgoing].sums, sides[Incoming].sums) {
			return c.inconsistent("in %s, the outgoing and incoming lists disagree about the ends of an edge", c.tableName(true, id))
		}
	}
	return nil
}

// edgeSide gathers what the lists of one direction say about a type's edges. It keeps a bit for
// each edge and not its ends, so that a large graph is checked in little memory.
type edgeSide struct {
	*checker
	table *Table
	dir   Direction
	name  string

	seen []uint64
	// sums adds up a hash of each edge with its ends, by source and destination partition.
	sums map[[2]value.LabelID]uint64
}

func (e *edgeSide) flaw(format string, args ...any) error {
	return e.inconsistent("in the %s lists of %s, %s", [...]string{"outgoing", "incoming"}[e.dir], e.name, fmt.Sprintf(format, args...))
}

func (e *edgeSide) walk() error {
	var count int64
	for from, lists := range e.table.lists[e.dir].All() {
		for _, a := range lists {
			if err := e.walkAdjacency(value.LabelID(from), a); err != nil {
				return err
			}
			count += a.count
		}
	}
	if count != e.table.Count() {
		return e.flaw("there are %d of its %d edges", count, e.table.Count())
	}
	return nil
}

func (e *edgeSide) walkAdjacency(from value.LabelID, a *Adjacency) error {
	near, far := e.s.table(false, uint32(from)), e.s.table(false, uint32(a.To))
	var count, loops int64
	var sum, lastEnds uint64
	var lastEdge uint32
	err := a.each(func(offset, nbr, edge uint32) error {
		ends := uint64(offset)<<32 | uint64(nbr)
		switch {
		case count%visitRows == 0 && e.ctx.Err() != nil:
			return canceled(e.ctx)
		case !e.table.alive(edge):
			return e.flaw("edge %d does not exist", edge)
		case !near.alive(offset) || !far.alive(nbr):
			return e.flaw("edge %d ends at a node that does not exist", edge)
		case e.seen[edge/64]>>(edge%64)&1 != 0:
			return e.flaw("edge %d stands twice", edge)
		case ends < lastEnds || ends == lastEnds && edge < lastEdge:
			return e.flaw("edge %d is out of order", edge)
		}
		e.seen[edge/64] |= 1 << (edge % 64)
		count, lastEnds, lastEdge = count+1, ends, edge
		if e.dir == Incoming {
			ends = uint64(nbr)<<32 | uint64(offset)
		} else if from == a.To && offset == nbr {
			loops++
		}
		sum += value.HashInt(int64(value.HashInt(int64(ends))) + int64(edge))
		return nil
	})
	if err != nil {
		return err
	}
	if count != a.count || loops != a.loops {
		return e.flaw("%d edges with %d self-loops are counted as %d with %d", count, loops, a.count, a.loops)
	}
	pair := [2]value.LabelID{from, a.To}
	e.sums[[2]value.LabelID{pair[e.dir], pair[1-e.dir]}] = sum
	return nil
}

package graph

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// longRun is the length of a run of rows with one node from which marking its neighbours pays.
const longRun = 6

// Connector finds the edges between two nodes of each row, from whichever end repeats more.
type Connector struct {
	sides [2]side
	nulls []bool
}

type side struct {
	finder *Finder
	around *neighbourhood
}

// NewConnector returns a connector for a step without labels.
func NewConnector(r *flow.Run, step plan.Step, account *flow.Account) *Connector {
	c := &Connector{}
	for i := range c.sides {
		c.sides[i] = side{NewFinder(r, step), newNeighbourhood(r, step, account)}
		step.Direction = step.Direction.Reverse()
	}
	return c
}

// Connect calls visit with spans that hold exactly the edges between two Node vectors, in order
// of row, and with the nodes whose lists they are in.
func (c *Connector) Connect(from, to *batch.Vector, visit func(sources []Source, spans []Span, near []int64) error) error {
	near, far, s, runs := from.Ints, to.Ints, c.sides[0], countRuns(from.Ints)
	if other := countRuns(far); other < runs || len(near) == 1 && c.farIsShorter(from, to) {
		near, far, s, runs = far, near, c.sides[1], other
	}
	c.nulls = batch.Resize(c.nulls, len(near))
	clear(c.nulls)
	for _, nulls := range [...][]bool{from.Nulls, to.Nulls} {
		for i, null := range nulls {
			c.nulls[i] = c.nulls[i] || null
		}
	}
	if runs*longRun <= len(near) {
		if err := c.ruleOut(s.around, near, far); err != nil {
			return err
		}
	}
	for next := 0; next < len(near); {
		spans, end, err := s.finder.Find(near, c.nulls, next)
		if err != nil {
			return err
		}
		n := 0
		for _, span := range spans {
			spans[n] = s.finder.narrow(span, far[span.Row])
			n += flow.Bit(spans[n].Len() > 0)
		}
		if err := visit(s.finder.Sources, spans[:n], near); err != nil {
			return err
		}
		next = end
	}
	return nil
}

// farIsShorter serves MERGE, which asks row by row between writes. A list that has just changed
// must be copied to be read, so a hub's would be copied for every edge that it gains.
func (c *Connector) farIsShorter(from, to *batch.Vector) bool {
	if from.IsNull(0) || to.IsNull(0) {
		return false
	}
	near := c.sides[0].finder.listed(from.Ints[0])
	return near > longRun && c.sides[1].finder.listed(to.Ints[0]) < near
}

// listed counts the edges in the lists that Of would read. Reading them reports any error.
func (f *Finder) listed(id int64) (edges int) {
	f.begin()
	node := value.VID(id)
	for _, r := range f.routesFrom(node.Partition()) {
		degree, _ := r.adjacency.Degree(node.Offset())
		edges += degree
	}
	return edges
}

// ruleOut treats as null the rows of long runs whose far node is no neighbour of the near one.
func (c *Connector) ruleOut(around *neighbourhood, near, far []int64) error {
	for start, end := 0, 0; start < len(near); start = end {
		if end = start + 1; c.nulls[start] {
			continue
		}
		for end < len(near) && near[end] == near[start] {
			end++
		}
		if end-start < longRun {
			continue
		}
		if err := around.moveTo(near[start]); err != nil {
			return err
		}
		if !around.marked && around.length > lopsided*(end-start) {
			continue
		}
		if err := around.mark(); err != nil {
			return err
		}
		for i := start; i < end; i++ {
			c.nulls[i] = c.nulls[i] || !around.has(far[i])
		}
	}
	return nil
}

func countRuns(ids []int64) int {
	runs := 1
	for i := 1; i < len(ids); i++ {
		runs += flow.Bit(ids[i] != ids[i-1])
	}
	return runs
}

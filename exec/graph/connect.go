package graph

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// longRun is the length of a run of rows with one node from which marking its neighbours pays.
const longRun = 6

// Connector finds the edges between two nodes of each row, from whichever end repeats more.
type Connector struct {
	sides [2]side
	loops loopNodes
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
// of row, and with the nodes whose lists they are in. A caller that asks only whether a row has
// an edge gives some: it may then be set to 1 for a row, in place of its spans.
func (c *Connector) Connect(from, to *batch.Vector, some []int64, visit func(sources []Source, spans []Span, near []int64) error) error {
	near, far, s, runs := from.Ints, to.Ints, c.sides[0], countRuns(from.Ints)
	if other := countRuns(far); other < runs || len(near) == 1 && c.farIsShorter(from, to) {
		near, far, s, runs = far, near, c.sides[1], other
	}
	c.nulls = batch.Resize(c.nulls, len(near))
	clear(c.nulls)
	wide.Or(c.nulls, from.Nulls)
	wide.Or(c.nulls, to.Nulls)
	if from == to {
		if err := c.loops.ruleOut(s.finder, from, c.nulls); err != nil || !slices.Contains(c.nulls, false) {
			return err
		}
	} else if runs*longRun <= len(near) {
		if err := c.ruleOut(s.around, near, far, some); err != nil {
			return err
		}
	}
	for next := 0; next < len(near); {
		spans, end, err := s.finder.Find(near, c.nulls, next)
		if err != nil {
			return err
		}
		s.finder.Warm(spans)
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

// ruleOut treats as null the rows of long runs whose far node is no neighbour of the near one,
// and if there is some, the others too.
func (c *Connector) ruleOut(around *neighbourhood, near, far, some []int64) error {
	partition, mixed := value.VID(far[0]).Partition(), wide.DifferingBits(far)>>value.OffsetBits != 0
	for end := 0; end < len(near); {
		start := end
		if end++; c.nulls[start] {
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
		bits, nulls := around.bits.Peek(partition), c.nulls[start:end]
		if some != nil && !mixed {
			markJoined(some[start:end], nulls, far[start:end], bits)
			continue
		}
		for i, node := range far[start:end] {
			if mixed {
				bits = around.bits.Peek(value.VID(node).Partition())
			}
			joined := bitAt(bits, uint32(node)) &^ flow.Bit(nulls[i])
			if nulls[i] = joined == 0 || some != nil; some != nil {
				some[start+i] = int64(joined)
			}
		}
	}
	return nil
}

// markJoined is the usual case of ruleOut's loop, kept apart so that all it needs fits in registers.
//
//go:noinline
func markJoined(some []int64, nulls []bool, far []int64, bits []uint64) {
	some, nulls = some[:len(far)], nulls[:len(far)]
	for i, node := range far {
		some[i], nulls[i] = int64(bitAt(bits, uint32(node))&^flow.Bit(nulls[i])), true
	}
}

// countRuns estimates, from a sample of a long batch, how many runs of one id it has.
func countRuns(ids []int64) int {
	step := 1 + len(ids)/256*2
	runs := 1
	for i := 1; i < len(ids); i += step {
		runs += step * flow.Bit(ids[i] != ids[i-1])
	}
	return runs
}

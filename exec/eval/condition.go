package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Condition selects the rows for which an expression is true. A conjunct can fail only on the rows
// that passed those before it.
type Condition struct {
	conjuncts  []conjunct
	rows, kept []int32
	// out flags the rows that have not passed, for as long as all rows have been tested.
	out, not []bool
	scratch  batch.Vector
}

type conjunct struct {
	subset
	pos fault.Pos
	// light is set if it is quicker to test a few rows too many than to pick out the others. It is
	// cleared once that has raised an error.
	light bool
}

// Condition compiles e as a condition.
func (c *Compiler) Condition(e plan.Expr, in flow.Layout) *Condition {
	cond := &Condition{}
	for _, term := range plan.Conjuncts(e) {
		cond.conjuncts = append(cond.conjuncts, conjunct{c.subset(term, in), plan.PosOf(term), isCheap(term) || testsForEdge(term)})
	}
	return cond
}

// testsForEdge reports whether e asks if a node has some edge, or lacks it.
func testsForEdge(e plan.Expr) bool {
	if not, ok := e.(*plan.Unary); ok {
		e = not.Arg
	}
	sub, ok := e.(*plan.Subquery)
	return ok && plan.DegreeOf(sub) != nil
}

// Select returns the rows that pass, in order. They last until the next call.
func (c *Condition) Select(b *flow.Batch) ([]int32, error) {
	// last is the result of the conjunct before, if that was tested on all rows.
	var last *batch.Vector
	for i := range c.conjuncts {
		term := &c.conjuncts[i]
		everyRow := i == 0 || len(c.rows) == b.N
		if everyRow {
			c.out = c.out[:0]
		} else if term.light && last != nil && 4*len(c.rows) >= 3*b.N {
			if last = c.testAll(term, b, last); last != nil && len(c.rows) > 0 {
				continue
			} else if last != nil {
				break
			}
		}
		rows := term.All(b)
		if !everyRow {
			rows = term.Select(b, c.rows)
		}
		v, err := c.test(term, rows)
		if err != nil {
			return nil, fault.At(err, term.pos)
		}
		if c.kept, last = trueRows(c.kept, v), v; !everyRow {
			batch.Gather(c.kept, c.rows, c.kept)
			last = nil
		}
		if c.rows, c.kept = c.kept, c.rows; len(c.rows) == 0 {
			break
		}
	}
	return c.rows, nil
}

func (c *Condition) test(term *conjunct, rows *flow.Batch) (*batch.Vector, error) {
	v, err := term.expr.Eval(rows)
	if err != nil {
		return nil, err
	}
	return checkTruth(v, &c.scratch)
}

// testAll narrows rows by testing all of b, and returns the outcome. If that fails it returns nil,
// and leaves rows as they were.
func (c *Condition) testAll(term *conjunct, b *flow.Batch, last *batch.Vector) *batch.Vector {
	if c.not = batch.Resize(c.not, b.N); len(c.out) == 0 {
		c.out = batch.Resize(c.out, b.N)
		clear(c.out)
	}
	wide.Not(c.not, last.Bools)
	wide.Or(c.out, c.not)
	wide.Or(c.out, last.Nulls)
	v, err := c.test(term, term.All(b))
	if term.light = err == nil; err != nil {
		return nil
	}
	if c.rows = c.rows[:0]; v.Kind == batch.Bool {
		wide.Or(c.out, v.Nulls)
		c.rows = batch.Resize(c.rows, b.N+wide.Slack)
		c.rows = c.rows[:wide.TrueRows(c.rows, v.Bools, c.out)]
	}
	return v
}

package planner

import (
	"math"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// Costs are rough nanoseconds for one row. Only their ratios matter.
const (
	costScan      = 0.4
	costLocate    = 1.5 // finding a node's list of edges
	costEmit      = 1.2 // copying an edge of that list into a batch
	costIntersect = 0.8
	costProbe     = 6  // looking for one neighbour
	costRank      = 10 // counting the values of a list that lie below one
	costPathStep  = 6
	costSeek      = 150
	costHashBuild = 20
	costHashProbe = 12
	costJoined    = 4 // copying a pair of rows
	costMaskBuild = 1.5
	costMaskProbe = 1.5
	costConsume   = 2 // the least that later operators spend on a row
	costGroup     = 8
	costSort      = 60
	costTop       = 2
	costWrite     = 500
	costCall      = 40 // anything that boxes its values

	// costInOrder is reading a property during a scan, and costAtRandom elsewhere.
	costInOrder  = 0.7
	costAtRandom = 3

	// costStartup is the price of an operator that builds a table before its first row.
	costStartup = 3000
)

// flow is an estimated number of rows and the cost of having made them.
type flow struct {
	rows, cost float64
}

// missCost is what it adds to reach a node at random among so many, as the caches run out.
func missCost(nodes float64) float64 { return 0.5 + min(8, nodes/200_000) }

func (p *planner) startup() float64 {
	if p.IgnoreStartup {
		return 0
	}
	return costStartup
}

// hasRoomFor reports whether a hash table of so many rows and columns would leave most of the memory free.
func (p *planner) hasRoomFor(rows float64, columns int) bool {
	return rows*float64(100+24*columns) <= float64(p.MemoryLimit)/4
}

// estimated notes an estimate on op and returns op.
func estimated[T plan.Op](op T, rows, cost float64) T {
	*plan.EstimateOf(op) = plan.Estimate{Rows: rows, Cost: cost}
	return op
}

func costOf(ops plan.Pipeline) float64 {
	total := 0.0
	for _, op := range ops {
		total += plan.EstimateOf(op).Cost
	}
	return total
}

// exprCost is the cost of evaluating e for one row, given that of reading a property.
func (p *planner) exprCost(e plan.Expr, read float64) float64 {
	total := 0.0
	plan.Visitor{Expr: func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Literal, *plan.Param, *plan.Ref:
		case *plan.Property:
			total += read
		case *plan.Subquery:
			total += p.subqueries[e].cost
			return false
		case *plan.Binary:
			total += 0.8
			if e.Op > plan.In || p.isString(e.Right) {
				total += 3 * read
			}
		case *plan.Logical, *plan.Unary, *plan.Disjoint, *plan.Case:
			total += 0.8
		case *plan.HasLabels:
			total += costAtRandom
		default:
			if plan.IsConstant(e) {
				return false
			}
			total += costCall
		}
		return true
	}}.WalkExpr(e)
	return total
}

func (p *planner) isString(e plan.Expr) bool { return value.KindOf(p.peek(e)) == value.KindString }

// peek returns the value of a literal, or the one that a parameter has in this run.
func (p *planner) peek(e plan.Expr) value.Value {
	switch e := e.(type) {
	case *plan.Literal:
		return e.Value
	case *plan.Param:
		if e.Index < len(p.Args) {
			return p.Args[e.Index]
		}
	}
	return nil
}

// listLength guesses how many elements a list has.
func (p *planner) listLength(e plan.Expr) float64 {
	const usual = 16
	switch e := e.(type) {
	case *plan.ListOf:
		return float64(len(e.Items))
	case *plan.Ref:
		return max(usual, p.collected[e.Var])
	case *plan.Call:
		if e.Func.Name == "range" {
			from, fromKnown := p.peek(e.Args[0]).(value.Int)
			to, toKnown := p.peek(e.Args[1]).(value.Int)
			if fromKnown && toKnown {
				return max(usual, math.Abs(float64(to)-float64(from)))
			}
		}
	}
	list, _ := p.peek(e).(value.List)
	// The next run may bring a longer list, and a plan for one element can be very slow for many.
	return max(usual, float64(len(list)))
}

// distinctAmong is how many of n things are expected to be hit by so many random draws.
func distinctAmong(n, draws float64) float64 {
	if n <= 0 {
		return 0
	}
	return min(draws, -n*math.Expm1(-draws/n))
}

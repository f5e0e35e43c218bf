package operator

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// roundGrowth is how many matches of each row the first round of an inquiry lists, and how many times
// more each later one does.
const roundGrowth = 8

// inquiry lets a stage within EXISTS list its rows' matches in rounds, and leave out the rows whose
// outer row has been answered by then.
type inquiry struct {
	// in is the layout of the stage's rows, and tag the column there that numbers the outer rows.
	in  flow.Layout
	tag int
	// counts, if set, has the matches so far of each outer row.
	counts *batch.Vector
}

// An inquirer is a stage that multiplies rows, and has an inquiry.
type inquirer interface {
	inquire(tag plan.Var, counts *batch.Vector)
}

func (q *inquiry) inquire(tag plan.Var, counts *batch.Vector) {
	q.tag, q.counts = q.in.Column(tag), counts
}

// firstRound returns how many matches of each row to list first.
func (q *inquiry) firstRound() int {
	if q.counts == nil {
		return math.MaxInt
	}
	return roundGrowth
}

// isOpen reports whether the outer row of one of b's is still without a match.
func (q *inquiry) isOpen(b *flow.Batch, row int32) bool {
	return q.counts.Ints[b.Cols[q.tag].Ints[row]] == 0
}

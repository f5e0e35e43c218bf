package operator

import (
	"slices"
	"time"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// fewestAsked is how many rows a batch must have for its questions to be looked up.
	fewestAsked = 64
	// costlyAnswer is how long a subquery must take for a row, for looking rows up to cost little beside it.
	costlyAnswer = 500 * time.Nanosecond
	// trialAnswers is how many are remembered before it is judged whether rows ask for them again.
	trialAnswers = 1 << 14
	// answersShare divides the memory limit into what all workers may hold for one subquery.
	answersShare = 32
)

// answers remembers the counts of a subquery by the values that it reads of a row, so that rows
// which agree on those share one run of it. That matters most where many rows meet a hub.
type answers struct {
	worker    *flow.Worker
	account   *flow.Account
	questions *eval.List
	// body adds to counts for the rows that it is run from.
	body   *nested
	counts *batch.Vector

	moment flow.Moment
	gaveUp bool
	// spent is the time that computing took, and spared counts the rows that needed none.
	spent  time.Duration
	spared int
	asked  *group.Grouper
	// known has the count of each group of asked.
	known        []int64
	groups, rows []int32
}

func (c *compiler) answers(sub *plan.Subquery, in flow.Layout, body *nested, counts *batch.Vector) *answers {
	a := &answers{worker: c.worker, account: c.account(), questions: c.exprs.CompileAll(plan.OuterValues(sub), in), body: body, counts: counts}
	a.asked = group.NewGrouper(a.account)
	return a
}

// count fills counts, and runs the body only for the first row that asks each question.
func (a *answers) count(b *flow.Batch) error {
	if b.N < min(fewestAsked, a.worker.BatchRows) || !a.assign(b) {
		return a.body.run(b)
	}
	first := len(a.known)
	a.known, a.rows = append(a.known, make([]int64, a.asked.Len()-first)...), a.rows[:0]
	for row, g := range a.groups {
		if int(g) >= first && a.known[g] == 0 {
			a.rows, a.known[g] = append(a.rows, int32(row)), 1
		}
	}
	if a.spared += b.N - len(a.rows); len(a.rows) > 0 {
		start := time.Now()
		if err := a.body.runSome(b, a.rows); err != nil {
			a.gaveUp = true
			return err
		}
		a.spent += time.Since(start)
		a.gaveUp = a.spent < time.Duration(len(a.known))*costlyAnswer || len(a.known) > trialAnswers && 16*a.spared < len(a.known)
	}
	for _, row := range a.rows {
		a.known[a.groups[row]] = a.counts.Ints[row]
	}
	batch.Gather(a.counts.Ints, a.known, a.groups)
	return nil
}

// assign finds the group of each row, if that can be done and still pays.
func (a *answers) assign(b *flow.Batch) bool {
	if now := a.worker.Moment(); a.moment != now {
		a.moment, a.gaveUp = now, false
		a.forget()
	}
	if a.gaveUp || a.account.Held() > a.worker.Pool.Limit/answersShare/int64(a.worker.Options.Threads) {
		a.forget()
	}
	if a.gaveUp {
		return false
	}
	// Any error is left for the subquery to meet. A grouper takes 1 and 1.0 for one value, which that need not.
	questions, err := a.questions.Eval(b)
	a.groups = batch.Resize(a.groups, b.N)
	a.gaveUp = err != nil || slices.ContainsFunc(questions, func(v *batch.Vector) bool { return v.Kind > batch.Node && !v.IsText() }) ||
		a.asked.Assign(questions, a.groups) != nil
	return !a.gaveUp
}

func (a *answers) forget() {
	if len(a.known) > 0 || a.asked.Len() > 0 {
		a.asked.Reset()
		a.account.Release()
	}
	a.known, a.spent, a.spared = a.known[:0], 0, 0
}

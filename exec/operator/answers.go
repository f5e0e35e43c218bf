package operator

import (
	"slices"
	"sync"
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
	// A worker takes on about claimTime's worth of questions at once, but at least fewestClaimed.
	claimTime     = 500 * time.Microsecond
	fewestClaimed = 16
)

// What stands for a count that is not known.
const (
	unclaimed = -1
	claimed   = -2
)

// answers remembers the counts of a subquery by the values that it reads of a row, so that rows
// which agree on those share one run of it. That matters most where many rows meet a hub.
type answers struct {
	*answerBook
	worker    *flow.Worker
	questions *eval.List
	// body adds to counts for the rows that it is run from.
	body         *nested
	counts       *batch.Vector
	groups, rows []int32
}

// answerBook is what the workers know between them.
type answerBook struct {
	mu       sync.Mutex
	answered sync.Cond
	account  *flow.Account
	// users counts the workers that hold numbers of groups.
	users int

	moment flow.Moment
	gaveUp bool
	// spent is the time that computing took, for so many of the rows seen.
	spent          time.Duration
	computed, seen int
	asked          *group.Grouper
	// known has the count of each group of asked.
	known []int64
}

func (c *compiler) answers(sub *plan.Subquery, in flow.Layout, body *nested, counts *batch.Vector) *answers {
	a := &answers{
		answerBook: sharedBy[answerBook](c.Program, sub),
		worker:     c.worker, questions: c.exprs.CompileAll(plan.OuterValues(sub), in), body: body, counts: counts,
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.asked == nil {
		a.answered.L, a.account = &a.mu, c.account()
		a.asked = group.NewGrouper(a.account)
	}
	return a
}

// count fills counts, and runs the body only for the first row, on any worker, that asks each question.
func (a *answers) count(b *flow.Batch) error {
	if b.N < min(fewestAsked, a.worker.BatchRows) || !a.enter(b) {
		return a.body.run(b)
	}
	defer a.leave()
	for next := a.claim(0, 0); len(a.rows) > 0; {
		start := time.Now()
		if err := a.body.runSome(b, a.rows); err != nil {
			return err
		}
		next = a.claim(next, time.Since(start))
	}
	if a.await() {
		return nil
	}
	clear(a.counts.Ints)
	return a.body.run(b)
}

// enter finds the group of each row, if that can be done and still pays.
func (a *answers) enter(b *flow.Batch) bool {
	if !a.isOpen() {
		return false
	}
	// Any error is left for the subquery to meet.
	questions, err := a.questions.Eval(b)
	a.groups = batch.Resize(a.groups, b.N)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.gaveUp = a.gaveUp || err != nil || slices.ContainsFunc(questions, hasLookalikes) || a.asked.Assign(questions, a.groups) != nil
	if a.gaveUp {
		return false
	}
	for len(a.known) < a.asked.Len() {
		a.known = append(a.known, unclaimed)
	}
	a.users, a.seen = a.users+1, a.seen+b.N
	return true
}

// hasLookalikes reports whether v may have values that a grouper takes for one and a subquery need not, as 1 and 1.0 are.
func hasLookalikes(v *batch.Vector) bool { return v.Kind > batch.Node && !v.IsText() }

// seldomRepeat reports whether so many rows have shown that few ask what another has.
func seldomRepeat(questions, rows int) bool {
	return questions > trialAnswers && 16*(rows-questions) < questions
}

// isOpen reports whether the book takes more questions. It empties one that is stale or full.
func (a *answers) isOpen() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	now := a.worker.Moment()
	spoiled := a.moment != now || a.gaveUp || a.account.Held() > a.worker.Pool.Limit/answersShare
	if spoiled && a.users == 0 {
		if a.asked.Len() > 0 {
			a.asked.Reset()
			a.account.Release()
		}
		a.known, a.spent, a.computed, a.seen = a.known[:0], 0, 0, 0
		a.moment, a.gaveUp = now, a.gaveUp && a.moment == now
		return !a.gaveUp
	}
	return !spoiled
}

// claim enters the counts of rows, which took so long, and fills rows with some of those from next on that
// nobody has taken on. It returns where to go on.
func (a *answers) claim(next int, took time.Duration) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, row := range a.rows {
		a.known[a.groups[row]] = a.counts.Ints[row]
	}
	a.answered.Broadcast()
	a.spent, a.computed = a.spent+took, a.computed+len(a.rows)
	most := max(fewestClaimed, int(claimTime*time.Duration(a.computed)/(a.spent+1)))
	for a.rows = a.rows[:0]; next < len(a.groups) && len(a.rows) < most; next++ {
		if g := a.groups[next]; a.known[g] == unclaimed {
			a.rows, a.known[g] = append(a.rows, int32(next)), claimed
		}
	}
	return next
}

// await fills counts once other workers have answered what they took on. It reports false if one has failed.
func (a *answers) await() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	for row, g := range a.groups {
		for a.known[g] == claimed {
			a.answered.Wait()
		}
		if a.counts.Ints[row] = a.known[g]; a.known[g] == unclaimed {
			return false
		}
	}
	worthwhile := costlyAnswer
	if seldomRepeat(len(a.known), a.seen) {
		// The few that come again may be the dearest, so they are still remembered if that costs next to nothing.
		worthwhile *= 8
	}
	a.gaveUp = a.gaveUp || a.spent < time.Duration(a.computed)*worthwhile
	return true
}

// leave hands back the questions that the worker has failed at.
func (a *answers) leave() {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, row := range a.rows {
		a.known[a.groups[row]] = unclaimed
	}
	a.users, a.rows = a.users-1, a.rows[:0]
	a.answered.Broadcast()
}

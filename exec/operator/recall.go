package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// recall is an apply whose body runs for one row at a time. It remembers the body's rows by the values
// that it reads of the outer one, and gives them again to later rows that agree on those.
type recall struct {
	*apply
	questions *eval.List
	account   *flow.Account
	asked     *group.Grouper
	// The rows of group g in known go from starts[g] up to the next.
	known  flow.Store
	starts []int32
	seen   int
	// keeping is set while the body runs for a new group.
	keeping, gaveUp bool

	// places and tags pair known rows with the outer ones that they are yet to be given to.
	groups, places []int32
	tags           []int64
	replay         *flow.Picker
	none           [1]*batch.Vector
}

func (c *compiler) recall(a *apply, body *plan.Subquery, in flow.Layout) *recall {
	r := &recall{apply: a, questions: c.exprs.CompileAll(plan.OuterValues(body), in), account: c.account(), starts: []int32{0}}
	layout, sink := a.body.chain.out, a.body.chain.sink()
	r.asked, r.replay, r.none[0] = group.NewGrouper(r.account), flow.NewPicker(layout, plan.SetOf(layout...)), &batch.Vector{}
	pass := sink.take
	sink.take = func(b *flow.Batch) error {
		if r.keeping && !r.gaveUp {
			r.gaveUp = r.known.Append(b, r.account) != nil || r.isFull()
		}
		return pass(b)
	}
	return r
}

func (r *recall) isFull() bool {
	return r.account.Held() > r.worker.Pool.Limit/int64(answersShare*r.worker.Options.Threads)
}

func (r *recall) Push(b *flow.Batch) error {
	if r.seen += b.N; r.seen == 1 || !r.ask(b) {
		return r.apply.Push(b)
	}
	r.input = b
	for row, g := range r.groups {
		var err error
		if int(g)+1 < len(r.starts) {
			err = r.give(row, r.starts[g], r.starts[g+1])
		} else {
			err = r.runFor(row)
		}
		if err != nil {
			return err
		}
	}
	return r.flush()
}

// ask finds the group of each row, if that can be done and still pays.
func (r *recall) ask(b *flow.Batch) bool {
	if n := r.asked.Len(); r.gaveUp || r.isFull() || seldomRepeat(n, r.seen-b.N) {
		r.forget()
		r.gaveUp = true
		return false
	}
	questions, err := r.questions.Eval(b)
	if len(questions) == 0 {
		r.none[0].Reset(batch.Null, b.N)
		questions = r.none[:]
	}
	r.groups = batch.Resize(r.groups, b.N)
	r.gaveUp = err != nil || slices.ContainsFunc(questions, hasLookalikes) || r.asked.Assign(questions, r.groups) != nil
	return !r.gaveUp
}

func (r *recall) runFor(row int) error {
	if err := r.flush(); err != nil {
		return err
	}
	r.keeping = true
	err := r.body.runRange(r.input, row, row+1)
	if r.keeping = false; !r.gaveUp {
		r.starts = append(r.starts, int32(r.known.N))
	}
	return err
}

func (r *recall) give(row int, from, to int32) (err error) {
	for ; from < to && err == nil; from++ {
		if r.places, r.tags = append(r.places, from), append(r.tags, int64(row)); len(r.places) == r.worker.BatchRows {
			err = r.flush()
		}
	}
	return err
}

func (r *recall) flush() error {
	places, tags := r.places, r.tags
	r.places, r.tags = places[:0], tags[:0]
	if err := r.worker.Check(); err != nil || len(places) == 0 {
		return err
	}
	return r.take(r.replay.Take(&r.known.Batch, places), tags)
}

func (r *recall) forget() {
	r.asked.Reset()
	r.known.Reset()
	r.account.Release()
	r.starts = r.starts[:1]
}

func (r *recall) Reset() {
	r.forget()
	r.places, r.tags, r.seen, r.gaveUp = r.places[:0], r.tags[:0], 0, false
}

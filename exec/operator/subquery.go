package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

func (c *compiler) subquery(sub *plan.Subquery, in flow.Layout) eval.Expr {
	var e eval.Expr
	if sub.Mode == plan.Collect {
		e = c.collectRows(sub, in)
	} else {
		e = c.countRows(sub, in)
	}
	if plan.ExprReads(sub).Len() > 0 || plan.IsVolatile(sub) {
		return e
	}
	return &uncorrelated{run: &c.Run, inner: e, shared: sharedBy[flow.Shared[value.Value]](c.Program, sub)}
}

// uncorrelated is a subquery that reads nothing of the row, and so runs once.
type uncorrelated struct {
	run    *flow.Run
	inner  eval.Expr
	shared *flow.Shared[value.Value]
	out    batch.Vector
}

func (u *uncorrelated) Eval(b *flow.Batch) (*batch.Vector, error) {
	result, err := u.shared.Get(u.run, func() (value.Value, error) {
		v, err := u.inner.Eval(oneRow)
		if err != nil {
			return nil, err
		}
		return v.Get(0), nil
	})
	u.out.Fill(result, b.N)
	return &u.out, err
}

// countRows is COUNT { } and EXISTS { }.
type countRows struct {
	exists      bool
	degree      *degree
	contest     *contest
	answers     *answers
	body        *nested
	counts, out batch.Vector
	zeros       []int64
}

func (c *compiler) countRows(sub *plan.Subquery, in flow.Layout) eval.Expr {
	s := &countRows{exists: sub.Mode == plan.Exists}
	if degree := plan.DegreeOf(sub); degree != nil {
		s.degree = c.degree(degree, in)
		return s
	}
	if contest := plan.ContestOf(sub.Body); contest != nil && !s.exists {
		s.contest = c.contest(contest, in)
	}
	var enough *enoughError
	s.body = c.nested(sub.Body, in, nil, func(b *flow.Batch, tags []int64) error {
		counts := s.counts.Ints
		if len(b.Weights) == 0 && b.Cols[s.body.tag].Const {
			counts[tags[0]] += int64(b.N)
		} else if len(b.Weights) == 0 {
			for _, tag := range tags {
				counts[tag]++
			}
		}
		if err := addWeights(counts, tags, b.Weights); err != nil {
			return err
		}
		if s.exists && s.body.singly {
			return enough
		}
		return nil
	})
	stages := s.body.chain.stages
	if len(stages) > 1 && !s.exists && c.Profiles == nil {
		if shared, ok := s.body.chain.last().(*parallel); ok {
			shared.anyOrder = true
		}
	}
	enough = &enoughError{stages[len(stages)-1]}
	if s.exists && !s.body.singly {
		for _, stage := range stages {
			if q, ok := stage.(inquirer); ok {
				q.inquire(s.body.chain.out[s.body.tag], &s.counts)
			}
		}
	}
	if plan.ExprReads(sub).Len() > 0 && !plan.IsVolatile(sub) {
		s.answers = c.answers(sub, in, s.body, &s.counts)
	}
	// Where one row can have very many matches, stopping at its first is worth a run of its own.
	s.body.singly = s.body.singly || s.exists && slices.ContainsFunc(sub.Body, hasManyMatches)
	return s
}

// addWeights adds each weight to the count of its tag. It keeps the sum of a run of one tag in a register.
func addWeights(counts, tags, weights []int64) error {
	for i := 0; i < len(weights); {
		tag, signs := tags[i], int64(0)
		sum := counts[tag]
		for ; i < len(weights) && tags[i] == tag; i++ {
			sum += weights[i]
			signs |= sum
		}
		if counts[tag] = sum; signs < 0 {
			return value.ErrOverflow
		}
	}
	return nil
}

func hasManyMatches(op plan.Op) bool {
	switch op.(type) {
	case *plan.Scan, *plan.Traverse:
		return true
	}
	return false
}

func (s *countRows) Eval(b *flow.Batch) (_ *batch.Vector, err error) {
	s.counts.Reset(batch.Int, b.N)
	clear(s.counts.Ints)
	switch {
	case s.degree != nil:
		err = s.degree.count(b, s.counts.Ints, s.exists)
	case s.contest != nil && s.contest.count(b, s.counts.Ints):
	case s.answers != nil:
		err = s.answers.count(b)
	default:
		err = s.body.run(b)
	}
	if !s.exists {
		return &s.counts, err
	}
	s.out.Reset(batch.Bool, b.N)
	if len(s.zeros) < b.N {
		s.zeros = make([]int64, b.N)
	}
	wide.CompareInts(wide.Less, s.out.Bools, s.zeros, s.counts.Ints)
	return &s.out, err
}

// collectRows is COLLECT { } and a pattern comprehension.
type collectRows struct {
	body  *nested
	lists *eval.ListBuilder
	out   batch.Vector
}

func (c *compiler) collectRows(sub *plan.Subquery, in flow.Layout) eval.Expr {
	s := &collectRows{lists: c.exprs.ListBuilder()}
	var at int
	s.body = c.nested(sub.Body, in, plan.SetOf(sub.Result), func(b *flow.Batch, tags []int64) error {
		for _, tag := range tags {
			s.lists.Count(int(tag))
		}
		return s.lists.Add(b.Cols[at])
	})
	at = s.body.chain.out.Column(sub.Result)
	return s
}

func (s *collectRows) Eval(b *flow.Batch) (*batch.Vector, error) {
	s.out.Lists = nil // they may have been kept
	s.lists.Begin(&s.out, b.N)
	if err := s.body.run(b); err != nil {
		return nil, err
	}
	s.lists.Finish(&s.out)
	return &s.out, nil
}

// Package operator runs a plan. Each operator is pushed batches by the one before it and pushes
// its own to the next, so a pipeline's rows stay in the cache from its first step to its last.
//
// It is part of the engine and not offered as API.
package operator

import (
	"errors"

	"github.com/uniq-db/uniq/exec/flow"
)

// stage is an operator as one worker runs it.
type stage interface {
	// Push takes a batch of at least one row.
	Push(b *flow.Batch) error
	// Finish says that the input has ended. A stage that held rows back pushes them now.
	Finish() error
	// Reset readies the stage for other input, whether or not it finished.
	Reset()
	links() *link
}

// link is the part of a stage that joins it to the next. It gives a stage that holds nothing
// back its Finish and Reset.
type link struct {
	worker  *flow.Worker
	profile *flow.Profile
	next    stage
}

func (l *link) links() *link  { return l }
func (l *link) Finish() error { return nil }
func (l *link) Reset()        {}

func (l *link) emit(b *flow.Batch) error {
	if b.N == 0 {
		return nil
	}
	if l.profile != nil {
		l.profile.Rows.Add(int64(b.N))
	}
	return push(l.next, b)
}

func push(s stage, b *flow.Batch) error {
	if l := s.links(); l.profile != nil {
		defer l.worker.Enter(l.worker.Enter(l.profile))
	}
	return s.Push(b)
}

func finish(s stage) error {
	if l := s.links(); l.profile != nil {
		defer l.worker.Enter(l.worker.Enter(l.profile))
	}
	return s.Finish()
}

// sink ends a chain by handing its batches to a function.
type sink struct {
	link
	take func(b *flow.Batch) error
	// owner is set where take is that stage's emit.
	owner stage
}

func (s *sink) Push(b *flow.Batch) error { return s.take(b) }

// enoughError is returned by a stage that wants no more input. It stops the stages before that
// one, and no others.
type enoughError struct {
	from stage
}

func (*enoughError) Error() string { return "a stage wants no more rows" }

// chain is the stages of a pipeline, the last being its sink.
type chain struct {
	stages []stage
	// out is the layout of what the sink is given.
	out flow.Layout
	// input is the batch that the chain is running on.
	input *flow.Batch
}

func (c *chain) add(s stage, out flow.Layout) {
	if n := len(c.stages); n > 0 {
		c.stages[n-1].links().next = s
	}
	c.stages, c.out = append(c.stages, s), out
}

// run takes one batch through the chain to its end.
func (c *chain) run(b *flow.Batch) error {
	c.input = b
	defer c.reset()
	return c.drain(push(c.stages[0], b))
}

// drain finishes the stages in order, given the outcome of the last push.
func (c *chain) drain(err error) error {
	for at := 0; at < len(c.stages); at++ {
		if err != nil {
			enough, ok := errors.AsType[*enoughError](err)
			for ok && at < len(c.stages) && c.stages[at] != enough.from {
				at++
			}
			if !ok || at == len(c.stages) {
				return err
			}
		}
		err = finish(c.stages[at])
	}
	return err
}

func (c *chain) reset() {
	for _, s := range c.stages {
		s.Reset()
	}
}

func (c *chain) sink() *sink { return c.stages[len(c.stages)-1].(*sink) }

// last returns the stage before the sink.
func (c *chain) last() stage { return c.stages[len(c.stages)-2] }

// holder is last, but of a Parallel it returns the copy that absorbs the others.
func (c *chain) holder() stage {
	if p, ok := c.last().(*parallel); ok {
		return p.lanes[0].chain.last()
	}
	return c.last()
}

// emitAll pushes the rows of a large batch, a usual batch at a time.
func (l *link) emitAll(picker *flow.Picker, b *flow.Batch) error {
	for from := 0; from < b.N; from += l.worker.BatchRows {
		if err := l.worker.Check(); err != nil {
			return err
		}
		if err := l.emit(picker.Range(b, from, min(from+l.worker.BatchRows, b.N))); err != nil {
			return err
		}
	}
	return nil
}

package group

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// lists is collect. It keeps the values as they come, typed, until a collector makes the lists.
type lists struct {
	account *flow.Account
	values  flow.Store
	owners  []int32
	trail   flow.Trail
	// The list of group g is all[starts[g]:starts[g+1]].
	all    value.List
	starts []int32

	rows  []int32
	taken flow.Batch
}

func (l *lists) resize(groups int) (int64, error) {
	if groups == 0 {
		l.values.Rewind()
		l.trail.Reset()
		l.owners, l.all = l.owners[:0], nil
	}
	return 8 * int64(groups), nil
}

func (l *lists) add(in input) (err error) {
	v, kept := in.args[0], &flow.Batch{N: in.n, Cols: in.args}
	if len(v.Nulls) != 0 || v.Kind == batch.Null || v.Kind == batch.Boxed {
		l.rows = slices.DeleteFunc(flow.Sequence(l.rows, 0, in.n), func(row int32) bool { return v.IsNull(int(row)) })
		kept = &l.taken
		takeRows(kept, in.args, l.rows)
	}
	// Boxing will take a slot and, for most kinds, as much again.
	if err := in.env.Reserve(int64(kept.N) * (2*value.SlotSize + 4*flow.GrowthFactor)); err != nil {
		return err
	}
	known := len(l.owners)
	if l.owners, err = flow.Extend(l.account.Run(), l.owners, known+kept.N); err != nil {
		return err
	}
	switch owners := l.owners[known:]; {
	case in.groups == nil:
		clear(owners)
	case kept.N == in.n:
		copy(owners, in.groups)
	default:
		batch.Gather(owners, in.groups, l.rows)
	}
	return l.values.Append(kept, l.account)
}

// merge leaves the values where they are, for the collector.
func (l *lists) merge(states, []int32, []int32) error { return nil }

func (l *lists) finish(*flow.Worker) error { return nil }

func (l *lists) results(groups []int32, out *batch.Vector) error {
	out.Reset(batch.Boxed, len(groups))
	slab := make([]value.List, len(groups))
	for i, g := range groups {
		slab[i] = l.all[l.starts[g]:l.starts[g+1]:l.starts[g+1]]
	}
	batch.BoxSlab(out.Vals, slab)
	return nil
}

// collector boxes the values of all parts of a call into one slice, from which the lists are cut.
// It is a counting sort, in which each worker takes a share of the values in the order of their tasks.
type collector struct {
	parts  []*lists
	groups *overlap
	spans  []flow.Span
	shares []share
	all    value.List
	starts []int32
}

type share struct {
	spans []flow.Span
	// next holds its count of values for each list, and then where the next of those goes.
	next   []int32
	window flow.Batch
	boxed  []value.Value
}

// run takes the values from c.parts, and gives them their lists.
func (c *collector) run(w *flow.Worker, groups *overlap) (err error) {
	n, places := 0, groups.starts[len(c.parts)]
	c.groups, c.spans = groups, c.spans[:0]
	for i, part := range c.parts {
		c.spans, n = part.trail.Place(c.spans, i, len(part.owners)), n+len(part.owners)
	}
	if int(int32(n)) != n {
		return flow.ErrTooManyRows
	}
	c.deal(n, max(1, min(w.Options.Threads, n/w.StretchRows(), 4*n/max(places, 1))))
	if c.starts, err = flow.Resize(w.Run, c.starts, places+1); err == nil {
		c.all, err = flow.Resize(w.Run, value.List{}, n)
	}
	if err == nil {
		err = c.eachShare(w, n, c.count)
	}
	if err != nil {
		return err
	}
	var at int32
	for place := range places {
		c.starts[place] = at
		for i := range c.shares {
			next := c.shares[i].next
			next[place], at = at, at+next[place]
		}
	}
	c.starts[places] = at
	for i, part := range c.parts {
		part.all, part.starts = c.all, c.starts[groups.starts[i]:]
	}
	err = c.eachShare(w, n, c.place)
	c.all = nil
	return err
}

// deal cuts the spans, which have n rows, into so many even shares.
func (c *collector) deal(n, shares int) {
	c.shares = batch.Resize(c.shares, shares)
	spans := c.spans
	for i := range c.shares {
		s := &c.shares[i]
		s.spans = s.spans[:0]
		for left := (i+1)*n/shares - i*n/shares; left > 0; {
			span := spans[0]
			if span.To-span.From > left {
				span.To = span.From + left
				spans[0].From = span.To
			} else {
				spans = spans[1:]
			}
			s.spans, left = append(s.spans, span), left-(span.To-span.From)
		}
	}
}

func (c *collector) eachShare(w *flow.Worker, rows int, do func(*flow.Worker, *share) error) error {
	if len(c.shares) == 1 {
		return do(w, &c.shares[0])
	}
	return flow.Share(w, len(c.shares), rows, func(w *flow.Worker, _ *struct{}, i int) error { return do(w, &c.shares[i]) })
}

func (s *share) eachBatch(w *flow.Worker, do func(part, from, to int)) error {
	for _, span := range s.spans {
		for from := span.From; from < span.To; from += w.BatchRows {
			if err := w.Check(); err != nil {
				return err
			}
			do(span.Worker, from, min(from+w.BatchRows, span.To))
		}
	}
	return nil
}

// count also turns each value's owner into the place of its list.
func (c *collector) count(w *flow.Worker, s *share) (err error) {
	if s.next, err = flow.Resize(w.Run, s.next, len(c.starts)); err != nil {
		return err
	}
	clear(s.next)
	return s.eachBatch(w, func(part, from, to int) {
		owners, counts := c.parts[part].owners[from:to], s.next
		for i := 0; part > 0 && i < len(owners); i++ {
			owners[i] = int32(c.groups.first(part, int(owners[i])))
		}
		for _, place := range owners {
			counts[place]++
		}
	})
}

func (c *collector) place(w *flow.Worker, s *share) error {
	defer func() { clear(s.boxed[:cap(s.boxed)]) }()
	return s.eachBatch(w, func(part, from, to int) {
		s.window.Window(&c.parts[part].values.Batch, from, to)
		s.boxed = s.window.Cols[0].GetAll(s.boxed)
		all, next := c.all, s.next
		for i, place := range c.parts[part].owners[from:to] {
			all[next[place]] = s.boxed[i]
			next[place]++
		}
	})
}

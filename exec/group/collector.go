package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// collector puts the values of all parts of a collect in the order of their lists.
// It is a counting sort, in which each worker takes a share of the values in the order of their tasks.
type collector struct {
	parts  []*lists
	groups *overlap
	spans  []flow.Span
	shares []share
	// items has the memory of the last lists, which the run that made them may still be reading.
	items batch.Vector
	runID uint64
}

type share struct {
	spans []flow.Span
	// next holds its count of values for each list, and then where the next of those goes.
	next, places []int32
	window       batch.Vector
}

// run takes the values from c.parts, and gives them their lists.
func (c *collector) run(w *flow.Worker, groups *overlap) error {
	n, places := 0, groups.starts[len(c.parts)]
	c.groups, c.spans = groups, c.spans[:0]
	var bytes int64
	var sample, first batch.Vector
	for i, part := range c.parts {
		c.spans = part.trail.Place(c.spans, i, part.values.N)
		if n, bytes = n+part.values.N, bytes+part.bytes; part.values.N > 0 {
			first.Window(part.values.Cols[0], 0, 1)
			sample.Append(&first)
		}
	}
	if int(int32(n)) != n {
		return flow.ErrTooManyRows
	}
	// More shares than workers end together, but each must fill some cache lines of every list.
	perList, threads := n/max(places, 1), w.Options.Threads
	c.deal(n, max(1, min(max(threads, perList/32), 4*threads, n/w.StretchRows(), 4*perList)))
	starts, err := flow.Resize[int32](w.Run, nil, places+1)
	if err == nil {
		if c.runID == w.ID {
			c.items = batch.Vector{}
		}
		c.runID, err = w.ID, w.Shape(&c.items, &sample, n)
	}
	if err == nil {
		err = c.eachShare(w, n, c.count)
	}
	if err != nil {
		return err
	}
	for place := range places {
		at := starts[place]
		for i := range c.shares {
			next := c.shares[i].next
			next[place], at = at, at+next[place]
		}
		starts[place+1] = at
	}
	if err := c.eachShare(w, n, c.place); err != nil {
		return err
	}
	all := batch.NewLists(&c.items, bytes, starts)
	for i, part := range c.parts {
		part.all, part.base = all, groups.starts[i]
	}
	return nil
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
	if s.next, err = flow.Resize(w.Run, s.next, c.groups.starts[len(c.parts)]); err != nil {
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
	return s.eachBatch(w, func(part, from, to int) {
		s.places = batch.Resize(s.places, to-from)
		places, next := s.places, s.next
		for i, place := range c.parts[part].owners[from:to] {
			places[i] = next[place]
			next[place]++
		}
		s.window.Window(c.parts[part].values.Cols[0], from, to)
		c.items.Put(places, &s.window)
	})
}

package operator

import "github.com/uniq-db/uniq/exec/flow"

// shelf is a stage that has held its rows back, in places that any worker can read. So a Parallel
// after it need not be handed them by one goroutine.
type shelf interface {
	stage
	// reader returns one worker's reader.
	reader() reader
}

// reader returns the rows of the places from one up to another, or up to next. There may be none.
type reader func(from, to int) (b *flow.Batch, next int, err error)

// sharer returns the Parallel that can read so many of the stage's places for itself, if one follows.
func (l *link) sharer(places int) *parallel {
	next := l.next
	if end, ok := next.(*sink); ok && end.owner != nil {
		next = end.owner.links().next
	}
	if p, ok := next.(*parallel); ok && places >= 4*l.worker.BatchRows {
		if _, scans := p.lanes[0].chain.stages[0].(*scan); !scans {
			return p
		}
	}
	return nil
}

// emitShelf pushes the rows of some places of s, which own reads.
func (l *link) emitShelf(s shelf, own reader, from, to int) error {
	if p := l.sharer(to - from); p != nil {
		if p.profile != nil {
			defer l.worker.Enter(l.worker.Enter(p.profile))
		}
		return p.shareShelf(s, from, to)
	}
	return l.eachBatch(l.worker, own, from, to, func(b *flow.Batch) error { return push(l.next, b) })
}

// eachBatch reads some places on behalf of the stage, and gives their rows to take.
func (l *link) eachBatch(w *flow.Worker, read reader, from, to int, take func(*flow.Batch) error) error {
	if l.profile != nil {
		defer w.Enter(w.Enter(l.profile))
	}
	for from < to {
		b, next, err := read(from, min(from+w.BatchRows, to))
		if err == nil {
			err = w.Check()
		}
		if err == nil && b.N > 0 {
			if l.profile != nil {
				l.profile.Rows.Add(int64(b.N))
			}
			err = take(b)
		}
		if err != nil {
			return err
		}
		from = next
	}
	return nil
}

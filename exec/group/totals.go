package group

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value/batch"
)

// Totals is the outcome of the aggregators that workers have filled. A group stays in the first
// of them that has it, and takes in the states of its twins in the others.
type Totals struct {
	parts         []*Aggregator
	groups, pairs overlap
	groupers      []*Grouper
	distinct      []*distinctStates
	collectors    []collector
}

// Settle must come between the parts' last Add and Read.
func (t *Totals) Settle(w *flow.Worker, parts []*Aggregator) error {
	t.parts, t.groupers = parts, t.groupers[:0]
	for _, a := range parts {
		if err := a.resize(); err != nil {
			return err
		}
		t.groupers = append(t.groupers, a.grouper)
	}
	if err := t.findTwins(w); err != nil {
		return err
	}
	calls := parts[0].calls
	for c, call := range calls {
		if err := t.pourDistinct(w, c); err != nil {
			return fault.At(err, call.Pos)
		}
	}
	for i := 0; i < len(parts)-1 && len(calls) > 0; i++ {
		if err := t.mergeInto(w, i); err != nil {
			return err
		}
	}
	t.collectors = batch.Resize(t.collectors, len(calls))
	for c, call := range calls {
		err := t.collect(w, c)
		for _, a := range parts {
			err = cmp.Or(err, a.states[c].finish(w))
		}
		if err != nil {
			return fault.At(err, call.Pos)
		}
	}
	return nil
}

// collect makes the lists of a call, if that is collect.
func (t *Totals) collect(w *flow.Worker, call int) error {
	c := &t.collectors[call]
	c.parts = c.parts[:0]
	for _, a := range t.parts {
		s := a.states[call]
		if d, ok := s.(*distinctStates); ok {
			s = d.states
		}
		l, ok := s.(*lists)
		if !ok {
			return nil
		}
		c.parts = append(c.parts, l)
	}
	return c.run(w, &t.groups)
}

func (t *Totals) findTwins(w *flow.Worker) error {
	o, first := &t.groups, t.parts[0]
	if first.keys > 0 && len(t.parts) > 1 {
		return o.find(w, t.groupers, nil)
	}
	o.starts, o.twins = append(o.starts[:0], 0, first.Len()), append(o.twins[:0], nil)
	for i := range t.parts[1:] {
		o.starts, o.twins = append(o.starts, i+2), append(o.twins, []int32{0})
	}
	return nil
}

// pourDistinct has one of the parts count each distinct argument of a call, if that is DISTINCT.
func (t *Totals) pourDistinct(w *flow.Worker, call int) error {
	t.distinct = t.distinct[:0]
	for i, a := range t.parts {
		d, ok := a.states[call].(*distinctStates)
		if !ok {
			return nil
		}
		t.distinct, t.groupers[i] = append(t.distinct, d), d.seen
	}
	if counted, err := countNumbers(w, t.distinct, &t.groups); counted || err != nil {
		return err
	}
	if len(t.parts) == 1 {
		return t.distinct[0].pour(w, nil, 0, t.distinct[0].seen.Len())
	}
	var groupKey renumber
	if t.parts[0].keys > 0 {
		var err error
		if groupKey, err = t.renumberGroups(w); err != nil {
			return err
		}
	}
	if err := t.pairs.find(w, t.groupers, groupKey); err != nil {
		return err
	}
	if _, collects := t.distinct[0].states.(*lists); collects {
		return pourInOrder(w, t.distinct, &t.pairs)
	}
	return flow.Share(w, len(t.parts), t.pairs.starts[len(t.parts)], func(w *flow.Worker, _ *struct{}, i int) error {
		return t.distinct[i].pour(w, t.pairs.twins[i], 0, t.distinct[i].seen.Len())
	})
}

// renumberGroups returns what turns one part's groups into another's, or into -1 where it lacks them.
func (t *Totals) renumberGroups(w *flow.Worker) (renumber, error) {
	// own[i] holds part i's group, plus one, for the number of each first group.
	own := make([][]int32, len(t.parts)-1)
	for i := range own {
		err := t.parts[i].account.Reserve(4 * int64(t.Len()))
		if err == nil {
			own[i], err = flow.Resize(w.Run, own[i], t.Len())
		}
		if err != nil {
			return nil, err
		}
		for g := range t.parts[i].Len() {
			own[i][t.groups.first(i, g)] = int32(g) + 1
		}
	}
	return func(from, to int, key, out *batch.Vector) {
		out.Reset(batch.Int, key.N)
		for i, g := range key.Ints {
			out.Ints[i] = int64(own[to][t.groups.first(from, int(g))]) - 1
		}
	}, nil
}

// moves is some groups of one part, and their twins in another.
type moves struct{ from, to []int32 }

// mergeInto gives a part's groups the states of their twins in later parts. Each worker has a range
// of them, so no two write near each other.
func (t *Totals) mergeInto(w *flow.Worker, part int) error {
	for other := part + 1; other < len(t.parts); other++ {
		if err := t.merge(part, other, moves{[]int32{}, []int32{}}); err != nil {
			return err
		}
	}
	start, n := t.groups.starts[part], t.parts[part].Len()
	ranges := max(1, min(w.Options.Threads, maxShards, flow.LookupWeight*n/w.StretchRows()))
	return flow.Share(w, ranges, flow.LookupWeight*n, func(w *flow.Worker, m *moves, task int) (err error) {
		low, high := start+task*n/ranges, start+(task+1)*n/ranges
		for other := part + 1; other < len(t.parts); other++ {
			twins := t.groups.twins[other]
			for first := 0; first < len(twins) && err == nil; first += w.BatchRows {
				piece, found := twins[first:min(first+w.BatchRows, len(twins))], 0
				if !slices.ContainsFunc(piece, func(twin int32) bool { return twin != Absent }) {
					continue
				}
				m.from, m.to = batch.Resize(m.from, len(piece)), batch.Resize(m.to, len(piece))
				for i, twin := range piece {
					m.from[found], m.to[found] = int32(first+i), twin-int32(start)
					found += flow.Bit(uint(int(twin)-low) < uint(high-low))
				}
				if err = w.Check(); err == nil && found > 0 {
					err = t.merge(part, other, moves{m.from[:found], m.to[:found]})
				}
			}
		}
		return err
	})
}

func (t *Totals) merge(part, other int, m moves) error {
	for c, s := range t.parts[part].states {
		if err := s.merge(t.parts[other].states[c], m.from, m.to); err != nil {
			return fault.At(err, t.parts[part].calls[c].Pos)
		}
	}
	return nil
}

// Len counts the places that Read takes. Each holds a group, or one that has gone to its twin.
func (t *Totals) Len() int { return t.groups.starts[len(t.parts)] }

// Reader holds one worker's buffers for reading totals.
type Reader struct {
	// Out has the keys and then a vector for each call.
	Out           flow.Batch
	window, taken flow.Batch
	results       []batch.Vector
	groups        []int32
}

// Read fills r.Out with groups from the places from one up to another, and returns where it stopped.
func (t *Totals) Read(r *Reader, from, to int) (int, error) {
	part, first := t.groups.place(from)
	a := t.parts[part]
	n := min(to-from, a.Len()-first)
	r.groups = firsts(r.groups, t.groups.twins[part], first, first+n)
	r.Out.N, r.Out.Cols = len(r.groups), r.Out.Cols[:0]
	switch {
	case r.Out.N == 0:
		return from + n, nil
	case a.keys == 0:
	case r.Out.N == n:
		r.window.Window(&a.grouper.Keys.Batch, first, first+n)
		r.Out.Cols = append(r.Out.Cols, r.window.Cols...)
	default:
		takeRows(&r.taken, a.grouper.Keys.Cols, r.groups)
		r.Out.Cols = append(r.Out.Cols, r.taken.Cols...)
	}
	r.results = batch.Resize(r.results, len(a.states))
	for c, s := range a.states {
		if err := s.results(r.groups, &r.results[c]); err != nil {
			return 0, fault.At(err, a.calls[c].Pos)
		}
		r.Out.Cols = append(r.Out.Cols, &r.results[c])
	}
	return from + n, nil
}

package group

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// distinctStates collects the distinct pairs of a group and arguments, and at the end gives
// them to the function's own states.
type distinctStates struct {
	states
	// seen has the arguments as its keys, and then the group unless there is only one.
	seen    *Grouper
	grouped bool
	// marks stands in for seen where it can, if there is one group and the function only counts.
	marks *marks
	// trail is of the pairs in seen, and kept only for collect.
	trail flow.Trail

	keys          []*batch.Vector
	groups        batch.Vector
	rows, pairs   []int32
	window, taken flow.Batch
}

func (d *distinctStates) resize(groups int) (int64, error) {
	if groups == 0 {
		d.trail.Reset()
		if d.seen.Reset(); d.marks != nil {
			d.marks.reset()
		}
	}
	return d.states.resize(groups)
}

func (d *distinctStates) add(in input) error {
	if d.marks != nil && in.groups == nil && d.marks.add(in.args[0]) {
		return nil
	}
	return d.see(in)
}

func (d *distinctStates) see(in input) error {
	d.keys = append(d.keys[:0], in.args...)
	if d.grouped = in.groups != nil; d.grouped {
		d.groups.Reset(batch.Int, in.n)
		for i, g := range in.groups {
			d.groups.Ints[i] = int64(g)
		}
		d.keys = append(d.keys, &d.groups)
	}
	d.pairs = batch.Resize(d.pairs, in.n)
	return d.seen.Assign(d.keys, d.pairs)
}

// countMarks settles the parts of a call if their marks can hold all that they have seen. If they
// cannot, it reports false and leaves all values in seen.
func countMarks(w *flow.Worker, parts []*distinctStates) (bool, error) {
	if !slices.ContainsFunc(parts, func(d *distinctStates) bool { return d.marks != nil && len(d.marks.words) > 0 }) {
		return false, nil
	}
	all, fits := parts[0].marks, true
	for _, d := range parts[1:] {
		fits = fits && all.unite(d.marks)
	}
	for _, d := range parts {
		for from := 0; fits && from < d.seen.Len(); from += w.BatchRows {
			d.window.Window(&d.seen.Keys.Batch, from, min(from+w.BatchRows, d.seen.Len()))
			fits = all.add(d.window.Cols[0])
			if err := w.Check(); err != nil {
				return false, err
			}
		}
	}
	if fits {
		return true, parts[0].states.add(input{n: 1, weights: []int64{all.count()}})
	}
	for _, d := range parts {
		err := d.marks.each(w.BatchRows, func(v *batch.Vector) error {
			return cmp.Or(w.Check(), d.see(input{n: v.N, args: []*batch.Vector{v}}))
		})
		if err != nil {
			return false, err
		}
	}
	return false, nil
}

// pour gives the function's states those of the pairs from one up to another that have no twin.
// twins may be nil.
func (d *distinctStates) pour(w *flow.Worker, twins []int32, from, end int) error {
	for ; from < end; from += w.BatchRows {
		to, pairs := min(from+w.BatchRows, end), &d.window
		if d.rows = firsts(d.rows, twins, from, to); len(d.rows) == to-from {
			pairs.Window(&d.seen.Keys.Batch, from, to)
		} else {
			pairs = &d.taken
			takeRows(pairs, d.seen.Keys.Cols, d.rows)
		}
		in := input{env: w.Env(d.seen.account), n: pairs.N, args: pairs.Cols}
		if d.grouped {
			d.pairs = batch.Resize(d.pairs, in.n)
			for i, g := range in.args[len(in.args)-1].Ints {
				d.pairs[i] = int32(g)
			}
			in.args, in.groups = in.args[:len(in.args)-1], d.pairs
		}
		if err := w.Check(); err != nil {
			return err
		}
		if in.n > 0 {
			if err := d.states.add(in); err != nil {
				return err
			}
		}
	}
	return nil
}

// pourInOrder is pour for all parts of a collect, which keeps of equal values the one that came first.
func pourInOrder(w *flow.Worker, parts []*distinctStates, pairs *overlap) error {
	var spans []flow.Span
	most := 0
	for i, d := range parts {
		spans, most = d.trail.Place(spans, i, d.seen.Len()), max(most, d.seen.Len())
	}
	total := pairs.starts[len(parts)]
	if err := parts[0].seen.account.Reserve(int64(total + 4*most)); err != nil {
		return err
	}
	poured, twins := make([]bool, total), make([]int32, most)
	for task, span := range spans {
		if span.From == span.To {
			continue
		}
		for pair := span.From; pair < span.To; pair++ {
			first := pairs.first(span.Worker, pair)
			twins[pair], poured[first] = Absent+int32(flow.Bit(poured[first])), true
		}
		d := parts[span.Worker]
		d.states.(*lists).begin(task)
		if err := d.pour(w, twins, span.From, span.To); err != nil {
			return err
		}
	}
	return nil
}

func (d *distinctStates) merge(other states, from, to []int32) error {
	return d.states.merge(other.(*distinctStates).states, from, to)
}

package group

import (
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
	size    int
	// marks and roster stand in for seen where they can, if the function only counts.
	marks   *marks
	roster  *roster
	numbers numbers
	counts  []int64
	// trail is of the pairs in seen, and kept only for collect.
	trail flow.Trail

	keys          []*batch.Vector
	groups        batch.Vector
	rows, pairs   []int32
	window, taken flow.Batch
}

func (d *distinctStates) resize(groups int) (int64, error) {
	if d.size = groups; groups == 0 {
		d.trail.Reset()
		if d.seen.Reset(); d.marks != nil {
			d.marks.reset()
			d.roster.reset()
		}
	}
	return d.states.resize(groups)
}

func (d *distinctStates) add(in input) error {
	if d.grouped = in.groups != nil; d.marks != nil && d.numbers.read(in.args[0], in.groups) {
		if d.marks.add(&d.numbers, d.size) {
			return nil
		}
		if taken, err := d.roster.add(&d.numbers, d.size); taken || err != nil {
			return err
		}
	}
	return d.see(in)
}

func (d *distinctStates) see(in input) error {
	d.keys = append(d.keys[:0], in.args...)
	if d.grouped {
		d.groups.Reset(batch.Int, in.n)
		for i, g := range in.groups {
			d.groups.Ints[i] = int64(g)
		}
		d.keys = append(d.keys, &d.groups)
	}
	d.pairs = batch.Resize(d.pairs, in.n)
	return d.seen.Assign(d.keys, d.pairs)
}

// groupsOf returns the groups of some rows of seen, or nil if there is only one.
func (d *distinctStates) groupsOf(pairs *flow.Batch) []int32 {
	if !d.grouped {
		return nil
	}
	d.pairs = batch.Resize(d.pairs, pairs.N)
	for i, g := range pairs.Cols[len(pairs.Cols)-1].Ints {
		d.pairs[i] = int32(g)
	}
	return d.pairs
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
			in.args, in.groups = in.args[:len(in.args)-1], d.groupsOf(pairs)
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

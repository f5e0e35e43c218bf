package group

import (
	"cmp"
	"errors"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// A part of count(DISTINCT x) gives each batch to the first of its marks, its roster and its table that
// can hold it. In the end, the first kind that can hold the values of all parts is given a copy of them.

// taker is given values and their groups.
type taker func(v *batch.Vector, groups []int32) error

var errDoesNotFit = errors.New("the values are too far apart, or of several kinds")

// countNumbers settles the parts of a call without their tables. If it cannot, it reports false and
// leaves all values in those.
func countNumbers(w *flow.Worker, parts []*distinctStates, groups *overlap) (bool, error) {
	marked, listed := false, false
	for i := 0; i < len(parts) && parts[i].marks != nil; i++ {
		marked, listed = marked || len(parts[i].marks.words) > 0, listed || len(parts[i].roster.values) > 0
	}
	if !marked && !listed {
		return false, nil
	}
	counts, err := []int64(nil), errDoesNotFit
	if marked {
		counts, err = countMarks(w, parts, groups)
	}
	if errors.Is(err, errDoesNotFit) {
		counts, err = countRosters(w, parts, groups)
	}
	if errors.Is(err, errDoesNotFit) {
		return false, eachPart(w, parts, func(w *flow.Worker, d *distinctStates) error {
			see := func(v *batch.Vector, groups []int32) error {
				return cmp.Or(w.Check(), d.see(input{n: v.N, groups: groups, args: []*batch.Vector{v}}))
			}
			return cmp.Or(d.marks.each(w.BatchRows, see), d.roster.each(w.BatchRows, see))
		})
	}
	for i := 0; i < len(parts) && err == nil; i++ {
		if d := parts[i]; d.size > 0 {
			d.rows = flow.Sequence(d.rows, 0, d.size)
			err = d.states.add(input{n: d.size, groups: d.rows, weights: counts[groups.starts[i]:][:d.size]})
		}
	}
	return true, err
}

func eachPart(w *flow.Worker, parts []*distinctStates, do func(*flow.Worker, *distinctStates) error) error {
	if len(parts) == 1 {
		return do(w, parts[0])
	}
	rows := 0
	for _, d := range parts {
		rows += len(d.roster.values) + d.seen.Len()
	}
	return flow.Share(w, len(parts), rows, func(w *flow.Worker, _ *struct{}, i int) error { return do(w, parts[i]) })
}

// copyInto gives add the values of d's table, and those that others lists.
func (d *distinctStates) copyInto(w *flow.Worker, others func(int, taker) error, add func() (bool, error)) error {
	take := func(v *batch.Vector, groups []int32) error {
		if !d.numbers.read(v, groups) {
			return errDoesNotFit
		}
		if taken, err := add(); !taken {
			return cmp.Or(err, errDoesNotFit)
		}
		return w.Check()
	}
	for from := 0; from < d.seen.Len(); from += w.BatchRows {
		d.window.Window(&d.seen.Keys.Batch, from, min(from+w.BatchRows, d.seen.Len()))
		if err := take(d.window.Cols[0], d.groupsOf(&d.window)); err != nil {
			return err
		}
	}
	return others(w.BatchRows, take)
}

// countMarks returns the count for the number of each first group, and 0 for its twins.
func countMarks(w *flow.Worker, parts []*distinctStates, groups *overlap) ([]int64, error) {
	rows := 0
	for _, d := range parts {
		rows += d.marks.rows
	}
	if err := eachPart(w, parts, func(w *flow.Worker, d *distinctStates) error {
		d.marks.rows = rows
		return d.copyInto(w, d.roster.each, func() (bool, error) { return d.marks.add(&d.numbers, d.size), nil })
	}); err != nil {
		return nil, err
	}
	if !uniteMarks(parts, groups) {
		return nil, errDoesNotFit
	}
	return parts[0].marks.count(groups.starts[len(parts)]), nil
}

// uniteMarks gives the first part's marks the values of all, each under the number of the first group
// with its keys. If it reports false, it has moved none.
func uniteMarks(parts []*distinctStates, groups *overlap) bool {
	all := parts[0].marks
	for i, d := range parts[1:] {
		d.rows = batch.Resize(d.rows, d.size)
		for g := range d.rows {
			d.rows[g] = int32(groups.first(i+1, g))
		}
		if m := d.marks; len(m.words) > 0 && !all.cover(m.kind, m.first, m.end(), int(slices.Max(d.rows))+1) {
			return false
		}
	}
	for _, d := range parts[1:] {
		all.unite(d.marks, d.rows)
	}
	return true
}

// countRosters is countMarks for rosters.
func countRosters(w *flow.Worker, parts []*distinctStates, groups *overlap) ([]int64, error) {
	first, places := parts[0], groups.starts[len(parts)]
	err := first.roster.account.Reserve(8 * int64(places))
	if err == nil {
		first.counts, err = flow.Resize(w.Run, first.counts, places)
	}
	if err == nil {
		err = eachPart(w, parts, func(w *flow.Worker, d *distinctStates) error {
			if err := d.copyInto(w, d.marks.each, func() (bool, error) { return d.roster.add(&d.numbers, d.size) }); err != nil {
				return err
			}
			return d.roster.tidy(d.size)
		})
	}
	if err != nil {
		return nil, err
	}
	for i, d := range parts {
		for g := range d.size {
			first.counts[groups.starts[i]+g] = int64(len(d.roster.of(g)))
		}
	}
	if len(parts) > 1 {
		err = uniteRosters(w, parts, groups, first.counts)
	}
	return first.counts, err
}

type unionScratch struct {
	seen flags
	kept []uint32
}

// uniteRosters corrects the counts of the groups that are in several tidy rosters.
func uniteRosters(w *flow.Worker, parts []*distinctStates, groups *overlap, counts []int64) error {
	var all *roster
	rows := 0
	for _, d := range parts {
		switch r := d.roster; {
		case len(r.values) == 0:
		case all == nil:
			all = &roster{kind: r.kind, least: r.least, greatest: r.greatest}
		default:
			if all.least, all.greatest = min(all.least, r.least), max(all.greatest, r.greatest); r.kind != all.kind || uint64(all.greatest-all.least) >= widestRoster {
				return errDoesNotFit
			}
		}
		rows += len(d.roster.values)
	}
	if all == nil {
		return nil
	}
	account := parts[0].roster.account
	if err := account.Reserve(int64(4*len(counts) + 8*len(parts)*flagWords(all.least, all.greatest))); err != nil {
		return err
	}
	// next leads from a first group through its twins, to 0.
	next, err := flow.Resize[int32](w.Run, nil, len(counts))
	if err != nil {
		return err
	}
	var shared []int32
	for i, twins := range groups.twins {
		for g, first := range twins {
			if first == Absent {
				continue
			}
			if next[first] == 0 {
				shared = append(shared, first)
			}
			twin := int32(groups.starts[i] + g)
			next[twin], next[first] = next[first], twin
		}
	}
	tasks := min(len(shared), rows/w.StretchRows()+1)
	return flow.Share(w, tasks, rows, func(_ *flow.Worker, s *unionScratch, task int) error {
		s.seen = s.seen.sized(all.least, all.greatest)
		for _, first := range shared[task*len(shared)/tasks : (task+1)*len(shared)/tasks] {
			s.kept = s.kept[:0]
			for number := first; number != Absent; number = cmp.Or(next[number], Absent) {
				part, g := groups.place(int(number))
				values, n := parts[part].roster.of(g), len(s.kept)
				s.kept = slices.Grow(s.kept, len(values))
				s.kept, counts[number] = s.kept[:n+s.seen.keepNew(s.kept[n:n+len(values)], values)], 0
			}
			s.seen.forget(s.kept)
			counts[first] = int64(len(s.kept))
		}
		return nil
	})
}

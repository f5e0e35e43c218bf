package group

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// countMarks settles the parts of a call if their marks can hold all that they have seen. If they
// cannot, it reports false and leaves all values in seen.
func countMarks(w *flow.Worker, parts []*distinctStates, groups *overlap) (bool, error) {
	if !slices.ContainsFunc(parts, func(d *distinctStates) bool { return d.marks != nil && len(d.marks.words) > 0 }) {
		return false, nil
	}
	rows, fits := 0, true
	for _, d := range parts {
		rows += d.marks.rows
	}
	for _, d := range parts {
		d.marks.rows = rows
		for from := 0; fits && from < d.seen.Len(); from += w.BatchRows {
			d.window.Window(&d.seen.Keys.Batch, from, min(from+w.BatchRows, d.seen.Len()))
			fits = d.marks.add(d.window.Cols[0], d.groupsOf(&d.window), d.size)
			if err := w.Check(); err != nil {
				return false, err
			}
		}
	}
	if !fits || !uniteMarks(parts, groups) {
		return false, seeMarks(w, parts)
	}
	counts := parts[0].marks.count(groups.starts[len(parts)])
	for i, d := range parts {
		if d.rows = flow.Sequence(d.rows, 0, d.size); d.size == 0 {
			continue
		}
		if err := d.states.add(input{n: d.size, groups: d.rows, weights: counts[groups.starts[i]:][:d.size]}); err != nil {
			return false, err
		}
	}
	return true, nil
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

func seeMarks(w *flow.Worker, parts []*distinctStates) error {
	for _, d := range parts {
		err := d.marks.each(w.BatchRows, func(v *batch.Vector, groups []int32) error {
			return cmp.Or(w.Check(), d.see(input{n: v.N, groups: groups, args: []*batch.Vector{v}}))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

package reference

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/value"
)

type item struct {
	expr expr
	name string
	typ  typ
	// aggregates is set if the expression holds an aggregate. The other items are then the keys.
	aggregates bool
}

func (i item) String() string {
	if v, ok := i.expr.(variable); ok && string(v) == i.name {
		return i.name
	}
	return i.expr.String() + " AS " + i.name
}

type sortKey struct {
	expr       expr
	descending bool
}

func (k sortKey) String() string {
	if k.descending {
		return k.expr.String() + " DESC"
	}
	return k.expr.String()
}

// projection is WITH or RETURN.
type projection struct {
	keyword     string
	distinct    bool
	items       []item
	order       []sortKey
	skip, limit int
	where       expr
}

func (p *projection) String() string {
	text := p.keyword
	if p.distinct {
		text += " DISTINCT"
	}
	text += " " + joined(p.items, ", ") + prefixed(" ORDER BY ", joined(p.order, ", "))
	if p.skip > 0 {
		text += fmt.Sprint(" SKIP ", p.skip)
	}
	if p.limit != unbounded {
		text += fmt.Sprint(" LIMIT ", p.limit)
	}
	return text + whereText(p.where)
}

func (p *projection) aggregates() bool {
	return slices.ContainsFunc(p.items, func(i item) bool { return i.aggregates })
}

// partition groups rows whose keys are equivalent.
func (r *run) partition(rows []row, key func(row) value.Value) (groups [][]row) {
	type seen struct {
		group int
		first value.Value
	}
	index := map[string]seen{}
	for _, in := range rows {
		k := key(in)
		encoded := string(value.AppendKey(nil, k))
		s, ok := index[encoded]
		if !ok {
			s, groups = seen{len(groups), k}, append(groups, nil)
			index[encoded] = s
		}
		r.blurred = r.blurred || !identical(k, s.first)
		groups[s.group] = append(groups[s.group], in)
	}
	return groups
}

func identical(a, b value.Value) bool { return value.EncodeDocument(a) == value.EncodeDocument(b) }

func (r *run) distinct(rows []row) (unique []row) {
	for _, group := range r.partition(rows, func(in row) value.Value { return value.Map(in) }) {
		unique = append(unique, group[0])
	}
	return unique
}

// project returns the output rows, and for each what ORDER BY can see.
func (p *projection) project(r *run, rows []row) (out, visible []row) {
	evaluate := func(in row, keysOnly bool) row {
		result := row{}
		group := r.group
		for _, i := range p.items {
			if !keysOnly || !i.aggregates {
				result[i.name], r.group = i.expr.eval(r, in), group
			}
		}
		return result
	}
	if p.aggregates() {
		groups := r.partition(rows, func(in row) value.Value { return value.Map(evaluate(in, true)) })
		if len(groups) == 0 && !slices.ContainsFunc(p.items, func(i item) bool { return !i.aggregates }) {
			r.group = nil
			out = append(out, evaluate(row{}, false))
		}
		for _, group := range groups {
			r.group = group
			out = append(out, evaluate(group[0], false))
		}
		return out, out
	}
	for _, in := range rows {
		result := evaluate(in, false)
		out, visible = append(out, result), append(visible, merged(in, result))
	}
	if p.distinct {
		out = r.distinct(out)
		return out, out
	}
	return out, visible
}

// ranked returns the output rows in order, those that ORDER BY cannot tell apart together.
func (p *projection) ranked(r *run, rows []row) (ties [][]row) {
	type keyed struct {
		row  row
		keys []value.Value
	}
	out, visible := p.project(r, rows)
	sorted := make([]keyed, len(out))
	for i := range out {
		sorted[i].row = out[i]
		for _, key := range p.order {
			sorted[i].keys = append(sorted[i].keys, key.expr.eval(r, visible[i]))
		}
	}
	compare := func(a, b keyed) int {
		for i, key := range p.order {
			if c := value.Order(a.keys[i], b.keys[i]); c != 0 && key.descending {
				return -c
			} else if c != 0 {
				return c
			}
		}
		return 0
	}
	slices.SortFunc(sorted, compare)
	for i, k := range sorted {
		if i == 0 || compare(sorted[i-1], k) != 0 {
			ties = append(ties, nil)
		}
		ties[len(ties)-1] = append(ties[len(ties)-1], k.row)
	}
	return ties
}

// window returns the positions that SKIP and LIMIT keep.
func (p *projection) window(ties [][]row) (start, end int) {
	total := len(slices.Concat(ties...))
	return min(p.skip, total), min(p.skip+p.limit, total)
}

func (p *projection) apply(r *run, rows []row) (out []row) {
	ties := p.ranked(r, rows)
	start, end := p.window(ties)
	for _, tie := range ties {
		kept := tie[min(max(start, 0), len(tie)):min(max(end, 0), len(tie))]
		differs := func(other row) bool { return !identical(value.Map(other), value.Map(tie[0])) }
		if len(kept) > 0 && len(kept) < len(tie) && slices.ContainsFunc(tie, differs) {
			panic(noAnswer{})
		}
		for _, result := range kept {
			if r.holds(p.where, result) {
				out = append(out, result)
			}
		}
		start, end = start-len(tie), end-len(tie)
	}
	return out
}

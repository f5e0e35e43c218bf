package planner

import (
	"cmp"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
)

const (
	// widestSeek is the share of a label's nodes above which scanning a column beats an index,
	// and widestPathSeek the same for documents, which cost far more to scan.
	widestSeek     = 0.03
	widestPathSeek = 0.25
	// smallLabel is a size that says nothing about how large a label will be when the plan runs,
	// as when the statement itself fills it.
	smallLabel = 1000
	// A further probe may find this many times the nodes of the first, and still cost less than
	// testing its condition on them: for a column, and for a document.
	furtherProbe     = 2
	furtherPathProbe = 16
)

// access is a way to find a variable's nodes without a scan, estimated for one row.
type access struct {
	op plan.Op
	flow
	// used holds the conditions that it searches by, and settled those that need no other test.
	used, settled []*condition
}

// candidate is a probe with its estimates.
type candidate struct {
	probe plan.Probe
	flow
	terms []term
	// inDocuments says that a scan would have to read documents, or whole nodes, in its place.
	inDocuments bool
}

// seeker chooses among the indexes that cover a node.
type seeker struct {
	termFinder
	size float64
}

// seek returns the best way to find v by some of conds, if that beats a scan.
func (s *searcher) seek(v plan.Var, conds []*condition) (access, bool) {
	if !s.enabled(seekIndexes) || len(conds) == 0 {
		return access{}, false
	}
	k := seeker{termFinder{planner: s.planner, node: v, elements: map[plan.Var]subject{}}, s.domain(s.labels[v]).size}
	required := s.labels[v].Required()
	for _, x := range s.Snapshot.Catalog().Indexes() {
		if x.AllNodes() || !x.Owner.Edge && slices.Contains(required, x.Owner.Name) {
			k.indexes = append(k.indexes, x)
		}
	}
	var terms []term
	var candidates []candidate
	for _, c := range conds {
		terms = append(terms, k.terms(c, c.expr)...)
		if union, ok := k.union(c); ok {
			candidates = append(candidates, union)
		}
	}
	if byID, ok := s.seekByID(v, terms); ok {
		return byID, true
	}
	candidates = append(k.candidates(terms), candidates...)
	sort.SliceStable(candidates, func(i, j int) bool { return cheaper(candidates[i], candidates[j]) < 0 })
	first := slices.IndexFunc(candidates, k.beatsScan)
	if first < 0 {
		return access{}, false
	}
	return k.intersect(&plan.Seek{Var: v, Labels: s.labels[v]}, candidates[first], candidates), true
}

func cheaper(a, b candidate) int { return cmp.Compare(a.cost, b.cost) }

func (k *seeker) beatsScan(c candidate) bool {
	return c.rows <= k.widest(c.inDocuments) || k.size < smallLabel
}

func (k *seeker) widest(inDocuments bool) float64 {
	if inDocuments {
		return widestPathSeek * k.size
	}
	return widestSeek * k.size
}

// intersect seeks by first, and by those of the others that answer further conditions cheaply.
func (k *seeker) intersect(op *plan.Seek, first candidate, others []candidate) access {
	a := access{op: op, flow: first.flow}
	var answered []term
	add := func(c candidate) {
		op.Probes, answered = append(op.Probes, plan.Clone(c.probe)), append(answered, c.terms...)
		for _, t := range c.terms {
			a.used = append(a.used, t.from)
		}
	}
	add(first)
	for _, t := range first.terms {
		if t.whole && t.op == plan.Equal && first.probe.Index.Kind == schema.ScalarIndex {
			a.settled = append(a.settled, t.from)
		}
	}
	for _, c := range others {
		limit := furtherProbe * first.rows
		if c.inDocuments {
			limit = furtherPathProbe * first.rows
		}
		repeats := slices.ContainsFunc(c.terms, func(t term) bool {
			return slices.ContainsFunc(answered, func(old term) bool { return old.from == t.from && old.value == t.value })
		})
		if !repeats && first.rows > 1 && c.rows <= limit {
			add(c)
			a.rows, a.cost = max(a.rows*min(c.rows/max(k.size, 1), 1), 1), a.cost+costSeek+c.rows*costAtRandom
		}
	}
	return a
}

func (s *searcher) seekByID(v plan.Var, terms []term) (access, bool) {
	for _, t := range terms {
		if t.function != "id" && t.function != itself || !t.whole || t.op != plan.Equal && t.op != plan.In {
			continue
		}
		ids, rows := t.value, 1.0
		if t.op == plan.Equal {
			ids = &plan.ListOf{Items: []plan.Expr{ids}}
		} else {
			rows = min(s.listLength(ids), fewNodes)
		}
		only := []*condition{t.from}
		return access{&plan.SeekID{Var: v, Labels: s.labels[v], IDs: ids, Nodes: t.function == itself}, flow{rows, rows * costCall}, only, only}, true
	}
	return access{}, false
}

// union serves a condition of the form `a OR b` if an index serves each side.
func (k *seeker) union(c *condition) (candidate, bool) {
	or, ok := c.expr.(*plan.Logical)
	if !ok || or.Op != plan.Or {
		return candidate{}, false
	}
	union := candidate{terms: []term{{from: c}}}
	for _, side := range or.Args {
		candidates := k.candidates(k.terms(c, side))
		if len(candidates) == 0 {
			return candidate{}, false
		}
		best := slices.MinFunc(candidates, cheaper)
		union.probe.Either = append(union.probe.Either, best.probe)
		union.rows, union.cost, union.inDocuments = union.rows+best.rows, union.cost+best.cost, union.inDocuments || best.inDocuments
	}
	return union, true
}

// candidates lists the probes by which each index can serve some of terms.
func (k *seeker) candidates(terms []term) (candidates []candidate) {
	offer := func(x *schema.Index, columns ...func(subject) bool) {
		if c := probeOf(x, terms, columns); len(c.terms) > 0 {
			c.inDocuments = x.Kind != schema.ScalarIndex
			k.estimate(&c)
			candidates = append(candidates, c)
		}
	}
	for _, x := range k.indexes {
		switch x.Kind {
		case schema.ScalarIndex:
			offer(x, columnsOf(x)...)
		case schema.UIDIndex:
			offer(x, func(s subject) bool { return s.function == "uid" })
		case schema.JSONIndex:
			for _, own := range subjectsIn(x, terms) {
				offer(x, own.equal)
			}
		case schema.VectorIndex, schema.FullTextIndex:
		}
	}
	return candidates
}

// columnsOf returns, for each property of a scalar index, a test for the subject that it is.
func columnsOf(x *schema.Index) []func(subject) bool {
	columns := make([]func(subject) bool, len(x.Properties))
	for i, key := range x.Properties {
		columns[i] = func(s subject) bool { return s.isProperty(key) }
	}
	return columns
}

// subjectsIn lists the distinct subjects of terms that a JSON index has entries for.
func subjectsIn(x *schema.Index, terms []term) (subjects []subject) {
	for _, t := range terms {
		if t.key != x.Properties[0] || slices.ContainsFunc(subjects, t.equal) {
			continue
		}
		if path, err := jsonpath.Parse(x.Path); err == nil && t.within(path) {
			subjects = append(subjects, t.subject)
		}
	}
	return subjects
}

// probeOf takes an equality for each column of an index in turn, and what there is for the next.
func probeOf(x *schema.Index, terms []term, columns []func(subject) bool) candidate {
	c := candidate{probe: plan.Probe{Index: x}}
	p := &c.probe
	for _, isColumn := range columns {
		if equal, _ := c.take(terms, isColumn, plan.Equal); equal != nil {
			p.Equal = append(p.Equal, equal)
			continue
		}
		if p.In, _ = c.take(terms, isColumn, plan.In); p.In == nil && x.Kind != schema.UIDIndex {
			low, lowOp := c.take(terms, isColumn, plan.Greater, plan.GreaterOrEqual)
			high, highOp := c.take(terms, isColumn, plan.Less, plan.LessOrEqual)
			p.Low, p.LowOpen, p.High, p.HighOpen = low, lowOp == plan.Greater, high, highOp == plan.Less
			p.Prefix, _ = c.take(terms, isColumn, plan.StartsWith)
		}
		break
	}
	return c
}

// take makes the first of terms that tests a column by one of ops its own, and returns its value and operator.
func (c *candidate) take(terms []term, isColumn func(subject) bool, ops ...plan.BinaryOp) (plan.Expr, plan.BinaryOp) {
	for _, t := range terms {
		if isColumn(t.subject) && slices.Contains(ops, t.op) {
			c.terms = append(c.terms, t)
			return t.value, t.op
		}
	}
	return nil, 0
}

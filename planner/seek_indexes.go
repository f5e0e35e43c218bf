package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
)

const (
	// widestSeek is the share of a label's nodes above which scanning them beats an index.
	widestSeek = 0.02
	// smallLabel is a size that says nothing about how large a label will be when the plan runs,
	// as when the statement itself fills it.
	smallLabel = 1000
)

// access is a way to find a variable's nodes without a scan, estimated for one row.
type access struct {
	op plan.Op
	flow
	// used holds the conditions that it searches by, and settled those that need no other test.
	used, settled []*condition
}

// sought is a condition taken apart as `subject op value`, where only subject reads the variable.
type sought struct {
	*condition
	subject, value plan.Expr
	op             plan.BinaryOp
}

// seek returns the best way to find v by some of conds, if that beats a scan.
func (s *searcher) seek(v plan.Var, conds []*condition) (best access, found bool) {
	if !s.enabled(seekIndexes) {
		return access{}, false
	}
	var terms []sought
	for _, c := range conds {
		if term, ok := soughtOf(c, v); ok {
			terms = append(terms, term)
		}
	}
	size := s.domain(s.labels[v]).size
	consider := func(a access, ok bool) {
		if ok && (a.rows <= widestSeek*size || size < smallLabel || a.rows <= fewNodes) && (!found || a.cost < best.cost) {
			best, found = a, true
		}
	}
	consider(s.seekByID(v, terms))
	catalog := s.Snapshot.Catalog()
	for _, index := range catalog.Indexes() {
		if index.Kind == schema.ScalarIndex && (index.AllNodes() || !index.Owner.Edge && slices.Contains(s.labels[v].Required(), index.Owner.Name)) {
			consider(s.seekByScalar(v, index, terms, size))
		}
	}
	return best, found
}

func soughtOf(c *condition, v plan.Var) (sought, bool) {
	e, ok := c.expr.(*plan.Binary)
	if !ok {
		return sought{}, false
	}
	term := sought{c, e.Left, e.Right, e.Op}
	if e.Op.IsComparison() && plan.ExprReads(e.Right).Has(v) {
		term = sought{c, e.Right, e.Left, e.Op.Mirror()}
	}
	return term, !plan.ExprReads(term.value).Has(v)
}

func (s *searcher) seekByID(v plan.Var, terms []sought) (access, bool) {
	for _, term := range terms {
		if idOf(term.subject) != v || term.op != plan.Equal && term.op != plan.In {
			continue
		}
		ids, rows := term.value, 1.0
		if term.op == plan.Equal {
			ids = &plan.ListOf{Items: []plan.Expr{ids}}
		} else {
			rows = min(s.listLength(ids), fewNodes)
		}
		only := []*condition{term.condition}
		return access{&plan.SeekID{Var: v, Labels: s.labels[v], IDs: ids}, flow{rows, rows * costCall}, only, only}, true
	}
	return access{}, false
}

func (s *searcher) seekByScalar(v plan.Var, index *schema.Index, terms []sought, size float64) (access, bool) {
	a := access{flow: flow{rows: size, cost: costSeek}}
	probe := plan.Probe{Index: index}
	// take returns the value of a condition on a property by one of ops, and notes its use.
	take := func(key string, ops ...plan.BinaryOp) (plan.Expr, plan.BinaryOp) {
		for _, term := range terms {
			if property, ok := propertyOf(term.subject); ok && property.key == key && slices.Contains(ops, term.op) {
				if a.used, a.rows = append(a.used, term.condition), a.rows*term.share; term.op == plan.Equal {
					a.settled = append(a.settled, term.condition)
				}
				return term.value, term.op
			}
		}
		return nil, 0
	}
	for _, key := range index.Properties {
		if equal, _ := take(key, plan.Equal); equal != nil {
			probe.Equal = append(probe.Equal, equal)
			continue
		}
		if probe.In, _ = take(key, plan.In); probe.In != nil {
			a.cost *= s.listLength(probe.In)
		} else if probe.Prefix, _ = take(key, plan.StartsWith); probe.Prefix == nil {
			low, lowOp := take(key, plan.Greater, plan.GreaterOrEqual)
			high, highOp := take(key, plan.Less, plan.LessOrEqual)
			probe.Low, probe.LowOpen, probe.High, probe.HighOpen = low, lowOp == plan.Greater, high, highOp == plan.Less
		}
		break
	}
	if index.Unique && len(probe.Equal) == len(index.Properties) {
		a.rows = 1
	}
	a.rows = max(a.rows, 1)
	// Of two indexes that promise the same, the one that answers more conditions is safer.
	a.cost += a.rows*costHashBuild - float64(len(a.used))
	a.op = &plan.Seek{Var: v, Labels: s.labels[v], Probes: []plan.Probe{probe}}
	return a, len(a.used) > 0
}

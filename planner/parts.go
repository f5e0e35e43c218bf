package planner

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/uniq-db/uniq/planner/plan"
)

// part is some of what is left of a pattern, to be planned on its own.
type part struct {
	nodes []plan.Var
	edges []*patternEdge
	conds []*condition
}

// defines returns the part's own variables.
func (p part) defines() plan.VarSet {
	vars := plan.SetOf(p.nodes...)
	for _, e := range p.edges {
		vars.Add(e.Var)
	}
	return vars
}

// reads returns the variables from outside that the part depends on.
func (p part) reads() plan.VarSet {
	var vars plan.VarSet
	for _, e := range p.edges {
		vars.AddAll(e.reads())
	}
	for _, c := range p.conds {
		vars.AddAll(c.reads)
	}
	return vars.Minus(p.defines())
}

// split cuts what is left into parts that no edge joins, and with byConditions, no condition
// either. A part has the conditions that read it and no other part.
func (s *partial) split(byConditions bool) []part {
	var links []plan.VarSet
	for _, e := range s.edges {
		links = append(links, plan.SetOf(e.From, e.To, e.Var).Minus(s.bound))
	}
	if byConditions {
		for _, c := range s.conds {
			links = append(links, c.reads.Minus(s.bound))
		}
	}
	var parts []part
	var placed plan.VarSet
	for _, v := range s.nodes {
		if placed.Has(v) {
			continue
		}
		vars := plan.SetOf(v)
		for grown := true; grown; {
			grown = false
			for _, link := range links {
				if link.Meets(vars) && !link.Within(vars) {
					vars.AddAll(link)
					grown = true
				}
			}
		}
		placed.AddAll(vars)
		known := vars.Union(s.bound)
		parts = append(parts, part{
			nodes: without(s.nodes, func(v plan.Var) bool { return !vars.Has(v) }),
			edges: without(s.edges, func(e *patternEdge) bool { return !vars.Has(e.Var) }),
			conds: without(s.conds, func(c *condition) bool { return !c.reads.Meets(vars) || !c.reads.Within(known) }),
		})
	}
	return parts
}

// absorb records that the last operator of s, which nothing else shares yet, deals with p.
func (s *partial) absorb(p part) {
	s.bind(slices.Collect(p.defines().All())...)
	s.conds = without(s.conds, func(c *condition) bool { return slices.Contains(p.conds, c) })
}

// partKey tells apart the searches for parts of one pattern.
type partKey struct {
	nodes, conds, bound, wanted string
	magnitude                   float64
	last                        plan.Var
	nested                      bool
	need                        need
}

func keyOf(vars plan.VarSet) string {
	var key []byte
	for v := range vars.All() {
		key = binary.AppendUvarint(key, uint64(v))
	}
	return string(key)
}

// planPart searches for a part's plan. Plans for about the same number of rows are shared, so
// the result is scaled to the rows of in.
func (s *searcher) planPart(p part, in supply, out demand) (plan.Pipeline, flow) {
	rows := in.rows
	magnitude := math.Round(math.Log2(max(rows, 1)) / 2)
	in.rows = math.Exp2(2 * magnitude)
	key := partKey{nodes: keyOf(p.defines()), bound: keyOf(in.bound), wanted: keyOf(out.vars), magnitude: magnitude, last: in.last, nested: in.nested, need: out.need}
	for _, c := range p.conds {
		key.conds += strconv.Itoa(c.id) + " "
	}
	found := s.parts[key]
	if found == nil {
		inner := *s
		inner.in, inner.out, inner.inner = in, out, true
		found = inner.complete(p.nodes, p.edges, p.conds)
		s.parts[key] = found
	}
	scale := rows / in.rows
	return found.ops, flow{rows: found.rows * scale, cost: found.cost * scale}
}

package reference

import "slices"

// patternScope is the scope while the patterns of one clause are made.
type patternScope struct {
	scope
	// edges lists the clause's edge variables, which may not come twice.
	edges []variable
	// bare is set in a pattern predicate, which cannot introduce variables.
	bare bool
	// outer holds the variables from before the clause, which properties in a pattern may read.
	outer scope
}

func (g *generator) declare(s *patternScope, prefix string, t typ) string {
	if s.bare {
		return ""
	}
	name := g.fresh(prefix)
	s.scope = s.with(name, t)
	return name
}

func (g *generator) labelTest(names []string) labelTest {
	t := labelTest{labels: []string{names[g.weighted(5, 3, 1)]}}
	switch g.weighted(40, 4, 3, 2, 1) {
	case 1:
		t.labels, t.any = append(t.labels, pick(g.choices, names...)), true
	case 2:
		t.labels = append(t.labels, pick(g.choices, names...))
	case 3:
		t.negated = true
	case 4:
		t.labels[0] = "Absent"
	}
	return t
}

func (g *generator) inlineProperty(s *patternScope, percent int) entries {
	if g.structural {
		percent /= 3
	}
	if !g.chance(percent) {
		return nil
	}
	t := pick(g.choices, intT, intT, intT, intT, stringT, mixedT)
	e := entry{keys[t], literal{g.constant(t)}}
	if t == intT && g.chance(60) {
		e.key = "id"
	}
	if g.chance(50) {
		e.value = g.leaf(s.outer, t)
	}
	return entries{e}
}

func (g *generator) node(s *patternScope, reuse bool) (e element) {
	labelled, filtered := 55, 10
	if len(s.outer) > 0 {
		filtered = 20
	}
	if v, ok := g.variable(s.scope, nodeT); ok && reuse {
		e.name, labelled, filtered = string(v), 8, 2
	} else if !g.chance(25) {
		e.name = g.declare(s, "n", nodeT)
	}
	if g.chance(labelled) {
		e.labels = g.labelTest(labelNames)
	}
	e.properties = g.inlineProperty(s, filtered)
	return e
}

// edge returns a hop that lacks its node.
func (g *generator) edge(s *patternScope, many bool) hop {
	h := hop{direction: direction(g.weighted(5, 3, 3)), many: many, min: 1, max: 1}
	if many {
		h.min = []int{1, 0, 2}[g.weighted(6, 2, 2)]
		h.max = pick(g.choices, max(h.min, 1), 2, 2, 3, 3, 4, unbounded)
	}
	if !g.chance(25) {
		h.edge.labels = g.labelTest(typeNames)
		h.edge.labels.any = true
		h.edge.labels.negated = h.edge.labels.negated && !many
	}
	h.edge.properties = g.inlineProperty(s, 4)
	switch old, ok := g.variable(s.scope, edgeT); {
	case !g.chance(25):
	case many:
		h.edge.name = g.declare(s, "rs", edgeListT)
	case ok && !slices.Contains(s.edges, old) && g.chance(30):
		h.edge.name = string(old)
	default:
		h.edge.name = g.declare(s, "r", edgeT)
	}
	s.edges = append(s.edges, variable(h.edge.name))
	return h
}

// pattern returns a chain. It is connected to the scope at either end if asked, and now and then
// comes back to a variable, which makes a cycle.
func (g *generator) pattern(s *patternScope, connected bool, hops int) pattern {
	atEnd := connected && hops > 0 && g.chance(20)
	outer := s.scope
	p := pattern{start: g.node(s, connected && !atEnd)}
	for i := range hops {
		h, last := g.edge(s, g.chance(12)), i == hops-1
		switch {
		case last && atEnd:
			if h.to = g.node(&patternScope{scope: outer, bare: true}, true); h.to.name == "" {
				h.to = g.node(s, false)
			}
		case last && i > 0 && p.start.name != "" && g.chance(20):
			h.to.name = p.start.name
		default:
			h.to = g.node(s, g.chance(12) || g.structural && connected && last && g.chance(40))
		}
		p.hops = append(p.hops, h)
	}
	return p
}

func (g *generator) match(s scope, optional bool) (scope, match) {
	if g.chance(5) {
		return g.shortestMatch(s, optional)
	}
	inner, m := &patternScope{scope: s, outer: s}, match{optional: optional}
	patterns, least := 1+g.weighted(14, 5, 1), 0
	if g.structural {
		patterns, least = 1+g.weighted(4, 4, 2, 1), g.below(2)
	}
	for i := range patterns {
		hops := least + g.weighted(4, 9, 6, 3, 1)
		if len(s) > 0 || i > 0 {
			hops = g.weighted(2, 10, 3)
		}
		p := g.pattern(inner, hops > 0 && !g.chance(12), hops)
		if g.chance(6) {
			p.name = g.declare(inner, "p", pathT)
		}
		m.patterns = append(m.patterns, p)
	}
	if g.chance(50) {
		m.where = g.predicate(inner.scope, 2, true)
	}
	return inner.scope, m
}

// shortestMatch may put a condition on the path, which asks for the shortest paths that pass it,
// and an edge at one of its ends, which they must avoid.
func (g *generator) shortestMatch(s scope, optional bool) (scope, match) {
	inner := &patternScope{scope: s}
	p := pattern{start: g.node(inner, g.chance(60)), shortest: pick(g.choices, "shortestPath", "allShortestPaths")}
	h := g.edge(&patternScope{bare: true}, true)
	h.min, h.to = min(h.min, 1), g.node(inner, len(s) > 1 && g.chance(50))
	p.hops = []hop{h}
	m := match{optional: optional}
	p.name = g.fresh("p")
	var beside []pattern
	if end := pick(g.choices, p.start.name, h.to.name); end != "" && g.chance(35) {
		step := g.edge(&patternScope{bare: true}, false)
		step.edge.name, step.to = g.declare(inner, "r", edgeT), g.node(inner, g.chance(15))
		beside = []pattern{{start: element{name: end}, hops: []hop{step}}}
	}
	switch path := variable(p.name); g.weighted(6, 4, 1, 1, 1) {
	case 1:
		m.where = g.predicate(inner.scope, 1, true)
		fallthrough
	case 0:
		p.hops[0].direct = beside == nil
	case 2:
		m.where = op(pick(g.choices, "_ > _", "_ <> _", "_ < _", "_ <= _"), op("length", path), literal{g.constant(intT)})
	case 3:
		m.where = g.quantify(inner.scope, pick(g.choices, "all", "any", "none"), op("nodes", path), nodeT)
	case 4:
		m.where = g.quantify(inner.scope, pick(g.choices, "all", "any", "none"), op("relationships", path), edgeT)
	}
	m.patterns = append([]pattern{p}, beside...)
	if p.shortest == "shortestPath" {
		return inner.with(p.name, shortestT), m
	}
	return inner.with(p.name, pathT), m
}

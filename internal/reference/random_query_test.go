package reference

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

type binding struct {
	name string
	typ  typ
}

type scope []binding

func (s scope) with(name string, t typ) scope { return append(slices.Clip(s), binding{name, t}) }

type generator struct {
	*choices
	names int
	// structural asks for larger patterns and little else, as in counting triangles.
	structural bool
	// nesting counts the open subqueries that have several clauses.
	nesting int
}

func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// variable picks a variable of one of the types. The simplest choice is the latest.
func (g *generator) variable(s scope, types ...typ) (variable, bool) {
	var found []variable
	for _, b := range slices.Backward(s) {
		if slices.Contains(types, b.typ) {
			found = append(found, variable(b.name))
		}
	}
	if len(found) == 0 {
		return "", false
	}
	return pick(g.choices, found...), true
}

func randomStatement(c *choices) statement {
	g := &generator{choices: c}
	if g.chance(10) {
		return g.write()
	}
	if g.structural = g.chance(35); g.chance(4) {
		return g.fans()
	}
	return g.read(nil, nil)
}

// fans hangs optional matches on a first, or now and then on each other, and takes no account of their repeats.
func (g *generator) fans() statement {
	base, first := g.match(nil, false)
	clauses, all := []clause{first}, base
	result := &projection{keyword: "RETURN", limit: unbounded}
	for range 2 + g.below(2) {
		from := pick(g.choices, base, base, all)
		own, c := g.match(from, true)
		clauses, all = append(clauses, c), slices.Concat(all, own[len(from):])
		read, t := pick(g.choices, own, own, all), pick(g.choices, scalarTypes...)
		a := &aggregate{name: pick(g.choices, "count", "collect", "min", "max"), arg: g.expr(read, t, 1), distinct: true}
		result.items = append(result.items, item{a, g.fresh("v"), cmp.Or(map[string]typ{"collect": bagT, "min": t, "max": t}[a.name], intT), true})
	}
	for range g.below(3) {
		result.items = append(result.items, g.item(pick(g.choices, base, base, all), "RETURN", true, result.items))
	}
	return statement{clauses: clauses, result: result}
}

// read continues clauses, whose variables are s, to a RETURN.
func (g *generator) read(s scope, clauses []clause) statement {
	for i := range 1 + g.weighted(10, 6, 3, 2, 1) {
		var c clause
		switch kind := g.weighted(10, 5, 1, 8*min(i, 1), min(i, 1)); kind {
		case 0, 1:
			s, c = g.match(s, kind == 1 && (i > 0 || g.chance(15)))
		case 2:
			s, c = g.unwind(s)
		case 3:
			s, c = g.projection(s, "WITH")
		case 4:
			s, c = g.call(s)
		}
		clauses = append(clauses, c)
	}
	_, result := g.projection(s, "RETURN")
	return statement{clauses: clauses, result: result}
}

func (g *generator) unwind(s scope) (scope, clause) {
	name := g.fresh("u")
	if list, ok := g.variable(s, nodeBagT); ok {
		return s.with(name, nodeT), unwind{list, name}
	}
	if list, ok := g.variable(s, bagT); ok {
		return s.with(name, mixedT), unwind{list, name}
	}
	if list, ok := g.variable(s, edgeListT); ok && g.chance(50) {
		return s.with(name, edgeT), unwind{list, name}
	}
	if path, ok := g.variable(s, pathT); ok && g.chance(50) {
		return s.with(name, nodeT), unwind{op("nodes", path), name}
	}
	if g.chance(25) {
		return s.with(name, intT), unwind{op("range", literal{g.constant(intT)}, literal{g.constant(intT)}), name}
	}
	return s.with(name, intT), unwind{g.expr(s, listT, 1), name}
}

func (g *generator) call(s scope) (scope, clause) {
	var c callSubquery
	var imported scope
	for _, b := range s {
		if !g.chance(30) {
			imported, c.imports = append(imported, b), append(c.imports, variable(b.name))
		}
	}
	branch := func() (scope, statement) {
		inner, m := g.match(imported, g.chance(15))
		return inner, statement{clauses: []clause{m}}
	}
	if g.chance(30) {
		name, t := g.fresh("v"), pick(g.choices, scalarTypes...)
		for range 2 {
			inner, b := branch()
			b.result = &projection{keyword: "RETURN", limit: unbounded, items: []item{{expr: g.expr(inner, t, 1), name: name, typ: t}}}
			c.branches = append(c.branches, b)
		}
		c.all = g.chance(50)
		return s.with(name, t), c
	}
	inner, b := branch()
	var out scope
	out, b.result = g.projection(inner, "INNER RETURN")
	c.branches = []statement{b}
	return slices.Concat(s, out), c
}

// item returns a column without an aggregate. One that is compared, as a key or by DISTINCT, is never a bag.
func (g *generator) item(s scope, keyword string, compared bool, taken []item) item {
	weight := 3
	if keyword == "WITH" || g.structural {
		weight = 16
	}
	i := item{name: g.fresh("v"), typ: pick(g.choices, scalarTypes...)}
	edge, hasEdge := g.variable(s, edgeT)
	switch kind := g.weighted(10, weight, 1, 1, 2); {
	case kind == 1 && len(s) > 0:
		b := pick(g.choices, s...)
		switch {
		case b.typ == shortestT:
			return item{expr: op("length", variable(b.name)), name: i.name}
		case compared && (b.typ == bagT || b.typ == nodeBagT):
			return item{expr: op("size", variable(b.name)), name: i.name}
		}
		if !strings.HasPrefix(keyword, "INNER") && !g.chance(10) && !slices.ContainsFunc(taken, func(t item) bool { return t.name == b.name }) {
			i.name = b.name
		}
		i.expr, i.typ = variable(b.name), b.typ
	case kind == 2 && !compared:
		i.expr, i.typ = g.bag(s), bagT
	case kind == 4 && hasEdge:
		i.expr, i.typ = op(pick(g.choices, "startNode", "endNode"), edge), nodeT
	case kind == 3:
		i.expr, i.typ = g.expr(s, listT, 1), listT
	default:
		i.expr = g.expr(s, i.typ, 2)
	}
	return i
}

// projection makes WITH or RETURN. INNER before the keyword marks one in a subquery, which gives
// each column a new name.
func (g *generator) projection(s scope, keyword string) (out scope, p *projection) {
	p = &projection{keyword: strings.TrimPrefix(keyword, "INNER "), limit: unbounded}
	plain, aggregates := 1+g.weighted(4, 4, 2), 0
	if g.chance(map[string]int{"WITH": 35, "RETURN": 55}[p.keyword]) {
		plain, aggregates = g.weighted(5, 5, 1), 1+g.weighted(8, 2, 1)
	} else {
		p.distinct = g.chance(30)
	}
	for range plain {
		p.items = append(p.items, g.item(s, keyword, p.distinct || aggregates > 0, p.items))
	}
	for range aggregates {
		e, t := g.aggregate(s)
		p.items = append(p.items, item{e, g.fresh("v"), t, true})
	}
	for _, i := range p.items {
		out = out.with(i.name, i.typ)
	}
	if g.chance(30) {
		g.order(p, s, out)
	}
	if g.chance(3) || len(p.order) > 0 && g.chance(70) {
		p.limit = []int{1, 2, 3, 5, 10, 0}[(g.weighted(4, 4, 4, 4, 4, 1)+g.salt)%6]
		if g.chance(25) {
			p.skip = 1 + g.below(3)
		}
	}
	if p.keyword == "WITH" && g.chance(35) {
		p.where = g.predicate(out, 2, true)
	}
	return out, p
}

func (g *generator) order(p *projection, in, out scope) {
	add := func(e expr) { p.order = append(p.order, sortKey{e, g.chance(40)}) }
	if !p.distinct && !p.aggregates() && g.chance(40) {
		if node, ok := g.variable(in, nodeT); ok && g.chance(35) {
			p.order = append(p.order, sortKey{expr: op("vector_distance", property{node, "v"}, literal{g.constant(vectorT)})})
		} else {
			add(g.expr(in, pick(g.choices, scalarTypes...), 0))
		}
	}
	// Sorting by every column leaves few ties for a LIMIT to cut.
	first, every := g.below(len(out)), g.chance(65)
	for i := range out {
		switch b := out[(first+i)%len(out)]; {
		case i > 0 && !every:
		case b.typ == nodeT || b.typ == edgeT:
			add(property{variable(b.name), "id"})
		case b.typ <= listT:
			add(variable(b.name))
		}
	}
}

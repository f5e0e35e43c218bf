package reference

import "github.com/uniq-db/uniq/value"

func (g *generator) write() statement {
	s, m := g.match(nil, false)
	clauses := []clause{m}
	// Deleting whatever a pattern matches would soon empty the graph.
	narrowed := func(target variable) {
		only := op("_ = _", op("_ % _", property{target, "id"}, literal{value.Int(4)}), literal{value.Int(g.below(4))})
		clauses = append(clauses, &projection{keyword: "WITH", distinct: g.chance(50), items: []item{{expr: target, name: string(target)}}, limit: unbounded, where: only})
	}
	node, hasNode := g.variable(s, nodeT)
	edge, hasEdge := g.variable(s, edgeT)
	target, hasTarget := g.variable(s, nodeT, edgeT)
	var last clause
	switch kind := g.weighted(4, 3, 6, 2, 3, 1, 2, 2, 1); {
	case kind == 0 && hasTarget:
		t := pick(g.choices, intT, stringT, floatT, numberT, mixedT, documentT)
		last = setProperty(target, keys[t], pick[expr](g.choices, literal{g.constant(t)}, literal{g.constant(t)}, literal{}, nil))
	case kind == 1 && hasNode:
		narrowed(node)
		last = setLabel(node, pick(g.choices, labelNames...), !g.chance(40))
	case kind == 2 && hasNode:
		last = g.createEdge(s, node)
	case kind == 3 && hasTarget:
		clauses = append(clauses, &projection{keyword: "WITH", distinct: true, items: []item{{expr: target, name: string(target)}}, limit: unbounded})
		last = setProperty(target, "i", op("_ + _", property{target, "i"}, literal{g.constant(intT)}))
	case kind == 4 && hasEdge:
		narrowed(edge)
		last = deleteEdge(edge)
	case kind == 5 && hasNode:
		narrowed(node)
		last = detachDelete(node)
	case kind == 6 && hasTarget:
		narrowed(target)
		last = setProperties(target, pick(g.choices, "+=", "+=", "="), value.Map{"id": g.constant(intT), "m": g.constant(mixedT), "s": nil})
	case kind == 7:
		s, clauses, last = g.upsert()
	default:
		s, clauses, last = nil, nil, create{pattern: pattern{start: g.newElement(labelNames)}, merge: g.chance(40)}
	}
	if _, creates := last.(create); creates && g.chance(15) {
		last = forEach{over: unwind{literal{g.constant(listT)}, g.fresh("x")}, body: last}
	} else if creates && g.chance(15) {
		call := forEach{body: last}
		for _, b := range s {
			call.imports = append(call.imports, variable(b.name))
		}
		last = call
	}
	written := statement{clauses: append(clauses, last)}
	if g.chance(30) {
		// The rest of the statement must see all that it wrote.
		count := item{&aggregate{name: "count"}, g.fresh("v"), intT, true}
		written = g.read(scope{{count.name, intT}}, append(written.clauses, &projection{keyword: "WITH", items: []item{count}, limit: unbounded}))
	}
	written.writes = true
	return written
}

func (g *generator) newElement(labels []string) element {
	return element{labels: labelTest{labels: []string{pick(g.choices, labels...)}}, properties: entries{{"id", literal{g.constant(intT)}}, {"i", literal{g.constant(intT)}}}}
}

func (g *generator) createEdge(s scope, from variable) clause {
	to, _ := g.variable(s, nodeT)
	h := hop{edge: g.newElement(typeNames), to: element{name: string(to)}, min: 1, max: 1}
	if g.chance(25) {
		h.to = g.newElement(labelNames)
	}
	return create{pattern: pattern{start: element{name: string(from)}, hops: []hop{h}}, merge: g.chance(40)}
}

// upsert merges a node for each of some keys, which may repeat.
func (g *generator) upsert() (scope, []clause, clause) {
	key, node, list := variable(g.fresh("u")), variable(g.fresh("n")), value.List{}
	for range 1 + g.below(6) {
		list = append(list, g.constant(intT))
	}
	start := g.newElement(labelNames)
	start.name, start.properties = string(node), entries{{"id", key}}
	return scope{{string(key), intT}}, []clause{unwind{literal{list}, string(key)}}, create{
		pattern: pattern{start: start}, merge: true,
		onCreate: []clause{setProperty(node, "i", literal{g.constant(intT)})},
		onMatch:  []clause{setProperty(node, "i", op("_ + _", property{node, "i"}, literal{value.Int(1)}))},
	}
}

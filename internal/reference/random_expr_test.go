package reference

import (
	"slices"

	"github.com/uniq-db/uniq/value"
)

var scalarTypes = []typ{intT, intT, intT, stringT, stringT, floatT, numberT, mixedT, mixedT, boolT, dateT, instantT}

func (g *generator) constant(t typ) value.Value {
	domain := domains[t]
	v := pick(g.choices, domain...)
	// The salt moves to another value of the same kind.
	same := slices.DeleteFunc(slices.Clone(domain), func(w value.Value) bool { return w.Kind() != v.Kind() })
	return same[(slices.IndexFunc(same, func(w value.Value) bool { return identical(v, w) })+g.salt)%len(same)]
}

// leaf returns a variable or a property if the scope allows, and otherwise a literal.
func (g *generator) leaf(s scope, t typ) expr {
	if v, ok := g.variable(s, t); ok && (keys[t] == "" || !g.chance(40)) {
		return v
	}
	owner, ok := g.variable(s, nodeT)
	if edge, isEdge := g.variable(s, edgeT); isEdge && (!ok || g.chance(25)) {
		if t == stringT && g.chance(40) {
			return op("type", edge)
		}
		owner, ok = edge, true
	}
	switch {
	case !ok:
		return literal{g.constant(t)}
	case t == intT && g.chance(35):
		return property{owner, "id"}
	case t == mixedT && g.chance(30):
		return property{property{owner, "doc"}, "x"}
	case t == mixedT && g.chance(15):
		return op("json_value", property{owner, "doc"}, literal{value.String(pick(g.choices, "$.x", "$.t[-1]", "$.t[*]"))})
	case t == boolT && g.chance(25):
		return op("json_exists", property{owner, "doc"}, literal{value.String(pick(g.choices, "$.x", "$.t[*]", "$.t[?@ > 1]"))})
	case t == listT && g.chance(10):
		return op("json_path", property{owner, "doc"}, literal{value.String("$.t[*]")})
	case t == listT && g.chance(30):
		return property{property{owner, "doc"}, "t"}
	}
	return property{owner, keys[t]}
}

// operand is the other side of an operator: often a literal.
func (g *generator) operand(s scope, t typ, depth int) expr {
	if g.chance(35) {
		return g.expr(s, t, depth)
	}
	return literal{g.constant(t)}
}

// expr returns an expression of a scalar type, or a list of integers.
func (g *generator) expr(s scope, t typ, depth int) expr {
	if depth <= 0 || !g.chance(30) {
		return g.leaf(s, t)
	}
	depth--
	switch g.weighted(16, 2, 2, 1) {
	case 1:
		return op("coalesce", g.leaf(s, t), g.operand(s, t, depth))
	case 2:
		return op("CASE WHEN _ THEN _ ELSE _ END", g.predicate(s, depth, false), g.expr(s, t, depth), g.operand(s, t, depth))
	case 3:
		by := pick(g.choices, scalarTypes...)
		return op("CASE _ WHEN _ THEN _ WHEN _ THEN _ END", g.leaf(s, by), literal{g.constant(by)}, g.operand(s, t, depth), g.operand(s, by, 0), g.leaf(s, t))
	}
	switch t {
	case intT:
		return g.integer(s, depth)
	case floatT, numberT:
		if g.chance(25) {
			return op(pick(g.choices, "toFloat", "floor", "ceil", "round"), g.expr(s, pick(g.choices, intT, floatT, numberT), depth))
		}
		return op(pick(g.choices, "_ + _", "_ - _", "_ * _"), g.expr(s, t, depth), g.operand(s, pick(g.choices, intT, t), depth))
	case stringT:
		return g.text(s, depth)
	case boolT:
		return g.predicate(s, depth, false)
	case listT:
		if g.chance(20) {
			return op("_[_.._]", g.leaf(s, listT), g.operand(s, intT, 0), literal{g.constant(intT)})
		}
		if g.chance(50) {
			return op("[_, _]", g.expr(s, intT, depth), g.operand(s, intT, depth))
		}
		return g.quantify(s, "", g.leaf(s, listT), intT)
	case mixedT:
		switch g.below(5) {
		case 1:
			return op("sqrt", g.leaf(s, numberT))
		case 2:
			return op(pick(g.choices, "_ / _", "_ % _", "_ ^ _"), g.leaf(s, floatT), literal{value.Int(2 + g.below(2))})
		case 3:
			return property{op("coalesce", entries{{"x", g.leaf(s, mixedT)}, {"y", g.leaf(s, intT)}}), pick(g.choices, "x", "y", "z")}
		}
		return op("coalesce", g.leaf(s, pick(g.choices, scalarTypes...)), g.leaf(s, pick(g.choices, scalarTypes...)))
	}
	return g.leaf(s, t)
}

func (g *generator) integer(s scope, depth int) expr {
	switch g.weighted(8, 4, 2, 2, 2, 2, 6, 1, 1, 1, 6) {
	case 0:
		return op(pick(g.choices, "_ + _", "_ - _", "_ * _"), g.expr(s, intT, depth), g.operand(s, intT, depth))
	case 1:
		return op(pick(g.choices, "_ % _", "_ / _"), g.expr(s, intT, depth), literal{value.Int(2 + g.below(2))})
	case 2:
		return op(pick(g.choices, "abs", "-_", "sign"), g.leaf(s, intT))
	case 3:
		return op("size", g.expr(s, pick(g.choices, stringT, listT), depth))
	case 4:
		return property{op("coalesce", g.leaf(s, pick(g.choices, dateT, instantT))), pick(g.choices, "year", "month", "day")}
	case 5:
		return op("_[_]", g.leaf(s, listT), literal{g.constant(intT)})
	case 6:
		inner, m := g.correlated(s, depth)
		if g.chance(30) {
			return op("size", &subquery{form: "[]", match: m, each: g.leaf(inner, intT)})
		}
		return g.subquery("COUNT", inner, m)
	case 7:
		return op("toInteger", g.leaf(s, pick(g.choices, floatT, numberT)))
	case 8:
		sum := &sumOver{total: g.fresh("t"), name: g.fresh("x"), list: g.leaf(s, listT)}
		sum.term = g.expr(s.with(sum.name, intT), intT, depth)
		if edges, ok := g.variable(s, edgeListT); ok {
			sum.list, sum.term = edges, property{variable(sum.name), "i"}
		}
		return sum
	case 9:
		divisor := g.leaf(s, intT)
		return op("CASE WHEN _ <> 0 THEN 12 / _ END", divisor, divisor)
	}
	if path, ok := g.variable(s, pathT, shortestT); ok {
		return op("length", path)
	}
	if list, ok := g.variable(s, bagT, nodeBagT, edgeListT); ok {
		return op("size", list)
	}
	return g.leaf(s, intT)
}

func (g *generator) text(s scope, depth int) expr {
	switch g.below(5) {
	case 0:
		return op(pick(g.choices, "toUpper", "toLower", "trim", "reverse"), g.expr(s, stringT, depth))
	case 1:
		return op(pick(g.choices, "_ + _", "_ || _"), g.expr(s, stringT, depth), g.operand(s, stringT, depth))
	case 2:
		return op(pick(g.choices, "left", "right", "substring"), g.expr(s, stringT, depth), literal{value.Int(g.below(3))})
	case 3:
		return op("replace", g.leaf(s, stringT), literal{g.constant(stringT)}, g.operand(s, stringT, 0))
	}
	return op("toString", g.expr(s, intT, depth))
}

// predicate may be a bare pattern only where it is a condition.
func (g *generator) predicate(s scope, depth int, isCondition bool) expr {
	nested := 0
	if depth > 0 {
		nested = 1
	}
	if g.structural && depth > 0 && g.chance(70) {
		if e, ok := g.entityTest(s); ok && g.chance(60) {
			return e
		}
		return g.existence(s, 0, isCondition)
	}
	switch g.weighted(30, 6, 8, 6, 10, 2, 5, 16*nested, 5*nested, 14*nested, 3, 2) {
	case 1:
		if v, ok := g.variable(s, nodeT, edgeT, pathT); ok && g.chance(40) {
			return op(pick(g.choices, "_ IS NULL", "_ IS NOT NULL"), v)
		}
		return op(pick(g.choices, "_ IS NULL", "_ IS NOT NULL"), g.leaf(s, pick(g.choices, scalarTypes...)))
	case 2:
		return g.membership(s, depth)
	case 3:
		subject := g.expr(s, pick(g.choices, stringT, stringT, stringT, mixedT), depth)
		if g.chance(15) {
			return op("_ =~ _", g.leaf(s, stringT), literal{value.String(pick(g.choices, "a.*", "(?i)ab?", ".b|b."))})
		}
		return op(pick(g.choices, "_ STARTS WITH _", "_ CONTAINS _", "_ ENDS WITH _"), subject, g.operand(s, stringT, depth))
	case 4:
		if e, ok := g.entityTest(s); ok {
			return e
		}
	case 5:
		return g.leaf(s, boolT)
	case 6:
		form := pick(g.choices, "all", "any", "none")
		if path, ok := g.variable(s, pathT); ok && g.chance(50) {
			return g.quantify(s, form, op("nodes", path), nodeT)
		} else if ok {
			return g.quantify(s, form, op("relationships", path), edgeT)
		}
		if edges, ok := g.variable(s, edgeListT); ok {
			return g.quantify(s, form, edges, edgeT)
		}
		return g.quantify(s, form, g.leaf(s, listT), intT)
	case 7:
		return op([]string{"_ AND _", "_ OR _", "_ XOR _"}[g.weighted(10, 6, 1)], g.predicate(s, depth-1, isCondition), g.predicate(s, depth-1, isCondition))
	case 8:
		return op("NOT _", g.predicate(s, depth-1, isCondition))
	case 9:
		return g.existence(s, depth-1, isCondition)
	case 10:
		// Two conditions on one property can become one range or one list.
		t := pick(g.choices, scalarTypes...)
		subject, forms := g.leaf(s, t), pick(g.choices, [3]string{"_ = _", "_ OR _", "_ = _"}, [3]string{"_ >= _", "_ AND _", "_ < _"}, [3]string{"_ > _", "_ AND _", "_ >= _"})
		return op(forms[1], op(forms[0], subject, literal{g.constant(t)}), op(forms[2], subject, literal{g.constant(t)}))
	case 11:
		divisor := g.leaf(s, intT)
		return op("_ <> 0 AND 12 / _ > 3", divisor, divisor)
	}
	t := pick(g.choices, scalarTypes...)
	other := t
	if g.chance(12) {
		other = pick(g.choices, numberT, floatT, mixedT, intT)
	}
	sides := []expr{g.expr(s, t, depth), g.operand(s, other, depth)}
	if g.chance(3) {
		sides[1] = literal{}
	}
	if g.chance(15) {
		slices.Reverse(sides)
	}
	return op(pick(g.choices, "_ = _", "_ = _", "_ = _", "_ < _", "_ > _", "_ <= _", "_ >= _", "_ <> _"), sides...)
}

func (g *generator) membership(s scope, depth int) expr {
	if bag, ok := g.variable(s, nodeBagT); ok {
		if node, ok := g.variable(s, nodeT); ok {
			return op("_ IN _", node, bag)
		}
	}
	if bag, ok := g.variable(s, bagT); ok && g.chance(50) {
		return op("_ IN _", g.leaf(s, pick(g.choices, scalarTypes...)), bag)
	}
	if g.chance(30) {
		if name := g.fresh("x"); g.chance(20) {
			return &quantifier{"any", name, g.leaf(s, listT), op("_ = _", variable(name), g.leaf(s, numberT))}
		}
		return op("_ IN _", pick(g.choices, g.operand(s, intT, depth), g.leaf(s, numberT)), g.expr(s, listT, depth))
	}
	t, list := pick(g.choices, scalarTypes...), value.List{}
	for range g.below(pick(g.choices, 4, 4, 14)) {
		list = append(list, g.constant(t))
	}
	if g.chance(15) {
		list = append(list, nil)
	}
	return op("_ IN _", g.expr(s, t, depth), literal{list})
}

// entityTest compares two nodes or two edges, or tests a node's labels.
func (g *generator) entityTest(s scope) (expr, bool) {
	t := []typ{nodeT, edgeT}[g.weighted(4, 1)]
	a, ok := g.variable(s, t)
	b, _ := g.variable(s, t)
	form := pick(g.choices, "_ <> _", "_ = _")
	switch {
	case a == b && t == nodeT:
		return hasLabels{a, g.labelTest(labelNames)}, ok
	case g.chance(30):
		return op(pick(g.choices, "_ < _", "_ > _", "_ <> _"), property{a, "id"}, property{b, "id"}), ok
	case g.chance(20):
		return op(form, op("id", a), op("id", b)), ok
	}
	return op(form, a, b), ok
}

func (g *generator) quantify(s scope, form string, list expr, element typ) expr {
	name := g.fresh("x")
	where := g.predicate(scope{{name, element}}, 0, false)
	if g.chance(25) {
		where = g.predicate(s.with(name, element), 0, false)
	}
	return &quantifier{form, name, list, where}
}

func (g *generator) existence(s scope, depth int, isCondition bool) (e expr) {
	if _, ok := g.variable(s, nodeT); ok && isCondition && !g.chance(40) {
		e = &subquery{match: match{patterns: []pattern{g.pattern(&patternScope{scope: s, bare: true}, true, 1+g.weighted(4, 1))}}}
	} else {
		inner, m := g.correlated(s, depth)
		e = g.subquery("EXISTS", inner, m)
	}
	if g.chance(45) {
		return op("NOT _", e)
	}
	return e
}

// subquery now and then goes on after its match, whose variables are s.
func (g *generator) subquery(form string, s scope, m match) expr {
	sub := &subquery{form: form, match: m}
	if g.nesting == 0 && g.chance(15) {
		g.nesting++
		var next clause
		if g.chance(50) {
			s, next = g.match(s, g.chance(30))
		} else {
			s, next = g.projection(s, "INNER WITH")
		}
		sub.then, sub.each = []clause{next}, literal{value.Int(1)}
		g.nesting--
	}
	if form == "COLLECT" {
		sub.each = g.expr(s, pick(g.choices, scalarTypes...), 1)
	}
	return sub
}

// correlated returns one pattern that mostly starts from the scope, for a subquery.
func (g *generator) correlated(s scope, depth int) (scope, match) {
	inner := &patternScope{scope: s}
	m := match{patterns: []pattern{g.pattern(inner, !g.chance(8), 1+g.weighted(4, 1))}}
	if g.chance(35) {
		m.where = g.predicate(inner.scope, depth, true)
	}
	return inner.scope, m
}

// bag returns a list in no fixed order.
func (g *generator) bag(s scope) expr {
	if node, ok := g.variable(s, nodeT); ok && g.chance(30) {
		return op("labels", node)
	}
	inner, m := g.correlated(s, 1)
	if g.chance(50) {
		return g.subquery("COLLECT", inner, m)
	}
	return &subquery{form: "[]", match: m, each: g.expr(inner, pick(g.choices, scalarTypes...), 1)}
}

func (g *generator) aggregate(s scope) (expr, typ) {
	a, t := &aggregate{name: "count"}, intT
	switch g.weighted(10, 4, 2, 4, 4, 1, 2, 1, 1) {
	case 1:
		if v, ok := g.variable(s, nodeT, nodeT, edgeT, pathT); ok {
			a.arg = v
		}
	case 2:
		a.arg = g.expr(s, pick(g.choices, scalarTypes...), 1)
	case 3:
		t = pick(g.choices, intT, intT, floatT, numberT)
		a.name, a.arg = "sum", g.expr(s, t, 1)
	case 4:
		t = pick(g.choices, scalarTypes...)
		a.name, a.arg = pick(g.choices, "min", "max"), g.expr(s, t, 1)
	case 5:
		a.name, a.arg, t = "avg", g.expr(s, pick(g.choices, intT, floatT, numberT), 1), mixedT
	case 6:
		a.name, a.arg, t = "collect", g.expr(s, pick(g.choices, scalarTypes...), 1), bagT
	case 7:
		a.name, a.arg, t = pick(g.choices, "percentileDisc", "percentileCont"), g.leaf(s, intT), mixedT
		a.fraction = value.Float(g.below(5)) / 4
	case 8:
		if v, ok := g.variable(s, nodeT); ok {
			a.name, a.arg, t = "collect", v, nodeBagT
		}
	}
	a.distinct = a.arg != nil && g.chance(35)
	if t == intT && g.chance(8) {
		return op("_ + _", a, pick[expr](g.choices, literal{g.constant(intT)}, &aggregate{name: "count"})), t
	}
	return a, t
}

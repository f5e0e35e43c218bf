package reference

import (
	"maps"
	"slices"

	"github.com/uniq-db/uniq/value"
)

// update changes the entity in a variable, once for each row. The generator only makes updates
// whose outcome does not depend on the order of the rows.
type update struct {
	text   string
	target variable
	change func(r *run, in row, e *entity)
}

func (u update) String() string { return u.text }

func (u update) apply(r *run, rows []row) []row {
	for _, in := range rows {
		if e := r.find(u.target.eval(r, in)); e != nil {
			u.change(r, in, e)
		}
	}
	return rows
}

// setProperty is SET, or REMOVE if to is nil.
func setProperty(target variable, key string, to expr) update {
	text := "REMOVE " + property{target, key}.String()
	if to != nil {
		text = "SET " + property{target, key}.String() + " = " + to.String()
	}
	return update{text, target, func(r *run, in row, e *entity) {
		if to == nil || to.eval(r, in) == nil {
			delete(e.properties, key)
		} else {
			e.properties[key] = to.eval(r, in)
		}
	}}
}

// setProperties is SET with a map, by = or by +=.
func setProperties(target variable, operator string, to value.Map) update {
	return update{"SET " + target.String() + " " + operator + " " + literal{to}.String(), target, func(_ *run, _ row, e *entity) {
		if operator == "=" {
			clear(e.properties)
		}
		maps.Copy(e.properties, to)
		maps.DeleteFunc(e.properties, func(_ string, v value.Value) bool { return v == nil })
	}}
}

func setLabel(target variable, label string, present bool) update {
	keyword := "REMOVE "
	if present {
		keyword = "SET "
	}
	return update{keyword + target.String() + ":" + label, target, func(_ *run, _ row, e *entity) {
		if e.labels = slices.DeleteFunc(e.labels, func(l string) bool { return l == label }); present {
			e.labels = append(e.labels, label)
		}
	}}
}

func deleteEdge(target variable) update {
	return update{"DELETE " + target.String(), target, func(_ *run, _ row, e *entity) { e.deleted = true }}
}

func detachDelete(target variable) update {
	return update{"DETACH DELETE " + target.String(), target, func(r *run, in row, _ *entity) {
		r.detachDelete(target.eval(r, in).(value.VID))
	}}
}

// create is CREATE or MERGE of a node, or of one outgoing edge and those of its ends that are not bound.
type create struct {
	pattern pattern
	merge   bool
	// onCreate and onMatch hold at most one SET each.
	onCreate, onMatch []clause
}

func (c create) String() string {
	if c.merge {
		return "MERGE " + c.pattern.String() + prefixed(" ON CREATE ", joined(c.onCreate, "")) + prefixed(" ON MATCH ", joined(c.onMatch, ""))
	}
	return "CREATE " + c.pattern.String()
}

func (c create) apply(r *run, rows []row) (out []row) {
	const mostRows = 20 // keeps the graph small
	if len(rows) > mostRows {
		panic(noAnswer{})
	}
	for _, in := range rows {
		found, then := match{patterns: []pattern{c.pattern}}.apply(r, []row{in}), c.onMatch
		if !c.merge || len(found) == 0 {
			found, then = []row{c.make(r, in)}, c.onCreate
		}
		for _, result := range found {
			out = append(out, r.clauses(then, result)...)
		}
	}
	return out
}

func (c create) make(r *run, in row) row {
	newEntity := func(p element) entity {
		e := entity{labels: slices.Clone(p.labels.labels), properties: p.properties.eval(r, in).(value.Map)}
		maps.DeleteFunc(e.properties, func(_ string, v value.Value) bool { return v == nil })
		if c.merge && len(e.properties) < len(p.properties) {
			panic(noAnswer{})
		}
		return e
	}
	nodeFor := func(p element) value.VID {
		v, bound := in[p.name]
		if !bound {
			v, r.nodes = value.VID(len(r.nodes)), append(r.nodes, newEntity(p))
			in = in.with(p.name, v)
		}
		return v.(value.VID)
	}
	src := nodeFor(c.pattern.start)
	for _, h := range c.pattern.hops {
		edge := newEntity(h.edge)
		edge.src, edge.dst = src, nodeFor(h.to)
		r.edges = append(r.edges, edge)
	}
	r.edgesAt = r.touching()
	return in
}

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
}

func (c create) String() string {
	if c.merge {
		return "MERGE " + c.pattern.String()
	}
	return "CREATE " + c.pattern.String()
}

func (c create) apply(r *run, rows []row) (out []row) {
	const mostRows = 20 // keeps the graph small
	if len(rows) > mostRows {
		panic(noAnswer{})
	}
	for _, in := range rows {
		if found := (match{patterns: []pattern{c.pattern}}).apply(r, []row{in}); c.merge && len(found) > 0 {
			out = append(out, found...)
			continue
		}
		src := r.nodeFor(c.pattern.start, in)
		for _, h := range c.pattern.hops {
			edge := h.edge.entity()
			edge.src, edge.dst = src, r.nodeFor(h.to, in)
			r.edges = append(r.edges, edge)
		}
		out = append(out, in)
	}
	return out
}

func (r *run) nodeFor(p element, in row) value.VID {
	if p.name == "" {
		r.nodes = append(r.nodes, p.entity())
		return value.VID(len(r.nodes) - 1)
	}
	node, ok := in[p.name].(value.VID)
	if !ok {
		panic(noAnswer{})
	}
	return node
}

func (p element) entity() entity {
	e := entity{labels: slices.Clone(p.labels.labels), properties: value.Map{}}
	maps.Copy(e.properties, p.properties)
	return e
}

package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq"
)

// The values in the TCK's tables are read here and not by the engine, so that a fault in its
// literals cannot hide by appearing on both sides.

func parseRows(table [][]string) (rows [][]any, err error) {
	for _, cells := range table {
		row := make([]any, len(cells))
		for i, cell := range cells {
			if row[i], err = parseValue(cell); err != nil {
				return nil, err
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func parseValue(text string) (any, error) {
	r := reader{rest: text}
	v := r.value()
	if r.failed || strings.TrimSpace(r.rest) != "" {
		return nil, fmt.Errorf("cannot read the value %s", text)
	}
	return v, nil
}

type reader struct {
	rest   string
	failed bool
}

func (r *reader) take(token string) (ok bool) {
	r.rest, ok = strings.CutPrefix(strings.TrimSpace(r.rest), token)
	return ok
}

func (r *reader) expect(token string) { r.failed = !r.take(token) || r.failed }

// until calls item for each of a list's items, and consumes its closing bracket.
func (r *reader) until(closing string, item func()) {
	for first := true; !r.failed && !r.take(closing); first = false {
		if !first {
			r.expect(",")
		}
		item()
	}
}

// word reads a name, a keyword or a number.
func (r *reader) word() (word string) {
	if r.take("`") {
		word, r.rest, _ = strings.Cut(r.rest, "`")
		return word
	}
	end := strings.IndexAny(r.rest+" ", " ,:{}[]()")
	word, r.rest, r.failed = r.rest[:end], r.rest[end:], r.failed || end == 0
	return word
}

func (r *reader) value() any {
	switch {
	case r.take("'"):
		return r.string()
	case r.take("[:"):
		return r.edge()
	case r.take("["):
		list := []any{}
		r.until("]", func() { list = append(list, r.value()) })
		return list
	case r.take("("):
		return r.node()
	case r.take("<"):
		return r.path()
	case strings.HasPrefix(r.rest, "{"):
		return r.properties()
	}
	word := r.word()
	if v, ok := map[string]any{"null": nil, "true": true, "false": false}[word]; ok {
		return v
	}
	if i, err := strconv.ParseInt(word, 10, 64); err == nil {
		return i
	}
	f, err := strconv.ParseFloat(word, 64)
	r.failed = r.failed || err != nil
	return f
}

func (r *reader) string() string {
	var text []byte
	for i := 0; i < len(r.rest); i++ {
		switch {
		case r.rest[i] == '\'':
			r.rest = r.rest[i+1:]
			return string(text)
		case strings.HasPrefix(r.rest[i:], `\'`), strings.HasPrefix(r.rest[i:], `\\`):
			i++
		}
		text = append(text, r.rest[i])
	}
	r.failed = true
	return ""
}

// properties reads a map, if one is next.
func (r *reader) properties() map[string]any {
	m := map[string]any{}
	if r.take("{") {
		r.until("}", func() {
			key := r.word()
			r.expect(":")
			m[key] = r.value()
		})
	}
	return m
}

func (r *reader) node() (n uniq.Node) {
	for r.take(":") {
		n.Labels = append(n.Labels, r.word())
	}
	n.Properties = r.properties()
	r.expect(")")
	return n
}

func (r *reader) edge() uniq.Edge {
	e := uniq.Edge{Type: r.word(), Properties: r.properties()}
	r.expect("]")
	return e
}

// path numbers its nodes by position, so that each edge can say which way it points.
func (r *reader) path() (p uniq.Path) {
	r.expect("(")
	p.Nodes = append(p.Nodes, r.node())
	for !r.failed && !r.take(">") {
		backward := r.take("<")
		r.expect("-[:")
		edge, next := r.edge(), int64(len(p.Nodes))
		r.expect("-")
		if edge.Source = next; !backward {
			r.expect(">")
			edge.Source = next - 1
		}
		r.expect("(")
		node := r.node()
		node.ID = next
		p.Nodes, p.Edges = append(p.Nodes, node), append(p.Edges, edge)
	}
	return p
}

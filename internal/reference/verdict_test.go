package reference

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/value"
)

// Both sides' results are compared as text, with an entity written as its contents. Its id
// property tells it from most others.

// judge returns what is wrong with the engine's rows, or nil.
func (a answer) judge(rows [][]any) error {
	got := make([]string, len(rows))
	for i, cells := range rows {
		got[i] = a.line(func(column int) value.Value { return fromEngine(cells[column]) })
	}
	right, first := len(got) == a.end-a.skip, 0
	for _, tie := range a.ties {
		left := map[string]int{}
		for _, line := range tie {
			left[line]++
		}
		for i := max(first, a.skip); right && i < min(first+len(tie), a.end); i++ {
			left[got[i-a.skip]]--
			right = left[got[i-a.skip]] >= 0
		}
		first += len(tie)
	}
	if right {
		return nil
	}
	return fmt.Errorf("got  %s\nwant %s", excerpt(got), excerpt(slices.Concat(a.ties...)[a.skip:a.end]))
}

func (a *answer) expect(ties [][]row) {
	a.ties = make([][]string, len(ties))
	for i, tie := range ties {
		for _, result := range tie {
			a.ties[i] = append(a.ties[i], a.line(func(column int) value.Value { return a.after.contents(result[a.items[column].name]) }))
		}
	}
}

func excerpt(lines []string) string {
	const most = 12
	return fmt.Sprintf("%d rows: %s", len(lines), strings.Join(lines[:min(len(lines), most)], "; "))
}

func (a answer) line(cell func(column int) value.Value) string {
	texts := make([]string, len(a.items))
	for i, item := range a.items {
		v := a.normal(cell(i))
		if list, ok := v.(value.List); ok && (item.typ == bagT || item.typ == nodeBagT) {
			slices.SortFunc(list, func(x, y value.Value) int { return strings.Compare(value.Format(x), value.Format(y)) })
		}
		texts[i] = value.Format(v)
	}
	return strings.Join(texts, " | ")
}

// normal copies v without the sign of zero, and with 1.0 as 1 if the answer is blurred.
func (a answer) normal(v value.Value) value.Value {
	if f, ok := v.(value.Float); ok {
		if i, whole := value.ExactInt(float64(f)); whole && a.blurred {
			return value.Int(i)
		}
		return f + 0
	}
	if list, ok := value.AsList(v); ok {
		return mapped(list, a.normal)
	}
	return v
}

func mapped[T any](items []T, f func(T) value.Value) value.List {
	list := make(value.List, len(items))
	for i, item := range items {
		list[i] = f(item)
	}
	return list
}

func entityContents(labels []string, properties value.Value) value.Value {
	return value.Map{strings.Join(slices.Sorted(slices.Values(labels)), ":"): properties}
}

func (g *graph) contents(v value.Value) value.Value {
	if e := g.find(v); e != nil {
		return entityContents(e.labels, e.properties)
	}
	if path, ok := v.(value.Path); ok {
		return value.List{
			mapped(path.Nodes, func(n value.VID) value.Value { return g.contents(n) }),
			mapped(path.Edges, func(e value.Edge) value.Value { return g.contents(e) }),
		}
	}
	if list, ok := value.AsList(v); ok {
		return mapped(list, g.contents)
	}
	return v
}

func fromEngine(x any) value.Value {
	switch x := x.(type) {
	case uniq.Node:
		return entityContents(x.Labels, propertiesFromEngine(x.Properties))
	case uniq.Edge:
		return entityContents([]string{x.Type}, propertiesFromEngine(x.Properties))
	case uniq.Path:
		return value.List{
			mapped(x.Nodes, func(n uniq.Node) value.Value { return fromEngine(n) }),
			mapped(x.Edges, func(e uniq.Edge) value.Value { return fromEngine(e) }),
		}
	case []any:
		return mapped(x, fromEngine)
	}
	v, err := inside.Value(x)
	if err != nil {
		return value.String(err.Error())
	}
	return v
}

func propertiesFromEngine(properties map[string]any) value.Map {
	m := value.Map{}
	for key, x := range properties {
		m[key] = fromEngine(x)
	}
	return m
}

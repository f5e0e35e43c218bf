package uniq

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/uniq-db/uniq/value"
)

// plainValue returns the engine's form of a result's value that holds no other values.
func plainValue(x any) value.Value {
	switch x := x.(type) {
	case nil:
		return nil
	case Point:
		return x.engine()
	case Polygon:
		return x.engine()
	}
	c := converter{maxNesting: value.MaxDepth, maxBytes: math.MaxInt}
	v, err := c.convert(x, 0)
	if err != nil {
		return value.String(fmt.Sprint(x))
	}
	return v
}

// formatValue returns a result's value as Cypher writes it, with nodes, edges and paths as
// patterns. If most is not 0, it bounds the elements shown of each list and nested map.
func formatValue(x any, most int) string {
	f := formatter{most: most}
	f.value(x, 0)
	return string(f.text)
}

type formatter struct {
	most int
	text []byte
}

func (f *formatter) write(s string) { f.text = append(f.text, s...) }

func (f *formatter) value(x any, depth int) {
	switch x := x.(type) {
	case int64:
		f.text = strconv.AppendInt(f.text, x, 10)
	case []any:
		f.elements("[", "]", len(x), f.most, func(i int) { f.value(x[i], depth+1) })
	case []float32:
		f.elements("[", "]", len(x), (f.most+2)/3, func(i int) { f.text = value.AppendFloat(f.text, float64(x[i]), 32) })
	case map[string]any:
		f.entries(x, depth)
	case Node:
		f.entity("(", ")", x.Labels, x.Properties)
	case Edge:
		f.entity("[", "]", []string{x.Type}, x.Properties)
	case Path:
		f.path(x)
	default:
		f.write(value.Format(plainValue(x)))
	}
}

func (f *formatter) elements(opening, closing string, n, most int, element func(int)) {
	f.write(opening)
	for i := range n {
		if i > 0 {
			f.write(", ")
		}
		if f.most > 0 && i == most && n > most+1 {
			f.write("… " + strconv.Itoa(n-i) + " more")
			break
		}
		element(i)
	}
	f.write(closing)
}

// briefDepth is the nesting at which a shortened value leaves out the contents of maps.
const briefDepth = 3

func (f *formatter) entries(m map[string]any, depth int) {
	if f.most > 0 && depth >= briefDepth && len(m) > 0 {
		f.write("{…}")
		return
	}
	var few [fewKeys]string
	keys := sortedKeys(few[:0], m)
	if f.most > 0 {
		ranked := slices.Clone(keys) // so that the others need not escape
		sort.SliceStable(ranked, func(i, j int) bool { return interest(ranked[i], m[ranked[i]]) < interest(ranked[j], m[ranked[j]]) })
		keys = ranked
	}
	f.elements("{", "}", len(keys), f.most, func(i int) {
		f.write(value.FormatName(keys[i]))
		f.write(": ")
		f.value(m[keys[i]], depth+1)
	})
}

// fewKeys is how many keys are sorted without allocating.
const fewKeys = 16

func sortedKeys(keys []string, m map[string]any) []string {
	for key := range m {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return keys
}

// interest ranks the entries of a shortened map, whose end may be cut off: names, and then what is brief.
func interest(key string, x any) int {
	if key == "id" || key == "name" || key == "title" {
		return 0
	}
	switch x.(type) {
	case string:
		return 2
	case []any, []float32, map[string]any:
		return 3
	}
	return 1
}

func (f *formatter) entity(opening, closing string, names []string, properties map[string]any) {
	f.write(opening)
	for _, name := range names {
		f.write(":")
		f.write(value.FormatName(name))
	}
	if len(names) > 0 && len(properties) > 0 {
		f.write(" ")
	}
	if len(properties) > 0 {
		f.entries(properties, briefDepth-1)
	}
	f.write(closing)
}

func (f *formatter) path(p Path) {
	for i, node := range p.Nodes {
		f.entity("(", ")", node.Labels, node.Properties)
		if i >= len(p.Edges) {
			continue
		}
		left, right := "<-", "-"
		if p.Edges[i].Source == node.ID {
			left, right = "-", "->"
		}
		f.write(left)
		f.entity("[", "]", []string{p.Edges[i].Type}, p.Edges[i].Properties)
		f.write(right)
	}
}

// appendJSON appends a result's value as JSON. Nodes, edges and paths are objects with the
// members that their struct tags name.
func appendJSON(dst []byte, x any) []byte {
	switch x := x.(type) {
	case string:
		return value.AppendJSONString(dst, x)
	case int64:
		return strconv.AppendInt(dst, x, 10)
	case []any:
		return appendJSONArray(dst, x)
	case map[string]any:
		dst = append(dst, '{')
		var few [fewKeys]string
		for i, key := range sortedKeys(few[:0], x) {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = appendJSON(append(value.AppendJSONString(dst, key), ':'), x[key])
		}
		return append(dst, '}')
	case Node:
		dst = strconv.AppendInt(append(dst, `{"id":`...), x.ID, 10)
		dst = appendJSONArray(append(dst, `,"labels":`...), x.Labels)
		return append(appendJSON(append(dst, `,"properties":`...), x.Properties), '}')
	case Edge:
		dst = strconv.AppendInt(append(dst, `{"id":`...), x.ID, 10)
		dst = value.AppendJSONString(append(dst, `,"type":`...), x.Type)
		dst = strconv.AppendInt(append(dst, `,"source":`...), x.Source, 10)
		dst = strconv.AppendInt(append(dst, `,"target":`...), x.Target, 10)
		return append(appendJSON(append(dst, `,"properties":`...), x.Properties), '}')
	case Path:
		dst = appendJSONArray(append(dst, `{"nodes":`...), x.Nodes)
		return append(appendJSONArray(append(dst, `,"edges":`...), x.Edges), '}')
	}
	return value.AppendJSON(dst, plainValue(x))
}

func appendJSONArray[T any](dst []byte, elements []T) []byte {
	dst = append(dst, '[')
	for i, x := range elements {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendJSON(dst, x)
	}
	return append(dst, ']')
}

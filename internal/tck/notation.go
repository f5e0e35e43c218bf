package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq"
)

// notation writes values so that those the TCK holds equal give the same text. It leaves out
// ids, and writes temporal values as strings, as the TCK's tables do.
type notation struct{ sortLists bool }

func (n notation) rows(rows [][]any) []string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.Join(n.each(row), " | ")
	}
	return lines
}

func (n notation) each(values []any) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = n.value(v)
	}
	return texts
}

func (n notation) value(v any) string {
	switch v := v.(type) {
	case nil:
		return "null"
	case bool, int64:
		return fmt.Sprint(v)
	case float64:
		if v == 0 {
			return "0f" // of either sign
		}
		return fmt.Sprint(v, "f")
	case string:
		return strconv.Quote(v)
	case []any:
		texts := n.each(v)
		if n.sortLists {
			slices.Sort(texts)
		}
		return "[" + strings.Join(texts, ", ") + "]"
	case map[string]any:
		var entries []string
		for _, key := range slices.Sorted(maps.Keys(v)) {
			entries = append(entries, strconv.Quote(key)+": "+n.value(v[key]))
		}
		return "{" + strings.Join(entries, ", ") + "}"
	case uniq.Node:
		return fmt.Sprintf("(%q %s)", slices.Sorted(slices.Values(v.Labels)), n.value(v.Properties))
	case uniq.Edge:
		return fmt.Sprintf("[:%q %s]", v.Type, n.value(v.Properties))
	case uniq.Path:
		text := n.value(v.Nodes[0])
		for i, edge := range v.Edges {
			arrow := "<-%s-%s"
			if edge.Source == v.Nodes[i].ID {
				arrow = "-%s->%s"
			}
			text += fmt.Sprintf(arrow, n.value(edge), n.value(v.Nodes[i+1]))
		}
		return "<" + text + ">"
	case fmt.Stringer:
		return strconv.Quote(v.String())
	}
	return fmt.Sprintf("%T %v", v, v)
}

// Package table reads plain tables, whose columns have ordinary names, as nodes or as edges.
//
// It is part of the engine and not offered as API.
package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/schema"
)

// The usual names of the columns with a role, the likeliest first.
var (
	idNames     = []string{"id", "nodeid", "identifier", "pid"}
	sourceNames = []string{"source", "src", "from", "start", "sourceid", "srcid", "fromid", "startid"}
	targetNames = []string{"target", "dst", "to", "end", "targetid", "dstid", "toid", "endid", "dest", "destination"}
	typeNames   = []string{"type", "relation", "relationship"}
)

// Roles holds the places of the columns that are not plain properties, and -1 for those that a
// table lacks.
type Roles struct {
	Edges bool
	// IDs holds the column of nodes' ids, or of edges' sources and targets.
	IDs [2]int
	// Names is the column of labels or of types.
	Names int
	// IDKey is the property that keeps a node's id.
	IDKey string
}

// find returns the first column that the options name, or else the first with a usual name.
func find(columns, named, usual []string) (column int, isNamed bool) {
	for i, name := range slices.Concat(named, usual) {
		column = slices.Index(columns, name)
		if column < 0 {
			column = slices.IndexFunc(columns, func(c string) bool { return input.ColumnKey(c) == input.ColumnKey(name) })
		}
		if column >= 0 {
			return column, i < len(named)
		}
	}
	return -1, false
}

func findID(f *input.File, columns []string) (int, bool) {
	label, _, _ := strings.Cut(cmp.Or(f.Label, f.Stem()), ":")
	return find(columns, f.IDColumns, append(slices.Clip(idNames), label+"id"))
}

// HasKeys reports whether columns has the id of a node or both ends of an edge.
func HasKeys(f *input.File, columns []string) bool {
	id, _ := findID(f, columns)
	source, _ := find(columns, f.SourceColumns, sourceNames)
	target, _ := find(columns, f.TargetColumns, targetNames)
	return id >= 0 && f.Role != input.Edges || source >= 0 && target >= 0
}

// FindRoles tells from the names of a table's columns which have a role.
func FindRoles(f *input.File, columns []string) (Roles, error) {
	pick := func(column int, isNamed bool) int {
		if isNamed {
			f.NoteColumn(columns[column])
		}
		return column
	}
	source, namedSource := find(columns, f.SourceColumns, sourceNames)
	target, namedTarget := find(columns, f.TargetColumns, targetNames)
	r := Roles{IDs: [2]int{-1, -1}, Names: -1, Edges: f.Role == input.Edges || f.Role == 0 && source >= 0 && target >= 0}
	if r.Edges {
		if source < 0 || target < 0 {
			return r, input.Errorf("cannot tell the columns of the edges' ends among %s", listed(columns)).
				WithHint("name them with --source-column and --target-column")
		}
		if r.IDs = [2]int{pick(source, namedSource), pick(target, namedTarget)}; f.Label == "" {
			r.Names, _ = find(columns, nil, typeNames)
		}
		return r, nil
	}
	id, named := findID(f, columns)
	if id < 0 && f.Role == 0 {
		return r, input.Errorf("cannot tell what this table holds, with the columns %s", listed(columns)).
			WithHint("give it as --nodes LABEL=FILE or --edges TYPE=FILE")
	}
	if id < 0 {
		f.Warn("%s has no id column, so no edge can refer to its nodes; name one with --id-column", f.Name)
	} else if r.IDs[0], r.IDKey = pick(id, named), columns[id]; strings.EqualFold(r.IDKey, "id") {
		r.IDKey = "id"
	}
	if f.Label == "" {
		r.Names, _ = find(columns, nil, []string{"labels"})
	}
	return r, nil
}

func listed(columns []string) string {
	const most = 12
	quoted := make([]string, 0, most+1)
	for _, name := range columns[:min(len(columns), most)] {
		quoted = append(quoted, input.Quote(name))
	}
	if len(columns) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// GivenNames returns the labels or the type that a table's rows have besides their own.
// fallback counts if the table was given with none and has no column for them.
func GivenNames(f *input.File, edges, hasColumn bool, fallback string) []string {
	switch {
	case f.Label != "" && !edges:
		return graph.CleanLabels(strings.Split(f.Label, ":"))
	case f.Label == "" && !hasColumn:
		return graph.CleanLabels([]string{fallback})
	}
	return graph.CleanLabels([]string{f.Label})
}

// Owner returns the label or type by whose schema a table's columns go.
func Owner(given []string, edges bool) schema.Owner {
	if len(given) == 0 {
		return schema.Owner{Edge: edges}
	}
	return schema.Owner{Name: given[0], Edge: edges}
}

// Origin returns the id spaces of a plain table. Each label has its own. An edge's end is in the
// one that the options, its column's name or the schema point to, or else in any.
func (r Roles) Origin(sink *graph.Sink, f *input.File, place input.Place, columns, given []string) graph.Origin {
	origin := graph.Origin{Place: place}
	owner := Owner(given, r.Edges)
	if !r.Edges {
		if origin.Spaces[0] = owner.Name; r.IDKey != "" {
			origin.IDKey, _, _ = sink.Property(owner, r.IDKey)
		}
		return origin
	}
	spaces := sink.SpaceNames()
	for end, declared := range sink.DeclaredEnds(owner) {
		origin.Spaces[end] = graph.AnySpace
		for _, space := range spaces {
			if space != "" && (input.ColumnKey(columns[r.IDs[end]]) == input.ColumnKey(space+"id") || space == declared) {
				origin.Spaces[end] = space
			}
		}
	}
	origin.Spaces = [2]string{cmp.Or(f.From, origin.Spaces[0]), cmp.Or(f.To, origin.Spaces[1])}
	return origin
}

// OneType returns the type that all of a table's edges have, or "" if it may vary.
func (r Roles) OneType(given []string) string {
	if r.Names < 0 && len(given) == 1 {
		return given[0]
	}
	return ""
}

package delimited

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/output"
	"github.com/uniq-db/uniq/value"
)

// sheetKey tells which file a node or an edge goes to.
type sheetKey struct {
	// name is a partition's label or an edge type.
	name   string
	edges  bool
	spaces [2]string
	// idKey and integers describe the id column of nodes.
	idKey    string
	integers bool
}

// typedKey is a column. A property has one for each type that its values have.
type typedKey struct {
	key string
	typ cell.Type
}

// sheet is one file.
type sheet struct {
	sheetKey
	columns map[typedKey]int
	file    *output.File
}

type writer struct {
	g      *graph.Source
	folder *output.Folder
	guard  bool
	sheets map[sheetKey]*sheet
	last   *sheet
	open   []*sheet
	names  map[string]bool

	line, text []byte
	cells      []value.Value
	types      []cell.Type
}

// Write writes typed-header CSV: a file for the nodes of each primary label, and one for the
// edges of each type between two id spaces. guard disarms text that a spreadsheet would run.
func Write(g *graph.Source, folder *output.Folder, guard bool) error {
	if err := g.AssignIDs(graph.IDRules{Spaces: true}); err != nil {
		return err
	}
	g.WarnOfSchema()
	g.WarnOfMetadata()
	w := &writer{g: g, folder: folder, guard: guard, sheets: map[sheetKey]*sheet{}, names: map[string]bool{}}
	if err := g.Nodes(func(n *graph.Node) error { return w.nodeSheet(n).survey(n.Props) }); err != nil {
		return err
	}
	if err := g.Edges(func(e *graph.Edge) error { return w.edgeSheet(e).survey(e.Props) }); err != nil {
		return err
	}
	if len(w.sheets) == 0 {
		return w.start(w.sheet(sheetKey{idKey: graph.IDKey}))
	}
	if err := g.Nodes(func(n *graph.Node) error {
		return w.row(w.nodeSheet(n), n.Props, n.ID, labelsCell(n.Labels))
	}); err != nil {
		return err
	}
	return g.Edges(func(e *graph.Edge) error {
		return w.row(w.edgeSheet(e), e.Props, e.Source, e.Target, value.String(e.Type))
	})
}

func labelsCell(labels []string) value.Value {
	if slices.ContainsFunc(labels, func(l string) bool { return l != strings.TrimSpace(l) || strings.ContainsAny(l, ";[\x00") }) {
		return value.String(value.AppendJSON(nil, graph.StringList(labels)))
	}
	if len(labels) == 0 {
		return nil
	}
	return value.String(strings.Join(labels, cell.ListSeparator))
}

func (w *writer) nodeSheet(n *graph.Node) *sheet {
	return w.sheet(sheetKey{
		name: w.g.Catalog.LabelName(n.VID.Partition()), spaces: [2]string{w.g.Space(n.VID)},
		idKey: n.IDKey, integers: n.ID.Kind() == value.KindInt,
	})
}

func (w *writer) edgeSheet(e *graph.Edge) *sheet {
	return w.sheet(sheetKey{name: e.Type, edges: true, spaces: [2]string{w.g.Space(e.Src), w.g.Space(e.Dst)}})
}

func (w *writer) sheet(key sheetKey) *sheet {
	if w.last == nil || w.last.sheetKey != key {
		if w.last = w.sheets[key]; w.last == nil {
			w.last = &sheet{sheetKey: key, columns: map[typedKey]int{}}
			w.sheets[key] = w.last
		}
	}
	return w.last
}

func (s *sheet) survey(props graph.Props) error {
	for _, prop := range props {
		column := typedKey{prop.Key, cell.TextTypeOf(prop.Value)}
		if _, ok := s.columns[column]; !ok {
			s.columns[column] = len(s.columns)
		}
	}
	return nil
}

func (s *sheet) header() []string {
	inSpace := func(role string, end int) string {
		if s.spaces[end] == "" {
			return role
		}
		return role + "(" + quoteName(s.spaces[end]) + ")"
	}
	fields := []string{inSpace(":START_ID", 0), inSpace(":END_ID", 1), ":TYPE"}
	if !s.edges {
		id := inSpace(":ID", 0)
		if s.idKey != graph.IDKey {
			name := quoteName(s.idKey)
			if name == s.idKey && name == strings.ToUpper(name) {
				name = "`" + name + "`" // or the header might be all in capitals
			}
			id = name + id
		}
		if s.integers {
			id += "{id-type:long}"
		}
		fields = []string{id, ":LABEL"}
	}
	for _, c := range slices.SortedFunc(maps.Keys(s.columns), func(a, b typedKey) int { return s.columns[a] - s.columns[b] }) {
		fields = append(fields, quoteName(c.key)+":"+c.typ.String())
	}
	return fields
}

// fileName returns a name that every file system takes, and that no other sheet has in any letter case.
func (w *writer) fileName(s *sheet) string {
	stem := "nodes_"
	if s.edges {
		stem = "edges_"
	}
	stem += fmt.Sprintf("%.40s", strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, cmp.Or(s.name, "unlabelled")))
	name := stem
	for i := 2; w.names[strings.ToLower(name)]; i++ {
		name = fmt.Sprintf("%s_%d", stem, i)
	}
	w.names[strings.ToLower(name)] = true
	return name + ".csv"
}

// start opens a sheet's file, and closes those of the label or type before it.
func (w *writer) start(s *sheet) (err error) {
	for len(w.open) > 0 && (w.open[0].name != s.name || w.open[0].edges != s.edges) {
		if err := w.open[0].file.Close(); err != nil {
			return err
		}
		w.open = w.open[1:]
	}
	if s.file, err = w.folder.Create(w.fileName(s)); err != nil {
		return err
	}
	w.open, w.line = append(w.open, s), w.line[:0]
	for _, field := range s.header() {
		w.line = append(cell.AppendField(w.line, field, ','), ',')
	}
	return w.endLine(s)
}

func (w *writer) endLine(s *sheet) error {
	w.line[len(w.line)-1] = '\n'
	_, err := s.file.Write(w.line)
	return err
}

func (w *writer) row(s *sheet, props graph.Props, leading ...value.Value) error {
	if s.file == nil {
		if err := w.start(s); err != nil {
			return err
		}
	}
	w.cells = append(append(w.cells[:0], leading...), make([]value.Value, len(s.columns))...)
	w.types = append(w.types[:0], make([]cell.Type, len(w.cells))...)
	for _, prop := range props {
		typ := cell.TextTypeOf(prop.Value)
		i := len(leading) + s.columns[typedKey{prop.Key, typ}]
		w.cells[i], w.types[i] = prop.Value, typ
	}
	w.line = w.line[:0]
	for i, v := range w.cells {
		switch v.(type) {
		case nil:
		case value.Int, value.Float:
			w.line = cell.AppendText(w.line, w.types[i], v)
		default:
			w.text = cell.AppendText(w.text[:0], w.types[i], v)
			text := string(w.text)
			if w.guard && w.types[i].Kind == cell.String && cell.IsFormula(text) {
				text = "'" + text
			}
			w.line = cell.AppendField(w.line, text, ',')
		}
		w.line = append(w.line, ',')
	}
	return w.endLine(s)
}

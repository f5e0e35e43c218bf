package delimited

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/table"
	"github.com/uniq-db/uniq/internal/textfile"
)

// Table is a file of nodes or of edges, with its header understood.
type Table struct {
	*Layout
	columns []column
	roles   table.Roles
	// given holds the labels or the type that all rows have.
	given []string
	// bare is set if the header is a file of its own, so that files without one may follow.
	bare bool
	// emptyIsNull is set where quotes do not tell the empty string from no value.
	emptyIsNull bool
}

// Open reads a file's header. previous is the table before it in the import, or nil.
func Open(l *Layout, previous *Table) (*Table, error) {
	if previous.isHeaderOf(l) {
		return previous.part(l.File)
	}
	t := &Table{Layout: l, bare: l.whole && l.sample.Len() == 1, emptyIsNull: !l.typed && l.quotesAll()}
	l.WarnOfTitle()
	for len(l.Header) > 1 && l.Header[len(l.Header)-1] == "" && !l.isUsed(len(l.Header)-1, 1) {
		l.Header = l.Header[:len(l.Header)-1]
	}
	err := t.readHeader()
	return t, l.File.Lines().At(l.firstLine-1, err)
}

func (t *Table) isHeaderOf(l *Layout) bool {
	if t == nil || !t.bare || l.typed {
		return false
	}
	f, header := l.File, t.File
	given := f.Role == header.Role && f.Label == header.Label
	return (given || f.Role == 0) && (t.typed || given && f.Role != 0) && !table.HasKeys(f, l.Header)
}

// part returns the table for a file that has rows under t's header.
func (t *Table) part(f *input.File) (*Table, error) {
	f.Role, f.Label, f.From, f.To = t.File.Role, t.File.Label, t.File.From, t.File.To
	part := *t
	part.columns = slices.Clone(t.columns)
	part.Layout = &Layout{File: f, Header: t.Header, dialect: t.dialect, firstLine: 1, typed: t.typed}
	head, whole, err := f.TextHead(sampleBytes)
	if !whole {
		head = head[:t.dialect.EndOfRecords(head)]
	}
	_ = part.sample.Split(textfile.Chunk{Text: head, Line: 1}, t.dialect) // reading the file reports it
	return &part, err
}

// Edges reports whether the table holds edges. typ is that of them all, or "" if it varies.
func (t *Table) Edges() (edges bool, typ string) { return t.roles.Edges, t.roles.OneType(t.given) }

func (t *Table) names() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

func (t *Table) readHeader() (err error) {
	for i, heading := range t.Header {
		c, err := parseColumn(heading)
		if err != nil && t.typed {
			return input.Within("column", heading, err)
		}
		if !t.typed && c.role > ignored {
			c = column{heading: c.heading, name: cleanHeading(heading)}
		}
		if c.heading == "" {
			c.heading = fmt.Sprintf("column%d", i+1)
			c.name = c.heading
		}
		t.columns = append(t.columns, c)
	}
	t.lowerCapitals()
	fallback := headerStem(t.File.Stem())
	if t.typed {
		err = t.findTypedRoles()
	} else {
		err = t.findPlainRoles()
	}
	if err != nil {
		return err
	}
	var extra string
	if id := t.roles.IDs[0]; id >= 0 && !t.roles.Edges {
		fallback, extra = cmp.Or(t.columns[id].space, fallback), t.columns[id].label
	}
	t.given = graph.CleanLabels(append(table.GivenNames(t.File, t.roles.Edges, t.roles.Names >= 0 || extra != "", fallback), extra))
	return t.checkNames()
}

// lowerCapitals makes the names lower case if the whole header is in capitals, which says more
// about the tool that wrote it than about them. Names in backticks are meant as they are.
func (t *Table) lowerCapitals() {
	if header := strings.Join(t.Header, ""); t.File.KeepCase || header != strings.ToUpper(header) || strings.Contains(header, "`") {
		return
	}
	for i, c := range t.columns {
		if t.columns[i].name = strings.ToLower(c.name); t.columns[i].name != c.name {
			t.File.Warn("%s: its header is all in capitals, so the names were made lower case; --keep-case keeps them", t.File.Name)
		}
	}
}

// headerStem returns what a file of only a header is named for.
func headerStem(stem string) string {
	if name, ok := strings.CutSuffix(stem, "header"); ok && strings.TrimRight(name, "_-.") != name {
		return strings.TrimRight(name, "_-.")
	}
	return stem
}

func (t *Table) findPlainRoles() (err error) {
	if t.roles, err = table.FindRoles(t.File, t.names()); err != nil {
		return err
	}
	roles := [3]role{nodeID, ignored, labels}
	if t.roles.Edges {
		roles = [3]role{sourceID, targetID, edgeType}
	}
	for i, column := range []int{t.roles.IDs[0], t.roles.IDs[1], t.roles.Names} {
		if column >= 0 {
			t.columns[column].role = roles[i]
		}
	}
	return nil
}

func (t *Table) findTypedRoles() error {
	at := map[role]int{nodeID: -1, sourceID: -1, targetID: -1, labels: -1, edgeType: -1}
	for i, c := range t.columns {
		if c.role > ignored && at[c.role] >= 0 && c.role != labels {
			return input.Errorf("the columns %s and %s have the same role", input.Quote(t.columns[at[c.role]].heading), input.Quote(c.heading))
		}
		at[c.role] = i
	}
	edges := at[sourceID] >= 0 || at[targetID] >= 0 || at[edgeType] >= 0
	switch {
	case edges && (at[sourceID] < 0 || at[targetID] < 0):
		return input.Errorf("a table of edges needs both a :START_ID and an :END_ID column")
	case edges && t.File.Role == input.Nodes:
		return input.Errorf("this is the header of a table of edges, and the file was given as nodes")
	case !edges && t.File.Role == input.Edges:
		return input.Errorf("the file was given as edges, and its header has no :START_ID and :END_ID")
	case !edges:
		if t.roles = (table.Roles{IDs: [2]int{at[nodeID], -1}, Names: at[labels]}); at[nodeID] >= 0 {
			t.roles.IDKey = cmp.Or(t.columns[at[nodeID]].name, graph.IDKey)
		}
		return nil
	case at[labels] >= 0 && at[edgeType] >= 0:
		return input.Errorf("an edge has a :TYPE and no :LABEL")
	}
	t.roles = table.Roles{Edges: true, IDs: [2]int{at[sourceID], at[targetID]}, Names: max(at[labels], at[edgeType])}
	if t.roles.Names >= 0 {
		t.columns[t.roles.Names].role = edgeType
	}
	if at[nodeID] >= 0 {
		c := &t.columns[at[nodeID]]
		c.role, c.name, c.typ, c.typed = property, cmp.Or(c.name, graph.IDKey), t.idType(c), true
	}
	return nil
}

// idType returns what a column's ids are stored as, if nothing is inferred.
func (t *Table) idType(c *column) cell.Type {
	if t.File.IDType == input.IntegerIDs {
		return cell.Type{Kind: cell.Int}
	}
	if t.File.IDType == input.StringIDs {
		return cell.Type{}
	}
	return c.typ
}

// checkNames refuses two columns for one property, unless a typed header gives them different types.
func (t *Table) checkNames() error {
	type typedName struct {
		name string
		typ  cell.Type
	}
	seen := map[typedName]bool{}
	for _, c := range t.columns {
		if c.role != property && (c.role != nodeID || t.typed) {
			continue
		}
		if seen[typedName{c.name, c.typ}] {
			return input.Errorf("two columns are named %s", input.Quote(c.name))
		}
		seen[typedName{c.name, c.typ}] = true
	}
	return nil
}

func (t *Table) origin(sink *graph.Sink) graph.Origin {
	if !t.typed {
		return t.roles.Origin(sink, t.File, t.File.Lines(), t.names(), t.given)
	}
	origin := graph.Origin{Place: t.File.Lines(), IDKey: t.roles.IDKey}
	for end, given := range []string{t.File.From, t.File.To} {
		if id := t.roles.IDs[end]; id >= 0 {
			origin.Spaces[end] = cmp.Or(given, t.columns[id].space)
		}
		if t.roles.Edges && origin.Spaces[end] == "" && !sink.HasUnnamedSpace() {
			origin.Spaces[end] = graph.AnySpace
		}
	}
	return origin
}

// Import adds the table's rows.
func (t *Table) Import(sink *graph.Sink) error {
	if err := t.settleTypes(sink); err != nil {
		return err
	}
	origin, add := t.origin(sink), sink.Nodes
	if origin.Typed = true; t.roles.Edges {
		add = sink.Edges
	}
	return Scan(t.Layout, func(p *parser, records *textfile.Records) error {
		p.Table, p.records, p.block.Origin = t, records, origin
		return p.parse()
	}, func(p *parser) error {
		if len(p.block.Lines) == 0 {
			return nil
		}
		return add(&p.block)
	})
}

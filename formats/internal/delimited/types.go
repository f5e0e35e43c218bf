package delimited

import (
	"cmp"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/table"
	"github.com/uniq-db/uniq/internal/textfile"
)

// settleTypes gives each column its type and style. The options come first, then the header,
// then the schema. What is left is text under a typed header, and inferred under a plain one.
func (t *Table) settleTypes(sink *graph.Sink) error {
	f, owner := t.File, table.Owner(t.given, t.roles.Edges)
	for i := range t.columns {
		c := &t.columns[i]
		if c.role != property && c.role != nodeID {
			continue
		}
		name, declared, isDeclared := sink.Property(owner, c.name)
		if c.role == property && !slices.Contains(t.names(), name) {
			c.name = name
		}
		if typ, ok := f.TypeOf(c.name); ok {
			c.typ, c.typed = typ, true
		} else if isDeclared && !c.typed {
			c.typ, c.typed = declared, true
		}
		if c.role == nodeID && f.IDType != 0 {
			c.typ, c.typed = t.idType(c), true
		}
		if c.role == nodeID && (c.typ.List || c.typ.Kind > cell.Int) {
			return input.Within("column", c.heading, input.Errorf("an id is a string or an integer, not %s", c.typ))
		}
		c.typed = c.typed || t.typed
	}
	profiles, err := t.survey()
	if err != nil {
		return err
	}
	t.applyProfiles(profiles)
	return nil
}

// needsProfile reports whether a column's cells tell anything about how to read them.
func (t *Table) needsProfile(c *column) bool {
	switch c.role {
	case sourceID, targetID:
		return !t.typed
	case nodeID:
		return !c.typed
	case property:
		numberOrDate := []cell.Kind{cell.Int, cell.Float, cell.Date, cell.LocalDateTime, cell.DateTime}
		return !c.typed || !c.typ.List && slices.Contains(numberOrDate, c.typ.Kind)
	default:
		return false
	}
}

func (t *Table) profile(profiles []cell.Profile, records *textfile.Records, rows int) {
	for column := range t.columns {
		if !t.needsProfile(&t.columns[column]) {
			continue
		}
		for i := range rows {
			if row := records.Row(i); records.Lines[i] >= t.firstLine && column < len(row) {
				if text := records.Text(row[column]); text != "" && !slices.Contains(t.File.Nulls, text) {
					profiles[column].Add(text, records.Lines[i])
				}
			}
		}
	}
}

// survey looks at the whole file if a type is to be inferred, or if its start has numbers or
// dates in a local spelling. Otherwise it looks at the start alone.
func (t *Table) survey() ([]cell.Profile, error) {
	profiles := make([]cell.Profile, len(t.columns))
	t.profile(profiles, &t.sample, min(t.sample.Len(), 5*sampleRows))
	whole := false
	for i, c := range t.columns {
		whole = whole || profiles[i].IsLocal() || profiles[i].IsWhole() && !c.typed || (c.role == property || c.role == nodeID) && !c.typed
	}
	if !whole {
		return profiles, nil
	}
	clear(profiles)
	return profiles, Scan(t.Layout, func(part *[]cell.Profile, records *textfile.Records) error {
		*part = make([]cell.Profile, len(t.columns))
		t.profile(*part, records, records.Len())
		return nil
	}, func(part *[]cell.Profile) error {
		for i := range profiles {
			profiles[i].Merge(&(*part)[i])
		}
		return nil
	})
}

// applyProfiles lets a column's own cells settle its style, then those of the whole file, and
// last the rule that semicolons go with decimal commas.
func (t *Table) applyProfiles(profiles []cell.Profile) {
	f := t.File
	var all []*cell.Profile
	commas := t.dialect.Delimiter != ',' || f.Style.Decimal == ','
	for i := range profiles {
		if commas || t.columns[i].typed || !profiles[i].HasDecimalComma() {
			all = append(all, &profiles[i])
		}
	}
	separator := cmp.Or(f.Style.Separator, t.listSeparator())
	for i := range t.columns {
		c, p := &t.columns[i], &profiles[i]
		style := cell.Settle(cell.Settle(f.Style, p), all...)
		if style.Decimal == 0 && t.dialect.Delimiter == ';' && p.HasComma() {
			style.Decimal = ','
		}
		style.Separator, style.Zone, style.CRS = separator, c.style.Zone, c.style.CRS
		c.style = style
		switch {
		case c.role == sourceID || c.role == targetID:
			if c.typ = t.idType(c); p.IsWhole() && f.IDType == 0 {
				c.typ.Kind = cell.Int
			}
		case c.typed || !t.needsProfile(c):
		case c.role == nodeID && (p.IsIntegers() || p.IsWhole()):
			c.typ.Kind = cell.Int
		default:
			typ, remark := p.Infer(style, commas)
			if remark != "" {
				f.Warn("%s: the column %s is read as text: %s; see --null and --column-type", f.Name, input.Quote(c.heading), remark)
			}
			if c.role == property {
				c.typ = typ
			}
		}
	}
}

// listSeparator returns NUL if the lists at the start of the file are divided by it, as some tools write them.
func (t *Table) listSeparator() string {
	for i := range t.sample.Len() {
		for column, field := range t.sample.Row(i) {
			if column < len(t.columns) && (t.columns[column].typ.List || t.columns[column].role == labels) &&
				strings.Contains(strings.Trim(t.sample.Text(field), "\x00"), "\x00") {
				return "\x00"
			}
		}
	}
	return cell.ListSeparator
}

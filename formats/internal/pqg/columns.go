package pqg

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/value"
)

// The columns that every file starts with.
const (
	rowID = iota
	pid
	tcreated
	tmodified
	otype
	subject
	predicate
	objects
	graphName
	altids
	geometry
	label
	description
)

var fixed = []parquetfile.Column{
	{Name: "row_id", Kind: parquetfile.Int32}, {Name: "pid"},
	{Name: "tcreated", Kind: parquetfile.Int32}, {Name: "tmodified", Kind: parquetfile.Int32}, {Name: "otype"},
	{Name: "s", Kind: parquetfile.Int32}, {Name: "p"}, {Name: "o", Kind: parquetfile.Int32, Lists: 1}, {Name: "n"},
	{Name: "altids", Lists: 1}, {Name: "geometry", Kind: parquetfile.Geometry}, {Name: "label"}, {Name: "description"},
}

// homes maps properties to the fixed columns that hold them if their values fit.
var homes = map[string]int{
	"_tcreated": tcreated, "_tmodified": tmodified, graph.GraphKey: graphName, graph.AltIDsKey: altids,
	"geometry": geometry, "label": label, "description": description,
}

// column is what the values of one property have in common.
type column struct {
	key string
	typ cell.Type
	// settled is set once a value other than an empty list has been seen.
	settled bool
	// native is set while Parquet has a type for all the values, and plainText while they have a text of typ.
	native, plainText bool
	// small is set while they are integers of 32 bits, and geographic while they are geometries.
	small, geographic bool
	classes           []string
	place             int
}

func (c *column) admit(v value.Value) {
	t := cell.TypeOf(v)
	length, _ := value.Len(v)
	switch {
	case t.List && length == 0 && (!c.settled || c.typ.List):
		if !c.settled {
			c.typ = t
		}
	case !c.settled && (!c.typ.List || t.List):
		c.typ, c.settled = t, true
	case c.typ != t:
		c.typ, c.settled = cell.Type{Kind: cell.JSON}, true
	}
	n, isInt := v.(value.Int)
	_, native := toNative(v)
	c.native, c.plainText = c.native && native, c.plainText && cell.TextTypeOf(v) == t
	c.small, c.geographic = c.small && isInt && n == value.Int(int32(n)), c.geographic && parquetfile.IsGeometry(v)
}

// toNative returns v as a column of its own type stores it.
func toNative(v value.Value) (value.Value, bool) {
	micros := func(seconds int64, nanos int32) (value.Value, bool) {
		return value.Int(seconds*1e6 + int64(nanos/1e3)), nanos%1e3 == 0 && max(seconds, -seconds) < math.MaxInt64/1_000_000
	}
	switch v := v.(type) {
	case value.String, value.Int, value.Float, value.Bool:
		return v, true
	case value.Vector:
		return v, len(v) > 0
	case value.Date:
		return value.Int(v), v == value.Date(int32(v))
	case value.LocalTime:
		return value.Int(v), true
	case value.LocalDateTime:
		return micros(v.Seconds, v.Nanos)
	case value.DateTime:
		n, ok := micros(v.Seconds, v.Nanos)
		return n, ok && v.Offset == 0 && v.Zone == ""
	}
	list, ok := value.AsList(v)
	converted := make(value.List, len(list))
	for i := 0; i < len(list) && ok; i++ {
		converted[i], ok = toNative(list[i])
	}
	return converted, ok
}

var nativeKinds = map[cell.Kind]parquetfile.Kind{
	cell.String: parquetfile.String, cell.Int: parquetfile.Int64, cell.Float: parquetfile.Float64, cell.Bool: parquetfile.Bool,
	cell.Date: parquetfile.Date, cell.LocalTime: parquetfile.TimeNanos, cell.LocalDateTime: parquetfile.LocalMicros,
	cell.DateTime: parquetfile.InstantMicros, cell.Vector: parquetfile.Float32,
}

// settle returns the Parquet column for the property, without a name.
func (c *column) settle() (p parquetfile.Column) {
	if c.geographic = c.geographic && c.key == fixed[geometry].Name; c.geographic {
		return parquetfile.Column{Kind: parquetfile.Geometry}
	}
	if c.native = c.native && c.typ.Kind != cell.JSON; !c.native {
		if !c.plainText {
			c.typ = cell.Type{Kind: cell.JSON}
		}
		return p
	}
	if p.Kind = nativeKinds[c.typ.Kind]; c.typ.List || c.typ.Kind == cell.Vector {
		p.Lists = 1
	}
	if home := homes[c.key]; c.small && (home == tcreated || home == tmodified) {
		p.Kind = parquetfile.Int32
	}
	return p
}

func (c *column) stored(v value.Value) value.Value {
	switch {
	case c.geographic:
	case c.native:
		v, _ = toNative(v)
	default:
		v = value.String(cell.AppendText(nil, c.typ, v))
	}
	return v
}

// layout is the columns of a file.
type layout struct {
	byKey   map[string]*column
	ordered []*column
	columns []parquetfile.Column
	notes   map[string]note
}

func (l *layout) admit(class string, props graph.Props) {
	for _, prop := range props {
		c := l.byKey[prop.Key]
		if c == nil {
			c = &column{key: prop.Key, native: true, plainText: true, small: true, geographic: true}
			l.byKey[prop.Key], l.ordered = c, append(l.ordered, c)
		}
		if c.admit(prop.Value); len(c.classes) == 0 || c.classes[len(c.classes)-1] != class && !slices.Contains(c.classes, class) {
			c.classes = append(c.classes, class)
		}
	}
}

// settle places each property. DuckDB tells no names apart by letter case, so some get another.
func (l *layout) settle() {
	l.columns, l.notes = slices.Clone(fixed), map[string]note{}
	taken := map[string]bool{"": true}
	for _, c := range fixed {
		taken[c.Name] = true
	}
	for _, c := range l.ordered {
		p := c.settle()
		if home, ok := homes[c.key]; ok && p.Kind == fixed[home].Kind && p.Lists == fixed[home].Lists {
			c.place, p.Name = home, fixed[home].Name
		} else {
			for p.Name = c.key; taken[strings.ToLower(p.Name)] || strings.HasPrefix(p.Name, widePrefix); {
				p.Name = "prop_" + p.Name
			}
			taken[strings.ToLower(p.Name)] = true
			c.place, l.columns = len(l.columns), append(l.columns, p)
		}
		if !c.native && !c.geographic {
			l.notes[p.Name] = note{c.key, c.typ.String()}
		} else if p.Name != c.key && c.place >= len(fixed) {
			l.notes[p.Name] = note{Property: c.key}
		}
	}
}

var sqlTypes = map[parquetfile.Kind]string{
	parquetfile.String: "VARCHAR", parquetfile.Bool: "BOOLEAN", parquetfile.Int32: "INTEGER", parquetfile.Int64: "BIGINT",
	parquetfile.Float32: "FLOAT", parquetfile.Float64: "DOUBLE", parquetfile.Date: "DATE", parquetfile.TimeNanos: "TIME",
	parquetfile.LocalMicros: "TIMESTAMP", parquetfile.InstantMicros: "TIMESTAMPTZ",
}

// footer returns the entries from which PQG's Python library rebuilds its classes, and ours.
func (l *layout) footer(classes []string) map[string]string {
	types := map[string]map[string]string{}
	for _, class := range classes {
		types[class] = map[string]string{}
	}
	edgeFields := []string{"pid", "otype", "s", "p", "o", "n", "altids", "geometry"}
	var literals []string
	for _, c := range l.columns[label:] {
		literals = append(literals, c.Name)
	}
	for _, c := range l.ordered {
		for _, class := range c.classes {
			if p := l.columns[c.place]; types[class] != nil && c.place >= label {
				types[class][p.Name] = fmt.Sprintf("%s %s%s DEFAULT NULL", sqlName(p.Name), sqlTypes[p.Kind], strings.Repeat("[]", p.Lists))
			}
		}
	}
	footer := map[string]string{
		"pqg_version": "0.2.0", "pqg_primary_key": "pid", "pqg_node_types": toJSON(types),
		"pqg_edge_fields": toJSON(edgeFields), "pqg_literal_fields": toJSON(append(literals, edgeFields...)),
		"geo": `{"version":"1.1.0","primary_column":"geometry","columns":{"geometry":{"encoding":"WKB","geometry_types":[]}}}`,
	}
	if len(l.notes) > 0 {
		footer[notesFooter] = toJSON(l.notes)
	}
	return footer
}

// sqlName quotes a name that is more than a word, since the library puts these into SQL.
func sqlName(name string) string {
	if value.FormatName(name) == name {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

func toJSON[T []string | map[string]note | map[string]map[string]string](v T) string {
	text, _ := json.Marshal(v) // these types cannot fail
	return string(text)
}

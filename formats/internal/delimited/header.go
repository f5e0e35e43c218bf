package delimited

import (
	"cmp"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/input"
)

// role is what a column holds.
type role uint8

const (
	property role = iota
	ignored
	nodeID
	sourceID
	targetID
	labels
	edgeType
)

var roleNames = map[string]role{
	"IGNORE": ignored, "ID": nodeID, "START_ID": sourceID, "END_ID": targetID, "LABEL": labels, "TYPE": edgeType,
}

// tildeFields translates the headers of Gremlin's CSV.
var tildeFields = map[string]string{"~id": ":ID", "~from": ":START_ID", "~to": ":END_ID", "~label": ":LABEL"}

// column is a field of a header.
type column struct {
	// heading is the field as it was written.
	heading, name string
	role          role
	space         string
	// typed is set once typ is settled.
	typ   cell.Type
	typed bool
	style cell.Style
	// label is one more label for every node, from an option of the id column.
	label string
}

// fieldSyntax matches [name][:type][(space)][{options}]. A name or space may be in backticks.
var fieldSyntax = sync.OnceValue(func() *regexp.Regexp {
	const quoted = "`(?:[^`]|``)*`"
	return regexp.MustCompile(`(?s)^(` + quoted + `|.*?)\s*:\s*([A-Za-z_][\w-]*(?:\s*\[\s*\])?)\s*` +
		`(?:\(\s*(` + quoted + `|[^()]*?)\s*\))?\s*(?:\{([^{}]*)\})?$`)
})

func cleanHeading(heading string) string { return norm.NFC.String(strings.TrimSpace(heading)) }

func unquoteName(name string) string {
	if len(name) >= 2 && name[0] == '`' && name[len(name)-1] == '`' {
		return strings.ReplaceAll(name[1:len(name)-1], "``", "`")
	}
	return cleanHeading(name)
}

// quoteName puts a name in backticks if a header could not hold it otherwise.
func quoteName(name string) string {
	if name != cleanHeading(name) || strings.ContainsAny(name, "`:(){}~") || name == "" || cell.IsFormula(name) {
		return "`" + strings.ReplaceAll(name, "`", "``") + "`"
	}
	return name
}

// parseColumn reads a field of a header. If it fails, the column is an untyped one of that whole name.
func parseColumn(heading string) (column, error) {
	heading = strings.TrimSpace(heading)
	plain := column{heading: heading, name: cleanHeading(heading)}
	match := fieldSyntax().FindStringSubmatch(cmp.Or(tildeFields[strings.ToLower(heading)], heading))
	if match == nil {
		return plain, nil
	}
	c := column{heading: heading, name: unquoteName(match[1]), space: unquoteName(match[3])}
	if c.role = roleNames[strings.ToUpper(match[2])]; c.role == property {
		if c.typ, c.typed = cell.ParseType(match[2]); !c.typed {
			return plain, input.Errorf("unknown type %s", input.Quote(match[2])).
				WithHint("use %s; if the colon belongs to the name, add :string", cell.TypeNames)
		}
		if match[1] == "" || match[3] != "" {
			return plain, input.Errorf("a property needs a name, and cannot have an id space")
		}
	}
	for option := range strings.SplitSeq(match[4], ",") {
		name, setting, _ := strings.Cut(option, ":")
		if err := c.setOption(strings.Trim(name, ` '"`), strings.Trim(setting, ` '"`)); err != nil {
			return plain, err
		}
	}
	return c, nil
}

func (c *column) setOption(name, setting string) error {
	isID := c.role == nodeID || c.role == sourceID || c.role == targetID
	switch name = strings.ToLower(name); {
	case name == "":
	case name == "id-type" && isID:
		if c.typ, c.typed = cell.ParseType(setting); !c.typed || c.typ.List || c.typ.Kind > cell.Int {
			return input.Errorf("an id is a string or an integer, not %s", input.Quote(setting))
		}
	case name == "label" && c.role == nodeID:
		c.label = setting
	case name == "timezone" && (c.typ.Kind == cell.DateTime || c.typ.Kind == cell.Time):
		c.style.Zone = setting
	case name == "crs" && c.typ.Kind == cell.Point:
		c.style.CRS = setting
	case (name == "coordinatetype" || name == "dimensions") && c.typ.Kind == cell.Vector: // they only describe the cells
	default:
		return input.Errorf("the option %s does not apply to this column", input.Quote(name))
	}
	return nil
}

// joinOptions mends a typed header whose delimiter also stands between options in braces.
func joinOptions(fields []string, delimiter byte) (joined []string) {
	open := false
	for _, field := range fields {
		if open {
			joined[len(joined)-1] += string(delimiter) + field
		} else {
			joined = append(joined, field)
		}
		last := joined[len(joined)-1]
		open = strings.LastIndexByte(last, '{') > max(strings.LastIndexAny(last, "}`"), 0) && strings.Contains(last, ":")
	}
	if open {
		return fields
	}
	return joined
}

var roleSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?is)^~(id|from|to)$|:\s*(ID|START_ID|END_ID|LABEL|TYPE)\s*(\(.*\))?\s*(\{.*)?$`)
})

// isTyped reports whether a row is a typed header, which is one with a column that has a role.
func isTyped(fields []string) bool {
	for _, field := range fields {
		if strings.ContainsAny(field, ":~") && roleSyntax().MatchString(strings.TrimSpace(field)) {
			return true
		}
	}
	return false
}

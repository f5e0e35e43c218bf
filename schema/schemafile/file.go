// Package schemafile reads and writes schemas: Uni's JSON, WIA-DATA-015's JSON, and DDL text,
// which it only writes.
//
// It is part of the engine and not offered as API.
package schemafile

import (
	"bytes"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
)

// File is what a schema file declares. Constraints and indexes may lack names.
type File struct {
	Definitions []schema.Definition
	// IDs has the ids that the file gives to labels and edge types.
	IDs map[schema.Owner]uint16
	// Partial is set if definitions add to those of a database, rather than replace them.
	Partial     bool
	Constraints []schema.Constraint
	Indexes     []schema.Index
	// Unowned is set in a file that is the rule for one property, and names no label. Its one
	// definition, constraints and indexes are for every label that has the property.
	Unowned bool
	// Metadata has the fields that the file sets.
	Metadata schema.Metadata
	// Warnings name the settings that have no effect here.
	Warnings []string
}

const byteOrderMark = "\uFEFF"

// IsJSON tells a schema in JSON from one in DDL. It looks past comments, so that JSON with one is
// refused as JSON.
func IsJSON(text string) bool {
	for line := range strings.Lines(text) {
		if line = strings.TrimLeft(line, byteOrderMark+" \t\r\n"); line != "" && !strings.HasPrefix(line, "//") {
			return line[0] == '{' || line[0] == '['
		}
	}
	return false
}

// Parse reads Uni's or WIA's JSON, which it tells apart by their keys.
func Parse(text []byte) (*File, error) {
	root, err := readJSON(bytes.TrimPrefix(text, []byte(byteOrderMark)))
	if err != nil {
		return nil, err
	}
	f := &File{IDs: map[schema.Owner]uint16{}}
	has := func(keys ...string) bool {
		return slices.ContainsFunc(root.members(), func(m *item) bool { return slices.Contains(keys, m.name) })
	}
	switch {
	case has(wiaKeys...):
		f.readWIA(root)
	case has(RuleKey):
		f.readLoneRule(root)
	default:
		f.readUni(root)
	}
	f.readConstraints(root.get("constraints"))
	f.readMetadata(root.get("metadata"))
	root.done("$schema")
	if root.source.err != nil {
		return nil, root.source.err
	}
	f.Warnings = root.source.warnings
	return f, nil
}

func (f *File) definition(o schema.Owner) *schema.Definition {
	for i := range f.Definitions {
		if f.Definitions[i].Owner == o {
			return &f.Definitions[i]
		}
	}
	return nil
}

// Format is a way to write a schema.
type Format string

// The formats. Only Uni's, with our additions to it, holds every catalog whole.
const (
	FormatUni Format = "uni"
	FormatWIA Format = "wia"
	FormatDDL Format = "ddl"
)

// Print writes a catalog's declarations, and says what the format could not hold. The empty format
// is WIA's for a catalog that came from it and still fits it, and otherwise Uni's.
func Print(c *schema.Catalog, format Format) (text []byte, losses []string, err error) {
	switch format {
	case "":
		if text, losses := WIA(c); len(c.Definitions()) > 0 && len(losses) == 0 {
			return text, nil, nil
		}
		return uni(c), nil, nil
	case FormatUni:
		return uni(c), nil, nil
	case FormatWIA:
		text, losses = WIA(c)
	case FormatDDL:
		text, losses = ddl(c)
	default:
		err = fault.New(fault.Argument, "InvalidArgumentValue", "unknown schema format %q", format).WithHint("use uni, wia or ddl")
	}
	return text, losses, err
}

package bind

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

type mentioned struct {
	kind plan.NameKind
	name string
}

// mentions gathers the labels, types and keys that a statement reads, to warn of those that the
// database lacks, and those that it writes, which need no warning.
type mentions struct {
	reads         []plan.Mention
	seen, written map[mentioned]bool
	// writesAnyKey is set once the statement writes properties whose keys it does not spell out.
	writesAnyKey bool
}

func (m *mentions) read(kind plan.NameKind, name string, at located) {
	if key := (mentioned{kind, name}); !m.seen[key] {
		m.seen[key] = true
		m.reads = append(m.reads, plan.Mention{Kind: kind, Name: name, Pos: at.Extent().Pos()})
	}
}

func (m *mentions) write(kind plan.NameKind, names ...string) {
	for _, name := range names {
		m.written[mentioned{kind, name}] = true
	}
}

// writeMap notes that the entries of a map become properties.
func (m *mentions) writeMap(e plan.Expr) {
	if literal, ok := e.(*plan.MapOf); ok && literal.Base == nil {
		m.write(plan.KeyName, literal.Keys...)
	} else if e != nil {
		m.writesAnyKey = true
	}
}

func (m *mentions) unwritten() []plan.Mention {
	return slices.DeleteFunc(m.reads, func(read plan.Mention) bool {
		return m.written[mentioned{read.Kind, read.Name}] || read.Kind == plan.KeyName && m.writesAnyKey
	})
}

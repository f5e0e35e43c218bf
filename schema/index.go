package schema

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/uniq-db/uniq/value"
)

// IndexKind picks the structure behind an index.
type IndexKind string

// The kinds of index.
const (
	// ScalarIndex orders entities by the values of one or several properties.
	ScalarIndex IndexKind = "scalar"
	// JSONIndex has an entry for each match of Index.Path in one property.
	JSONIndex IndexKind = "json"
	// UIDIndex finds nodes by uid(n). It names no properties, and depends on all.
	UIDIndex IndexKind = "uid"
	// VectorIndex finds the nearest vectors of one property.
	VectorIndex IndexKind = "vector"
	// FullTextIndex ranks the text of one or several properties.
	FullTextIndex IndexKind = "fulltext"
)

// Index defines an index.
type Index struct {
	Name string    `json:"name"`
	Kind IndexKind `json:"kind"`
	// Owner has no name in an index over all nodes.
	Owner      Owner    `json:"owner"`
	Properties []string `json:"properties,omitempty"`
	// Path is the JSON path of a JSONIndex.
	Path string `json:"path,omitempty"`
	// Options means what the index's kind says.
	Options value.Map `json:"-"`
	// Unique marks the index of the constraint that has the same name.
	Unique bool `json:"unique,omitempty"`
	// IDSpaces marks an index on imported ids, and lists the id spaces that they came from.
	// The empty name is the space of ids that name none.
	IDSpaces []string `json:"id_spaces,omitempty"`

	// The catalog fills in the rest. ID is never used again after a drop. Label is 0 in an index
	// over all nodes or over edges, and Type in one over nodes. Keys are the ids of Properties.
	ID    uint32        `json:"id"`
	Label value.LabelID `json:"-"`
	Type  value.TypeID  `json:"-"`
	Keys  []value.KeyID `json:"-"`
}

// AllNodes reports whether the index covers every node, whatever its labels.
func (x *Index) AllNodes() bool { return x.Owner == Owner{} }

// DefaultName is the name for an index that was given none.
func (x *Index) DefaultName() string {
	words := append([]string{cmp.Or(x.Owner.Name, "nodes")}, x.Properties...)
	words = append(words, x.Path)
	if x.Kind != ScalarIndex {
		words = append(words, string(x.Kind))
	}
	return joinWords(words)
}

// DefaultName is the name for a constraint that was given none.
func (k *Constraint) DefaultName() string {
	return joinWords(slices.Concat([]string{k.Owner.Name}, k.Properties, []string{string(k.Kind)}))
}

// joinWords makes a name that needs no quotes from the letters and digits of words.
func joinWords(words []string) string {
	return strings.Join(strings.FieldsFunc(strings.Join(words, " "), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "_")
}

// FreeName returns name, with a number after it if an index or a constraint has that name.
func (c *Catalog) FreeName(name string) string {
	free := name
	for n := 2; c.Index(free) != nil || c.Constraint(free) != nil; n++ {
		free = name + "_" + strconv.Itoa(n)
	}
	return free
}

// Covers reports whether y is of x's kind and over the same things, whatever its name and options.
func (x *Index) Covers(y *Index) bool {
	return x.Kind == y.Kind && x.Owner == y.Owner && x.Path == y.Path && slices.Equal(x.Properties, y.Properties)
}

// IndexLike returns an index that x Covers, or nil.
func (c *Catalog) IndexLike(x *Index) *Index { return find(c.declared.indexes, x.Covers) }

// WithIDSpaces changes the id spaces of one of the catalog's indexes, which keeps its ID.
func (c *Catalog) WithIDSpaces(x *Index, spaces []string) (*Catalog, error) {
	changed := *x
	changed.IDSpaces = spaces
	return c.edit(func(next *declarations) { next.indexes = replaced(next.indexes, x, &changed) })
}

// Imported reports whether the index is one that an import makes for ids.
func (x *Index) Imported() bool {
	return len(x.IDSpaces) > 0 || x.AllNodes() && len(x.Properties) == 1 && (x.Properties[0] == IDKey || x.Properties[0] == AltIDsKey)
}

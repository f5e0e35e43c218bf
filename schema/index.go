package schema

import "github.com/uniq-db/uniq/value"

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

package index

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/hnsw"
	"github.com/uniq-db/uniq/vector/ivfpq"
)

// makers has the index types that need a structure. An index whose type is missing here, because the
// program did not ask for it, still follows writes and is searched exactly.
var makers = map[vector.IndexType]vector.Maker{
	vector.HNSW:  hnsw.Maker,
	vector.IVFPQ: ivfpq.Maker,
}

// Register adds an opt-in index type. Call it from an init function.
func Register(t vector.IndexType, maker vector.Maker) { makers[t] = maker }

// Available returns an error if this program cannot build an index of a type.
func Available(t vector.IndexType) error {
	if _, ok := makers[t]; ok || t == vector.Flat {
		return nil
	}
	return fault.New(fault.Unsupported, "", "index_type '%s' is not part of this program", t).
		WithHint(`on any system but Windows, add it with import _ "github.com/uniq-db/uniq/vector/coderhnsw"`)
}

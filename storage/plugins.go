package storage

import (
	"context"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Index is one version of an index. Storage changes only a version that it has just had from Fork
// or Build, and on one goroutine. Once a version has been forked or committed it never changes
// again, and any number of goroutines read, save and fork it. One version may be forked several
// times, since a fork may be rolled back.
type Index interface {
	// Fork returns a version that can change without the receiver seeing it. Every statement that
	// writes to the index calls it, so it must cost next to nothing.
	Fork() Index
	// Apply follows a change to one entity. An error fails the statement, and the version is dropped.
	Apply(c Change) error
	// Settle runs before a commit that changed the index, and after the log is replayed. The view
	// holds the same changes, and must not be kept.
	Settle(ctx context.Context, view *Snapshot) error
	// Save stores the version as a list of parts. It runs beside the writer, and only for a version
	// that changed. s is the snapshot that holds it.
	Save(ctx context.Context, s *Snapshot, w *PartWriter) error
	// Check compares the index with the data in s.
	Check(ctx context.Context, s *Snapshot) error
}

// Change is what happened to one entity, as an index sees it.
type Change struct {
	// ID is a VID or an EID.
	ID      int64
	Catalog *schema.Catalog
	// Old and New hold the values of the index's keys, with nil for a missing one. A list is empty
	// where the entity does not exist, lacks the label, or has none of the keys. For an index that
	// names no keys, the one element is the value.Map of all properties, which may be empty.
	//
	// The lists are reused, and the values may point into a mapped file: copy what you keep.
	Old, New []value.Value
}

// IndexKind makes the indexes of one kind.
type IndexKind struct {
	// Build indexes the entities of s, which hides nothing and must not be kept.
	Build func(ctx context.Context, s *Snapshot, def *schema.Index) (Index, error)
	// Open returns the version that saved parts. It runs on first use. The parts last as long as
	// this version or any fork of it is in a snapshot.
	Open func(def *schema.Index, parts []*Part) (Index, error)
}

// Guard enforces the declarations of one catalog on writes. Replaying the log does not consult it.
type Guard interface {
	// WatchesLabel and WatchesType say what the other methods need to hear about. WatchesLabel(0)
	// asks for every node.
	WatchesLabel(label value.LabelID) bool
	WatchesType(typ value.TypeID) bool
	// AdmitLabel and AdmitType may refuse to give a node the label or take it away, or to create an edge of the type.
	AdmitLabel(label value.LabelID) error
	AdmitType(typ value.TypeID) error
	// NodeValue and EdgeValue return v, which is not null, in the form to store. They run before
	// storage asks whether the value is storable.
	NodeValue(labels []value.LabelID, key value.KeyID, v value.Value) (value.Value, error)
	EdgeValue(typ value.TypeID, key value.KeyID, v value.Value) (value.Value, error)
	// NodeColumn and EdgeColumn report whether a loaded column may be stored as it is. If not,
	// each value goes through NodeValue or EdgeValue. Loaders call all four concurrently.
	NodeColumn(labels []value.LabelID, key value.KeyID, v *batch.Vector) bool
	EdgeColumn(typ value.TypeID, key value.KeyID, v *batch.Vector) bool
	// Verify ends a statement. It gets, sorted, the living entities that the statement created or
	// changed and that are watched now or were then. Those of the nodes that gained or lost a
	// label are in relabelled too. It may write; that starts no further round.
	Verify(tx *Tx, nodes, relabelled []value.VID, edges []value.Edge) error
}

// Both are set while packages are initialised, and only read afterwards.
var (
	indexKinds = map[schema.IndexKind]IndexKind{}
	newGuard   func(*schema.Catalog) Guard
)

// RegisterIndexKind makes a kind of index available. Call it from an init function.
func RegisterIndexKind(name schema.IndexKind, kind IndexKind) { indexKinds[name] = kind }

// RegisterGuard sets the function that makes a catalog's guard, or nil if there is nothing to
// enforce. It is called once for each catalog that is written under. Call it from an init function.
func RegisterGuard(compile func(*schema.Catalog) Guard) { newGuard = compile }

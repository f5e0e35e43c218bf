// Package storage keeps the graph: immutable snapshots for any number of readers, one writing
// transaction at a time, and the log and checkpoints that make commits last.
//
// It is part of the engine and not offered as API.
package storage

import (
	"context"
	"io"
	"time"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const pending = "storage: not written yet"

// InMemory is the path of a database that lasts until it is closed.
const InMemory = ":memory:"

// Options holds the settings of a store. Zero means the default.
type Options struct {
	FS                  vfs.FS
	ReadOnly, MustExist bool
	// GroupShift is the binary logarithm of the rows in a group of a new database, from 1 to 16.
	GroupShift int
	// CheckpointBytes is the size of log at which a checkpoint starts. Negative means never.
	CheckpointBytes int64
	// MaxValueBytes and MaxNesting limit one stored value.
	MaxValueBytes, MaxNesting int
}

// Store is an open database, safe for concurrent use.
type Store struct{}

func Open(path string, opts Options) (*Store, error) { panic(pending) }
func (st *Store) Close() error                       { panic(pending) }

// Snapshot returns the latest commit. Release it.
func (st *Store) Snapshot() (*Snapshot, error)           { panic(pending) }
func (st *Store) Begin(ctx context.Context) (*Tx, error) { panic(pending) }
func (st *Store) Checkpoint(ctx context.Context) error   { panic(pending) }
func (st *Store) Compact(ctx context.Context) error      { panic(pending) }
func (st *Store) ReadOnly() bool                         { panic(pending) }
func (st *Store) Info() (Info, error)                    { panic(pending) }

// Info describes a database's files.
type Info struct {
	FormatVersion       int
	ID                  string
	Created, Modified   time.Time
	Files               int
	DataBytes, LogBytes int64
}

// Snapshot is one state of the database.
type Snapshot struct{}

func (s *Snapshot) Retain()                  { panic(pending) }
func (s *Snapshot) Release()                 { panic(pending) }
func (s *Snapshot) Catalog() *schema.Catalog { panic(pending) }
func (s *Snapshot) GroupShift() uint         { panic(pending) }

// Unhidden returns the same state with hidden labels and types showing. It shares s's reference.
func (s *Snapshot) Unhidden() *Snapshot                                 { panic(pending) }
func (s *Snapshot) Partitions() []value.LabelID                         { panic(pending) }
func (s *Snapshot) LabelPartitions(label value.LabelID) []value.LabelID { panic(pending) }
func (s *Snapshot) LabelCovers(label, partition value.LabelID) bool     { panic(pending) }
func (s *Snapshot) LabelCount(label, partition value.LabelID) int64     { panic(pending) }
func (s *Snapshot) HasLabel(node value.VID, label value.LabelID) bool   { panic(pending) }
func (s *Snapshot) Labels(node value.VID) []value.LabelID               { panic(pending) }
func (s *Snapshot) NodeExists(node value.VID) bool                      { panic(pending) }
func (s *Snapshot) EdgeExists(edge value.EID) bool                      { panic(pending) }

// Nodes and Edges never return nil.
func (s *Snapshot) Nodes(partition value.LabelID) *Table { panic(pending) }
func (s *Snapshot) Edges(typ value.TypeID) *Table        { panic(pending) }

// ScanNodes gives the living rows from <= offset < to, inside one group. Label 0 is no label.
func (s *Snapshot) ScanNodes(partition, label value.LabelID, from, to uint32, dst *batch.Vector) {
	panic(pending)
}

// ScanEdges is ScanNodes for edge ids, without their ends.
func (s *Snapshot) ScanEdges(typ value.TypeID, from, to uint32, dst *batch.Vector) { panic(pending) }

// EachNodeBatch visits the nodes with a label, or all for 0, in order of id.
func (s *Snapshot) EachNodeBatch(label value.LabelID, visit func(ids *batch.Vector) error) error {
	panic(pending)
}

// EachEdgeBatch visits the edges of a type, with their ends, in order of source within each pair of partitions.
func (s *Snapshot) EachEdgeBatch(typ value.TypeID, visit func(edges *batch.Vector) error) error {
	panic(pending)
}

// ReadProperty gives null for a deleted entity.
func (s *Snapshot) ReadProperty(key value.KeyID, ids, dst *batch.Vector) error { panic(pending) }

// Property reads from a value.VID or a value.Edge. The result may point into a mapped file.
func (s *Snapshot) Property(entity value.Value, key value.KeyID) (value.Value, error) { panic(pending) }
func (s *Snapshot) Properties(entity value.Value) (value.Map, error)                  { panic(pending) }
func (s *Snapshot) EdgeTypes() []value.TypeID                                         { panic(pending) }
func (s *Snapshot) SelfLoops(typ value.TypeID) int64                                  { panic(pending) }
func (s *Snapshot) Adjacencies(typ value.TypeID, dir Direction, from value.LabelID) []*Adjacency {
	panic(pending)
}

// Index returns the index with a schema.Index.ID, to be asserted to its kind's type. It knows nothing of hiding.
func (s *Snapshot) Index(id uint32) (Index, error) { panic(pending) }

// Table is the nodes of a partition or the edges of a type.
type Table struct{}

func (t *Table) End() uint32  { panic(pending) }
func (t *Table) Count() int64 { panic(pending) }

// Keys lists the properties that rows may have.
func (t *Table) Keys() []value.KeyID { panic(pending) }

// Bounds are of one kind: Int, Float, Date or String. Both are nil, with ok, if the group has no value.
func (t *Table) Bounds(key value.KeyID, group uint32) (low, high value.Value, ok bool) {
	panic(pending)
}
func (t *Table) Stats(key value.KeyID) Stats { panic(pending) }

// Stats estimates a column. Min and Max are nil when unknown.
type Stats struct {
	Count, Distinct int64
	Min, Max        value.Value
}

// Direction is the way in which edges are followed.
type Direction uint8

// The directions.
const (
	Outgoing Direction = iota
	Incoming
)

// Adjacency holds the edges of one type between two partitions, listed by their nodes in one of them.
type Adjacency struct{ To value.LabelID }

// CSR holds the lists of one row group.
type CSR struct {
	Offsets, Nbrs, Edges []uint32
	FirstEdge            uint32
}

// ListBuffer is memory that List reuses.
type ListBuffer struct{}

func (a *Adjacency) Count() int64 { panic(pending) }

// Group returns an empty CSR for a group without edges, and nil when the caller should use List.
func (a *Adjacency) Group(group uint32, demand int) (*CSR, error) { panic(pending) }

// List always fills edges.
func (a *Adjacency) List(offset uint32, buf *ListBuffer) (nbrs, edges []uint32, err error) {
	panic(pending)
}

// Property is a key with its value.
type Property struct {
	Key   value.KeyID
	Value value.Value
}

// Tx is the writing transaction. After a write fails, roll back, to a savepoint or altogether.
type Tx struct{}

// Savepoint is a state to return to. It needs no release.
type Savepoint struct{}

func (tx *Tx) View() *Snapshot { panic(pending) }

// Freeze returns a snapshot to release.
func (tx *Tx) Freeze() *Snapshot      { panic(pending) }
func (tx *Tx) Savepoint() Savepoint   { panic(pending) }
func (tx *Tx) RollbackTo(p Savepoint) { panic(pending) }

// Commit runs EndStatement, and ends the transaction whether or not it succeeds.
func (tx *Tx) Commit(ctx context.Context) error { panic(pending) }

// Rollback does nothing once the transaction has ended.
func (tx *Tx) Rollback()                                  { panic(pending) }
func (tx *Tx) Memory() int64                              { panic(pending) }
func (tx *Tx) EndStatement() error                        { panic(pending) }
func (tx *Tx) LabelID(name string) (value.LabelID, error) { panic(pending) }
func (tx *Tx) TypeID(name string) (value.TypeID, error)   { panic(pending) }
func (tx *Tx) KeyID(name string) (value.KeyID, error)     { panic(pending) }

// CreateNode skips null values, refuses what is not storable, and keeps neither slice.
func (tx *Tx) CreateNode(labels []value.LabelID, props []Property) (value.VID, error) { panic(pending) }
func (tx *Tx) CreateEdge(typ value.TypeID, src, dst value.VID, props []Property) (value.Edge, error) {
	panic(pending)
}
func (tx *Tx) SetProperty(entity value.Value, key value.KeyID, v value.Value) (had bool, err error) {
	panic(pending)
}
func (tx *Tx) AddLabel(node value.VID, label value.LabelID) (changed bool, err error) { panic(pending) }
func (tx *Tx) RemoveLabel(node value.VID, label value.LabelID) (changed bool, err error) {
	panic(pending)
}

// DeleteEdge and DeleteNode do nothing to what is already deleted.
func (tx *Tx) DeleteEdge(edge value.Edge) (deleted bool, err error) { panic(pending) }
func (tx *Tx) DeleteNode(node value.VID, detach bool) (deleted bool, edges int, err error) {
	panic(pending)
}

// SetCatalog installs a catalog that came from the view's, builds the indexes whose IDs are new
// and drops those that are gone. It does not check the data.
func (tx *Tx) SetCatalog(ctx context.Context, c *schema.Catalog) error { panic(pending) }

// DropLabel deletes, with their edges, the nodes that have no other label, and takes it off the rest.
func (tx *Tx) DropLabel(ctx context.Context, label value.LabelID) error { panic(pending) }

// DropType deletes the edges of a type.
func (tx *Tx) DropType(ctx context.Context, typ value.TypeID) error { panic(pending) }

// MoveProperty renames a property on all entities of owner, or removes it if to is 0. It keeps the indexes right, and bypasses the guard.
func (tx *Tx) MoveProperty(ctx context.Context, owner schema.Owner, from, to value.KeyID) error {
	panic(pending)
}

// Column is the values of one property for a batch of rows.
type Column struct {
	Key    value.KeyID
	Values *batch.Vector
}

// NodeLoader adds nodes in bulk. They show, to edges too, once it is closed. Several loaders may be
// open at once, each used by one goroutine at a time; nothing else may create nodes in its partition meanwhile.
type NodeLoader struct{}

// EdgeLoader adds edges in bulk. Their ends must exist when it is closed, which gives them ids in order of source.
type EdgeLoader struct{}

func (tx *Tx) LoadNodes(ctx context.Context, labels []value.LabelID) (*NodeLoader, error) {
	panic(pending)
}

// Append copies n rows, with consecutive ids. Each call may bring other columns, of any kinds.
func (l *NodeLoader) Append(n int, columns []Column) (first value.VID, err error)   { panic(pending) }
func (l *NodeLoader) Close() error                                                  { panic(pending) }
func (tx *Tx) LoadEdges(ctx context.Context, typ value.TypeID) (*EdgeLoader, error) { panic(pending) }
func (l *EdgeLoader) Append(src, dst []value.VID, columns []Column) error           { panic(pending) }
func (l *EdgeLoader) Close() error                                                  { panic(pending) }

// Part is a stored piece of an index.
type Part struct{}

// Bytes returns the part, aligned to 64 bytes. The first call verifies its checksum.
func (p *Part) Bytes() ([]byte, error) { panic(pending) }
func (p *Part) Size() int64            { panic(pending) }

// Damaged returns the error, naming the file, for contents that make no sense.
func (p *Part) Damaged(cause error) error { panic(pending) }

// PartWriter takes the parts of an index, in the order in which Open will get them.
type PartWriter struct{}

// Write adds a part, whose bytes fill writes.
func (w *PartWriter) Write(fill func(io.Writer) error) error { panic(pending) }

// Keep adds a part that Open was given, usually without copying it.
func (w *PartWriter) Keep(p *Part) error { panic(pending) }

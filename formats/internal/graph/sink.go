package graph

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/index"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Policy is what to do with a known id, or with an edge to an unknown one. The zero Policy
// fails, except where a format has a rule of its own.
type Policy uint8

// The policies.
const (
	Fail Policy = iota + 1
	Skip
	Update
	Create
)

// Counts tells what an import did.
type Counts struct {
	Nodes, Edges               int64
	UpdatedNodes, UpdatedEdges int64
	SkippedNodes, SkippedEdges int64
}

// Sink stores what readers find, in one transaction. Give it every file that has nodes, call
// EndNodes, give it the rest, and call Finish. One goroutine at a time may use it.
type Sink struct {
	*input.Settings
	OnDuplicate, MissingNodes Policy
	Counts                    Counts

	ctx      context.Context
	tx       *storage.Tx
	before   *storage.Snapshot
	hadNodes bool
	held     []idColumn
	spaces   []*space
	written  []idColumn
	altIDs   bool
	metadata *schema.Metadata
	history  []appended

	nodeLoaders map[value.LabelID]*storage.NodeLoader
	edgeLoaders map[value.TypeID]*storage.EdgeLoader
	nodesEnded  bool
	// stubs and early wait for the last node, and the updates for the loaders to close.
	stubs, early, nodeUpdates, edgeUpdates spool
	matched                                map[value.EID]bool

	// The rest is scratch space.
	part    Block
	rows    []int32
	numbers []int
	ends    [2][]value.VID
	columns []storage.Column
	list    storage.ListBuffer
}

// NewSink returns a sink that writes to tx. Close it.
func NewSink(ctx context.Context, tx *storage.Tx, settings *input.Settings) *Sink {
	before := tx.Freeze()
	return &Sink{
		Settings: settings, ctx: ctx, tx: tx, before: before, held: idColumns(before), hadNodes: len(before.Partitions()) > 0,
		nodeLoaders: map[value.LabelID]*storage.NodeLoader{}, edgeLoaders: map[value.TypeID]*storage.EdgeLoader{},
		matched: map[value.EID]bool{},
	}
}

// Close frees what the sink holds.
func (s *Sink) Close() {
	s.before.Release()
	for _, waiting := range []*spool{&s.stubs, &s.early, &s.nodeUpdates, &s.edgeUpdates} {
		waiting.close()
	}
}

// Declare calls change with the transaction, to apply a schema. It must come before any row, or after Finish.
func (s *Sink) Declare(change func(context.Context, *storage.Tx) error) error {
	if err := change(s.ctx, s.tx); err != nil {
		return err
	}
	s.before.Release()
	s.before = s.tx.Freeze()
	return nil
}

// Metadata returns the description of the graph, for a reader to add to. Extra is not nil.
func (s *Sink) Metadata() *schema.Metadata {
	if s.metadata == nil {
		s.metadata = new(s.before.Catalog().Metadata())
		extra := value.Map{}
		maps.Copy(extra, s.metadata.Extra)
		s.metadata.Extra = extra
	}
	return s.metadata
}

// Property returns the name under which a label or type is declared with, or already has, a
// column that may differ in letter case, and the type that a declaration gives it.
func (s *Sink) Property(owner schema.Owner, column string) (name string, t cell.Type, declared bool) {
	catalog := s.before.Catalog()
	var names []string
	def := catalog.Definition(owner)
	if def != nil {
		for _, p := range def.Properties {
			names = append(names, p.Name)
		}
	}
	if id, ok := catalog.ID(owner); ok {
		table := s.before.Nodes(value.LabelID(id))
		if owner.Edge {
			table = s.before.Edges(value.TypeID(id))
		}
		for _, key := range table.Keys() {
			names = append(names, catalog.KeyName(key))
		}
	}
	name = column
	if i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, column) }); i >= 0 && !slices.Contains(names, column) {
		name = names[i]
	}
	if def != nil {
		if p, ok := def.Property(name); ok {
			t, declared = cell.Declared(p.Type)
		}
	}
	return name, t, declared
}

// DeclaredEnds returns the label that the schema demands at each end of an edge type, where it demands just one.
func (s *Sink) DeclaredEnds(owner schema.Owner) (labels [2]string) {
	if def := s.before.Catalog().Definition(owner); def != nil {
		for end, allowed := range [][]string{def.Sources, def.Targets} {
			if len(allowed) == 1 {
				labels[end] = allowed[0]
			}
		}
	}
	return labels
}

// EndNodes says that only edges are to come.
func (s *Sink) EndNodes() error {
	s.nodesEnded = true
	if err := s.stubs.drain(s.Nodes); err != nil {
		return err
	}
	if err := s.closeNodes(); err != nil {
		return err
	}
	return s.early.drain(s.Edges)
}

func (s *Sink) closeNodes() error {
	for _, partition := range slices.Sorted(maps.Keys(s.nodeLoaders)) {
		if err := s.nodeLoaders[partition].Close(); err != nil {
			return err
		}
	}
	clear(s.nodeLoaders)
	return s.nodeUpdates.drain(s.updateNodes)
}

// EndEdges stores the edges so far, and frees their memory, except for the types that more
// says are still to come.
func (s *Sink) EndEdges(more func(typ string) bool) error {
	if err := s.closeNodes(); err != nil {
		return err
	}
	for _, typ := range slices.Sorted(maps.Keys(s.edgeLoaders)) {
		if !more(s.tx.View().Catalog().TypeName(typ)) {
			if err := s.edgeLoaders[typ].Close(); err != nil {
				return err
			}
			delete(s.edgeLoaders, typ)
		}
	}
	return nil
}

// Finish stores what is left, and indexes the ids.
func (s *Sink) Finish() error {
	s.spaces = nil
	if err := s.EndEdges(func(string) bool { return false }); err != nil {
		return err
	}
	if err := s.edgeUpdates.drain(s.updateEdges); err != nil {
		return err
	}
	if err := s.verify(); err != nil {
		return err
	}
	if s.metadata != nil {
		catalog, err := s.tx.View().Catalog().WithMetadata(*s.metadata)
		if err == nil {
			err = s.tx.SetCatalog(s.ctx, catalog)
		}
		if err != nil {
			return err
		}
	}
	for _, column := range s.written {
		if err := index.EnsureIDs(s.ctx, s.tx, column.label, column.key, column.space); err != nil {
			return err
		}
	}
	if s.altIDs {
		return index.EnsureAltIDs(s.ctx, s.tx)
	}
	return nil
}

// report tells of progress after a block, and notices a cancellation.
func (s *Sink) report(b *Block) error {
	progress.Report(s.ctx, fmt.Sprintf("%s: %d nodes, %d edges", b.File, s.Counts.Nodes, s.Counts.Edges), 0, 0)
	return s.ctx.Err()
}

func (s *Sink) warnIfDeprecated(owner schema.Owner) {
	if s.before.Catalog().State(owner) == schema.Deprecated {
		s.Warn("the %s is deprecated", owner)
	}
}

// storageColumns returns the columns of b that have a value.
func (s *Sink) storageColumns(b *Block) ([]storage.Column, error) {
	s.columns = s.columns[:0]
	if b.IDKey != "" {
		if err := s.addColumn(b.IDKey, &b.IDs[0]); err != nil {
			return nil, err
		}
	}
	for i, key := range b.Keys {
		switch {
		case allNull(&b.Columns[i]):
		case key == b.IDKey && key != "":
			s.Warn("%s: the property %s is left out, since a node's id is kept under that name", b.File, key)
		default:
			if err := s.addColumn(key, &b.Columns[i]); err != nil {
				return nil, err
			}
		}
	}
	return s.columns, nil
}

func (s *Sink) addColumn(name string, values *batch.Vector) error {
	key, err := s.tx.KeyID(name)
	s.columns = append(s.columns, storage.Column{Key: key, Values: values})
	return err
}

// refused places what a loader refused at its row, if it names one.
func (b *Block) refused(err error) error {
	if e, ok := errors.AsType[*storage.RowError](err); ok && e.Row < len(b.Lines) {
		return b.fail(e.Row, e.Err)
	}
	return b.At(0, err)
}

// allRows returns the numbers of all b's rows, in scratch space.
func (s *Sink) allRows(b *Block) []int32 {
	s.rows = batch.Resize(s.rows, len(b.Lines))
	for i := range s.rows {
		s.rows[i] = int32(i)
	}
	return s.rows
}

package graph

import (
	"cmp"
	"encoding/binary"
	"strings"
	"sync"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// The sizes at which gathered rows become a block. The bound on cells is for rare keys.
const (
	blockRows  = 8192
	blockCells = 1 << 19
	blockBytes = 8 << 20
)

// Namer gives each row of a block its labels or type.
type Namer struct {
	known map[string]int32
	key   []byte
}

// Reset empties the names of b.
func (n *Namer) Reset(b *Block) {
	clear(n.known)
	b.Names, b.NameOf = nil, b.NameOf[:0]
}

// Add gives b's next row names, which it copies.
func (n *Namer) Add(b *Block, names ...string) {
	n.key = n.key[:0]
	for _, name := range names {
		n.key = append(binary.AppendUvarint(n.key, uint64(len(name))), name...)
	}
	i, ok := n.known[string(n.key)]
	if !ok {
		if n.known == nil {
			n.known = map[string]int32{}
		}
		copies := make([]string, len(names))
		for j, name := range names {
			copies[j] = strings.Clone(name)
		}
		i, b.Names = int32(len(b.Names)), append(b.Names, CleanLabels(copies))
		n.known[string(n.key)] = i
	}
	b.NameOf = append(b.NameOf, i)
}

// gatherer turns rows into a block.
type gatherer struct {
	block   Block
	namer   Namer
	ids     [2][]value.Value
	columns [][]value.Value
	index   map[string]int
	bytes   int
}

func (g *gatherer) add(line int, first, second value.Value, props Props) (full bool) {
	b := &g.block
	row := len(b.Lines)
	b.Lines, g.ids[0], g.ids[1] = append(b.Lines, line), append(g.ids[0], first), append(g.ids[1], second)
	for _, prop := range props {
		i, ok := g.index[prop.Key]
		if !ok {
			if g.index == nil {
				g.index = map[string]int{}
			}
			i = len(b.Keys)
			g.index[prop.Key], b.Keys = i, append(b.Keys, prop.Key)
			if i == len(g.columns) {
				g.columns = append(g.columns, nil)
			}
		}
		g.columns[i] = padded(g.columns[i], row+1)
		g.columns[i][row] = jsontext.Storable(prop.Value)
		g.bytes += value.Size(prop.Value)
	}
	return len(b.Lines) >= blockRows || len(b.Lines)*len(b.Keys) >= blockCells || g.bytes >= blockBytes
}

func padded(column []value.Value, n int) []value.Value {
	return append(column, make([]value.Value, n-len(column))...)
}

// flush hands what has been gathered to add.
func (g *gatherer) flush(add func(*Block) error) error {
	b := &g.block
	n := len(b.Lines)
	if n == 0 {
		return nil
	}
	b.Columns = batch.Resize(b.Columns, len(b.Keys))
	for i := range b.Columns {
		b.Columns[i].Load(padded(g.columns[i], n))
		g.columns[i] = g.columns[i][:0]
	}
	for i := range g.ids {
		b.IDs[i].Load(g.ids[i])
		g.ids[i] = g.ids[i][:0]
	}
	err := add(b)
	g.namer.Reset(b)
	clear(g.index)
	b.Lines, b.Keys, g.bytes = b.Lines[:0], nil, 0
	return err
}

// Rows takes nodes and edges one at a time, for readers that have no columns. It keeps their
// values, but not their slices of labels and properties.
type Rows struct {
	sink                *Sink
	nodes, stubs, edges gatherer
	// hubs counts the hyperedges with each content.
	hubs map[uint64]int

	// The sink takes one block on another goroutine while the next is read.
	stored  gatherer
	storing sync.WaitGroup
	failure error
}

// Rows calls read with a Rows for what comes from one origin. read must not use the sink otherwise.
func (s *Sink) Rows(origin Origin, read func(*Rows) error) error {
	r := &Rows{sink: s}
	defer r.storing.Wait()
	r.nodes.block.Origin, r.stubs.block.Origin, r.edges.block.Origin = origin, origin, origin
	r.stubs.block.Repeat, r.edges.block.IDKey = Stub, ""
	err := read(r)
	if err == nil {
		err = r.store(&r.stubs, s.Nodes)
	}
	if err == nil {
		err = r.storeEdges()
	}
	// A block that failed came before whatever else did.
	r.storing.Wait()
	return cmp.Or(r.failure, err)
}

// store starts handing g's rows to add, and empties g.
func (r *Rows) store(g *gatherer, add func(*Block) error) error {
	if len(g.block.Lines) == 0 {
		return nil
	}
	if r.storing.Wait(); r.failure != nil {
		return r.failure
	}
	if r.sink.Threads == 1 {
		return g.flush(add)
	}
	r.stored.block.Origin = g.block.Origin
	r.stored, *g = *g, r.stored
	r.storing.Go(func() { r.failure = flow.Guard(func() error { return r.stored.flush(add) }) })
	return nil
}

func (r *Rows) storeEdges() error {
	if err := r.store(&r.nodes, r.sink.Nodes); err != nil {
		return err
	}
	return r.store(&r.edges, r.sink.Edges)
}

// Node adds a node.
func (r *Rows) Node(n *Node) error { return r.node(&r.nodes, n) }

// Stub adds a node unless the database or any file of the import has one with its id.
func (r *Rows) Stub(n *Node) error { return r.node(&r.stubs, n) }

func (r *Rows) node(g *gatherer, n *Node) (err error) {
	id := n.ID
	if g.block.IDKey != "" {
		if id, err = r.sink.typedID(id, "the node's id"); err != nil {
			return g.block.At(n.Line, err)
		}
	}
	g.namer.Add(&g.block, n.Labels...)
	if g.add(n.Line, id, nil, n.Props) {
		return r.store(g, r.sink.Nodes)
	}
	return nil
}

// Edge adds an edge. Its ends may come later.
func (r *Rows) Edge(e *Edge) error {
	g := &r.edges
	source, err := r.sink.typedID(e.Source, "the edge's source")
	if err != nil {
		return g.block.At(e.Line, err)
	}
	target, err := r.sink.typedID(e.Target, "the edge's target")
	if err != nil {
		return g.block.At(e.Line, err)
	}
	g.namer.Add(&g.block, e.Type)
	if g.add(e.Line, source, target, e.Props) {
		return r.storeEdges()
	}
	return nil
}

// typedID checks an id, and gives it the type that the options ask for.
func (s *Sink) typedID(id value.Value, what string) (value.Value, error) {
	switch v := id.(type) {
	case nil:
		return nil, input.Errorf("%s is missing", what)
	case value.Float:
		if n, ok := value.ExactInt(float64(v)); ok {
			return s.typedID(value.Int(n), what)
		}
	case value.Int:
		if s.IDType == input.StringIDs {
			return value.String(IDText(v)), nil
		}
		return id, nil
	case value.String:
		if s.IDType != input.IntegerIDs {
			return id, nil
		}
		n, err := cell.Style{}.Int(string(v))
		if err != nil {
			return nil, input.Errorf("%s %s is not an integer, as --id-type asks", what, value.Brief(v))
		}
		return value.Int(n), nil
	}
	return nil, input.Errorf("%s is %s, and must be a string or an integer", what, value.Brief(id))
}

// Fail places an error at a line or row.
func (r *Rows) Fail(line int, err error) error { return r.nodes.block.At(line, err) }

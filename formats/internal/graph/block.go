// Package graph joins the formats to storage: every reader fills a Sink, and every writer draws
// on a Source.
//
// It is part of the engine and not offered as API.
package graph

import (
	"slices"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value/batch"
)

// Origin says where rows come from, and how their ids are meant.
type Origin struct {
	input.Place
	// Spaces holds the id space of nodes, or of edges' sources, and then that of edges' targets.
	Spaces [2]string
	// IDKey is the property that keeps a node's id. It is empty for edges, and for nodes that have none.
	IDKey string
	// Repeat is what a node is when its id is known already.
	Repeat Repeat
	// CreatesEnds makes a node for an edge's unknown end, unless the options say otherwise.
	CreatesEnds bool
	// Typed is set if the reader has already applied the types that the options give.
	Typed bool
}

// AnySpace stands for the space of an edge's end that may be in any, so long as in only one.
const AnySpace = "\x00"

// Repeat is the meaning of a node whose id is known already.
type Repeat uint8

const (
	// Duplicate is left to the options.
	Duplicate Repeat = iota
	// Merge adds to a node that came earlier in the same import.
	Merge
	// Fill replaces a stub that an earlier import left.
	Fill
	// Stub is nothing. A stub counts only if no file of the import has the node itself.
	Stub
)

// Block is some nodes or some edges, column by column.
type Block struct {
	Origin
	// Lines holds the line or row of each.
	Lines []int
	// IDs holds the ids of nodes, or of edges' sources, and then those of edges' targets. Each is
	// an integer or a string.
	IDs [2]batch.Vector
	// Names lists the sets of labels, or the types, that occur. NameOf picks one for each row,
	// and is empty if all have the first.
	Names  [][]string
	NameOf []int32
	// Keys names Columns.
	Keys    []string
	Columns []batch.Vector
}

func (b *Block) names(row int) []string {
	if len(b.NameOf) == 0 {
		return b.Names[0]
	}
	return b.Names[b.NameOf[row]]
}

func (b *Block) fail(row int, err error) error { return b.At(b.Lines[row], err) }

// take makes b some of src's rows. It shares their strings.
func (b *Block) take(src *Block, rows []int32) *Block {
	b.Origin, b.Names, b.Keys = src.Origin, src.Names, src.Keys
	b.Lines, b.NameOf = batch.Resize(b.Lines, len(rows)), b.NameOf[:0]
	batch.Gather(b.Lines, src.Lines, rows)
	if len(src.NameOf) != 0 {
		b.NameOf = batch.Resize(b.NameOf, len(rows))
		batch.Gather(b.NameOf, src.NameOf, rows)
	}
	b.Columns = batch.Resize(b.Columns, len(src.Columns))
	for i := range b.Columns {
		b.Columns[i].Take(&src.Columns[i], rows)
	}
	for i := range b.IDs {
		b.IDs[i].Take(&src.IDs[i], rows)
	}
	return b
}

// byName calls visit for each set of names among rows, with the block of just its rows, and
// their places in b. scratch is the memory for that block.
func (b *Block) byName(rows []int32, scratch *Block, visit func(names []string, part *Block, rows []int32) error) error {
	groups := [][]int32{rows}
	if len(b.NameOf) != 0 && len(b.Names) > 1 {
		groups = make([][]int32, len(b.Names))
		for _, row := range rows {
			groups[b.NameOf[row]] = append(groups[b.NameOf[row]], row)
		}
	}
	for i, group := range groups {
		if len(group) == 0 {
			continue
		}
		part := b
		if len(group) < len(b.Lines) {
			part = scratch.take(b, group)
		}
		if err := visit(b.Names[i], part, group); err != nil {
			return err
		}
	}
	return nil
}

func allNull(v *batch.Vector) bool {
	for i := range v.N {
		if !v.IsNull(i) {
			return false
		}
	}
	return true
}

// CleanLabels drops empty and repeated labels, in place.
func CleanLabels(labels []string) []string {
	kept := labels[:0]
	seen := func(label string) bool { return slices.Contains(kept, label) }
	if len(labels) > 16 {
		set := map[string]bool{}
		seen = func(label string) bool { was := set[label]; set[label] = true; return was }
	}
	for _, label := range labels {
		if label != "" && !seen(label) {
			kept = append(kept, label)
		}
	}
	return kept
}

// Package hnsw is a hierarchical navigable small world graph (Malkov and Yashunin, 2016) in flat
// arrays, walked over 8-bit codes. A graph is immutable, and the same for any number of workers.
//
// It is part of the engine and not offered as API.
package hnsw

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/grow"
	"github.com/uniq-db/uniq/internal/section"
	"github.com/uniq-db/uniq/vector"
)

// Maker makes HNSW graphs.
var Maker = vector.Maker{Build: build, Open: open}

// Scoring a code row costs little beside stepping to another node, so longer lists of links and a
// shorter beam do better here than the customary 16 and 200.
const (
	defaultM              = 24
	defaultEfConstruction = 100
)

// graph is stored as these sections, in order:
//
//	header   m, the code stride (0 for floats), entry, ef
//	space    see vector.Space
//	codes    a row for each slot, or none
//	floats   a vector for each slot, or none
//	base     2m links for each slot
//	upperAt  for each slot and one more, the number of upper lists before it
//	upper    m links for each level above zero of each slot
//
// A list of links is filled up with the node's own slot. A walk has always seen that already, so
// it needs no count. No link leads to a removed node.
type graph struct {
	config  vector.Config
	m       int
	rows    rows
	base    []uint32
	upperAt []uint32
	upper   []uint32
	// entry is a node of the highest level.
	entry uint32
	// ef is the length of candidate list that calibrate found enough for the ten nearest.
	ef int
}

func (g *graph) slots() int { return len(g.upperAt) - 1 }

func (g *graph) level(slot uint32) int { return int(g.upperAt[slot+1] - g.upperAt[slot]) }

func (g *graph) links(slot uint32, level int) []uint32 {
	if level == 0 {
		return g.base[int(slot)*2*g.m:][:2*g.m]
	}
	return g.upper[(int(g.upperAt[slot])+level-1)*g.m:][:g.m]
}

// neighbours is links without the filling.
func (g *graph) neighbours(slot uint32, level int) []uint32 {
	links := g.links(slot, level)
	if end := slices.Index(links, slot); end >= 0 {
		return links[:end]
	}
	return links
}

func (g *graph) setNeighbours(slot uint32, level int, neighbours []uint32) {
	links := g.links(slot, level)
	for i := copy(links, neighbours); i < len(links); i++ {
		links[i] = slot
	}
}

// withLevels returns a graph that has a copy of g's links, and unlinked nodes of the given levels.
func (g *graph) withLevels(levels []uint8) *graph {
	grown := *g
	grown.upperAt = slices.Grow(slices.Clip(g.upperAt), len(levels))
	for _, level := range levels {
		grown.upperAt = append(grown.upperAt, grown.upperAt[grown.slots()]+uint32(level))
	}
	grown.base = make([]uint32, grown.slots()*2*g.m)
	grown.upper = make([]uint32, int(grown.upperAt[grown.slots()])*g.m)
	copy(grown.base, g.base)
	copy(grown.upper, g.upper)
	for i, top := range levels {
		for level := range int(top) + 1 {
			grown.setNeighbours(uint32(g.slots()+i), level, nil)
		}
	}
	return &grown
}

func newGraph(c vector.Config) *graph {
	return &graph{config: c, m: cmp.Or(c.M, defaultM), upperAt: []uint32{0}}
}

// Save implements vector.Structure.
func (g *graph) Save(w *section.Writer) {
	w.Ints(g.m, g.rows.stride, int(g.entry), g.ef)
	g.rows.space.Save(w)
	section.Write(w, g.rows.codes.Items())
	section.Write(w, g.rows.floats.Items())
	section.Write(w, g.base)
	section.Write(w, g.upperAt)
	section.Write(w, g.upper)
}

func open(r *section.Reader, c vector.Config, slots int) (vector.Structure, error) {
	g := &graph{config: c, rows: rows{metric: c.Metric, dims: c.Dimensions}}
	var entry int
	r.Ints(&g.m, &g.rows.stride, &entry, &g.ef)
	g.entry, g.rows.space = uint32(entry), vector.OpenSpace(r, c)
	codes, floats := section.Read[byte](r), section.Read[float32](r)
	g.rows.codes, g.rows.floats = grow.Of(codes), grow.Of(floats)
	g.base, g.upperAt, g.upper = section.Read[uint32](r), section.Read[uint32](r), section.Read[uint32](r)
	r.Require(g.rows.stride == 0 && len(floats) == slots*c.Dimensions ||
		g.rows.stride == codeStride(c.Dimensions) && len(codes) == slots*g.rows.stride, "its rows have the wrong length")
	r.Require(g.m > 1 && g.m <= len(g.base) && len(g.base) == slots*2*g.m && len(g.upperAt) == slots+1 &&
		len(g.upper) == int(g.upperAt[slots])*g.m && entry < slots && g.ef > 0, "its graph does not add up")
	return g, r.Err()
}

// Check implements vector.Structure.
func (g *graph) Check(live func(slot uint32) bool) error {
	if !slices.IsSorted(g.upperAt) || !live(g.entry) {
		return fault.New(fault.Corrupt, "", "the graph's levels are damaged")
	}
	for slot := range uint32(g.slots()) {
		for level := 0; level <= g.level(slot) && live(slot); level++ {
			for _, to := range g.links(slot, level) {
				if int(to) >= g.slots() || !live(to) || g.level(to) < level {
					return fault.New(fault.Corrupt, "", "row %d of the graph links to row %d, which is missing", slot, to)
				}
			}
		}
	}
	return nil
}

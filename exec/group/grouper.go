package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

const (
	// maxCells bounds the direct table, at 16 MB.
	maxCells = 1 << 22
	// cellsPerRow bounds it by the rows seen so far, since it must be cleared before use.
	cellsPerRow = 32
	// Where under one row in fewMissing has an empty cell, mispredicting a branch for each is the least work.
	fewMissing = 12
)

// Grouper is a Table with three shortcuts. While a single key only ascends, as the nodes of a scan do,
// each change of it starts a group. Where keys have few possible values, such as codes of a
// dictionary and whole numbers in a narrow range, each combination is a cell of an array that holds
// its group, and nothing is hashed. Where rows come in runs with the same keys, as they do after
// an expansion, only the first of each run is looked up.
type Grouper struct {
	*Table
	axes []axis
	// cells is empty, or holds every group.
	cells []int32
	rows  int
	// hopeless is set once the keys have proved to have too many values.
	hopeless bool
	// unsorted is set once they have proved not to ascend.
	unsorted bool

	places, fresh []int32
	runs          runs
}

// NewGrouper returns an empty grouper that charges its memory to account.
func NewGrouper(account *flow.Account) *Grouper { return &Grouper{Table: NewTable(account)} }

// Reset empties the grouper.
func (g *Grouper) Reset() {
	g.Table.Reset()
	g.axes, g.cells, g.rows, g.hopeless, g.unsorted = g.axes[:0], g.cells[:0], 0, false, false
}

// Assign is Table.Assign.
func (g *Grouper) Assign(keys []*batch.Vector, groups []int32) error {
	g.rows += len(groups)
	if g.unsorted = g.unsorted || !g.ascends(keys); !g.unsorted {
		return g.assignAscending(keys, groups)
	}
	if g.hopeless || !g.place(keys) && (!g.widen(keys) || !g.place(keys)) {
		g.cells = g.cells[:0]
		if !g.runs.find(keys) {
			return g.Table.Assign(keys, groups)
		}
		err := g.Table.Assign(g.runs.heads.Cols, groups[:g.runs.heads.N])
		g.runs.spread(groups)
		return err
	}
	cells, places := g.cells, g.places[:len(groups)]
	prefetch.At(cells, places)
	missing := readCells(groups, cells, places)
	if missing == 0 {
		return nil
	}
	g.fresh = batch.Resize(g.fresh, len(groups)+1)
	if missing*fewMissing < len(groups) {
		return g.appendKeys(keys, fillFewCells(groups, cells, places, g.fresh[:0], int32(g.Len())))
	}
	return g.appendKeys(keys, fillCells(groups, cells, places, g.fresh, int32(g.Len())))
}

// readCells sets groups from the cells at places, and counts the rows whose cells are empty.
//
//go:noinline
func readCells(groups, cells, places []int32) (missing int) {
	groups = groups[:len(places)]
	for i, place := range places {
		group := cells[place] - 1
		groups[i] = group
		missing += int(uint32(group) >> 31)
	}
	return missing
}

// fillCells numbers the empty cells from next on, without a branch, and returns the first row of each.
func fillCells(groups, cells, places, fresh []int32, next int32) []int32 {
	n := 0
	for i, place := range places {
		isNew := flow.Bit(cells[place] == 0)
		fresh[n] = int32(i)
		n += isNew
		cells[place] |= (next + int32(n)) & int32(-isNew)
		groups[i] = cells[place] - 1
	}
	return fresh[:n]
}

// fillFewCells is fillCells that passes over the rows for which readCells found a group.
func fillFewCells(groups, cells, places, fresh []int32, next int32) []int32 {
	for i, group := range groups {
		if group != Absent {
			continue
		}
		cell := &cells[places[i]]
		if *cell == 0 {
			fresh = append(fresh, int32(i))
			*cell = next + int32(len(fresh))
		}
		groups[i] = *cell - 1
	}
	return fresh
}

func (g *Grouper) ascends(keys []*batch.Vector) bool {
	key := keys[0]
	if len(keys) > 1 || key.Kind != batch.Int && key.Kind != batch.Node || len(key.Nulls) != 0 {
		return false
	}
	if n := g.Len(); n > 0 && (g.Keys.Cols[0].Kind != key.Kind || g.Keys.Cols[0].Ints[n-1] > key.Ints[0]) {
		return false
	}
	g.differ = batch.Resize(g.differ, key.N-1)
	wide.CompareInts(wide.Less, g.differ, key.Ints[1:], key.Ints)
	return !wide.Any(g.differ)
}

func (g *Grouper) assignAscending(keys []*batch.Vector, groups []int32) error {
	g.runs.mark(keys, len(groups))
	starts, changes, group := g.runs.starts, g.runs.changes, int32(g.Len())-1
	if group >= 0 && g.Keys.Cols[0].Ints[group] == keys[0].Ints[0] {
		starts, changes[0] = starts[1:], false
	}
	for i, changed := range changes {
		group += int32(flow.Bit(changed))
		groups[i] = group
	}
	if len(starts) == 0 {
		return nil
	}
	return g.appendKeys(keys, starts)
}

// place finds each row's cell, and reports false if a value lies outside its axis.
func (g *Grouper) place(keys []*batch.Vector) bool {
	if len(g.cells) == 0 {
		return false
	}
	g.places = batch.Resize(g.places, keys[0].N)
	places := g.places
	clear(places)
	for k, key := range keys {
		if a := &g.axes[k]; !a.fits(key) || !a.place(places, g.onAxis(key)) {
			return false
		}
	}
	return true
}

// widen fits the axes to keys as well as to the groups so far, and makes the cells anew. It
// reports false if that would take too many.
func (g *Grouper) widen(keys []*batch.Vector) bool {
	for len(g.axes) < len(keys) {
		g.axes = append(g.axes, axis{})
	}
	g.cells = g.cells[:0]
	cells := int64(1)
	for k, key := range keys {
		a, stored := &g.axes[k], key
		if g.Len() > 0 {
			stored = g.Keys.Cols[k]
		}
		if key.Kind == batch.Null || stored.Kind == batch.Null {
			return false
		}
		if stored.Kind != key.Kind || key.Kind == batch.Dict && stored.Dict != key.Dict {
			g.hopeless = true
			return false
		}
		switch key.Kind {
		case batch.Dict:
			*a = axis{kind: batch.Dict, dict: key.Dict, size: int64(len(key.Dict.Values))}
		case batch.Bool:
			*a = axis{kind: batch.Bool, size: 2}
		case batch.Int, batch.Date, batch.Node, batch.Edge, batch.Float:
			if a.kind != key.Kind {
				a.cover(g.onAxis(stored))
			}
			a.cover(g.onAxis(key))
		default:
			a.size = maxCells
		}
		if cells *= a.size + 1; cells > maxCells {
			g.hopeless = true
			return false
		}
	}
	// Each widening spends some of the rows seen, so that keys that keep moving cannot make it the main cost.
	if cells > int64(cellsPerRow*g.rows) || g.Len() > 4*g.rows || g.account.Reserve(4*max(0, cells-int64(cap(g.cells)))) != nil {
		return false
	}
	g.rows -= max(int(cells)/cellsPerRow, g.Len()/4) / 2
	g.cells = batch.Resize(g.cells, int(cells))
	clear(g.cells)
	if g.Len() > 0 {
		if !g.place(g.Keys.Cols) {
			g.hopeless = true
			return false
		}
		for group, place := range g.places {
			g.cells[place] = int32(group) + 1
		}
	}
	return true
}

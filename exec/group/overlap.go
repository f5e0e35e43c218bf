package group

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// overlap says which groups of several workers' groupers are the same. No key is copied or
// stored again: each is looked up in the groupers before its own, which all workers can do at once.
type overlap struct {
	// starts numbers the groups of all groupers through, and ends with their count.
	starts []int
	// twins holds, by grouper and group, the number of the first group with the same keys, or
	// Absent if this is it. The first grouper has nil.
	twins [][]int32
}

// renumber turns a key of one grouper into what another would have for it.
type renumber func(from, to int, key, out *batch.Vector)

type overlapScratch struct {
	Prober
	window flow.Batch
	last   batch.Vector
	keys   []*batch.Vector
	found  []int32
}

// find fills o. lastKey, which may be nil, is applied to the last key of each group.
func (o *overlap) find(w *flow.Worker, groupers []*Grouper, lastKey renumber) (err error) {
	o.starts, o.twins = append(o.starts[:0], 0), batch.Resize(o.twins, len(groupers))
	for i, g := range groupers {
		if o.starts = append(o.starts, o.starts[i]+g.Len()); o.starts[i+1] > math.MaxInt32 {
			return flow.ErrTooManyRows
		}
	}
	err = flow.Share(w, len(groupers)-1, o.starts[len(groupers)], func(_ *flow.Worker, _ *struct{}, i int) error {
		return groupers[i].prepareFor(groupers[i+1:])
	})
	for i := 1; i < len(groupers) && err == nil; i++ {
		if err = groupers[i].account.Reserve(4 * int64(groupers[i].Len())); err == nil {
			o.twins[i], err = flow.Resize(w.Run, o.twins[i], groupers[i].Len())
		}
	}
	sieved := !slices.ContainsFunc(groupers, func(g *Grouper) bool { return g.indexed < g.Len() })
	if sieved && err == nil {
		err = o.markSuspects(w, groupers)
	}
	for i := 1; i < len(groupers) && err == nil; i++ {
		err = flow.ShareLookups(w, groupers[i].Len(), func(_ *flow.Worker, s *overlapScratch, from, to int) error {
			if sieved {
				s.rows = marked(s.rows, o.twins[i], suspect, from, to)
			} else {
				s.rows = flow.Sequence(s.rows, from, to)
			}
			o.findTwins(s, groupers[:i+1], from, to, lastKey)
			return nil
		})
	}
	return err
}

// findTwins looks for s.rows, some of the last grouper's groups from one up to another, in the others.
func (o *overlap) findTwins(s *overlapScratch, groupers []*Grouper, from, to int, lastKey renumber) {
	own := len(groupers) - 1
	twins, keys := o.twins[own], &groupers[own].Keys.Batch
	for j := 0; j < own && len(s.rows) > 0; j++ {
		left := &s.window
		if len(s.rows) == to-from {
			left.Window(keys, from, to)
		} else {
			left = &s.taken
			takeRows(left, keys.Cols, s.rows)
		}
		if s.keys = append(s.keys[:0], left.Cols...); lastKey != nil {
			lastKey(own, j, s.keys[len(s.keys)-1], &s.last)
			s.keys[len(s.keys)-1] = &s.last
		}
		s.found = batch.Resize(s.found, left.N)
		s.lookUp(groupers[j], s.keys, s.found)
		n, start := 0, int32(o.starts[j])
		for i, g := range s.found {
			row := s.rows[i]
			twins[row], s.rows[n] = (start+g)|g>>31, row // Absent has all bits set
			n += flow.Bit(g == Absent)
		}
		s.rows = s.rows[:n]
	}
}

// place returns the grouper and the group that a number stands for.
func (o *overlap) place(number int) (grouper, group int) {
	for o.starts[grouper+1] <= number {
		grouper++
	}
	return grouper, number - o.starts[grouper]
}

// first returns the number of the first group with the keys of a grouper's group.
func (o *overlap) first(grouper, group int) int {
	if twins := o.twins[grouper]; twins != nil && twins[group] != Absent {
		return int(twins[group])
	}
	return o.starts[grouper] + group
}

// firsts fills dst with the groups from one up to another that have no twin.
func firsts(dst, twins []int32, from, to int) []int32 {
	if twins == nil {
		return flow.Sequence(dst, from, to)
	}
	return marked(dst, twins, Absent, from, to)
}

func marked(dst, twins []int32, mark int32, from, to int) []int32 {
	dst = batch.Resize(dst, to-from)
	n := 0
	for i, twin := range twins[from:to] {
		dst[n] = int32(from + i)
		n += flow.Bit(twin == mark)
	}
	return dst[:n]
}

// prepareFor lets lookUp find the keys of others in g.
func (g *Grouper) prepareFor(others []*Grouper) error {
	if !g.unsorted && g.Len() > 0 && !g.widen(g.Keys.Cols) {
		g.cells = g.cells[:0]
	}
	for _, other := range others {
		for k := 0; len(g.cells) > 0 && other.Len() > 0 && k < len(g.axes); k++ {
			if !g.axes[k].fits(other.Keys.Cols[k]) {
				g.cells = g.cells[:0]
			}
		}
	}
	if len(g.cells) > 0 {
		return nil
	}
	return g.index(0)
}

// lookUp is Find for a grouper, which it does not change.
func (p *Prober) lookUp(g *Grouper, keys []*batch.Vector, groups []int32) {
	if len(g.cells) == 0 {
		p.Find(g.Table, keys, groups)
		return
	}
	clear(groups)
	p.differ = batch.Resize(p.differ, len(groups))
	outside := p.differ
	clear(outside)
	for k, key := range keys {
		if a, key := &g.axes[k], p.onAxis(key); !a.place(groups, key) {
			a.flagOutside(outside, key)
		}
	}
	for i, place := range groups {
		if groups[i] = Absent; !outside[i] {
			groups[i] = g.cells[place] - 1
		}
	}
}

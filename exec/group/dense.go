package group

import (
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// mostDense bounds the range of keys that get a dense table, which then stays in a core's cache.
const mostDense = 1 << 18

// dense finds the groups of an index without hashing, where its one key is whole numbers that lie close together.
type dense struct {
	kind  batch.Kind
	least int64
	// groups is empty, or has one or Absent for each number from least on, and then Absent for all others.
	groups []int32
}

// tabulate fills the table of a sealed index, if its keys allow.
func (x *Index) tabulate() error {
	d := &x.dense
	if d.groups = d.groups[:0]; x.keys != 1 || x.Rows.N == 0 {
		return nil
	}
	key := x.Rows.Cols[0]
	if key.Kind != batch.Int && key.Kind != batch.Date && key.Kind != batch.Node {
		return nil
	}
	d.kind, d.least = key.Kind, wide.Extreme(key.Ints, false)
	span := uint64(wide.Extreme(key.Ints, true) - d.least)
	if span >= uint64(min(32*x.Rows.N, mostDense)) {
		return nil
	}
	if err := x.account.Reserve(4 * int64(span)); err != nil {
		return err
	}
	d.groups = batch.Resize(d.groups, int(span)+2)
	d.groups[0] = Absent
	batch.Repeat(d.groups)
	for i := range x.shards {
		for g := x.shards[i].first; g < x.shards[i].first+x.shards[i].size; g++ {
			d.groups[key.Ints[x.heads[g]]-d.least] = int32(g)
		}
	}
	return nil
}

// match is [Prober.Match], and reports whether it could be done so.
func (d *dense) match(key *batch.Vector, groups []int32) bool {
	if len(d.groups) == 0 || key.Kind != d.kind {
		return false
	}
	table, last := d.groups, uint64(len(d.groups)-1)
	for i, k := range key.Ints[:len(groups)] {
		groups[i] = table[min(uint64(k-d.least), last)]
	}
	for i, null := range key.Nulls {
		if null {
			groups[i] = Absent
		}
	}
	return true
}

package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Prober holds the buffers for looking up a batch, so that several workers can read one table.
type Prober struct {
	wholes              batch.Vector
	hasher              hasher
	differ              []bool
	rows, heads         []int32
	own                 []uint64
	taken               flow.Batch
	places, open, still []int32
}

// locate is slots.find for each hash. All rows take one step at a time, so that no branch
// depends on what a slot holds.
func (p *Prober) locate(s slots, hashes []uint64) []int32 {
	p.places, p.open, p.differ = batch.Resize(p.places, len(hashes)), batch.Resize(p.open, len(hashes)+wide.Slack), batch.Resize(p.differ, len(hashes))
	prefetch.Hashed(s, hashes)
	places, open, taken := p.places, p.open, p.differ
	for i, hash := range hashes {
		at := s.home(hash)
		places[i], taken[i] = int32(at), isOthers(s[at], hash)
	}
	n := wide.TrueRows(open, taken, nil)
	for n > fewOpen {
		for j, i := range open[:n] {
			at := s.after(int(places[i]))
			places[i], taken[j] = int32(at), isOthers(s[at], hashes[i])
		}
		p.still = batch.Resize(p.still, n+wide.Slack)
		n = wide.TrueRows(p.still, taken[:n], nil)
		batch.Gather(open, open, p.still[:n])
	}
	for _, i := range open[:n] {
		places[i] = int32(s.find(hashes[i], int(places[i])))
	}
	return places
}

// fewOpen is for how many rows it no longer pays to go round together.
const fewOpen = 8

// lookUpTags sets groups to those that have the tags of hashes, or to Absent.
func (p *Prober) lookUpTags(s slots, hashes []uint64, groups []int32) {
	if len(s) <= cachedSlots { // they are mostly empty, so the branches are predictable
		for i, hash := range hashes {
			groups[i] = int32(s[s.find(hash, s.home(hash))]) - 1
		}
		return
	}
	for i, at := range p.locate(s, hashes) {
		groups[i] = int32(s[at]) - 1
	}
}

// verify flags the rows whose keys are not those that columns hold at groups, which may be Absent.
// It may return nil if none is.
func (p *Prober) verify(columns, keys []*batch.Vector, groups []int32) []bool {
	p.differ = batch.Resize(p.differ, len(groups))
	differ := p.differ
	clear(differ)
	for k, key := range keys {
		flagColumn(differ, key, columns[k], groups)
	}
	if !wide.Any(differ) {
		return nil
	}
	return differ
}

func flagColumn(differ []bool, key, stored *batch.Vector, groups []int32) {
	switch same := key.Kind == stored.Kind; {
	case same && (key.Kind.IsOrdinal() || key.Kind == batch.Node || key.Kind == batch.Edge):
		flagDifferent(differ, key.Ints, stored.Ints, key.Nulls, stored.Nulls, groups)
	case same && key.Kind == batch.Float:
		flagDifferent(differ, key.Floats, stored.Floats, key.Nulls, stored.Nulls, groups)
	case same && key.Kind == batch.String:
		flagDifferent(differ, key.Strs, stored.Strs, key.Nulls, stored.Nulls, groups)
	case same && key.Kind == batch.Dict && key.Dict == stored.Dict:
		flagDifferent(differ, key.Codes, stored.Codes, key.Nulls, stored.Nulls, groups)
	case same && len(key.Nulls)+len(stored.Nulls) == 0 && key.FieldsDecide(stored):
		for k := range key.Fields {
			flagColumn(differ, &key.Fields[k], &stored.Fields[k], groups)
		}
	default:
		flagOthers(differ, key, stored, groups)
	}
}

// flagOthers compares a long value that neighbouring rows share only once with one that their groups share.
func flagOthers(differ []bool, key, stored *batch.Vector, groups []int32) {
	last, same := -1, false
	for i, g := range groups {
		if g == Absent || differ[i] {
			continue
		}
		if last < 0 || !key.Shares(i, last) || g != groups[last] && !stored.Shares(int(g), int(groups[last])) {
			last, same = i, equivalent(key, i, stored, int(g))
		}
		differ[i] = !same
	}
}

func flagDifferent[T comparable](differ []bool, keys, stored []T, keyNulls, storedNulls []bool, groups []int32) {
	prefetch.At(stored, groups)
	if len(keyNulls)+len(storedNulls) == 0 {
		for i, g := range groups {
			if g != Absent && keys[i] != stored[g] {
				differ[i] = true
			}
		}
		return
	}
	// Nulls come at random, so only the rare outcome is a branch.
	for i, g := range groups {
		if g == Absent {
			continue
		}
		null, storedNull := nullBit(keyNulls, i), nullBit(storedNulls, int(g))
		if null^storedNull|flow.Bit(keys[i] != stored[g])&^null != 0 {
			differ[i] = true
		}
	}
}

func nullBit(nulls []bool, i int) int {
	if len(nulls) == 0 {
		return 0
	}
	return flow.Bit(nulls[i])
}

func equivalent(a *batch.Vector, i int, b *batch.Vector, j int) bool {
	switch nullA, nullB := a.IsNull(i), b.IsNull(j); {
	case nullA || nullB:
		return nullA == nullB
	case a.IsText() && b.IsText():
		return a.Str(i) == b.Str(j)
	case a.Kind != b.Kind:
	case a.Kind.IsOrdinal() || a.Kind == batch.Node || a.Kind == batch.Edge:
		return a.Ints[i] == b.Ints[j]
	case a.Kind == batch.Float && a.Floats[i] == b.Floats[j]:
		return true
	case a.Kind == batch.Bool:
		return a.Bools[i] == b.Bools[j]
	case a.Kind == batch.List:
		return equivalentLists(a, i, b, j)
	case a.IsMixed() && b.IsMixed():
		return equivalent(&a.Fields[0], i, &b.Fields[0], j)
	case a.FieldsDecide(b):
		for k := range a.Fields {
			if !equivalent(&a.Fields[k], i, &b.Fields[k], j) {
				return false
			}
		}
		return true
	}
	return value.Equivalent(a.Get(i), b.Get(j))
}

// sameKeys reports whether a row of keys is equivalent to one of the first columns.
func sameKeys(keys []*batch.Vector, row int, columns []*batch.Vector, at int) bool {
	for k, key := range keys {
		if !equivalent(key, row, columns[k], at) {
			return false
		}
	}
	return true
}

package group

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// areFew reports whether a pass over all groups costs little beside one over a batch's rows.
func areFew(groups, rows int) bool { return rows >= 64 && 8*groups <= rows }

// hurdle spares min and max the rows that are no better than the worst of a few groups' bests,
// which soon are nearly all.
type hurdle[T int64 | float64] struct {
	// bars has that value for each row.
	bars, values []T
	clears       []bool
	rows, groups []int32
}

// add is b.add, given the way to compare a batch of T.
func (h *hurdle[T]) add(e *extremes, b *best[T], values []T, nulls []bool, in *input, compare func(wide.Test, []bool, []T, []T)) error {
	if !areFew(e.groups, len(values)) || wide.CountTrue(b.seen) < e.groups {
		return b.add(e, values, nulls, in)
	}
	bar := slices.Max(b.values)
	if e.greatest {
		bar = slices.Min(b.values)
	}
	if len(h.bars) < len(values) || h.bars[0] != bar {
		h.bars = batch.Resize(h.bars, len(values))
		h.bars[0] = bar
		batch.Repeat(h.bars)
	}
	lower, higher := values, h.bars
	if e.greatest {
		lower, higher = higher, lower
	}
	h.clears, h.rows = batch.Resize(h.clears, len(values)), batch.Resize(h.rows, len(values)+wide.Slack)
	compare(wide.Less, h.clears, lower, higher)
	rows := h.rows[:wide.TrueRows(h.rows, h.clears, nulls)]
	if 3*len(rows) > len(values) {
		return b.add(e, values, nulls, in)
	}
	h.values, h.groups = batch.Resize(h.values, len(rows)), h.groups[:0]
	for i, row := range rows {
		h.values[i], h.groups = values[row], append(h.groups, in.group(int(row)))
	}
	if len(rows) == 0 {
		return nil
	}
	return b.add(e, h.values, nil, &input{groups: h.groups})
}

// tallies adds up a batch of small integers for a few groups, with each one's sum and count in one word.
type tallies struct {
	words []int64
	// overflowed is set once a value has been too large.
	overflowed bool
}

const (
	countBits = 15
	valueBits = 63 - 2*countBits
)

// add reports whether it has added v to totals.
func (t *tallies) add(totals []total, v *batch.Vector, groups []int32) bool {
	if t.overflowed || groups == nil || v.N >= 1<<countBits || !areFew(len(totals), v.N) {
		return false
	}
	t.words = batch.Resize(t.words, len(totals))
	clear(t.words)
	if t.overflowed = !tally(t.words, v.Ints, v.Nulls, groups); t.overflowed {
		return false
	}
	for g, word := range t.words {
		totals[g].add128(word>>63, uint64(word>>countBits))
		totals[g].ints += word & (1<<countBits - 1)
	}
	return true
}

// tally reports whether all values had at most valueBits.
func tally(words, values []int64, nulls []bool, groups []int32) bool {
	const half = 1 << (valueBits - 1)
	var used int64
	values = values[:len(groups)]
	if len(nulls) == 0 {
		for i, g := range groups {
			words[g] += values[i]<<countBits + 1
			used |= values[i] + half
		}
		return used>>valueBits == 0
	}
	nulls = nulls[:len(groups)]
	for i, g := range groups {
		present := int64(flow.Bit(nulls[i])) - 1
		words[g] += (values[i]<<countBits + 1) & present
		used |= (values[i] + half) & present
	}
	return used>>valueBits == 0
}

package storage

import (
	"github.com/uniq-db/uniq/storage/columnar"
	"github.com/uniq-db/uniq/value"
)

// Stats estimates a column. Min and Max are nil when unknown.
type Stats struct {
	Count, Distinct int64
	Min, Max        value.Value
}

// Bounds returns the least and greatest value of a property in a group, both of one kind: Int,
// Float, Date or String. They are nil, with ok, if the group has no value.
func (t *Table) Bounds(key value.KeyID, group uint32) (low, high value.Value, ok bool) {
	c := t.cell(key, group)
	if c == nil {
		return nil, nil, true
	}
	b, patched := c.current()
	if patched {
		return nil, nil, false
	}
	return b.Min, b.Max, b.Min != nil || b.Count == 0
}

// Stats describes a property without reading it.
func (t *Table) Stats(key value.KeyID) Stats {
	col := t.columns.Get(uint32(key))
	if col == nil {
		return Stats{}
	}
	stats := col.stats.Load()
	if stats == nil {
		stats = col.estimate()
		col.stats.Store(stats)
	}
	bounded := *stats
	bounded.Count = min(stats.Count, t.Count())
	bounded.Distinct = min(stats.Distinct, bounded.Count)
	return bounded
}

func (col *column) estimate() *Stats {
	var stats Stats
	var unique, repeated int64
	bounded := true
	for _, c := range col.cells.All() {
		b, patched := c.current()
		summary := b.Summary
		if patched && c.patch.Len() > b.Count {
			summary = samplePatch(c)
		}
		if summary.Count == 0 {
			continue
		}
		// Values that repeat within a group are taken to be the ones that other groups have too.
		if stats.Count += int64(summary.Count); 2*summary.Distinct <= summary.Count {
			repeated = max(repeated, int64(summary.Distinct))
		} else {
			unique += int64(summary.Distinct)
		}
		bounded = bounded && summary.Min != nil && (stats.Min == nil || stats.Min.Kind() == summary.Min.Kind())
		if bounded {
			stats.Min, stats.Max = widen(stats.Min, stats.Max, summary.Min, summary.Max)
		}
	}
	if stats.Distinct = max(unique, repeated); !bounded {
		stats.Min, stats.Max = nil, nil
	}
	if low, ok := stats.Min.(value.Int); ok {
		if span := uint64(stats.Max.(value.Int) - low); span < uint64(stats.Distinct) {
			stats.Distinct = int64(span) + 1
		}
	}
	return &stats
}

func widen(low, high, otherLow, otherHigh value.Value) (value.Value, value.Value) {
	if low == nil || value.Order(otherLow, low) < 0 {
		low = otherLow
	}
	if high == nil || value.Order(otherHigh, high) > 0 {
		high = otherHigh
	}
	return low, high
}

// samplePatch judges a cell that is mostly patch by its first entries.
func samplePatch(c *propertyCell) columnar.Summary {
	const sampleSize = 128
	hashes, seen := map[uint64]struct{}{}, 0
	for _, v := range c.patch.All() {
		hashes[value.Hash(v)] = struct{}{}
		if seen++; seen == sampleSize {
			break
		}
	}
	summary := columnar.Summary{Count: c.patch.Len(), Distinct: len(hashes)}
	if 4*len(hashes) > 3*seen {
		summary.Distinct = summary.Count * len(hashes) / seen
	}
	return summary
}

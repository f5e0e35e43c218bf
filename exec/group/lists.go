package group

import (
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// hashLists is value.Hash for a List vector, and reports whether its items allow that.
func hashLists(dst []uint64, v *batch.Vector) bool {
	switch items := &v.Lists.Items; {
	case len(items.Nulls) != 0:
		return false
	case items.Kind.IsOrdinal() || items.Kind == batch.Node || items.Kind == batch.Edge:
		hashEach(dst, v, items.Ints, value.HashInt)
	case items.Kind == batch.Float:
		hashEach(dst, v, items.Floats, value.HashFloat)
	case items.Kind == batch.String:
		hashEach(dst, v, items.Strs, value.HashString)
	default:
		return false
	}
	return true
}

func hashEach[T any](dst []uint64, v *batch.Vector, items []T, hash func(T) uint64) {
	for i, list := range v.Ints {
		if i > 0 && v.Shares(i, i-1) {
			dst[i] = dst[i-1]
			continue
		}
		from, to := v.Lists.Range(list)
		dst[i] = value.HashSequence(items[from:to], hash)
	}
}

// equivalentLists is equivalent for elements of two List vectors that are not null.
func equivalentLists(a *batch.Vector, i int, b *batch.Vector, j int) bool {
	if a.Lists == b.Lists && a.Ints[i] == b.Ints[j] {
		return true
	}
	from, to := a.Lists.Range(a.Ints[i])
	start, end := b.Lists.Range(b.Ints[j])
	same := to-from == end-start
	for k := 0; same && from+k < to; k++ {
		same = equivalent(&a.Lists.Items, from+k, &b.Lists.Items, start+k)
	}
	return same
}

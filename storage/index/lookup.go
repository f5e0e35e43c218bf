package index

import (
	"bytes"
	"math"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/uid"
)

// Lookup searches one index in one snapshot, and is valid for as long as that is. Its methods
// append the ids of living, visible entities in ascending order, each once.
//
// A scalar index lists the entities whose first property is not null, and Equal on it is exact.
// Every other search may return too much, so the caller applies its predicate again.
type Lookup struct {
	index *ordered
	// hiding is the snapshot, if it may hide something.
	hiding *storage.Snapshot
}

// Open returns the lookup for a scalar, JSON or uid index.
func Open(s *storage.Snapshot, def *schema.Index) (Lookup, error) {
	x, err := s.Index(def.ID)
	if err != nil {
		return Lookup{}, err
	}
	o, ok := x.(*ordered)
	if !ok {
		return Lookup{}, fault.New(fault.Internal, "", "the index %s is not an ordered one", value.FormatName(def.Name))
	}
	l := Lookup{index: o}
	if c := s.Catalog(); len(c.HiddenLabels())+len(c.HiddenTypes()) > 0 {
		l.hiding = s
	}
	return l, nil
}

// Len returns the number of entries.
func (l Lookup) Len() int { return l.index.base.entries + l.index.delta.weight() }

// Distinct estimates the number of distinct keys.
func (l Lookup) Distinct() int {
	b := l.index.base
	if b.entries == 0 {
		return l.Len()
	}
	return int(math.Ceil(float64(b.keys) / float64(b.entries) * float64(l.Len())))
}

// keyRoom is the length of key that a search builds without allocating.
const keyRoom = 128

// Equal finds the entities whose first properties are = to values. For a JSON index the one
// value is a match of the path, and for a uid index the text of an id.
func (l Lookup) Equal(dst []int64, values ...value.Value) ([]int64, error) {
	var room [keyRoom]byte
	key, ok := l.appendEqual(room[:0], values)
	switch {
	case !ok:
		return dst, nil
	case len(values) < len(l.index.def.Keys):
		return l.Range(dst, Range{Equal: values})
	}
	return l.find(dst, key)
}

// EqualInt is Equal for one integer.
func (l Lookup) EqualInt(dst []int64, i int64) ([]int64, error) {
	if len(l.index.def.Keys) != 1 {
		return l.Equal(dst, value.Int(i))
	}
	var room [intKeySize]byte
	return l.find(dst, value.AppendIntKey(room[:0], i))
}

// EqualString is Equal for one string.
func (l Lookup) EqualString(dst []int64, s string) ([]int64, error) {
	if len(l.index.def.Keys) != 1 {
		return l.Equal(dst, value.String(s))
	}
	var room [keyRoom]byte
	return l.find(dst, value.AppendStringKey(room[:0], s))
}

// EqualRow is Equal for one row of vectors.
func (l Lookup) EqualRow(dst []int64, columns []*batch.Vector, row int) ([]int64, error) {
	if v := columns[0]; len(columns) == 1 && !v.IsNull(row) {
		switch v.Kind {
		case batch.Int:
			return l.EqualInt(dst, v.Ints[row])
		case batch.String:
			return l.EqualString(dst, v.Strs[row])
		case batch.Dict:
			return l.EqualString(dst, v.Dict.Values[v.Codes[row]])
		}
	}
	values := make([]value.Value, 0, 4)
	for _, v := range columns {
		values = append(values, v.Get(row))
	}
	return l.Equal(dst, values...)
}

// appendEqual appends the key of values. It reports false if nothing can equal them.
func (l Lookup) appendEqual(key []byte, values []value.Value) ([]byte, bool) {
	for _, v := range values {
		if l.index.def.Kind == schema.UIDIndex {
			text, _ := v.(value.String)
			digest, ok := uid.Parse(string(text))
			return appendUIDKey(key, digest), ok
		}
		switch v := v.(type) {
		case value.Int:
			key = value.AppendIntKey(key, int64(v))
		case value.String:
			key = value.AppendStringKey(key, string(v))
		default:
			if value.Equal(v, v) != value.True {
				return key, false
			}
			key = append(key, value.AppendKey(nil, v)...)
		}
	}
	return key, true
}

func (l Lookup) find(dst []int64, key []byte) ([]int64, error) {
	start := len(dst)
	dst, err := l.index.find(dst, key)
	if err != nil || l.hiding == nil && l.index.path == nil {
		return dst, err
	}
	return l.finish(dst, start)
}

// find appends the ids under one key, in ascending order.
func (o *ordered) find(dst []int64, key []byte) ([]int64, error) {
	start := len(dst)
	dst, err := o.base.find(dst, key)
	if err != nil || o.delta.root == nil {
		return dst, err
	}
	stored := len(dst)
	from := bound(key)
	o.delta.root.ascend(&from, func(e *entry) bool {
		same := e.head == from.head && bytes.Equal(e.key, key)
		if same {
			dst = append(dst, e.id)
		}
		return same
	})
	if len(dst) == stored || stored == start {
		return dst, nil
	}
	// An id in both lists is one that the delta removes.
	return dst[:start+len(dropPairs(dst[start:]))], nil
}

// dropPairs sorts ids and keeps those that occur an odd number of times, once each.
func dropPairs(ids []int64) []int64 {
	slices.Sort(ids)
	kept := ids[:0]
	for _, id := range ids {
		if n := len(kept); n > 0 && kept[n-1] == id {
			kept = kept[:n-1]
		} else {
			kept = append(kept, id)
		}
	}
	return kept
}

// finish turns dst[start:] into a result.
func (l Lookup) finish(dst []int64, start int) (_ []int64, err error) {
	if l.index.def.Kind == schema.JSONIndex {
		if dst, err = l.index.find(dst, nullKey); err != nil {
			return dst, err
		}
	}
	return dst[:start+len(l.dropHidden(SortIDs(dst[start:])))], nil
}

func (l Lookup) dropHidden(ids []int64) []int64 {
	s, def := l.hiding, l.index.def
	if s == nil {
		return ids
	}
	return slices.DeleteFunc(ids, func(id int64) bool {
		if def.Owner.Edge {
			return !s.EdgeExists(value.EID(id))
		}
		return !s.NodeExists(value.VID(id)) || def.Label != 0 && !s.HasLabel(value.VID(id), def.Label)
	})
}

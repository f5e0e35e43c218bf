package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// hasher hashes rows of keys. Equivalent values agree whatever kind of vector holds them.
type hasher struct {
	hashes, column []uint64
	keys           []keyHasher
}

// keyHasher hashes one column.
type keyHasher struct {
	words dictionaryHashes
	// fields hash those of a Composite vector, each in turn into field.
	fields []keyHasher
	field  []uint64
}

type dictionaryHashes struct {
	dict *batch.Dictionary
	// rows counts those that came with the dictionary, which is hashed once they outnumber its strings.
	rows   int
	hashes []uint64
}

// of returns the hashes of a vector's dictionary, or none while it is cheaper to hash each row.
func (d *dictionaryHashes) of(v *batch.Vector) []uint64 {
	if d.dict != v.Dict {
		d.dict, d.rows, d.hashes = v.Dict, 0, d.hashes[:0]
	}
	if d.rows += v.N; len(d.hashes) == 0 && d.rows > len(v.Dict.Values) {
		for _, word := range v.Dict.Values {
			d.hashes = append(d.hashes, value.HashString(word))
		}
	}
	return d.hashes
}

// hash returns a hash for each row, which last until the next call. If ofGroups is not empty, the
// last key is a place in it, or Absent.
func (h *hasher) hash(keys []*batch.Vector, ofGroups []uint64) []uint64 {
	h.keys = batch.Resize(h.keys, len(keys))
	h.hashes = h.keys[0].hash(h.hashes, keys[0])
	for k, key := range keys[1:] {
		if len(ofGroups) == 0 || k+2 < len(keys) {
			h.column = h.keys[k+1].hash(h.column, key)
		} else {
			h.column = batch.Resize(h.column, key.N)
			for i, g := range key.Ints {
				h.column[i] = ofGroups[max(g, 0)]
			}
		}
		for i, next := range h.column {
			h.hashes[i] = value.CombineHashes(h.hashes[i], next)
		}
	}
	return h.hashes
}

func (h *keyHasher) hash(dst []uint64, v *batch.Vector) []uint64 {
	dst = batch.Resize(dst, v.N)
	switch v.Kind {
	case batch.Int, batch.Date, batch.DateTime, batch.LocalDateTime, batch.Node, batch.Edge:
		for i, x := range v.Ints {
			dst[i] = value.HashInt(x)
		}
	case batch.Bool:
		for i, x := range v.Bools {
			dst[i] = value.HashInt(int64(flow.Bit(x)))
		}
	case batch.Float:
		for i, x := range v.Floats {
			dst[i] = value.HashFloat(x)
		}
	case batch.String:
		for i, s := range v.Strs {
			dst[i] = value.HashString(s)
		}
	case batch.Dict:
		known := h.words.of(v)
		for i, code := range v.Codes {
			if int(code) < len(known) {
				dst[i] = known[code]
			} else {
				dst[i] = value.HashString(v.Dict.Values[code])
			}
		}
	default:
		switch {
		case v.Kind == batch.List && hashLists(dst, v):
		case v.IsMixed():
			h.hash(dst, &v.Fields[0])
		case v.FieldsDecide(v):
			h.hashFields(dst, v)
		default:
			for i := range dst {
				if i > 0 && v.Shares(i, i-1) {
					dst[i] = dst[i-1]
				} else {
					dst[i] = value.Hash(v.Get(i))
				}
			}
		}
	}
	for i, null := range v.Nulls {
		if null {
			dst[i] = value.HashNull
		}
	}
	return dst
}

// hashFields is value.Hash for the lists, maps or durations of a Composite vector.
func (h *keyHasher) hashFields(dst []uint64, v *batch.Vector) {
	isMap := v.Holds(value.KindMap)
	if clear(dst); !isMap && v.N > 0 {
		dst[0] = value.HashInt(int64(len(v.Fields)))
		batch.Repeat(dst)
	}
	h.fields = batch.Resize(h.fields, len(v.Fields))
	for k := range v.Fields {
		if h.field = h.fields[k].hash(h.field, &v.Fields[k]); isMap {
			key := value.HashString(v.Recipe.Keys[k])
			for i, next := range h.field {
				dst[i] += value.CombineHashes(key, next)
			}
			continue
		}
		for i, next := range h.field {
			dst[i] = value.CombineHashes(dst[i], next)
		}
	}
}

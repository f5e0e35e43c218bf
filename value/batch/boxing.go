package batch

import "github.com/uniq-db/uniq/value"

// Get boxes element i.
func (v *Vector) Get(i int) value.Value {
	if len(v.Nulls) != 0 && v.Nulls[i] {
		return nil
	}
	switch v.Kind {
	case Bool:
		return value.Bool(v.Bools[i])
	case Int:
		return value.Int(v.Ints[i])
	case Date, DateTime, LocalDateTime:
		return v.Kind.Box(v.Ints[i])
	case Node:
		return value.VID(v.Ints[i])
	case Edge:
		return v.EdgeAt(i)
	case Float:
		return value.Float(v.Floats[i])
	case String, Dict:
		return value.String(v.Str(i))
	case Embedding:
		return value.Vector(v.Vecs[i])
	case Document:
		return decodeDocument(v.Strs[i])
	case List:
		return v.Lists.get(v.Ints[i])
	case Composite:
		return v.compositeAt(i)
	case Boxed:
		return v.Vals[i]
	default:
		return nil
	}
}

// EdgeAt returns element i of an Edge vector.
func (v *Vector) EdgeAt(i int) value.Edge {
	edge := value.Edge{ID: value.EID(v.Ints[i])}
	if len(v.Src) != 0 {
		edge.Src, edge.Dst = value.VID(v.Src[i]), value.VID(v.Dst[i])
	}
	return edge
}

// AppendEdges adds edges to an Edge vector that has their ends and no nulls.
func (v *Vector) AppendEdges(edges []value.Edge) {
	for _, edge := range edges {
		v.Ints, v.Src, v.Dst = append(v.Ints, int64(edge.ID)), append(v.Src, int64(edge.Src)), append(v.Dst, int64(edge.Dst))
	}
	v.N += len(edges)
}

// GetAll boxes every element into dst, with one allocation for most kinds.
func (v *Vector) GetAll(dst []value.Value) []value.Value {
	dst = Resize(dst, v.N)
	switch v.Kind {
	case Int:
		BoxSlab(dst, converted[value.Int](v.Ints))
	case Date:
		BoxSlab(dst, converted[value.Date](v.Ints))
	case DateTime:
		BoxSlab(dst, unpackStamps(v.Ints, value.Stamp.UTC))
	case LocalDateTime:
		BoxSlab(dst, unpackStamps(v.Ints, value.Stamp.Local))
	case Node:
		BoxSlab(dst, converted[value.VID](v.Ints))
	case Float:
		BoxSlab(dst, converted[value.Float](v.Floats))
	case String, Dict:
		slab := make([]value.String, v.N)
		for i := range slab {
			slab[i] = value.String(v.Str(i))
		}
		BoxSlab(dst, slab)
	default:
		v.boxOthers(dst)
	}
	for i, null := range v.Nulls {
		if null {
			dst[i] = nil
		}
	}
	return dst
}

func (v *Vector) boxOthers(dst []value.Value) {
	switch {
	case v.IsMixed():
		numbers, isInt := v.Mixed()
		BoxSlab(dst, converted[value.Float](numbers))
		for i := range isInt {
			if isInt[i] {
				dst[i] = v.mixedAt(i)
			}
		}
	case v.Holds(value.KindDuration):
		v.boxSpans(dst)
	case v.Holds(value.KindList):
		width := len(v.Fields)
		all, lists := make(value.List, width*v.N), make([]value.List, v.N)
		for k := range v.Fields {
			for i, x := range v.Fields[k].GetAll(dst) {
				all[i*width+k] = x
			}
		}
		for i := range lists {
			lists[i] = all[i*width:][:width:width]
		}
		BoxSlab(dst, lists)
	default:
		for i := range dst {
			dst[i] = v.Get(i)
		}
	}
}

func converted[D, S ~int64 | ~float64](src []S) []D {
	dst := make([]D, len(src))
	for i, x := range src {
		dst[i] = D(x)
	}
	return dst
}

// Str returns element i of a String or Dict vector.
func (v *Vector) Str(i int) string {
	if v.Kind == Dict {
		return v.Dict.Values[v.Codes[i]]
	}
	return v.Strs[i]
}

// KindFor returns the narrowest kind of vector that holds x.
func KindFor(x value.Value) Kind {
	switch x.(type) {
	case nil:
		return Null
	case value.Bool:
		return Bool
	case value.Int:
		return Int
	case value.Date, value.DateTime, value.LocalDateTime:
		kind, _ := Ordinal(x)
		return kind
	case value.VID:
		return Node
	case value.Edge:
		return Edge
	case value.Float:
		return Float
	case value.String:
		return String
	case value.Vector:
		return Embedding
	default:
		return Boxed
	}
}

// Load makes v hold vals, in the narrowest kind that fits them all. vals may be v.Vals.
func (v *Vector) Load(vals []value.Value) {
	if len(vals) > 0 && v.loadAlike(vals) {
		return
	}
	kind := Null
	for _, x := range vals {
		if k := KindFor(x); k != kind && k != Null {
			if kind != Null {
				k = Boxed
			}
			if kind = k; kind == Boxed {
				break
			}
		}
	}
	v.resetWithEnds(kind, len(vals))
	if kind != Null {
		for i, x := range vals {
			v.put(i, x)
		}
	}
}

// loadAlike is Load for values that are all integers, all floats or all strings.
func (v *Vector) loadAlike(vals []value.Value) bool {
	switch vals[0].(type) {
	case value.Int:
		v.Reset(Int, len(vals))
		return unbox(v.Ints, vals, func(x value.Int) int64 { return int64(x) })
	case value.Float:
		v.Reset(Float, len(vals))
		return unbox(v.Floats, vals, func(x value.Float) float64 { return float64(x) })
	case value.String:
		v.Reset(String, len(vals))
		return unbox(v.Strs, vals, func(x value.String) string { return string(x) })
	}
	return false
}

func unbox[B value.Value, T any](dst []T, vals []value.Value, plain func(B) T) bool {
	for i, boxed := range vals {
		x, ok := boxed.(B)
		if !ok {
			return false
		}
		dst[i] = plain(x)
	}
	return true
}

// Fill makes v hold x, n times.
func (v *Vector) Fill(x value.Value, n int) {
	v.resetWithEnds(KindFor(x), n)
	if v.Const = true; x == nil || n == 0 {
		return
	}
	v.put(0, x)
	switch v.Kind {
	case Bool:
		Repeat(v.Bools)
	case Float:
		Repeat(v.Floats)
	case String:
		Repeat(v.Strs)
	case Embedding:
		Repeat(v.Vecs)
	case Boxed:
		Repeat(v.Vals)
	default:
		if Repeat(v.Ints); v.Kind == Edge {
			Repeat(v.Src)
			Repeat(v.Dst)
		}
	}
}

// Repeat copies the first element of s to all the others.
func Repeat[T any](s []T) {
	for filled := 1; filled < len(s); filled *= 2 {
		copy(s[filled:], s[:filled])
	}
}

func (v *Vector) resetWithEnds(kind Kind, n int) {
	v.Reset(kind, n)
	if kind == Edge {
		v.Src, v.Dst = Resize(v.Src, n), Resize(v.Dst, n)
	}
}

// put stores x, which is null or of v's kind.
func (v *Vector) put(i int, x value.Value) {
	if v.Kind == Boxed {
		v.Vals[i] = x
		return
	}
	switch x := x.(type) {
	case nil:
		v.NullMask()[i] = true
		switch v.Kind {
		case String:
			v.Strs[i] = "" // what was here may point into a file that is no longer mapped
		case Embedding:
			v.Vecs[i] = nil
		default:
		}
	case value.Bool:
		v.Bools[i] = bool(x)
	case value.Int:
		v.Ints[i] = int64(x)
	case value.Date, value.DateTime, value.LocalDateTime:
		_, v.Ints[i] = Ordinal(x)
	case value.VID:
		v.Ints[i] = int64(x)
	case value.Edge:
		v.Ints[i], v.Src[i], v.Dst[i] = int64(x.ID), int64(x.Src), int64(x.Dst)
	case value.Float:
		v.Floats[i] = float64(x)
	case value.String:
		v.Strs[i] = string(x)
	case value.Vector:
		v.Vecs[i] = x
	}
}

// Box turns v into a Boxed vector of the same values.
func (v *Vector) Box() {
	if v.Kind == Boxed {
		return
	}
	v.Vals = v.GetAll(v.Vals)
	v.Reset(Boxed, v.N)
}

// Flatten turns a Dict vector into a String vector of the same values.
func (v *Vector) Flatten() {
	if v.Kind != Dict {
		return
	}
	v.Strs = Resize(v.Strs, v.N)
	for i, code := range v.Codes {
		v.Strs[i] = v.Dict.Values[code]
	}
	v.Kind = String
}

// decodeDocument panics on a malformed document. Storage verifies a checksum before it hands
// one out, so only a bug can cause that, and the executor reports it as one.
func decodeDocument(doc string) value.Value {
	v, err := value.DecodeDocument(doc)
	if err != nil {
		panic(err)
	}
	return v
}

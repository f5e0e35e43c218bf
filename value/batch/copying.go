package batch

import (
	"slices"

	"github.com/uniq-db/uniq/value"
)

// Take makes v hold src's elements at rows, in that order. v must not be src.
func (v *Vector) Take(src *Vector, rows []int32) {
	v.Reset(src.Kind, len(rows))
	v.Const = src.Const
	if len(src.Nulls) != 0 {
		v.Nulls = Resize(v.Nulls, len(rows))
		Gather(v.Nulls, src.Nulls, rows)
	}
	switch src.Kind {
	case Null:
	case Bool:
		Gather(v.Bools, src.Bools, rows)
	case Int, Date, Node:
		Gather(v.Ints, src.Ints, rows)
	case Edge:
		Gather(v.Ints, src.Ints, rows)
		if len(src.Src) != 0 {
			v.Src, v.Dst = Resize(v.Src, len(rows)), Resize(v.Dst, len(rows))
			Gather(v.Src, src.Src, rows)
			Gather(v.Dst, src.Dst, rows)
		}
	case Float:
		Gather(v.Floats, src.Floats, rows)
	case String, Document:
		Gather(v.Strs, src.Strs, rows)
	case Dict:
		v.Dict = src.Dict
		Gather(v.Codes, src.Codes, rows)
	case Embedding:
		Gather(v.Vecs, src.Vecs, rows)
	case Boxed:
		Gather(v.Vals, src.Vals, rows)
	}
}

// Gather sets dst[i] to src[rows[i]].
func Gather[T any](dst, src []T, rows []int32) {
	dst = dst[:len(rows)]
	i := 0
	for ; i+4 <= len(rows); i += 4 {
		to, from := dst[i:i+4:i+4], rows[i:i+4:i+4]
		to[0], to[1], to[2], to[3] = src[from[0]], src[from[1]], src[from[2]], src[from[3]]
	}
	for ; i < len(rows); i++ {
		dst[i] = src[rows[i]]
	}
}

// Append adds src's elements to v, widening v's kind if it has to. A zero Vector is empty.
func (v *Vector) Append(src *Vector) {
	switch {
	case src.N == 0:
		return
	case src.Kind == Null:
		v.AppendNulls(src.N)
		return
	case v.N == 0 || v.Kind == Null:
		nulls := v.N
		v.Reset(src.Kind, 0)
		v.Dict = src.Dict
		v.AppendNulls(nulls)
		if src.Kind == Edge && len(src.Src) != 0 {
			v.Src, v.Dst = extend(v.Src, nulls), extend(v.Dst, nulls)
		}
	case v.Kind == Dict && (src.Kind == String || src.Kind == Dict && src.Dict != v.Dict):
		v.Flatten()
	}
	v.Const, v.Dense = false, false
	if v.Kind != src.Kind && (v.Kind != String || src.Kind != Dict) || v.Kind == Boxed {
		v.Box()
		for i := range src.N {
			v.Vals = append(v.Vals, src.Get(i))
		}
		v.N += src.N
		return
	}
	if len(src.Nulls) != 0 {
		v.Nulls = append(v.NullMask(), src.Nulls...)
	} else if len(v.Nulls) != 0 {
		v.Nulls = extend(v.Nulls, src.N)
	}
	v.appendElements(src)
	v.N += src.N
}

func (v *Vector) appendElements(src *Vector) {
	switch src.Kind {
	case Null, Boxed:
	case Bool:
		v.Bools = append(grow(v.Bools, src.N), src.Bools...)
	case Int, Date, Node:
		v.Ints = append(grow(v.Ints, src.N), src.Ints...)
	case Edge:
		v.Ints, v.Src, v.Dst = append(grow(v.Ints, src.N), src.Ints...), append(v.Src, src.Src...), append(v.Dst, src.Dst...)
		if len(v.Src) != len(v.Ints) {
			v.Src, v.Dst = v.Src[:0], v.Dst[:0] // some lack their ends, so nothing reads any
		}
	case Float:
		v.Floats = append(grow(v.Floats, src.N), src.Floats...)
	case String, Document:
		v.Strs = append(grow(v.Strs, src.N), src.Strs...)
	case Embedding:
		v.Vecs = append(grow(v.Vecs, src.N), src.Vecs...)
	case Dict:
		if v.Kind == Dict {
			v.Codes = append(grow(v.Codes, src.N), src.Codes...)
			return
		}
		v.Strs = grow(v.Strs, src.N)
		for _, code := range src.Codes {
			v.Strs = append(v.Strs, src.Dict.Values[code])
		}
	}
}

// AppendNulls adds n nulls to v.
func (v *Vector) AppendNulls(n int) {
	if n == 0 {
		return
	}
	v.Const, v.Dense = false, false
	if v.Kind != Null && v.Kind != Boxed {
		v.Nulls = extend(v.NullMask(), n)
		for i := v.N; i < v.N+n; i++ {
			v.Nulls[i] = true
		}
	}
	switch v.Kind {
	case Null:
	case Bool:
		v.Bools = extend(v.Bools, n)
	case Int, Date, Node:
		v.Ints = extend(v.Ints, n)
	case Edge:
		v.Ints = extend(v.Ints, n)
		if len(v.Src) != 0 {
			v.Src, v.Dst = extend(v.Src, n), extend(v.Dst, n)
		}
	case Float:
		v.Floats = extend(v.Floats, n)
	case String, Document:
		v.Strs = extend(v.Strs, n)
	case Dict:
		v.Codes = extend(v.Codes, n)
	case Embedding:
		v.Vecs = extend(v.Vecs, n)
	case Boxed:
		v.Vals = extend(v.Vals, n)
	}
	v.N += n
}

// grow makes room for n more elements. It doubles, where append would copy a long slice often.
func grow[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, max(n, len(s)))
}

func extend[T any](s []T, n int) []T {
	s = grow(s, n)[:len(s)+n]
	clear(s[len(s)-n:])
	return s
}

// Bytes estimates the memory that holding on to v's elements takes.
func (v *Vector) Bytes() int64 {
	size := len(v.Nulls)
	switch v.Kind {
	case Null:
	case Bool, Dict:
		size += 2 * v.N
	case Int, Date, Node, Float:
		size += 8 * v.N
	case Edge:
		size += 8 * (v.N + 2*len(v.Src))
	case String, Document:
		for _, s := range v.Strs {
			size += 16 + len(s)
		}
	case Embedding:
		for _, vec := range v.Vecs {
			size += 24 + 4*len(vec)
		}
	case Boxed:
		if v.Const && v.N > 0 {
			return int64(16*v.N + value.Size(v.Vals[0]))
		}
		for _, x := range v.Vals {
			size += 16 + value.Size(x)
		}
	}
	return int64(size)
}

// Prefix makes v show the first n elements of src. It shares src's memory, so v must not be
// filled or appended to afterwards.
func (v *Vector) Prefix(src *Vector, n int) {
	v.Kind, v.N, v.Const, v.Dense, v.Dict = src.Kind, n, src.Const, src.Dense, src.Dict
	v.Nulls = src.Nulls[:min(n, len(src.Nulls))]
	switch src.Kind {
	case Null:
	case Bool:
		v.Bools = src.Bools[:n]
	case Int, Date, Node:
		v.Ints = src.Ints[:n]
	case Edge:
		v.Ints, v.Src, v.Dst = src.Ints[:n], src.Src[:min(n, len(src.Src))], src.Dst[:min(n, len(src.Dst))]
	case Float:
		v.Floats = src.Floats[:n]
	case String, Document:
		v.Strs = src.Strs[:n]
	case Dict:
		v.Codes = src.Codes[:n]
	case Embedding:
		v.Vecs = src.Vecs[:n]
	case Boxed:
		v.Vals = src.Vals[:n]
	}
}

// Strings returns the elements of a String or Dict vector, using *buffer for the second.
func (v *Vector) Strings(buffer *[]string) []string {
	if v.Kind != Dict {
		return v.Strs
	}
	strs := Resize(*buffer, v.N)
	for i, code := range v.Codes {
		strs[i] = v.Dict.Values[code]
	}
	*buffer = strs
	return strs
}

// IsText reports whether v is a String or a Dict vector.
func (v *Vector) IsText() bool { return v.Kind == String || v.Kind == Dict }

// InheritNulls makes an element of the typed vector v null where that of any of the typed
// vectors in sources is.
func (v *Vector) InheritNulls(sources ...*Vector) {
	for _, src := range sources {
		switch {
		case len(src.Nulls) == 0:
		case len(v.Nulls) == 0:
			v.Nulls = append(v.Nulls, src.Nulls...)
		default:
			nulls := v.Nulls[:len(src.Nulls)]
			for i, null := range src.Nulls {
				nulls[i] = nulls[i] || null
			}
		}
	}
}

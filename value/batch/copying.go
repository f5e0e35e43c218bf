package batch

import (
	"strings"

	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch/wide"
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
	case Int, Date, DateTime, LocalDateTime, Node, List:
		v.Lists = src.Lists
		GatherInts(v.Ints, src.Ints, rows)
	case Edge:
		GatherInts(v.Ints, src.Ints, rows)
		if len(src.Src) != 0 {
			v.Src, v.Dst = Resize(v.Src, len(rows)), Resize(v.Dst, len(rows))
			GatherInts(v.Src, src.Src, rows)
			GatherInts(v.Dst, src.Dst, rows)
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
	case Composite:
		v.Recipe, v.Fields = src.Recipe, Resize(v.Fields, len(src.Fields))
		for i := range v.Fields {
			v.Fields[i].Take(&src.Fields[i], rows)
		}
	case Boxed:
		Gather(v.Vals, src.Vals, rows)
	}
}

// TakeSame is Take for rows that are all the same.
func (v *Vector) TakeSame(src *Vector, rows []int32) {
	// Copying what is there in doubling pieces is quicker than gathering, where there are many.
	const many = 256
	if len(rows) < many || len(src.Nulls) != 0 || src.Kind > Dict || src.Kind == Edge {
		v.Take(src, rows)
	} else {
		v.Take(src, rows[:1])
		v.stretch(len(rows))
	}
	v.Const = true
}

func (v *Vector) stretch(n int) {
	switch v.N = n; v.Kind {
	case Bool:
		v.Bools = stretched(v.Bools, n)
	case Int, Date, DateTime, LocalDateTime, Node:
		v.Ints = stretched(v.Ints, n)
	case Float:
		v.Floats = stretched(v.Floats, n)
	case String:
		v.Strs = stretched(v.Strs, n)
	case Dict:
		v.Codes = stretched(v.Codes, n)
	default:
	}
}

func stretched[T any](one []T, n int) []T {
	all := Resize(one, n)
	all[0] = one[0]
	Repeat(all)
	return all
}

// Put sets v's elements at rows to those of src. Appending src must be nothing that changes v's form.
func (v *Vector) Put(rows []int32, src *Vector) {
	if src.Kind != v.Kind {
		var converted Vector
		converted.EmptyLike(v)
		converted.AppendAsIs(src)
		v.Put(rows, &converted)
		return
	}
	if len(src.Nulls) != 0 {
		Scatter(v.Nulls, src.Nulls, rows)
	} else if len(v.Nulls) != 0 {
		for _, row := range rows {
			v.Nulls[row] = false
		}
	}
	switch v.Kind {
	case Null:
	case Bool:
		Scatter(v.Bools, src.Bools, rows)
	case Int, Date, DateTime, LocalDateTime, Node, Edge, List:
		if Scatter(v.Ints, src.Ints, rows); v.Kind == Edge && len(v.Src) != 0 && len(src.Src) != 0 {
			Scatter(v.Src, src.Src, rows)
			Scatter(v.Dst, src.Dst, rows)
		}
	case Float:
		Scatter(v.Floats, src.Floats, rows)
	case String, Document:
		Scatter(v.Strs, src.Strs, rows)
	case Dict:
		Scatter(v.Codes, src.Codes, rows)
	case Embedding:
		Scatter(v.Vecs, src.Vecs, rows)
	case Composite:
		for i := range v.Fields {
			v.Fields[i].Put(rows, &src.Fields[i])
		}
	case Boxed:
		Scatter(v.Vals, src.Vals, rows)
	}
}

// Scatter sets dst[rows[i]] to src[i].
func Scatter[T any](dst, src []T, rows []int32) {
	for i, x := range src[:len(rows)] {
		dst[rows[i]] = x
	}
}

// Gather sets dst[i] to src[rows[i]].
func Gather[T any](dst, src []T, rows []int32) {
	prefetch.At(src, rows)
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

// GatherInts is Gather, and quicker for rows that ascend with many repeats, as an expansion's do. src must not be dst.
func GatherInts(dst, src []int64, rows []int32) {
	const fewest, repeats = 64, 5
	if n := len(rows); n >= fewest {
		if middle, last := rows[n/2]-rows[0], rows[n-1]-rows[0]; 0 <= middle && middle <= last && repeats*int(last) < n {
			wide.GatherRepeats(dst, src, rows)
			return
		}
	}
	Gather(dst, src, rows)
}

// Window makes v show the elements of src from one up to another. It shares src's memory, so v must
// not be filled or appended to afterwards.
func (v *Vector) Window(src *Vector, from, to int) {
	v.Kind, v.N, v.Const, v.Dense, v.Dict = src.Kind, to-from, src.Const, src.Dense, src.Dict
	v.Nulls, v.Runs, v.Lists = cut(src.Nulls, from, to), nil, src.Lists
	switch src.Kind {
	case Null:
	case Bool:
		v.Bools = src.Bools[from:to]
	case Int, Date, DateTime, LocalDateTime, Node, List:
		v.Ints = src.Ints[from:to]
	case Edge:
		v.Ints, v.Src, v.Dst = src.Ints[from:to], cut(src.Src, from, to), cut(src.Dst, from, to)
	case Float:
		v.Floats = src.Floats[from:to]
	case String, Document:
		v.Strs = src.Strs[from:to]
	case Dict:
		v.Codes = src.Codes[from:to]
	case Embedding:
		v.Vecs = src.Vecs[from:to]
	case Composite:
		v.Recipe, v.Fields = src.Recipe, Resize(v.Fields, len(src.Fields))
		for i := range v.Fields {
			v.Fields[i].Window(&src.Fields[i], from, to)
		}
	case Boxed:
		v.Vals = src.Vals[from:to]
	}
}

// cut is s[from:to] for a slice that may be empty.
func cut[T any](s []T, from, to int) []T { return s[min(from, len(s)):min(to, len(s))] }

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

// CopyStrings gives the strings of the elements from one on memory of their own.
func (v *Vector) CopyStrings(from int) {
	switch v.Kind {
	case String:
		texts := v.Strs[from:]
		all := strings.Join(texts, "")
		if len(texts) == 1 {
			all = strings.Clone(all) // Join gave back the same
		}
		for i, text := range texts {
			texts[i], all = all[:len(text)], all[len(text):]
		}
	case Boxed:
		for i := from; i < v.N; i++ {
			v.Vals[i] = value.Clone(v.Vals[i])
		}
	default:
	}
}

// IsText reports whether v is a String or a Dict vector.
func (v *Vector) IsText() bool { return v.Kind == String || v.Kind == Dict }

// Nullify makes element i null.
func (v *Vector) Nullify(i int) {
	switch v.Const, v.Dense, v.Runs = false, false, v.Runs[:0]; v.Kind {
	case Null:
	case Boxed:
		v.Vals[i] = nil
	default:
		v.NullMask()[i] = true
	}
}

// InheritNulls makes an element of the typed vector v null where that of any of the typed
// vectors in sources is.
func (v *Vector) InheritNulls(sources ...*Vector) {
	for _, src := range sources {
		switch {
		case len(src.Nulls) == 0:
		case len(v.Nulls) == 0:
			v.Nulls = append(v.Nulls, src.Nulls...)
		default:
			wide.Or(v.Nulls, src.Nulls)
		}
	}
}

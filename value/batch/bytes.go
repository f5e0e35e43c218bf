package batch

import "github.com/uniq-db/uniq/value"

// longText is the length beyond which it is worth asking whether a string is the one before it.
const longText = 256

// Bytes estimates the memory that holding on to v's elements takes. A large value counts once for the
// neighbouring rows that share it, as those made by an UNWIND or an expansion do.
func (v *Vector) Bytes() int64 { return v.BytesAfter(&noElements) }

// BytesAfter is Bytes for a vector that is held right after another.
func (v *Vector) BytesAfter(known *Vector) int64 {
	size := len(v.Nulls)
	follows := known.Kind == v.Kind && known.N > 0 && !known.IsNull(known.N-1)
	switch v.Kind {
	case Null:
	case Bool, Dict:
		size += 2 * v.N
	case Int, Date, DateTime, LocalDateTime, Node, Float:
		size += 8 * v.N
	case Edge:
		size += 8 * (v.N + 2*len(v.Src))
	case String, Document:
		size += textBytes(v.Strs, lastIf(follows, known.Strs, ""))
	case Embedding:
		for _, vec := range v.Vecs {
			size += 24 + 4*len(vec)
		}
	case List:
		return v.Lists.bytes(v.Ints, v.Nulls, lastIf(follows && known.Lists == v.Lists, known.Ints, -1))
	case Composite:
		size += v.N * v.Recipe.bytes
		for i := range v.Fields {
			before := &noElements
			if follows && i < len(known.Fields) {
				before = &known.Fields[i]
			}
			size += int(v.Fields[i].BytesAfter(before))
		}
	case Boxed:
		before := lastIf(follows, known.Vals, nil)
		for _, x := range v.Vals {
			if size += value.SlotSize; !isSameBox(x, before) {
				size += value.Size(x)
			}
			before = x
		}
	}
	return int64(size)
}

func lastIf[T any](cond bool, s []T, otherwise T) T {
	if cond {
		return s[len(s)-1]
	}
	return otherwise
}

func textBytes(texts []string, before string) int {
	size := 16 * len(texts)
	for _, text := range texts {
		if len(text) <= longText {
			size += len(text)
		} else if !isSameText(text, before) {
			size, before = size+len(text), text
		}
	}
	return size
}

// bytes is Vector.Bytes for some of the lists, which come after another.
func (l *Lists) bytes(lists []int64, nulls []bool, before int64) (size int64) {
	for i, list := range lists {
		if size += 4 * value.SlotSize; len(nulls) == 0 || !nulls[i] {
			if from, to := l.Range(list); list != before || to-from <= shortList {
				size += int64(to-from) * l.itemBytes
			}
			before = list
		}
	}
	return size
}

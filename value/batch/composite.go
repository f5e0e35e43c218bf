package batch

import (
	"slices"

	"github.com/uniq-db/uniq/value"
)

// Recipe says how the fields of a Composite vector make a value.
type Recipe struct {
	// Makes is a list of the fields, a map of them, or a path. The first field of a path is its start,
	// and each other an edge or a list of edges. It is a float for [Vector.ResetMixed], and a duration for [Vector.ResetSpans].
	Makes value.Kind
	// Keys has those of a map, in order.
	Keys  []string
	width int
	// bytes is what a value takes once it is boxed, beside what the fields hold.
	bytes int
}

// NewRecipe returns one for so many fields.
func NewRecipe(makes value.Kind, keys []string, width int) *Recipe {
	r := &Recipe{Makes: makes, Keys: keys, width: width, bytes: 2 * value.SlotSize * (width + 1)}
	if makes == value.KindMap {
		r.bytes += value.Size(value.Map{})
	}
	return r
}

func (r *Recipe) same(other *Recipe) bool {
	return r == other || r.Makes == other.Makes && r.width == other.width && slices.Equal(r.Keys, other.Keys)
}

// Compose makes v a Composite vector of n elements, none null, whose Fields the caller must fill.
func (v *Vector) Compose(recipe *Recipe, n int) {
	v.Reset(Composite, n)
	v.Recipe, v.Fields = recipe, Resize(v.Fields, recipe.width)
}

// Holds reports whether v is a Composite vector that makes a kind of value.
func (v *Vector) Holds(kind value.Kind) bool { return v.Kind == Composite && v.Recipe.Makes == kind }

// FieldsDecide reports whether the elements of v and other that are not null compare as their fields
// do, in order. Two equal paths may be cut into different steps.
func (v *Vector) FieldsDecide(other *Vector) bool {
	return other.Kind == Composite && (v.Holds(value.KindList) || v.Holds(value.KindMap) || v.Holds(value.KindDuration)) && v.Recipe.same(other.Recipe)
}

// Vectors counts v and the fields within it.
func (v *Vector) Vectors() int {
	n := 1
	for i := 0; v.Kind == Composite && i < len(v.Fields); i++ {
		n += v.Fields[i].Vectors()
	}
	return n
}

var noElements Vector

// field is Fields[i] for a vector that may also be empty, or all null.
func (v *Vector) field(i int) *Vector {
	switch {
	case v.N == 0:
		return &noElements
	case v.Kind == Null:
		return v
	}
	return &v.Fields[i]
}

func (v *Vector) compositeAt(row int) value.Value {
	switch v.Recipe.Makes {
	case value.KindMap:
		entries := make(value.Map, len(v.Fields))
		for i, key := range v.Recipe.Keys {
			entries[key] = v.Fields[i].Get(row)
		}
		return entries
	case value.KindFloat:
		return v.mixedAt(row)
	case value.KindDuration:
		spans := v.Spans()
		return spans.At(row).Duration()
	case value.KindPath:
		return value.PathFrom(v.Fields[0].Get(row).(value.VID), v.PathEdges(nil, row))
	}
	list := make(value.List, len(v.Fields))
	for i := range list {
		list[i] = v.Fields[i].Get(row)
	}
	return list
}

// PathEdges appends to edges those of a path in a Composite vector.
func (v *Vector) PathEdges(edges []value.Edge, row int) []value.Edge {
	for i := 1; i < len(v.Fields); i++ {
		switch step := &v.Fields[i]; step.Kind {
		case Edge:
			edges = append(edges, step.EdgeAt(row))
		case List:
			from, to := step.Lists.Range(step.Ints[row])
			for edges = slices.Grow(edges, to-from); from < to; from++ {
				edges = append(edges, step.Lists.Items.EdgeAt(from))
			}
		default:
			edges, _ = value.AppendEdges(edges, step.Get(row))
		}
	}
	return edges
}

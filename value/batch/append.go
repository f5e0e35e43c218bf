package batch

import "slices"

// Form is how a vector holds its elements.
type Form struct {
	kind        Kind
	dict        *Dictionary
	lists       *Lists
	recipe      *Recipe
	nulls, ends bool
	fields      []Form
}

// FormWith returns the form that v has after Append(src).
func (v *Vector) FormWith(src *Vector) Form {
	form := v.outerFormWith(src)
	for i := 0; form.kind == Composite && i < form.recipe.width; i++ {
		form.fields = append(form.fields, v.field(i).FormWith(src.field(i)))
	}
	return form
}

func (v *Vector) outerFormWith(src *Vector) Form {
	nulls := len(v.Nulls)+len(src.Nulls) != 0 || v.Kind == Null && v.N != 0 || src.Kind == Null && src.N != 0
	kept := v
	switch {
	case src.N == 0 || src.Kind == Null:
	case v.N == 0 || v.Kind == Null:
		kept = src
	case v.Kind == src.Kind && v.shares(src.Dict, src.Lists, src.Recipe):
	case v.IsText() && src.IsText():
		return Form{kind: String, nulls: nulls}
	default:
		return Form{kind: Boxed}
	}
	return Form{kind: kept.Kind, dict: kept.Dict, lists: kept.Lists, recipe: kept.Recipe, nulls: nulls, ends: len(kept.Src) != 0}
}

// WouldBox reports whether Append(src) would box v, or a field of it.
func (v *Vector) WouldBox(src *Vector) bool {
	kind := v.outerFormWith(src).kind
	for i := 0; kind == Composite && v.Kind == Composite && v.N > 0 && i < len(v.Fields); i++ {
		if v.Fields[i].WouldBox(src.field(i)) {
			return true
		}
	}
	return kind == Boxed && v.Kind != Boxed && v.N > 0
}

// shares reports whether v has whichever of these its kind refers to.
func (v *Vector) shares(dict *Dictionary, lists *Lists, recipe *Recipe) bool {
	return (v.Kind != Dict || v.Dict == dict) && (v.Kind != List || v.Lists == lists) && (v.Kind != Composite || v.Recipe.same(recipe))
}

// HasRoomFor reports whether Append(src) would leave v's elements where they are.
func (v *Vector) HasRoomFor(src *Vector) bool {
	form, n := v.outerFormWith(src), v.N+src.N
	room := [...]int{
		Null: n, Bool: cap(v.Bools), Int: cap(v.Ints), Date: cap(v.Ints), DateTime: cap(v.Ints), LocalDateTime: cap(v.Ints),
		Node: cap(v.Ints), Edge: cap(v.Ints), Float: cap(v.Floats), String: cap(v.Strs), Dict: cap(v.Codes),
		Embedding: cap(v.Vecs), Document: cap(v.Strs), List: cap(v.Ints), Composite: n, Boxed: cap(v.Vals),
	}[form.kind]
	fits := form.kind == v.Kind && v.shares(form.dict, form.lists, form.recipe) &&
		n <= room && (!form.hasMask() || n <= cap(v.Nulls)) && (!form.hasEnds() || n <= min(cap(v.Src), cap(v.Dst)))
	for i := 0; fits && v.Kind == Composite && i < len(v.Fields); i++ {
		fits = v.Fields[i].HasRoomFor(src.field(i))
	}
	return fits
}

func (f Form) hasMask() bool { return f.nulls && f.kind != Null && f.kind != Boxed }
func (f Form) hasEnds() bool { return f.ends && f.kind == Edge }

// Reserve makes v an empty vector of a form, with room for n elements.
func (v *Vector) Reserve(form Form, n int) {
	*v = Vector{Dict: form.dict, Lists: form.lists, Recipe: form.recipe, Fields: make([]Vector, len(form.fields))}
	v.Reset(form.kind, n)
	v.Reset(form.kind, 0)
	for i, field := range form.fields {
		v.Fields[i].Reserve(field, n)
	}
	if form.hasMask() {
		v.Nulls = make([]bool, 0, n)
	}
	if form.hasEnds() {
		v.Src, v.Dst = make([]int64, 0, n), make([]int64, 0, n)
	}
}

// Append adds src's elements to v, widening v's kind if it has to. A zero Vector is empty.
func (v *Vector) Append(src *Vector) {
	switch form := v.outerFormWith(src); {
	case src.N == 0:
		return
	case src.Kind == Null:
	case v.N == 0 || v.Kind == Null:
		nulls := v.N
		v.EmptyLike(src)
		v.AppendNulls(nulls)
	case form.kind == String:
		v.Flatten()
	case form.kind == Boxed:
		v.Box()
	}
	v.AppendAsIs(src)
}

// EmptyLike makes v an empty vector whose kind can hold src's elements.
func (v *Vector) EmptyLike(src *Vector) {
	v.Reset(src.Kind, 0)
	if v.Dict, v.Lists = src.Dict, src.Lists; src.Kind == Composite {
		v.Compose(src.Recipe, 0)
		for i := range v.Fields {
			v.Fields[i].EmptyLike(&src.Fields[i])
		}
	}
}

// AppendAsIs is Append for a vector whose kind can hold src's elements, and stays.
func (v *Vector) AppendAsIs(src *Vector) {
	if src.Kind == Null {
		v.AppendNulls(src.N)
		return
	}
	v.Const, v.Dense, v.Runs = false, false, v.Runs[:0]
	if v.Kind == Boxed {
		v.Vals = grow(v.Vals, src.N)[:v.N+src.N]
		src.GetAll(v.Vals[v.N:])
		v.N += src.N
		return
	}
	if v.Kind == Edge && len(v.Src) == 0 && len(src.Src) != 0 && v.hasOnlyNulls() {
		v.Src, v.Dst = extend(v.Src, v.N), extend(v.Dst, v.N)
	}
	if len(src.Nulls) != 0 {
		v.Nulls = append(v.NullMask(), src.Nulls...)
	} else if len(v.Nulls) != 0 {
		v.Nulls = extend(v.Nulls, src.N)
	}
	v.appendElements(src)
	v.N += src.N
}

func (v *Vector) hasOnlyNulls() bool { return len(v.Nulls) == v.N && !slices.Contains(v.Nulls, false) }

func (v *Vector) appendElements(src *Vector) {
	switch src.Kind {
	case Null, Boxed:
	case Bool:
		v.Bools = append(grow(v.Bools, src.N), src.Bools...)
	case Int, Date, DateTime, LocalDateTime, Node, List:
		v.Ints = append(grow(v.Ints, src.N), src.Ints...)
	case Edge:
		v.Ints, v.Src, v.Dst = append(grow(v.Ints, src.N), src.Ints...), append(v.Src, src.Src...), append(v.Dst, src.Dst...)
		if len(v.Src) == v.N && v.N > 0 && src.hasOnlyNulls() {
			v.Src, v.Dst = extend(v.Src, src.N), extend(v.Dst, src.N)
		} else if len(v.Src) != len(v.Ints) {
			v.Src, v.Dst = v.Src[:0], v.Dst[:0] // some lack their ends, so nothing reads any
		}
	case Float:
		v.Floats = append(grow(v.Floats, src.N), src.Floats...)
	case String, Document:
		v.Strs = append(grow(v.Strs, src.N), src.Strs...)
	case Embedding:
		v.Vecs = append(grow(v.Vecs, src.N), src.Vecs...)
	case Composite:
		for i := range v.Fields {
			v.Fields[i].Append(&src.Fields[i])
		}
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
	v.Const, v.Dense, v.Runs = false, false, v.Runs[:0]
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
	case Int, Date, DateTime, LocalDateTime, Node, List:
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
	case Composite:
		for i := range v.Fields {
			v.Fields[i].AppendNulls(n)
		}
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

// Package value defines Cypher's values and the one meaning of comparing, ordering,
// hashing, converting and computing with them.
//
// It is part of the engine and not offered as API.
package value

// Value is a boxed Cypher value. The nil Value is null. Values are immutable.
type Value interface {
	Kind() Kind
}

// Kind is the Cypher type of a value.
type Kind uint8

// The kinds of value.
const (
	KindNull Kind = iota
	KindBool
	KindInt
	KindFloat
	KindString
	KindList
	KindMap
	KindNode
	KindEdge
	KindPath
	KindDate
	KindLocalTime
	KindTime
	KindLocalDateTime
	KindDateTime
	KindDuration
	KindPoint
	KindPolygon
	kindCount
)

// KindOf is v.Kind(), and KindNull for null.
func KindOf(v Value) Kind {
	if v == nil {
		return KindNull
	}
	return v.Kind()
}

type (
	// Bool is a BOOLEAN.
	Bool bool
	// Int is an INTEGER.
	Int int64
	// Float is a FLOAT.
	Float float64
	// String is a STRING.
	String string
	// List is a LIST. Array and Vector are lists too: read any of them with AsList.
	List []Value
	// Array is a list that is a JSON document, so a property may hold it whatever its elements are.
	Array []Value
	// Vector is a list of floats, held as 32 bits each.
	Vector []float32
	// Map is a MAP. Stored in a property, it is a JSON document.
	Map map[string]Value
	// Date is a DATE, in days since 1970-01-01.
	Date int64
)

// Edge is a RELATIONSHIP. It carries its ends, so nothing needs to find them from the id.
type Edge struct {
	ID       EID
	Src, Dst VID
}

// Path is a PATH: Edges[i] joins Nodes[i] and Nodes[i+1], in either direction.
type Path struct {
	Nodes []VID
	Edges []Edge
}

// Kind implements Value.
func (Bool) Kind() Kind { return KindBool }

// Kind implements Value.
func (Int) Kind() Kind { return KindInt }

// Kind implements Value.
func (Float) Kind() Kind { return KindFloat }

// Kind implements Value.
func (String) Kind() Kind { return KindString }

// Kind implements Value.
func (List) Kind() Kind { return KindList }

// Kind implements Value.
func (Array) Kind() Kind { return KindList }

// Kind implements Value.
func (Vector) Kind() Kind { return KindList }

// Kind implements Value.
func (Map) Kind() Kind { return KindMap }

// Kind implements Value.
func (Date) Kind() Kind { return KindDate }

// Kind implements Value.
func (VID) Kind() Kind { return KindNode }

// Kind implements Value.
func (Edge) Kind() Kind { return KindEdge }

// Kind implements Value.
func (Path) Kind() Kind { return KindPath }

// AsList returns the elements of any value whose kind is KindList.
func AsList(v Value) (List, bool) {
	switch v := v.(type) {
	case List:
		return v, true
	case Array:
		return List(v), true
	case Vector:
		return v.list(), true
	}
	return nil, false
}

func (v Vector) list() List {
	list := make(List, len(v))
	for i, x := range v {
		list[i] = Float(x)
	}
	return list
}

package uniq

import (
	"database/sql/driver"
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/uniq-db/uniq/value"
)

// Params gives the values of a statement's $parameters, by name. It may be nil.
//
// A value is any that a result can hold, or a Go value that stands for one:
//
//   - any integer, float, string or boolean type;
//   - a slice or array, for a list, or a vector if its elements are float32;
//   - a map with string keys, or a struct, for a map ([Each] describes the field tags);
//   - time.Time and time.Duration; json.RawMessage, for the document that it holds;
//   - a driver.Valuer or an encoding.TextMarshaler, for what it returns;
//   - a pointer to any of these. A nil pointer is null; a nil slice or map is empty.
//
// A [Node], [Edge] or [Path] stands for the one with its ID, which must exist.
type Params map[string]any

// converter turns callers' values into the engine's. The results share no mutable memory with them.
type converter struct {
	maxNesting, maxBytes int
	// entities lists the nodes and edges met, for the user of the converter to check.
	entities []value.Value
}

func (c *converter) params(params Params) (map[string]value.Value, error) {
	if len(params) == 0 {
		return nil, nil
	}
	converted := spareParams.Get().(map[string]value.Value)
	for name, x := range params {
		v, err := c.convert(x, 0)
		if err != nil {
			return nil, within("parameter $"+name, err)
		}
		converted[name] = v
	}
	return converted, nil
}

// within returns err with the place where it arose ahead of its message.
func within(place string, err error) error {
	e := *wrap(err).(*Error) //nolint:errorlint // wrap returns nothing else.
	e.Message = place + ": " + e.Message
	return &e
}

// inPart is within for a part of a value. A value that is too deep would name hundreds.
func inPart(err error, format string, args ...any) error {
	if e, ok := err.(*Error); ok && e.Kind == ErrLimit { //nolint:errorlint // Made in this file.
		return err
	}
	return within(fmt.Sprintf(format, args...), err)
}

func (c *converter) convert(x any, depth int) (value.Value, error) {
	switch x := x.(type) {
	case nil:
		return nil, nil
	case bool:
		return value.Bool(x), nil
	case int:
		return value.Int(x), nil
	case int64:
		return value.Int(x), nil
	case float64:
		return value.Float(x), nil
	case string:
		return c.text(x)
	case []float32:
		return append(value.Vector{}, x...), nil
	case []any:
		return c.list(len(x), func(i int) any { return x[i] }, depth)
	case map[string]any:
		return c.entries(x, depth)
	case json.RawMessage:
		if len(x) == 0 {
			return nil, nil
		}
		v, err := value.ParseJSON(string(x), c.maxNesting)
		if value.Storable(v) != nil {
			v = value.AsDocument(v)
		}
		return v, err
	case time.Time:
		return value.DateTimeOf(x), nil
	case time.Duration:
		return value.NewDuration(0, 0, 0, int64(x))
	case Date:
		return checkedInstant(x, x.engine())
	case LocalTime:
		return checkedInstant(x, x.engine())
	case Time:
		return checkedInstant(x, x.engine())
	case LocalDateTime:
		return checkedInstant(x, x.engine())
	case DateTime:
		return checkedInstant(x, x.engine())
	case Duration:
		return value.NewDuration(x.Months, x.Days, x.Seconds, int64(x.Nanoseconds))
	case Point:
		return x.checked()
	case Polygon:
		return x.checked()
	case Node:
		return c.node(x), nil
	case Edge:
		return c.edge(x), nil
	case Path:
		return c.path(x)
	}
	return c.reflected(x, depth)
}

func (c *converter) text(s string) (value.Value, error) {
	if len(s) > c.maxBytes {
		return nil, newError(ErrLimit, "a string of %d bytes is over the limit of %d for one value", len(s), c.maxBytes)
	}
	if !utf8.ValidString(s) {
		return nil, newError(ErrArgument, "a string is not valid UTF-8")
	}
	return value.String(s), nil
}

func (c *converter) descend(depth int) error {
	if depth >= c.maxNesting {
		return newError(ErrLimit, "a value is nested deeper than the limit of %d levels", c.maxNesting)
	}
	return nil
}

func (c *converter) list(n int, element func(int) any, depth int) (value.Value, error) {
	if err := c.descend(depth); err != nil {
		return nil, err
	}
	list := make(value.List, n)
	for i := range list {
		var err error
		if list[i], err = c.convert(element(i), depth+1); err != nil {
			return nil, inPart(err, "element %d", i)
		}
	}
	return list, nil
}

func (c *converter) entries(entries map[string]any, depth int) (value.Map, error) {
	if err := c.descend(depth); err != nil {
		return nil, err
	}
	m := make(value.Map, len(entries))
	for key, x := range entries {
		if !utf8.ValidString(key) {
			return nil, newError(ErrArgument, "key %q is not valid UTF-8", key)
		}
		v, err := c.convert(x, depth+1)
		if err != nil {
			return nil, inPart(err, "key %q", key)
		}
		m[key] = v
	}
	return m, nil
}

func (c *converter) node(n Node) value.VID {
	c.entities = append(c.entities, value.VID(n.ID))
	return value.VID(n.ID)
}

func (c *converter) edge(e Edge) value.Edge {
	edge := value.Edge{ID: value.EID(e.ID), Src: value.VID(e.Source), Dst: value.VID(e.Target)}
	c.entities = append(c.entities, edge)
	return edge
}

func (c *converter) path(p Path) (value.Value, error) {
	if len(p.Nodes) != len(p.Edges)+1 {
		return nil, newError(ErrArgument, "a path cannot have %d nodes and %d edges", len(p.Nodes), len(p.Edges))
	}
	path := value.Path{Nodes: []value.VID{c.node(p.Nodes[0])}}
	for i, e := range p.Edges {
		from, to := p.Nodes[i].ID, p.Nodes[i+1].ID
		if ends := [2]int64{e.Source, e.Target}; ends != [2]int64{from, to} && ends != [2]int64{to, from} {
			return nil, newError(ErrArgument, "edge %d of a path does not join the nodes beside it", i)
		}
		path.Edges = append(path.Edges, c.edge(e))
		path.Nodes = append(path.Nodes, c.node(p.Nodes[i+1]))
	}
	return path, nil
}

// knownTypes are those that convert takes by name although they marshal as text.
var knownTypes = []reflect.Type{
	reflect.TypeFor[time.Time](), reflect.TypeFor[Date](), reflect.TypeFor[LocalTime](), reflect.TypeFor[Time](),
	reflect.TypeFor[LocalDateTime](), reflect.TypeFor[DateTime](), reflect.TypeFor[Duration](),
}

func (c *converter) reflected(x any, depth int) (value.Value, error) {
	v := reflect.ValueOf(x)
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, nil
	}
	if err := c.descend(depth - 1); err != nil {
		return nil, err
	}
	if v.Kind() != reflect.Pointer || !slices.Contains(knownTypes, v.Type().Elem()) {
		if plain, ok, err := standIn(x); err != nil {
			return nil, &Error{Kind: ErrArgument, Message: err.Error(), cause: err}
		} else if ok {
			return c.convert(plain, depth+1)
		}
	}
	switch {
	case v.CanInt():
		return value.Int(v.Int()), nil
	case v.CanUint() && v.Uint() > math.MaxInt64:
		return nil, newError(ErrArgument, "%d is too large for an integer", v.Uint())
	case v.CanUint():
		return value.Int(v.Uint()), nil
	case v.CanFloat():
		return value.Float(v.Float()), nil
	}
	switch v.Kind() {
	case reflect.Bool:
		return value.Bool(v.Bool()), nil
	case reflect.String:
		return c.text(v.String())
	case reflect.Pointer:
		if inner := v.Elem().Kind(); inner == reflect.Pointer || inner == reflect.Interface {
			depth++ // Such pointers can form a cycle by themselves.
		}
		return c.convert(v.Elem().Interface(), depth)
	case reflect.Slice, reflect.Array:
		return c.sequence(v, depth)
	case reflect.Struct:
		return c.entries(fieldsOf(v.Type()).entries(v), depth)
	case reflect.Map:
		if v.Type().Key().Kind() == reflect.String {
			entries := make(map[string]any, v.Len())
			for entry := v.MapRange(); entry.Next(); {
				entries[entry.Key().String()] = entry.Value().Interface()
			}
			return c.entries(entries, depth)
		}
	}
	return nil, newError(ErrType, "Cypher has no value for Go's %T", x)
}

// standIn returns the value that x's type offers in its place, if it offers one.
func standIn(x any) (plain any, ok bool, err error) {
	switch x := x.(type) {
	case driver.Valuer:
		plain, err = x.Value()
		return plain, true, err
	case encoding.TextMarshaler:
		text, err := x.MarshalText()
		return string(text), true, err
	}
	return nil, false, nil
}

func (c *converter) sequence(v reflect.Value, depth int) (value.Value, error) {
	switch v.Type().Elem().Kind() {
	case reflect.Uint8:
		return nil, newError(ErrType, "Cypher has no value for Go's %s", v.Type()).withHint("pass a string, or a []int")
	case reflect.Float32:
		vector := make(value.Vector, v.Len())
		for i := range vector {
			vector[i] = float32(v.Index(i).Float())
		}
		return vector, nil
	}
	return c.list(v.Len(), func(i int) any { return v.Index(i).Interface() }, depth)
}

// spareParams holds empty maps for converted parameters, which would otherwise be half of what a
// lookup allocates.
var spareParams = sync.Pool{New: func() any { return map[string]value.Value{} }}

func releaseParams(converted map[string]value.Value) {
	const few = 8
	if n := len(converted); n > 0 && n <= few {
		clear(converted)
		spareParams.Put(converted)
	}
}

// Package function defines Cypher's scalar and aggregating functions over boxed values.
// The executor's typed kernels must agree with them.
//
// It is part of the engine and not offered as API.
package function

import (
	"sync"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Scalar is a function of one row's values.
type Scalar struct {
	routine.Function
	// Call takes as many arguments as the signature allows, of any types. It does not keep args.
	Call func(env *Env, args []value.Value) (value.Value, error)
	// OfFloat is set if the function is this one of its one number.
	OfFloat func(float64) float64
}

// Scalars returns the built-in scalar functions. Callers must not change them.
func Scalars() []*Scalar { return scalars() }

var scalars = sync.OnceValue(func() (all []*Scalar) {
	for _, family := range []struct {
		category    string
		definitions []*definition
	}{
		{"Scalar", generalFunctions()},
		{"Graph", graphFunctions()},
		{"List", listFunctions()},
		{"String", stringFunctions()},
		{"Numeric", mathFunctions()},
		{"Conversion", conversionFunctions()},
		{"Temporal", temporalFunctions()},
		{"Spatial", spatialFunctions()},
		{"Vector", vectorFunctions()},
		{"Document", documentFunctions()},
	} {
		for _, d := range family.definitions {
			d.Category = family.category
			all = append(all, &Scalar{d.Function, d.call, d.ofFloat})
		}
	}
	return all
})

// body computes a function from arguments that have the declared types.
type body func(env *Env, args []value.Value) (value.Value, error)

// definition is a row of a family's table.
type definition struct {
	routine.Function
	body    body
	ofFloat func(float64) float64
	// takesNull passes nulls to the body; otherwise any null argument gives null.
	takesNull bool
}

// Short names for the tables.
const (
	anyT     = value.TypeAny
	boolT    = value.TypeBool
	intT     = value.TypeInt
	floatT   = value.TypeFloat
	numberT  = value.TypeNumber
	stringT  = value.TypeString
	listT    = value.TypeList
	mapT     = value.TypeMap
	pointT   = value.TypePoint
	entityT  = value.TypeEntity
	instantT = value.TypeInstant
)

// define is not inlined, since the tables call it some hundreds of times.
//
//go:noinline
func define(name, doc string, result value.Type, body body, params ...routine.Field) *definition {
	return &definition{Function: routine.Function{Name: name, Doc: doc, Params: params, Result: result}, body: body}
}

func param(name string, t value.Type) routine.Field { return routine.Field{Name: name, Type: t} }

func (d definition) optional(n int) *definition { d.Optional = n; return &d }
func (d definition) variadic() *definition      { d.Variadic = true; return &d }
func (d definition) volatile() *definition      { d.Volatile = true; return &d }
func (d definition) readsGraph() *definition    { d.ReadsGraph = true; return &d }
func (d definition) withNulls() *definition     { d.takesNull = true; return &d }

// alias is the same function under another name.
func (d definition) alias(name string) *definition {
	d.Name, d.Doc = name, "The same as "+d.Name+"."
	return &d
}

func (d *definition) call(env *Env, args []value.Value) (value.Value, error) {
	null := false
	for i, arg := range args {
		if p := d.Params[min(i, len(d.Params)-1)]; !p.Type.Admits(value.TypeOf(arg)) {
			return nil, wrongArgument(d.Name, p, arg)
		}
		null = null || arg == nil
	}
	if null && !d.takesNull {
		return nil, nil
	}
	return d.body(env, args)
}

func wrongArgument(function string, p routine.Field, arg value.Value) error {
	return fault.New(fault.Type, "InvalidArgumentValue", "%s() needs %s as its %s, not %s",
		function, p.Type, p.Name, value.KindOf(arg))
}

func invalid(format string, args ...any) *fault.Error {
	return fault.New(fault.Argument, "InvalidArgumentValue", format, args...)
}

func outOfRange(format string, args ...any) error {
	return fault.New(fault.Argument, "NumberOutOfRange", format, args...)
}

// unary makes the body of a function of one argument, whose declared type is that of T.
func unary[T, R value.Value](f func(T) R) body {
	return func(_ *Env, args []value.Value) (value.Value, error) { return f(args[0].(T)), nil }
}

// boxed returns a typed result as a value, and null beside an error.
func boxed[T value.Value](v T, err error) (value.Value, error) {
	if err != nil {
		return nil, err
	}
	return v, nil
}

// These read an argument of the declared type.
func text(v value.Value) string   { return string(v.(value.String)) }
func integer(v value.Value) int64 { return int64(v.(value.Int)) }

func number(v value.Value) float64 {
	f, _ := value.AsFloat(v)
	return f
}

func elements(v value.Value) value.List {
	list, _ := value.AsList(v)
	return list
}

package uniq

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Type is the set of Cypher types that a [Field] admits; join them with |. Every one admits null.
type Type uint32

// TypeAny, the zero Type, admits every value.
const TypeAny Type = 0

// The types. A vector is a list.
const (
	TypeBoolean Type = 1 << iota
	TypeInteger
	TypeFloat
	TypeString
	TypeList
	TypeMap
	TypeNode
	TypeEdge
	TypePath
	TypeDate
	TypeLocalTime
	TypeTime
	TypeLocalDateTime
	TypeDateTime
	TypeDuration
	TypePoint
	TypePolygon
)

// engineTypes is in the order of the constants above.
var engineTypes = [...]value.Type{
	value.TypeBool, value.TypeInt, value.TypeFloat, value.TypeString, value.TypeList, value.TypeMap,
	value.TypeNode, value.TypeEdge, value.TypePath, value.TypeDate, value.TypeLocalTime, value.TypeTime,
	value.TypeLocalDateTime, value.TypeDateTime, value.TypeDuration, value.TypePoint, value.TypePolygon,
}

func (t Type) engine() value.Type {
	var union value.Type
	for i, member := range engineTypes {
		if t == TypeAny || t&(1<<i) != 0 {
			union |= member
		}
	}
	return union
}

// Field is a parameter or an output column. Where its type admits floats and not integers, an
// integer becomes a float.
type Field struct {
	Name string
	Type Type
}

// Function is a Cypher function written in Go.
type Function struct {
	// Name may have dots in it. Calls match it in any letter case.
	Name string
	// Doc is the description in SHOW FUNCTIONS.
	Doc    string
	Params []Field
	Result Type
	// Volatile must be set if the same arguments can give different results.
	Volatile bool
	// Call may run on several goroutines at once. Its arguments are as in a result, and may be
	// nil; it returns a value as in [Params]. A node or an edge in that must come from args.
	Call func(args []any) (any, error)
}

// Procedure is a Cypher procedure written in Go.
type Procedure struct {
	// Name may have dots in it. Calls match it in any letter case.
	Name string
	// Doc is the description in SHOW PROCEDURES.
	Doc    string
	Params []Field
	// Outputs lists the columns to YIELD. With none, each incoming row passes on unchanged.
	Outputs []Field
	// Call is as in [Function], and calls emit with each row. It must return the error of emit,
	// which is how a LIMIT or a cancellation stops it.
	Call func(ctx context.Context, args []any, emit func(row ...any) error) error
}

// RegisterFunction makes f callable through this handle. Its name must be new. An error or a
// panic in it fails the statement with [ErrProcedure].
func (db *DB) RegisterFunction(f Function) (err error) {
	defer recoverInto(&err)
	if err := checkRoutine(f.Name, f.Call != nil, f.Params, []Field{{"result", f.Result}}); err != nil {
		return err
	}
	params, result := engineFields(f.Params), routine.Field{Name: "the result", Type: f.Result.engine()}
	return wrap(db.engine.RegisterFunction(&function.Scalar{
		Function: routine.Function{
			Name: f.Name, Category: routine.UserCategory, Doc: f.Doc, Params: admittingIntegers(params), Result: result.Type, Volatile: f.Volatile,
			ReadsGraph: slices.ContainsFunc(params, func(p routine.Field) bool { return p.Type&mayHoldEntities != 0 }),
		},
		Call: func(env *function.Env, args []value.Value) (_ value.Value, err error) {
			call := userCall{db: db, name: f.Name}
			defer call.blame(&err)
			given, err := call.arguments(env.Graph, params, args)
			if err != nil {
				return nil, err
			}
			x, err := f.Call(given)
			if err != nil {
				return nil, err
			}
			return call.output(result, x)
		},
	}))
}

// RegisterProcedure is [DB.RegisterFunction] for a procedure.
func (db *DB) RegisterProcedure(p Procedure) (err error) {
	defer recoverInto(&err)
	if err := checkRoutine(p.Name, p.Call != nil, p.Params, p.Outputs); err != nil {
		return err
	}
	params, outputs := engineFields(p.Params), engineFields(p.Outputs)
	return wrap(db.engine.RegisterProcedure(&procedure.Procedure{
		Procedure: routine.Procedure{Name: p.Name, Doc: p.Doc, Params: admittingIntegers(params), Outputs: outputs},
		Call: func(c *procedure.Context, args []value.Value, emit func(...value.Value) error) (err error) {
			call := userCall{db: db, name: p.Name}
			var stopped error
			defer func() {
				if stopped != nil {
					err = stopped
				}
			}()
			defer call.blame(&err)
			given, err := call.arguments(c.Env.Graph, params, args)
			if err != nil {
				return err
			}
			return p.Call(c.Context, given, func(row ...any) error {
				if stopped == nil {
					stopped = call.emitRow(outputs, row, emit)
				}
				return stopped
			})
		},
	}))
}

const mayHoldEntities = value.TypeEntity | value.TypePath | value.TypeList | value.TypeMap

func checkRoutine(name string, hasCall bool, lists ...[]Field) error {
	if slices.Contains(strings.Split(name, "."), "") {
		return newError(ErrArgument, "%q cannot name a function or procedure", name)
	}
	if !hasCall {
		return newError(ErrArgument, "%s has no Call", name)
	}
	for _, fields := range lists {
		for i, field := range fields {
			if field.Name == "" || slices.ContainsFunc(fields[:i], func(f Field) bool { return f.Name == field.Name }) {
				return newError(ErrArgument, "each field of %s needs a name of its own", name)
			}
			if field.Type>>len(engineTypes) != 0 {
				return newError(ErrArgument, "the field %s of %s has an unknown type", field.Name, name)
			}
		}
	}
	return nil
}

func engineFields(fields []Field) []routine.Field {
	converted := make([]routine.Field, len(fields))
	for i, field := range fields {
		converted[i] = routine.Field{Name: field.Name, Type: field.Type.engine()}
	}
	return converted
}

// admittingIntegers returns params as the binder should check them.
func admittingIntegers(params []routine.Field) []routine.Field {
	params = slices.Clone(params)
	for i, p := range params {
		if p.Type&value.TypeFloat != 0 {
			params[i].Type |= value.TypeInt
		}
	}
	return params
}

// userCall carries values to and from one call of a registered routine.
type userCall struct {
	graph
	db   *DB
	name string
	// given holds the nodes and edges in the arguments, the only ones known to exist.
	given map[value.Value]bool
}

// Properties records each entity as it is converted for the routine.
func (u *userCall) Properties(entity value.Value) (value.Map, error) {
	if u.given == nil {
		u.given = map[value.Value]bool{}
	}
	u.given[entity] = true
	return u.graph.Properties(entity)
}

func (u *userCall) arguments(g graph, params []routine.Field, args []value.Value) ([]any, error) {
	u.graph = g
	converted := make([]any, len(args))
	for i, arg := range args {
		arg, err := u.conform(params[i], arg)
		if err != nil {
			return nil, err
		}
		if converted[i], err = toGo(u, arg); err != nil {
			return nil, err
		}
	}
	return converted, nil
}

func (u *userCall) conform(field routine.Field, v value.Value) (value.Value, error) {
	if field.Type.Admits(value.TypeOf(v)) {
		return v, nil
	}
	if i, ok := v.(value.Int); ok && field.Type&value.TypeFloat != 0 {
		return value.Float(i), nil
	}
	return nil, fault.New(fault.Type, "InvalidArgumentType", "%s: %s must be %s, and is %s", u.name, field.Name, field.Type, value.Brief(v))
}

func (u *userCall) output(field routine.Field, x any) (value.Value, error) {
	c := u.db.converter()
	v, err := c.convert(x, 0)
	if err != nil {
		return nil, u.failure(within(field.Name, err))
	}
	if slices.ContainsFunc(c.entities, func(entity value.Value) bool { return !u.given[entity] }) {
		return nil, u.failure(errors.New("it returned a node or an edge that it was not given"))
	}
	return u.conform(field, v)
}

func (u *userCall) emitRow(outputs []routine.Field, row []any, emit func(...value.Value) error) error {
	if len(row) != len(outputs) {
		return u.failure(newError(ErrArgument, "it emitted %d values for %d outputs", len(row), len(outputs)))
	}
	values := make([]value.Value, len(row))
	for i, x := range row {
		var err error
		if values[i], err = u.output(outputs[i], x); err != nil {
			return err
		}
	}
	return emit(values...)
}

func (u *userCall) failure(err error) error {
	kind := fault.Procedure
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		kind = fault.Canceled
	}
	return fault.New(kind, "ProcedureCallFailed", "%s failed: %w", u.name, err)
}

// blame, when deferred, turns the routine's own error or panic into the statement's.
func (u *userCall) blame(err *error) {
	if cause := recover(); cause != nil {
		*err = fault.New(fault.Procedure, "ProcedureCallFailed", "%s panicked: %v", u.name, cause)
	}
	if _, ours := errors.AsType[*fault.Error](*err); *err != nil && !ours {
		*err = u.failure(*err)
	}
}

package plan

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Expr is an expression: a pointer to one of the structs of this file. Those that can fail at
// run time carry their place in the text.
type Expr interface {
	// operands points to the direct sub-expressions, some of which may be nil.
	operands() []*Expr
}

// Literal is a constant that was not lifted from the text.
type Literal struct {
	Value value.Value
}

// Param is a parameter or a lifted literal: an index into Query.Params.
type Param struct {
	Index int
}

// Ref reads a variable.
type Ref struct {
	Var Var
}

// Property is `Of.Key`, on a node, an edge, a map, a temporal value or a point.
type Property struct {
	Of  Expr
	Key string
	Pos fault.Pos
}

// Subscript is `Of[Index]`.
type Subscript struct {
	Of, Index Expr
	Pos       fault.Pos
}

// Slice is `Of[From..To]`; a bound that is left out is nil.
type Slice struct {
	Of, From, To Expr
	Pos          fault.Pos
}

// UnaryOp is the operator of a Unary.
type UnaryOp uint8

// The unary operators.
const (
	Not UnaryOp = iota
	Negate
	IsNull
	IsNotNull
)

// Unary applies an operator to one operand.
type Unary struct {
	Op  UnaryOp
	Arg Expr
	Pos fault.Pos
}

// BinaryOp is the operator of a Binary.
type BinaryOp uint8

// The binary operators. A chain such as `a < b < c` is bound as a Logical of comparisons.
const (
	Equal BinaryOp = iota
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	Add
	Subtract
	Multiply
	Divide
	Modulo
	Power
	Concat
	In
	StartsWith
	EndsWith
	Contains
	Matches
)

// IsComparison reports whether op is one of `=`, `<>`, `<`, `<=`, `>` and `>=`.
func (op BinaryOp) IsComparison() bool { return op <= GreaterOrEqual }

// Mirror returns the comparison that holds when op's operands change sides.
func (op BinaryOp) Mirror() BinaryOp {
	return [...]BinaryOp{Equal, NotEqual, Greater, GreaterOrEqual, Less, LessOrEqual}[op]
}

// Binary applies an operator to two operands.
type Binary struct {
	Op          BinaryOp
	Left, Right Expr
	Pos         fault.Pos
}

// LogicalOp is the operator of a Logical.
type LogicalOp uint8

// The logical operators.
const (
	And LogicalOp = iota
	Or
	Xor
)

// Logical joins two or more operands by one operator.
type Logical struct {
	Op   LogicalOp
	Args []Expr
	Pos  fault.Pos
}

// HasLabels is `Of:Test`, on the labels of a node or the type of an edge.
type HasLabels struct {
	Of   Expr
	Test *LabelTest
	Pos  fault.Pos
}

// TypeSpec is one alternative of a type in `IS ::`.
type TypeSpec struct {
	Type     value.Type
	Nullable bool
	// Elements, if any, are the alternatives for each element of a list.
	Elements []TypeSpec
}

// IsType is `Of IS :: A | B`. It is never null.
type IsType struct {
	Of    Expr
	AnyOf []TypeSpec
}

// When is a branch of a Case.
type When struct {
	Cond, Then Expr
}

// Case takes the first branch whose condition is true, and otherwise Else, or null if that is
// nil. The form with a subject is bound as comparisons, inside a Let unless the subject is a
// variable.
type Case struct {
	Whens []When
	Else  Expr
	Pos   fault.Pos
}

// Let evaluates Value once and then Body, which reads it as Var.
type Let struct {
	Var         Var
	Value, Body Expr
}

// ListOf builds a list.
type ListOf struct {
	Items []Expr
}

// MapOf builds a map, with no key twice. Base, if set, gives entries that the keys then override, as `.*` does
// in a map projection. A projection of null is null: the binder wraps it in a Case.
type MapOf struct {
	Base   Expr
	Keys   []string
	Values []Expr
	Pos    fault.Pos
}

// PathOf builds the path that leaves Start along Steps, each an edge or a list of edges in the
// order written. It is null if any of them is.
type PathOf struct {
	Start Expr
	Steps []Expr
}

// Call calls a scalar function.
type Call struct {
	Func *routine.Function
	Args []Expr
	Pos  fault.Pos
}

// IterateMode is what an Iterate makes of a list.
type IterateMode uint8

// The modes: `[x IN list WHERE … | …]` and the four quantifiers.
const (
	Comprehend IterateMode = iota
	All
	Any
	None
	Single
)

// Iterate binds Var to each element of List. Where may be nil in a comprehension; Map is set
// only there, and may be nil too.
type Iterate struct {
	Mode             IterateMode
	Var              Var
	List, Where, Map Expr
	Pos              fault.Pos
}

// Reduce is `reduce(Acc = Init, Var IN List | Step)`.
type Reduce struct {
	Acc, Var         Var
	Init, List, Step Expr
	Pos              fault.Pos
}

// SubqueryMode is what a Subquery makes of its rows.
type SubqueryMode uint8

// The modes. A pattern predicate is Exists, and a pattern comprehension Collect.
const (
	Exists SubqueryMode = iota
	Count
	Collect
)

// Subquery runs Body from the current row. Collect lists Result, nulls included.
type Subquery struct {
	Mode   SubqueryMode
	Body   Pipeline
	Result Var
}

func (*Literal) operands() []*Expr     { return nil }
func (*Param) operands() []*Expr       { return nil }
func (*Ref) operands() []*Expr         { return nil }
func (*Subquery) operands() []*Expr    { return nil }
func (e *Property) operands() []*Expr  { return []*Expr{&e.Of} }
func (e *Subscript) operands() []*Expr { return []*Expr{&e.Of, &e.Index} }
func (e *Slice) operands() []*Expr     { return []*Expr{&e.Of, &e.From, &e.To} }
func (e *Unary) operands() []*Expr     { return []*Expr{&e.Arg} }
func (e *Binary) operands() []*Expr    { return []*Expr{&e.Left, &e.Right} }
func (e *Logical) operands() []*Expr   { return pointers(e.Args) }
func (e *HasLabels) operands() []*Expr { return []*Expr{&e.Of} }
func (e *IsType) operands() []*Expr    { return []*Expr{&e.Of} }
func (e *Let) operands() []*Expr       { return []*Expr{&e.Value, &e.Body} }
func (e *ListOf) operands() []*Expr    { return pointers(e.Items) }
func (e *MapOf) operands() []*Expr     { return append(pointers(e.Values), &e.Base) }
func (e *PathOf) operands() []*Expr    { return append(pointers(e.Steps), &e.Start) }
func (e *Call) operands() []*Expr      { return pointers(e.Args) }
func (e *Iterate) operands() []*Expr   { return []*Expr{&e.List, &e.Where, &e.Map} }
func (e *Reduce) operands() []*Expr    { return []*Expr{&e.Init, &e.List, &e.Step} }

func (e *Case) operands() []*Expr {
	all := []*Expr{&e.Else}
	for i := range e.Whens {
		all = append(all, &e.Whens[i].Cond, &e.Whens[i].Then)
	}
	return all
}

func pointers(exprs []Expr) []*Expr {
	all := make([]*Expr, len(exprs), len(exprs)+1)
	for i := range exprs {
		all[i] = &exprs[i]
	}
	return all
}

// PosOf returns the place of an expression that can give a value of the wrong type, if it has one.
func PosOf(e Expr) fault.Pos {
	switch e := e.(type) {
	case *Property:
		return e.Pos
	case *Subscript:
		return e.Pos
	case *Binary:
		return e.Pos
	case *Case:
		return e.Pos
	case *Call:
		return e.Pos
	}
	return 0
}

package ast

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// Expr is a pointer to one of the structs of this file that embed Span.
type Expr interface {
	Extent() Span
	expr()
}

// Operator is an operator in its usual spelling, such as "<>" or "STARTS WITH".
type Operator string

// The operators that are spelt in words.
const (
	And        Operator = "AND"
	Or         Operator = "OR"
	Xor        Operator = "XOR"
	Not        Operator = "NOT"
	In         Operator = "IN"
	StartsWith Operator = "STARTS WITH"
	EndsWith   Operator = "ENDS WITH"
	Contains   Operator = "CONTAINS"
	IsNull     Operator = "IS NULL"
	IsNotNull  Operator = "IS NOT NULL"
)

type (
	// Literal is a constant. If Lifted, Ordinal is its place among the shape's literals.
	Literal struct {
		Span
		Value   value.Value
		Lifted  bool
		Ordinal int
	}

	// Parameter is `$Name`.
	Parameter struct {
		Span
		Name string
	}

	// Variable is a name on its own.
	Variable struct {
		Span
		Name string
	}

	// Property is `Of.Key`.
	Property struct {
		Span
		Of  Expr
		Key Name
	}

	// Subscript is `Of[Index]`.
	Subscript struct {
		Span
		Of, Index Expr
	}

	// Slice is `Of[From..To]`, where either bound may be nil.
	Slice struct {
		Span
		Of, From, To Expr
	}

	// Unary is NOT, a sign or a test for null.
	Unary struct {
		Span
		Op  Operator
		Arg Expr
	}

	// Binary is arithmetic, IN or a test of strings. At is the operator's place.
	Binary struct {
		Span
		Op          Operator
		At          fault.Pos
		Left, Right Expr
	}

	// Comparison is a chain in which Ops[i] compares Operands[i] with Operands[i+1].
	Comparison struct {
		Span
		Ops      []Operator
		Operands []Expr
	}

	// Logical is a chain of AND, of OR or of XOR.
	Logical struct {
		Span
		Op   Operator
		Args []Expr
	}

	// HasLabels is `Of:Labels`.
	HasLabels struct {
		Span
		Of     Expr
		Labels *Labels
	}

	// IsType is `Of IS :: A | B`.
	IsType struct {
		Span
		Of    Expr
		AnyOf []Type
	}

	// List is a list that was not lifted whole.
	List struct {
		Span
		Items []Expr
	}

	// Map is a map literal, or with Of a map projection, where All stands for `.*`.
	Map struct {
		Span
		Of      *Variable
		All     bool
		Entries []Entry
	}

	// Case is CASE. With a Subject, each condition reads it through a *CaseSubject.
	Case struct {
		Span
		Subject Expr
		Whens   []When
		Else    Expr
	}

	// CaseSubject stands for the subject of the nearest Case that has one.
	CaseSubject struct{ Span }

	// Call calls a function. Star marks `count(*)`.
	Call struct {
		Span
		Name           string
		Distinct, Star bool
		Args           []Expr
	}

	// Iterate is a list comprehension, or the Quantifier "all", "any", "none" or "single".
	Iterate struct {
		Span
		Quantifier       string
		Variable         Name
		List, Where, Map Expr
	}

	// Reduce is `reduce(Accumulator = Init, Variable IN List | Step)`.
	Reduce struct {
		Span
		Accumulator, Variable Name
		Init, List, Step      Expr
	}

	// Pattern is a pattern predicate, a call of shortestPath or allShortestPaths, or with Map a
	// pattern comprehension.
	Pattern struct {
		Span
		Part       *PatternPart
		Where, Map Expr
	}

	// Subquery is a query in braces after the Keyword "EXISTS", "COUNT" or "COLLECT".
	Subquery struct {
		Span
		Keyword string
		Body    *Query
	}
)

// Entry is an entry of a Map.
type Entry struct {
	Key   Name
	Value Expr
}

// When is a branch of a Case.
type When struct {
	Cond, Then Expr
}

// Type is a type such as `LIST<INTEGER> NOT NULL`. Name has its words in capitals, one space apart.
type Type struct {
	Span
	Name     string
	Elements []Type
	NotNull  bool
}

func (*Literal) expr()     {}
func (*Parameter) expr()   {}
func (*Variable) expr()    {}
func (*Property) expr()    {}
func (*Subscript) expr()   {}
func (*Slice) expr()       {}
func (*Unary) expr()       {}
func (*Binary) expr()      {}
func (*Comparison) expr()  {}
func (*Logical) expr()     {}
func (*HasLabels) expr()   {}
func (*IsType) expr()      {}
func (*List) expr()        {}
func (*Map) expr()         {}
func (*Case) expr()        {}
func (*CaseSubject) expr() {}
func (*Call) expr()        {}
func (*Iterate) expr()     {}
func (*Reduce) expr()      {}
func (*Pattern) expr()     {}
func (*Subquery) expr()    {}

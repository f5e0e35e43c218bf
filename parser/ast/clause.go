package ast

// Clause is a pointer to one of the structs of this file that embed Span.
type Clause interface {
	Extent() Span
	clause()
}

type (
	// Match is MATCH.
	Match struct {
		Span
		Optional bool
		Pattern  []*PatternPart
		Where    Expr
	}

	// Unwind is UNWIND.
	Unwind struct {
		Span
		List Expr
		As   Name
	}

	// LoadCSV is LOAD CSV. Separator may be nil.
	LoadCSV struct {
		Span
		Headers   bool
		Source    Expr
		As        Name
		Separator *Literal
	}

	// CallSubquery is `CALL { }`, or if Scoped `CALL (Imports) { }` or `CALL (*) { }`.
	CallSubquery struct {
		Span
		Optional, Scoped, ImportAll bool
		Imports                     []Name
		Body                        *Query
	}

	// CallProcedure is the CALL of a procedure. Implicit marks one without parentheses.
	CallProcedure struct {
		Span
		Optional, Implicit bool
		Name               Name
		Args               []Expr
		Yield              *Yield
	}

	// Projection is WITH or RETURN.
	Projection struct {
		Span
		Return, Distinct, Star bool
		Items                  []Item
		Paging                 *Paging
		Where                  Expr
	}

	// Paging is ORDER BY, SKIP and LIMIT: a part of a projection, or a clause after another.
	Paging struct {
		Span
		Order       []SortItem
		Skip, Limit Expr
	}

	// Finish is FINISH.
	Finish struct{ Span }

	// Create is CREATE or INSERT.
	Create struct {
		Span
		Pattern []*PatternPart
	}

	// Merge is MERGE.
	Merge struct {
		Span
		Pattern           *PatternPart
		OnCreate, OnMatch []Assignment
	}

	// Update is SET or REMOVE.
	Update struct {
		Span
		Remove bool
		Items  []Assignment
	}

	// Delete is DELETE.
	Delete struct {
		Span
		Detach  bool
		Targets []Expr
	}

	// Foreach is FOREACH.
	Foreach struct {
		Span
		Variable Name
		List     Expr
		Body     []Clause
	}
)

// Yield is YIELD, with what may follow it: Paging, then Where, then Rest. All three may be nil.
type Yield struct {
	Star         bool
	Items        []YieldItem
	Paging, Rest *Paging
	Where        Expr
}

// YieldItem binds a procedure's Output to the variable As.
type YieldItem struct {
	Output, As Name
}

// Item is an item of a projection. Written is the span of Expr with any parentheses around it.
type Item struct {
	Expr    Expr
	Written Span
	As      Name
}

// SortItem is an item of ORDER BY.
type SortItem struct {
	Expr       Expr
	Descending bool
}

// Assignment is `Target = Value`, `Target += Value` if Merge, or Target alone.
type Assignment struct {
	Target, Value Expr
	Merge         bool
}

func (*Match) clause()         {}
func (*Unwind) clause()        {}
func (*LoadCSV) clause()       {}
func (*CallSubquery) clause()  {}
func (*CallProcedure) clause() {}
func (*Projection) clause()    {}
func (*Paging) clause()        {}
func (*Finish) clause()        {}
func (*Create) clause()        {}
func (*Merge) clause()         {}
func (*Update) clause()        {}
func (*Delete) clause()        {}
func (*Foreach) clause()       {}

// Package plan is the form of a statement between binding and execution.
//
// A plan is a Pipeline: a list of operators, each of which turns the rows of the one before
// into new rows. A statement's pipeline starts from one empty row; a nested one starts from
// the row of the operator or expression that holds it, and sees that row's variables.
//
// Every variable is defined once, so scope is the binder's business alone: no operator drops
// or renames a variable, and `WITH a AS b` may simply go on using a's Var. After an Aggregate
// or a Distinct only what it names, and the variables of the enclosing row, may be read.
//
// The binder emits the operators of clauses.go and updates.go. The planner's rules replace
// some of them by those of access.go.
//
// It is part of the engine and not offered as API.
package plan

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// Kind says what running a statement takes.
type Kind uint8

// The kinds of statement. Write covers schema commands too.
const (
	Read Kind = iota
	Write
	Begin
	Commit
	Rollback
	Checkpoint
)

// Mode says whether a statement runs, and whether its plan is shown.
type Mode uint8

// The modes.
const (
	Run Mode = iota
	Explain
	Profile
)

// Var is a variable: an index into Query.Vars. Zero is no variable.
type Var int32

// NoVar stands where a variable is optional and absent.
const NoVar Var = 0

// VarInfo describes a variable.
type VarInfo struct {
	// Name is empty for a variable that the statement does not name.
	Name string
	Type value.Type
}

// ParamInfo says where the value of a Param comes from.
type ParamInfo struct {
	// Name is the name after `$`, unless Lifted is set.
	Name string
	// Lifted marks a literal of the text; Ordinal is its place in the shape's literals.
	Lifted  bool
	Ordinal int
	Type    value.Type
	Pos     fault.Pos
}

// Column is a column of the result.
type Column struct {
	Name string
	Var  Var
}

// NameKind is the kind of a name that the catalog holds.
type NameKind uint8

// The kinds of name.
const (
	LabelName NameKind = iota
	TypeName
	KeyName
)

// Mention is a label, edge type or property of a node or edge that a statement reads and does
// not write. If the database lacks it, the result carries a warning.
type Mention struct {
	Kind NameKind
	Name string
	Pos  fault.Pos
}

// Query is a bound statement.
type Query struct {
	Kind Kind
	Mode Mode
	// Command is set for a schema command, and Body for a query. SHOW is a query that calls a
	// procedure.
	Command schema.Command
	Body    Pipeline
	Columns []Column

	// Vars is indexed by Var; add to it with NewVar.
	Vars   []VarInfo
	Params []ParamInfo
	// Pinned lists the ordinals of lifted literals whose spelling the plan depends on.
	Pinned   []int
	Mentions []Mention
	Warnings []fault.Warning
}

// NewVar adds a variable.
func (q *Query) NewVar(name string, typ value.Type) Var {
	if len(q.Vars) == 0 {
		q.Vars = append(q.Vars, VarInfo{})
	}
	q.Vars = append(q.Vars, VarInfo{Name: name, Type: typ})
	return Var(len(q.Vars) - 1)
}

// Pipeline is a list of operators, first to last.
type Pipeline []Op

// Op is an operator. Every one is a pointer to a struct that embeds Estimate.
type Op interface {
	// Parts lists what the operator holds, for code that treats all operators alike.
	Parts() Parts
	estimate() *Estimate
}

// Parts is an operator taken apart.
type Parts struct {
	// Exprs may point to nil expressions.
	Exprs  []*Expr
	Bodies []*Pipeline
	// Reads lists the variables read other than through Exprs and Bodies, and Defines those
	// added to the row. Locals are seen only by Exprs. All may hold NoVar.
	Reads, Defines, Locals []Var
}

// Estimate is the planner's guess at how many rows an operator gives, and how many nanoseconds
// it takes on one core.
type Estimate struct {
	Rows, Cost float64
}

func (e *Estimate) estimate() *Estimate { return e }

// EstimateOf returns the operator's estimate, to read or to set.
func EstimateOf(op Op) *Estimate { return op.estimate() }

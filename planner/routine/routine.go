// Package routine describes functions and procedures to the binder, which checks calls
// without knowing how they run.
//
// It is part of the engine and not offered as API.
package routine

import "github.com/uniq-db/uniq/value"

// Field is a parameter or an output column.
type Field struct {
	Name string
	Type value.Type
}

// UserCategory is that of the functions which a program registers.
const UserCategory = "user"

// Function is the signature of a scalar or aggregating function.
type Function struct {
	// Name is the documented spelling. Calls match it in any letter case.
	Name     string
	Category string
	Doc      string
	Params   []Field
	// Optional counts the last parameters that a call may leave out.
	Optional int
	// Variadic lets the last parameter repeat.
	Variadic bool
	Result   value.Type
	// Aggregate marks a function over the rows of a group.
	Aggregate bool
	// Volatile marks a function whose calls differ for the same arguments within a statement.
	Volatile bool
	// ReadsGraph marks a function whose result can change when the statement writes.
	ReadsGraph bool
}

// Procedure is the signature of a procedure.
type Procedure struct {
	Name   string
	Doc    string
	Params []Field
	// Optional counts the last parameters that a call may leave out.
	Optional int
	// Outputs is empty for a procedure that passes each input row on unchanged.
	Outputs []Field
}

// Library finds routines by name, in any letter case.
type Library interface {
	Function(name string) (*Function, bool)
	Procedure(name string) (*Procedure, bool)
	Functions() []*Function
	Procedures() []*Procedure
}

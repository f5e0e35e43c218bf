// Package fault is the error that every layer of the engine reports.
//
// It is part of the engine and not offered as API.
package fault

import (
	"errors"
	"fmt"
)

// Kind is the class of an error. The Cypher kinds carry openCypher's names.
type Kind string

// The kinds of error.
const (
	Syntax           Kind = "SyntaxError"
	Semantic         Kind = "SemanticError"
	Type             Kind = "TypeError"
	Argument         Kind = "ArgumentError"
	Arithmetic       Kind = "ArithmeticError"
	ParameterMissing Kind = "ParameterMissing"
	Procedure        Kind = "ProcedureError"
	EntityNotFound   Kind = "EntityNotFound"
	Constraint       Kind = "ConstraintVerificationFailed"
	Schema           Kind = "SchemaError"
	Unsupported      Kind = "Unsupported"
	Input            Kind = "InputError"
	Limit            Kind = "LimitExceeded"
	Canceled         Kind = "Canceled"
	Transaction      Kind = "TransactionError"
	ReadOnly         Kind = "ReadOnly"
	Locked           Kind = "Locked"
	Closed           Kind = "Closed"
	Corrupt          Kind = "Corrupt"
	IO               Kind = "IOError"
	Internal         Kind = "InternalError"
)

// Pos is a place in a statement: its byte offset plus one. Zero is no place.
type Pos int

// Error says what is wrong, where, and what to do about it.
type Error struct {
	Kind Kind
	// Detail narrows the kind, in openCypher's words where it has them, such as "UndefinedVariable".
	Detail  string
	Message string
	Hint    string
	Pos     Pos
	// Runtime is set once the statement has begun to run.
	Runtime bool
	Cause   error
}

// New returns an error with a formatted message. A %w verb sets its cause.
func New(kind Kind, detail, format string, args ...any) *Error {
	err := fmt.Errorf(format, args...)
	return &Error{Kind: kind, Detail: detail, Message: err.Error(), Cause: errors.Unwrap(err)}
}

// At returns a copy of e placed at pos, unless e has a place already.
func (e *Error) At(pos Pos) *Error {
	placed := *e
	if placed.Pos == 0 {
		placed.Pos = pos
	}
	return &placed
}

// WithHint returns a copy of e that says what to do.
func (e *Error) WithHint(format string, args ...any) *Error {
	hinted := *e
	hinted.Hint = fmt.Sprintf(format, args...)
	return &hinted
}

func (e *Error) Error() string {
	if e.Hint == "" {
		return e.Message
	}
	return e.Message + "; " + e.Hint
}

func (e *Error) Unwrap() error { return e.Cause }

// At places err at pos if it is an *Error without a place. Other errors, and nil, pass through.
func At(err error, pos Pos) error {
	if e, ok := errors.AsType[*Error](err); ok && e.Pos == 0 {
		return e.At(pos)
	}
	return err
}

// Warning is a remark beside a result that does not stop the statement.
type Warning struct {
	Code    string
	Message string
	Pos     Pos
}

package uniq

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/uniq-db/uniq/internal/fault"
)

// ErrorKind is the class of an [Error]. Each kind is itself an error, for errors.Is.
type ErrorKind string

// Error returns the kind's name.
func (k ErrorKind) Error() string { return string(k) }

// The kinds of error. Those that openCypher defines carry its names.
const (
	ErrSyntax           ErrorKind = "SyntaxError"                  // the statement is not valid Cypher
	ErrSemantic         ErrorKind = "SemanticError"                // it asks for something meaningless
	ErrType             ErrorKind = "TypeError"                    // a value has the wrong type
	ErrArgument         ErrorKind = "ArgumentError"                // an argument or option is out of range
	ErrArithmetic       ErrorKind = "ArithmeticError"              // overflow, or division by zero
	ErrParameterMissing ErrorKind = "ParameterMissing"             // a $name has no value
	ErrProcedure        ErrorKind = "ProcedureError"               // a routine is unknown, or failed
	ErrEntityNotFound   ErrorKind = "EntityNotFound"               // a node or edge is gone
	ErrConstraint       ErrorKind = "ConstraintVerificationFailed" // a write breaks a rule of the data
	ErrSchema           ErrorKind = "SchemaError"                  // a definition or index is wrong or missing
	ErrUnsupported      ErrorKind = "Unsupported"                  // uniq lacks the feature
	ErrInput            ErrorKind = "InputError"                   // a file is malformed
	ErrLimit            ErrorKind = "LimitExceeded"                // a limit on memory or size was reached
	ErrCanceled         ErrorKind = "Canceled"                     // the context ended; its error is the cause
	ErrTransaction      ErrorKind = "TransactionError"             // the transaction has ended, or none is open
	ErrReadOnly         ErrorKind = "ReadOnly"                     // a write through a read-only handle
	ErrLocked           ErrorKind = "Locked"                       // another handle has the database open for writing
	ErrClosed           ErrorKind = "Closed"                       // the database or the rows are closed
	ErrCorrupt          ErrorKind = "Corrupt"                      // a file of the database is damaged
	ErrIO               ErrorKind = "IOError"                      // the operating system failed
	ErrNoRows           ErrorKind = "NoRows"                       // QueryRow found no row
	ErrInternal         ErrorKind = "InternalError"                // a fault in uniq
)

// Error says what went wrong, where, and what to do about it.
type Error struct {
	Kind ErrorKind
	// Detail narrows the kind, in openCypher's words where it has them, such as "UndefinedVariable".
	Detail  string
	Message string
	// Hint is advice, and may be empty.
	Hint string
	// Line and Column count from 1, in characters of the text that was run. They are 0 for an
	// error that has no place in it.
	Line, Column int
	// Runtime is set if the statement had begun to run, and clear if it was refused before.
	Runtime bool

	// before and after are the line's text on either side of the place.
	before, after string
	cause         error
}

// Error returns the place, the message and the hint on one line.
func (e *Error) Error() string {
	text := e.Message
	if e.Line > 0 {
		text = fmt.Sprintf("line %d:%d: %s", e.Line, e.Column, text)
	}
	if e.Hint != "" {
		text += "; " + e.Hint
	}
	return text
}

// Is reports whether target is the error's kind.
func (e *Error) Is(target error) bool { return target == error(e.Kind) }

// Unwrap returns the cause, such as context.Canceled, or nil.
func (e *Error) Unwrap() error { return e.cause }

// Excerpt returns two lines: the text around the error, and a caret under its place. It is
// empty if the error has no place.
func (e *Error) Excerpt() string {
	if e.Line == 0 {
		return ""
	}
	cells := 0
	for _, r := range e.before {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		default:
			cells++
		}
	}
	return e.before + e.after + "\n" + strings.Repeat(" ", cells) + "^"
}

// Warning is a remark beside a result, such as that no node has a label.
type Warning struct {
	// Code names the kind of remark, such as "UnknownLabel".
	Code    string
	Message string
	// Line and Column are as in [Error].
	Line, Column int
}

// String returns the place and the message.
func (w Warning) String() string {
	if w.Line == 0 {
		return w.Message
	}
	return fmt.Sprintf("line %d:%d: %s", w.Line, w.Column, w.Message)
}

// source is a statement's place in the text that the caller gave.
type source struct {
	text  string
	start int
}

// locate returns the line and column of pos, and the text on either side of it in that line.
func (s source) locate(pos fault.Pos) (line, column int, before, after string) {
	if pos <= 0 || s.text == "" {
		return 0, 0, "", ""
	}
	offset := min(s.start+int(pos)-1, len(s.text))
	before = s.text[strings.LastIndexByte(s.text[:offset], '\n')+1 : offset]
	after, _, _ = strings.Cut(s.text[offset:], "\n")
	return strings.Count(s.text[:offset], "\n") + 1, utf8.RuneCountInString(before) + 1, before, after
}

func (s source) appendWarnings(dst []Warning, warnings []fault.Warning) []Warning {
	for _, w := range warnings {
		line, column, _, _ := s.locate(w.Pos)
		dst = append(dst, Warning{w.Code, w.Message, line, column})
	}
	return dst
}

// excerptBytes is how much of a line an error keeps on each side of its place.
const excerptBytes = 60

// wrap turns any error of the engine into an *Error. It returns nil for nil.
func (s source) wrap(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := err.(*Error); ok { //nolint:errorlint // One that is wrapped has more to say.
		return e
	}
	f, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return foreignError(err)
	}
	e := &Error{Kind: ErrorKind(f.Kind), Detail: f.Detail, Message: f.Message, Hint: f.Hint, Runtime: f.Runtime, cause: f.Cause}
	if err != error(f) { //nolint:errorlint // Asks whether f is wrapped.
		e.Message = strings.TrimSuffix(err.Error(), "; "+f.Hint)
	}
	var before, after string
	e.Line, e.Column, before, after = s.locate(f.Pos)
	if len(before) > excerptBytes {
		before = "…" + strings.ToValidUTF8(before[len(before)-excerptBytes:], "")
	}
	if len(after) > excerptBytes {
		after = strings.ToValidUTF8(after[:excerptBytes], "") + "…"
	}
	e.before, e.after = printable(before), strings.TrimRight(printable(after), " ")
	return e
}

// wrap is for errors that have no place in a statement.
func wrap(err error) error { return source{}.wrap(err) }

// foreignError classifies an error that the engine passed on and did not make.
func foreignError(err error) *Error {
	e := &Error{Kind: ErrIO, Message: err.Error(), cause: err}
	if inner, ok := errors.AsType[*Error](err); ok {
		e.Kind, e.Detail = inner.Kind, inner.Detail
	} else if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		e.Kind = ErrCanceled
	} else if errors.Is(err, fs.ErrClosed) {
		e.Kind = ErrClosed
	}
	return e
}

func newError(kind ErrorKind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) withHint(hint string) *Error {
	e.Hint = hint
	return e
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, strings.Clone(text))
}

// recoverInto, when deferred, turns a panic into an error.
func recoverInto(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *fault.Error:
		*err = wrap(cause)
	default:
		*err = newError(ErrInternal, "internal error: %v", cause).withHint("please report it, with the statement")
	}
}

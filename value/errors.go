package value

import "github.com/uniq-db/uniq/internal/fault"

func invalid(format string, args ...any) *fault.Error {
	return fault.New(fault.Argument, "InvalidArgumentValue", format, args...)
}

func wrongType(format string, args ...any) *fault.Error {
	return fault.New(fault.Type, "InvalidArgumentType", format, args...)
}

func outOfRange(format string, args ...any) *fault.Error {
	return fault.New(fault.Argument, "NumberOutOfRange", format, args...)
}

// ErrOverflow and ErrDivisionByZero are the errors of integer arithmetic.
var (
	ErrOverflow       = fault.New(fault.Arithmetic, "IntegerOverflow", "the result does not fit in a 64-bit integer")
	ErrDivisionByZero = fault.New(fault.Arithmetic, "DivisionByZero", "division by zero")
)

package input

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/value"
)

// Place is a file, with the word for the things that are counted in it.
type Place struct {
	File, Unit string
}

// Lines returns the place of a text file.
func (f *File) Lines() Place { return Place{f.Name, "line"} }

// Rows returns the place of a file that has rows and no lines.
func (f *File) Rows() Place { return Place{f.Name, "row"} }

// placed is an error that already names its file.
type placed struct{ fault *fault.Error }

func (p placed) Error() string { return p.fault.Error() }
func (p placed) Unwrap() error { return p.fault }

// Errorf returns a fault of the input that has no place yet.
func Errorf(format string, args ...any) *fault.Error {
	return fault.New(fault.Input, "", format, args...)
}

// Within puts the name of a column or property before err's message.
func Within(noun, name string, err error) error {
	return prefixed(noun+" "+Quote(name)+": ", err)
}

// Quote returns text from a file as a message can show it.
func Quote(text string) string { return value.Brief(value.String(text)) }

// At puts the file and a line or row before err's message, unless it has a place. 0 is no line.
func (p Place) At(n int, err error) error {
	if _, done := errors.AsType[placed](err); done || err == nil ||
		errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	if e, ok := errors.AsType[*textfile.Error](err); ok {
		located := Errorf("%s", e.Message)
		if e.Encoding {
			located.Hint = "name its encoding with --encoding"
		}
		n, p.Unit, err = e.Line, "line", located
	}
	if n == 0 {
		return placed{prefixed(p.File+": ", err)}
	}
	return placed{prefixed(fmt.Sprintf("%s: %s %d: ", p.File, p.Unit, n), err)}
}

// Locate puts the file's name before err's message, unless it has a place.
func (f *File) Locate(err error) error { return f.Lines().At(0, err) }

func prefixed(prefix string, err error) *fault.Error {
	if e, ok := errors.AsType[*fault.Error](err); ok {
		copied := *e
		if copied.Message = prefix + e.Message; e.Kind == fault.Argument {
			copied.Kind = fault.Input
		}
		return &copied
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return fault.New(fault.IO, "", "%s%w", prefix, e.Err)
	}
	return Errorf("%s%w", prefix, err)
}

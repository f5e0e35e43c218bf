// Package jsontext reads JSON as a stream, forgiving what hand-written files have, and writes
// values with notes on the types that JSON lacks.
//
// It is part of the engine and not offered as API.
package jsontext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/value"
)

// Reader reads JSON values from UTF-8 text. It accepts trailing commas, comments, NaN and
// Infinity. Its errors are *textfile.Error, or come from the text's reader.
type Reader struct {
	// WideIntegers is set once an integer has been read as text.
	WideIntegers bool

	r   io.Reader
	buf []byte
	at  int
	err error

	line, depth          int
	maxNesting, maxBytes int
	// spent counts the bytes of the value that is being built.
	spent int
	text  []byte
	names map[string]string
}

// frameLevels is the nesting that a file's own structure may add around a value.
const frameLevels = 8

// NewReader returns a reader of r, with limits on the nesting and the size of one value.
func NewReader(r io.Reader, maxNesting, maxBytes int) *Reader {
	return &Reader{r: r, buf: make([]byte, 0, 64<<10), line: 1, maxNesting: maxNesting, maxBytes: maxBytes, names: map[string]string{}}
}

// Parse reads a text that is one value.
func Parse(text string, maxNesting int) (value.Value, error) {
	if maxNesting == 0 {
		maxNesting = value.DefaultNesting
	}
	r := Reader{buf: []byte(text), err: io.EOF, line: 1, maxNesting: maxNesting, maxBytes: 32 * (len(text) + 1)}
	v, err := r.Value()
	if err == nil {
		err = r.End()
	}
	if e, ok := err.(*textfile.Error); ok { //nolint:errorlint // it is made here, and never wrapped
		return nil, fmt.Errorf("%s is not JSON: %s", value.Brief(value.String(text)), e.Message)
	}
	return v, err
}

// Line returns the line of the next token.
func (r *Reader) Line() int {
	r.Peek()
	return r.line
}

// Errorf returns an error at the present line.
func (r *Reader) Errorf(format string, args ...any) error {
	return &textfile.Error{Line: r.line, Message: fmt.Sprintf(format, args...)}
}

// Expected returns the error for a token that is not what is wanted.
func (r *Reader) Expected(what string) error {
	if r.fill(16); r.at < len(r.buf) {
		found, _, _ := bytes.Cut(r.buf[r.at:min(r.at+16, len(r.buf))], []byte{'\n'})
		return r.Errorf("expected %s, found %q", what, bytes.ToValidUTF8(found, nil))
	}
	if !errors.Is(r.err, io.EOF) {
		return r.err
	}
	return r.Errorf("expected %s, but the text ends", what)
}

// fill reports whether n more bytes are there, reading if it must.
func (r *Reader) fill(n int) bool {
	for len(r.buf)-r.at < n && r.err == nil {
		kept := copy(r.buf, r.buf[r.at:])
		var read int
		read, r.err = r.r.Read(r.buf[kept:cap(r.buf)])
		r.buf, r.at = r.buf[:kept+read], 0
	}
	return len(r.buf)-r.at >= n
}

// Peek returns the first byte of the next token, or 0 at the end.
func (r *Reader) Peek() byte {
	for r.at < len(r.buf) || r.fill(1) {
		switch c := r.buf[r.at]; c {
		case '\n':
			r.line++
		case ' ', '\t', '\r':
		case '/':
			if !r.skipComment() {
				return c
			}
			continue
		default:
			return c
		}
		r.at++
	}
	return 0
}

func (r *Reader) skipComment() bool {
	if !r.fill(2) || r.buf[r.at+1] != '/' && r.buf[r.at+1] != '*' {
		return false
	}
	block := r.buf[r.at+1] == '*'
	for r.at += 2; r.fill(1); r.at++ {
		switch c := r.buf[r.at]; {
		case !block && (c == '\n' || c == '\r'):
			return true
		case c == '\n':
			r.line++
		case block && c == '*' && r.fill(2) && r.buf[r.at+1] == '/':
			r.at += 2
			return true
		}
	}
	return true
}

// Take consumes the next token if it is c.
func (r *Reader) Take(c byte) bool {
	if r.Peek() != c {
		return false
	}
	r.at++
	return true
}

// More reports whether any token is left.
func (r *Reader) More() bool { return r.Peek() != 0 || r.at < len(r.buf) || !errors.Is(r.err, io.EOF) }

// End fails if any token is left.
func (r *Reader) End() error {
	if r.More() {
		return r.Expected("the end of the text")
	}
	return nil
}

// Array calls element before each element, which must read it. Null is an empty array.
func (r *Reader) Array(element func() error) error { return r.sequence('[', ']', "an array", element) }

// Object calls member before each member's value, which must read it. Null is an empty object.
func (r *Reader) Object(member func(name string) error) error {
	return r.sequence('{', '}', "an object", func() error {
		if r.Peek() != '"' {
			return r.Expected("a name in double quotes")
		}
		if err := r.scanString(); err != nil {
			return err
		}
		name := r.name()
		if !r.Take(':') {
			return r.Expected("`:`")
		}
		return member(name)
	})
}

// name returns the scanned string, sharing one copy among the uses of a common name.
func (r *Reader) name() string {
	const mostNames, longestName = 1024, 64
	name, ok := r.names[string(r.text)]
	if !ok {
		if name = string(r.text); r.names != nil && len(r.names) < mostNames && len(name) <= longestName {
			r.names[name] = name
		}
	}
	return name
}

func (r *Reader) sequence(open, end byte, noun string, item func() error) error {
	if r.Peek() == 'n' {
		_, err := r.word()
		return err
	}
	if !r.Take(open) {
		return r.Expected(noun)
	}
	if r.depth++; r.depth > r.maxNesting+frameLevels {
		return r.Errorf("the text is nested deeper than the limit of %d levels", r.maxNesting)
	}
	for !r.Take(end) {
		if err := item(); err != nil {
			return err
		}
		if !r.Take(',') && r.Peek() != end {
			return r.Expected("`,` or `" + string(end) + "`")
		}
	}
	r.depth--
	return nil
}

// Skip reads a value and keeps nothing.
func (r *Reader) Skip() (err error) {
	switch r.Peek() {
	case '{':
		return r.Object(func(string) error { return r.Skip() })
	case '[':
		return r.Array(r.Skip)
	case '"':
		return r.scanString()
	}
	if r.scanWord(); len(r.text) == 0 {
		return r.Expected("a value")
	}
	return nil
}

// Value reads a value. An array is a value.List, whatever it holds.
func (r *Reader) Value() (value.Value, error) {
	r.spent = 0
	return r.value()
}

func (r *Reader) value() (value.Value, error) {
	if r.spent += value.SlotSize; r.spent > r.maxBytes {
		return nil, r.tooLarge()
	}
	switch r.Peek() {
	case '{':
		m := value.Map{}
		return m, r.Object(func(name string) (err error) {
			r.spent += len(name)
			m[name], err = r.value()
			return err
		})
	case '[':
		list := value.List{}
		err := r.Array(func() error {
			v, err := r.value()
			list = append(list, v)
			return err
		})
		return slices.Clip(list), err
	case '"':
		err := r.scanString()
		r.spent += len(r.text)
		return value.String(r.text), err
	}
	return r.word()
}

func (r *Reader) tooLarge() error {
	return r.Errorf("a value is larger than the limit of %d bytes", r.maxBytes)
}

func (r *Reader) scanWord() {
	const longest = 1024
	for r.text = r.text[:0]; len(r.text) < longest && (r.at < len(r.buf) || r.fill(1)); r.at++ {
		c := r.buf[r.at]
		if c-'0' > 9 && c|0x20-'a' >= 26 && c != '-' && c != '+' && c != '.' {
			break
		}
		r.text = append(r.text, c)
	}
}

// word reads a number or a keyword. An integer that 64 bits cannot hold stays text, since
// a float would round it.
func (r *Reader) word() (value.Value, error) {
	r.scanWord()
	switch string(r.text) {
	case "":
		return nil, r.Expected("a value")
	case "null":
		return nil, nil
	case "true", "false":
		return value.Bool(r.text[0] == 't'), nil
	case "NaN", "Infinity", "-Infinity":
	default:
		digits := bytes.TrimPrefix(r.text, []byte{'-'})
		if len(digits) == 0 || digits[0]-'0' > 9 || len(digits) > 1 && digits[0] == '0' && !bytes.ContainsAny(digits[1:2], ".eE") {
			return nil, r.Errorf("expected a value, found %.40q", r.text)
		}
		if !bytes.ContainsAny(digits, ".eE") {
			if n, err := strconv.ParseInt(string(r.text), 10, 64); err == nil {
				return value.Int(n), nil
			}
			if !bytes.ContainsFunc(digits, func(c rune) bool { return c < '0' || c > '9' }) {
				r.WideIntegers = true
				return value.String(r.text), nil
			}
		}
	}
	f, err := strconv.ParseFloat(string(r.text), 64)
	if err != nil {
		return nil, r.Errorf("%.40q is not a number that a 64-bit float can hold", r.text)
	}
	return value.Float(f), nil
}

// Each calls record before each record, which must read it. Records are the elements of the
// outermost array, or values that follow one another as in JSON Lines.
func (r *Reader) Each(record func() error) error {
	for r.More() {
		var err error
		if r.Peek() == '[' {
			err = r.Array(record)
		} else {
			err = record()
		}
		if err != nil {
			return err
		}
		r.Take(',')
	}
	return nil
}

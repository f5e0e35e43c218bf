package schemafile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// item is a JSON value that knows its place, and keeps an object's members in order. Asking an
// item for what it is not records an error in its source and gives a zero, so that readers need
// no checks of their own. The nil item is one that is absent or null.
type item struct {
	source *source
	parent *item
	// name is the key of a member, and offset the end of the item's first token.
	name   string
	offset int64
	// token is the value of a scalar, or the opening json.Delim.
	token    json.Token
	children []*item
	// asked lists the keys that a reader has looked for.
	asked []string
}

type source struct {
	text     []byte
	err      error
	warnings []string
}

const (
	objectToken = json.Delim('{')
	arrayToken  = json.Delim('[')
)

func readJSON(text []byte) (*item, error) {
	src := &source{text: text}
	if !utf8.Valid(text) {
		return nil, schema.Errorf("the schema is not UTF-8 text")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	root := &item{source: src}
	err := root.read(decoder, 0)
	if err == nil {
		if _, err = decoder.Token(); errors.Is(err, io.EOF) {
			return root, src.err
		}
		err = errors.New("there is more after its end")
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return nil, schema.Errorf("line %d of the schema is not valid JSON: %v", src.line(decoder.InputOffset()), err)
}

func (s *source) line(offset int64) int { return 1 + bytes.Count(s.text[:offset], []byte("\n")) }

func (it *item) read(decoder *json.Decoder, depth int) (err error) {
	if depth > value.DefaultNesting {
		return fmt.Errorf("it nests deeper than the limit of %d levels", value.DefaultNesting)
	}
	if it.token, err = decoder.Token(); err != nil {
		return err
	}
	if it.offset = decoder.InputOffset(); !it.isObject() && !it.isArray() {
		return nil
	}
	seen := map[string]bool{}
	for decoder.More() {
		child := &item{source: it.source, parent: it, name: strconv.Itoa(len(it.children))}
		if it.isObject() {
			key, err := decoder.Token()
			if err != nil {
				return err
			}
			child.name, _ = key.(string)
		}
		if err := child.read(decoder, depth+1); err != nil {
			return err
		}
		if seen[child.name] {
			child.fail("is given twice")
		}
		seen[child.name] = true
		it.children = append(it.children, child)
	}
	_, err = decoder.Token()
	return err
}

func (it *item) isObject() bool { return it != nil && it.token == objectToken }
func (it *item) isArray() bool  { return it != nil && it.token == arrayToken }

func (it *item) path() string {
	switch {
	case it.parent == nil:
		return "the top level"
	case it.parent.isArray():
		return it.parent.path() + "[" + it.name + "]"
	case it.parent.parent == nil:
		return value.FormatName(it.name)
	}
	return it.parent.path() + "." + value.FormatName(it.name)
}

func (it *item) describe(format string, args ...any) string {
	return fmt.Sprintf("line %d of the schema: %s %s", it.source.line(it.offset), it.path(), fmt.Sprintf(format, args...))
}

// fail records an error, unless there is one already. The message follows the item's path.
func (it *item) fail(format string, args ...any) {
	if it.source.err == nil {
		it.source.err = fault.New(fault.Schema, "", "%s", it.describe(format, args...))
	}
}

func (it *item) check(err error) {
	if err != nil {
		it.fail("is wrong: %v", err)
	}
}

// warn records that the item is understood but has no effect here.
func (it *item) warn(format string, args ...any) {
	if it != nil {
		it.source.warnings = append(it.source.warnings, it.describe(format, args...))
	}
}

// members returns the members of an object.
func (it *item) members() []*item {
	if it.isObject() {
		return it.children
	}
	if it != nil {
		it.fail("must be an object")
	}
	return nil
}

// elements returns the elements of an array.
func (it *item) elements() []*item {
	if it.isArray() {
		return it.children
	}
	if it != nil {
		it.fail("must be an array")
	}
	return nil
}

// get returns the first of the named members that is there.
func (it *item) get(names ...string) *item {
	for _, name := range names {
		if it != nil {
			it.asked = append(it.asked, name)
		}
		for _, child := range it.members() {
			if child.name == name && child.token != nil {
				return child
			}
		}
	}
	return nil
}

// need is get for a member that must be there.
func (it *item) need(names ...string) *item {
	child := it.get(names...)
	if child == nil && it != nil {
		it.fail("needs %q", names[0])
	}
	return child
}

// done refuses the members that nobody asked for, unless they are remarks or say nothing.
func (it *item) done(remarks ...string) {
	for _, child := range it.members() {
		empty := child.token == nil || (child.isArray() || child.isObject()) && len(child.children) == 0
		if empty || child.name == "description" || slices.Contains(it.asked, child.name) || slices.Contains(remarks, child.name) {
			continue
		}
		if closest, ok := spelling.Closest(child.name, it.asked); ok {
			child.fail("is not known; did you mean %q?", closest)
		}
		child.fail("is not known here")
	}
}

func scalar[T any](it *item, what string) (x T) {
	if it == nil {
		return x
	}
	x, ok := it.token.(T)
	if !ok {
		it.fail("must be %s", what)
	}
	return x
}

func (it *item) text() string        { return scalar[string](it, "a string") }
func (it *item) flag() bool          { return scalar[bool](it, "true or false") }
func (it *item) number() json.Number { return scalar[json.Number](it, "a number") }

// version reads a string or a number as text.
func (it *item) version() string {
	if it != nil {
		if n, ok := it.token.(json.Number); ok {
			return string(n)
		}
	}
	return it.text()
}

func (it *item) count() *int {
	if it == nil {
		return nil
	}
	f, err := it.number().Float64()
	if err != nil || f < 0 || f > math.MaxInt32 || f != math.Trunc(f) {
		it.fail("must be a whole number from 0 to %d", math.MaxInt32)
		return new(0)
	}
	return new(int(f))
}

// texts reads an array of strings, or one string. It is nil only if the item is.
func (it *item) texts() []string {
	if it == nil {
		return nil
	}
	if !it.isArray() {
		return []string{it.text()}
	}
	texts := make([]string, len(it.children))
	for i, child := range it.children {
		texts[i] = child.text()
	}
	return texts
}

// variant reads one of Rust's enums, which is a name or an object with one member, the content.
func (it *item) variant() (name string, content *item) {
	if it.isObject() && len(it.children) == 1 {
		return it.children[0].name, it.children[0]
	}
	return it.text(), nil
}

func (it *item) value() value.Value {
	switch token := it.token.(type) {
	case string:
		return value.String(token)
	case bool:
		return value.Bool(token)
	case json.Number:
		v, err := value.ParseJSON(string(token), 1)
		it.check(err)
		return v
	case nil:
		return nil
	}
	if it.isObject() {
		return it.object()
	}
	list := make(value.List, len(it.children))
	for i, child := range it.children {
		list[i] = child.value()
	}
	return list
}

func (it *item) object() value.Map {
	m := value.Map{}
	for _, child := range it.members() {
		m[child.name] = child.value()
	}
	return m
}

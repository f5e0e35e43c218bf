// Package jsonpath evaluates RFC 9535 queries over stored documents.
//
// github.com/theory/jsonpath parses a query and runs its filters. The walk is ours, so that it
// reads only the parts that it passes, and visits an object's members in byte order of their names.
//
// It is part of the engine and not offered as API.
package jsonpath

import (
	"fmt"
	"strings"
	"unicode"

	rfc "github.com/theory/jsonpath"
	"github.com/theory/jsonpath/spec"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// maxLength bounds a query's text, and with it the depth of the walk.
const maxLength = 64 << 10

// Path is a parsed query. It is safe for concurrent use.
type Path struct {
	text     string
	segments []*spec.Segment
	// steps is nil unless the path is simple.
	steps []Step
	// readsRoot is set if a filter may refer to $.
	readsRoot bool
}

// Step is one segment of a simple path.
type Step struct {
	Kind  StepKind
	Name  string
	Index int64
}

// StepKind says what a Step selects.
type StepKind uint8

// The kinds of step.
const (
	Member   StepKind = iota // the member Name of an object
	Element                  // the element Index of an array, from the end if negative
	Wildcard                 // every member or element
)

// Parse reads a query.
func Parse(text string) (*Path, error) {
	exact, depth := redirectFilters(text)
	if len(text) > maxLength || depth > value.DefaultNesting {
		return nil, fault.New(fault.Limit, "", "a JSON path may be at most %d bytes long and %d levels deep",
			maxLength, value.DefaultNesting)
	}
	parsed, err := rfc.Parse(text)
	if err == nil && exact != text {
		parsed, err = exactParser().Parse(exact)
	}
	if err != nil {
		invalid := fault.New(fault.Argument, "InvalidJSONPath", "invalid JSON path %s: %s",
			value.Brief(value.String(text)), strings.TrimPrefix(err.Error(), "jsonpath: "))
		if !strings.HasPrefix(text, "$") {
			invalid = invalid.WithHint("a path starts with $, as in '$.name'")
		}
		return nil, invalid
	}
	p := &Path{text: strings.Clone(text), segments: parsed.Query().Segments(), readsRoot: strings.Count(text, "$") > 1}
	if p.steps = simpleSteps(p.segments); p.steps != nil {
		p.text = Canonical(p.steps)
	}
	return p, nil
}

func simpleSteps(segments []*spec.Segment) []Step {
	steps := make([]Step, len(segments))
	for i, segment := range segments {
		if segment.IsDescendant() || len(segment.Selectors()) != 1 {
			return nil
		}
		switch selector := segment.Selectors()[0].(type) {
		case spec.Name:
			steps[i] = Step{Kind: Member, Name: string(selector)}
		case spec.Index:
			steps[i] = Step{Kind: Element, Index: int64(selector)}
		case spec.WildcardSelector:
			steps[i] = Step{Kind: Wildcard}
		default:
			return nil
		}
	}
	return steps
}

// String returns a query with the same meaning. All spellings of a simple path give the same one.
func (p *Path) String() string { return p.text }

// Steps returns the steps of a simple path: one of names, indexes and wildcards only.
func (p *Path) Steps() ([]Step, bool) { return p.steps, p.steps != nil }

// Singular reports whether the path is simple and without wildcards, so that it has at most one match.
func (p *Path) Singular() bool {
	for _, step := range p.steps {
		if step.Kind == Wildcard {
			return false
		}
	}
	return p.steps != nil
}

// Canonical returns what String gives for the simple path with those steps.
func Canonical(steps []Step) string {
	text := []byte("$")
	for _, step := range steps {
		switch {
		case step.Kind == Wildcard:
			text = append(text, "[*]"...)
		case step.Kind == Element:
			text = fmt.Appendf(text, "[%d]", step.Index)
		case isShorthand(step.Name):
			text = append(append(text, '.'), step.Name...)
		default:
			text = append(value.AppendJSONString(append(text, '['), step.Name), ']')
		}
	}
	return string(text)
}

func isShorthand(name string) bool {
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || r < '0' || r > '9') {
			return false
		}
	}
	return name != ""
}

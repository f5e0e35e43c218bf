package jsonpath

import (
	"github.com/theory/jsonpath/spec"

	"github.com/uniq-db/uniq/value"
)

// Each calls yield with each match in a stored document, itself in stored form, until yield
// returns false. A simple path allocates nothing. Any other calls check, which may be nil, as it
// goes, and stops at its error.
func (p *Path) Each(doc string, check func() error, yield func(match string) bool) error {
	if p.steps != nil {
		follow(p.steps, doc, yield)
		return nil
	}
	w := walker{check: check, yield: yield}
	if p.readsRoot {
		w.root = w.native(doc)
	}
	w.walk(p.segments, doc)
	return w.err
}

func follow(steps []Step, doc string, yield func(string) bool) bool {
	for i, step := range steps {
		var found bool
		switch step.Kind {
		case Member:
			doc, found = value.DocumentField(doc, step.Name)
		case Element:
			doc, found = value.DocumentIndex(doc, step.Index)
		case Wildcard:
			for child := range value.DocumentLen(doc) {
				if !follow(steps[i+1:], value.DocumentChild(doc, child), yield) {
					return false
				}
			}
		}
		if !found {
			return true
		}
	}
	return yield(doc)
}

// walker runs a path that is not simple. Its methods return false to stop.
type walker struct {
	root    any
	check   func() error
	yield   func(string) bool
	visited int
	err     error
}

const checkEvery = 256

func (w *walker) proceed() bool {
	if w.visited++; w.visited%checkEvery == 0 && w.check != nil && w.err == nil {
		w.err = w.check()
	}
	return w.err == nil
}

func (w *walker) walk(segments []*spec.Segment, doc string) bool {
	if !w.proceed() {
		return false
	}
	if len(segments) == 0 {
		return w.yield(doc)
	}
	for _, selector := range segments[0].Selectors() {
		if !w.selectFrom(selector, segments[1:], doc) {
			return false
		}
	}
	return !segments[0].IsDescendant() || w.walkChildren(segments, doc, nil)
}

func (w *walker) selectFrom(selector spec.Selector, rest []*spec.Segment, doc string) bool {
	switch selector := selector.(type) {
	case spec.Name:
		child, ok := value.DocumentField(doc, string(selector))
		return !ok || w.walk(rest, child)
	case spec.Index:
		child, ok := value.DocumentIndex(doc, int64(selector))
		return !ok || w.walk(rest, child)
	case spec.SliceSelector:
		return value.DocumentKind(doc) != value.KindList || w.walkSlice(selector, rest, doc)
	case *spec.FilterSelector:
		return w.walkChildren(rest, doc, selector)
	}
	return w.walkChildren(rest, doc, nil)
}

func (w *walker) walkChildren(segments []*spec.Segment, doc string, filter *spec.FilterSelector) bool {
	for i := range value.DocumentLen(doc) {
		child := value.DocumentChild(doc, i)
		if !w.proceed() || (filter == nil || filter.Eval(w.native(child), w.root)) && !w.walk(segments, child) {
			return false
		}
	}
	return true
}

func (w *walker) walkSlice(slice spec.SliceSelector, rest []*spec.Segment, doc string) bool {
	lower, upper := slice.Bounds(value.DocumentLen(doc))
	step, i := slice.Step(), lower
	if step < 0 {
		i = upper
	}
	for ; step > 0 && i < upper || step < 0 && i > lower; i += step {
		if !w.walk(rest, value.DocumentChild(doc, i)) {
			return false
		}
	}
	return true
}

// native decodes a document into the Go values that filters read.
func (w *walker) native(doc string) any {
	v, err := value.DecodeDocument(doc)
	if err != nil {
		w.err = err
	}
	return toNative(v)
}

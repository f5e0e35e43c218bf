package plan

import "slices"

// LabelOp is the operator of a LabelTest.
type LabelOp uint8

// The forms of a label expression: a name, `%`, `!`, `&` (or several colons) and `|`.
const (
	LabelIs LabelOp = iota
	LabelAny
	LabelNot
	LabelAnd
	LabelOr
)

// LabelTest is a condition on the labels of a node or the type of an edge. Nil always holds.
type LabelTest struct {
	Op   LabelOp
	Name string
	Args []*LabelTest
}

// Holds evaluates the test for an element that has exactly these names.
func (t *LabelTest) Holds(names ...string) bool {
	if t == nil {
		return true
	}
	switch t.Op {
	case LabelIs:
		return slices.Contains(names, t.Name)
	case LabelAny:
		return len(names) > 0
	case LabelNot:
		return !t.Args[0].Holds(names...)
	default:
		decides := t.Op == LabelOr
		for _, arg := range t.Args {
			if arg.Holds(names...) == decides {
				return decides
			}
		}
		return !decides
	}
}

// Required lists the names that an element must have to pass.
func (t *LabelTest) Required() []string {
	var names []string
	switch {
	case t == nil:
	case t.Op == LabelIs:
		names = append(names, t.Name)
	case t.Op == LabelAnd:
		for _, arg := range t.Args {
			names = append(names, arg.Required()...)
		}
	}
	return names
}

// BothLabels returns the test that holds when a and b do.
func BothLabels(a, b *LabelTest) *LabelTest {
	switch {
	case a == nil:
		return b
	case b == nil || a.Op == LabelIs && b.Op == LabelIs && a.Name == b.Name:
		return a
	}
	return &LabelTest{Op: LabelAnd, Args: []*LabelTest{a, b}}
}

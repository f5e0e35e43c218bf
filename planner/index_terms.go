package planner

import (
	"slices"
	"strconv"

	"github.com/uniq-db/uniq/jsonpath"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// term is something that a condition implies: that subject, or one of its matches, stands to a
// value that does not depend on the node as op says.
type term struct {
	subject
	op    plan.BinaryOp
	value plan.Expr
	from  *condition
	// whole says that the term is all of its condition.
	whole bool
}

// itself is the function of the subject that is the whole node.
const itself = "itself"

// subject is what a term tests of a node: itself, its id or uid, a property, or a path within one.
type subject struct {
	function string
	key      string
	// A path is given by its steps if it is simple, and otherwise by its text.
	steps []jsonpath.Step
	path  string
	// choice tells apart subjects that may each stand for another of a path's matches.
	choice plan.Expr
}

func (s subject) isProperty(key string) bool {
	return s.function == "" && s.key == key && len(s.steps) == 0 && s.path == ""
}

func (s subject) equal(o subject) bool {
	return s.function == o.function && s.key == o.key && s.path == o.path && s.choice == o.choice && slices.Equal(s.steps, o.steps)
}

// within reports whether all that the subject can stand for is among the matches of a path.
func (s subject) within(path *jsonpath.Path) bool {
	steps, simple := path.Steps()
	if !simple || s.path != "" {
		return s.path == path.String()
	}
	return slices.EqualFunc(s.steps, steps, func(own, indexed jsonpath.Step) bool { return own == indexed || indexed.Kind == jsonpath.Wildcard })
}

func (s subject) then(steps ...jsonpath.Step) (subject, bool) {
	s.steps = slices.Concat(s.steps, steps)
	return s, s.function == "" && s.path == ""
}

// termFinder takes conditions on one node apart.
type termFinder struct {
	*planner
	node plan.Var
	// indexes are those that cover the node.
	indexes []*schema.Index
	// elements holds what the variables of the enclosing any(…) stand for.
	elements map[plan.Var]subject
}

func (f *termFinder) terms(c *condition, e plan.Expr) []term {
	var terms []term
	switch e := e.(type) {
	case *plan.Logical:
		for i := 0; e.Op == plan.And && i < len(e.Args); i++ {
			terms = append(terms, f.terms(c, e.Args[i])...)
		}
	case *plan.Iterate:
		if element, ok := f.elementOf(e.List, e); ok && e.Mode == plan.Any {
			f.elements[e.Var] = element
			terms = f.terms(c, e.Where)
			delete(f.elements, e.Var)
		}
	case *plan.Binary:
		t, ok := term{op: e.Op, value: e.Right, from: c, whole: plan.Expr(e) == c.expr}, false
		switch {
		case f.isFree(e.Right):
			t.subject, ok = f.subjectOf(e.Left)
		case !f.isFree(e.Left):
		case e.Op == plan.In:
			t.op, t.value = plan.Equal, e.Left
			t.subject, ok = f.elementOf(e.Right, e)
		case e.Op.IsComparison():
			t.op, t.value = e.Op.Mirror(), e.Left
			t.subject, ok = f.subjectOf(e.Right)
		}
		if ok {
			terms = append(terms, t)
		}
	}
	return terms
}

// isFree reports whether e can be computed before the node is known.
func (f *termFinder) isFree(e plan.Expr) bool {
	reads := plan.ExprReads(e)
	for v := range f.elements {
		if reads.Has(v) {
			return false
		}
	}
	return !reads.Has(f.node)
}

func (f *termFinder) subjectOf(e plan.Expr) (subject, bool) {
	switch e := e.(type) {
	case *plan.Ref:
		if e.Var == f.node {
			return subject{function: itself}, true
		}
		element, ok := f.elements[e.Var]
		return element, ok
	case *plan.Property:
		if plan.VarOf(e.Of) == f.node {
			return subject{key: e.Key}, true
		}
		if document, ok := f.documentOf(e.Of); ok {
			return document.then(jsonpath.Step{Kind: jsonpath.Member, Name: e.Key})
		}
	case *plan.Subscript:
		if document, ok := f.documentOf(e.Of); ok {
			switch index := f.pin(e.Index).(type) {
			case value.String:
				return document.then(jsonpath.Step{Kind: jsonpath.Member, Name: string(index)})
			case value.Int:
				return document.then(jsonpath.Step{Kind: jsonpath.Element, Index: int64(index)})
			}
		}
	case *plan.Call:
		switch {
		case idOf(e) == f.node:
			return subject{function: "id"}, true
		case e.Func.Name == "uid" && plan.VarOf(e.Args[0]) == f.node:
			return subject{function: "uid"}, true
		case e.Func.Name == "json_value":
			return f.matchOf(e, nil)
		}
	}
	return subject{}, false
}

// documentOf is subjectOf for something in a property that has a JSON index.
func (f *termFinder) documentOf(e plan.Expr) (subject, bool) {
	s, ok := f.subjectOf(e)
	return s, ok && s.function == "" &&
		slices.ContainsFunc(f.indexes, func(x *schema.Index) bool { return x.Kind == schema.JSONIndex && x.Properties[0] == s.key })
}

// elementOf returns the subject for the element of a list that choice picks.
func (f *termFinder) elementOf(list, choice plan.Expr) (subject, bool) {
	if call, ok := list.(*plan.Call); ok && call.Func.Name == "json_path" {
		return f.matchOf(call, choice)
	}
	s, ok := f.documentOf(list)
	if s.choice = choice; !ok {
		return s, false
	}
	return s.then(jsonpath.Step{Kind: jsonpath.Wildcard})
}

// matchOf returns the subject for a match of json_path or json_value.
func (f *termFinder) matchOf(call *plan.Call, choice plan.Expr) (subject, bool) {
	s, ok := f.documentOf(call.Args[0])
	if !ok {
		return s, false
	}
	text, _ := f.pin(call.Args[1]).(value.String)
	path, err := jsonpath.Parse(string(text))
	if err != nil {
		return s, false
	}
	if choice != nil {
		s.choice = choice
	} else if !path.Singular() {
		s.choice = call
	}
	if steps, simple := path.Steps(); simple {
		return s.then(steps...)
	}
	whole := s.isProperty(s.key)
	s.path = path.String()
	return s, whole
}

// given returns the value of a literal or a parameter, with or without a minus sign.
func given(e plan.Expr, args []value.Value) (value.Value, bool) {
	switch e := e.(type) {
	case *plan.Literal:
		return e.Value, true
	case *plan.Param:
		if e.Index < len(args) {
			return args[e.Index], true
		}
	case *plan.Unary:
		if v, ok := given(e.Arg, args); ok && e.Op == plan.Negate {
			negated, err := value.Negate(v)
			return negated, err == nil
		}
	}
	return nil, false
}

// pin returns the value that e is given in this run, or nil, and ties the plan to it.
func (p *planner) pin(e plan.Expr) value.Value {
	v, ok := given(e, p.Args)
	if key := paramsOf(e); ok && key != "" {
		then := value.Clone(v)
		p.expect("pin"+key, func(_ *storage.Snapshot, args []value.Value) bool {
			now, _ := given(e, args)
			return value.KindOf(now) == value.KindOf(then) && value.Equivalent(now, then)
		})
	}
	return v
}

// paramsOf names the parameters that exprs read.
func paramsOf(exprs ...plan.Expr) (names string) {
	for _, e := range exprs {
		plan.Visitor{Expr: func(e plan.Expr) bool {
			if param, ok := e.(*plan.Param); ok {
				names += " $" + strconv.Itoa(param.Index)
			}
			return true
		}}.WalkExpr(e)
	}
	return names
}

// An expectation is something about a run's arguments that a plan is built on.
type expectation func(*storage.Snapshot, []value.Value) bool

func (p *planner) expect(what string, holds expectation) {
	if !p.noted[what] {
		p.noted[what], p.expectations = true, append(p.expectations, holds)
	}
}

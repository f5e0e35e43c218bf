package bind

import (
	"maps"
	"slices"

	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// scope maps names to variables. WITH replaces vars, and what outer holds stays in sight.
type scope struct {
	vars  map[string]plan.Var
	outer *scope
	// grouped gives the variables that replace those of this scope and beyond after an Aggregate.
	grouped map[plan.Var]plan.Var
}

func newScope(outer *scope) *scope { return &scope{vars: map[string]plan.Var{}, outer: outer} }

// find returns NoVar for a name that is not in sight.
func (s *scope) find(name string) plan.Var {
	if s == nil {
		return plan.NoVar
	}
	v, ok := s.vars[name]
	if !ok {
		v = s.outer.find(name)
	}
	if key, ok := s.grouped[v]; ok {
		return key
	}
	return v
}

// flatten returns all that is in sight.
func (s *scope) flatten() map[string]plan.Var {
	all := map[string]plan.Var{}
	for level := s; level != nil; level = level.outer {
		for name := range level.vars {
			all[name] = s.find(name)
		}
	}
	return all
}

func (b *binder) newVar(name string, t staticType) plan.Var {
	v := b.query.NewVar(name, t.kinds)
	if t.kinds&value.TypeList != 0 {
		b.elements[v] = t.elements
	}
	return v
}

// local defines a variable that may hide another of its name, or is nameless.
func (b *binder) local(name ast.Name, t staticType) plan.Var {
	v := b.newVar(name.Text, t)
	if name.Text != "" {
		b.scope.vars[name.Text] = v
	}
	return v
}

// declare defines a variable whose name, if it has one, must be new.
func (b *binder) declare(name ast.Name, t staticType) plan.Var {
	b.mustBeNew(name)
	return b.local(name, t)
}

func (b *binder) mustBeNew(name ast.Name) {
	if b.scope.find(name.Text) != plan.NoVar {
		b.invalid(name, "VariableAlreadyBound", "variable %s is already defined", quote(name.Text))
	}
}

func (b *binder) ref(v plan.Var) typed {
	return typed{&plan.Ref{Var: v}, staticType{b.query.Vars[v].Type, b.elements[v]}}
}

// resolve is find for a variable that must be there.
func (b *binder) resolve(name string, at located) plan.Var {
	v := b.scope.find(name)
	if v != plan.NoVar || b.err != nil {
		return v
	}
	err := problem(at, "UndefinedVariable", "variable %s is not defined", quote(name))
	if slices.ContainsFunc(b.query.Vars, func(info plan.VarInfo) bool { return info.Name == name }) {
		err.Hint = "it is out of scope here: WITH passes on only what it lists, and CALL { } sees only what it imports"
	} else if meant, ok := spelling.Closest(name, slices.Sorted(maps.Keys(b.scope.flatten()))); ok {
		err.Hint = "did you mean " + quote(meant) + "?"
	}
	b.fail(err)
	return v
}

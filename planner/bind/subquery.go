package bind

import (
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// callSubquery reports whether the subquery returns nothing, and so passes its input on.
func (b *binder) callSubquery(c *ast.CallSubquery) (unit bool) {
	var imported, importable *scope
	switch {
	case c.ImportAll:
		imported = b.scope
	case c.Scoped:
		imported = newScope(nil)
		for _, name := range c.Imports {
			imported.vars[name.Text] = b.resolve(name.Text, name)
		}
	default:
		importable = b.scope
	}
	caller, firstOwn := b.scope, plan.Var(len(b.query.Vars))
	var columns []plan.Column
	body := b.nested(c, newScope(imported), func() {
		columns = b.union(c.Body, inCall, importable)
		for i, column := range columns {
			// What merely passes through needs a variable that OPTIONAL can make null.
			if column.Var < firstOwn && caller.find(column.Name) != column.Var {
				ref := b.ref(column.Var)
				columns[i].Var = b.newVar(column.Name, ref.staticType)
				b.emit(&plan.Project{Items: []plan.Item{{Var: columns[i].Var, Expr: ref.expr}}})
			}
		}
	})
	for _, column := range columns {
		if v := b.scope.find(column.Name); v != plan.NoVar && v != column.Var {
			b.fail(problem(c, "VariableAlreadyBound", "the subquery returns %s, which is already defined outside it", quote(column.Name)).
				WithHint("leave it out of the subquery's RETURN, or rename it with AS"))
		}
		b.scope.vars[column.Name] = column.Var
	}
	if unit = len(columns) == 0; c.Optional && !unit {
		b.emit(&plan.Optional{Body: body})
	} else {
		b.emit(&plan.Apply{Body: body, Unit: unit})
	}
	return unit
}

// inner binds the pipeline of an expression, which sees every variable and writes nothing.
func (b *binder) inner(at located, bind func()) plan.Pipeline {
	return b.nested(at, newScope(b.scope), func() {
		b.readOnly = true
		bind()
	})
}

func (b *binder) subquery(e *ast.Subquery) typed {
	var columns []plan.Column
	body := b.inner(e, func() { columns = b.union(e.Body, inExpression, nil) })
	switch {
	case e.Keyword == "EXISTS":
		return typed{&plan.Subquery{Mode: plan.Exists, Body: body}, boolType}
	case e.Keyword == "COUNT":
		return typed{&plan.Subquery{Mode: plan.Count, Body: body}, typeOf(value.TypeInt)}
	case len(columns) != 1:
		b.invalid(e, "InvalidClauseComposition", "COLLECT { } must end by returning one column")
		return standIn()
	}
	result := columns[0].Var
	return typed{&plan.Subquery{Mode: plan.Collect, Body: body, Result: result}, listOf(b.ref(result).staticType)}
}

func isPredicate(e *ast.Pattern) bool { return e.Map == nil && e.Part.Search == ast.EveryPath }

func (b *binder) patternPredicate(e *ast.Pattern) plan.Expr {
	b.mustBeBound(e.Part)
	body := b.inner(e, func() { b.emit(b.match([]*ast.PatternPart{e.Part}, nil)) })
	return &plan.Subquery{Mode: plan.Exists, Body: body}
}

// mustBeBound checks that a pattern defines no variable.
func (b *binder) mustBeBound(part *ast.PatternPart) {
	check := func(name ast.Name) {
		if name.Text != "" && b.scope.find(name.Text) == plan.NoVar {
			b.fail(problem(name, "UndefinedVariable", "variable %s is not defined, and a pattern in an expression cannot define it", quote(name.Text)).
				WithHint("leave the name out, or write EXISTS { pattern }"))
		}
	}
	for i, node := range part.Nodes {
		if check(node.Variable); i < len(part.Edges) {
			check(part.Edges[i].Variable)
		}
	}
}

// patternExpr binds a pattern comprehension, or a search for shortest paths.
func (b *binder) patternExpr(e *ast.Pattern) typed {
	if isPredicate(e) {
		b.fail(problem(e, "UnexpectedSyntax", "a pattern is no value, and stands on its own only as a condition").
			WithHint("write COUNT { pattern }, EXISTS { pattern } or [pattern | expression]"))
		return standIn()
	}
	part, mapping := *e.Part, e.Map
	if mapping == nil {
		b.mustBeBound(&part)
		part.Path = ast.Name{Span: e.Span, Text: b.source(e)}
		mapping = &ast.Variable{Span: e.Span, Name: part.Path.Text}
	}
	collect := &plan.Subquery{Mode: plan.Collect}
	collect.Body = b.inner(e, func() {
		b.emit(b.match([]*ast.PatternPart{&part}, e.Where))
		var items []plan.Item
		collect.Result = b.store(b.expr(mapping), "", &items)
		b.project(items)
	})
	element := b.ref(collect.Result).staticType
	if part.Search == ast.OneShortest {
		return typed{&plan.Subscript{Of: collect, Index: constant(value.Int(0)).expr, Pos: e.Pos()}, element}
	}
	return typed{collect, listOf(element)}
}

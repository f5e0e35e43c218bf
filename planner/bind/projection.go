package bind

import (
	"cmp"
	"maps"
	"slices"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// projection binds WITH or RETURN, replaces the scope's variables by its columns, and returns them.
func (b *binder) projection(p *ast.Projection, r role) []plan.Column {
	// A WITH * that groups nothing only adds to the scope, however many variables that holds.
	extends := p.Star && !p.Return && !p.Distinct && !slices.ContainsFunc(p.Items, b.aggregates)
	before, items := b.scope, p.Items
	if p.Star && !extends {
		items = append(b.expandStar(p, r), items...)
	}
	columns := b.nameColumns(items)
	g := b.projectItems(items, columns, p.Distinct)

	// ORDER BY and WHERE also see the variables from before, as far as the rows still have them.
	vars := before.vars
	if !extends {
		vars = make(map[string]plan.Var, len(columns))
	}
	for _, column := range columns {
		vars[column.Name] = column.Var
	}
	b.scope = &scope{vars: vars, outer: before}
	bindLater := b.plain
	if g != nil {
		b.scope.outer, bindLater = g.after, g.later
	}
	b.paging(p.Paging, bindLater)
	if p.Where != nil {
		b.filter(bindLater(p.Where, func(e ast.Expr) plan.Expr { return b.condition(e, "WHERE") }))
	}
	b.scope = &scope{vars: vars, outer: before.outer}

	for _, item := range p.Items {
		if _, named := item.Expr.(*ast.Variable); !named && item.As.Text == "" && (!p.Return || r == inCall) {
			b.invalid(item.Written, "NoExpressionAlias", "%s needs a name: add AS and one", quote(b.source(item.Written)))
		}
	}
	return columns
}

// projectItems gives the columns their variables. The grouping is nil if the rows keep all of theirs.
func (b *binder) projectItems(items []ast.Item, columns []plan.Column, distinct bool) *grouping {
	if slices.ContainsFunc(items, b.aggregates) {
		return b.group(items, columns)
	}
	var computed []plan.Item
	bound := make([]typed, len(items))
	for i, item := range items {
		bound[i] = b.expr(item.Expr)
		columns[i].Var = b.store(bound[i], columns[i].Name, &computed)
	}
	if b.project(computed); distinct {
		return b.distinct(bound, columns)
	}
	return nil
}

func (b *binder) expandStar(p *ast.Projection, r role) (items []ast.Item) {
	names := slices.Sorted(maps.Keys(b.scope.vars))
	if len(names) == 0 && len(p.Items) == 0 && p.Return && r != inExpression {
		b.invalid(p, "NoVariablesInScope", "RETURN * has no variables to return")
	}
	// An item may give a new meaning to a name that `*` would pass on.
	renamed := map[string]bool{}
	for _, item := range p.Items {
		renamed[b.columnName(item)] = true
	}
	for _, name := range names {
		if !renamed[name] {
			items = append(items, ast.Item{Expr: &ast.Variable{Span: p.Span, Name: name}, Written: p.Span})
		}
	}
	return items
}

func (b *binder) columnName(item ast.Item) string {
	if item.As.Text != "" {
		return item.As.Text
	}
	if variable, ok := item.Expr.(*ast.Variable); ok {
		return variable.Name
	}
	b.pin(item.Written)
	return b.source(item.Written)
}

func (b *binder) nameColumns(items []ast.Item) []plan.Column {
	columns, seen := make([]plan.Column, len(items)), make(map[string]bool, len(items))
	for i, item := range items {
		name := b.columnName(item)
		if seen[name] {
			b.invalid(item.Written, "ColumnNameConflict", "two columns are named %s; rename one with AS", quote(name))
		}
		columns[i].Name, seen[name] = name, true
	}
	return columns
}

// store returns a variable that holds t, and adds to items what it takes to define it.
func (b *binder) store(t typed, name string, items *[]plan.Item) plan.Var {
	if ref, ok := t.expr.(*plan.Ref); ok {
		return ref.Var
	}
	v := b.newVar(name, t.staticType)
	*items = append(*items, plan.Item{Var: v, Expr: t.expr})
	return v
}

func (b *binder) project(items []plan.Item) {
	if len(items) > 0 {
		b.emit(&plan.Project{Items: items})
	}
}

// laterBinder binds an expression of ORDER BY or WHERE by means of bind, and fits it to the rows
// that the projection before it gives.
type laterBinder func(e ast.Expr, bind func(ast.Expr) plan.Expr) plan.Expr

// plain is the laterBinder for rows that kept all their variables.
func (*binder) plain(e ast.Expr, bind func(ast.Expr) plan.Expr) plan.Expr { return bind(e) }

func (b *binder) paging(p *ast.Paging, bindLater laterBinder) {
	if p == nil {
		return
	}
	if len(p.Order) > 0 {
		sort := &plan.Sort{}
		for _, item := range p.Order {
			key := bindLater(item.Expr, func(e ast.Expr) plan.Expr { return b.expr(e).expr })
			sort.Keys = append(sort.Keys, plan.SortKey{Expr: key, Descending: item.Descending})
		}
		b.emit(sort)
	}
	if first := cmp.Or(p.Skip, p.Limit); first != nil {
		b.emit(&plan.Page{Skip: b.rowCount(p.Skip, "SKIP"), Limit: b.rowCount(p.Limit, "LIMIT"), Pos: first.Extent().Pos()})
	}
}

func (b *binder) rowCount(e ast.Expr, clause string) plan.Expr {
	count := b.expr(e)
	if plan.ExprReads(count.expr).Len() > 0 || plan.HasSubquery(count.expr) {
		b.invalid(e, "NonConstantExpression", "%s cannot depend on variables or on the graph", clause)
	}
	b.expect(e, count.staticType, value.TypeInt, clause)
	if sign, ok := e.(*ast.Unary); ok && sign.Op == "-" {
		if number, ok := sign.Arg.(*ast.Literal); ok && number.Value != nil {
			if b.pin(e); number.Value != value.Int(0) {
				b.invalid(e, "NegativeIntegerArgument", "%s cannot be negative", clause)
			}
		}
	}
	return count.expr
}

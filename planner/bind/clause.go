package bind

import (
	"slices"
	"unicode/utf8"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// role is where a query stands, which decides how it may end and what it must name.
type role uint8

const (
	topLevel role = iota
	inCall
	inExpression
)

// union binds a query in the current frame, and returns its columns. A branch that starts with
// WITH may import the variables of importable.
func (b *binder) union(q *ast.Query, r role, importable *scope) []plan.Column {
	if len(q.Branches) == 1 {
		if call, ok := q.Branches[0][0].(*ast.CallProcedure); ok && r == topLevel && len(q.Branches[0]) == 1 {
			columns, _ := b.callProcedure(call, true)
			return columns
		}
		return b.branch(q.Branches[0], r, importable)
	}
	u := &plan.Union{}
	var first []plan.Column
	var types []staticType
	for i, clauses := range q.Branches {
		var columns []plan.Column
		body := b.nested(q, newScope(b.scope.outer), func() { columns = b.branch(clauses, r, importable) })
		if i == 0 {
			first, types = columns, make([]staticType, len(columns))
		}
		outputs := inOrderOf(first, columns)
		if len(outputs) != len(first) || len(columns) != len(first) {
			b.invalid(clauses[len(clauses)-1], "DifferentColumnsInUnion", "all parts of a UNION must return columns of the same names")
		}
		if b.err != nil {
			return nil
		}
		for j, v := range outputs {
			types[j] = types[j].or(b.ref(v).staticType)
		}
		u.Branches = append(u.Branches, plan.Branch{Body: body, Outputs: outputs})
	}
	for i := range first {
		first[i].Var = b.newVar(first[i].Name, types[i])
		u.Vars = append(u.Vars, first[i].Var)
	}
	if b.emit(u); !q.All && len(first) > 0 {
		b.emit(&plan.Distinct{Vars: slices.Clone(u.Vars)})
	}
	return first
}

// inOrderOf returns the variables of the columns that have the names of model.
func inOrderOf(model, columns []plan.Column) (vars []plan.Var) {
	byName := map[string]plan.Var{}
	for _, c := range columns {
		byName[c.Name] = c.Var
	}
	for _, c := range model {
		if v, ok := byName[c.Name]; ok {
			vars = append(vars, v)
		}
	}
	return vars
}

func (b *binder) branch(clauses []ast.Clause, r role, importable *scope) (columns []plan.Column) {
	if with, ok := clauses[0].(*ast.Projection); ok && !with.Return && importable != nil {
		b.scope.vars = importable.flatten()
	}
	concludes := false
	for i, c := range clauses {
		if b.err != nil {
			return nil
		}
		ends := false
		switch c := c.(type) {
		case *ast.Projection:
			columns, ends, concludes = b.projection(c, r), c.Return, c.Return
		case *ast.Finish:
			columns, ends, concludes = nil, true, true
		default:
			columns, concludes = nil, b.clause(c)
		}
		if ends && i+1 < len(clauses) {
			b.fail(problem(clauses[i+1], "InvalidClauseComposition", "no clause can follow RETURN or FINISH").
				WithHint("use WITH to go on, or end the statement with `;`"))
		}
		b.count(c)
	}
	if !concludes && r != inExpression {
		b.invalid(clauses[len(clauses)-1], "InvalidClauseComposition", "a query must end with RETURN, FINISH or a clause that writes")
	}
	if !concludes {
		return nil
	}
	return columns
}

// clause binds a clause that gives no columns, and reports whether a query can end with it.
func (b *binder) clause(c ast.Clause) (concludes bool) {
	switch c := c.(type) {
	case *ast.Match:
		b.emitAll(plan.Pipeline{b.match(c.Pattern, c.Where)}, c.Optional)
	case *ast.Unwind:
		b.unwind(b.expr(c.List), c.As, b.declare)
	case *ast.LoadCSV:
		b.loadCSV(c)
	case *ast.Paging:
		b.paging(c, b.plain)
	case *ast.CallSubquery:
		return b.callSubquery(c)
	case *ast.CallProcedure:
		if b.setVectorProperty(c) {
			return true
		}
		_, hasOutputs := b.callProcedure(c, false)
		return !hasOutputs
	default:
		b.update(c)
		return true
	}
	return false
}

func (b *binder) filter(cond plan.Expr) {
	if cond != nil {
		b.emit(&plan.Filter{Cond: cond})
	}
}

// unwind takes a value that is no list as a list of one.
func (b *binder) unwind(list typed, as ast.Name, define func(ast.Name, staticType) plan.Var) {
	b.emit(&plan.Unwind{List: list.expr, Var: define(as, typeOf(list.elements|list.kinds&^value.TypeList))})
}

func (b *binder) loadCSV(c *ast.LoadCSV) {
	load := &plan.LoadCSV{Source: b.operand(c.Source, value.TypeString, "LOAD CSV").expr, Headers: c.Headers, Pos: c.Pos()}
	if c.Separator != nil {
		b.pin(c.Separator)
		text, _ := c.Separator.Value.(value.String)
		r, size := utf8.DecodeRuneInString(string(text))
		if load.Separator = r; size == 0 || size < len(text) || slices.Contains([]rune{0, '"', '\r', '\n'}, r) {
			b.invalid(c.Separator, "InvalidArgumentValue", "FIELDTERMINATOR must be one character, and no quote or line break")
		}
	}
	row := listOf(typeOf(value.TypeString))
	if c.Headers {
		row = typeOf(value.TypeMap)
	}
	load.Var = b.declare(c.As, row)
	b.emit(load)
}

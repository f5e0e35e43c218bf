package parser

import (
	"strings"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/parser/ast"
)

func (b *builder) clauses(cs []g.IClauseContext) []ast.Clause {
	clauses := make([]ast.Clause, 0, len(cs))
	for _, c := range cs {
		clauses = append(clauses, b.clause(c))
		paging := c.Paging()
		if with := c.WithClause(); with != nil {
			paging = with.Paging()
		}
		if p := b.paging(paging); p != nil {
			clauses = append(clauses, p)
		}
	}
	return clauses
}

func (b *builder) clause(clause g.IClauseContext) ast.Clause {
	span, optional := spanOf(clause), clause.OPTIONAL() != nil
	for _, child := range clause.GetChildren() {
		switch c := child.(type) {
		case *g.MatchClauseContext:
			return &ast.Match{Span: span, Optional: optional, Pattern: b.pattern(c.Pattern()), Where: b.where(c.Where())}
		case *g.SubqueryCallContext:
			return b.subqueryCall(c, span, optional)
		case *g.ProcedureCallContext:
			return b.procedureCall(c, span, optional)
		case *g.UnwindClauseContext:
			return &ast.Unwind{Span: span, List: b.expr(c.Expression()), As: b.name(c.Variable())}
		case *g.LoadClauseContext:
			load := &ast.LoadCSV{Span: span, Headers: c.HEADERS() != nil, Source: b.expr(c.Expression()), As: b.name(c.Variable())}
			if c.STRING() != nil {
				load.Separator = b.literal(tokenOf(c.STRING()))
			}
			return load
		case *g.WithClauseContext:
			with := b.projection(c.Projection(), span)
			with.Where = b.where(c.Where())
			return with
		case *g.ReturnClauseContext:
			return b.returnClause(c)
		case *g.CreateClauseContext:
			return &ast.Create{Span: span, Pattern: b.pattern(c.Pattern())}
		case *g.MergeClauseContext:
			return b.merge(c)
		case *g.SetClauseContext:
			return &ast.Update{Span: span, Items: each(c.AllSetItem(), b.assignment)}
		case *g.RemoveClauseContext:
			return &ast.Update{Span: span, Remove: true, Items: each(c.AllSetItem(), b.assignment)}
		case *g.DeleteClauseContext:
			return &ast.Delete{Span: span, Detach: c.DETACH() != nil, Targets: each(c.AllExpression(), b.expr)}
		case *g.ForeachClauseContext:
			return &ast.Foreach{Span: span, Variable: b.name(c.Variable()), List: b.expr(c.Expression()), Body: b.clauses(c.AllClause())}
		}
	}
	return &ast.Finish{Span: span}
}

func (b *builder) where(c g.IWhereContext) ast.Expr {
	if c == nil {
		return nil
	}
	return b.expr(c.Expression())
}

func (b *builder) subqueryCall(c g.ISubqueryCallContext, span ast.Span, optional bool) *ast.CallSubquery {
	call := &ast.CallSubquery{Span: span, Optional: optional, Body: b.query(c.Query())}
	if imports := c.Imports(); imports != nil {
		call.Scoped, call.ImportAll = true, imports.STAR() != nil
		for _, variable := range imports.AllVariable() {
			call.Imports = append(call.Imports, b.name(variable))
		}
	}
	return call
}

func (b *builder) procedureCall(c g.IProcedureCallContext, span ast.Span, optional bool) *ast.CallProcedure {
	call := &ast.CallProcedure{Span: span, Optional: optional, Implicit: c.Arguments() == nil, Yield: b.yield(c.Yield())}
	call.Name = ast.Name{Span: spanOf(c), Text: strings.Join(b.names(c.AllName()), ".")}
	if args := c.Arguments(); args != nil {
		if args.STAR() != nil || args.DISTINCT() != nil {
			b.fail(syntaxError(spanOf(args).Start, "a procedure takes neither `*` nor DISTINCT"))
		}
		call.Args = each(args.AllExpression(), b.expr)
	}
	return call
}

func (b *builder) yield(c g.IYieldContext) *ast.Yield {
	if c == nil {
		return nil
	}
	y := &ast.Yield{Star: c.STAR() != nil, Paging: b.paging(c.Paging(0)), Where: b.where(c.Where()), Rest: b.paging(c.Paging(1))}
	for _, item := range c.AllYieldItem() {
		output := b.name(item.Name())
		as := output
		if item.Variable() != nil {
			as = b.name(item.Variable())
		}
		y.Items = append(y.Items, ast.YieldItem{Output: output, As: as})
	}
	return y
}

func (b *builder) returnClause(c g.IReturnClauseContext) *ast.Projection {
	p := b.projection(c.Projection(), spanOf(c))
	p.Return = true
	return p
}

func (b *builder) projection(c g.IProjectionContext, span ast.Span) *ast.Projection {
	p := &ast.Projection{Span: span, Distinct: c.DISTINCT() != nil, Star: c.STAR() != nil, Paging: b.paging(c.Paging())}
	p.Items = each(c.AllProjectionItem(), func(item g.IProjectionItemContext) ast.Item {
		return ast.Item{Expr: b.expr(item.Expression()), Written: spanOf(item.Expression()), As: b.name(item.Variable())}
	})
	return p
}

func (b *builder) paging(c g.IPagingContext) *ast.Paging {
	if c == nil || c.GetChildCount() == 0 {
		return nil
	}
	order := each(c.AllSortItem(), func(item g.ISortItemContext) ast.SortItem {
		return ast.SortItem{Expr: b.expr(item.Expression()), Descending: item.DESC() != nil || item.DESCENDING() != nil}
	})
	return &ast.Paging{Span: spanOf(c), Order: order, Skip: b.expr(c.GetSkip()), Limit: b.expr(c.GetLimit())}
}

func (b *builder) merge(c g.IMergeClauseContext) *ast.Merge {
	m := &ast.Merge{Span: spanOf(c), Pattern: b.patternPart(c.PatternPart())}
	for _, action := range c.AllMergeAction() {
		items := each(action.SetClause().AllSetItem(), b.assignment)
		if action.CREATE() != nil {
			m.OnCreate = append(m.OnCreate, items...)
		} else {
			m.OnMatch = append(m.OnMatch, items...)
		}
	}
	return m
}

func (b *builder) assignment(c g.ISetItemContext) ast.Assignment {
	a := ast.Assignment{Target: b.postfix(c.PostfixExpression()), Value: b.expr(c.Expression()), Merge: c.PLUS_EQUAL() != nil}
	if c.IS() != nil {
		a.Target = &ast.HasLabels{Span: spanOf(c), Of: a.Target, Labels: b.labelOr(c.LabelOr())}
	}
	return a
}

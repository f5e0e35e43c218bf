package parser

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/value"
)

func (b *builder) expr(c g.IExpressionContext) ast.Expr { return b.finished(c) }

// finished hands over an expression or a comparison, once. It gives nil for a nil rule.
func (b *builder) finished(c antlr.Tree) ast.Expr {
	e := b.built[c]
	delete(b.built, c)
	return e
}

func (b *builder) disjunction(c g.IExpressionContext) ast.Expr {
	return logical(c, ast.Or, func(c g.IXorExpressionContext) ast.Expr {
		return logical(c, ast.Xor, func(c g.IAndExpressionContext) ast.Expr {
			return logical(c, ast.And, b.finished)
		})
	})
}

// logical builds a rule whose children are operands with op between them.
func logical[Operand antlr.Tree](c antlr.ParserRuleContext, op ast.Operator, operand func(Operand) ast.Expr) ast.Expr {
	children := c.GetChildren()
	if len(children) == 1 {
		return operand(children[0].(Operand))
	}
	e := &ast.Logical{Span: spanOf(c), Op: op}
	for i := 0; i < len(children); i += 2 {
		e.Args = append(e.Args, operand(children[i].(Operand)))
	}
	return e
}

func (b *builder) comparison(c g.IComparisonContext) ast.Expr {
	nots, rest := leadingTokens(c)
	e := b.predicates(rest[0].(g.IPredicateExpressionContext))
	if len(rest) > 1 {
		chain := &ast.Comparison{Span: until(e, c), Operands: []ast.Expr{e}}
		for i := 1; i < len(rest); i += 2 {
			chain.Ops = append(chain.Ops, comparator(rest[i].(g.IComparatorContext)))
			chain.Operands = append(chain.Operands, b.predicates(rest[i+1].(g.IPredicateExpressionContext)))
		}
		e = chain
	}
	return prefixed(nots, e, c)
}

func comparator(c g.IComparatorContext) ast.Operator {
	if c.BANG_EQUAL() != nil {
		return "<>"
	}
	return ast.Operator(c.GetStart().GetText())
}

// leadingTokens splits a rule's children before the first that is a rule.
func leadingTokens(c antlr.ParserRuleContext) (tokens, rest []antlr.Tree) {
	children := c.GetChildren()
	first := slices.IndexFunc(children, func(child antlr.Tree) bool { return tokenOf(child) == nil })
	return children[:first], children[first:]
}

func prefixed(operators []antlr.Tree, e ast.Expr, c antlr.ParserRuleContext) ast.Expr {
	for _, operator := range slices.Backward(operators) {
		t := tokenOf(operator)
		e = &ast.Unary{Span: ast.Span{Start: t.Start, End: spanOf(c).End}, Op: ast.Operator(spellingOf(int(t.typ))), Arg: e}
	}
	return e
}

// until is the span from the start of e to the end of c.
func until(e ast.Expr, c antlr.ParserRuleContext) ast.Span {
	return ast.Span{Start: e.Extent().Start, End: spanOf(c).End}
}

func (b *builder) predicates(c g.IPredicateExpressionContext) ast.Expr {
	e := b.sum(c.Sum())
	for _, child := range c.GetChildren()[1:] {
		e = b.predicate(e, child.(g.IPredicateContext))
	}
	return e
}

func (b *builder) predicate(of ast.Expr, c g.IPredicateContext) ast.Expr {
	span := until(of, c)
	switch {
	case c.Sum() != nil:
		op := firstWord(c)
		if c.WITH() != nil {
			op += " WITH"
		}
		return &ast.Binary{Span: span, Op: ast.Operator(op), At: spanOf(c).Pos(), Left: of, Right: b.sum(c.Sum())}
	case c.NULL() != nil && c.NOT() != nil:
		return &ast.Unary{Span: span, Op: ast.IsNotNull, Arg: of}
	case c.NULL() != nil:
		return &ast.Unary{Span: span, Op: ast.IsNull, Arg: of}
	}
	test := &ast.IsType{Span: span, Of: of, AnyOf: typeUnion(c.TypeUnion())}
	if c.NOT() != nil {
		return &ast.Unary{Span: span, Op: ast.Not, Arg: test}
	}
	return test
}

func typeUnion(c g.ITypeUnionContext) []ast.Type {
	if c == nil {
		return nil
	}
	return each(c.AllTypeTerm(), func(c g.ITypeTermContext) ast.Type {
		return ast.Type{
			Span: spanOf(c), Name: cmp.Or(strings.Join(each(c.AllTypeWord(), firstWord), " "), "LIST"),
			Elements: typeUnion(c.TypeUnion()), NotNull: c.NOT() != nil || c.BANG() != nil,
		}
	})
}

func (b *builder) sum(c g.ISumContext) ast.Expr {
	return arithmetic(c, func(c g.IProductContext) ast.Expr {
		return arithmetic(c, func(c g.IPowerContext) ast.Expr { return arithmetic(c, b.postfix) })
	})
}

// arithmetic builds a rule whose children are operands with operators between them, from the left.
func arithmetic[Operand antlr.ParserRuleContext](c antlr.ParserRuleContext, operand func(Operand) ast.Expr) ast.Expr {
	children := c.GetChildren()
	e := operand(children[0].(Operand))
	for i := 1; i < len(children); i += 2 {
		op, right := tokenOf(children[i]), children[i+1].(Operand)
		e = &ast.Binary{Span: until(e, right), Op: ast.Operator(op.text), At: op.Pos(), Left: e, Right: operand(right)}
	}
	return e
}

func (b *builder) postfix(c g.IPostfixExpressionContext) ast.Expr {
	signs, rest := leadingTokens(c)
	atom := rest[0].(g.IAtomContext)
	if last := len(signs) - 1; last >= 0 && len(rest) == 1 && atom.NUMBER() != nil && tokenOf(signs[last]).text == "-" {
		if v, _ := readNumber(atom.GetStart().GetText(), true); v == value.Int(math.MinInt64) {
			return prefixed(signs[:last], &ast.Literal{Span: spanOf(atom), Value: v}, c)
		}
	}
	e := b.atom(atom)
	for _, child := range rest[1:] {
		switch suffix := child.(type) {
		case *g.LookupContext:
			e = b.lookup(e, suffix)
		case *g.LabelOrContext:
			e = &ast.HasLabels{Span: until(e, suffix), Of: e, Labels: b.labelOr(suffix)}
		}
	}
	return prefixed(signs, e, c)
}

func (b *builder) lookup(of ast.Expr, c g.ILookupContext) ast.Expr {
	span := until(of, c)
	switch {
	case c.Name() != nil:
		return &ast.Property{Span: span, Of: of, Key: key(c.Name())}
	case c.DOTS() != nil:
		return &ast.Slice{Span: span, Of: of, From: b.expr(c.GetFirst()), To: b.expr(c.GetLast())}
	case c.GetFirst() == nil:
		b.fail(syntaxError(spanOf(c).Start, "expected an index or a range between `[` and `]`"))
	}
	return &ast.Subscript{Span: span, Of: of, Index: b.expr(c.GetFirst())}
}

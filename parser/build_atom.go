package parser

import (
	"cmp"
	"strings"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/value"
)

func (b *builder) atom(atom g.IAtomContext) ast.Expr {
	span := spanOf(atom)
	switch c := atom.GetChild(0).(type) {
	case *g.VariableContext:
		variable := &ast.Variable{Span: spanOf(c), Name: b.name(c).Text}
		if atom.GetChildCount() > 1 {
			return b.mapProjection(variable, atom.MapProjection())
		}
		return variable
	case *g.FunctionCallContext:
		args := c.Arguments()
		return &ast.Call{
			Span: span, Name: strings.Join(append([]string{b.name(c.PlainName()).Text}, b.names(c.AllName())...), "."),
			Distinct: args.DISTINCT() != nil, Star: args.STAR() != nil, Args: each(args.AllExpression(), b.expr),
		}
	case *g.ListLiteralContext:
		return &ast.List{Span: span, Items: each(c.AllExpression(), b.expr)}
	case *g.MapLiteralContext:
		return b.mapLiteral(c)
	case *g.ComprehensionContext:
		return b.comprehension(c)
	case *g.LinkedNodesContext:
		return &ast.Pattern{Span: span, Part: b.linkedNodes(c)}
	case *g.ShortestPathContext:
		return &ast.Pattern{Span: span, Part: b.shortestPath(c)}
	case *g.CaseExpressionContext:
		return b.caseExpression(c)
	case *g.QuantifierContext:
		return &ast.Iterate{
			Span: span, Quantifier: strings.ToLower(firstWord(c)),
			Variable: b.name(c.Variable()), List: b.expr(c.Expression()), Where: b.where(c.Where()),
		}
	case *g.ReduceContext:
		return &ast.Reduce{
			Span: span, Accumulator: b.name(c.Variable(0)), Variable: b.name(c.Variable(1)),
			Init: b.expr(c.Expression(0)), List: b.expr(c.Expression(1)), Step: b.expr(c.Expression(2)),
		}
	case *g.TrimContext:
		return b.trim(c)
	case *g.SubqueryContext:
		return b.subquery(c)
	}
	switch t := tokenOf(atom.GetChild(0)); t.typ {
	case g.CypherParserOPEN_PAREN:
		return b.expr(atom.Expression())
	case g.CypherParserPARAMETER:
		return b.parameter(t)
	default:
		return b.literal(t)
	}
}

func (b *builder) literal(t *symbol) *ast.Literal {
	l := &ast.Literal{Span: t.Span}
	var err *fault.Error
	switch {
	case t.ordinal > 0:
		l.Lifted, l.Ordinal = true, int(t.ordinal-1)
		l.Value = b.shape.Literals[l.Ordinal].Value
	case t.typ == g.CypherParserNUMBER:
		l.Value, err = readNumber(t.text, false)
	case t.typ == g.CypherParserSTRING:
		l.Value, err = readString(t.text)
	case t.typ != g.CypherParserNULL:
		l.Value = value.Bool(t.typ == g.CypherParserTRUE)
	}
	if err != nil {
		b.fail(err.At(t.Pos()))
	}
	return l
}

func (b *builder) parameter(t *symbol) *ast.Parameter {
	return &ast.Parameter{Span: t.Span, Name: readName(t.text[1:])}
}

func (b *builder) mapLiteral(c g.IMapLiteralContext) *ast.Map {
	return &ast.Map{Span: spanOf(c), Entries: each(c.AllMapEntry(), func(entry g.IMapEntryContext) ast.Entry {
		return ast.Entry{Key: key(entry.Name()), Value: b.expr(entry.Expression())}
	})}
}

func (b *builder) mapProjection(of *ast.Variable, c g.IMapProjectionContext) *ast.Map {
	m := &ast.Map{Span: until(of, c), Of: of}
	for _, selector := range c.AllMapSelector() {
		if selector.STAR() != nil {
			m.All = true
			continue
		}
		entry := ast.Entry{Key: key(selector.Name()), Value: b.expr(selector.Expression())}
		if selector.DOT() != nil {
			entry.Value = &ast.Property{Span: spanOf(selector), Of: of, Key: entry.Key}
		} else if entry.Value == nil {
			entry.Value = &ast.Variable{Span: entry.Key.Span, Name: entry.Key.Text}
		}
		m.Entries = append(m.Entries, entry)
	}
	return m
}

func (b *builder) comprehension(c g.IComprehensionContext) ast.Expr {
	span, where, body := spanOf(c), b.where(c.Where()), b.expr(c.GetBody())
	if c.LinkedNodes() == nil {
		return &ast.Iterate{Span: span, Variable: b.name(c.Variable()), List: b.expr(c.GetList()), Where: where, Map: body}
	}
	if body == nil {
		b.fail(syntaxError(span.End-1, "a pattern comprehension needs `|` and what to list, as in [(a)-->(b) | b.name]"))
	}
	part := b.linkedNodes(c.LinkedNodes())
	part.Path = b.name(c.Variable())
	return &ast.Pattern{Span: span, Part: part, Where: where, Map: body}
}

func (b *builder) caseExpression(c g.ICaseExpressionContext) *ast.Case {
	e := &ast.Case{Span: spanOf(c), Subject: b.expr(c.GetSubject()), Else: b.expr(c.GetOtherwise())}
	for _, branch := range c.AllCaseBranch() {
		when, tests := ast.When{Then: b.expr(branch.Expression())}, branch.AllCaseTest()
		switch {
		case e.Subject == nil && (len(tests) > 1 || tests[0].Expression() == nil):
			b.fail(syntaxError(spanOf(tests[0]).Start, "in a CASE without a subject, WHEN takes one whole condition"))
		case e.Subject == nil:
			when.Cond = b.expr(tests[0].Expression())
		case len(tests) == 1:
			when.Cond = b.caseTest(tests[0])
		default:
			when.Cond = &ast.Logical{Span: spanOf(branch), Op: ast.Or, Args: each(tests, b.caseTest)}
		}
		e.Whens = append(e.Whens, when)
	}
	return e
}

func (b *builder) caseTest(c g.ICaseTestContext) ast.Expr {
	subject := &ast.CaseSubject{Span: spanOf(c)}
	if c.Predicate() != nil {
		return b.predicate(subject, c.Predicate())
	}
	op, operand := ast.Operator("="), b.expr(c.Expression())
	if c.Comparator() != nil {
		op, operand = comparator(c.Comparator()), b.sum(c.Sum())
	}
	return &ast.Comparison{Span: subject.Span, Ops: []ast.Operator{op}, Operands: []ast.Expr{subject, operand}}
}

// trim gives every form of trim as a call of ltrim, rtrim, btrim or trim.
func (b *builder) trim(c g.ITrimContext) *ast.Call {
	source, characters := c.GetSource(), c.GetCharacters()
	if source == nil {
		source = c.GetFirst()
	} else {
		characters = cmp.Or(characters, c.GetFirst())
	}
	call := &ast.Call{Span: spanOf(c), Name: "trim", Args: []ast.Expr{b.expr(source)}}
	if characters != nil {
		call.Name, call.Args = "btrim", append(call.Args, b.expr(characters))
	}
	if c.LEADING() != nil {
		call.Name = "ltrim"
	} else if c.TRAILING() != nil {
		call.Name = "rtrim"
	}
	return call
}

func (b *builder) subquery(c g.ISubqueryContext) *ast.Subquery {
	e := &ast.Subquery{Span: spanOf(c), Keyword: firstWord(c)}
	if c.Query() != nil {
		e.Body = b.query(c.Query())
		return e
	}
	match := &ast.Match{Span: spanOf(c.Pattern()), Pattern: b.pattern(c.Pattern()), Where: b.where(c.Where())}
	e.Body = &ast.Query{Span: match.Span, Branches: [][]ast.Clause{{match}}}
	return e
}

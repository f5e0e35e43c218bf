package parser

import (
	"strings"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
)

// builder turns ANTLR's parse tree into the syntax tree. It keeps the first error and goes on, so
// its methods always return something.
type builder struct {
	text  string
	shape Shape
	// built holds the expressions that are finished and not yet part of anything.
	built map[antlr.Tree]ast.Expr
	err   error
}

func (b *builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// operatorsPerLevel is how much deeper than its brackets an expression may go.
const operatorsPerLevel = 8

func (b *builder) statement(c g.IStatementContext) *ast.Statement {
	s := &ast.Statement{Text: b.text, Explain: c.EXPLAIN() != nil, Profile: c.PROFILE() != nil}
	s.MaxDepth = operatorsPerLevel * max(b.shape.limits.MaxNesting, defaultMaxNesting)
	for _, version := range c.AllVersion() {
		if number := version.NUMBER().GetText(); number != "5" {
			b.fail(unsupported(spanOf(version).Start, "CYPHER "+brief(number), "uniq follows Cypher 5"))
		}
		s.Versions = append(s.Versions, spanOf(version))
	}
	if c.Query() != nil {
		s.Query = b.query(c.Query())
	} else {
		s.Command = b.command(c.Command())
	}
	s.Literals = each(b.shape.Literals, func(l Literal) ast.Span { return ast.Span{Start: l.Start, End: l.End} })
	return s
}

func (b *builder) query(c g.IQueryContext) *ast.Query {
	q := &ast.Query{Span: spanOf(c)}
	for _, branch := range c.AllSingleQuery() {
		q.Branches = append(q.Branches, b.clauses(branch.AllClause()))
	}
	for i, union := range c.AllUnion() {
		if all := union.ALL() != nil; i == 0 {
			q.All = all
		} else if all != q.All {
			b.fail(fault.New(fault.Syntax, "InvalidClauseComposition", "UNION and UNION ALL cannot be mixed").
				WithHint("put one of them inside CALL { }").At(spanOf(union).Pos()))
		}
	}
	return q
}

// name reads a rule of one token that is a name. It gives the absent name for a nil rule.
func (b *builder) name(c antlr.ParserRuleContext) ast.Name {
	if c == nil {
		return ast.Name{}
	}
	name := ast.Name{Span: spanOf(c), Text: readName(c.GetStart().GetText())}
	if name.Text == "" {
		b.fail(syntaxError(name.Start, "a name cannot be empty"))
	}
	return name
}

// key is name for the keys of maps and properties, which can be empty.
func key(c g.INameContext) ast.Name {
	return ast.Name{Span: spanOf(c), Text: readName(c.GetStart().GetText())}
}

func (b *builder) names(cs []g.INameContext) []string {
	return each(cs, func(c g.INameContext) string { return b.name(c).Text })
}

func spanOfToken(t antlr.Token) ast.Span { return t.(*symbol).Span }

func spanOf(c antlr.ParserRuleContext) ast.Span {
	return ast.Span{Start: spanOfToken(c.GetStart()).Start, End: spanOfToken(c.GetStop()).End}
}

// firstWord returns a rule's first token in capitals.
func firstWord[C antlr.ParserRuleContext](c C) string { return strings.ToUpper(c.GetStart().GetText()) }

// tokenOf returns the token that a child is, or nil if it is a rule.
func tokenOf(child antlr.Tree) *symbol {
	if leaf, ok := child.(antlr.TerminalNode); ok {
		return leaf.GetSymbol().(*symbol)
	}
	return nil
}

func each[From, To any](from []From, convert func(From) To) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = convert(x)
	}
	return to
}

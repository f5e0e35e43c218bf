package parser

import (
	"math"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/value"
)

func (b *builder) pattern(c g.IPatternContext) []*ast.PatternPart {
	return each(c.AllPatternPart(), b.patternPart)
}

func (b *builder) patternPart(c g.IPatternPartContext) *ast.PatternPart {
	var part *ast.PatternPart
	if c.Chain() != nil {
		part = b.chain(c.Chain())
	} else {
		part = b.shortestPath(c.ShortestPath())
	}
	part.Path = b.name(c.Variable())
	return part
}

func (b *builder) shortestPath(c g.IShortestPathContext) *ast.PatternPart {
	part := b.chain(c.Chain())
	part.Span, part.Search = spanOf(c), ast.AllShortest
	if c.SHORTESTPATH() != nil {
		part.Search = ast.OneShortest
	}
	return part
}

func (b *builder) chain(c g.IChainContext) *ast.PatternPart {
	for c.Chain() != nil {
		c = c.Chain()
	}
	part := &ast.PatternPart{Span: spanOf(c), Nodes: []*ast.Element{b.node(spanOf(c.Node()), c.Node().Filler())}}
	for _, link := range c.AllLink() {
		part.Edges = append(part.Edges, b.edge(link.Relationship()))
		part.Nodes = append(part.Nodes, b.node(spanOf(link.Node()), link.Node().Filler()))
	}
	return part
}

func (b *builder) linkedNodes(c g.ILinkedNodesContext) *ast.PatternPart {
	part := &ast.PatternPart{Span: spanOf(c), Edges: each(c.AllRelationship(), b.edge)}
	opens, closes := c.GetOpens(), c.AllCLOSE_PAREN()
	for i, filler := range c.AllFiller() {
		part.Nodes = append(part.Nodes, b.node(ast.Span{Start: spanOfToken(opens[i]).Start, End: tokenOf(closes[i]).End}, filler))
	}
	return part
}

// elementRule is what stands between the brackets of a node or a relationship.
type elementRule interface {
	Variable() g.IVariableContext
	Labels() g.ILabelsContext
	Properties() g.IPropertiesContext
	Where() g.IWhereContext
}

func (b *builder) node(span ast.Span, c elementRule) *ast.Element {
	e := &ast.Element{Span: span, Variable: b.name(c.Variable()), Where: b.where(c.Where())}
	if labels := c.Labels(); labels != nil {
		e.Labels = b.labelOr(labels.LabelOr())
	}
	if properties := c.Properties(); properties != nil {
		if properties.PARAMETER() != nil {
			e.Properties = b.parameter(tokenOf(properties.PARAMETER()))
		} else {
			e.Properties = b.mapLiteral(properties.MapLiteral())
		}
	}
	return e
}

func (b *builder) edge(c g.IRelationshipContext) *ast.Edge {
	e := &ast.Edge{Element: ast.Element{Span: spanOf(c)}, Left: c.LESS() != nil, Right: c.GREATER() != nil}
	if detail := c.RelationshipDetail(); detail != nil {
		e.Element = *b.node(e.Span, detail)
		if length := detail.Length(); length != nil {
			e.Length = b.length(length, 1, length.DOTS() != nil)
			if param, ok := e.Properties.(*ast.Parameter); ok {
				b.fail(fault.New(fault.Syntax, "InvalidParameterUse", "the length of a path cannot be a parameter").
					WithHint("write the greatest length out, and narrow it with WHERE length(p) <= %s", brief(b.text[param.Start:param.End])).At(param.Pos()))
			}
		}
	}
	if r := c.Repetition(); r != nil {
		if e.Length != nil {
			b.fail(syntaxError(spanOf(r).Start, "a relationship cannot have both a length and a quantifier"))
		}
		if r.GetChildCount() == 2 {
			b.fail(syntaxError(spanOf(r).Start, "a quantifier needs a bound, as in {1,3}"))
		}
		e.Length = b.length(r, 0, r.COMMA() != nil)
		e.Length.Quantifier = true
		if r.PLUS() != nil {
			e.Length.Min = 1
		}
	}
	return e
}

type boundsRule interface {
	antlr.ParserRuleContext
	GetLeast() antlr.Token
	GetMost() antlr.Token
}

func (b *builder) length(c boundsRule, defaultMin int, isRange bool) *ast.Length {
	l := &ast.Length{Span: spanOf(c), Min: b.bound(c.GetLeast(), defaultMin), Max: b.bound(c.GetMost(), -1)}
	if !isRange && c.GetLeast() != nil {
		l.Max = l.Min
	}
	return l
}

func (b *builder) bound(t antlr.Token, absent int) int {
	if t == nil {
		return absent
	}
	n, ok := b.literal(t.(*symbol)).Value.(value.Int)
	if !ok {
		err := syntaxError(spanOfToken(t).Start, "the length of a path is a whole number")
		err.Detail = invalidRelationship
		b.fail(err)
	}
	return int(min(n, math.MaxInt32))
}

func (b *builder) labelOr(c g.ILabelOrContext) *ast.Labels {
	alternatives := c.AllLabelAnd()
	for _, alternative := range alternatives {
		if len(alternatives) > 1 && alternative.COLON(0) != nil {
			b.fail(syntaxError(tokenOf(alternative.COLON(0)).Start, "labels joined by `:` cannot be mixed with `|`").
				WithHint("join them by `&`"))
		}
	}
	return joinLabels(spanOf(c), ast.LabelOr, each(alternatives, func(c g.ILabelAndContext) *ast.Labels {
		return joinLabels(spanOf(c), ast.LabelAnd, each(c.AllLabelTerm(), b.labelTerm))
	}))
}

func joinLabels(span ast.Span, op ast.LabelOp, args []*ast.Labels) *ast.Labels {
	if len(args) == 1 {
		return args[0]
	}
	return &ast.Labels{Span: span, Op: op, Args: args}
}

func (b *builder) labelTerm(c g.ILabelTermContext) *ast.Labels {
	term := &ast.Labels{Span: spanOf(c), Op: ast.LabelAny}
	if c.Name() != nil {
		term.Op, term.Name = ast.LabelIs, b.name(c.Name()).Text
	} else if c.LabelOr() != nil {
		term = b.labelOr(c.LabelOr())
	}
	if len(c.AllBANG())%2 == 1 {
		return &ast.Labels{Span: spanOf(c), Op: ast.LabelNot, Args: []*ast.Labels{term}}
	}
	return term
}

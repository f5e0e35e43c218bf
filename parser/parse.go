// Package parser turns the text of a statement into a syntax tree.
//
// Split and Scan are written by hand and run for every statement. Parse runs ANTLR, and is needed
// only when no plan is cached for the statement's shape.
//
// It is part of the engine and not offered as API.
package parser

import (
	"github.com/antlr4-go/antlr/v4"

	"github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
)

// Parse reads one statement, given the shape that Scan found for it. It is safe for concurrent use.
func Parse(text string, shape Shape) (*ast.Statement, error) {
	tokens, err := readSymbols(text, shape)
	if err != nil {
		return nil, err
	}
	tokens.classify()

	cache := borrowCache()
	defer cache.release(maxCachedStates)
	// SLL is much the faster, and right whenever it succeeds.
	a := newAttempt(text, shape, tokens, cache, antlr.PredictionModeSLL)
	tree := a.parser.Statement()
	if a.mismatch != nil {
		a = newAttempt(text, shape, tokens, cache, antlr.PredictionModeLL)
		tree = a.parser.Statement()
	}
	if err := a.input.tooAmbiguous(); err != nil {
		return nil, err
	}
	if a.mismatch != nil {
		return nil, a.mismatch.explain(tokens)
	}
	var statement *ast.Statement
	if a.err == nil {
		statement = a.statement(tree)
	}
	if a.err != nil {
		return nil, a.err
	}
	return statement, nil
}

// attempt is one run of the generated parser. As its error strategy it stops the run at the first
// mismatch. As its listener it bounds recursion, and builds each expression and comparison as soon as
// it ends, so that the parse tree, which is many times larger, can be dropped.
type attempt struct {
	*antlr.DefaultErrorStrategy
	antlr.BaseParseTreeListener
	builder

	parser             *generated.CypherParser
	input              stream
	depth, clauseCount int
	mismatch           *mismatch
}

func newAttempt(text string, shape Shape, tokens symbols, cache *predictionCache, mode int) *attempt {
	a := &attempt{
		DefaultErrorStrategy: antlr.NewDefaultErrorStrategy(),
		builder:              builder{text: text, shape: shape, built: map[antlr.Tree]ast.Expr{}},
		input:                stream{symbols: tokens},
	}
	a.parser = generated.NewCypherParser(&a.input)
	a.parser.Interpreter = cache.simulator(a.parser)
	a.parser.Interpreter.SetPredictionMode(mode)
	a.parser.RemoveErrorListeners()
	a.parser.SetErrorHandler(a)
	a.parser.AddParseListener(a)
	return a
}

func (a *attempt) Sync(antlr.Parser)                                {}
func (a *attempt) Recover(antlr.Parser, antlr.RecognitionException) {}

func (a *attempt) RecoverInline(p antlr.Parser) antlr.Token {
	p.SetError(antlr.NewInputMisMatchException(p))
	return nil
}

func (a *attempt) ReportError(antlr.Parser, antlr.RecognitionException) {
	if !a.input.stopped {
		a.mismatch = newMismatch(a.parser, a.input.reached)
		a.input.stopped = true
	}
}

// nests reports whether a rule can contain itself without a bracket, which Scan would have counted.
func nests(rule antlr.ParserRuleContext) bool {
	switch rule.(type) {
	case *generated.CaseExpressionContext, *generated.TypeUnionContext, *generated.PropertyTypeContext:
		return true
	}
	return false
}

func (a *attempt) EnterEveryRule(rule antlr.ParserRuleContext) {
	if nests(rule) {
		if a.depth++; a.depth > a.shape.limits.MaxNesting {
			a.stop(tooDeep(spanOfToken(rule.GetStart()).Start, a.shape.limits))
		}
	}
	// The binder knows which CREATE clauses count. Counting the others here refuses sooner.
	if _, ok := rule.(*generated.ClauseContext); ok && !a.input.symbols.is(a.input.next, generated.CypherParserCREATE, generated.CypherParserINSERT) {
		if a.clauseCount++; a.clauseCount > ast.MaxClauses {
			a.stop(ast.TooManyClauses(spanOfToken(rule.GetStart()).Pos()))
		}
	}
}

func (a *attempt) stop(err *fault.Error) {
	a.fail(err)
	a.input.stopped = true
}

func (a *attempt) ExitEveryRule(rule antlr.ParserRuleContext) {
	if nests(rule) {
		a.depth--
	}
	if a.input.stopped {
		return
	}
	switch c := rule.(type) {
	case *generated.ComparisonContext:
		a.built[c] = a.comparison(c)
		prune(&c.BaseParserRuleContext)
	case *generated.ExpressionContext:
		a.built[c] = a.disjunction(c)
		prune(&c.BaseParserRuleContext)
	}
}

// prune drops a rule's children.
func prune(c *antlr.BaseParserRuleContext) {
	start, stop := c.GetStart(), c.GetStop()
	antlr.InitBaseParserRuleContext(c, c.GetParent().(antlr.ParserRuleContext), c.GetInvokingState())
	c.SetStart(start)
	c.SetStop(stop)
}

func place(offset int) fault.Pos { return fault.Pos(offset + 1) }

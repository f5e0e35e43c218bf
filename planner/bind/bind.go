// Package bind turns a syntax tree into a logical plan. It resolves variables and routines,
// infers types, and makes every check that needs no data: labels, types and keys stay names.
//
// It is part of the engine and not offered as API.
package bind

import (
	"fmt"
	"maps"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Bind checks a statement and returns its plan, which serves every statement of the same shape
// whose pinned literals are spelt the same.
func Bind(statement *ast.Statement, library routine.Library) (*plan.Query, error) {
	b := &binder{
		statement: statement, library: library, query: &plan.Query{}, frame: frame{scope: newScope(nil)},
		elements: map[plan.Var]value.Type{}, params: map[plan.ParamInfo]int{}, pinned: map[int]bool{},
		mentions: mentions{seen: map[mentioned]bool{}, written: map[mentioned]bool{}},
	}
	q := b.query
	q.Vars = []plan.VarInfo{plan.NoVar: {}}
	if statement.Explain {
		q.Mode = plan.Explain
	} else if statement.Profile {
		q.Mode = plan.Profile
	}
	for _, version := range statement.Versions {
		b.pin(version)
	}
	if statement.Query != nil {
		q.Columns = b.union(statement.Query, topLevel, nil)
	} else {
		b.command(statement.Command)
	}
	if b.err != nil {
		return nil, b.err
	}
	q.Body, q.Pinned, q.Mentions = b.ops, slices.Sorted(maps.Keys(b.pinned)), b.mentions.unwritten()
	return q, nil
}

// binder keeps the first error and goes on with stand-ins, so its methods always return something.
type binder struct {
	statement *ast.Statement
	library   routine.Library
	query     *plan.Query
	err       error
	frame

	// elements holds the types of the elements of the variables that may be lists.
	elements map[plan.Var]value.Type
	params   map[plan.ParamInfo]int
	pinned   map[int]bool
	mentions mentions
	// depth is that of the expression being bound, and size counts towards ast.MaxClauses.
	depth, size int
}

// frame is the state of the pipeline being bound.
type frame struct {
	scope *scope
	ops   plan.Pipeline
	// grouping is set where an aggregating function may be called.
	grouping *grouping
	// subject is that of the innermost CASE.
	subject typed
	// readOnly is set inside an expression.
	readOnly bool
	// level counts the pipelines around this one.
	level int
	// joinable is the latest Create that can take the elements of the next.
	joinable *plan.Create
}

func (b *binder) emit(op plan.Op) { b.ops = append(b.ops, op) }

// nested binds a pipeline that starts from the current row and has a scope of its own.
func (b *binder) nested(at located, s *scope, bind func()) plan.Pipeline {
	around := b.frame
	b.frame = frame{scope: s, readOnly: around.readOnly, level: around.level + 1}
	b.within(at, b.level, maxSubqueries, "subqueries inside one another")
	bind()
	body := b.ops
	b.frame = around
	return body
}

func (b *binder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// located is any piece of syntax.
type located interface{ Extent() ast.Span }

// invalid reports a SyntaxError, which is openCypher's kind for most that compiling finds.
func (b *binder) invalid(at located, detail, format string, args ...any) {
	b.fail(problem(at, detail, format, args...))
}

func problem(at located, detail, format string, args ...any) *fault.Error {
	return fault.New(fault.Syntax, detail, format, args...).At(at.Extent().Pos())
}

func unsupported(at located, what string) *fault.Error {
	return fault.New(fault.Unsupported, "", "%s is not supported", what).At(at.Extent().Pos())
}

func (b *binder) source(at located) string {
	span := at.Extent()
	return b.statement.Text[span.Start:span.End]
}

// pin makes the plan depend on the spelling of the literals within a piece of syntax.
func (b *binder) pin(at located) {
	span, literals := at.Extent(), b.statement.Literals
	i, _ := slices.BinarySearchFunc(literals, span.Start, func(l ast.Span, start int) int { return l.Start - start })
	for ; i < len(literals) && literals[i].Start < span.End; i++ {
		b.pinned[i] = true
	}
}

// quote sets off a name or a piece of the query in a message, cut to a length that suits one.
func quote(text string) string {
	if short := fmt.Sprintf("%.60s", text); len(short) < len(text) {
		text = short + "…"
	}
	return "`" + text + "`"
}

// Package eval evaluates expressions a batch at a time. Each operator looks at the kinds of its
// operands once a batch and runs a typed loop if it has one; otherwise it boxes them and calls
// package value or function, which define what the loops must give.
//
// It is part of the engine and not offered as API.
package eval

import (
	"fmt"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Expr is a compiled expression, for one worker.
type Expr interface {
	// Eval returns a value for each row of b, which has at least one. The vector may be a column
	// of b or the expression's own: it must not be changed, and lasts until the next call.
	Eval(b *flow.Batch) (*batch.Vector, error)
}

// Compiler compiles expressions for a worker.
type Compiler struct {
	Worker *flow.Worker
	// Profile, which may be nil, is that of the operator whose expressions are being compiled.
	Profile  *flow.Profile
	Scalar   func(*routine.Function) *function.Scalar
	Subquery func(*plan.Subquery, flow.Layout) Expr
}

// Compile returns e for batches with a layout.
func (c *Compiler) Compile(e plan.Expr, in flow.Layout) Expr {
	switch e := e.(type) {
	case *plan.Ref:
		return column(in.Column(e.Var))
	case *plan.Literal:
		return &constant{worker: c.Worker, value: func() (value.Value, error) { return e.Value, nil }}
	case *plan.Param:
		run := c.Worker.Run
		return &constant{worker: c.Worker, value: func() (value.Value, error) { return run.Args[e.Index], nil }}
	}
	compiled := c.compile(e, in)
	if !hasConstantOperands(e) {
		return compiled
	}
	oneRow := &flow.Batch{N: 1, Cols: make([]*batch.Vector, len(in))}
	return &constant{worker: c.Worker, value: func() (value.Value, error) {
		v, err := compiled.Eval(oneRow)
		if err != nil {
			return nil, err
		}
		return v.Get(0), nil
	}}
}

// hasConstantOperands is plan.IsConstant, but quick to say no.
func hasConstantOperands(e plan.Expr) bool {
	for _, operand := range plan.Operands(e) {
		if _, isRef := (*operand).(*plan.Ref); isRef {
			return false
		}
	}
	return plan.IsConstant(e)
}

// CompileAll compiles each of exprs.
func (c *Compiler) CompileAll(exprs []plan.Expr, in flow.Layout) *List {
	list := &List{Vectors: make([]*batch.Vector, len(exprs))}
	for _, e := range exprs {
		list.exprs = append(list.exprs, c.Compile(e, in))
	}
	return list
}

func (c *Compiler) compile(e plan.Expr, in flow.Layout) Expr {
	switch e := e.(type) {
	case *plan.Property:
		return c.property(e, in)
	case *plan.Subscript:
		return c.subscript(e, in)
	case *plan.Stored:
		return c.stored(e, in)
	case *plan.Remembered:
		return c.remembered(e, in)
	case *plan.Slice:
		return c.slice(e, in)
	case *plan.Unary:
		return c.unary(e, in)
	case *plan.Binary:
		return c.binary(e, in)
	case *plan.Logical:
		return c.logical(e, in)
	case *plan.HasLabels:
		return c.hasLabels(e, in)
	case *plan.IsType:
		return c.isType(e, in)
	case *plan.Case:
		return c.caseOf(e, in)
	case *plan.Let:
		return c.let(e, in)
	case *plan.ListOf:
		return c.listOf(e, in)
	case *plan.MapOf:
		return c.mapOf(e, in)
	case *plan.PathOf:
		return c.pathOf(e, in)
	case *plan.Disjoint:
		return c.disjoint(e, in)
	case *plan.Call:
		return c.call(e, in)
	case *plan.Iterate:
		return byRunsOf(e, in, func(in flow.Layout) Expr { return c.iterate(e, in) })
	case *plan.Reduce:
		return byRunsOf(e, in, func(in flow.Layout) Expr { return c.reduce(e, in) })
	case *plan.Subquery:
		return c.Subquery(e, in)
	}
	panic(fmt.Sprintf("no evaluator for %T", e))
}

func (c *Compiler) account() *flow.Account { return c.Worker.NewAccount(c.Profile) }

// List is several expressions that are evaluated together.
type List struct {
	// Vectors holds the results of the last Eval.
	Vectors []*batch.Vector
	exprs   []Expr
}

// Eval evaluates each expression and returns Vectors.
func (l *List) Eval(b *flow.Batch) (_ []*batch.Vector, err error) {
	for i, e := range l.exprs {
		if l.Vectors[i], err = e.Eval(b); err != nil {
			return nil, err
		}
	}
	return l.Vectors, nil
}

type column int

func (c column) Eval(b *flow.Batch) (*batch.Vector, error) { return b.Cols[c], nil }

// constant has one value throughout a run, computed when it is first wanted.
type constant struct {
	worker *flow.Worker
	value  func() (value.Value, error)
	runID  uint64
	known  value.Value
	full   batch.Vector
	out    batch.Vector
}

func (c *constant) Eval(b *flow.Batch) (*batch.Vector, error) {
	if c.runID != c.worker.ID {
		v, err := c.value()
		if err != nil {
			return nil, err
		}
		c.runID, c.known, c.full.N = c.worker.ID, v, 0
	}
	if c.full.N < b.N {
		c.full.Fill(c.known, b.N)
	}
	if c.full.N == b.N {
		return &c.full, nil
	}
	c.out.Window(&c.full, 0, b.N)
	return &c.out, nil
}

func isConstant(e Expr) bool {
	_, ok := e.(*constant)
	return ok
}

// subset is an expression that is evaluated for some rows of a batch.
type subset struct {
	*flow.Picker
	expr Expr
}

func (c *Compiler) subset(e plan.Expr, in flow.Layout) subset {
	picker := flow.NewPicker(in, plan.ExprReads(e))
	return subset{picker, c.Compile(e, picker.Layout)}
}

// eval takes rows in ascending order.
func (s subset) eval(b *flow.Batch, rows []int32) (*batch.Vector, error) {
	return s.expr.Eval(s.Select(b, rows))
}

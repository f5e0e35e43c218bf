package bind

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

func (b *binder) findProcedure(name ast.Name) *routine.Procedure {
	if proc, ok := b.library.Procedure(name.Text); ok {
		return proc
	}
	err := fault.New(fault.Procedure, "ProcedureNotFound", "unknown procedure %s", quote(name.Text)).At(name.Pos())
	var names []string
	for _, p := range b.library.Procedures() {
		names = append(names, p.Name)
	}
	if _, ok := b.library.Function(name.Text); ok {
		err.Hint = "it is a function, to be used in RETURN or WITH"
	} else {
		err.Hint = suggestRoutine(name.Text, names, "SHOW PROCEDURES")
	}
	b.fail(err)
	return &routine.Procedure{}
}

// callProcedure returns what is yielded, and whether the procedure has outputs. A standalone call
// is the whole statement: it may take its arguments from parameters, and yields all by default.
func (b *binder) callProcedure(c *ast.CallProcedure, standalone bool) (yielded []plan.Column, hasOutputs bool) {
	proc, written, yield := b.findProcedure(c.Name), c.Args, c.Yield
	if required := proc.Params[:len(proc.Params)-proc.Optional]; c.Implicit && len(required) > 0 {
		if !standalone {
			b.invalid(c.Name, "InvalidArgumentPassingMode", "within a query, %s needs its arguments in parentheses", proc.Name)
		}
		for _, p := range required {
			written = append(written, &ast.Parameter{Span: c.Name.Span, Name: p.Name})
		}
	}
	if yield == nil {
		yield = &ast.Yield{Star: standalone}
	} else if yield.Star && !standalone {
		b.invalid(c, "UnexpectedSyntax", "YIELD * is allowed only where the call is the whole statement; name the outputs")
	}
	call := &plan.CallProcedure{Proc: proc, Pos: c.Name.Pos()}
	call.Args, _ = b.arguments(c.Name, signature{name: proc.Name, params: proc.Params, optional: proc.Optional}, written)
	body := b.nested(c, b.scope, func() {
		b.emit(call)
		yielded = b.yieldOutputs(call, yield, c)
		b.filterYielded(yield)
	})
	b.emitAll(body, c.Optional)
	return yielded, len(proc.Outputs) > 0
}

// vectorSetters holds Neo4j's procedures for storing an embedding, and what they store it on.
var vectorSetters = map[string]value.Type{
	"db.create.setnodevectorproperty": value.TypeNode, "db.create.setrelationshipvectorproperty": value.TypeEdge,
}

// setVectorProperty binds a call of one of vectorSetters as `SET entity[key] = vector(list)`,
// since no real procedure writes. It reports whether the call was one.
func (b *binder) setVectorProperty(c *ast.CallProcedure) bool {
	entity, ok := vectorSetters[strings.ToLower(c.Name.Text)]
	if !ok {
		return false
	}
	params := []routine.Field{{Name: "entity", Type: entity}, {Name: "key", Type: value.TypeString}, {Name: "vector", Type: value.TypeList}}
	args, _ := b.arguments(c.Name, signature{name: c.Name.Text, params: params}, c.Args)
	if c.Yield != nil {
		b.invalid(c.Name, "UndefinedVariable", "%s yields nothing", c.Name.Text)
	}
	if toVector, ok := b.library.Function("vector"); ok && b.err == nil {
		b.writes(c)
		b.mentions.writesAnyKey = true
		stored := &plan.Call{Func: toVector, Args: args[2:], Pos: c.Pos()}
		b.emit(&plan.Update{Changes: []plan.Change{{Kind: plan.SetProperty, Target: args[0], Key: args[1], Value: stored, Pos: c.Pos()}}})
	}
	return true
}

func (b *binder) emitAll(ops plan.Pipeline, optional bool) {
	if optional {
		ops = plan.Pipeline{&plan.Optional{Body: ops}}
	}
	b.ops = append(b.ops, ops...)
}

func (b *binder) yieldOutputs(call *plan.CallProcedure, yield *ast.Yield, at located) (yielded []plan.Column) {
	outputs, items := call.Proc.Outputs, yield.Items
	names := make([]string, len(outputs))
	for i, output := range outputs {
		names[i] = output.Name
		if name := (ast.Name{Span: at.Extent(), Text: output.Name}); yield.Star {
			items = append(items, ast.YieldItem{Output: name, As: name})
		}
	}
	call.Outputs = make([]plan.Var, len(outputs))
	for _, item := range items {
		i := slices.Index(names, item.Output.Text)
		if i < 0 {
			b.fail(problem(item.Output, "UndefinedVariable", "%s has no output %s", call.Proc.Name, quote(item.Output.Text)).
				WithHint("it yields (%s)", strings.Join(names, ", ")))
			break
		}
		b.mustBeNew(item.As)
		if call.Outputs[i] == plan.NoVar {
			call.Outputs[i] = b.newVar(item.As.Text, typeOf(outputs[i].Type))
		}
		b.scope.vars[item.As.Text] = call.Outputs[i]
		yielded = append(yielded, plan.Column{Name: item.As.Text, Var: call.Outputs[i]})
	}
	return yielded
}

func (b *binder) filterYielded(yield *ast.Yield) {
	b.paging(yield.Paging, b.plain)
	b.filter(b.condition(yield.Where, "WHERE"))
	b.paging(yield.Rest, b.plain)
}

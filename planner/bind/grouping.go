package bind

import (
	"reflect"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// grouping binds expressions over the rows that an Aggregate or a Distinct gives. They may repeat
// its keys and its calls, and read no other variable from before it.
type grouping struct {
	b *binder
	// op is nil for DISTINCT.
	op *plan.Aggregate
	// before is the scope of the input, and after the same with the keys' variables replaced.
	before, after *scope
	// lost holds the variables that the rows no longer have.
	lost plan.VarSet
	// keys holds those that are more than a variable, and calls the aggregating calls.
	keys, calls map[string]repeatable
	// keyForms holds the Go types of keys' expressions, to spare most fingerprints.
	keyForms map[reflect.Type]bool
	// original leads from a key's variable back to the one that it replaces.
	original map[plan.Var]plan.Var
	// closed is set once the items are bound, and inCall while a call's arguments are.
	closed, inCall bool
}

// repeatable is an expression whose value a variable holds.
type repeatable struct {
	v        plan.Var
	literals []int
}

func (b *binder) newGrouping() *grouping {
	g := &grouping{
		b: b, before: b.scope, after: &scope{outer: b.scope, grouped: map[plan.Var]plan.Var{}},
		keys: map[string]repeatable{}, calls: map[string]repeatable{}, keyForms: map[reflect.Type]bool{}, original: map[plan.Var]plan.Var{},
	}
	var enclosing plan.VarSet
	for _, v := range b.scope.outer.flatten() {
		enclosing.Add(v)
	}
	for _, v := range b.scope.vars {
		if !enclosing.Has(v) {
			g.lost.Add(v)
		}
	}
	return g
}

// aggregates reports whether an item calls an aggregating function.
func (b *binder) aggregates(item ast.Item) bool {
	for pending := []ast.Expr{item.Expr}; len(pending) > 0; {
		e := pending[len(pending)-1]
		if call, ok := e.(*ast.Call); ok {
			if f, ok := b.library.Function(call.Name); ok && f.Aggregate {
				return true
			}
		}
		pending = append(pending[:len(pending)-1], ast.Operands(e)...)
	}
	return false
}

func (b *binder) distinct(items []typed, columns []plan.Column) *grouping {
	g := b.newGrouping()
	var kept plan.VarSet
	op := &plan.Distinct{}
	for i, column := range columns {
		if g.addKey(items[i].expr, column.Var); !kept.Has(column.Var) {
			kept.Add(column.Var)
			op.Vars = append(op.Vars, column.Var)
		}
	}
	g.lost = g.lost.Minus(kept)
	b.emit(op)
	return g
}

// group binds the items of an aggregating projection, and gives the columns their variables.
func (b *binder) group(items []ast.Item, columns []plan.Column) *grouping {
	g := b.newGrouping()
	g.op = &plan.Aggregate{}
	var aggregating []int
	for i, item := range items {
		if b.aggregates(item) {
			aggregating = append(aggregating, i)
			continue
		}
		key := b.expr(item.Expr)
		old := plan.VarOf(key.expr)
		v, repeated := g.after.grouped[old]
		if !repeated {
			v = b.newVar(columns[i].Name, key.staticType)
			g.op.Keys = append(g.op.Keys, plan.Item{Var: v, Expr: key.expr})
		}
		if columns[i].Var = v; old != plan.NoVar {
			g.after.grouped[old], g.original[v] = v, old
		}
	}
	for _, key := range g.op.Keys {
		g.addKey(key.Expr, key.Var)
	}
	var computed []plan.Item
	for _, i := range aggregating {
		b.scope, b.grouping = g.after, g
		t := b.expr(items[i].Expr)
		b.scope, b.grouping = g.before, nil
		if lost := g.regroup(&t.expr, items[i].Expr); lost != "" {
			b.fail(problem(items[i].Written, "AmbiguousAggregationExpression", "%s is used beside an aggregate, and is no grouping key", quote(lost)).
				WithHint("make it an item of its own in a WITH, or move it into the aggregate"))
		}
		columns[i].Var = b.store(t, columns[i].Name, &computed)
		if info := &b.query.Vars[columns[i].Var]; info.Name == "" {
			info.Name = columns[i].Name
		}
	}
	g.closed = true
	b.emit(g.op)
	b.project(computed)
	return g
}

func (g *grouping) addKey(e plan.Expr, v plan.Var) {
	if _, isVar := e.(*plan.Ref); !isVar && plan.ExprReads(e).Meets(g.lost) {
		text, literals := g.fingerprint(e)
		g.keys[text], g.keyForms[reflect.TypeOf(e)] = repeatable{v, literals}, true
	}
}

// later is the laterBinder of the projection.
func (g *grouping) later(e ast.Expr, bind func(ast.Expr) plan.Expr) plan.Expr {
	b := g.b
	if g.op != nil {
		b.grouping = g
	}
	bound := bind(e)
	b.grouping = nil
	if lost := g.regroup(&bound, e); lost != "" {
		b.fail(problem(e, "UndefinedVariable", "variable %s is not defined after DISTINCT or an aggregation", quote(lost)).
			WithHint("make what is needed an item of the projection"))
	}
	return bound
}

// regroup makes a bound expression read the keys that it repeats. It returns the name of a lost
// variable that it still reads, if any.
func (g *grouping) regroup(bound *plan.Expr, written ast.Expr) (lost string) {
	b := g.b
	if b.err != nil || !plan.ExprReads(*bound).Meets(g.lost) {
		return ""
	}
	aggregates := b.aggregates(ast.Item{Expr: written})
	var replace func(plan.Expr) plan.Expr
	replace = func(e plan.Expr) plan.Expr {
		if g.keyForms[reflect.TypeOf(e)] {
			if v := g.repeats(g.keys, e); v != plan.NoVar {
				if aggregates && !isPropertyPath(e) {
					b.fail(problem(written, "AmbiguousAggregationExpression", "beside an aggregate, only a variable or a property can repeat a grouping key").
						WithHint("name the key in a WITH first"))
				}
				return &plan.Ref{Var: v}
			}
		}
		if sub, ok := e.(*plan.Subquery); ok {
			rewriteAll(sub.Body, replace)
		}
		return e
	}
	plan.Rewrite(bound, replace)
	for v := range plan.ExprReads(*bound).Intersect(g.lost).All() {
		return g.nameOf(v)
	}
	return ""
}

func (g *grouping) nameOf(v plan.Var) string {
	least := ""
	for name, named := range g.before.vars {
		if named == v && (least == "" || name < least) {
			least = name
		}
	}
	return least
}

func rewriteAll(ops plan.Pipeline, replace func(plan.Expr) plan.Expr) {
	for _, op := range ops {
		parts := op.Parts()
		for _, e := range parts.Exprs {
			plan.Rewrite(e, replace)
		}
		for _, body := range parts.Bodies {
			rewriteAll(*body, replace)
		}
	}
}

func isPropertyPath(e plan.Expr) bool {
	for {
		property, ok := e.(*plan.Property)
		if !ok {
			return plan.VarOf(e) != plan.NoVar
		}
		e = property.Of
	}
}

// repeats returns the variable that holds e's value, or NoVar. The plan then depends on the
// literals of both being spelt alike.
func (g *grouping) repeats(known map[string]repeatable, e plan.Expr) plan.Var {
	text, literals := g.fingerprint(e)
	match, ok := known[text]
	if ok {
		for _, ordinal := range append(literals, match.literals...) {
			g.b.pinned[ordinal] = true
		}
	}
	return match.v
}

// aggregate binds the call of an aggregating function, and gives the variable of its result.
func (b *binder) aggregate(e *ast.Call, f *routine.Function) typed {
	g := b.grouping
	switch {
	case g == nil:
		b.fail(problem(e, "InvalidAggregation", "%s() aggregates, which it cannot do here", f.Name).
			WithHint("compute it as an item of WITH or RETURN, and use its name"))
		return standIn()
	case g.inCall:
		b.invalid(e, "NestedAggregation", "%s() cannot stand inside another aggregate; compute it in a WITH first", f.Name)
		return standIn()
	}
	around := b.scope
	b.scope, g.inCall = g.before, true
	args, t := b.functionArgs(e, f)
	b.scope, g.inCall = around, false

	// The call is looked up in the form of an expression, with DISTINCT as an operand.
	form := &plan.Call{Func: f, Args: append([]plan.Expr{constant(value.Bool(e.Distinct)).expr}, args...)}
	if plan.AnyExpr(form, callsRand) {
		b.invalid(e, "NonConstantExpression", "rand() cannot stand inside an aggregate; compute it in a WITH first")
	}
	if v := g.repeats(g.calls, form); v != plan.NoVar && (g.closed || !plan.IsVolatile(form)) {
		return b.ref(v)
	}
	if g.closed && plan.ExprReads(form).Meets(g.lost) {
		b.fail(problem(e, "UndefinedVariable", "%s reads variables that are not defined after the aggregation", quote(b.source(e))).
			WithHint("make it an item of the projection"))
	}
	v := b.newVar("", t)
	text, literals := g.fingerprint(form)
	g.calls[text] = repeatable{v, literals}
	g.op.Calls = append(g.op.Calls, plan.AggregateCall{Var: v, Func: f, Args: args, Distinct: e.Distinct, Pos: e.Pos()})
	return b.ref(v)
}

func callsRand(e plan.Expr) bool {
	call, ok := e.(*plan.Call)
	return ok && call.Func.Name == "rand"
}

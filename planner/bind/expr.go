package bind

import (
	"fmt"
	"math"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// standIn takes the place of an expression that could not be bound.
func standIn() typed { return typed{&plan.Literal{}, anyType} }

// expr binds an expression. Nil gives the absent one.
func (b *binder) expr(e ast.Expr) typed {
	if e == nil {
		return typed{}
	}
	if !b.fits(e, 1) {
		return standIn()
	}
	b.depth++
	bound := b.dispatch(e)
	b.depth--
	return bound
}

func (b *binder) dispatch(e ast.Expr) typed {
	switch e := e.(type) {
	case *ast.Literal:
		return b.literal(e)
	case *ast.Parameter:
		return b.param(plan.ParamInfo{Name: e.Name}, anyType, e)
	case *ast.Variable:
		return b.variable(e)
	case *ast.Property:
		return b.property(b.expr(e.Of), e.Key)
	case *ast.Subscript:
		return b.subscript(e)
	case *ast.Slice:
		return b.slice(e)
	case *ast.Unary:
		return b.unary(e)
	case *ast.Binary:
		return b.binary(e)
	case *ast.Comparison:
		return typed{b.comparison(e), boolType}
	case *ast.Logical:
		return typed{b.logical(e), boolType}
	case *ast.HasLabels:
		return typed{b.hasLabels(e), boolType}
	case *ast.IsType:
		return typed{&plan.IsType{Of: b.expr(e.Of).expr, AnyOf: b.typeSpecs(e.AnyOf)}, boolType}
	case *ast.List:
		items, t := b.exprs(e.Items)
		return typed{&plan.ListOf{Items: items}, listOf(t)}
	case *ast.Map:
		return typed{b.mapExpr(e), typeOf(value.TypeMap)}
	case *ast.Case:
		return b.caseExpr(e)
	case *ast.CaseSubject:
		return b.subject
	case *ast.Call:
		return b.call(e)
	case *ast.Iterate:
		return b.iterate(e)
	case *ast.Reduce:
		return b.reduce(e)
	case *ast.Pattern:
		return b.patternExpr(e)
	case *ast.Subquery:
		return b.subquery(e)
	}
	b.fail(fault.New(fault.Internal, "", "cannot bind a %T", e))
	return standIn()
}

// exprs also returns the type that covers them all.
func (b *binder) exprs(es []ast.Expr) (bound []plan.Expr, all staticType) {
	for _, e := range es {
		t := b.expr(e)
		bound, all = append(bound, t.expr), all.or(t.staticType)
	}
	return bound, all
}

// operand binds an expression, which may be nil, that must be of a wanted kind.
func (b *binder) operand(e ast.Expr, wanted value.Type, who string) typed {
	t := b.expr(e)
	b.expect(e, t.staticType, wanted, who)
	return t
}

// condition binds an expression, which may be nil, whose truth is wanted. Only there can a
// pattern stand on its own.
func (b *binder) condition(e ast.Expr, who string) plan.Expr {
	if pattern, ok := e.(*ast.Pattern); ok && isPredicate(pattern) {
		return b.patternPredicate(pattern)
	}
	return b.operand(e, value.TypeBool, who).expr
}

func constant(v value.Value) typed { return typed{&plan.Literal{Value: v}, typeOfValue(v)} }

func (b *binder) literal(e *ast.Literal) typed {
	if !e.Lifted {
		return constant(e.Value)
	}
	return b.param(plan.ParamInfo{Lifted: true, Ordinal: e.Ordinal}, typeOfValue(e.Value), e)
}

func (b *binder) param(info plan.ParamInfo, t staticType, at located) typed {
	index, ok := b.params[info]
	if !ok {
		index = len(b.query.Params)
		b.params[info] = index
		info.Type, info.Pos = t.kinds, at.Extent().Pos()
		b.query.Params = append(b.query.Params, info)
	}
	return typed{&plan.Param{Index: index}, t}
}

func (b *binder) variable(e *ast.Variable) typed {
	if v := b.scope.find(e.Name); v != plan.NoVar {
		return b.ref(v)
	}
	switch strings.ToLower(e.Name) {
	case "nan":
		return constant(value.Float(math.NaN()))
	case "inf", "infinity":
		return constant(value.Float(math.Inf(1)))
	}
	return b.ref(b.resolve(e.Name, e))
}

// keyed holds the kinds that have properties or components.
const keyed = value.TypeMap | value.TypeEntity | value.TypeInstant | value.TypeDuration | value.TypePoint | value.TypePolygon

func (b *binder) property(of typed, key ast.Name) typed {
	if !keyed.Admits(of.kinds) {
		err := problem(key, "InvalidArgumentType", "cannot read the property %s of %s", quote(key.Text), of.kinds)
		if of.kinds != value.TypePath {
			err.Kind = fault.Type
		}
		if of.elements == value.TypeEdge {
			err.Hint = fmt.Sprintf("this is a list of relationships: write [r IN list | r.%.40s]", value.FormatName(key.Text))
		}
		b.fail(err)
	}
	if of.kinds == value.TypeNode || of.kinds == value.TypeEdge {
		b.mentions.read(plan.KeyName, key.Text, key)
	}
	return typed{&plan.Property{Of: of.expr, Key: key.Text, Pos: key.Pos()}, anyType}
}

func (b *binder) subscript(e *ast.Subscript) typed {
	of, t := b.expr(e.Of), anyType
	if of.kinds == value.TypeList {
		t = of.element()
	} else if !(keyed | value.TypeList).Admits(of.kinds) {
		b.fail(fault.New(fault.Type, "InvalidArgumentType", "cannot take an element of %s", of.kinds).At(e.Pos()))
	}
	return typed{&plan.Subscript{Of: of.expr, Index: b.expr(e.Index).expr, Pos: e.Pos()}, t}
}

func (b *binder) slice(e *ast.Slice) typed {
	of := b.operand(e.Of, value.TypeList, "a slice")
	from, to := b.operand(e.From, value.TypeInt, "a slice"), b.operand(e.To, value.TypeInt, "a slice")
	return typed{&plan.Slice{Of: of.expr, From: from.expr, To: to.expr, Pos: e.Pos()}, staticType{value.TypeList, of.elements}}
}

func (b *binder) hasLabels(e *ast.HasLabels) plan.Expr {
	of := b.operand(e.Of, value.TypeEntity, "a label test")
	return &plan.HasLabels{Of: of.expr, Test: b.labelTest(e.Labels, of.kinds), Pos: e.Pos()}
}

func (b *binder) mapExpr(e *ast.Map) plan.Expr {
	if e.Of == nil {
		return b.entries(e)
	}
	of := b.operand(e.Of, keyed, "a map projection")
	m := b.entries(e)
	if e.All {
		m.Base = of.expr
	}
	present := &plan.Unary{Op: plan.IsNotNull, Arg: of.expr, Pos: e.Pos()}
	return &plan.Case{Whens: []plan.When{{Cond: present, Then: m}}, Pos: e.Pos()}
}

// entries binds those of a map. Of several with one key, the last counts.
func (b *binder) entries(e *ast.Map) *plan.MapOf {
	m, places := &plan.MapOf{Pos: e.Pos()}, map[string]int{}
	for _, entry := range e.Entries {
		bound := b.expr(entry.Value).expr
		if i, repeated := places[entry.Key.Text]; repeated {
			m.Values[i] = bound
			continue
		}
		places[entry.Key.Text] = len(m.Keys)
		m.Keys, m.Values = append(m.Keys, entry.Key.Text), append(m.Values, bound)
	}
	return m
}

// share lets use read an expression several times and has it evaluated once.
func (b *binder) share(t typed, use func(typed) plan.Expr) plan.Expr {
	root := t.expr
	if property, ok := root.(*plan.Property); ok {
		root = property.Of
	}
	switch root.(type) {
	case nil, *plan.Ref, *plan.Param, *plan.Literal:
		return use(t)
	}
	v := b.newVar("", t.staticType)
	return &plan.Let{Var: v, Value: t.expr, Body: use(b.ref(v))}
}

func (b *binder) caseExpr(e *ast.Case) typed {
	var result staticType
	branch := func(e ast.Expr) plan.Expr {
		t := b.expr(e)
		result = result.or(t.staticType)
		return t.expr
	}
	bound := b.share(b.expr(e.Subject), func(subject typed) plan.Expr {
		around := b.subject
		b.subject = subject
		c := &plan.Case{Pos: e.Pos()}
		for _, when := range e.Whens {
			c.Whens = append(c.Whens, plan.When{Cond: b.condition(when.Cond, "WHEN"), Then: branch(when.Then)})
		}
		c.Else, b.subject = branch(e.Else), around
		return c
	})
	return typed{bound, result}
}

// perElement binds what is evaluated for each element of a list, in a scope of its own.
func (b *binder) perElement(bind func()) {
	around := b.frame
	b.scope, b.grouping = newScope(b.scope), nil
	bind()
	b.frame = around
}

var quantifiers = map[string]plan.IterateMode{"all": plan.All, "any": plan.Any, "none": plan.None, "single": plan.Single}

func (b *binder) iterate(e *ast.Iterate) typed {
	list := b.operand(e.List, value.TypeList, "IN")
	it, element := &plan.Iterate{Mode: quantifiers[e.Quantifier], List: list.expr, Pos: e.Pos()}, list.element()
	b.perElement(func() {
		it.Var = b.local(e.Variable, element)
		it.Where = b.condition(e.Where, "WHERE")
		if mapped := b.expr(e.Map); e.Map != nil {
			it.Map, element = mapped.expr, mapped.staticType
		}
	})
	if e.Quantifier != "" {
		return typed{it, boolType}
	}
	return typed{it, listOf(element)}
}

func (b *binder) reduce(e *ast.Reduce) typed {
	init, list := b.expr(e.Init), b.operand(e.List, value.TypeList, "IN")
	r, result := &plan.Reduce{Init: init.expr, List: list.expr, Pos: e.Pos()}, init.staticType
	if e.Accumulator.Text == e.Variable.Text {
		b.invalid(e.Variable, "VariableAlreadyBound", "reduce() needs two names, not %s twice", quote(e.Variable.Text))
	}
	b.perElement(func() {
		r.Acc, r.Var = b.local(e.Accumulator, anyType), b.local(e.Variable, list.element())
		step := b.expr(e.Step)
		r.Step, result = step.expr, result.or(step.staticType)
	})
	return typed{r, result}
}

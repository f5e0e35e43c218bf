package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

func (b *binder) call(e *ast.Call) typed {
	if strings.EqualFold(e.Name, "exists") {
		return typed{b.exists(e), boolType}
	}
	f, ok := b.library.Function(e.Name)
	switch {
	case !ok:
		b.unknownFunction(e)
	case e.Star && f.Name != "count":
		b.invalid(e, "UnexpectedSyntax", "only count() takes `*`")
	case f.Aggregate:
		return b.aggregate(e, f)
	case e.Distinct:
		b.invalid(e, "InvalidAggregation", "%s() does not aggregate, so it takes no DISTINCT", f.Name)
	default:
		args, t := b.functionArgs(e, f)
		return typed{&plan.Call{Func: f, Args: args, Pos: e.Pos()}, t}
	}
	return standIn()
}

// exists binds the function that openCypher had before EXISTS { } and IS NOT NULL.
func (b *binder) exists(e *ast.Call) plan.Expr {
	if len(e.Args) == 1 && !e.Distinct {
		switch arg := e.Args[0].(type) {
		case *ast.Pattern:
			return b.condition(arg, "exists()")
		case *ast.Property, *ast.Subscript:
			return &plan.Unary{Op: plan.IsNotNull, Arg: b.expr(arg).expr, Pos: e.Pos()}
		}
	}
	b.fail(problem(e, "InvalidArgumentExpression", "exists() takes one pattern or property").WithHint("write x IS NOT NULL"))
	return standIn().expr
}

// functionArgs binds and checks the arguments of a call, and returns the type of its result.
func (b *binder) functionArgs(e *ast.Call, f *routine.Function) ([]plan.Expr, staticType) {
	if e.Star {
		return nil, typeOf(f.Result)
	}
	written := e.Args
	if f.Name == "normalize" && len(written) == 2 {
		if form, ok := written[1].(*ast.Variable); ok && b.scope.find(form.Name) == plan.NoVar {
			written = []ast.Expr{written[0], &ast.Literal{Span: form.Span, Value: value.String(strings.ToUpper(form.Name))}}
		}
	}
	args, all := b.arguments(e, signature{f.Name, f.Params, f.Optional, f.Variadic}, written)
	declared := typeOf(f.Result)
	if refine := refinements[f.Name]; refine != nil {
		t := refine(all)
		return args, staticType{t.kinds & declared.kinds, t.elements & declared.elements}
	}
	return args, declared
}

// refinements tell more of a function's result than its signature can, from the type that covers
// its arguments.
var refinements = map[string]func(args staticType) staticType{
	"head": staticType.element, "last": staticType.element, "collect": listOf,
	"coalesce": sameType, "tail": sameType, "reverse": sameType, "min": sameType, "max": sameType, "abs": sameType,
	"nodes": giving(value.TypeNode), "relationships": giving(value.TypeEdge), "range": giving(value.TypeInt),
	"labels": giving(value.TypeString), "keys": giving(value.TypeString), "split": giving(value.TypeString),
}

func sameType(t staticType) staticType { return t }

func giving(elements value.Type) func(staticType) staticType {
	return func(staticType) staticType { return staticType{value.TypeList, elements} }
}

// signature is what functions and procedures ask of their arguments.
type signature struct {
	name     string
	params   []routine.Field
	optional int
	variadic bool
}

func (s signature) String() string {
	names := make([]string, len(s.params))
	for i, p := range s.params {
		if names[i] = p.Name; i >= len(s.params)-s.optional {
			names[i] = "[" + p.Name + "]"
		}
	}
	if s.variadic {
		names = append(names, "…")
	}
	return s.name + "(" + strings.Join(names, ", ") + ")"
}

func (b *binder) arguments(call located, s signature, written []ast.Expr) (args []plan.Expr, all staticType) {
	if n := len(written); n < len(s.params)-s.optional || n > len(s.params) && (!s.variadic || len(s.params) == 0) {
		b.invalid(call, "InvalidNumberOfArguments", "%s cannot be called with %s", s, countOf(n, "argument"))
		return nil, anyType
	}
	for i, e := range written {
		param, arg := s.params[min(i, len(s.params)-1)], b.expr(e)
		if !param.Type.Admits(arg.kinds) && (param.Type&value.TypeFloat == 0 || arg.kinds&value.TypeInt == 0) {
			b.invalid(e, "InvalidArgumentType", "%s() needs %s as its %s, not %s", s.name, param.Type, param.Name, arg.kinds)
		}
		args, all = append(args, arg.expr), all.or(arg.staticType)
	}
	return args, all
}

func countOf(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// equivalents leads from the functions of other systems, in small letters, to ours.
var equivalents = map[string]string{
	"cosine": "vector_distance", "cosine_distance": "vector_distance", "array_cosine_similarity": "vector_similarity",
	"cosine_similarity": "vector_similarity", "gds.similarity.cosine": "vector_similarity",
	"distance": "point.distance", "len": "size", "strlen": "size", "rels": "relationships", "label": "labels",
	"now": "datetime", "today": "date", "uuid": "randomUUID", "apoc.create.uuid": "randomUUID", "random": "rand",
	"toint": "toInteger", "int": "toInteger", "float": "toFloat", "str": "toString", "substr": "substring",
	"ifnull": "coalesce", "nvl": "coalesce", "mean": "avg", "average": "avg", "median": "percentileCont",
	"array_agg": "collect", "first": "head", "apoc.meta.cypher.type": "valueType", "apoc.convert.fromjsonmap": "json",
}

func (b *binder) unknownFunction(e *ast.Call) {
	err := problem(e, "UnknownFunction", "unknown function %s", quote(e.Name))
	var names []string
	for _, f := range b.library.Functions() {
		names = append(names, f.Name)
	}
	if _, ok := b.library.Procedure(e.Name); ok {
		err.Hint = "it is a procedure, to be used with CALL"
	} else {
		err.Hint = suggestRoutine(e.Name, names, "SHOW FUNCTIONS")
	}
	b.fail(err)
}

func suggestRoutine(name string, known []string, listing string) string {
	name = strings.ToLower(name)
	meant := equivalents[name]
	if !slices.Contains(known, meant) {
		meant, _ = spelling.Closest(name, known)
	}
	switch library, _, _ := strings.Cut(name, "."); {
	case meant != "":
		return "did you mean " + quote(meant) + "?"
	case library == "apoc" || library == "gds":
		return "the " + strings.ToUpper(library) + " library is not supported; " + listing + " lists what there is"
	}
	return listing + " lists what there is"
}

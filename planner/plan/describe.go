package plan

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// String writes the test as it follows a colon, and nil as nothing.
func (t *LabelTest) String() string {
	if t == nil {
		return ""
	}
	parts := make([]string, len(t.Args))
	for i, arg := range t.Args {
		if parts[i] = arg.String(); arg.Op > LabelNot {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return [...]string{value.FormatName(t.Name), "%", "!" + strings.Join(parts, ""), strings.Join(parts, "&"), strings.Join(parts, "|")}[t.Op]
}

// Describer writes parts of a query for people to read.
type Describer struct {
	Query *Query
	// Args, which may be short, lets lifted literals be written as they were.
	Args []value.Value
}

// Var returns a variable's name, or makes one up.
func (d Describer) Var(v Var) string {
	if name := d.Query.Vars[v].Name; name != "" {
		return name
	}
	return "#" + strconv.Itoa(int(v))
}

var binaryNames = [...]string{
	"=", "<>", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "^", "||", "IN", "STARTS WITH", "ENDS WITH", "CONTAINS", "=~",
}

// Expr writes an expression much as Cypher does. A subquery's body is left out.
func (d Describer) Expr(e Expr) string {
	switch e := e.(type) {
	case *Literal:
		return value.Brief(e.Value)
	case *Param:
		if info := d.Query.Params[e.Index]; !info.Lifted || e.Index >= len(d.Args) {
			return "$" + info.Name
		}
		return value.Brief(d.Args[e.Index])
	case *Ref:
		return d.Var(e.Var)
	case *Property:
		return d.operand(e.Of) + "." + value.FormatName(e.Key)
	case *Subscript:
		return d.operand(e.Of) + "[" + d.Expr(e.Index) + "]"
	case *Stored:
		return d.Expr(e.Of)
	case *Remembered:
		return "remembered(" + d.Expr(e.Body) + d.Clause(" by ", e.Key) + ")"
	case *Slice:
		return d.operand(e.Of) + "[" + d.Expr(e.From) + ".." + d.Expr(e.To) + "]"
	case *Unary:
		return fmt.Sprintf([...]string{"NOT %s", "-%s", "%s IS NULL", "%s IS NOT NULL"}[e.Op], d.operand(e.Arg))
	case *Binary:
		return d.operand(e.Left) + " " + binaryNames[e.Op] + " " + d.operand(e.Right)
	case *Logical:
		return joined(e.Args, [...]string{" AND ", " OR ", " XOR "}[e.Op], func(arg Expr) string {
			if _, nested := arg.(*Logical); nested {
				return d.operand(arg)
			}
			return d.Expr(arg)
		})
	case *HasLabels:
		if e.Test == nil {
			return d.operand(e.Of) + " IS :: NODE"
		}
		return d.operand(e.Of) + ":" + e.Test.String()
	case *IsType:
		return d.operand(e.Of) + " IS :: " + joined(e.AnyOf, " | ", func(t TypeSpec) string { return t.Type.String() })
	case *Case:
		whens := joined(e.Whens, " ", func(w When) string { return "WHEN " + d.Expr(w.Cond) + " THEN " + d.Expr(w.Then) })
		return "CASE " + whens + d.Clause(" ELSE ", e.Else) + " END"
	case *Let:
		return d.Expr(e.Body)
	case *ListOf:
		return "[" + d.List(e.Items) + "]"
	case *MapOf:
		entries := make([]string, len(e.Keys))
		for i, key := range e.Keys {
			entries[i] = value.FormatName(key) + ": " + d.Expr(e.Values[i])
		}
		return d.Expr(e.Base) + "{" + strings.Join(entries, ", ") + "}"
	case *PathOf:
		return "path(" + d.List(append([]Expr{e.Start}, e.Steps...)) + ")"
	case *Disjoint:
		return d.Expr(e.A) + " <> " + d.Expr(e.B)
	case *Call:
		return e.Func.Name + "(" + d.List(e.Args) + ")"
	case *Iterate:
		inside := d.Var(e.Var) + " IN " + d.Expr(e.List) + d.Clause(" WHERE ", e.Where) + d.Clause(" | ", e.Map)
		return fmt.Sprintf([...]string{"[%s]", "all(%s)", "any(%s)", "none(%s)", "single(%s)"}[e.Mode], inside)
	case *Reduce:
		return fmt.Sprintf("reduce(%s = %s, %s IN %s | %s)", d.Var(e.Acc), d.Expr(e.Init), d.Var(e.Var), d.Expr(e.List), d.Expr(e.Step))
	case *Subquery:
		return [...]string{"EXISTS", "COUNT", "COLLECT"}[e.Mode] + " {…}"
	}
	return ""
}

func (d Describer) operand(e Expr) string {
	switch e.(type) {
	case *Binary, *Logical, *Unary, *Disjoint:
		return "(" + d.Expr(e) + ")"
	}
	return d.Expr(e)
}

// List writes expressions with commas between them.
func (d Describer) List(exprs []Expr) string { return joined(exprs, ", ", d.Expr) }

// Clause writes e after a keyword, and nothing if e is nil.
func (d Describer) Clause(keyword string, e Expr) string {
	if e == nil {
		return ""
	}
	return keyword + d.Expr(e)
}

func joined[T any](items []T, separator string, write func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = write(item)
	}
	return strings.Join(parts, separator)
}

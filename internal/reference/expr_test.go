package reference

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
)

type expr interface {
	String() string
	eval(r *run, in row) value.Value
}

type literal struct{ v value.Value }

func (l literal) String() string {
	switch v := l.v.(type) {
	case value.Vector:
		return "vector(" + value.Format(v) + ")"
	case value.Map:
		var m entries
		for _, key := range v.Keys() {
			m = append(m, entry{key, literal{v[key]}})
		}
		return m.String()
	}
	return strings.ReplaceAll(value.Format(l.v), "NaN", "(0.0 / 0.0)")
}

func (l literal) eval(*run, row) value.Value { return l.v }

type variable string

func (v variable) String() string                  { return string(v) }
func (v variable) eval(_ *run, in row) value.Value { return in[string(v)] }

type property struct {
	of  expr
	key string
}

func (p property) String() string { return p.of.String() + "." + p.key }

func (p property) eval(r *run, in row) value.Value {
	of := p.of.eval(r, in)
	if e := r.find(of); e != nil {
		return e.properties[p.key]
	}
	return must(value.Field(of, p.key))
}

type entry struct {
	key   string
	value expr
}

func (e entry) String() string { return e.key + ": " + e.value.String() }

// entries is a map, as an expression or in a pattern.
type entries []entry

func (m entries) String() string { return "{" + joined(m, ", ") + "}" }

func (m entries) eval(r *run, in row) value.Value {
	result := value.Map{}
	for _, e := range m {
		result[e.key] = e.value.eval(r, in)
	}
	return result
}

type hasLabels struct {
	of   variable
	test labelTest
}

func (h hasLabels) String() string { return "(" + h.of.String() + h.test.String() + ")" }

func (h hasLabels) eval(r *run, in row) value.Value {
	if e := r.find(h.of.eval(r, in)); e != nil {
		return value.Bool(h.test.admits(e))
	}
	return nil
}

// operation is an operator or a function. Its form is a key of operators, or a function's name.
type operation struct {
	form string
	args []expr
}

func op(form string, args ...expr) expr { return &operation{form, args} }

func (o *operation) String() string {
	if _, ok := operators[o.form]; !ok {
		return o.form + "(" + joined(o.args, ", ") + ")"
	}
	parts := strings.Split(o.form, "_")
	text := parts[0]
	for i, arg := range o.args {
		text += arg.String() + parts[i+1]
	}
	return "(" + text + ")"
}

func (o *operation) eval(r *run, in row) value.Value {
	args := make([]value.Value, len(o.args))
	for i, arg := range o.args {
		args[i] = arg.eval(r, in)
	}
	if operator, ok := operators[o.form]; ok {
		return operator(args)
	}
	if e := r.find(args[0]); e != nil && (o.form == "type" || o.form == "labels") {
		names := value.List{}
		for _, label := range e.labels {
			names = append(names, value.String(label))
		}
		if o.form == "type" {
			return names[0]
		}
		return names
	}
	return must(scalars[o.form].Call(env, args))
}

var (
	env     = new(function.Env)
	scalars = func() map[string]*function.Scalar {
		byName := map[string]*function.Scalar{}
		for _, f := range function.Scalars() {
			byName[f.Name] = f
		}
		return byName
	}()
)

type operator func(args []value.Value) value.Value

var operators = map[string]operator{
	"_ + _": fallible(value.Add), "_ - _": fallible(value.Subtract), "_ * _": fallible(value.Multiply),
	"_ / _": fallible(value.Divide), "_ % _": fallible(value.Modulo), "_[_]": fallible(value.Index),
	"_ = _":  func(a []value.Value) value.Value { return value.Equal(a[0], a[1]).Value() },
	"_ <> _": func(a []value.Value) value.Value { return value.Equal(a[0], a[1]).Not().Value() },
	"_ < _":  comparison(value.Comparison.Less), "_ <= _": comparison(value.Comparison.LessOrEqual),
	"_ > _": comparison(value.Comparison.Greater), "_ >= _": comparison(value.Comparison.GreaterOrEqual),
	"_ AND _": logical(value.Ternary.And), "_ OR _": logical(value.Ternary.Or), "_ XOR _": logical(value.Ternary.Xor),
	"NOT _":           func(a []value.Value) value.Value { return truth(a[0]).Not().Value() },
	"-_":              func(a []value.Value) value.Value { return must(value.Negate(a[0])) },
	"_ IS NULL":       func(a []value.Value) value.Value { return value.Bool(a[0] == nil) },
	"_ IS NOT NULL":   func(a []value.Value) value.Value { return value.Bool(a[0] != nil) },
	"_ IN _":          func(a []value.Value) value.Value { return must(value.In(a[0], a[1])).Value() },
	"_ STARTS WITH _": textual(strings.HasPrefix), "_ ENDS WITH _": textual(strings.HasSuffix), "_ CONTAINS _": textual(strings.Contains),
	"_ =~ _":  func(a []value.Value) value.Value { return must(function.Matches(env, a[0], a[1])) },
	"[_, _]":  func(a []value.Value) value.Value { return value.List(a) },
	"_[_.._]": func(a []value.Value) value.Value { return must(value.Slice(a[0], a[1], a[2])) },
	"_ || _":  fallible(value.Add), "_ ^ _": fallible(value.Power),
	"CASE _ WHEN _ THEN _ WHEN _ THEN _ END": func(a []value.Value) value.Value {
		for i := 1; i < len(a); i += 2 {
			if value.Equal(a[0], a[i]) == value.True {
				return a[i+1]
			}
		}
		return nil
	},
	// These two fail if the engine divides before it has applied the guard.
	"CASE WHEN _ <> 0 THEN 12 / _ END": guardedQuotient,
	"_ <> 0 AND 12 / _ > 3": func(a []value.Value) value.Value {
		if a[0] == value.Int(0) {
			return value.Bool(false)
		}
		return value.Compare(guardedQuotient(a), value.Int(3)).Greater().Value()
	},
	"CASE WHEN _ THEN _ ELSE _ END": func(a []value.Value) value.Value {
		if truth(a[0]) == value.True {
			return a[1]
		}
		return a[2]
	},
}

func guardedQuotient(a []value.Value) value.Value {
	if value.Equal(a[0], value.Int(0)) != value.False {
		return nil
	}
	return must(value.Divide(value.Int(12), a[0]))
}

func fallible(f func(a, b value.Value) (value.Value, error)) operator {
	return func(a []value.Value) value.Value { return must(f(a[0], a[1])) }
}

func comparison(f func(value.Comparison) value.Ternary) operator {
	return func(a []value.Value) value.Value { return f(value.Compare(a[0], a[1])).Value() }
}

func logical(f func(a, b value.Ternary) value.Ternary) operator {
	return func(a []value.Value) value.Value { return f(truth(a[0]), truth(a[1])).Value() }
}

func textual(f func(s, part string) bool) operator {
	return func(a []value.Value) value.Value {
		s, ok1 := a[0].(value.String)
		part, ok2 := a[1].(value.String)
		if !ok1 || !ok2 {
			return nil
		}
		return value.Bool(f(string(s), string(part)))
	}
}

func truth(v value.Value) value.Ternary {
	if v == nil {
		return value.Unknown
	}
	return value.TernaryOf(bool(v.(value.Bool)))
}

// subquery looks at the matches of a pattern. Its form is "EXISTS", "COUNT", "COLLECT", "" for a
// bare pattern as a predicate, or "[]" for a pattern comprehension.
type subquery struct {
	form  string
	match match
	each  expr
	// then holds clauses after the match, which only EXISTS, COUNT and COLLECT can have.
	then []clause
}

func (s *subquery) String() string {
	clauses := joined(append([]clause{s.match}, s.then...), " ")
	switch s.form {
	case "":
		return s.match.body()
	case "[]":
		return fmt.Sprintf("[%s | %s]", s.match.body(), s.each)
	}
	if s.each != nil {
		clauses += " RETURN " + s.each.String()
	}
	return fmt.Sprintf("%s { %s }", s.form, clauses)
}

func (s *subquery) eval(r *run, in row) value.Value {
	rows := r.clauses(append([]clause{s.match}, s.then...), in)
	switch s.form {
	case "", "EXISTS":
		return value.Bool(len(rows) > 0)
	case "COUNT":
		return value.Int(len(rows))
	}
	list := value.List{}
	for _, found := range rows {
		list = append(list, s.each.eval(r, found))
	}
	return list
}

// quantifier is all, any or none, or with no form the list of the elements that pass.
type quantifier struct {
	form, name  string
	list, where expr
}

func (q *quantifier) String() string {
	inside := q.name + " IN " + q.list.String() + whereText(q.where)
	if q.form == "" {
		return "[" + inside + "]"
	}
	return q.form + "(" + inside + ")"
}

func (q *quantifier) eval(r *run, in row) value.Value {
	list, ok := value.AsList(q.list.eval(r, in))
	if !ok {
		return nil
	}
	all, some, passing := value.True, value.False, value.List{}
	for _, v := range list {
		t := truth(q.where.eval(r, in.with(q.name, v)))
		if all, some = all.And(t), some.Or(t); t == value.True {
			passing = append(passing, v)
		}
	}
	return map[string]value.Value{"all": all.Value(), "any": some.Value(), "none": some.Not().Value(), "": passing}[q.form]
}

// sumOver is reduce() with +.
type sumOver struct {
	total, name string
	list, term  expr
}

func (s *sumOver) String() string {
	return fmt.Sprintf("reduce(%s = 0, %s IN %s | %[1]s + %[4]s)", s.total, s.name, s.list, s.term)
}

func (s *sumOver) eval(r *run, in row) (total value.Value) {
	list, ok := value.AsList(s.list.eval(r, in))
	if ok {
		total = value.Int(0)
	}
	for _, v := range list {
		total = must(value.Add(total, s.term.eval(r, in.with(s.name, v))))
	}
	return total
}

// aggregate has no argument for count(*).
type aggregate struct {
	name     string
	distinct bool
	arg      expr
	// fraction is a percentile's second argument.
	fraction value.Value
}

func (a *aggregate) String() string {
	if a.arg == nil {
		return "count(*)"
	}
	args := a.arg.String()
	if a.distinct {
		args = "DISTINCT " + args
	}
	if a.fraction != nil {
		args += ", " + value.Format(a.fraction)
	}
	return a.name + "(" + args + ")"
}

func (a *aggregate) eval(r *run, _ row) value.Value {
	if a.arg == nil {
		return value.Int(len(r.group))
	}
	var rows []row
	group := r.group
	for _, in := range group {
		rows = append(rows, row{"v": a.arg.eval(r, in)})
	}
	r.group = group // a subquery in the argument may have changed it
	if a.distinct || a.name == "min" || a.name == "max" {
		rows = r.distinct(rows)
	}
	all := function.Aggregates()
	accumulator := all[slices.IndexFunc(all, func(f *function.Aggregate) bool { return f.Name == a.name })].New()
	for _, in := range rows {
		must(0, accumulator.Add(env, []value.Value{in["v"], a.fraction}, 1))
	}
	return must(accumulator.Result(func() error { return nil }))
}

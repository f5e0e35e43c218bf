package bind

import (
	"slices"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// A shortest path is the shortest of those that meet the conditions on it. A breadth-first search
// finds that only if each condition holds step by step, or of every shorter path too. For any
// other, such as `length(p) > 2`, the search leaves the Match and becomes an expression: the
// shortest paths if one of them will do, and otherwise all paths, up to ever greater lengths.

// deepening lists the lengths that are tried before the pattern's greatest.
var deepening = []int{2, 3, 4, 5, 6, 8}

// search is a shortest path of a Match, with its name if it has one, and the conditions on it.
type search struct {
	edge  plan.EdgePattern
	paths []plan.Item
	vars  plan.VarSet
	conds []plan.Expr
}

// pipeline returns the operators of the pattern, given all its conditions.
func (m *matcher) pipeline(conds []plan.Expr) plan.Pipeline {
	at := slices.IndexFunc(m.match.Edges, func(e plan.EdgePattern) bool { return isShortest(e) && !m.guides(m.searchOf(e, conds)) })
	if at < 0 || m.err != nil {
		m.match.Where = plan.Conjoin(conds...)
		return plan.Pipeline{&m.match}
	}
	s, syntax := m.searchOf(m.match.Edges[at], conds), m.edges[at]
	m.match.Edges, m.edges = slices.Delete(m.match.Edges, at, at+1), slices.Delete(m.edges, at, at+1)
	m.match.Paths = slices.DeleteFunc(m.match.Paths, func(path plan.Item) bool { return s.vars.Has(path.Var) })
	// The conditions are copied for each length, which must not multiply.
	if plan.AnyOp(plan.Pipeline{s.match(*s.edge.Length, s.conds)}, func(op plan.Op) bool {
		match, ok := op.(*plan.Match)
		return ok && slices.ContainsFunc(match.Edges, func(e plan.EdgePattern) bool { return isShortest(e) && e.Var != s.edge.Var })
	}) {
		m.fail(unsupported(syntax, "a shortest path inside a condition on another"))
	}
	ops := m.pipeline(slices.DeleteFunc(conds, func(cond plan.Expr) bool { return plan.ExprReads(cond).Meets(s.vars) }))
	if len(ops) > 1 || ops.Reads(nil).Meets(s.vars) {
		m.fail(unsupported(syntax, "this shortest path beside another search that has conditions").WithHint("give it a MATCH of its own"))
	}
	return append(ops, m.deepen(s, syntax)...)
}

func isShortest(e plan.EdgePattern) bool { return e.Length != nil && e.Length.Search != plan.EveryPath }

func (m *matcher) searchOf(edge plan.EdgePattern, conds []plan.Expr) search {
	s := search{edge: edge, vars: plan.SetOf(edge.Var)}
	for _, path := range m.match.Paths {
		if plan.ExprReads(path.Expr).Has(edge.Var) {
			s.paths = append(s.paths, path)
			s.vars.Add(path.Var)
		}
	}
	for _, cond := range conds {
		if plan.ExprReads(cond).Meets(s.vars) {
			s.conds = append(s.conds, cond)
		}
	}
	return s
}

// guides reports whether a breadth-first search can honour all of its conditions.
func (m *matcher) guides(s search) bool {
	// known reports whether e reads only local, and what was defined before the Match.
	known := func(e plan.Expr, local plan.Var) bool {
		return !slices.ContainsFunc(slices.Collect(plan.ExprReads(e).All()), func(v plan.Var) bool { return v >= m.firstOwn && v != local })
	}
	of := func(e plan.Expr, functions ...string) bool {
		call, ok := e.(*plan.Call)
		return ok && slices.Contains(functions, call.Func.Name) && s.vars.Has(plan.VarOf(call.Args[0]))
	}
	return known(s.edge.Length.Where, s.edge.Length.Each) && !slices.ContainsFunc(s.conds, func(cond plan.Expr) bool {
		switch c := cond.(type) {
		case *plan.Iterate:
			steps := plan.VarOf(c.List) == s.edge.Var || of(c.List, "nodes", "relationships")
			return !steps || c.Mode != plan.All && c.Mode != plan.None || !known(c.Where, c.Var)
		case *plan.Binary:
			return c.Op != plan.Less && c.Op != plan.LessOrEqual || !of(c.Left, "length", "size") || !known(c.Right, plan.NoVar)
		}
		return true
	})
}

// match finds the paths of a length between the search's ends, which are bound.
func (s search) match(length plan.Length, conds []plan.Expr) *plan.Match {
	edge := s.edge
	edge.Length = &length
	ends := []plan.NodePattern{{Var: edge.From, Bound: true}, {Var: edge.To, Bound: true}}
	return &plan.Match{Nodes: ends, Edges: []plan.EdgePattern{edge}, Paths: s.paths, Where: plan.Conjoin(conds...)}
}

// deepen returns the operators that give a row for each result of the search, under new variables.
func (m *matcher) deepen(s search, syntax *ast.Edge) plan.Pipeline {
	sizeOf, _ := m.library.Function("size")
	size := func(list plan.Expr) plan.Expr { return &plan.Call{Func: sizeOf, Args: []plan.Expr{list}} }
	number := func(n value.Int) plan.Expr { return constant(n).expr }
	// attempt lists the edges of the paths of a kind that meet the conditions, shortest first.
	attempt := func(kind plan.Search, most int) typed {
		length := *s.edge.Length
		length.Search, length.Max = kind, most
		body := plan.Pipeline{s.match(length, s.conds)}
		if kind == plan.EveryPath {
			body = append(body, &plan.Sort{Keys: []plan.SortKey{{Expr: size(&plan.Ref{Var: s.edge.Var})}}})
		}
		if s.edge.Length.Search == plan.OneShortest {
			body = append(body, &plan.Page{Limit: number(1)})
		}
		return typed{&plan.Subquery{Mode: plan.Collect, Body: body, Result: s.edge.Var}, typeOf(value.TypeList)}
	}
	orElse := func(first typed, otherwise plan.Expr) plan.Expr {
		return m.share(first, func(found typed) plan.Expr {
			some := &plan.Binary{Op: plan.Greater, Left: size(found.expr), Right: number(0)}
			return &plan.Case{Whens: []plan.When{{Cond: some, Then: found.expr}}, Else: otherwise}
		})
	}
	most := s.edge.Length.Max
	longer := attempt(plan.EveryPath, most).expr
	for _, bound := range slices.Backward(deepening) {
		if most == plan.Unbounded || bound < most {
			longer = orElse(attempt(plan.EveryPath, bound), longer)
		}
	}
	connected := &plan.Subquery{Mode: plan.Exists, Body: plan.Pipeline{s.match(*s.edge.Length, nil)}}
	found := orElse(attempt(plan.AllShortest, most), &plan.Case{Whens: []plan.When{{Cond: connected, Then: longer}}})

	all, edges := m.newVar("", typeOf(value.TypeList)), m.local(syntax.Variable, listOf(edgeType))
	first := &plan.Subscript{Of: &plan.Ref{Var: all}, Index: number(0)}
	ops := plan.Pipeline{
		&plan.Project{Items: []plan.Item{{Var: all, Expr: found}}},
		&plan.Unwind{List: &plan.Ref{Var: all}, Var: edges},
		&plan.Filter{Cond: &plan.Binary{Op: plan.Equal, Left: size(&plan.Ref{Var: edges}), Right: size(first)}},
	}
	for _, path := range s.paths {
		named := m.local(ast.Name{Text: m.query.Vars[path.Var].Name}, pathType)
		steps := &plan.PathOf{Start: &plan.Ref{Var: s.edge.From}, Steps: []plan.Expr{&plan.Ref{Var: edges}}}
		ops = append(ops, &plan.Project{Items: []plan.Item{{Var: named, Expr: steps}}})
	}
	return ops
}

package bind

import (
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// matcher binds the pattern of one MATCH.
type matcher struct {
	*binder
	match plan.Match
	// firstOwn is the first variable that the pattern can have defined.
	firstOwn plan.Var
	// nodes and edges hold the syntax of match.Nodes and match.Edges.
	nodes []*ast.Element
	edges []*ast.Edge
}

// match defines all of a pattern's variables first, so that any condition can read any of them.
func (b *binder) match(pattern []*ast.PatternPart, where ast.Expr) *plan.Match {
	m := &matcher{binder: b, firstOwn: plan.Var(len(b.query.Vars))}
	for _, part := range pattern {
		if !b.patternFits(part, len(m.nodes)) {
			return &m.match
		}
		m.part(part)
	}
	var conds []plan.Expr
	for i, node := range m.nodes {
		conds = append(conds, b.conditions(node, m.match.Nodes[i].Var)...)
	}
	for i, edge := range m.edges {
		bound := m.match.Edges[i]
		if bound.Length == nil {
			conds = append(conds, b.conditions(&edge.Element, bound.Var)...)
		} else if edge.Properties != nil || edge.Where != nil {
			b.perElement(func() {
				bound.Length.Each = b.local(edge.Variable, edgeType)
				bound.Length.Where = plan.Conjoin(b.conditions(&edge.Element, bound.Length.Each)...)
			})
		}
	}
	m.match.Where = plan.Conjoin(append(conds, plan.Conjuncts(b.condition(where, "WHERE"))...)...)
	return &m.match
}

func (b *binder) patternFits(part *ast.PatternPart, before int) bool {
	return b.within(part, before+len(part.Nodes), maxPatternNodes, "nodes in one pattern")
}

func (m *matcher) part(part *ast.PatternPart) {
	if part.Search != ast.EveryPath && len(part.Edges) != 1 {
		m.invalid(part, "InvalidRelationshipPattern", "a shortest path is sought along one relationship, as in shortestPath((a)-[*]-(b))")
	}
	from := m.node(part.Nodes[0])
	path := &plan.PathOf{Start: &plan.Ref{Var: from}}
	for i, edge := range part.Edges {
		bound := m.edge(edge, part.Search)
		bound.From, bound.To = from, m.node(part.Nodes[i+1])
		m.match.Edges, m.edges = append(m.match.Edges, bound), append(m.edges, edge)
		path.Steps, from = append(path.Steps, &plan.Ref{Var: bound.Var}), bound.To
	}
	if part.Path.Text != "" {
		m.match.Paths = append(m.match.Paths, plan.Item{Var: m.declare(part.Path, pathType), Expr: path})
	}
}

func (m *matcher) node(node *ast.Element) plan.Var {
	v, _ := m.element(node.Variable, nodeType)
	m.match.Nodes = append(m.match.Nodes, plan.NodePattern{Var: v, Labels: m.labelTest(node.Labels, value.TypeNode), Bound: v < m.firstOwn})
	m.nodes = append(m.nodes, node)
	return v
}

var searches = [...]plan.Search{ast.EveryPath: plan.EveryPath, ast.OneShortest: plan.OneShortest, ast.AllShortest: plan.AllShortest}

func (m *matcher) edge(edge *ast.Edge, search ast.Search) plan.EdgePattern {
	e, t := plan.EdgePattern{Direction: direction(edge), Types: m.labelTest(edge.Labels, value.TypeEdge)}, edgeType
	if l := edge.Length; l != nil {
		m.pin(l)
		e.Length = &plan.Length{Min: l.Min, Max: max(l.Max, plan.Unbounded), Search: searches[search]}
	} else if search != ast.EveryPath {
		e.Length = &plan.Length{Min: 1, Max: 1, Search: searches[search]}
	}
	if e.Length != nil {
		t = listOf(edgeType)
	}
	var existed bool
	e.Var, existed = m.element(edge.Variable, t)
	e.Bound = e.Var < m.firstOwn
	if existed && m.usesEdge(edge.Variable.Text) {
		m.invalid(edge.Variable, "RelationshipUniquenessViolation", "the relationship %s cannot stand twice in one pattern", quote(edge.Variable.Text))
	}
	if search != ast.EveryPath {
		if existed {
			m.invalid(edge.Variable, "VariableAlreadyBound", "a shortest path cannot use the defined variable %s", quote(edge.Variable.Text))
		}
		if e.Length.Min > 1 {
			m.fail(unsupported(edge.Length, "a shortest path with a least length above 1").
				WithHint("match all paths, then ORDER BY length(p) LIMIT 1"))
		}
	}
	return e
}

func (m *matcher) usesEdge(name string) bool {
	for _, edge := range m.edges {
		if edge.Variable.Text == name {
			return true
		}
	}
	return false
}

func direction(edge *ast.Edge) plan.Direction {
	switch {
	case edge.Left == edge.Right:
		return plan.Either
	case edge.Left:
		return plan.Incoming
	}
	return plan.Outgoing
}

// element returns the variable of a node or a relationship, and whether it was defined already.
func (b *binder) element(name ast.Name, t staticType) (v plan.Var, existed bool) {
	if v = b.scope.find(name.Text); v == plan.NoVar {
		return b.local(name, t), false
	}
	if have := b.ref(v); !t.kinds.Admits(have.kinds) || t.kinds == value.TypeList && !t.elements.Admits(have.elements) {
		wanted := t.kinds.String()
		if t.kinds == value.TypeList {
			wanted = "a list of relationships"
		}
		b.invalid(name, "VariableTypeConflict", "variable %s is defined as %s, and cannot stand for %s", quote(name.Text), have.kinds, wanted)
	}
	return v, true
}

// conditions binds the property map and the WHERE of a node or a relationship.
func (b *binder) conditions(e *ast.Element, v plan.Var) (conds []plan.Expr) {
	if properties := b.literalProperties(e, "MATCH"); properties != nil {
		for _, entry := range properties.Entries {
			b.mentions.read(plan.KeyName, entry.Key.Text, entry.Key)
		}
		conds = equalities(v, b.entries(properties))
	}
	return append(conds, plan.Conjuncts(b.condition(e.Where, "WHERE"))...)
}

// literalProperties returns an element's property map, or nil, in a clause that must know its keys.
func (b *binder) literalProperties(e *ast.Element, clause string) *ast.Map {
	if param, ok := e.Properties.(*ast.Parameter); ok {
		b.fail(problem(param, "InvalidParameterUse", "a parameter cannot be the whole property map in %s", clause).
			WithHint("name the keys, as in {id: $%.40s.id}", value.FormatName(param.Name)))
	}
	properties, _ := e.Properties.(*ast.Map)
	return properties
}

func equalities(v plan.Var, properties *plan.MapOf) (conds []plan.Expr) {
	for i, key := range properties.Keys {
		property := &plan.Property{Of: &plan.Ref{Var: v}, Key: key, Pos: properties.Pos}
		conds = append(conds, &plan.Binary{Op: plan.Equal, Left: property, Right: properties.Values[i], Pos: properties.Pos})
	}
	return conds
}

var labelOps = [...]plan.LabelOp{
	ast.LabelIs: plan.LabelIs, ast.LabelAny: plan.LabelAny, ast.LabelNot: plan.LabelNot, ast.LabelAnd: plan.LabelAnd, ast.LabelOr: plan.LabelOr,
}

// labelTest binds a label expression, which may be nil, on an entity of those kinds.
func (b *binder) labelTest(labels *ast.Labels, of value.Type) *plan.LabelTest {
	if labels == nil || !b.within(labels, len(labels.Args), maxLabels, "labels in one expression") {
		return nil
	}
	if labels.Op == ast.LabelIs && of == value.TypeNode {
		b.mentions.read(plan.LabelName, labels.Name, labels)
	} else if labels.Op == ast.LabelIs && of == value.TypeEdge {
		b.mentions.read(plan.TypeName, labels.Name, labels)
	}
	test := &plan.LabelTest{Op: labelOps[labels.Op], Name: labels.Name}
	for _, arg := range labels.Args {
		test.Args = append(test.Args, b.labelTest(arg, of))
	}
	return test
}

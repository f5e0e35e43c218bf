package bind

import (
	"slices"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// creator binds the pattern of one CREATE or MERGE.
type creator struct {
	*binder
	clause   string
	elements []plan.NewElement
	// find is the pattern as MERGE matches it, apart from its properties.
	find     plan.Match
	firstOwn plan.Var
}

func (b *binder) newCreator(clause string) *creator {
	return &creator{binder: b, clause: clause, firstOwn: plan.Var(len(b.query.Vars))}
}

func (c *creator) merging() bool { return c.clause == "MERGE" }

func (b *binder) create(clause *ast.Create) {
	c := b.newCreator("CREATE")
	paths := make([]*plan.PathOf, len(clause.Pattern))
	for i, part := range clause.Pattern {
		paths[i] = c.part(part)
	}
	// Scripts create thousands of things with a clause each. Unless a subquery could tell, that
	// is the same as one clause.
	joinable := !slices.ContainsFunc(c.elements, func(e plan.NewElement) bool { return plan.HasSubquery(e.Props) })
	if last := len(b.ops) - 1; joinable && last >= 0 && b.ops[last] == plan.Op(b.joinable) {
		b.joinable.Elements = append(b.joinable.Elements, c.elements...)
		b.size--
	} else {
		op := &plan.Create{Elements: c.elements}
		if b.emit(op); joinable {
			b.joinable = op
		}
	}
	for i, part := range clause.Pattern {
		b.namePath(part.Path, paths[i])
	}
}

func (b *binder) namePath(name ast.Name, path *plan.PathOf) {
	if name.Text != "" {
		b.project([]plan.Item{{Var: b.declare(name, pathType), Expr: path}})
	}
}

func (b *binder) merge(clause *ast.Merge) {
	if !b.patternFits(clause.Pattern, 0) {
		return
	}
	c := b.newCreator("MERGE")
	path := c.part(clause.Pattern)
	var conds []plan.Expr
	for _, element := range c.elements {
		if properties, ok := element.Props.(*plan.MapOf); ok {
			c.settleVolatile(properties)
			conds = append(conds, equalities(element.Var, properties)...)
		}
	}
	c.find.Where = plan.Conjoin(conds...)
	b.emit(&plan.Merge{
		Find: plan.Pipeline{&c.find}, Elements: c.elements,
		OnCreate: b.assignments(clause.OnCreate), OnMatch: b.assignments(clause.OnMatch),
	})
	b.namePath(clause.Pattern.Path, path)
}

// settleVolatile has random values drawn once, so that MERGE creates what it looked for.
func (c *creator) settleVolatile(properties *plan.MapOf) {
	for i, e := range properties.Values {
		if !plan.IsVolatile(e) || slices.ContainsFunc(slices.Collect(plan.ExprReads(e).All()), func(v plan.Var) bool { return v >= c.firstOwn }) {
			continue
		}
		var items []plan.Item
		properties.Values[i] = &plan.Ref{Var: c.store(typed{e, anyType}, "", &items)}
		c.project(items)
	}
}

func (c *creator) part(part *ast.PatternPart) *plan.PathOf {
	if part.Search != ast.EveryPath {
		c.invalid(part, "InvalidRelationshipPattern", "%s cannot make a shortest path", c.clause)
	}
	from := c.node(part.Nodes[0], len(part.Edges) == 0)
	path := &plan.PathOf{Start: &plan.Ref{Var: from}}
	for i, edge := range part.Edges {
		c.mustBeNew(edge.Variable)
		to := c.node(part.Nodes[i+1], false)
		path.Steps, from = append(path.Steps, &plan.Ref{Var: c.edge(edge, from, to)}), to
	}
	return path
}

func (c *creator) node(node *ast.Element, alone bool) plan.Var {
	name := node.Variable
	if c.scope.find(name.Text) != plan.NoVar {
		if alone || node.Labels != nil || node.Properties != nil || node.Where != nil {
			c.fail(problem(name, "VariableAlreadyBound", "variable %s is already defined, so %s cannot make it", quote(name.Text), c.clause).
				WithHint("write it bare at the end of a relationship, or change it with SET"))
		}
		v, _ := c.element(name, nodeType)
		c.find.Nodes = append(c.find.Nodes, plan.NodePattern{Var: v, Bound: v < c.firstOwn})
		return v
	}
	e := plan.NewElement{Labels: c.labelNames(node.Labels, c.clause), Props: c.properties(node), Pos: node.Pos()}
	e.Var = c.local(name, nodeType)
	c.elements = append(c.elements, e)
	c.mentions.write(plan.LabelName, e.Labels...)
	c.find.Nodes = append(c.find.Nodes, plan.NodePattern{Var: e.Var, Labels: c.labelTest(node.Labels, value.TypeNode)})
	return e.Var
}

func (c *creator) edge(edge *ast.Edge, from, to plan.Var) plan.Var {
	switch {
	case edge.Length != nil:
		c.invalid(edge.Length, "CreatingVarLength", "%s cannot make a relationship of variable length", c.clause)
	case edge.Labels == nil || edge.Labels.Op != ast.LabelIs:
		c.invalid(edge, "NoSingleRelationshipType", "%s needs exactly one type for a relationship, as in -[:TYPE]->", c.clause)
	case direction(edge) == plan.Either && !c.merging():
		c.invalid(edge, "RequiresDirectedRelationship", "CREATE needs one direction for a relationship, as in -[:TYPE]->")
	default:
		e := plan.NewElement{Type: edge.Labels.Name, Src: from, Dst: to, Props: c.properties(&edge.Element), Pos: edge.Pos()}
		if direction(edge) == plan.Incoming {
			e.Src, e.Dst = to, from
		}
		e.Var = c.declare(edge.Variable, edgeType)
		c.elements = append(c.elements, e)
		c.mentions.write(plan.TypeName, e.Type)
		c.find.Edges = append(c.find.Edges, plan.EdgePattern{
			Var: e.Var, From: from, To: to, Direction: direction(edge), Types: c.labelTest(edge.Labels, value.TypeEdge),
		})
		return e.Var
	}
	return plan.NoVar
}

func (c *creator) properties(e *ast.Element) plan.Expr {
	if e.Where != nil {
		c.invalid(e.Where, "UnexpectedSyntax", "a pattern of %s cannot have a WHERE", c.clause)
	}
	if c.merging() {
		c.literalProperties(e, c.clause)
	}
	properties := c.expr(e.Properties).expr
	c.mentions.writeMap(properties)
	return properties
}

// labelNames returns the labels that a clause is to write, each once.
func (b *binder) labelNames(labels *ast.Labels, clause string) (names []string) {
	seen := map[string]bool{}
	var add func(*ast.Labels)
	add = func(l *ast.Labels) {
		switch {
		case l.Op == ast.LabelAnd:
			for _, arg := range l.Args {
				add(arg)
			}
		case l.Op != ast.LabelIs:
			b.invalid(l, "UnexpectedSyntax", "%s takes plain labels, as in :A:B", clause)
		case !seen[l.Name]:
			seen[l.Name], names = true, append(names, l.Name)
		}
	}
	if labels != nil {
		add(labels)
	}
	return names
}

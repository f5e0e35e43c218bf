package parser

import (
	"strings"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

func (b *builder) command(command g.ICommandContext) ast.Command {
	d := &ast.Definition{Span: spanOf(command)}
	switch c := command.GetChild(command.GetChildCount() - 1).(type) {
	case *g.CreateOwnerContext:
		d.Command = b.createOwner(c)
	case *g.AlterOwnerContext:
		d.Command = b.alterOwner(c)
	case *g.CreateIndexContext:
		d.Command = b.createIndex(c)
		if c.OPTIONS() != nil {
			d.Options = b.mapLiteral(c.MapLiteral())
		}
	case *g.CreateConstraintContext:
		d.Command = b.createConstraint(c)
	case *g.DropContext:
		d.Command = b.drop(c)
	case *g.ShowContext:
		return b.show(c)
	default:
		return &ast.Control{Span: d.Span, Keyword: firstWord(command)}
	}
	return d
}

func (b *builder) owner(kind g.IOwnerKindContext, name g.INameContext) schema.Owner {
	return schema.Owner{Name: b.name(name).Text, Edge: kind.LABEL() == nil}
}

func (b *builder) createOwner(c g.ICreateOwnerContext) *schema.Define {
	define := &schema.Define{IfNotExists: c.IfNotExists() != nil}
	d := &define.Definition
	d.Owner, d.Strict, d.Document = b.owner(c.OwnerKind(), c.Name()), true, c.DOCUMENT() != nil
	for _, definition := range c.AllPropertyDefinition() {
		property, unique := b.property(definition)
		if d.Properties = append(d.Properties, property); unique {
			define.Unique = append(define.Unique, property.Name)
		}
	}
	for i, ends := range c.AllEnds() {
		if i > 0 || !d.Owner.Edge {
			b.fail(syntaxError(spanOf(ends).Start, "only an edge type has FROM and TO, and only once"))
		}
		if sources := ends.GetSources(); sources != nil {
			d.Sources = b.names(sources.AllName())
		}
		if targets := ends.GetTargets(); targets != nil {
			d.Targets = b.names(targets.AllName())
		}
	}
	return define
}

func (b *builder) property(c g.IPropertyDefinitionContext) (property schema.Property, unique bool) {
	typ, err := schema.ParseType(c.PropertyType().GetText())
	if err != nil {
		b.fail(fault.At(err, spanOf(c.PropertyType()).Pos()))
	}
	return schema.Property{Name: b.name(c.Name()).Text, Type: typ, Required: c.NOT(0) != nil}, c.UNIQUE(0) != nil
}

func (b *builder) alterOwner(c g.IAlterOwnerContext) schema.Command {
	owner, subject := b.owner(c.OwnerKind(), c.GetOwner()), b.name(c.GetSubject()).Text
	switch {
	case c.ADD() != nil:
		property, unique := b.property(c.PropertyDefinition())
		return &schema.AddProperty{Owner: owner, Property: property, Unique: unique, IfNotExists: c.IfNotExists(0) != nil}
	case c.DROP() != nil:
		return &schema.DropProperty{Owner: owner, Name: subject, IfExists: c.IfExists() != nil}
	case c.RENAME() != nil:
		return &schema.RenameProperty{Owner: owner, From: subject, To: b.name(c.GetRenamed()).Text}
	case c.STRING() != nil:
		subject = b.stringOf(tokenOf(c.STRING()))
	}
	state, ok := schema.ParseState(subject)
	if !ok {
		b.fail(syntaxError(spanOfToken(c.GetStop()).Start, "unknown state %s", quote(subject)).
			WithHint("use active, deprecated, hidden or tombstone"))
	}
	return &schema.SetState{Owner: owner, State: state}
}

func (b *builder) stringOf(t *symbol) string {
	s, _ := b.literal(t).Value.(value.String)
	return string(s)
}

// indexKinds holds the words that may stand between CREATE and INDEX.
var indexKinds = map[string]schema.IndexKind{
	"INDEX": schema.ScalarIndex, "RANGE": schema.ScalarIndex, "BTREE": schema.ScalarIndex, "TEXT": schema.ScalarIndex,
	"VECTOR": schema.VectorIndex, "FULLTEXT": schema.FullTextIndex, "JSON": schema.JSONIndex, "UID": schema.UIDIndex,
}

func (b *builder) createIndex(c g.ICreateIndexContext) *schema.CreateIndex {
	start, word := spanOf(c).Start, firstWord(c)
	x := schema.Index{Name: b.name(c.Heading().Name()).Text, Kind: indexKinds[word]}
	if x.Kind == "" {
		b.fail(unsupported(start, "a "+brief(word)+" index", "the kinds of index are RANGE, TEXT, VECTOR, FULLTEXT, JSON and UID"))
	}
	ofUID := false
	if c.Chain() == nil {
		x.Owner.Name, x.Properties = b.name(c.Name()).Text, b.names(c.Names().AllName())
	} else {
		x.Owner, x.Properties, ofUID = b.subject(c.Chain(), c.Keys())
	}
	switch {
	case ofUID && len(x.Properties) == 0 && (word == "INDEX" || word == "UID"):
		x.Kind = schema.UIDIndex
	case ofUID || x.Kind == schema.UIDIndex:
		b.fail(syntaxError(start, "an index of content ids is written CREATE INDEX FOR (n:Label) ON (uid(n))"))
	}
	if c.PATH() != nil {
		if x.Path = b.stringOf(tokenOf(c.STRING())); x.Kind != schema.JSONIndex {
			b.fail(syntaxError(tokenOf(c.PATH()).Start, "only a JSON index has a PATH"))
		}
	} else if x.Kind == schema.JSONIndex {
		b.fail(syntaxError(spanOf(c).End, "a JSON index needs a path, as in PATH '$.figures[*].id'"))
	}
	return &schema.CreateIndex{Index: x, IfNotExists: c.Heading().IfNotExists() != nil}
}

func (b *builder) createConstraint(c g.ICreateConstraintContext) *schema.CreateConstraint {
	constraint := schema.Constraint{Name: b.name(c.Heading().Name()).Text, Kind: schema.Existence}
	var ofUID bool
	constraint.Owner, constraint.Properties, ofUID = b.subject(c.Chain(), c.Keys())
	if c.UNIQUE() != nil {
		constraint.Kind = schema.Unique
	} else if c.KEY() != nil {
		constraint.Kind = schema.NodeKey
	}
	switch word := c.IDENTIFIER(); {
	case ofUID || constraint.Owner.Name == "":
		b.fail(syntaxError(spanOf(c.Chain()).Start, "a constraint binds properties of one label or relationship type"))
	case word != nil && !isWord(word.GetText(), "rel"):
		b.fail(syntaxError(tokenOf(word).Start, "unexpected %s; expected UNIQUE, NOT NULL or NODE KEY", quote(word.GetText())))
	case c.NODE() != nil && constraint.Owner.Edge, (c.RELATIONSHIP() != nil || word != nil) && !constraint.Owner.Edge:
		b.fail(syntaxError(tokenOf(c.IS()).Start, "NODE goes with a node pattern, and RELATIONSHIP with a relationship pattern"))
	}
	return &schema.CreateConstraint{Constraint: constraint, IfNotExists: c.Heading().IfNotExists() != nil}
}

// subject reads what an index or a constraint is for, and which of its properties. The owner is
// empty for all nodes.
func (b *builder) subject(chain g.IChainContext, keys g.IKeysContext) (owner schema.Owner, properties []string, ofUID bool) {
	part := b.chain(chain)
	element, plain := part.Nodes[0], len(part.Edges) <= 1
	if len(part.Edges) > 0 {
		for _, node := range part.Nodes {
			plain = plain && *node == ast.Element{Span: node.Span}
		}
		element, owner.Edge = &part.Edges[0].Element, true
		plain = plain && part.Edges[0].Length == nil && element.Labels != nil
	}
	if !plain || element.Properties != nil || element.Where != nil {
		b.fail(syntaxError(part.Start, "expected (n:Label) or ()-[r:TYPE]-()"))
	}
	if labels := element.Labels; labels != nil {
		if owner.Name = labels.Name; labels.Op != ast.LabelIs {
			b.fail(unsupported(labels.Start, "an index or constraint over several labels", "create one for each"))
		}
	}
	for _, k := range keys.AllKey() {
		variable, path := b.name(k.Variable()), b.names(k.AllName())
		switch {
		case variable.Text != element.Variable.Text:
			b.fail(fault.New(fault.Syntax, "UndefinedVariable", "variable %s is not defined", quote(variable.Text)).At(variable.Pos()))
		case len(path) == 1:
			properties = append(properties, path[0])
		case len(path) > 1:
			b.fail(syntaxError(variable.Start, "only a whole property can be named here").
				WithHint("for a field, use CREATE JSON INDEX with PATH '$.%s'", brief(strings.Join(path[1:], "."))))
		case firstWord(k) == "UID":
			ofUID = true
		default:
			b.fail(unsupported(spanOf(k).Start, "an index on "+quote(k.GetText()), "labels and types are always indexed"))
		}
	}
	return owner, properties, ofUID
}

func (b *builder) drop(c g.IDropContext) schema.Command {
	name, ifExists := b.name(c.Name()).Text, c.IfExists() != nil
	switch {
	case c.INDEX() != nil:
		return &schema.DropIndex{Name: name, IfExists: ifExists}
	case c.CONSTRAINT() != nil:
		return &schema.DropConstraint{Name: name, IfExists: ifExists}
	}
	return &schema.Drop{Owner: b.owner(c.OwnerKind(), c.Name()), IfExists: ifExists}
}

func (b *builder) show(c g.IShowContext) *ast.Show {
	s := &ast.Show{Span: spanOf(c), What: each(c.AllShowWord(), firstWord), Yield: b.yield(c.Yield())}
	if s.Yield == nil {
		s.Yield = &ast.Yield{Star: true, Where: b.where(c.Where())}
	}
	if c.ReturnClause() != nil {
		s.Return = b.returnClause(c.ReturnClause())
	}
	return s
}

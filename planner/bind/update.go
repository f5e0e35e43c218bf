package bind

import (
	"slices"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

func (b *binder) writes(c ast.Clause) {
	if b.query.Kind = plan.Write; b.readOnly {
		b.invalid(c, "InvalidClauseComposition", "a subquery in an expression cannot write")
	}
}

// update binds a clause that writes. It is given any other only from inside FOREACH.
func (b *binder) update(c ast.Clause) {
	b.writes(c)
	switch c := c.(type) {
	case *ast.Create:
		b.create(c)
	case *ast.Merge:
		b.merge(c)
	case *ast.Update:
		if c.Remove {
			b.emit(&plan.Update{Changes: b.removals(c.Items)})
		} else {
			b.emit(&plan.Update{Changes: b.assignments(c.Items)})
		}
	case *ast.Delete:
		b.delete(c)
	case *ast.Foreach:
		b.foreach(c)
	default:
		b.fail(problem(c, "InvalidClauseComposition", "FOREACH holds only CREATE, MERGE, SET, REMOVE, DELETE and FOREACH").
			WithHint("use UNWIND, or CALL { }"))
	}
}

func (b *binder) foreach(c *ast.Foreach) {
	list := b.operand(c.List, value.TypeList, "FOREACH")
	body := b.nested(c, newScope(b.scope), func() {
		b.unwind(list, c.Variable, b.local)
		for _, inner := range c.Body {
			b.update(inner)
			b.count(inner)
		}
	})
	b.emit(&plan.Apply{Body: body, Unit: true})
}

func (b *binder) delete(c *ast.Delete) {
	d := &plan.Delete{Detach: c.Detach, Pos: c.Pos()}
	for _, target := range c.Targets {
		if _, ok := target.(*ast.HasLabels); ok {
			b.fail(problem(target, "InvalidDelete", "DELETE cannot take a label away").WithHint("use REMOVE"))
		}
		d.Targets = append(d.Targets, b.operand(target, value.TypeEntity|value.TypePath, "DELETE").expr)
	}
	b.emit(d)
}

func (b *binder) assignments(items []ast.Assignment) (changes []plan.Change) {
	for _, item := range items {
		change := plan.Change{Kind: plan.ReplaceProperties}
		labels, isLabels := item.Target.(*ast.HasLabels)
		switch {
		case isLabels != (item.Value == nil):
			b.invalid(item.Target, "UnexpectedSyntax", "SET takes n.key = value, n = map, n += map or n:Label")
		case isLabels:
			change = b.labelChange(plan.AddLabels, labels, "SET")
			b.mentions.write(plan.LabelName, change.Labels...)
		case isLookup(item.Target) && !item.Merge:
			change = b.propertyChange(item.Target, "SET")
			change.Value = b.expr(item.Value).expr
		default:
			if item.Merge {
				change.Kind = plan.MergeProperties
			}
			change.Target = b.operand(item.Target, value.TypeEntity, "SET").expr
			change.Value = b.operand(item.Value, value.TypeMap|value.TypeEntity, "SET of all properties").expr
			b.mentions.writeMap(change.Value)
		}
		change.Pos = item.Target.Extent().Pos()
		changes = append(changes, change)
	}
	return changes
}

func (b *binder) removals(items []ast.Assignment) (changes []plan.Change) {
	for _, item := range items {
		var change plan.Change
		switch labels, isLabels := item.Target.(*ast.HasLabels); {
		case item.Value != nil || !isLabels && !isLookup(item.Target):
			b.invalid(item.Target, "UnexpectedSyntax", "REMOVE takes n.key or n:Label")
		case isLabels:
			change = b.labelChange(plan.RemoveLabels, labels, "REMOVE")
		default:
			change = b.propertyChange(item.Target, "REMOVE")
		}
		change.Pos = item.Target.Extent().Pos()
		changes = append(changes, change)
	}
	return changes
}

func (b *binder) labelChange(kind plan.ChangeKind, e *ast.HasLabels, clause string) plan.Change {
	return plan.Change{Kind: kind, Target: b.operand(e.Of, value.TypeNode, clause+" of a label").expr, Labels: b.labelNames(e.Labels, clause)}
}

func isLookup(e ast.Expr) bool {
	switch e.(type) {
	case *ast.Property, *ast.Subscript:
		return true
	}
	return false
}

// propertyChange takes a chain of lookups apart. Which of its links is the node or relationship
// may show only at run time, as in `row.node.doc.field`, so the target is the chain's root.
func (b *binder) propertyChange(target ast.Expr, clause string) plan.Change {
	var lookups []ast.Expr
	for isLookup(target) {
		lookups, target = append(lookups, target), ast.Operands(target)[0]
	}
	b.fits(target, len(lookups))
	wanted := value.TypeEntity
	if len(lookups) > 1 {
		wanted |= value.TypeMap | value.TypeList
	}
	change := plan.Change{Kind: plan.SetProperty, Target: b.operand(target, wanted, clause+" of a property").expr}
	var keys []plan.Expr
	for _, lookup := range slices.Backward(lookups) {
		if property, ok := lookup.(*ast.Property); ok {
			keys = append(keys, constant(value.String(property.Key.Text)).expr)
			b.mentions.write(plan.KeyName, property.Key.Text)
		} else {
			keys = append(keys, b.operand(lookup.(*ast.Subscript).Index, value.TypeString|value.TypeInt, "a key or an index").expr)
			b.mentions.writesAnyKey = true
		}
	}
	if change.Key = keys[0]; len(keys) > 1 {
		change.Fields = keys[1:]
	}
	return change
}

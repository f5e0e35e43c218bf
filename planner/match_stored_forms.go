package planner

import (
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/schema/conform"
)

// matchStoredForms has MERGE look for the values that it would store, so that it finds the
// timestamp that it made from a string before. It changes results, and so is not among the rules.
func (p *planner) matchStoredForms() {
	if p.query.Kind != plan.Write || len(p.Snapshot.Catalog().Definitions()) == 0 {
		return
	}
	plan.Visitor{Op: func(op plan.Op) {
		merge, ok := op.(*plan.Merge)
		if !ok {
			return
		}
		for _, cond := range plan.Conjuncts(merge.Find[0].(*plan.Match).Where) {
			for _, element := range merge.Elements {
				p.convertOperand(cond.(*plan.Binary), &element)
			}
		}
	}}.Walk(p.query.Body...)
}

func (p *planner) convertOperand(equality *plan.Binary, element *plan.NewElement) {
	property, _ := propertyOf(equality.Left)
	if property.v != element.Var {
		return
	}
	names := element.Labels
	if element.Type != "" {
		names = []string{element.Type}
	}
	for _, name := range names {
		d := p.Snapshot.Catalog().Definition(schema.Owner{Name: name, Edge: element.Type != ""})
		if d == nil {
			continue
		}
		if declared, ok := d.Property(property.key); ok && conform.Converts(&declared.Type) {
			equality.Right = &plan.Stored{Of: equality.Right, As: conform.Bind(d.Owner, declared)}
		}
	}
}

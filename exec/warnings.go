package exec

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
)

// warningsOf returns the binder's warnings, and those about names that the catalog lacks or
// has deprecated.
func warningsOf(query *plan.Query, catalog *schema.Catalog) []fault.Warning {
	warnings := slices.Clone(query.Warnings)
	deprecated := map[schema.Owner]bool{}
	checkState := func(owner schema.Owner, pos fault.Pos) {
		if catalog.State(owner) == schema.Deprecated && !deprecated[owner] {
			deprecated[owner] = true
			warnings = append(warnings, fault.Warning{Code: "Deprecated", Message: fmt.Sprintf("%s is deprecated", owner), Pos: pos})
		}
	}
	for _, mention := range query.Mentions {
		if mention.Kind != plan.KeyName {
			checkState(schema.Owner{Name: mention.Name, Edge: mention.Kind == plan.TypeName}, mention.Pos)
		}
		if warning, unknown := checkKnown(mention, catalog); unknown {
			warnings = append(warnings, warning)
		}
	}
	written := func(labels []string, typ string, pos fault.Pos) {
		for _, label := range labels {
			checkState(schema.Owner{Name: label}, pos)
		}
		if typ != "" {
			checkState(schema.Owner{Name: typ, Edge: true}, pos)
		}
	}
	plan.Visitor{Op: func(op plan.Op) {
		var elements []plan.NewElement
		var changes []plan.Change
		switch op := op.(type) {
		case *plan.Create:
			elements = op.Elements
		case *plan.Merge:
			elements, changes = op.Elements, slices.Concat(op.OnCreate, op.OnMatch)
		case *plan.Update:
			changes = op.Changes
		}
		for _, e := range elements {
			written(e.Labels, e.Type, e.Pos)
		}
		for _, c := range changes {
			written(c.Labels, "", c.Pos)
		}
	}}.Walk(query.Body...)
	return warnings
}

func checkKnown(mention plan.Mention, catalog *schema.Catalog) (_ fault.Warning, unknown bool) {
	var code, what string
	var names []string
	visible := func(name string) {
		if catalog.State(schema.Owner{Name: name, Edge: mention.Kind == plan.TypeName}).Visible() {
			names = append(names, name)
		}
	}
	switch mention.Kind {
	case plan.LabelName:
		code, what = "UnknownLabel", "label"
		for _, id := range catalog.Labels() {
			visible(catalog.LabelName(id))
		}
	case plan.TypeName:
		code, what = "UnknownRelationshipType", "relationship type"
		for _, id := range catalog.Types() {
			visible(catalog.TypeName(id))
		}
	case plan.KeyName:
		code, what = "UnknownPropertyKey", "property"
		for _, id := range catalog.Keys() {
			names = append(names, catalog.KeyName(id))
		}
	}
	if slices.Contains(names, mention.Name) {
		return fault.Warning{}, false
	}
	message := fmt.Sprintf("the database has no %s `%s`", what, mention.Name)
	if near, ok := spelling.Closest(mention.Name, names); ok {
		message += fmt.Sprintf("; did you mean `%s`?", near)
	}
	return fault.Warning{Code: code, Message: message, Pos: mention.Pos}, true
}

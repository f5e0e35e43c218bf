package schemafile

import (
	"strings"

	"github.com/uniq-db/uniq/schema"
)

// readProperties reads an object of properties by name, or an array of named ones, in either
// Uni's words or WIA's.
func (f *File) readProperties(d *schema.Definition, properties *item) {
	if properties.isArray() {
		for _, it := range properties.children {
			f.readProperty(d, it.need("propertyName", "name").text(), it)
		}
		return
	}
	for _, it := range properties.members() {
		f.readProperty(d, it.name, it)
	}
}

func (f *File) readProperty(d *schema.Definition, name string, it *item) {
	if !it.isObject() {
		d.Properties = append(d.Properties, schema.Property{Name: name, Type: readType(it, nil)})
		return
	}
	p := schema.Property{Name: name, Type: readType(it.get("type", "dataType"), it)}
	nullable, required := it.get("nullable"), it.get("required")
	if nullable != nil && required != nil && nullable.flag() == required.flag() {
		required.fail("contradicts \"nullable\"")
	}
	p.Required = required.flag() || nullable != nil && !nullable.flag()
	readRules(&p, it)
	if validation := it.get("validation"); validation != nil {
		readRules(&p, validation)
		validation.done()
	}
	if unique, indexed := it.get("unique").flag(), it.get("indexed").flag(); unique {
		f.Constraints = append(f.Constraints, schema.Constraint{Kind: schema.Unique, Owner: d.Owner, Properties: []string{name}})
	} else if indexed {
		f.Indexes = append(f.Indexes, schema.Index{Kind: schema.ScalarIndex, Owner: d.Owner, Properties: []string{name}})
	}
	if state := it.get("state"); !readState(state).Visible() {
		state.fail("cannot be set on a property: only labels and edge types are hidden; leave the property out, or drop it")
	}
	it.done("added_in")
	d.Properties = append(d.Properties, p)
}

// readType reads a name such as "List<String>", or one of Uni's {"Vector": {"dimensions": 3}} and
// {"List": "String"}. The dimensions of a plain "Vector" are in the property.
func readType(it, property *item) schema.Type {
	if it == nil {
		return schema.Type{Base: schema.Any}
	}
	name, content := it.variant()
	var t schema.Type
	var err error
	switch isVector := strings.EqualFold(name, "vector"); {
	case isVector && (content != nil || property != nil):
		if content != nil {
			property = content
		}
		if n := property.need("dimensions").count(); n != nil {
			t, err = schema.VectorOf(*n)
		}
		content.done()
	case content != nil && strings.EqualFold(name, "list"):
		t, err = schema.ParseType(schema.ListOf(readType(content, nil)).String())
	case content != nil:
		it.fail("is not a type that uniq has")
	default:
		t, err = schema.ParseType(name)
	}
	it.check(err)
	return t
}

func readRules(p *schema.Property, it *item) {
	r := &p.Rules
	for _, rule := range []struct {
		name string
		read func(*item)
	}{
		{"minLength", func(it *item) { r.MinLength = it.count() }},
		{"maxLength", func(it *item) { r.MaxLength = it.count() }},
		{"pattern", func(it *item) { r.Pattern = it.text() }},
		{"min", func(it *item) { r.Min = it.number() }},
		{"max", func(it *item) { r.Max = it.number() }},
		{"precision", func(it *item) { r.Precision = it.count() }},
		{"minItems", func(it *item) { r.MinItems = it.count() }},
		{"maxItems", func(it *item) { r.MaxItems = it.count() }},
		{"requiredKeys", func(it *item) { r.RequiredKeys = it.texts() }},
		{"allowedKeys", func(it *item) { r.AllowedKeys = it.texts() }},
		{"itemType", func(it *item) {
			if p.Type.Base != schema.List || p.Type.Element != nil {
				it.fail("applies only to a plain list, not to %s", p.Type)
			}
			t, err := schema.ParseType(schema.ListOf(readType(it, nil)).String())
			it.check(err)
			p.Type = t
		}},
	} {
		if setting := it.get(rule.name); setting != nil {
			rule.read(setting)
		}
	}
}

func ruleMembers(r *schema.Rules) []member {
	return []member{
		{"minLength", optional(r.MinLength)}, {"maxLength", optional(r.MaxLength)},
		{"pattern", quoted(r.Pattern).orNothing()},
		{"min", text(r.Min)}, {"max", text(r.Max)}, {"precision", optional(r.Precision)},
		{"minItems", optional(r.MinItems)}, {"maxItems", optional(r.MaxItems)},
		{"requiredKeys", quotedAll(r.RequiredKeys).orNothing()},
		{"allowedKeys", quotedAll(r.AllowedKeys).when(r.AllowedKeys != nil)},
	}
}

// readState also reads the states of Uni's code, such as {"Hidden": {"since": …}}.
func readState(it *item) schema.State {
	if it == nil {
		return schema.Active
	}
	name, _ := it.variant()
	state, ok := schema.ParseState(name)
	if !ok {
		it.fail("must be active, deprecated, hidden or tombstone")
	}
	return state
}

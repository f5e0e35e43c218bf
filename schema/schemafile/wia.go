package schemafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// wiaKeys are the top-level keys that only a WIA schema has.
var wiaKeys = []string{"schema", "nodeTypes", "edgeTypes"}

func (f *File) readWIA(root *item) {
	f.Partial = true
	body := root.get("schema")
	if body == nil {
		body = root
	}
	f.Metadata.SchemaVersion = body.get("version").version()
	for _, it := range body.get("nodeTypes").elements() {
		f.readWIAType(it, schema.Owner{Name: it.need("label").text()})
	}
	for _, it := range body.get("edgeTypes").elements() {
		f.readWIAType(it, schema.Owner{Name: it.need("type").text(), Edge: true})
	}
	if body != root {
		f.readConstraints(body.get("constraints"))
		body.done()
	}
}

// RuleKey tells a file that is the rule for one property.
const RuleKey = "propertyName"

func (f *File) readLoneRule(root *item) {
	d := schema.Definition{Owner: schema.Owner{Name: root.get("nodeLabel").text()}}
	if typ := root.get("edgeType"); typ != nil && d.Owner.Name == "" {
		d.Owner = schema.Owner{Name: typ.text(), Edge: true}
	} else if typ != nil {
		typ.fail("cannot stand beside \"nodeLabel\"")
	}
	f.readProperty(&d, root.need(RuleKey).text(), root)
	f.Definitions, f.Partial, f.Unowned = []schema.Definition{d}, true, d.Owner.Name == ""
}

// For returns what an Unowned file declares of one label.
func (f *File) For(owner schema.Owner) *File {
	owned := &File{Partial: true, Definitions: slices.Clone(f.Definitions), Constraints: slices.Clone(f.Constraints), Indexes: slices.Clone(f.Indexes)}
	owned.Definitions[0].Owner = owner
	for i := range owned.Constraints {
		owned.Constraints[i].Owner = owner
	}
	for i := range owned.Indexes {
		owned.Indexes[i].Owner = owner
	}
	return owned
}

// readWIAType lets an edge type be listed once for each pair of labels that it joins.
func (f *File) readWIAType(it *item, o schema.Owner) {
	d := schema.Definition{Owner: o}
	if o.Edge {
		d.Sources, d.Targets = it.get("sourceLabel").texts(), it.get("targetLabel").texts()
	}
	f.readProperties(&d, it.get("properties"))
	it.done()
	first := f.definition(o)
	if first == nil {
		f.Definitions = append(f.Definitions, d)
		return
	}
	first.Sources, first.Targets = eitherEnd(first.Sources, d.Sources), eitherEnd(first.Targets, d.Targets)
	for _, p := range d.Properties {
		if earlier, ok := first.Property(p.Name); !ok {
			first.Properties = append(first.Properties, p)
		} else if !earlier.Equal(&p) {
			it.fail("declares the property %s of %s again, differently", value.FormatName(p.Name), o)
		}
	}
}

func eitherEnd(a, b []string) []string {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	return append(a, slices.DeleteFunc(b, func(label string) bool { return slices.Contains(a, label) })...)
}

// wiaTypes has the types that WIA has a name for, and wiaStandIns the nearest to the others.
var (
	wiaTypes = map[schema.Base]string{
		schema.Any: "", schema.String: "string", schema.Int64: "integer", schema.Float64: "float", schema.Bool: "boolean",
		schema.Date: "date", schema.Time: "time", schema.DateTime: "datetime", schema.Duration: "duration",
		schema.List: "list", schema.Map: "map", schema.Point: "point", schema.Polygon: "polygon",
	}
	wiaStandIns = map[schema.Base]string{
		schema.Int32: "integer", schema.Float32: "float", schema.Timestamp: "datetime", schema.Vector: "list",
	}
)

// Refines reports whether t is a type that WIA has no name for, and that it would write as written.
func Refines(t, written *schema.Type) bool {
	if t.Element != nil && written.Base == schema.List {
		return Refines(t.Element, cmp.Or(written.Element, &schema.Type{Base: schema.Any}))
	}
	name, named := wiaTypes[written.Base]
	_, exact := wiaTypes[t.Base]
	return named && !exact && written.Element == nil && wiaStandIns[t.Base] == name
}

// losses lists what a format could not hold.
type losses []string

func (l *losses) add(format string, args ...any) { *l = append(*l, fmt.Sprintf(format, args...)) }

// WIA writes a catalog as {"schema": …, "metadata": …}, and says what that could not hold.
func WIA(c *schema.Catalog) (text []byte, lost []string) {
	w := wiaWriter{catalog: c}
	return w.write().indented(), w.losses
}

type wiaWriter struct {
	catalog *schema.Catalog
	losses
	// written lists the indexes that a property's "indexed" stands for.
	written []*schema.Index
}

func (w *wiaWriter) write() text {
	var nodeTypes, edgeTypes []text
	for _, d := range w.catalog.Definitions() {
		if d.Owner.Edge {
			edgeTypes = append(edgeTypes, object(member{"type", quoted(d.Owner.Name)},
				member{"sourceLabel", oneOrAll(d.Sources)}, member{"targetLabel", oneOrAll(d.Targets)}, w.properties(d)))
		} else {
			nodeTypes = append(nodeTypes, object(member{"label", quoted(d.Owner.Name)}, w.properties(d)))
		}
		if d.Strict {
			w.add("that the %s allows no undeclared property", d.Owner)
		}
		if d.State != schema.Active {
			w.add("that the %s is in the state %s", d.Owner, d.State)
		}
	}
	for _, x := range w.catalog.Indexes() {
		if !x.Unique && !x.Imported() && !slices.Contains(w.written, x) {
			w.add("the index %s", value.FormatName(x.Name))
		}
	}
	return object(member{"schema", object(
		member{"version", quoted(cmp.Or(w.catalog.Metadata().SchemaVersion, "1.0"))},
		member{"nodeTypes", array(nodeTypes)}, member{"edgeTypes", array(edgeTypes)},
		member{"constraints", constraintsText(w.catalog)},
	)}, metadataMember(w.catalog))
}

func oneOrAll(labels []string) text {
	if len(labels) == 1 {
		return quoted(labels[0])
	}
	return quotedAll(labels).orNothing()
}

func (w *wiaWriter) properties(d *schema.Definition) member {
	properties := make([]member, len(d.Properties))
	for i, p := range d.Properties {
		own := schema.Index{Kind: schema.ScalarIndex, Owner: d.Owner, Properties: []string{p.Name}}
		unique, indexed := false, false
		for _, x := range w.catalog.Indexes() {
			switch {
			case !own.Covers(x):
			case x.Unique:
				unique = unique || w.catalog.Constraint(x.Name).Kind == schema.Unique
			case x.Name == x.DefaultName():
				indexed, w.written = true, append(w.written, x)
			}
		}
		name, itemType := w.typeNames(d.Owner, &p)
		properties[i] = member{p.Name, object(append([]member{
			{"type", quoted(name).orNothing()}, {"required", boolean(true).when(p.Required)},
			{"unique", boolean(true).when(unique)}, {"indexed", boolean(true).when(indexed)},
			{"itemType", quoted(itemType).orNothing()},
		}, ruleMembers(&p.Rules)...)...)}
	}
	return member{"properties", object(properties...)}
}

func (w *wiaWriter) typeNames(o schema.Owner, p *schema.Property) (name, itemType string) {
	exact := true
	nearest := func(t *schema.Type) string {
		name, ok := wiaTypes[t.Base]
		exact = exact && ok
		return cmp.Or(name, wiaStandIns[t.Base])
	}
	name = nearest(&p.Type)
	if element := p.Type.Element; element != nil {
		itemType = nearest(element)
		exact = exact && element.Element == nil
	}
	if !exact {
		w.add("the type %s of the property %s of %s, written as %s", p.Type, value.FormatName(p.Name), o,
			cmp.Or(strings.TrimSuffix(name+" of "+itemType, " of "), "untyped"))
	}
	return name, itemType
}

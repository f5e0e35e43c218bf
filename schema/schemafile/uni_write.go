package schemafile

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

var uniTypes = map[schema.Base]string{
	schema.Any: "Any", schema.String: "String", schema.Int32: "Int32", schema.Int64: "Int64",
	schema.Float32: "Float32", schema.Float64: "Float64", schema.Bool: "Bool", schema.Timestamp: "Timestamp",
	schema.JSON: "Json", schema.Vector: "Vector", schema.List: "List", schema.Date: "Date", schema.Time: "Time",
	schema.LocalTime: "LocalTime", schema.DateTime: "DateTime", schema.LocalDateTime: "LocalDateTime",
	schema.Duration: "Duration", schema.Map: "Map", schema.Point: "Point", schema.Polygon: "Polygon",
}

// uni writes the form in Uni's documentation. What that lacks goes under further keys, which
// appear only where they are needed.
func uni(c *schema.Catalog) []byte {
	var labels, types, properties []member
	for _, d := range c.Definitions() {
		id, _ := c.ID(d.Owner)
		// "properties" cannot tell a label from an edge type of the same name.
		shared := c.Definition(schema.Owner{Name: d.Owner.Name, Edge: !d.Owner.Edge}) != nil
		declared := uniProperties(d).orNothing()
		entry := member{d.Owner.Name, object(
			member{"id", text(strconv.Itoa(int(id)))},
			member{"is_document", boolean(d.Document).when(!d.Owner.Edge)},
			member{"src_labels", quotedAll(d.Sources).when(d.Owner.Edge)},
			member{"dst_labels", quotedAll(d.Targets).when(d.Owner.Edge)},
			member{"created_at", quoted(d.CreatedAt).orNothing()},
			member{"state", quoted(string(d.State))},
			member{"strict", boolean(false).when(!d.Strict)},
			member{"properties", declared.when(shared)},
		)}
		if d.Owner.Edge {
			types = append(types, entry)
		} else {
			labels = append(labels, entry)
		}
		properties = append(properties, member{d.Owner.Name, declared.when(!shared)})
	}
	version := cmp.Or(c.Metadata().SchemaVersion, "1")
	versionText := quoted(version)
	if n, err := strconv.Atoi(version); err == nil && strconv.Itoa(n) == version {
		versionText = text(version)
	}
	indexes, jsonIndexes := uniIndexes(c)
	return object(
		member{"schema_version", versionText},
		member{"labels", object(labels...)}, member{"edge_types", object(types...)}, member{"properties", object(properties...)},
		member{"indexes", indexes}, member{"json_indexes", jsonIndexes.orNothing()},
		member{"constraints", constraintsText(c).orNothing()}, metadataMember(c),
	).indented()
}

func uniProperties(d *schema.Definition) text {
	properties := make([]member, len(d.Properties))
	for i, p := range d.Properties {
		isVector := p.Type.Base == schema.Vector
		name := uniTypeName(&p.Type)
		if isVector {
			name = uniTypes[schema.Vector]
		}
		properties[i] = member{p.Name, object(append([]member{
			{"type", quoted(name)}, {"dimensions", optional(&p.Type.Dimensions).when(isVector)}, {"nullable", boolean(!p.Required)},
		}, ruleMembers(&p.Rules)...)...)}
	}
	return object(properties...)
}

func uniTypeName(t *schema.Type) string {
	switch {
	case t.Element != nil:
		return "List<" + uniTypeName(t.Element) + ">"
	case t.Base == schema.Vector:
		return "Vector(" + strconv.Itoa(t.Dimensions) + ")"
	}
	return uniTypes[t.Base]
}

func uniIndexes(c *schema.Catalog) (indexes, jsonIndexes text) {
	var named, byLabel []member
	var labels []string
	paths := map[string][]string{}
	for _, x := range c.Indexes() {
		switch label := x.Owner.Name; {
		case x.Unique:
		case x.Kind == schema.JSONIndex && x.Label != 0 && x.Properties[0] == schema.DocumentKey && x.Name == x.DefaultName() && len(x.Options) == 0:
			if !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
			paths[label] = append(paths[label], x.Path)
		default:
			named = append(named, member{x.Name, object(
				member{"type", quoted(string(x.Kind))},
				member{"label", quoted(label).when(x.Label != 0)}, member{"edge_type", quoted(label).when(x.Owner.Edge)},
				member{"all_nodes", boolean(true).when(x.AllNodes())},
				propertyNames(x.Properties), member{"path", quoted(x.Path).orNothing()},
				member{"config", text(value.AppendJSON(nil, x.Options)).when(len(x.Options) > 0)},
			)})
		}
	}
	for _, label := range labels {
		byLabel = append(byLabel, member{label, quotedAll(paths[label])})
	}
	return object(named...), object(byLabel...)
}

package schemafile

import (
	"fmt"
	"strings"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// ddl writes the statements that declare the same things. They cannot choose ids.
func ddl(c *schema.Catalog) ([]byte, []string) {
	var statements, states []string
	var lost losses
	for _, d := range c.Definitions() {
		if d.Strict {
			statements = append(statements, defineStatement(d, &lost))
		} else if len(d.Properties)+len(d.Sources)+len(d.Targets) > 0 {
			lost.add("the declaration of %s, which allows undeclared properties", d.Owner)
		}
		if d.State != schema.Active {
			states = append(states, fmt.Sprintf("ALTER %s SET STATE %s", ownerClause(d.Owner), d.State))
		}
	}
	for _, k := range c.Constraints() {
		statements = append(statements, ConstraintStatement(k))
	}
	for _, x := range c.Indexes() {
		if !x.Unique {
			statements = append(statements, IndexStatement(x))
		}
	}
	if len(MetadataMap(c.Metadata())) > 0 {
		lost.add("the graph's metadata")
	}
	var script []byte
	for _, statement := range append(statements, states...) {
		script = append(append(script, statement...), ";\n"...)
	}
	return script, lost
}

func ownerClause(o schema.Owner) string {
	return strings.ToUpper(o.Noun()) + " " + value.FormatName(o.Name)
}

func defineStatement(d *schema.Definition, lost *losses) string {
	properties := make([]string, len(d.Properties))
	for i, p := range d.Properties {
		properties[i] = value.FormatName(p.Name) + " " + p.Type.String()
		if p.Required {
			properties[i] += " NOT NULL"
		}
		if len(object(ruleMembers(&p.Rules)...).orNothing()) > 0 {
			lost.add("the validation rules of the property %s of %s", value.FormatName(p.Name), d.Owner)
		}
	}
	statement := fmt.Sprintf("CREATE %s (%s)", ownerClause(d.Owner), strings.Join(properties, ", "))
	if d.Document {
		statement += " DOCUMENT"
	}
	if len(d.Sources) > 0 {
		statement += " FROM " + names("", d.Sources, "|")
	}
	if len(d.Targets) > 0 {
		statement += " TO " + names("", d.Targets, "|")
	}
	return statement
}

func names(prefix string, list []string, separator string) string {
	written := make([]string, len(list))
	for i, name := range list {
		written[i] = prefix + value.FormatName(name)
	}
	return strings.Join(written, separator)
}

// quotedName always quotes a name that could be taken for the keyword after it.
func quotedName(name string) string {
	for _, keyword := range []string{"IF", "FOR", "ON"} {
		if strings.EqualFold(name, keyword) {
			return "`" + name + "`"
		}
	}
	return value.FormatName(name)
}

func forClause(o schema.Owner) string {
	switch {
	case o.Edge:
		return "FOR ()-[n:" + value.FormatName(o.Name) + "]-()"
	case o.Name == "":
		return "FOR (n)"
	}
	return "FOR (n:" + value.FormatName(o.Name) + ")"
}

// ConstraintStatement returns the statement that creates a constraint.
func ConstraintStatement(k *schema.Constraint) string {
	subject := names("n.", k.Properties, ", ")
	if len(k.Properties) > 1 || k.Kind == schema.NodeKey {
		subject = "(" + subject + ")"
	}
	demand := map[schema.ConstraintKind]string{schema.Unique: "UNIQUE", schema.Existence: "NOT NULL", schema.NodeKey: "NODE KEY"}[k.Kind]
	if k.Kind == schema.NodeKey && k.Owner.Edge {
		demand = "RELATIONSHIP KEY"
	}
	return fmt.Sprintf("CREATE CONSTRAINT %s %s REQUIRE %s IS %s", quotedName(k.Name), forClause(k.Owner), subject, demand)
}

// IndexStatement returns the statement that creates an index.
func IndexStatement(x *schema.Index) string {
	kind, properties := strings.ToUpper(string(x.Kind))+" ", names("n.", x.Properties, ", ")
	on := "(" + properties + ")"
	switch x.Kind {
	case schema.ScalarIndex:
		kind = ""
	case schema.UIDIndex:
		kind, on = "", "(uid(n))"
	case schema.FullTextIndex:
		on = "EACH [" + properties + "]"
	case schema.JSONIndex:
		on += " PATH " + value.Format(value.String(x.Path))
	case schema.VectorIndex:
	}
	if len(x.Options) > 0 {
		on += " OPTIONS " + value.Format(x.Options)
	}
	return fmt.Sprintf("CREATE %sINDEX %s %s ON %s", kind, quotedName(x.Name), forClause(x.Owner), on)
}

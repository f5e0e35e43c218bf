package ddl

import (
	"maps"
	"slices"
	"sort"
	"strings"

	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/schema/schemafile"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

type row = []value.Value

// Procedures returns the procedures that list the schema. SHOW calls them too.
func Procedures() []*procedure.Procedure {
	text := func(name string) routine.Field { return routine.Field{Name: name, Type: value.TypeString} }
	list := func(name string) routine.Field { return routine.Field{Name: name, Type: value.TypeList} }
	return []*procedure.Procedure{
		listing("db.labels", "The labels that nodes have or that are declared.", ownerRows(false), text("label")),
		listing("db.relationshipTypes", "The edge types that edges have or that are declared.", ownerRows(true), text("relationshipType")),
		listing("db.propertyKeys", "The names of the properties that are in use or declared.", keyRows, text("propertyKey")),
		listing("db.indexes", "The indexes, as SHOW INDEXES lists them.", indexRows,
			text("name"), text("type"), text("entityType"), list("labelsOrTypes"), list("properties"), text("path"),
			routine.Field{Name: "options", Type: value.TypeMap}, text("state"), text("owningConstraint"), text("createStatement")),
		listing("db.constraints", "The constraints, as SHOW CONSTRAINTS lists them.", constraintRows,
			text("name"), text("type"), text("entityType"), list("labelsOrTypes"), list("properties"), text("ownedIndex"), text("createStatement")),
		listing("db.schema", "Each label and edge type, with its state, size, properties and ends.", schemaRows,
			text("name"), text("entityType"), text("state"), routine.Field{Name: "count", Type: value.TypeInt},
			routine.Field{Name: "properties", Type: value.TypeMap}, list("ends")),
	}
}

// listing makes a procedure without arguments, whose rows come in order of their first column.
func listing(name, doc string, rows func(*storage.Snapshot) ([]row, error), outputs ...routine.Field) *procedure.Procedure {
	return &procedure.Procedure{
		Procedure: routine.Procedure{Name: name, Doc: doc, Outputs: outputs},
		Call: func(c *procedure.Context, _ []value.Value, emit func(...value.Value) error) error {
			all, err := rows(c.Snapshot)
			sort.SliceStable(all, func(i, j int) bool { return value.Order(all[i][0], all[j][0]) < 0 })
			for i := 0; i < len(all) && err == nil; i++ {
				err = emit(all[i]...)
			}
			return err
		},
	}
}

func ownerRows(edge bool) func(*storage.Snapshot) ([]row, error) {
	return func(s *storage.Snapshot) (rows []row, _ error) {
		c := s.Catalog()
		for _, o := range owners(c, edge) {
			if c.State(o).Visible() && (c.Definition(o) != nil || count(s, o) > 0) {
				rows = append(rows, row{value.String(o.Name)})
			}
		}
		return rows, nil
	}
}

func keyRows(s *storage.Snapshot) (rows []row, _ error) {
	c := s.Catalog()
	var keys []value.KeyID
	for _, partition := range s.Partitions() {
		if t := s.Nodes(partition); t.Count() > 0 {
			keys = append(keys, t.Keys()...)
		}
	}
	for _, typ := range s.EdgeTypes() {
		if t := s.Edges(typ); t.Count() > 0 {
			keys = append(keys, t.Keys()...)
		}
	}
	for _, d := range c.Definitions() {
		for i := 0; d.State.Visible() && i < len(d.Properties); i++ {
			key, _ := c.KeyID(d.Properties[i].Name)
			keys = append(keys, key)
		}
	}
	sort.Slice(keys, func(i, j int) bool { return keys[i] < keys[j] })
	for _, key := range slices.Compact(keys) {
		rows = append(rows, row{value.String(c.KeyName(key))})
	}
	return rows, nil
}

func stringList(names ...string) value.List {
	list := make(value.List, len(names))
	for i, name := range names {
		list[i] = value.String(name)
	}
	return list
}

func stringOrNull(s string) value.Value {
	if s == "" {
		return nil
	}
	return value.String(s)
}

func entityType(edge bool) value.String {
	if edge {
		return "RELATIONSHIP"
	}
	return "NODE"
}

func indexRows(s *storage.Snapshot) (rows []row, _ error) {
	c := s.Catalog()
	for _, x := range c.Indexes() {
		kind, labels, options := strings.ToUpper(string(x.Kind)), stringList(x.Owner.Name), value.Map{}
		statement, constraint := schemafile.IndexStatement(x), ""
		if x.Kind == schema.ScalarIndex {
			kind = "RANGE"
		}
		if x.AllNodes() {
			labels = labels[:0]
		}
		if x.Unique {
			statement, constraint = schemafile.ConstraintStatement(c.Constraint(x.Name)), x.Name
		}
		maps.Copy(options, x.Options)
		rows = append(rows, row{
			value.String(x.Name), value.String(kind), entityType(x.Owner.Edge), labels, stringList(x.Properties...),
			stringOrNull(x.Path), options, value.String("ONLINE"), stringOrNull(constraint), value.String(statement),
		})
	}
	return rows, nil
}

// constraintTypes has Neo4j's names for constraints on nodes and on edges.
var constraintTypes = map[schema.ConstraintKind][2]value.String{
	schema.Unique:    {"UNIQUENESS", "RELATIONSHIP_UNIQUENESS"},
	schema.Existence: {"NODE_PROPERTY_EXISTENCE", "RELATIONSHIP_PROPERTY_EXISTENCE"},
	schema.NodeKey:   {"NODE_KEY", "RELATIONSHIP_KEY"},
}

func constraintRows(s *storage.Snapshot) (rows []row, _ error) {
	for _, k := range s.Catalog().Constraints() {
		kind, index := constraintTypes[k.Kind][0], k.Name
		if k.Owner.Edge {
			kind = constraintTypes[k.Kind][1]
		}
		if k.Kind == schema.Existence {
			index = ""
		}
		rows = append(rows, row{
			value.String(k.Name), kind, entityType(k.Owner.Edge), stringList(k.Owner.Name), stringList(k.Properties...),
			stringOrNull(index), value.String(schemafile.ConstraintStatement(k)),
		})
	}
	return rows, nil
}

func schemaRows(s *storage.Snapshot) (rows []row, err error) {
	description, err := Describe(s)
	if err != nil {
		return nil, err
	}
	for i, element := range slices.Concat(description.Labels, description.EdgeTypes) {
		properties, pairs := value.Map{}, value.List{}
		for _, field := range element.Properties {
			if field.Required {
				field.Type += " NOT NULL"
			}
			properties[field.Name] = stringOrNull(field.Type)
		}
		for _, pair := range element.Ends {
			pairs = append(pairs, value.List{stringOrNull(pair[0]), stringOrNull(pair[1])})
		}
		rows = append(rows, row{
			value.String(element.Name), entityType(i >= len(description.Labels)), value.String(element.State),
			value.Int(element.Count), properties, pairs,
		})
	}
	return rows, nil
}

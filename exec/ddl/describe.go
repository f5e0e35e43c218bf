package ddl

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sort"
	"strings"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/storage/enforce"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Description lists the labels and edge types that are declared or in use, in order of name.
type Description struct {
	Labels, EdgeTypes []Element
}

// Element describes a label or an edge type. Of a hidden one it has only what is declared.
type Element struct {
	Name     string
	Count    int64
	State    schema.State
	Declared bool
	// Properties has the declared ones first.
	Properties []Field
	// Ends has the pairs of source and target label that are declared, or else those of the
	// primary labels that occur. The empty name stands for any label or none.
	Ends [][2]string
}

// Field describes a property. The type of an undeclared one is taken from the first rows, and
// is empty if they have no value.
type Field struct {
	Name, Type         string
	Required, Declared bool
}

// Describe reads little more than the manifest and the first rows of each column.
func Describe(s *storage.Snapshot) (*Description, error) {
	labels, err := describeAll(s, false)
	if err != nil {
		return nil, err
	}
	types, err := describeAll(s, true)
	return &Description{labels, types}, err
}

func describeAll(s *storage.Snapshot, edge bool) (elements []Element, err error) {
	c := s.Catalog()
	for _, o := range owners(c, edge) {
		d := c.Definition(o)
		element := Element{Name: o.Name, Count: count(s, o), State: c.State(o), Declared: d != nil}
		if d == nil && element.Count == 0 {
			continue
		}
		if d == nil {
			d = &schema.Definition{Owner: o}
		}
		if element.Properties, err = fields(s, d); err != nil {
			return nil, err
		}
		if edge {
			element.Ends = ends(s, d)
		}
		elements = append(elements, element)
	}
	sort.Slice(elements, func(i, j int) bool { return elements[i].Name < elements[j].Name })
	return elements, nil
}

func fields(s *storage.Snapshot, d *schema.Definition) (fields []Field, err error) {
	for _, p := range d.Properties {
		fields = append(fields, Field{p.Name, p.Type.String(), p.Required, true})
	}
	if _, explicit := d.Property(schema.DocumentKey); d.Document && !explicit {
		fields = append(fields, Field{Name: schema.DocumentKey, Type: string(schema.JSON), Declared: true})
	}
	if !d.State.Visible() {
		return fields, nil
	}
	declared := len(fields)
	id, _ := s.Catalog().ID(d.Owner)
	// A label that shares a partition may have only some of its keys.
	shares := !d.Owner.Edge && slices.ContainsFunc(s.LabelPartitions(value.LabelID(id)), func(p value.LabelID) bool {
		return !s.LabelCovers(value.LabelID(id), p)
	})
	err = firstBatch(s, d.Owner, func(ids *batch.Vector) error {
		var column batch.Vector
		for _, key := range enforce.Keys(s, d.Owner) {
			name := s.Catalog().KeyName(key)
			if slices.ContainsFunc(fields[:declared], func(f Field) bool { return f.Name == name }) {
				continue
			}
			if err := s.ReadProperty(key, ids, &column); err != nil {
				return err
			}
			if typ := typeOf(&column); typ != "" || !shares {
				fields = append(fields, Field{Name: name, Type: typ})
			}
		}
		return nil
	})
	return fields, err
}

func firstBatch(s *storage.Snapshot, o schema.Owner, visit func(ids *batch.Vector) error) error {
	err := enforce.EachBatch(context.Background(), s, o, func(ids *batch.Vector) error {
		return cmp.Or(visit(ids), errFound)
	})
	if errors.Is(err, errFound) {
		return nil
	}
	return err
}

// typeSample is the number of values from which a type is told.
const typeSample = 64

func typeOf(column *batch.Vector) string {
	var names []string
	for i, seen := 0, 0; i < column.N && seen < typeSample; i++ {
		var name string
		switch v := column.Get(i).(type) {
		case nil:
			continue
		case value.Vector:
			name = schema.Type{Base: schema.Vector, Dimensions: len(v)}.String()
		case value.Map, value.Array:
			name = string(schema.JSON)
		default:
			name = v.Kind().String()
		}
		if seen++; !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return strings.Join(names, " | ")
}

func ends(s *storage.Snapshot, d *schema.Definition) (pairs [][2]string) {
	if len(d.Sources)+len(d.Targets) > 0 {
		orAny := func(labels []string) []string {
			if len(labels) == 0 {
				return []string{""}
			}
			return labels
		}
		for _, source := range orAny(d.Sources) {
			for _, target := range orAny(d.Targets) {
				pairs = append(pairs, [2]string{source, target})
			}
		}
		return pairs
	}
	c := s.Catalog()
	typ, _ := c.TypeID(d.Owner.Name)
	for _, from := range s.Partitions() {
		for _, a := range s.Adjacencies(typ, storage.Outgoing, from) {
			if a.Count() > 0 {
				pairs = append(pairs, [2]string{c.LabelName(from), c.LabelName(a.To)})
			}
		}
	}
	return pairs
}

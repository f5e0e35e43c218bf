package schemafile

import (
	"maps"
	"time"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// readUni reads the form in Uni's documentation, and the one that its code writes.
func (f *File) readUni(root *item) {
	f.Metadata.SchemaVersion = root.get("schema_version").version()
	for _, it := range root.get("labels").members() {
		f.readUniType(it, schema.Owner{Name: it.name})
	}
	for _, it := range root.get("edge_types").members() {
		f.readUniType(it, schema.Owner{Name: it.name, Edge: true})
	}
	for _, it := range root.get("properties").members() {
		label, typ := f.definition(schema.Owner{Name: it.name}), f.definition(schema.Owner{Name: it.name, Edge: true})
		if label == nil && typ == nil {
			it.fail("is in neither \"labels\" nor \"edge_types\"")
		}
		for _, d := range []*schema.Definition{label, typ} {
			if d != nil {
				f.readProperties(d, it)
			}
		}
	}
	if indexes := root.get("indexes"); indexes.isArray() {
		for _, it := range indexes.children {
			f.readUniIndex(it, it.get("name").text())
		}
	} else {
		for _, it := range indexes.members() {
			f.readUniIndex(it, it.name)
		}
	}
	for _, it := range root.get("json_indexes").members() {
		f.readJSONIndexes(it.name, it)
	}
}

func (f *File) readUniType(it *item, o schema.Owner) {
	strict, created := it.get("strict"), it.get("created_at")
	d := schema.Definition{Owner: o, Strict: strict == nil || strict.flag(), State: readState(it.get("state")), CreatedAt: created.text()}
	if _, err := time.Parse(time.RFC3339, d.CreatedAt); err != nil && created != nil {
		created.fail("must be a time such as 2024-01-01T00:00:00Z")
	}
	if id := it.get("id"); id != nil {
		f.readID(o, id)
	}
	if o.Edge {
		d.Sources, d.Targets = it.get("src_labels").texts(), it.get("dst_labels").texts()
	} else {
		d.Document = it.get("is_document").flag()
		f.readJSONIndexes(o.Name, it.get("json_indexes"))
	}
	f.readProperties(&d, it.get("properties"))
	it.done()
	f.Definitions = append(f.Definitions, d)
}

func (f *File) readID(o schema.Owner, it *item) {
	id := *it.count()
	if id < 1 || id > schema.MaxID {
		it.fail("must be from 1 to %d", schema.MaxID)
	}
	for other, taken := range f.IDs {
		if other.Edge == o.Edge && int(taken) == id {
			it.fail("is %d, which is the id of %s too", id, other)
		}
	}
	f.IDs[o] = uint16(id)
}

func (f *File) readJSONIndexes(label string, paths *item) {
	for _, it := range paths.elements() {
		x := schema.Index{Kind: schema.JSONIndex, Owner: schema.Owner{Name: label}, Properties: []string{schema.DocumentKey}}
		if it.isObject() {
			x.Name, x.Path = it.get("name").text(), it.need("path").text()
			x.Options = readIndexType(it.get("index_type"))
			it.done()
		} else {
			x.Path = it.text()
		}
		f.Indexes = append(f.Indexes, x)
	}
}

var indexKinds = map[string]schema.IndexKind{
	"scalar": schema.ScalarIndex, "vector": schema.VectorIndex, "fulltext": schema.FullTextIndex,
	"json": schema.JSONIndex, "jsonpath": schema.JSONIndex, "uid": schema.UIDIndex,
}

func (f *File) readUniIndex(it *item, name string) {
	kind := it.need("type")
	x := schema.Index{
		Name: name, Kind: indexKinds[plainWord(kind.text())], Owner: schema.Owner{Name: it.get("label").text()},
		Properties: it.get("property", "properties", "column").texts(), Path: it.get("path").text(),
		Options: readIndexType(it.get("index_type")),
	}
	if x.Kind == "" && kind != nil {
		kind.fail("must be scalar, vector, fulltext, json or uid")
	}
	if typ := it.get("edge_type"); typ != nil {
		x.Owner = schema.Owner{Name: typ.text(), Edge: true}
	} else if x.Owner.Name == "" && !it.get("all_nodes").flag() {
		it.need("label")
	}
	if x.Kind == schema.JSONIndex && x.Properties == nil {
		x.Properties = []string{schema.DocumentKey}
	}
	maps.Copy(x.Options, it.get("config").object())
	if metric := it.get("metric"); metric != nil {
		x.Options["metric"] = value.String(plainWord(metric.text()))
	}
	if tokenizer := it.get("tokenizer"); tokenizer != nil {
		if name, _ := tokenizer.variant(); plainWord(name) != "standard" {
			tokenizer.warn("is replaced by uniq's own word breaking")
		}
	}
	if positions := it.get("with_positions"); !positions.flag() {
		positions.warn("has no effect: positions are always kept")
	}
	it.done("metadata")
	f.Indexes = append(f.Indexes, x)
}

// readIndexType turns the index_type of Uni's code, such as {"Hnsw": {"m": 16}}, into options.
func readIndexType(it *item) value.Map {
	options := value.Map{}
	if it == nil {
		return options
	}
	name, settings := it.variant()
	if name = plainWord(name); name == "ivfpq" {
		name = "ivf_pq"
	} else if name == "coderhnsw" {
		name = "coder_hnsw"
	}
	options["index_type"] = value.String(name)
	for _, setting := range settings.members() {
		switch {
		case setting.token == nil:
		case setting.name == "bits_per_subvector":
			setting.warn("has no effect: uniq chooses the size of codes")
		default:
			options[setting.name] = setting.value()
		}
	}
	return options
}

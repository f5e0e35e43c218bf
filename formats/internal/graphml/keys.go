package graphml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
)

// typeAttribute gives a key a type that GraphML lacks.
const typeAttribute = "uniq.type"

// key is what a <data> element means.
type key struct {
	id, name string
	typ      cell.Type
	declared bool
	// graphics is set for yEd's drawings, of which only the caption is kept.
	graphics bool
	fallback value.Value
}

// scoped is a key's id, with the kind of element that it is for.
type scoped struct{ domain, id string }

func (r *reader) readKey(element xml.StartElement) error {
	id, ok := attribute(element, "id")
	if !ok {
		return r.errorf("a <key> has no id")
	}
	k := &key{id: id, name: cmp.Or(optional(element, "attr.name"), id), declared: true}
	if list := optional(element, "attr.list"); list != "" {
		if k.typ, _ = cell.ParseType(list); k.typ.Kind >= cell.Vector {
			k.typ.Kind = cell.String
		}
		k.typ.List = true
	} else if own, ok := cell.ParseType(optional(element, typeAttribute)); ok {
		k.typ = own
	} else if typ, _ := cell.ParseType(optional(element, "attr.type")); typ.Kind <= cell.Bool && !typ.List {
		k.typ = typ
	}
	k.graphics = slices.ContainsFunc(element.Attr, func(a xml.Attr) bool {
		return a.Name.Local == "yfiles.type" || a.Name.Local == "attr.uri" && optional(element, "attr.type") == ""
	})
	domain := cmp.Or(optional(element, "for"), "all")
	r.keys[scoped{domain, id}] = k
	if r.keys[scoped{"all", id}] == nil {
		r.keys[scoped{"all", id}] = k
	}
	r.apoc = r.apoc || k.id == labelsName && domain == "node"
	return r.content(element, func(child xml.StartElement) (err error) {
		if child.Name.Local != "default" || k.graphics {
			return r.skip(child)
		}
		if k.fallback, err = r.value(k, child); k.fallback != nil {
			r.defaults[domain] = append(r.defaults[domain], k)
		}
		return err
	}, nil)
}

func (r *reader) key(domain, id string) *key {
	k := cmp.Or(r.keys[scoped{domain, id}], r.keys[scoped{"all", id}])
	if k == nil {
		k = &key{id: id, name: id}
	}
	return k
}

// value reads the content of <data> or <default>.
func (r *reader) value(k *key, element xml.StartElement) (value.Value, error) {
	r.buffer = r.buffer[:0]
	if err := r.allText(element, &r.buffer); err != nil {
		return nil, err
	}
	text := r.buffer
	if k.typ.Kind != cell.String {
		if text = bytes.TrimSpace(text); len(text) == 0 && !k.typ.List && k.typ.Kind != cell.Vector {
			return nil, nil
		}
	}
	v, err := cell.Style{MaxNesting: r.MaxNesting}.Parse(k.typ, string(text))
	if err != nil {
		return nil, r.Lines().At(r.line(), input.Within("key", k.name, err))
	}
	return v, nil
}

// caption finds the first label in a drawing of yEd's.
func (r *reader) caption(element xml.StartElement, found *string) error {
	var text []byte
	err := r.content(element, func(child xml.StartElement) error { return r.caption(child, found) }, &text)
	switch element.Name.Local {
	case "NodeLabel", "EdgeLabel", "Label.Text", "Label":
		*found = cmp.Or(*found, optional(element, "Text"), strings.TrimSpace(string(text)))
	}
	return err
}

// datum is a property, with the key that it came under.
type datum struct {
	*key
	value value.Value
}

// readDatum reads one child of a graph, node or edge that is not an element of the graph.
func (r *reader) readDatum(domain string, element xml.StartElement, data *[]datum) error {
	switch element.Name.Local {
	case "data":
	case "desc":
		k := &key{name: descriptionKey, declared: true}
		v, err := r.value(k, element)
		*data = append(*data, datum{k, v})
		return err
	default:
		r.Warn("%s: its <%s> elements are left out", r.Name, element.Name.Local)
		return r.skip(element)
	}
	id, ok := attribute(element, "key")
	if !ok {
		return r.errorf("a <data> has no key")
	}
	k := r.key(domain, id)
	if !k.graphics {
		v, err := r.value(k, element)
		*data = append(*data, datum{k, v})
		return err
	}
	r.Warn("%s: of its yEd drawings only the captions are kept", r.Name)
	var caption string
	err := r.caption(element, &caption)
	if caption != "" {
		*data = append(*data, datum{&key{name: "label", declared: true, graphics: true}, value.String(caption)})
	}
	return err
}

// withDefaults returns an element's data after the defaults that none of them replaces.
func (r *reader) withDefaults(domain string, data []datum) []datum {
	if len(r.defaults) == 0 {
		return data
	}
	var all []datum
	for _, keys := range [][]*key{r.defaults["all"], r.defaults[domain]} {
		for _, k := range keys {
			if !slices.ContainsFunc(data, func(d datum) bool { return d.name == k.name }) {
				all = append(all, datum{k, k.fallback})
			}
		}
	}
	return append(all, data...)
}

// The names under which APOC writes labels and types.
const (
	labelsName = "labels"
	typeName   = "label"
)

// splitLabels reads ":A:B". A label may be in backticks.
func splitLabels(text string) (labels []string) {
	var label []byte
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '`' && quoted && strings.HasPrefix(text[i+1:], "`"):
			label = append(label, c)
			i++
		case c == '`' && (quoted || len(label) == 0):
			quoted = !quoted
		case c == ':' && !quoted:
			labels, label = append(labels, string(label)), label[:0]
		default:
			label = append(label, c)
		}
	}
	return graph.CleanLabels(append(labels, string(label)))
}

func joinLabels(labels []string) string {
	var text strings.Builder
	for _, label := range labels {
		if strings.ContainsAny(label, ":`") {
			label = "`" + strings.ReplaceAll(label, "`", "``") + "`"
		}
		text.WriteString(":" + label)
	}
	return text.String()
}

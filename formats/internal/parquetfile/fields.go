package parquetfile

import (
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
)

// form is what a field's children make.
type form uint8

const (
	structForm form = iota
	leafForm
	// onlyChild is a list, or the wrapper of its element.
	onlyChild
	mapForm
)

// field is a node of the schema. Its values are put together from the definition and repetition
// levels of its leaves.
type field struct {
	name   string
	column int
	form   form
	// defined is the definition level from which the field is there, and depth its repetition level.
	defined, depth int16
	repeated       bool
	// vector is set for a repeated field of 32-bit floats.
	vector   bool
	children []*field
	leaves   []*leaf
}

func (r *Reader) readSchema() error {
	root := r.parquet.MetaData().Schema.Root()
	leaves := 0
	for i := range root.NumFields() {
		f, err := r.newField(root.Field(i), &field{}, &leaves, 0)
		if err != nil {
			return err
		}
		if slices.Contains(r.Columns, f.name) {
			return input.Errorf("two columns are named %s", input.Quote(f.name))
		}
		f.column, r.fields, r.Columns = i, append(r.fields, f), append(r.Columns, f.name)
	}
	if len(r.fields) == 0 {
		return damaged("it has no columns")
	}
	return nil
}

func (r *Reader) newField(node schema.Node, parent *field, leaves *int, nesting int) (*field, error) {
	f := &field{name: strings.ToValidUTF8(node.Name(), "\uFFFD"), defined: parent.defined, depth: parent.depth}
	if node.RepetitionType() != parquet.Repetitions.Required {
		f.defined++
	}
	if f.repeated = node.RepetitionType() == parquet.Repetitions.Repeated; f.repeated {
		f.depth++
	}
	group, isGroup := node.(*schema.GroupNode)
	if !isGroup {
		l := r.newLeaf(*leaves, f)
		*leaves++
		f.form, f.leaves = leafForm, []*leaf{l}
		f.markVector()
		return f, nil
	}
	if nesting > 2*r.File.MaxNesting {
		return nil, input.Errorf("a column is nested deeper than the limit of %d levels", r.File.MaxNesting)
	}
	for i := range group.NumFields() {
		child, err := r.newField(group.Field(i), f, leaves, nesting+1)
		if err != nil {
			return nil, err
		}
		f.children, f.leaves = append(f.children, child), append(f.leaves, child.leaves...)
	}
	if len(f.leaves) == 0 {
		return nil, damaged("a group has no columns")
	}
	f.findForm(group.LogicalType())
	return f, nil
}

func (f *field) findForm(logical schema.LogicalType) {
	if len(f.children) != 1 || !f.children[0].repeated {
		return
	}
	entry := f.children[0]
	switch logical.(type) {
	case schema.MapLogicalType:
		if len(entry.children) == 2 {
			f.form = mapForm
		}
	case schema.ListLogicalType:
		f.form = onlyChild
		// Old writers repeat the element itself, and mark a struct of one field by these names.
		if len(entry.children) == 1 && entry.name != "array" && !strings.HasSuffix(entry.name, "_tuple") {
			entry.form = onlyChild
			entry.markVector()
		}
	}
}

func (f *field) markVector() {
	if l := f.leaves[0]; f.repeated && len(f.leaves) == 1 && l.column.PhysicalType() == parquet.Types.Float &&
		(f.form == leafForm || f.children[0].form == leafForm && !f.children[0].repeated) {
		f.vector, l.exact = true, true
	}
}

// read takes a field's next value from its leaves.
func (r *Reader) read(f *field) (value.Value, error) {
	first := f.leaves[0]
	if !first.more() {
		return nil, first.ended()
	}
	if first.defined[first.at] < f.defined {
		for _, l := range f.leaves {
			if !l.more() {
				return nil, l.ended()
			}
			l.at++
		}
		if f.repeated {
			return value.List{}, nil
		}
		return nil, nil
	}
	if !f.repeated {
		return r.present(f)
	}
	var list value.List
	for len(list) == 0 || first.more() && first.repeats[first.at] >= f.depth {
		v, err := r.present(f)
		if r.spent += value.SlotSize; err == nil && r.spent > 4*r.File.MaxValueBytes {
			err = input.Errorf("a value is larger than the limit of %d bytes", r.File.MaxValueBytes)
		}
		if list = append(list, v); err != nil {
			return nil, err
		}
	}
	if f.vector && !slices.Contains(list, nil) {
		vec := make(value.Vector, len(list))
		for i, x := range list {
			vec[i] = float32(x.(value.Float))
		}
		return vec, nil
	}
	return list, nil
}

// present takes one value of a field that is known to be there.
func (r *Reader) present(f *field) (v value.Value, err error) {
	switch f.form {
	case leafForm:
		return f.leaves[0].take()
	case onlyChild:
		return r.read(f.children[0])
	case mapForm:
		return r.readMap(f.children[0])
	default:
		m := make(value.Map, len(f.children))
		for _, child := range f.children {
			if m[child.name], err = r.read(child); err != nil {
				return nil, err
			}
		}
		return m, nil
	}
}

func (r *Reader) readMap(entry *field) (value.Value, error) {
	entries, err := r.read(entry)
	list, _ := value.AsList(entries)
	m := make(value.Map, len(list))
	for _, e := range list {
		pair, _ := e.(value.Map)
		key, isScalar := value.Text(pair[entry.children[0].name])
		if !isScalar {
			key = string(value.AppendJSON(nil, pair[entry.children[0].name]))
		}
		m[key] = pair[entry.children[1].name]
	}
	return m, err
}

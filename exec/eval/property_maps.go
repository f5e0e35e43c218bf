package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// propertyMaps is properties() and `.*` for nodes or edges, whose properties it reads a column at a time.
type propertyMaps struct {
	run *flow.Run
	// added has the keys of the operands before the nodes, which override properties.
	added   []string
	columns []batch.Vector
	// whole has a field for each key that some map has, even where a node lacks that property.
	whole batch.Vector
	boxed [][]value.Value
}

func (k *propertyMaps) compute(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	nodes := args[len(k.added)]
	names := columnNames(k.run, nodes)
	if names == nil {
		return false, nil
	}
	names = append(names, k.added...)
	slices.Sort(names)
	names = slices.Compact(names)
	k.columns = batch.Resize(k.columns, len(names))
	keys, fields, alike := names[:0], make([]*batch.Vector, 0, len(names)), true
	for i, name := range names {
		if at := slices.Index(k.added, name); at >= 0 {
			keys, fields = append(keys, name), append(fields, args[at])
			continue
		}
		key, _ := k.run.Snapshot.Catalog().KeyID(name)
		if err := k.run.Snapshot.ReadProperty(key, nodes, &k.columns[i]); err != nil {
			return false, err
		}
		if nulls := countNulls(&k.columns[i]); nulls < nodes.N {
			keys, fields, alike = append(keys, name), append(fields, &k.columns[i]), alike && nulls == 0
		}
	}
	if len(keys) == 0 {
		out.Fill(value.Map{}, nodes.N)
		return true, nil
	}
	whole := &k.whole
	if alike {
		whole = out
	}
	whole.Compose(batch.NewRecipe(value.KindMap, keys, len(keys)), nodes.N)
	for i, field := range fields {
		whole.Fields[i].Window(field, 0, nodes.N)
	}
	bytes := whole.Bytes()
	if whole.Vectors() > mostFields || bytes > int64(k.run.Options.MaxValueBytes) {
		return false, nil
	}
	if alike {
		return true, nil
	}
	k.box(out)
	return true, env.Reserve(bytes)
}

// box makes out the maps of whole, without the properties that each node lacks.
func (k *propertyMaps) box(out *batch.Vector) {
	keys := k.whole.Recipe.Keys
	k.boxed = batch.Resize(k.boxed, len(keys))
	for i := range keys {
		k.boxed[i] = k.whole.Fields[i].GetAll(k.boxed[i])
	}
	out.Reset(batch.Boxed, k.whole.N)
	for row := range out.Vals {
		entries := make(value.Map, len(keys))
		for i, key := range keys {
			if x := k.boxed[i][row]; x != nil || slices.Contains(k.added, key) {
				entries[key] = x
			}
		}
		out.Vals[row] = entries
	}
}

func countNulls(v *batch.Vector) (n int) {
	if v.Kind != batch.Null && v.Kind != batch.Boxed {
		return wide.CountTrue(v.Nulls)
	}
	for i := range v.N {
		n += flow.Bit(v.IsNull(i))
	}
	return n
}

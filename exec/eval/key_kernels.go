package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// columnNames returns in order the keys that the nodes of v may have, if they can be read together and are at most 64.
func columnNames(run *flow.Run, v *batch.Vector) (names []string) {
	if !isOfOnePartition(run, v) {
		return nil
	}
	keys := run.Snapshot.Nodes(value.VID(v.Ints[0]).Partition()).Keys()
	for i := 0; i < len(keys) && len(keys) <= 64; i++ {
		names = append(names, run.Snapshot.Catalog().KeyName(keys[i]))
	}
	slices.Sort(names)
	return names
}

// keyLister is keys() for typed maps, or the nodes of one partition. Neighbours with the same keys share a list.
type keyLister struct {
	run    *flow.Run
	column batch.Vector
}

func (k *keyLister) compute(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v, snapshot := args[0], k.run.Snapshot
	if v.Holds(value.KindMap) && len(v.Nulls) == 0 {
		keys := make(value.List, len(v.Recipe.Keys))
		for i, key := range v.Recipe.Keys {
			keys[i] = value.String(key)
		}
		out.Fill(keys, v.N)
		return true, nil
	}
	names := columnNames(k.run, v)
	if len(names) == 0 {
		return false, nil
	}
	// Each node first gets a bit for each key that it lacks.
	out.Reset(batch.List, v.N)
	clear(out.Ints)
	for bit, name := range names {
		key, _ := snapshot.Catalog().KeyID(name)
		if err := snapshot.ReadProperty(key, v, &k.column); err != nil {
			return false, err
		}
		if len(k.column.Nulls) != 0 || k.column.Kind == batch.Null || k.column.Kind == batch.Boxed {
			for i := range out.Ints {
				out.Ints[i] |= int64(flow.Bit(k.column.IsNull(i))) << bit
			}
		}
	}
	items, starts, last := batch.Vector{Kind: batch.String}, []int32{0}, ^out.Ints[0]
	for i, lacking := range out.Ints {
		if lacking != last {
			for bit, name := range names {
				if lacking>>bit&1 == 0 {
					items.Strs = append(items.Strs, name)
				}
			}
			items.N, starts, last = len(items.Strs), append(starts, int32(len(items.Strs))), lacking
		}
		out.Ints[i] = int64(len(starts) - 2)
	}
	out.Lists = batch.NewLists(&items, items.Bytes(), starts)
	return true, nil
}

// sameProperties is properties() for nodes of one partition that all have the same keys.
func sameProperties(run *flow.Run) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		names := columnNames(run, args[0])
		fields, present := batch.Resize(out.Fields, len(names)), names[:0]
		for _, name := range names {
			key, _ := run.Snapshot.Catalog().KeyID(name)
			field := &fields[len(present)]
			if err := run.Snapshot.ReadProperty(key, args[0], field); err != nil {
				return false, err
			}
			switch nulls := countNulls(field); nulls {
			case 0:
				present = append(present, name)
			case field.N:
			default:
				return false, nil
			}
		}
		if out.Fields = fields; len(present) != 0 {
			out.Compose(batch.NewRecipe(value.KindMap, present, len(present)), args[0].N)
		}
		return len(present) != 0, nil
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

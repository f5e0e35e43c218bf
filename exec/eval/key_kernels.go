package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// columnNames returns in order the keys that the nodes or edges of v may have, if they can be read together and are at most 64, or else nil.
func columnNames(run *flow.Run, v *batch.Vector) (names []string) {
	if !areReadTogether(run, v) {
		return nil
	}
	keys, few := run.Snapshot.KeysOf(v, 64)
	if few {
		names = make([]string, 0, len(keys))
	}
	for _, key := range keys {
		names = append(names, run.Snapshot.Catalog().KeyName(key))
	}
	slices.Sort(names)
	return names
}

// keyLister is keys() for typed maps, nodes and edges. Neighbours with the same keys share a list.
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
	if names == nil {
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
	out.Lists, out.Const = batch.NewLists(&items, items.Bytes(), starts), len(starts) == 2
	return true, nil
}

package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

func entityID(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Node && v.Kind != batch.Edge {
		return false, nil
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	copy(out.Ints, v.Ints)
	return true, nil
}

func edgeEnds(targets bool) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if v.Kind != batch.Edge || len(v.Src) == 0 {
			return false, nil
		}
		out.Reset(batch.Node, v.N)
		if out.InheritNulls(v); targets {
			copy(out.Ints, v.Dst)
		} else {
			copy(out.Ints, v.Src)
		}
		return true, nil
	}
}

func edgeType() kernel {
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (_ bool, err error) {
		v := args[0]
		if v.Kind != batch.Edge {
			return false, nil
		}
		if len(v.Nulls) == 0 && wide.DifferingBits(v.Ints)>>value.OffsetBits == 0 {
			name, err := env.Graph.TypeName(value.EID(v.Ints[0]).Type())
			out.Fill(value.String(name), v.N)
			return true, err
		}
		out.Reset(batch.String, v.N)
		out.InheritNulls(v)
		last, name := value.TypeID(0), ""
		for i, id := range v.Ints {
			if typ := value.EID(id).Type(); typ != last && !v.IsNull(i) {
				if name, err = env.Graph.TypeName(typ); err != nil {
					return false, err
				}
				last = typ
			}
			out.Strs[i] = name
		}
		return true, nil
	}
}

// sameLabels is labels() for nodes that all have the same, as those of a scan mostly do.
func sameLabels(run *flow.Run, labels rowFunc) kernel {
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if v.Kind != batch.Node || v.N < 64 || len(v.Nulls) != 0 || run.HasDeleted() || wide.DifferingBits(v.Ints)>>value.OffsetBits != 0 {
			return false, nil
		}
		snapshot, first := run.Snapshot, value.VID(v.Ints[0])
		all := snapshot.Catalog().Labels()
		if len(all) > v.N || slices.ContainsFunc(all, func(label value.LabelID) bool {
			return snapshot.LabelCount(label, first.Partition()) > 0 && !snapshot.LabelCovers(label, first.Partition())
		}) {
			return false, nil
		}
		list, err := labels(env, []value.Value{first})
		out.Fill(list, v.N)
		return true, err
	}
}

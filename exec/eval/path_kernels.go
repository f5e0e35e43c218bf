package eval

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// arePathSteps reports whether fields are plainly nodes, and then edges or lists of edges.
func arePathSteps(fields []*batch.Vector) bool {
	return fields[0].Kind == batch.Node && !slices.ContainsFunc(fields[1:], func(step *batch.Vector) bool {
		return step.Kind != batch.Edge && (step.Kind != batch.List || step.Lists.Items.Kind != batch.Edge || len(step.Lists.Items.Nulls) != 0)
	})
}

func pathLengths(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	paths := args[0]
	if !paths.Holds(value.KindPath) {
		return false, nil
	}
	out.Reset(batch.Int, paths.N)
	out.InheritNulls(paths)
	clear(out.Ints)
	for k := 1; k < len(paths.Fields); k++ {
		step := &paths.Fields[k]
		if step.Kind != batch.Edge && step.Kind != batch.List {
			return false, nil
		}
		for i, list := range step.Ints {
			from, to := 0, 1
			if step.Kind == batch.List {
				from, to = step.Lists.Range(list)
			}
			out.Ints[i] += int64(to - from)
		}
	}
	return true, nil
}

// pathParts is the kernel of nodes() for the kind Node, and of relationships() for Edge.
func pathParts(kind batch.Kind) kernel {
	var edges []value.Edge
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if done, _ := pathLengths(env, args, out); !done || args[0].Fields[0].Kind != batch.Node {
			return false, nil
		}
		paths, count := args[0], args[0].N
		for _, length := range out.Ints {
			count += int(length)
		}
		if count > math.MaxInt32 {
			return false, flow.ErrTooManyRows
		}
		if err := env.Reserve(int64(count) * 24); err != nil {
			return false, err
		}
		items, starts := out.ListMemory(kind, paths.N)
		if items.Ints = slices.Grow(items.Ints, count); kind == batch.Edge {
			items.Src, items.Dst = slices.Grow(items.Src, count), slices.Grow(items.Dst, count)
		}
		for row, start := range paths.Fields[0].Ints {
			switch {
			case paths.IsNull(row):
			case kind == batch.Edge:
				edges = paths.PathEdges(edges[:0], row)
				items.AppendEdges(edges)
			default:
				edges, items.Ints = paths.PathEdges(edges[:0], row), append(items.Ints, start)
				for _, edge := range edges {
					start = int64(edge.Beyond(value.VID(start)))
					items.Ints = append(items.Ints, start)
				}
			}
			items.N, starts[row+1] = len(items.Ints), int32(len(items.Ints))
		}
		out.LoadLists(&items, items.Bytes(), starts)
		out.InheritNulls(paths)
		return true, nil
	}
}

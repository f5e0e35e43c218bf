package eval

import (
	"maps"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func (c *Compiler) listOf(e *plan.ListOf, in flow.Layout) Expr {
	a := c.apply(e.Items, in, 0, func(_ *function.Env, args []value.Value) (value.Value, error) {
		return append(make(value.List, 0, len(args)), args...), nil
	})
	a.grows, a.kernel = true, a.compose(batch.NewRecipe(value.KindList, nil, len(e.Items)), nil)
	return a
}

func (c *Compiler) mapOf(e *plan.MapOf, in flow.Layout) Expr {
	operands := e.Values
	if e.Base != nil {
		operands = append(slices.Clip(operands), e.Base)
	}
	a := c.apply(operands, in, e.Pos, func(env *function.Env, args []value.Value) (value.Value, error) {
		entries := make(value.Map, len(e.Keys))
		if e.Base != nil {
			base, err := Entries(env, args[len(e.Keys)])
			if err != nil {
				return nil, err
			}
			maps.Copy(entries, base)
		}
		for i, key := range e.Keys {
			entries[key] = args[i]
		}
		return entries, nil
	})
	if a.grows = true; e.Base == nil {
		keys, places := slices.Sorted(slices.Values(e.Keys)), make([]int, len(e.Keys))
		for i, key := range e.Keys {
			places[i], _ = slices.BinarySearch(keys, key)
		}
		a.kernel = a.compose(batch.NewRecipe(value.KindMap, keys, len(keys)), places)
	} else {
		a.kernel = (&propertyMaps{run: c.Worker.Run, added: e.Keys}).compute
	}
	return a
}

// Entries returns a map as it is, and the properties of a node or an edge. Null has none.
func Entries(env *function.Env, v value.Value) (value.Map, error) {
	switch v := v.(type) {
	case nil:
		return nil, nil
	case value.Map:
		return v, nil
	case value.VID, value.Edge:
		return env.Graph.Properties(v)
	}
	return nil, typeError("expected a map, a node or a relationship, but got the %s %s", v.Kind(), value.Brief(v))
}

func (c *Compiler) pathOf(e *plan.PathOf, in flow.Layout) Expr {
	a := c.apply(append([]plan.Expr{e.Start}, e.Steps...), in, 0, func(_ *function.Env, args []value.Value) (value.Value, error) {
		start, ok := args[0].(value.VID)
		if !ok || slices.ContainsFunc(args, func(v value.Value) bool { return v == nil }) {
			return nil, nil
		}
		var edges []value.Edge
		for _, step := range args[1:] {
			if edges, ok = value.AppendEdges(edges, step); !ok {
				return nil, typeError("a path is made of relationships, and %s is none", value.Brief(step))
			}
		}
		return value.PathFrom(start, edges), nil
	})
	a.grows, a.kernel = true, a.compose(batch.NewRecipe(value.KindPath, nil, 1+len(e.Steps)), nil)
	return a
}

// edgesOf returns the elements of a list, or else v as the only one.
func edgesOf(v value.Value) value.List {
	if list, ok := value.AsList(v); ok {
		return list
	}
	return value.List{v}
}

func (c *Compiler) disjoint(e *plan.Disjoint, in flow.Layout) Expr {
	a := c.apply([]plan.Expr{e.A, e.B}, in, 0, func(_ *function.Env, args []value.Value) (value.Value, error) {
		others := edgesOf(args[1])
		for _, x := range edgesOf(args[0]) {
			if slices.ContainsFunc(others, func(y value.Value) bool { return value.Equal(x, y) == value.True }) {
				return value.Bool(false), nil
			}
		}
		return value.Bool(true), nil
	})
	differ := &comparison{op: plan.NotEqual}
	a.kernel = func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if args[0].Kind != batch.Edge || args[1].Kind != batch.Edge {
			return false, nil
		}
		return differ.compute(env, args, out)
	}
	return a
}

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
	a.grows = true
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
	a.grows = true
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
		at, ok := args[0].(value.VID)
		if !ok || slices.ContainsFunc(args, func(v value.Value) bool { return v == nil }) {
			return nil, nil
		}
		path := value.Path{Nodes: []value.VID{at}}
		for _, step := range args[1:] {
			for _, edge := range edgesOf(step) {
				edge, ok := edge.(value.Edge)
				if !ok {
					return nil, typeError("a path is made of relationships, and %s is none", value.Brief(step))
				}
				// The other end, whichever way the edge points.
				at = edge.Src + edge.Dst - at
				path.Nodes, path.Edges = append(path.Nodes, at), append(path.Edges, edge)
			}
		}
		return path, nil
	})
	a.grows = true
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

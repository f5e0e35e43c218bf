package function

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// nester turns a node, and what its outgoing edges reach, into nested maps.
type nester struct {
	env   *Env
	depth int64
	// path holds the nodes around the present one.
	path map[value.VID]bool
}

func nested(env *Env, args []value.Value) (value.Value, error) {
	n := nester{env: env, depth: math.MaxInt64, path: map[value.VID]bool{}}
	if len(args) > 1 {
		if n.depth = integer(args[1]); n.depth < 0 {
			return nil, outOfRange("nested() needs a depth of 0 or more, not %d", n.depth)
		}
	}
	return boxed(n.entity(args[0].(value.VID)))
}

// entity gives only the identifier of a node that encloses itself or lies too deep. A node that
// several paths reach is repeated, so each one is charged to the budget.
func (n *nester) entity(node value.VID) (value.Map, error) {
	stored, err := n.env.Graph.Properties(node)
	if err != nil {
		return nil, err
	}
	const mapBytes = 256
	if err := cmp.Or(n.env.Check(), n.env.Reserve(int64(mapBytes+value.Size(stored)))); err != nil {
		return nil, err
	}
	if n.path[node] || int64(len(n.path)) > n.depth {
		return reference(node, stored), nil
	}
	if limit := cmp.Or(n.env.MaxNesting, value.DefaultNesting); len(n.path) >= limit {
		return nil, fault.New(fault.Limit, "NestingTooDeep", "nested() reaches deeper than the limit of %d levels", limit).
			WithHint("give it a depth")
	}
	entity := value.Map{}
	for key, v := range stored {
		if !slices.Contains(schema.BookkeepingKeys, key) {
			entity[key] = v
		}
	}
	n.path[node] = true
	defer delete(n.path, node)
	return entity, n.addMembers(node, entity)
}

func reference(node value.VID, stored value.Map) value.Map {
	for _, key := range schema.IdentifierKeys {
		if stored[key] != nil {
			return value.Map{key: stored[key]}
		}
	}
	return value.Map{schema.IDKey: value.Int(node)}
}

// addMembers adds a member for each type of edge: a list if there are several, or if they came from one.
func (n *nester) addMembers(node value.VID, entity value.Map) error {
	type link struct {
		value.Edge
		position value.Value
	}
	edges, err := n.env.Graph.Outgoing(node)
	if err != nil {
		return err
	}
	links := make([]link, len(edges))
	for i, edge := range edges {
		links[i].Edge = edge
		if links[i].position, err = n.env.Graph.Property(edge, schema.PositionKey); err != nil {
			return err
		}
	}
	sort.Slice(links, func(i, j int) bool {
		a, b := links[i], links[j]
		return cmp.Or(cmp.Compare(a.ID.Type(), b.ID.Type()), value.Order(a.position, b.position), cmp.Compare(a.ID, b.ID)) < 0
	})
	var children value.List
	for i, l := range links {
		child, err := n.entity(l.Dst)
		if err != nil {
			return err
		}
		if children = append(children, child); i+1 < len(links) && links[i+1].ID.Type() == l.ID.Type() {
			continue
		}
		name, err := n.env.Graph.TypeName(l.ID.Type())
		if err != nil {
			return err
		}
		if entity[name] = children; len(children) == 1 && l.position == nil {
			entity[name] = child
		}
		children = nil
	}
	return nil
}

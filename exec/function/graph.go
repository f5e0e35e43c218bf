package function

import (
	"strconv"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/uid"
)

func graphFunctions() []*definition {
	node, edge, path := param("node", value.TypeNode), param("relationship", value.TypeEdge), param("path", value.TypePath)
	entity, holder := param("entity", entityT), param("input", entityT|mapT)
	return []*definition{
		define("id", "The VID of a node or the EID of a relationship.", intT, unary(id), entity),
		define("elementId", "A string that names one node or relationship in this database.", stringT, unary(elementID), entity),
		define("uid", "A hash of a node's primary label and properties, the same in any database.", stringT, contentID, node).readsGraph(),
		define("labels", "The labels of a node.", listT, labels, node).readsGraph(),
		define("type", "The type of a relationship.", stringT, typeName, edge),
		define("properties", "The properties of a node, a relationship or a map.", mapT, properties, holder).readsGraph(),
		define("keys", "The property names of a node, a relationship or a map.", listT, keys, holder).readsGraph(),
		define("nested", "A node as a map, with what its outgoing relationships reach nested in it.", mapT, nested, node, param("depth", intT)).optional(1).readsGraph(),
		define("startNode", "The source of a relationship.", value.TypeNode, unary(func(e value.Edge) value.VID { return e.Src }), edge),
		define("endNode", "The target of a relationship.", value.TypeNode, unary(func(e value.Edge) value.VID { return e.Dst }), edge),
		define("length", "The number of relationships in a path.", intT, unary(func(p value.Path) value.Int { return value.Int(len(p.Edges)) }), path),
		define("nodes", "The nodes of a path.", listT, unary(func(p value.Path) value.List { return listOf(p.Nodes) }), path),
		define("relationships", "The relationships of a path.", listT, unary(func(p value.Path) value.List { return listOf(p.Edges) }), path),
	}
}

func id(entity value.Value) value.Int {
	if edge, ok := entity.(value.Edge); ok {
		return value.Int(edge.ID)
	}
	return value.Int(entity.(value.VID))
}

func elementID(entity value.Value) value.String {
	return value.String(AppendElementID(nil, entity.Kind() == value.KindEdge, int64(id(entity))))
}

// AppendElementID appends what elementId gives for a node or an edge.
func AppendElementID(dst []byte, isEdge bool, id int64) []byte {
	prefix := byte('n')
	if isEdge {
		prefix = 'e'
	}
	return strconv.AppendInt(append(dst, prefix, ':'), id, 10)
}

func contentID(env *Env, args []value.Value) (value.Value, error) {
	label, err := env.Graph.PrimaryLabel(args[0].(value.VID))
	if err != nil {
		return nil, err
	}
	m, err := env.Graph.Properties(args[0])
	return boxed(value.String(uid.Of(label, m)), err)
}

func labels(env *Env, args []value.Value) (value.Value, error) {
	names, err := env.Graph.Labels(args[0].(value.VID))
	return boxed(stringList(names), err)
}

func typeName(env *Env, args []value.Value) (value.Value, error) {
	name, err := env.Graph.TypeName(args[0].(value.Edge).ID.Type())
	return boxed(value.String(name), err)
}

func propertiesOf(env *Env, holder value.Value) (value.Map, error) {
	if m, ok := holder.(value.Map); ok {
		return m, nil
	}
	return env.Graph.Properties(holder)
}

func properties(env *Env, args []value.Value) (value.Value, error) {
	return boxed(propertiesOf(env, args[0]))
}

func keys(env *Env, args []value.Value) (value.Value, error) {
	m, err := propertiesOf(env, args[0])
	return boxed(stringList(m.Keys()), err)
}

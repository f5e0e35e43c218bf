package uniq

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// graph gives the contents of the nodes and edges that the engine knows by their ids.
type graph interface {
	// Labels returns a new slice.
	Labels(value.VID) ([]string, error)
	TypeName(value.TypeID) (string, error)
	Properties(entity value.Value) (value.Map, error)
}

// toGo returns v as callers get it. The result shares no memory with v.
func toGo(g graph, v value.Value) (any, error) {
	switch v := v.(type) {
	case value.List:
		return convertAll(g, v, toGo)
	case value.Array:
		return convertAll(g, v, toGo)
	case value.Map:
		return mapToGo(g, v)
	case value.VID:
		return nodeToGo(g, v)
	case value.Edge:
		return edgeToGo(g, v)
	case value.Path:
		nodes, err := convertAll(g, v.Nodes, nodeToGo)
		if err != nil {
			return nil, err
		}
		edges, err := convertAll(g, v.Edges, edgeToGo)
		return Path{nodes, edges}, err
	}
	return scalarToGo(v), nil
}

// scalarToGo is toGo for the values that cannot hold a node or an edge.
func scalarToGo(v value.Value) any {
	switch v := v.(type) {
	case value.Bool:
		return bool(v)
	case value.Int:
		return int64(v)
	case value.Float:
		return float64(v)
	case value.String:
		return strings.Clone(string(v))
	case value.Vector:
		return slices.Clone([]float32(v))
	case value.Date:
		return dateOf(v)
	case value.LocalTime:
		return clockOf(int64(v))
	case value.Time:
		return Time{clockOf(v.Nanos), int(v.Offset)}
	case value.LocalDateTime:
		return localDateTimeOf(v.GoTime())
	case value.DateTime:
		local := localDateTimeOf(v.Local().GoTime())
		return DateTime{local.Date, local.Clock, int(v.Offset), strings.Clone(v.Zone)}
	case value.Duration:
		return Duration{v.Months, v.Days, v.Seconds, int(v.Nanos)}
	case value.Point:
		return pointOf(v)
	case value.Polygon:
		return Polygon{mapRings(v.Rings, pointOf)}
	}
	return nil
}

func convertAll[From, To any](g graph, elements []From, convert func(graph, From) (To, error)) ([]To, error) {
	converted := make([]To, len(elements))
	for i, x := range elements {
		var err error
		if converted[i], err = convert(g, x); err != nil {
			return nil, err
		}
	}
	return converted, nil
}

func mapToGo(g graph, m value.Map) (map[string]any, error) {
	converted := make(map[string]any, len(m))
	for key, v := range m {
		x, err := toGo(g, v)
		if err != nil {
			return nil, err
		}
		converted[strings.Clone(key)] = x
	}
	return converted, nil
}

func propertiesToGo(g graph, entity value.Value) (map[string]any, error) {
	if stored, ok := g.(snapshotGraph); ok {
		converted := map[string]any{}
		return converted, stored.EachProperty(entity, func(name string, v value.Value) (err error) {
			converted[name], err = toGo(g, v)
			return err
		})
	}
	properties, err := g.Properties(entity)
	if err != nil {
		return nil, err
	}
	return mapToGo(g, properties)
}

func nodeToGo(g graph, id value.VID) (Node, error) {
	labels, err := g.Labels(id)
	if err != nil {
		return Node{}, err
	}
	if labels == nil {
		labels = []string{}
	}
	properties, err := propertiesToGo(g, id)
	return Node{int64(id), labels, properties}, err
}

func edgeToGo(g graph, e value.Edge) (Edge, error) {
	name, err := g.TypeName(e.ID.Type())
	if err != nil {
		return Edge{}, err
	}
	properties, err := propertiesToGo(g, e)
	return Edge{int64(e.ID), name, int64(e.Src), int64(e.Dst), properties}, err
}

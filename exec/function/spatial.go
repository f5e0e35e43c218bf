package function

import (
	"strings"

	"github.com/uniq-db/uniq/value"
)

func spatialFunctions() []*definition {
	at := param("point", pointT)
	return []*definition{
		define("point", "A point from x, y and z, or from longitude, latitude and height, or from well-known text.", pointT, point,
			param("input", mapT|entityT|stringT|pointT)).readsGraph(),
		define("polygon", "A polygon from the points of its outline and of each hole, or from well-known text.", value.TypePolygon, polygon,
			param("ring", listT|stringT)).variadic(),
		define("point.distance", "The distance between two points, in metres if they are geographic.", floatT, distance,
			param("from", pointT), param("to", pointT)),
		define("point.withinBBox", "Whether a point is in a box or on its border.", boolT, withinBox,
			at, param("lowerLeft", pointT), param("upperRight", pointT)),
		define("point.withinPolygon", "Whether a point is in a polygon or on its border.", boolT, withinPolygon,
			at, param("polygon", value.TypePolygon|listT)),
	}
}

func point(env *Env, args []value.Value) (value.Value, error) {
	switch input := args[0].(type) {
	case value.Point:
		return input, nil
	case value.String:
		return boxed(value.ParsePoint(string(input)))
	}
	m, err := propertiesOf(env, args[0])
	if err != nil {
		return nil, err
	}
	for name, v := range m {
		switch strings.ToLower(name) {
		case "x", "y", "z", "longitude", "latitude", "height", "crs", "srid":
			if v == nil {
				return nil, nil
			}
		}
	}
	return boxed(value.PointFromMap(m))
}

func polygon(_ *Env, args []value.Value) (value.Value, error) {
	if s, ok := args[0].(value.String); ok && len(args) == 1 {
		return boxed(value.ParsePolygon(string(s)))
	}
	return boxed(value.PolygonFromLists(args))
}

func distance(_ *Env, args []value.Value) (value.Value, error) {
	if d, ok := args[0].(value.Point).Distance(args[1].(value.Point)); ok {
		return value.Float(d), nil
	}
	return nil, nil
}

func withinBox(_ *Env, args []value.Value) (value.Value, error) {
	return args[0].(value.Point).Within(args[1].(value.Point), args[2].(value.Point)).Value(), nil
}

func withinPolygon(_ *Env, args []value.Value) (value.Value, error) {
	region, ok := args[1].(value.Polygon)
	if !ok {
		var err error
		if region, err = value.PolygonFromLists(args[1:]); err != nil {
			return nil, err
		}
	}
	return region.Covers(args[0].(value.Point)).Value(), nil
}

package value

import (
	"math"
	"strings"
)

// NewPoint returns a point in a known system, with finite coordinates. A longitude wraps into
// -180 to 180, and a latitude must be from -90 to 90.
func NewPoint(srid SRID, x, y, z float64) (Point, error) {
	if srid.String() == "" {
		return Point{}, invalid("unknown SRID %d", int(srid)).WithHint("use 4326, 4979, 7203 or 9157")
	}
	if !srid.Is3D() {
		z = 0
	}
	for _, c := range []float64{x, y, z} {
		if math.IsNaN(c) || math.IsInf(c, 0) {
			return Point{}, invalid("a point's coordinates must be finite, not %s", Format(Float(c)))
		}
	}
	if srid.IsGeographic() {
		if math.Abs(y) > 90 {
			return Point{}, outOfRange("latitude must be from -90 to 90, not %s", Format(Float(y)))
		}
		x = math.Remainder(x, 360)
	}
	return Point{srid, x, y, z}, nil
}

// PointFromMap reads x, y and z, or longitude, latitude and height, and a crs or srid that
// otherwise follows from those. It ignores other keys, as a node's properties may be passed.
func PointFromMap(m Map) (Point, error) {
	c := componentsOf(m)
	names, srid, srid3D := []string{"x", "y", "z"}, Cartesian, Cartesian3D
	geographic := !c.has("x", "y")
	if geographic {
		names, srid, srid3D = []string{"longitude", "latitude", "height"}, WGS84, WGS84Height
	}
	if geographic && c.has("z") {
		names[2] = "z"
	}
	if !c.has(names[0]) || !c.has(names[1]) {
		return Point{}, invalid("a point needs x and y, or longitude and latitude")
	}
	if c.has(names[2]) {
		srid = srid3D
	}
	var at [3]float64
	for i, name := range names {
		if v, ok := c.take(name); ok {
			if at[i], ok = AsFloat(v); !ok {
				return Point{}, wrongType("the %s of a point must be a number, not %s", name, KindOf(v))
			}
		}
	}
	named := c.system(srid)
	if c.err == nil && named.String() != "" && (named.Is3D() != srid.Is3D() || geographic && !named.IsGeographic()) {
		c.fail(invalid("these coordinates do not suit the system %s", named))
	}
	if c.err != nil {
		return Point{}, c.err
	}
	return NewPoint(named, at[0], at[1], at[2])
}

// system reads the components crs and srid.
func (c *components) system(absent SRID) SRID {
	crs, ok := c.take("crs")
	if !ok {
		n := c.int("srid", int64(absent))
		c.fail(checkRange("srid", n, 0, math.MaxInt32))
		return SRID(n)
	}
	name, _ := crs.(String)
	for srid, known := range crsNames {
		if strings.EqualFold(string(name), known) {
			if c.int("srid", int64(srid)) != int64(srid) {
				c.fail(invalid("the crs and the srid of a point disagree"))
			}
			return srid
		}
	}
	c.fail(invalid("unknown crs %s", Brief(crs)).WithHint("use 'cartesian', 'cartesian-3d', 'wgs-84' or 'wgs-84-3d'"))
	return absent
}

// NewPolygon returns the polygon with that outline and those holes. A ring may repeat its first
// corner at its end.
func NewPolygon(rings ...[]Point) (Polygon, error) {
	if len(rings) == 0 {
		return Polygon{}, invalid("a polygon needs an outline")
	}
	p := Polygon{make([][]Point, len(rings))}
	for i, ring := range rings {
		for len(ring) > 1 && ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		if len(ring) < 3 {
			return Polygon{}, invalid("a ring of a polygon needs at least 3 corners, not %d", len(ring))
		}
		for _, corner := range ring {
			if corner.SRID != rings[0][0].SRID {
				return Polygon{}, invalid("a polygon cannot mix %s and %s points", rings[0][0].SRID, corner.SRID)
			}
		}
		p.Rings[i] = ring
	}
	return p, nil
}

// PolygonFromLists is NewPolygon for lists whose corners are points, or maps that make points.
func PolygonFromLists(lists []Value) (Polygon, error) {
	rings := make([][]Point, len(lists))
	for i, list := range lists {
		corners, ok := AsList(list)
		if !ok {
			return Polygon{}, wrongType("a ring of a polygon must be a LIST of points, not %s", KindOf(list))
		}
		for _, corner := range corners {
			point, ok := corner.(Point)
			var err error
			if m, isMap := corner.(Map); isMap {
				point, err = PointFromMap(m)
			} else if !ok {
				err = wrongType("a corner of a polygon must be a POINT, not %s", KindOf(corner))
			}
			if err != nil {
				return Polygon{}, err
			}
			rings[i] = append(rings[i], point)
		}
	}
	return NewPolygon(rings...)
}

func (p Point) field(name string) Value {
	geographic := p.SRID.IsGeographic()
	switch {
	case name == "x" || name == "longitude" && geographic:
		return Float(p.X)
	case name == "y" || name == "latitude" && geographic:
		return Float(p.Y)
	case p.SRID.Is3D() && (name == "z" || name == "height" && geographic):
		return Float(p.Z)
	case name == "crs":
		return String(p.SRID.String())
	case name == "srid":
		return Int(p.SRID)
	}
	return nil
}

func (p Polygon) field(name string) Value {
	switch {
	case name == "rings":
		return p.RingLists()
	case (name == "crs" || name == "srid") && p.SRID() != 0:
		return Point{SRID: p.SRID()}.field(name)
	}
	return nil
}

// SRID returns the system of the polygon's corners.
func (p Polygon) SRID() SRID {
	if len(p.Rings) == 0 || len(p.Rings[0]) == 0 {
		return 0
	}
	return p.Rings[0][0].SRID
}

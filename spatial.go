package uniq

import "github.com/uniq-db/uniq/value"

// Point is Cypher's POINT.
type Point struct {
	// SRID names the coordinate system: 4326 (WGS 84, where X is the longitude and Y the
	// latitude), 4979 (the same, with a height), 7203 (Cartesian) or 9157 (the same, in 3D).
	SRID int     `json:"srid"`
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
	Z    float64 `json:"z,omitempty"`
}

// Polygon is an area. Its first ring is its outline, and the others are holes. In a result, a
// ring does not repeat its first corner at its end.
type Polygon struct {
	Rings [][]Point `json:"rings"`
}

// String returns the call of point() that makes p.
func (p Point) String() string { return value.Format(p.engine()) }

// String returns the call of polygon() that makes p.
func (p Polygon) String() string { return value.Format(p.engine()) }

func (p Point) engine() value.Point {
	return value.Point{SRID: value.SRID(p.SRID), X: p.X, Y: p.Y, Z: p.Z}
}

func (p Polygon) engine() value.Polygon { return value.Polygon{Rings: mapRings(p.Rings, Point.engine)} }

func pointOf(p value.Point) Point { return Point{int(p.SRID), p.X, p.Y, p.Z} }

func (p Point) checked() (value.Point, error) {
	if p.Z != 0 && !value.SRID(p.SRID).Is3D() {
		return value.Point{}, newError(ErrArgument, "a point with SRID %d has no Z", p.SRID)
	}
	return value.NewPoint(value.SRID(p.SRID), p.X, p.Y, p.Z)
}

func (p Polygon) checked() (value.Polygon, error) {
	var first error
	rings := mapRings(p.Rings, func(corner Point) value.Point {
		checked, err := corner.checked()
		if first == nil {
			first = err
		}
		return checked
	})
	if first != nil {
		return value.Polygon{}, first
	}
	return value.NewPolygon(rings...)
}

func mapRings[From, To any](rings [][]From, convert func(From) To) [][]To {
	converted := make([][]To, len(rings))
	for i, ring := range rings {
		converted[i] = make([]To, len(ring))
		for j, corner := range ring {
			converted[i][j] = convert(corner)
		}
	}
	return converted
}

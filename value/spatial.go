package value

// SRID identifies a coordinate reference system, by the numbers that Neo4j uses.
type SRID int32

// The coordinate reference systems.
const (
	WGS84       SRID = 4326
	WGS84Height SRID = 4979
	Cartesian   SRID = 7203
	Cartesian3D SRID = 9157
)

var crsNames = map[SRID]string{
	WGS84: "wgs-84", WGS84Height: "wgs-84-3d", Cartesian: "cartesian", Cartesian3D: "cartesian-3d",
}

// String returns the system's name, such as "wgs-84".
func (s SRID) String() string { return crsNames[s] }

// Is3D reports whether the system's points have a third coordinate.
func (s SRID) Is3D() bool { return s == WGS84Height || s == Cartesian3D }

// IsGeographic reports whether x is a longitude and y a latitude.
func (s SRID) IsGeographic() bool { return s == WGS84 || s == WGS84Height }

// Point is a POINT. Its coordinates are finite, and Z is 0 in two dimensions.
type Point struct {
	SRID    SRID
	X, Y, Z float64
}

// Polygon is a POLYGON: its outline, then its holes. A ring has at least three corners, all in
// one system, and does not repeat its first at the end.
type Polygon struct {
	Rings [][]Point
}

// Kind implements Value.
func (Point) Kind() Kind { return KindPoint }

// Kind implements Value.
func (Polygon) Kind() Kind { return KindPolygon }

// Map returns the map from which point() makes p.
func (p Point) Map() Map {
	m := Map{"srid": Int(p.SRID), "x": Float(p.X), "y": Float(p.Y)}
	if p.SRID.Is3D() {
		m["z"] = Float(p.Z)
	}
	return m
}

// RingLists returns each ring as a list of points.
func (p Polygon) RingLists() List {
	rings := make(List, len(p.Rings))
	for i, ring := range p.Rings {
		corners := make(List, len(ring))
		for j, corner := range ring {
			corners[j] = corner
		}
		rings[i] = corners
	}
	return rings
}

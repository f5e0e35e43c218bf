package value

import "math"

// earthRadius is in metres: the sphere that Neo4j measures on.
const earthRadius = 6_378_140.0

// Distance returns the straight distance between Cartesian points, or the great-circle distance
// in metres between geographic ones. It reports false for points of different systems.
func (p Point) Distance(q Point) (float64, bool) {
	if p.SRID != q.SRID {
		return 0, false
	}
	if !p.SRID.IsGeographic() {
		return math.Hypot(math.Hypot(p.X-q.X, p.Y-q.Y), p.Z-q.Z), true
	}
	const radians = math.Pi / 180
	north, east := math.Sin((q.Y-p.Y)*radians/2), math.Sin((q.X-p.X)*radians/2)
	haversine := min(1, north*north+math.Cos(p.Y*radians)*math.Cos(q.Y*radians)*east*east)
	angle := 2 * math.Atan2(math.Sqrt(haversine), math.Sqrt(1-haversine))
	return math.Hypot((earthRadius+(p.Z+q.Z)/2)*angle, p.Z-q.Z), true
}

// Within says whether p is in the box or on its border, and is Unknown for mixed systems.
// A geographic box whose west side is east of its east side crosses the 180th meridian.
func (p Point) Within(lowerLeft, upperRight Point) Ternary {
	if p.SRID != lowerLeft.SRID || p.SRID != upperRight.SRID {
		return Unknown
	}
	inX := lowerLeft.X <= p.X && p.X <= upperRight.X
	if p.SRID.IsGeographic() && lowerLeft.X > upperRight.X {
		inX = lowerLeft.X <= p.X || p.X <= upperRight.X
	}
	return TernaryOf(inX && lowerLeft.Y <= p.Y && p.Y <= upperRight.Y && lowerLeft.Z <= p.Z && p.Z <= upperRight.Z)
}

// Covers says whether q is in the polygon or on a border, and is Unknown for mixed systems.
// Sides are straight lines in x and y, as in GeoJSON; height plays no part.
func (p Polygon) Covers(q Point) Ternary {
	if p.SRID() != q.SRID {
		return Unknown
	}
	covered := false
	for i, ring := range p.Rings {
		inside, onBorder := locate(q, ring)
		if onBorder {
			return True
		}
		if inside {
			covered = i == 0
		}
	}
	return TernaryOf(covered)
}

// locate counts the sides that a ray from q towards greater x crosses.
func locate(q Point, ring []Point) (inside, onBorder bool) {
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		// The conversions forbid a fused multiply, whose rounding differs between processors.
		side := float64((b.X-a.X)*(q.Y-a.Y)) - float64((b.Y-a.Y)*(q.X-a.X))
		if side == 0 && min(a.X, b.X) <= q.X && q.X <= max(a.X, b.X) && min(a.Y, b.Y) <= q.Y && q.Y <= max(a.Y, b.Y) {
			return false, true
		}
		if (a.Y > q.Y) != (b.Y > q.Y) && (side > 0) == (b.Y > a.Y) {
			inside = !inside
		}
	}
	return inside, false
}

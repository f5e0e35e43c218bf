package value

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var errSpatialShape = errors.New("it is not in a known form")

// spatialSyntax is compiled on first use, to keep start-up quick.
var spatialSyntax = sync.OnceValue(func() (s struct{ wkt, wktRing, list, entries *regexp.Regexp }) {
	s.wkt = regexp.MustCompile(`(?is)^(?:SRID=(\d{1,9});)?\s*(POINT|POLYGON)\s*Z?\s*\((.*)\)$`)
	s.wktRing = regexp.MustCompile(`\(([^()]*)\)`)
	s.list = regexp.MustCompile(`\[([^\[\]]*)\]`)
	s.entries = regexp.MustCompile(`(?i)point\s*\(\s*\{[^{}]*\}\s*\)|\{[^{}]*\}`)
	return s
})

// ParsePoint reads a point as Format or AppendJSON writes it, as the bare map of Neo4j's CSV
// files, or as well-known text such as "SRID=4326;POINT(12.9 55.6)", Cartesian without an SRID.
func ParsePoint(text string) (Point, error) {
	p, err := parsePoint(strings.TrimSpace(text))
	if err != nil {
		return Point{}, invalid("cannot read %s as a POINT: %v", Brief(String(text)), err)
	}
	return p, nil
}

// ParsePolygon reads a polygon as Format or AppendJSON writes it, or as well-known text.
func ParsePolygon(text string) (Polygon, error) {
	p, err := parsePolygon(strings.TrimSpace(text))
	if err != nil {
		return Polygon{}, invalid("cannot read %s as a POLYGON: %v", Brief(String(text)), err)
	}
	return p, nil
}

func parsePoint(text string) (Point, error) {
	if text != "" && spatialSyntax().entries.FindString(text) == text {
		m := Map{}
		for entry := range strings.SplitSeq(text[strings.IndexByte(text, '{')+1:strings.IndexByte(text, '}')], ",") {
			name, v, _ := strings.Cut(entry, ":")
			m[strings.Trim(name, " \t\r\n'\"")] = coordinateOrName(strings.Trim(v, " \t\r\n'\""))
		}
		return PointFromMap(m)
	}
	if match := spatialSyntax().wkt.FindStringSubmatch(text); match != nil && strings.EqualFold(match[2], "POINT") {
		return wktPoint(match[1], match[3])
	}
	return Point{}, errSpatialShape
}

func coordinateOrName(text string) Value {
	if i, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Int(i)
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil {
		return Float(f)
	}
	return String(text)
}

func wktPoint(srid, coordinates string) (Point, error) {
	fields := strings.Fields(coordinates)
	if len(fields) > 3 {
		return Point{}, errSpatialShape
	}
	m := Map{}
	for i, field := range fields {
		m["xyz"[i:i+1]] = coordinateOrName(field)
	}
	if srid != "" {
		m["srid"] = coordinateOrName(srid)
	}
	return PointFromMap(m)
}

func parsePolygon(text string) (Polygon, error) {
	syntax := spatialSyntax()
	srid, body := "", text
	if match := syntax.wkt.FindStringSubmatch(text); match != nil && strings.EqualFold(match[2], "POLYGON") {
		srid, body = match[1], match[3]
	}
	ringSyntax, separators := syntax.wktRing, " \t\r\n,"
	corners := func(ring string) []string { return strings.Split(ring, ",") }
	corner := func(text string) (Point, error) { return wktPoint(srid, text) }
	if strings.Contains(body, "{") {
		ringSyntax, separators, corner = syntax.list, separators+"[]", parsePoint
		corners = func(ring string) []string {
			if strings.Trim(syntax.entries.ReplaceAllString(ring, ""), separators) != "" {
				return []string{""}
			}
			return syntax.entries.FindAllString(ring, -1)
		}
	}
	if strings.Trim(ringSyntax.ReplaceAllString(body, ""), separators) != "" {
		return Polygon{}, errSpatialShape
	}
	var rings [][]Point
	for _, match := range ringSyntax.FindAllStringSubmatch(body, -1) {
		var ring []Point
		for _, text := range corners(match[1]) {
			p, err := corner(text)
			if err != nil {
				return Polygon{}, err
			}
			ring = append(ring, p)
		}
		rings = append(rings, ring)
	}
	return NewPolygon(rings...)
}

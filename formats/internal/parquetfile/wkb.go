package parquetfile

import (
	"encoding/binary"
	"math"

	"github.com/uniq-db/uniq/value"
)

// The codes of well-known binary. A third dimension adds wkbHeight.
const (
	wkbPoint   = 1
	wkbPolygon = 3
	wkbHeight  = 1000
)

// wkbReader gives zeros past the end, and notes that it did.
type wkbReader struct {
	rest  []byte
	order binary.ByteOrder
	srid  value.SRID
	bad   bool
}

func (r *wkbReader) take(n int) []byte {
	if len(r.rest) < n {
		r.bad = true
		return make([]byte, n)
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *wkbReader) count() uint32  { return r.order.Uint32(r.take(4)) }
func (r *wkbReader) float() float64 { return math.Float64frombits(r.order.Uint64(r.take(8))) }

func (r *wkbReader) point() value.Point {
	x, y, z := r.float(), r.float(), 0.0
	if r.srid.Is3D() {
		z = r.float()
	}
	p, err := value.NewPoint(r.srid, x, y, z)
	r.bad = r.bad || err != nil
	return p
}

// readWKB reads a point or a polygon in longitude and latitude.
func readWKB(b []byte) (shape value.Value, ok bool) {
	r := &wkbReader{rest: b, order: binary.LittleEndian, srid: value.WGS84}
	if r.take(1)[0] == 0 {
		r.order = binary.BigEndian
	}
	code := r.count()
	if code > wkbHeight {
		code, r.srid = code-wkbHeight, value.WGS84Height
	}
	switch code {
	case wkbPoint:
		shape = r.point()
	case wkbPolygon:
		var rings [][]value.Point
		for left := r.count(); left > 0 && !r.bad; left-- {
			var ring []value.Point
			for corners := r.count(); corners > 0 && !r.bad; corners-- {
				ring = append(ring, r.point())
			}
			rings = append(rings, ring)
		}
		polygon, err := value.NewPolygon(rings...)
		shape, r.bad = polygon, r.bad || err != nil
	}
	return shape, shape != nil && !r.bad && len(r.rest) == 0
}

// IsGeometry reports whether a Geometry column can hold v.
func IsGeometry(v value.Value) bool {
	if polygon, ok := v.(value.Polygon); ok {
		v = polygon.Rings[0][0]
	}
	p, ok := v.(value.Point)
	return ok && p.SRID.IsGeographic()
}

func appendWKB(dst []byte, shape value.Value) []byte {
	order := binary.LittleEndian
	head := func(code uint32, p value.Point) {
		if p.SRID.Is3D() {
			code += wkbHeight
		}
		dst = order.AppendUint32(append(dst, 1), code)
	}
	corner := func(p value.Point) {
		if dst = order.AppendUint64(order.AppendUint64(dst, math.Float64bits(p.X)), math.Float64bits(p.Y)); p.SRID.Is3D() {
			dst = order.AppendUint64(dst, math.Float64bits(p.Z))
		}
	}
	if p, ok := shape.(value.Point); ok {
		head(wkbPoint, p)
		corner(p)
		return dst
	}
	rings := shape.(value.Polygon).Rings
	head(wkbPolygon, rings[0][0])
	dst = order.AppendUint32(dst, uint32(len(rings)))
	for _, ring := range rings {
		dst = order.AppendUint32(dst, uint32(len(ring)+1))
		for i := range len(ring) + 1 {
			corner(ring[i%len(ring)])
		}
	}
	return dst
}

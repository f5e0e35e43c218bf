package value

import (
	"encoding/binary"
	"math"

	"github.com/uniq-db/uniq/internal/fault"
)

// DecodeBinary reads one value that AppendBinary wrote, and returns the bytes after it.
// The value shares no memory with src.
func DecodeBinary(src []byte) (v Value, rest []byte, err error) {
	d := decoder{src: src, unclaimed: len(src)}
	v = d.value(0)
	if d.failed {
		return nil, nil, fault.New(fault.Corrupt, "", "a stored value is damaged or cut short")
	}
	return v, d.src, nil
}

// decoder reads the binary form. After a failure every read gives zero.
type decoder struct {
	src []byte
	// unclaimed is the input's length less all counts read so far. Every element takes a byte
	// of its own, so nested counts cannot together ask for more memory than the input warrants.
	unclaimed int
	failed    bool
}

func (d *decoder) fail() { d.src, d.failed = nil, true }

func (d *decoder) value(depth int) Value {
	if len(d.src) == 0 || depth > MaxDepth {
		d.fail()
		return nil
	}
	tag := d.src[0]
	d.src = d.src[1:]
	switch tag {
	case tagNull:
		return nil
	case tagFalse, tagTrue:
		return Bool(tag == tagTrue)
	case tagInt:
		return Int(d.int())
	case tagFloat:
		return Float(d.float())
	case tagString:
		return String(d.text())
	case tagList, tagArray:
		list := decodeElements(d, func() Value { return d.value(depth + 1) })
		if tag == tagArray {
			return Array(list)
		}
		return List(list)
	case tagMap:
		n := d.count(2)
		m := make(Map, n)
		for ; n > 0 && !d.failed; n-- {
			name := d.text()
			m[name] = d.value(depth + 1)
		}
		return m
	case tagVector:
		vector := make(Vector, d.count(4))
		for i := range vector {
			vector[i] = math.Float32frombits(binary.LittleEndian.Uint32(d.src[4*i:]))
		}
		d.src = d.src[4*len(vector):]
		return vector
	case tagPoint:
		return d.point()
	case tagPolygon:
		return Polygon{decodeElements(d, func() []Point { return decodeElements(d, d.point) })}
	case tagNode:
		return d.node()
	case tagEdge:
		return d.edge()
	case tagPath:
		path := Path{decodeElements(d, d.node), decodeElements(d, d.edge)}
		if len(path.Nodes) != len(path.Edges)+1 {
			d.fail()
		}
		return path
	}
	return d.temporal(tag)
}

func (d *decoder) temporal(tag byte) Value {
	switch tag {
	case tagDate:
		return Date(d.int())
	case tagLocalTime:
		return LocalTime(d.within(0, nanosPerDay-1))
	case tagTime:
		return Time{d.within(0, nanosPerDay-1), d.offset()}
	case tagLocalDateTime:
		return LocalDateTime{d.int(), d.nanos()}
	case tagDateTime:
		return DateTime{d.int(), d.nanos(), d.offset(), d.text()}
	case tagDuration:
		return Duration{d.int(), d.int(), d.int(), d.nanos()}
	}
	d.fail()
	return nil
}

func decodeElements[T any](d *decoder, one func() T) []T {
	elements := make([]T, d.count(1))
	for i := 0; i < len(elements) && !d.failed; i++ {
		elements[i] = one()
	}
	return elements
}

func (d *decoder) int() int64 {
	i, n := binary.Varint(d.src)
	if n <= 0 {
		d.fail()
		return 0
	}
	d.src = d.src[n:]
	return i
}

func (d *decoder) within(low, high int64) int64 {
	i := d.int()
	if i < low || i > high {
		d.fail()
	}
	return i
}

func (d *decoder) nanos() int32  { return int32(d.within(0, nanosPerSecond-1)) }
func (d *decoder) offset() int32 { return int32(d.within(-maxOffset, maxOffset)) }
func (d *decoder) node() VID     { return VID(d.int()) }
func (d *decoder) edge() Edge    { return Edge{EID(d.int()), d.node(), d.node()} }

// count reads the number of elements that follow, each at least size bytes long.
func (d *decoder) count(size int) int {
	count, n := binary.Uvarint(d.src)
	if n <= 0 || count > uint64(min((len(d.src)-n)/size, d.unclaimed)) {
		d.fail()
		return 0
	}
	d.src = d.src[n:]
	d.unclaimed -= int(count)
	return int(count)
}

func (d *decoder) float() float64 {
	if len(d.src) < 8 {
		d.fail()
		return 0
	}
	f := math.Float64frombits(binary.LittleEndian.Uint64(d.src))
	d.src = d.src[8:]
	return f
}

func (d *decoder) text() string {
	n := d.count(1)
	s := string(d.src[:n])
	d.src = d.src[n:]
	return s
}

func (d *decoder) point() Point {
	p := Point{SRID: SRID(d.within(0, math.MaxInt32)), X: d.float(), Y: d.float()}
	if p.SRID.Is3D() {
		p.Z = d.float()
	}
	return p
}

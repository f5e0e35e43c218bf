package index

import (
	"encoding/binary"
	"math/bits"
)

// packed is a stored sequence of numbers, each held as its distance above a straight line, so
// that one which ascends evenly takes no room. Element i is base + step*i + the little-endian
// number at data[i*width:], with arithmetic that wraps.
//
// It is stored as the width (0, 1, 2, 4 or 8) in a byte, base and step in 8 bytes each, and data.
type packed struct {
	base, step uint64
	width      int
	data       []byte
}

const packedHeader = 17

func (p *packed) at(i int) uint64 {
	x := p.base + p.step*uint64(i)
	switch p.width {
	case 0:
		return x
	case 1:
		return x + uint64(p.data[i])
	case 2:
		return x + uint64(binary.LittleEndian.Uint16(p.data[2*i:]))
	case 4:
		return x + uint64(binary.LittleEndian.Uint32(p.data[4*i:]))
	}
	return x + binary.LittleEndian.Uint64(p.data[8*i:])
}

// fit returns the line of that slope that lies just under xs, and the width that is left.
func fit(xs []uint64, step uint64) packed {
	var low, high int64
	for i, x := range xs {
		distance := int64(x - xs[0] - step*uint64(i))
		low, high = min(low, distance), max(high, distance)
	}
	p := packed{base: xs[0] + uint64(low), step: step}
	if size := (bits.Len64(uint64(high-low)) + 7) / 8; size > 0 {
		p.width = 1 << bits.Len(uint(size-1))
	}
	return p
}

// appendPacked stores xs, which is not empty.
func appendPacked(dst []byte, xs []uint64) []byte {
	p := fit(xs, (xs[len(xs)-1]-xs[0])/uint64(max(len(xs)-1, 1)))
	if p.width > 0 {
		if level := fit(xs, 0); level.width < p.width {
			p = level
		}
	}
	dst = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(append(dst, byte(p.width)), p.base), p.step)
	if p.width == 0 {
		return dst
	}
	for i, x := range xs {
		dst = binary.LittleEndian.AppendUint64(dst, x-p.base-p.step*uint64(i))[:len(dst)+p.width]
	}
	return dst
}

// decoder reads stored bytes. Once they run out or make no sense it sets failed and gives zeros.
type decoder struct {
	data   []byte
	failed bool
}

func (d *decoder) bytes(n int) []byte {
	if n < 0 || n > len(d.data) {
		d.failed = true
		return nil
	}
	b := d.data[:n:n]
	d.data = d.data[n:]
	return b
}

func (d *decoder) number(limit uint64) uint64 {
	x, size := binary.Uvarint(d.data)
	if size <= 0 || x > limit {
		d.failed = true
		return 0
	}
	d.data = d.data[size:]
	return x
}

func (d *decoder) text() []byte { return d.bytes(int(d.number(uint64(len(d.data))))) }

func appendText(dst, text []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}

func (d *decoder) packed(n int) packed {
	header := d.bytes(packedHeader)
	if d.failed || header[0] > 8 || header[0]&(header[0]-1) != 0 {
		d.failed = true
		return packed{}
	}
	p := packed{base: binary.LittleEndian.Uint64(header[1:]), step: binary.LittleEndian.Uint64(header[9:]), width: int(header[0])}
	if p.data = d.bytes(n * p.width); d.failed {
		return packed{}
	}
	return p
}

// bounds reads the n+1 bounds of n adjacent spans, and returns them with the last.
func (d *decoder) bounds(n int) (packed, int) {
	p := d.packed(n + 1)
	last := uint64(0)
	for i := 0; i <= n; i++ {
		x := p.at(i)
		d.failed = d.failed || x < last
		last = x
	}
	return p, int(last)
}

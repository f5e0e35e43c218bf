package value

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// A document is stored so that one path can be read without parsing the rest. It is file format.
// Every part of a document is a document, and its length is known from outside, so it is a tag
// byte and then, little-endian:
//
//	00 01 02   null, false, true
//	03         an integer in the fewest bytes that hold it with its sign
//	04         a float in 8 bytes
//	05         a string's bytes
//	0A and up  a temporal or spatial value: the whole is its binary form
//	40+w       an array:  n, n ends, then the elements
//	50+w       an object: n, 2n ends, then the names in byte order, then their values
//
// The count n and each end take w bytes, the least of 1, 2 and 4 that holds them. An end is the
// offset just past its part, counted from the first byte after the ends.
const (
	docArray  = 0x40
	docObject = 0x50
	docWidth  = 0x0F
)

// EncodeDocument returns the stored form of v. Equal bytes mean the same document.
// Inside a document, every kind of list is just an array.
func EncodeDocument(v Value) string {
	var e documentEncoder
	e.append(v)
	return string(e.buf)
}

// AppendDocument appends what EncodeDocument returns.
func AppendDocument(dst []byte, v Value) []byte {
	e := documentEncoder{buf: dst}
	e.append(v)
	return e.buf
}

// AsDocument marks a list as a JSON array, so that a property can hold it whatever its elements
// are. It returns other values as they are.
func AsDocument(v Value) Value {
	if list, ok := AsList(v); ok {
		return Array(list)
	}
	return v
}

type documentEncoder struct {
	buf []byte
	// ends is a stack of the ends of the parts of each open container.
	ends []int
}

func (e *documentEncoder) append(v Value) {
	start, base := len(e.buf), len(e.ends)
	switch v := v.(type) {
	case Int:
		size := (bits.Len64(uint64(v^v>>63)) + 8) / 8
		e.buf = binary.LittleEndian.AppendUint64(append(e.buf, tagInt), uint64(v))[:start+1+size]
	case String:
		e.buf = append(append(e.buf, tagString), v...)
	case List, Array, Vector:
		list, _ := AsList(v)
		for _, x := range list {
			e.append(x)
			e.ends = append(e.ends, len(e.buf)-start)
		}
		e.close(docArray, len(list), start, base)
	case Map:
		names := v.Keys()
		for _, name := range names {
			e.buf = append(e.buf, name...)
			e.ends = append(e.ends, len(e.buf)-start)
		}
		for _, name := range names {
			e.append(v[name])
			e.ends = append(e.ends, len(e.buf)-start)
		}
		e.close(docObject, len(names), start, base)
	default:
		e.buf = AppendBinary(e.buf, v)
	}
}

// close puts a container's header before its parts, which begin at start.
func (e *documentEncoder) close(tag byte, count, start, base int) {
	body, width := len(e.buf)-start, 4
	if body <= math.MaxUint8 {
		width = 1
	} else if body <= math.MaxUint16 {
		width = 2
	}
	ends := e.ends[base:]
	header := 1 + width*(1+len(ends))
	e.buf = slices.Grow(e.buf, header)[:start+header+body]
	copy(e.buf[start+header:], e.buf[start:start+body])
	e.buf[start] = tag + byte(width)
	put := func(slot, n int) {
		for b := range width {
			e.buf[start+1+slot*width+b] = byte(n >> (8 * b))
		}
	}
	put(0, count)
	for i, end := range ends {
		put(i+1, end)
	}
	e.ends = e.ends[:base]
}

// Package columnar holds the immutable pieces of a row group: a Chunk of one property's values
// and a CSR of edge lists. Each is a set of Arrow arrays, read in place from an Arrow IPC file.
//
// It is part of the engine and not offered as API.
package columnar

import (
	"math/bits"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// MaxRows is the most rows that a group has.
const MaxRows = 1 << 16

// Chunk holds one property for the rows of a group. A row's value is in a slot: the row's own
// number in a dense chunk, its rank among the rows with a value in a sparse one.
type Chunk struct {
	kind batch.Kind
	// width is the bytes of a number, a dictionary code or a string offset.
	width uint8
	// plain counts the rows that are known to be their own slots and to have a value.
	plain uint32
	slots int
	valid []byte   // of a dense chunk with nulls
	rows  []uint16 // of a sparse chunk
	ranks []rankWord

	i8  []int8
	i16 []int16
	i32 []int32 // also string offsets
	i64 []int64 // also string offsets
	f32 []float32
	f64 []float64
	// text is the bytes of all strings or documents, and flags the bits of booleans.
	text  string
	flags []byte
	dict  *batch.Dictionary
	// recode, if set, turns a stored code into one of dict.
	recode []uint16
	dim    int
	// tick is the nanoseconds in one unit of a stored datetime.
	tick  int64
	codec *codec
	// items has the elements of lists that can be read unboxed, whose offsets are i32.
	items *Chunk
	// intervals has the slots of a chunk of durations.
	intervals []arrow.MonthDayNanoInterval
	lanes     *lanes

	encoding string
	array    arrow.Array
}

// Empty has no values.
var Empty = &Chunk{}

// rankWord tells which of 64 rows have a value, and how many rows before them do.
type rankWord struct {
	present uint64
	before  int
}

// Below this many values, a binary search is as quick as a rank table and needs no memory.
const minRanked = 64

// Kind returns the kind of vector that reading gives. Some lists and durations come unboxed all the same.
func (c *Chunk) Kind() batch.Kind { return c.kind }

// slot returns where a row's value is, or -1.
func (c *Chunk) slot(row uint32) int {
	if row < c.plain {
		return int(row)
	}
	return c.search(row)
}

func (c *Chunk) search(row uint32) int {
	switch {
	case c.valid != nil:
		if int(row) < c.slots && c.valid[row>>3]>>(row&7)&1 != 0 {
			return int(row)
		}
	case int(row>>6) < len(c.ranks):
		if w, bit := c.ranks[row>>6], uint64(1)<<(row&63); w.present&bit != 0 {
			return w.before + bits.OnesCount64(w.present&(bit-1))
		}
	case c.ranks == nil:
		if at, ok := slices.BinarySearch(c.rows, uint16(row)); ok {
			return at
		}
	}
	return -1
}

func (c *Chunk) setRows(rows []uint16) {
	c.rows, c.plain = rows, 0
	if len(rows) < minRanked {
		return
	}
	c.ranks = make([]rankWord, rows[len(rows)-1]>>6+1)
	for at, row := range slices.Backward(rows) {
		w := &c.ranks[row>>6]
		w.present, w.before = w.present|1<<(row&63), at
	}
}

// Has reports whether a row has a value.
func (c *Chunk) Has(row uint32) bool { return c.slot(row) >= 0 }

// Rows returns the rows that have a value.
func (c *Chunk) Rows() []uint16 {
	if c.rows != nil {
		return c.rows
	}
	rows := make([]uint16, 0, c.slots)
	for row := range uint32(c.slots) {
		if c.Has(row) {
			rows = append(rows, uint16(row))
		}
	}
	return rows
}

func (c *Chunk) int(at int) int64 {
	switch c.width {
	case 1:
		return int64(c.i8[at])
	case 2:
		return int64(c.i16[at])
	case 4:
		return int64(c.i32[at])
	}
	return c.i64[at]
}

func (c *Chunk) float(at int) float64 {
	if c.width == 4 {
		return float64(c.f32[at])
	}
	return c.f64[at]
}

func (c *Chunk) flag(at int) bool { return c.flags[at>>3]>>(at&7)&1 != 0 }

func (c *Chunk) code(at int) uint16 {
	var code uint16
	if c.width == 1 {
		code = uint16(c.i8[at])
	} else {
		code = uint16(c.i16[at])
	}
	if c.recode != nil {
		return c.recode[code]
	}
	return code
}

// bytes returns a string or a document of a chunk without a dictionary.
func (c *Chunk) bytes(at int) string {
	if c.width == 4 {
		return c.text[c.i32[at]:c.i32[at+1]]
	}
	return c.text[c.i64[at]:c.i64[at+1]]
}

func (c *Chunk) string(at int) string {
	if c.dict != nil {
		return c.dict.Values[c.code(at)]
	}
	return c.bytes(at)
}

func (c *Chunk) vector(at int) []float32 {
	return c.f32[at*c.dim : (at+1)*c.dim : (at+1)*c.dim]
}

// Get boxes a row's value. Its strings and floats may be the chunk's own memory.
func (c *Chunk) Get(row uint32) (value.Value, error) {
	at := c.slot(row)
	if at < 0 {
		return nil, nil
	}
	switch c.kind {
	case batch.Bool:
		return value.Bool(c.flag(at)), nil
	case batch.Int:
		return value.Int(c.int(at)), nil
	case batch.Date:
		return value.Date(c.int(at)), nil
	case batch.DateTime, batch.LocalDateTime:
		return c.kind.Box(c.stamp(at)), nil
	case batch.Float:
		return value.Float(c.float(at)), nil
	case batch.String, batch.Dict:
		return value.String(c.string(at)), nil
	case batch.Embedding:
		return value.Vector(c.vector(at)), nil
	case batch.Document:
		return value.DecodeDocument(c.bytes(at))
	default:
		return c.codec.get(c.array, at)
	}
}

// Size returns the bytes of the chunk's arrays.
func (c *Chunk) Size() int64 {
	if c.array == nil {
		return 0
	}
	return int64(c.array.Data().SizeInBytes()) + 2*int64(len(c.rows))
}

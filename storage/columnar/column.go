package columnar

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/value/batch"
)

// Column is the chunks of consecutive groups, made ready to be read in any order. Where it can,
// it gives their strings one dictionary.
type Column struct {
	chunks []*Chunk
	shift  uint8
	kind   batch.Kind
	dict   *batch.Dictionary
	lanes  *lanes
	work   int
}

// A chunk too short to have earned a dictionary, as the last often is, may still join the column's.
const maxAdoptedStrings = 4096

// NewColumn joins chunks of 1<<shift rows each. It keeps the slice.
func NewColumn(chunks []*Chunk, shift uint) *Column {
	col := &Column{chunks: chunks, shift: uint8(shift), work: len(chunks)}
	dicts := false
	for _, c := range chunks {
		kind := c.kind
		if kind == batch.Dict {
			kind, dicts = batch.String, true
		}
		if col.kind == batch.Null {
			col.kind = kind
		} else if kind != col.kind && kind != batch.Null {
			col.kind = batch.Boxed
		}
	}
	if dicts && col.kind == batch.String {
		col.shareDictionary()
	}
	col.lanes = newLanes(col.kind, col.chunks)
	return col
}

func (col *Column) shareDictionary() {
	if slices.ContainsFunc(col.chunks, func(c *Chunk) bool { return c.kind == batch.String && c.slots > maxAdoptedStrings }) {
		return
	}
	dict, codes := &batch.Dictionary{}, map[string]uint16{}
	shared := slices.Clone(col.chunks)
	for g, c := range col.chunks {
		if c.kind == batch.Null {
			continue
		}
		twin := *c
		if c.kind == batch.String {
			twin.numberStrings()
		}
		recode, same := make([]uint16, len(twin.dict.Values)), true
		for i, s := range twin.dict.Values {
			code, known := codes[s]
			if !known {
				if len(codes) == MaxRows {
					return
				}
				code, s = uint16(len(codes)), strings.Clone(s)
				codes[s], dict.Values = code, append(dict.Values, s)
			}
			recode[i], same = code, same && int(code) == i
		}
		if twin.dict = dict; !same {
			twin.recode = recode
		}
		twin.lanes, shared[g] = newLanes(batch.Dict, []*Chunk{&twin}), &twin
		col.work += len(recode)
	}
	col.chunks, col.kind, col.dict = shared, batch.Dict, dict
}

// numberStrings makes each slot of a string chunk its own code.
func (c *Chunk) numberStrings() {
	dict, codes := &batch.Dictionary{Values: make([]string, c.slots)}, make([]int16, c.slots)
	for at := range codes {
		dict.Values[at], codes[at] = c.bytes(at), int16(at)
	}
	c.kind, c.width, c.dict, c.i16 = batch.Dict, 2, dict, codes
}

// Work returns the number of steps that making the column took.
func (col *Column) Work() int { return col.work }

// Chunk returns a group's chunk.
func (col *Column) Chunk(group uint32) *Chunk {
	if int(group) < len(col.chunks) {
		return col.chunks[group]
	}
	return Empty
}

// Gather makes dst hold the rows that the low 32 bits of ids name.
func (col *Column) Gather(ids []int64, dst *batch.Vector) error {
	dst.Reset(col.kind, len(ids))
	dst.Dict = col.dict
	return col.lanes.gather(picker{col.chunks, Empty, col.shift, 1<<col.shift - 1}, ids, dst)
}

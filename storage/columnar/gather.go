package columnar

import (
	"bytes"
	"slices"

	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// picker finds the chunk of an id: among chunks, by its group, and otherwise rest.
type picker struct {
	chunks []*Chunk
	rest   *Chunk
	shift  uint8
	mask   uint32
}

func (p *picker) chunk(id int64) *Chunk {
	if g := uint(uint32(id) >> (p.shift & 31)); g < uint(len(p.chunks)) {
		return p.chunks[g]
	}
	return p.rest
}

// Gather makes dst hold the rows id&mask.
func (c *Chunk) Gather(ids []int64, mask uint32, dst *batch.Vector) error {
	dst.Reset(c.kind, len(ids))
	dst.Dict = c.dict
	return c.lanes.gather(picker{rest: c, mask: mask}, ids, dst)
}

// gatherAny fills dst, whose kind suits every chunk, from the position from up to to.
func gatherAny(p *picker, ids []int64, from, to int, dst *batch.Vector) (err error) {
	switch dst.Kind {
	case batch.Null:
	case batch.Int, batch.Date:
		fill(p, ids[:to], from, dst, dst.Ints, (*Chunk).int)
	case batch.DateTime, batch.LocalDateTime:
		fill(p, ids[:to], from, dst, dst.Ints, (*Chunk).stamp)
	case batch.Float:
		fill(p, ids[:to], from, dst, dst.Floats, (*Chunk).float)
	case batch.Dict:
		fill(p, ids[:to], from, dst, dst.Codes, (*Chunk).code)
	case batch.Bool:
		fill(p, ids[:to], from+pickFlags(p, ids[from:to], dst.Bools[from:]), dst, dst.Bools, (*Chunk).flag)
	case batch.Embedding:
		fill(p, ids[:to], from, dst, dst.Vecs, (*Chunk).vector)
	case batch.String, batch.Document:
		fill(p, ids[:to], from, dst, dst.Strs, (*Chunk).string)
	default:
		for i := from; i < to && err == nil; i++ {
			dst.Vals[i], err = p.chunk(ids[i]).Get(uint32(ids[i]) & p.mask)
		}
	}
	return err
}

// pickFlags reads booleans for as long as their rows are their slots, and returns how many.
func pickFlags(p *picker, ids []int64, dst []bool) int {
	for i, id := range ids {
		c, row := p.chunk(id), uint32(id)&p.mask
		if row >= c.plain {
			return i
		}
		dst[i] = c.flag(int(row))
	}
	return len(ids)
}

func fill[T any](p *picker, ids []int64, from int, dst *batch.Vector, out []T, get func(*Chunk, int) T) {
	var zero T
	for i := from; i < len(ids); i++ {
		c := p.chunk(ids[i])
		if at := c.slot(uint32(ids[i]) & p.mask); at >= 0 {
			out[i] = get(c, at)
		} else {
			out[i], dst.NullMask()[i] = zero, true
		}
	}
}

// lanes holds, by group, the buffers of the dense chunks that have the commonest layout, so that
// reading a row takes two loads and no branch that can be mispredicted. Any other chunk has empty
// ones, and its rows take the general route.
type lanes struct {
	width   uint8
	tick    int64
	i8      [][]int8
	i16     [][]int16
	i32     [][]int32
	i64     [][]int64
	f32     [][]float32
	f64     [][]float64
	texts   []string
	valid   [][]byte   // if a chunk has nulls
	recodes [][]uint16 // if a chunk recodes
}

var allValid = bytes.Repeat([]byte{0xff}, MaxRows/8)

// newLanes returns nil if they would serve less than most of the rows.
func newLanes(kind batch.Kind, chunks []*Chunk) *lanes {
	if kind == batch.Null || kind == batch.Bool || kind == batch.Embedding || kind == batch.Boxed {
		return nil
	}
	var slots [9]int
	total := 0
	for _, c := range chunks {
		if total += c.slots; c.kind == kind && c.rows == nil {
			slots[c.width] += c.slots
		}
	}
	most := slices.Max(slots[:])
	l := &lanes{width: uint8(slices.Index(slots[:], most))}
	if 4*most < 3*total || l.width == 8 && (kind == batch.String || kind == batch.Document) {
		return nil
	}
	chunks = slices.Clone(chunks)
	for g, c := range chunks {
		if l.tick == 0 && c.rows == nil {
			l.tick = c.tick
		}
		if c.kind != kind || c.rows != nil || c.width != l.width || c.tick != l.tick {
			chunks[g] = Empty
		}
	}
	l.point(kind, chunks)
	return l
}

func lane[T any](chunks []*Chunk, of func(*Chunk) T) []T {
	buffers := make([]T, len(chunks))
	for g, c := range chunks {
		buffers[g] = of(c)
	}
	return buffers
}

func (l *lanes) point(kind batch.Kind, chunks []*Chunk) {
	switch {
	case kind == batch.Float && l.width == 4:
		l.f32 = lane(chunks, func(c *Chunk) []float32 { return c.f32 })
	case kind == batch.Float:
		l.f64 = lane(chunks, func(c *Chunk) []float64 { return c.f64 })
	case l.width == 1:
		l.i8 = lane(chunks, func(c *Chunk) []int8 { return c.i8 })
	case l.width == 2:
		l.i16 = lane(chunks, func(c *Chunk) []int16 { return c.i16 })
	case l.width == 4:
		l.i32 = lane(chunks, func(c *Chunk) []int32 { return c.i32 })
	default:
		l.i64 = lane(chunks, func(c *Chunk) []int64 { return c.i64 })
	}
	if kind == batch.String || kind == batch.Document {
		l.texts = lane(chunks, func(c *Chunk) string { return c.text })
	}
	if slices.ContainsFunc(chunks, func(c *Chunk) bool { return c.valid != nil }) {
		l.valid = lane(chunks, func(c *Chunk) []byte {
			if c.valid == nil {
				return allValid
			}
			return c.valid
		})
	}
	if slices.ContainsFunc(chunks, func(c *Chunk) bool { return c.recode != nil }) {
		l.recodes = lane(chunks, func(c *Chunk) []uint16 { return c.recode })
	}
}

// minLaneRows is the fewest ids for which the passes over them are worth starting.
const minLaneRows = 4

// gather fills dst, which has its kind and length. l may be nil.
func (l *lanes) gather(p picker, ids []int64, dst *batch.Vector) error {
	if dst.Kind == batch.Boxed && (gatherLists(&p, ids, dst) || gatherDurations(&p, ids, dst)) {
		return nil
	}
	if l == nil || len(ids) < minLaneRows {
		return gatherAny(&p, ids, 0, len(ids), dst)
	}
	at := address{uint(p.shift), uint(p.mask)}
	if p.chunks == nil {
		at.shift = 32 // every id is in group 0
	}
	if l.valid != nil && (p.chunks != nil || !allPresent(l.valid[0], ids, at.mask)) {
		if dst.Nulls = batch.Resize(dst.Nulls, len(ids)); !pickNulls(dst.Nulls, l.valid, ids, at) {
			dst.Nulls = dst.Nulls[:0]
		}
	}
	if p.chunks != nil {
		l.prefetch(ids, at.shift)
	}
	for i := 0; ; i++ {
		if i += l.run(ids[i:], at, i, dst); i == len(ids) {
			return nil
		}
		if err := gatherAny(&p, ids, i, i+1, dst); err != nil {
			return err
		}
	}
}

func (l *lanes) prefetch(ids []int64, shift uint) {
	switch {
	case l.f32 != nil:
		prefetch.InGroups(l.f32, &l.f32[0], ids, shift)
	case l.f64 != nil:
		prefetch.InGroups(l.f64, &l.f64[0], ids, shift)
	case l.i8 != nil:
		prefetch.InGroups(l.i8, &l.i8[0], ids, shift)
	case l.i16 != nil:
		prefetch.InGroups(l.i16, &l.i16[0], ids, shift)
	case l.i32 != nil:
		prefetch.InGroups(l.i32, &l.i32[0], ids, shift)
	case l.i64 != nil:
		prefetch.InGroups(l.i64, &l.i64[0], ids, shift)
	}
}

// run fills dst from position i for as long as the lanes have the ids, and returns how many they had.
func (l *lanes) run(ids []int64, at address, i int, dst *batch.Vector) int {
	switch {
	case l.texts != nil:
		n := pickStrings(dst.Strs[i:], l.texts, l.i32, ids, at)
		prefetch.Texts(dst.Strs[i:][:n])
		return n
	case l.f32 != nil:
		return pick(dst.Floats[i:], l.f32, ids, at)
	case l.f64 != nil:
		return pick(dst.Floats[i:], l.f64, ids, at)
	case dst.Kind == batch.Dict:
		var n int
		if l.width == 1 {
			n = pick(dst.Codes[i:], l.i8, ids, at)
		} else {
			n = pick(dst.Codes[i:], l.i16, ids, at)
		}
		if l.recodes != nil {
			recodeAll(dst.Codes[i:], l.recodes, ids[:n], at)
		}
		return n
	case l.width == 1:
		return pick(dst.Ints[i:], l.i8, ids, at)
	case l.width == 2:
		return pick(dst.Ints[i:], l.i16, ids, at)
	case l.width == 4:
		return pick(dst.Ints[i:], l.i32, ids, at)
	}
	n := pick(dst.Ints[i:], l.i64, ids, at)
	if l.tick > 1 {
		toStamps(dst.Ints[i:][:n], dst.Ints[i:], l.tick)
	}
	return n
}

// address splits an id into its group and its row.
type address struct{ shift, mask uint }

func (a address) of(id int64) (group, row uint) {
	return uint(uint64(uint32(id)) >> (a.shift & 63)), uint(id) & a.mask
}

func pick[D, S number](dst []D, groups [][]S, ids []int64, at address) int {
	dst = dst[:len(ids)]
	if at.shift == 32 {
		only := groups[0]
		for i, id := range ids {
			row := uint(id) & at.mask
			if row >= uint(len(only)) {
				return i
			}
			dst[i] = D(only[row])
		}
		return len(ids)
	}
	for i, id := range ids {
		g, row := at.of(id)
		if g >= uint(len(groups)) || row >= uint(len(groups[g])) {
			return i
		}
		dst[i] = D(groups[g][row])
	}
	return len(ids)
}

func pickStrings(dst, texts []string, offsets [][]int32, ids []int64, at address) int {
	dst, texts = dst[:len(ids)], texts[:len(offsets)]
	for i, id := range ids {
		g, row := at.of(id)
		if g >= uint(len(offsets)) || row+1 >= uint(len(offsets[g])) {
			return i
		}
		dst[i] = texts[g][offsets[g][row]:offsets[g][row+1]]
	}
	return len(ids)
}

func recodeAll(codes []uint16, recodes [][]uint16, ids []int64, at address) {
	codes = codes[:len(ids)]
	for i, id := range ids {
		if g, _ := at.of(id); recodes[g] != nil {
			codes[i] = recodes[g][codes[i]]
		}
	}
}

// allPresent is quick either way where a chunk has many nulls, or only those of deleted rows.
func allPresent(valid []byte, ids []int64, mask uint) bool {
	for _, id := range ids {
		if row := uint(id) & mask; row>>3 >= uint(len(valid)) || valid[row>>3]&(1<<(row&7)) == 0 {
			return false
		}
	}
	return true
}

// pickNulls reports whether it found any. It leaves rows past the end of a bitmap to the general route.
func pickNulls(nulls []bool, valid [][]byte, ids []int64, at address) bool {
	nulls = nulls[:len(ids)]
	if at.shift == 32 {
		only, mask := valid[0], at.mask
		for i, id := range ids {
			if row := uint(id) & mask; row>>3 < uint(len(only)) {
				nulls[i] = nullsOf[only[row>>3]][row&7]
			} else {
				nulls[i] = false
			}
		}
		return wide.Any(nulls)
	}
	all := uint(1)
	for i, id := range ids {
		bit := uint(1)
		if g, row := at.of(id); g < uint(len(valid)) && row>>3 < uint(len(valid[g])) {
			bit = uint(valid[g][row>>3]) >> (row & 7) & 1
		}
		nulls[i], all = bit == 0, all&bit
	}
	return all == 0
}

package columnar

import (
	"strings"

	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// ReadRange makes dst hold the n rows that start at first. Strings lie back to back.
func (c *Chunk) ReadRange(first uint32, n int, dst *batch.Vector) error {
	from, to := int(first), int(first)+n
	switch many := c.kind == batch.Boxed && to <= int(c.plain) && n >= minLaneRows; {
	case many && c.items != nil && c.i32[to] > c.i32[from]:
		c.readLists(from, to, dst)
		return nil
	case many && c.codec.getRun != nil:
		dst.Reset(batch.Boxed, n)
		c.codec.getRun(c.array, from, dst.Vals)
		return nil
	case c.rows != nil || to > c.slots || c.kind == batch.Boxed || c.kind == batch.Null:
		return c.readEach(first, n, dst)
	}
	dst.Reset(c.kind, n)
	switch c.kind {
	case batch.Int, batch.Date:
		switch c.width {
		case 1:
			wide.Widen(dst.Ints, c.i8[from:to])
		case 2:
			wide.Widen(dst.Ints, c.i16[from:to])
		case 4:
			wide.Widen(dst.Ints, c.i32[from:to])
		default:
			copy(dst.Ints, c.i64[from:to])
		}
	case batch.DateTime, batch.LocalDateTime:
		toStamps(dst.Ints, c.i64[from:to], c.tick)
	case batch.Float:
		if c.width == 4 {
			convert(dst.Floats, c.f32[from:to])
		} else {
			copy(dst.Floats, c.f64[from:to])
		}
	case batch.Dict:
		dst.Dict = c.dict
		switch {
		case c.width == 2:
			readCodes(dst.Codes, c.i16[from:to], c.recode)
		case c.recode != nil:
			readCodes(dst.Codes, c.i8[from:to], c.recode)
		default:
			wide.WidenCodes(dst.Codes, c.i8[from:to])
		}
	case batch.String, batch.Document:
		if c.width == 4 {
			cut(dst.Strs, c.text, c.i32[from:to+1])
		} else {
			cut(dst.Strs, c.text, c.i64[from:to+1])
		}
	case batch.Bool:
		findZeros(dst.Bools, c.flags, from)
		wide.Not(dst.Bools, dst.Bools)
	default:
		for i := range dst.Vecs {
			dst.Vecs[i] = c.vector(from + i)
		}
	}
	if c.valid != nil {
		c.readNulls(from, dst)
	}
	return nil
}

// readEach is ReadRange by way of a gather.
func (c *Chunk) readEach(first uint32, n int, dst *batch.Vector) error {
	// The ids borrow a field that the result does not use, or that it overwrites one by one.
	dst.Ints = batch.Resize(dst.Ints, n)
	for i := range dst.Ints {
		dst.Ints[i] = int64(first) + int64(i)
	}
	return c.Gather(dst.Ints, MaxRows-1, dst)
}

type number interface {
	~int8 | ~int16 | ~int32 | ~int64 | ~uint16 | ~float32 | ~float64
}

// convert is unrolled, which halves its time.
func convert[D, S number](dst []D, src []S) {
	for len(src) >= 8 && len(dst) >= 8 {
		dst[0], dst[1], dst[2], dst[3] = D(src[0]), D(src[1]), D(src[2]), D(src[3])
		dst[4], dst[5], dst[6], dst[7] = D(src[4]), D(src[5]), D(src[6]), D(src[7])
		dst, src = dst[8:], src[8:]
	}
	for i, x := range src {
		dst[i] = D(x)
	}
}

func readCodes[S int8 | int16](dst []uint16, src []S, recode []uint16) {
	if recode == nil {
		convert(dst, src)
		return
	}
	dst = dst[:len(src)]
	for i, code := range src {
		dst[i] = recode[code]
	}
}

func cut[O int32 | int64](dst []string, text string, offsets []O) {
	start, ends := offsets[0], offsets[1:]
	dst = dst[:len(ends)]
	for i, end := range ends {
		dst[i], start = text[start:end], end
	}
}

// nullsOf spells out each byte of a validity bitmap.
var nullsOf = func() (table [256][8]bool) {
	for b := range table {
		for i := range 8 {
			table[b][i] = b>>i&1 == 0
		}
	}
	return table
}()

// findZeros says for each of some bits, from one on, whether it is zero.
func findZeros(zeros []bool, bits []byte, from int) {
	one := func(i int) { zeros[i] = nullsOf[bits[(from+i)>>3]][(from+i)&7] }
	i := 0
	for ; i < len(zeros) && (from+i)&7 != 0; i++ {
		one(i)
	}
	for _, b := range bits[(from+i)>>3:][:(len(zeros)-i)>>3] {
		*(*[8]bool)(zeros[i:]) = nullsOf[b]
		i += 8
	}
	for ; i < len(zeros); i++ {
		one(i)
	}
}

func (c *Chunk) readNulls(from int, dst *batch.Vector) {
	dst.Nulls = batch.Resize(dst.Nulls, dst.N)
	if findZeros(dst.Nulls, c.valid, from); !wide.Any(dst.Nulls) {
		dst.Nulls = dst.Nulls[:0]
	}
}

// Pack copies strs into one new piece of memory, back to back.
func Pack(strs []string) {
	text := strings.Join(strs, "")
	if len(strs) == 1 {
		text = strings.Clone(text)
	}
	for i, s := range strs {
		strs[i], text = text[:len(s)], text[len(s):]
	}
}

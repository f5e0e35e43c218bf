package eval

import (
	"encoding/binary"
	"strconv"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

var truthValues = &batch.Dictionary{Values: []string{"false", "true"}}

// toString takes numbers, dates, datetimes and booleans.
func (k *stringKernels) toString(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind == batch.Bool {
		out.Reset(batch.Dict, v.N)
		out.InheritNulls(v)
		out.Dict = truthValues
		for i, x := range v.Bools {
			out.Codes[i] = uint16(flow.Bit(x))
		}
		return true, nil
	}
	if v.Kind == batch.Float {
		return true, k.floatsToStrings(env, v, out)
	}
	if !v.Kind.IsOrdinal() {
		return false, nil
	}
	if err := k.text.begin(env, v.N, (20+10*flow.Bit(v.Kind.IsStamp()))*v.N); err != nil {
		return false, err
	}
	text, ends := k.text.bytes, k.text.ends
	for i := 0; i < v.N; i++ {
		if v.Kind == batch.Date {
			text = value.Date(v.Ints[i]).Append(text)
		} else if v.Kind.IsStamp() {
			if text = value.Stamp(v.Ints[i]).Local().Append(text); v.Kind == batch.DateTime {
				text = append(text, 'Z')
			}
		} else if n := writeShortNumbers(text[:cap(text)], len(text), v.Ints[i:], ends[i:]); n > 0 {
			i += n - 1
			text = text[:ends[i]]
		} else {
			text = strconv.AppendInt(text, v.Ints[i], 10)
		}
		ends[i] = len(text)
	}
	k.text.bytes = text
	k.text.finish(out)
	out.InheritNulls(v)
	return true, nil
}

func (k *stringKernels) floatsToStrings(env *function.Env, v, out *batch.Vector) error {
	if err := k.text.begin(env, v.N, 25*v.N); err != nil {
		return err
	}
	for i, x := range v.Floats {
		k.text.bytes = value.AppendFloat(k.text.bytes, x, 64)
		k.text.ends[i] = len(k.text.bytes)
	}
	k.text.finish(out)
	out.InheritNulls(v)
	return nil
}

func (k *stringKernels) elementID(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Node && v.Kind != batch.Edge {
		return false, nil
	}
	if err := k.text.begin(env, v.N, 22*v.N); err != nil {
		return false, err
	}
	for i, id := range v.Ints {
		k.text.bytes = function.AppendElementID(k.text.bytes, v.Kind == batch.Edge, id)
		k.text.ends[i] = len(k.text.bytes)
	}
	k.text.finish(out)
	out.InheritNulls(v)
	return true, nil
}

// writeShortNumbers writes to text from a place on, up to the first number that is negative or has over
// eight digits. It notes where each ends, and returns how many there were.
func writeShortNumbers(text []byte, at int, numbers []int64, ends []int) int {
	ends = ends[:len(numbers)]
	for i, x := range numbers {
		n := uint64(x)
		if n >= 1e8 {
			return i
		}
		// The number's pieces are halved side by side in one word, until each byte has a digit.
		high := n * 109_951_163 >> 40
		fours := high | (n-10_000*high)<<32
		high = fours * 10_486 >> 20 & 0x0000007f_0000007f
		twos := high | (fours-100*high)<<16
		high = twos * 103 >> 10 & 0x000f_000f_000f_000f
		digits := high | (twos-10*high)<<8
		// The leading zeros are counted by a product, since scanning for a bit is slow on some processors.
		some := digits | 1<<56
		zeros := ((some - 1) &^ some >> 7 & lowBits) * lowBits >> 56
		binary.LittleEndian.PutUint64(text[at:at+8], (digits|'0'*lowBits)>>(8*zeros&63))
		at += 8 - int(zeros)
		ends[i] = at
	}
	return len(numbers)
}

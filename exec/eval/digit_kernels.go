package eval

import (
	"encoding/binary"
	"math/bits"
	"strconv"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// toString takes integers and dates.
func (k *stringKernels) toString(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Int && v.Kind != batch.Date {
		return false, nil
	}
	if err := k.text.begin(env, v.N, 20*v.N); err != nil {
		return false, err
	}
	text, ends := k.text.bytes, k.text.ends
	for i, x := range v.Ints {
		switch {
		case v.Kind == batch.Date:
			text = value.Date(x).Append(text)
		case uint64(x) < 1e8:
			text = appendDigits(text, uint64(x))
		default:
			text = strconv.AppendInt(text, x, 10)
		}
		ends[i] = len(text)
	}
	k.text.bytes = text
	k.text.finish(out)
	out.InheritNulls(v)
	return true, nil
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

// appendDigits writes a number of up to eight digits. It halves the number's pieces side by side
// in one word, until each byte has a digit.
func appendDigits(dst []byte, n uint64) []byte {
	fours := n/10_000 | n%10_000<<32
	high := fours * 10_486 >> 20 & 0x0000007f_0000007f
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x000f_000f_000f_000f
	digits := high | (twos-10*high)<<8
	zeros := bits.TrailingZeros64(digits|1<<56) / 8
	return binary.LittleEndian.AppendUint64(dst, (digits|'0'*lowBits)>>(8*zeros))[:len(dst)+8-zeros]
}

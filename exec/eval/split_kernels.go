package eval

import (
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Making the list of split() costs far more than counting its pieces, picking one or looking for one.

// splitOf returns e if it is a call of split that differs from row to row.
func splitOf(e plan.Expr) *plan.Call {
	if call, ok := e.(*plan.Call); ok && call.Func.Name == "split" && !plan.IsConstant(call) {
		return call
	}
	return nil
}

// splitter returns the texts of split's arguments and their one separator, if that is not empty.
func (k *stringKernels) splitter(args []*batch.Vector) (texts []string, separator string, ok bool) {
	if !args[0].IsText() || !args[1].IsText() || !isScalar(args[1]) || args[1].Str(0) == "" {
		return nil, "", false
	}
	return args[0].Strings(&k.strings), args[1].Str(0), true
}

func (k *stringKernels) split(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	texts, cut, ok := k.splitter(args)
	if !ok {
		return false, nil
	}
	count := len(texts)
	for _, text := range texts {
		count += strings.Count(text, cut)
	}
	if count > math.MaxInt32 {
		return false, nil
	}
	if err := env.Reserve(int64(count) * 2 * value.SlotSize); err != nil {
		return false, err
	}
	pieces, starts := out.ListMemory(batch.String, len(texts))
	pieces.N, pieces.Strs = count, slices.Grow(pieces.Strs, count)
	for i, text := range texts {
		start := 0
		for _, end := range k.places(text, cut) {
			pieces.Strs, start = append(pieces.Strs, text[start:end]), end+len(cut)
		}
		starts[i+1] = int32(len(pieces.Strs))
	}
	out.LoadLists(&pieces, pieces.Bytes(), starts)
	out.InheritNulls(args[0])
	return true, nil
}

// places returns where each piece of text ends.
func (k *stringKernels) places(text, separator string) []int {
	if len(separator) == 1 {
		return k.bytePlaces(text, separator[0])
	}
	k.ends = k.ends[:0]
	for start := 0; ; start += len(separator) {
		at := strings.Index(text[start:], separator)
		if at < 0 {
			k.ends = append(k.ends, len(text))
			return k.ends
		}
		start += at
		k.ends = append(k.ends, start)
	}
}

// bytePlaces has no branch to mispredict.
func (k *stringKernels) bytePlaces(text string, separator byte) []int {
	const stride = 256
	n := 0
	for from := 0; from == 0 || from < len(text); from += stride {
		if len(k.ends) <= n+stride {
			k.ends = append(k.ends, make([]int, n+stride+1)...)
		}
		ends := k.ends
		for at := from; at < min(from+stride, len(text)); at++ {
			ends[n] = at
			n += flow.Bit(text[at] == separator)
		}
	}
	k.ends[n] = len(text)
	return k.ends[:n+1]
}

func (c *Compiler) countPieces(size, split *plan.Call, in flow.Layout) Expr {
	k, count := &stringKernels{}, c.Scalar(size.Func).Call
	return c.fused(split, nil, in, func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		texts, separator, ok := k.splitter(args)
		out.Reset(batch.Int, len(texts))
		for i, text := range texts {
			out.Ints[i] = int64(strings.Count(text, separator) + 1)
		}
		out.InheritNulls(args[0])
		return ok, nil
	}, func(env *function.Env, list value.Value, _ []value.Value) (value.Value, error) {
		return count(env, []value.Value{list})
	})
}

func (c *Compiler) pickPiece(split *plan.Call, index plan.Expr, in flow.Layout) Expr {
	k := &stringKernels{}
	return c.fused(split, []plan.Expr{index}, in, func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		texts, separator, ok := k.splitter(args)
		if !ok || args[2].Kind != batch.Int {
			return false, nil
		}
		out.Reset(batch.String, len(texts))
		out.InheritNulls(args[0], args[2])
		for i, text := range texts {
			if out.Strs[i], ok = k.pieceAt(text, separator, args[2].Ints[i]); !ok {
				out.NullMask()[i] = true
			}
		}
		return true, nil
	}, func(_ *function.Env, list value.Value, others []value.Value) (value.Value, error) {
		return value.Index(list, others[0])
	})
}

// pieceAt counts from the end for a negative index.
func (k *stringKernels) pieceAt(text, separator string, index int64) (string, bool) {
	if len(separator) == 1 {
		return bytePieceAt(text, separator[0], index)
	}
	ends, start := k.places(text, separator), 0
	if index < 0 {
		index += int64(len(ends))
	}
	if uint64(index) >= uint64(len(ends)) {
		return "", false
	}
	if index > 0 {
		start = ends[index-1] + len(separator)
	}
	return text[start:ends[index]], true
}

// bytePieceAt reads the text only from the nearer end up to the piece.
func bytePieceAt(text string, separator byte, index int64) (string, bool) {
	for ; index != 0 && index != -1; index -= index>>63 | 1 {
		if index > 0 {
			at := strings.IndexByte(text, separator)
			if text = text[at+1:]; at < 0 {
				return "", false
			}
		} else if at := strings.LastIndexByte(text, separator); at >= 0 {
			text = text[:at]
		} else {
			return "", false
		}
	}
	if index < 0 {
		return text[strings.LastIndexByte(text, separator)+1:], true
	}
	if at := strings.IndexByte(text, separator); at >= 0 {
		text = text[:at]
	}
	return text, true
}

func (c *Compiler) findPiece(wanted plan.Expr, split *plan.Call, in flow.Layout) Expr {
	k := &stringKernels{}
	return c.fused(split, []plan.Expr{wanted}, in, func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		texts, separator, ok := k.splitter(args)
		if !ok || !args[2].IsText() {
			return false, nil
		}
		out.Reset(batch.Bool, len(texts))
		out.InheritNulls(args[0], args[2])
		for i, text := range texts {
			piece, start := args[2].Str(i), 0
			if out.Bools[i] = false; strings.Contains(text, piece) {
				for _, end := range k.places(text, separator) {
					out.Bools[i], start = out.Bools[i] || text[start:end] == piece, end+len(separator)
				}
			}
		}
		return true, nil
	}, func(_ *function.Env, list value.Value, others []value.Value) (value.Value, error) {
		found, err := value.In(others[0], list)
		return found.Value(), err
	})
}

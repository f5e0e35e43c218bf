package eval

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// stringKernels holds the buffers of one call of a string function.
type stringKernels struct {
	strings []string
	text    textBuffer
	// joined has the texts of a batch back to back, and ends the places of one text's separators.
	joined textBuffer
	ends   []int
}

// maker returns the kernel of a function that gives a string.
func (k *stringKernels) maker(name string) kernel {
	switch name {
	case "toLower", "lower":
		return k.recase('A', function.ToLower)
	case "toUpper", "upper":
		return k.recase('a', function.ToUpper)
	case "left":
		return k.cut(func(_, n, _ int64) (int64, int64) { return 0, n })
	case "right":
		return k.cut(func(length, n, _ int64) (int64, int64) { return max(length-n, 0), n })
	case "substring":
		return k.cut(func(_, start, n int64) (int64, int64) { return start, n })
	case "replace":
		return k.replace
	case "trim", "btrim":
		return k.trim(strings.TrimSpace)
	case "ltrim":
		return k.trim(func(text string) string { return strings.TrimLeftFunc(text, unicode.IsSpace) })
	case "rtrim":
		return k.trim(func(text string) string { return strings.TrimRightFunc(text, unicode.IsSpace) })
	case "reverse":
		lists := &listKernels{}
		return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
			if areTypedLists(args[0]) {
				return lists.reverse(env, args, out)
			}
			return k.reverse(env, args, out)
		}
	case "toString":
		return k.toString
	case "elementId":
		return k.elementID
	}
	return nil
}

// isASCII reports whether all of texts are, so that bytes and characters are the same.
func isASCII(texts []string) bool {
	if all, ok := adjacent(texts); ok {
		return isASCIIText(all)
	}
	for _, text := range texts {
		if !isASCIIText(text) {
			return false
		}
	}
	return true
}

func isASCIIText(s string) bool {
	var all uint64
	for ; len(s) >= 8; s = s[8:] {
		all |= load8(s)
	}
	for i := range len(s) {
		all |= uint64(s[i])
	}
	return all&highBits == 0
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x80 * lowBits
)

// load8 compiles to one load.
func load8(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func (k *stringKernels) size(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	if listLengths(args[0], out) {
		return true, nil
	}
	return k.characters(env, args, out)
}

func areEmpty(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if !v.IsText() && v.Kind != batch.List {
		return false, nil
	}
	out.Reset(batch.Bool, v.N)
	out.InheritNulls(v)
	for i := range out.Bools {
		out.Bools[i] = v.Kind == batch.List && typedLength(v, i) == 0 || v.Kind != batch.List && v.Str(i) == ""
	}
	return true, nil
}

func (k *stringKernels) characters(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if !v.IsText() {
		return false, nil
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	texts := v.Strings(&k.strings)
	ascii := isASCII(texts)
	for i, text := range texts {
		if out.Ints[i] = int64(len(text)); !ascii {
			out.Ints[i] = int64(utf8.RuneCountInString(text))
		}
	}
	return true, nil
}

// recase changes the case of the 26 letters from first, eight at a time, and leaves other
// scripts to convert.
func (k *stringKernels) recase(first byte, convert func(string) string) kernel {
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if !v.IsText() {
			return false, nil
		}
		texts := v.Strings(&k.strings)
		if err := k.text.load(env, texts); err != nil {
			return false, err
		}
		var seen uint64
		padded := append(k.text.bytes, "padding"...)
		for rest := padded; len(rest) >= 8; rest = rest[8:] {
			word := binary.LittleEndian.Uint64(rest)
			letters := (word + lowBits*uint64(0x80-first)) &^ (word + lowBits*uint64(0x80-first-26)) & highBits
			binary.LittleEndian.PutUint64(rest, word^letters>>2)
			seen |= word
		}
		if k.text.bytes = padded; seen&highBits == 0 {
			k.text.finish(out)
		} else {
			out.Reset(batch.String, v.N)
			for i, text := range texts {
				out.Strs[i] = convert(text)
			}
		}
		out.InheritNulls(v)
		return true, nil
	}
}

// cut takes a piece of each ASCII string. piece gets the string's length and the call's two
// numbers, and returns the piece's start and its length, which may reach past the end.
func (k *stringKernels) cut(piece func(length, a, b int64) (start, n int64)) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if !v.IsText() || slices.ContainsFunc(args[1:], func(arg *batch.Vector) bool { return arg.Kind != batch.Int || wide.Extreme(arg.Ints, false) < 0 }) {
			return false, nil
		}
		texts := v.Strings(&k.strings)
		if !isASCII(texts) {
			return false, nil
		}
		out.Reset(batch.String, v.N)
		out.InheritNulls(args...)
		for i, text := range texts {
			second := int64(math.MaxInt64)
			if len(args) > 2 {
				second = args[2].Ints[i]
			}
			start, n := piece(int64(len(text)), args[1].Ints[i], second)
			text = text[min(start, int64(len(text))):]
			out.Strs[i] = text[:min(n, int64(len(text)))]
		}
		return true, nil
	}
}

// trim takes no set of characters.
func (k *stringKernels) trim(trim func(string) string) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		if len(args) > 1 || !v.IsText() {
			return false, nil
		}
		out.Reset(batch.String, v.N)
		out.InheritNulls(v)
		for i, text := range v.Strings(&k.strings) {
			// No white space lies above the blank in ASCII.
			if n := len(text); n == 0 || int8(text[0]) <= ' ' || int8(text[n-1]) <= ' ' {
				text = trim(text)
			}
			out.Strs[i] = text
		}
		return true, nil
	}
}

// reverse takes ASCII strings.
func (k *stringKernels) reverse(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if !v.IsText() || !isASCII(v.Strings(&k.strings)) {
		return false, nil
	}
	if err := k.text.load(env, v.Strings(&k.strings)); err != nil {
		return false, err
	}
	start := 0
	for _, end := range k.text.ends {
		slices.Reverse(k.text.bytes[start:end])
		start = end
	}
	k.text.finish(out)
	out.InheritNulls(v)
	return true, nil
}

// replace takes the common case of a replacement that cannot make a string many times as long.
func (k *stringKernels) replace(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if len(args) != 3 || !v.IsText() || !args[1].IsText() || !args[2].IsText() || !isScalar(args[1]) || !isScalar(args[2]) {
		return false, nil
	}
	search, replacement := args[1].Str(0), args[2].Str(0)
	if search == "" || len(replacement) > 4*len(search) {
		return false, nil
	}
	if err := k.joined.load(env, v.Strings(&k.strings)); err != nil {
		return false, err
	}
	all := view(k.joined.bytes)
	if err := k.text.begin(env, v.N, len(all)*max(1, (len(replacement)+len(search)-1)/len(search))); err != nil {
		return false, err
	}
	// One search runs through all the texts. all[:copied] is dealt with, and the next match is at.
	text, copied := k.text.bytes, 0
	next := func(from int) int { return from + int(min(uint(wide.Index(all[from:], search)), uint(len(all)))) }
	at := next(0)
	for i, end := range k.joined.ends {
		for at+len(search) <= end {
			text = append(append(text, all[copied:at]...), replacement...)
			copied = at + len(search)
			at = next(copied)
		}
		if k.text.ends[i] = len(text) + end - copied; at < end {
			at = next(end)
		}
	}
	k.text.bytes = append(text, all[copied:]...)
	k.text.finish(out)
	out.InheritNulls(v)
	return true, nil
}

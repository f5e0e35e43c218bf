package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value/batch"
)

// textBuffer is where a kernel writes the strings of a batch. Operators keep strings without copying
// them, so they are handed out in new memory, unless they are known to be fleeting.
type textBuffer struct {
	bytes []byte
	// ends has where each string ends in bytes.
	ends     []int
	fleeting bool
}

// begin makes room for n strings with so many bytes.
func (t *textBuffer) begin(env *function.Env, n, size int) error {
	if err := env.Reserve(2 * int64(size)); err != nil {
		return err
	}
	t.bytes, t.ends = slices.Grow(t.bytes[:0], size), batch.Resize(t.ends, n)
	return nil
}

// load begins with a copy of texts.
func (t *textBuffer) load(env *function.Env, texts []string) error {
	size := 0
	t.ends = batch.Resize(t.ends, len(texts))
	for i, text := range texts {
		size += len(text)
		t.ends[i] = size
	}
	if err := t.begin(env, len(texts), size); err != nil {
		return err
	}
	if all, ok := adjacent(texts); ok {
		texts = []string{all}
	}
	for _, text := range texts {
		t.bytes = append(t.bytes, text...)
	}
	return nil
}

// finish makes out hold the strings.
func (t *textBuffer) finish(out *batch.Vector) {
	all := view(t.bytes)
	if !t.fleeting {
		all = string(t.bytes)
	}
	out.Reset(batch.String, len(t.ends))
	start := 0
	for i, end := range t.ends {
		out.Strs[i], start = all[start:end], end
	}
}

// markFleeting says that no string of e's result is read after its next Eval, and reports whether
// that changes anything.
func markFleeting(e Expr) bool {
	a, ok := e.(*apply)
	if !ok || a.text == nil {
		return false
	}
	a.text.fleeting = true
	for _, operand := range a.args.exprs {
		markFleeting(operand)
	}
	return true
}

// Fleeting lets the i-th expression give strings that last only until the next Eval, and reports
// whether it may.
func (l *List) Fleeting(i int) bool { return markFleeting(l.exprs[i]) }

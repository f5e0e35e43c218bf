package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// A rowFunc computes one result from boxed operands.
type rowFunc func(env *function.Env, args []value.Value) (value.Value, error)

// A kernel computes a batch of results into out. It reports false, at any point, to leave the
// batch to the rowFunc: for kinds that it lacks, or to have an error reported properly.
type kernel func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error)

// apply is an operator or function whose operands are all evaluated first.
type apply struct {
	worker  *flow.Worker
	account *flow.Account
	args    *List
	row     rowFunc
	kernel  kernel
	pos     fault.Pos
	// grows is set where a result can be much larger than what went into it.
	grows bool
	// volatile is set where the same operands can give different results.
	volatile bool
	// memo is set where only the first operand varies, and nothing but the operands matters.
	memo *dictionaryMemo
	// text is set where the kernel makes strings, or passes on parts of its operands', and keeps none.
	text *textBuffer
	// fleetingLists is set where no list of a result is read after the next Eval, and spentLists while
	// out has such lists from the kernel.
	fleetingLists, spentLists bool

	columns [][]value.Value
	boxed   []value.Value
	firsts  []*batch.Vector
	out     batch.Vector
}

func (c *Compiler) apply(operands []plan.Expr, in flow.Layout, pos fault.Pos, row rowFunc) *apply {
	return &apply{
		worker: c.Worker, account: c.account(), args: c.CompileAll(operands, in), row: row, pos: pos,
		boxed: make([]value.Value, len(operands)), columns: make([][]value.Value, len(operands)),
	}
}

// pure lets a be computed once for each string of a dictionary, if its other operands are constant.
func (a *apply) pure() *apply {
	if exprs := a.args.exprs; len(exprs) > 0 && !slices.ContainsFunc(exprs[1:], func(e Expr) bool { return !isConstant(e) }) {
		a.memo = &dictionaryMemo{}
	}
	return a
}

func (a *apply) Eval(b *flow.Batch) (*batch.Vector, error) {
	args, err := a.args.Eval(b)
	if err != nil {
		return nil, err
	}
	return a.of(args, b.N)
}

// of is Eval for n rows whose operands are known.
func (a *apply) of(args []*batch.Vector, n int) (*batch.Vector, error) {
	a.account.Release()
	if !a.spentLists {
		a.out.Lists = nil
	}
	if a.memo != nil && args[0].Kind == batch.Dict && a.memo.answer(a, args) {
		a.spentLists = false
		return &a.out, nil
	}
	a.spentLists = a.fleetingLists
	return &a.out, fault.At(a.compute(args, n, &a.out), a.pos)
}

func varies(v *batch.Vector) bool { return !v.Const && v.Kind != batch.Null }

// computeOnce serves many rows whose operands are the same. The result is a constant to the next kernel.
func (a *apply) computeOnce(args []*batch.Vector, n int, out *batch.Vector) error {
	for len(a.firsts) < len(args) {
		a.firsts = append(a.firsts, &batch.Vector{})
	}
	for i, arg := range args {
		a.firsts[i].Window(arg, 0, 1)
	}
	if err := a.compute(a.firsts, 1, out); err != nil {
		return err
	}
	out.Fill(out.Get(0), n)
	return nil
}

func (a *apply) compute(args []*batch.Vector, n int, out *batch.Vector) error {
	env := a.worker.Env(a.account)
	same := !a.volatile && !slices.ContainsFunc(args, varies)
	if same && a.kernel != nil && n > max(1, a.worker.BatchRows/64) {
		return a.computeOnce(args, n, out)
	}
	if a.kernel != nil {
		if done, err := a.kernel(env, args, out); done || err != nil {
			return err
		}
	}
	rows := n
	if same {
		rows = 1
	}
	results := batch.Resize(out.Vals, rows)
	out.Vals = results
	// Boxing a whole vector at once saves an allocation for each row.
	const worthIt = 8
	for j, arg := range args {
		if a.columns[j] = a.columns[j][:0]; rows >= worthIt && !arg.Const && (arg.Kind <= batch.Dict || arg.IsMixed() || arg.Holds(value.KindList) || arg.Holds(value.KindDuration)) {
			a.columns[j] = arg.GetAll(a.columns[j])
		} else if arg.Kind == batch.List {
			if err := arg.BoxLists(env.Check); err != nil {
				return err
			}
		}
	}
	for i := range results {
		for j, arg := range args {
			if column := a.columns[j]; len(column) > 0 {
				a.boxed[j] = column[i]
			} else if i == 0 || !arg.Const {
				a.boxed[j] = arg.Get(i)
			}
		}
		v, err := a.row(env, a.boxed)
		if err == nil && a.grows {
			err = charge(a.worker, a.account, v)
		}
		if err == nil && i%16 == 15 {
			err = a.worker.Check()
		}
		if err != nil {
			return err
		}
		results[i] = v
	}
	if rows < n {
		out.Fill(results[0], n)
	} else {
		out.Load(results)
	}
	return nil
}

// charge accounts for a value that was just built, and holds it to the limit for one value.
func charge(w *flow.Worker, account *flow.Account, v value.Value) error {
	size := value.Size(v)
	if err := w.CheckValueSize(size); err != nil {
		return err
	}
	return account.Reserve(int64(size))
}

// dictionaryMemo holds an operator's results for the strings of one dictionary.
type dictionaryMemo struct {
	dict  *batch.Dictionary
	runID uint64
	// rows counts those that came with the dictionary; until they outnumber its strings, it is
	// cheaper to compute each row.
	rows          int
	ready, failed bool
	results       batch.Vector
	codes         []int32
}

// answer fills a.out from the memo if it can.
func (m *dictionaryMemo) answer(a *apply, args []*batch.Vector) bool {
	text := args[0]
	if m.dict != text.Dict || m.runID != a.worker.ID {
		m.dict, m.runID, m.rows, m.ready, m.failed = text.Dict, a.worker.ID, 0, false, false
	}
	null := len(m.dict.Values)
	if m.rows += text.N; m.failed || m.rows <= null {
		return false
	}
	if !m.ready {
		operands := []*batch.Vector{{Kind: batch.String, N: null + 1, Strs: append(slices.Clip(m.dict.Values), "")}}
		operands[0].NullMask()[null] = true
		for _, arg := range args[1:] {
			operands = append(operands, &batch.Vector{})
			operands[len(operands)-1].Fill(arg.Get(0), null+1)
		}
		m.results.Lists = nil
		// A string that no row has must not raise an error.
		if m.failed = a.compute(operands, null+1, &m.results) != nil; m.failed {
			return false
		}
		if m.ready = true; a.text != nil {
			a.text.bytes = nil // the results may lie there
		}
	}
	if m.results.Kind == batch.Bool && len(text.Nulls) == 0 && !slices.Contains(m.results.Nulls[:min(null, len(m.results.Nulls))], true) {
		a.out.Reset(batch.Bool, text.N)
		out, table := a.out.Bools[:len(text.Codes)], m.results.Bools
		for i, code := range text.Codes {
			out[i] = table[code]
		}
		return true
	}
	m.codes = batch.Resize(m.codes, text.N)
	for i, code := range text.Codes {
		m.codes[i] = int32(code)
	}
	for i, isNull := range text.Nulls {
		if isNull {
			m.codes[i] = int32(null)
		}
	}
	a.out.Take(&m.results, m.codes)
	if !wide.Any(a.out.Nulls) {
		a.out.Nulls = a.out.Nulls[:0]
	}
	return true
}

// allNull answers for an operator that is null when an operand is, if one is null throughout.
func allNull(args []*batch.Vector, out *batch.Vector) bool {
	for _, arg := range args {
		if arg.Kind == batch.Null {
			out.Reset(batch.Null, arg.N)
			return true
		}
	}
	return false
}

// isScalar reports whether v is one value that is not null, repeated.
func isScalar(v *batch.Vector) bool { return v.Const && !v.IsNull(0) }

func typeError(format string, args ...any) *fault.Error {
	return fault.New(fault.Type, "InvalidArgumentType", format, args...)
}

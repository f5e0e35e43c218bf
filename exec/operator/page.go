package operator

import (
	"math"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// window is the rows that SKIP and LIMIT keep: from first up to end.
type window struct {
	skip, limit eval.Expr
	pos         fault.Pos
	known       bool
	first, end  int
}

// window takes a nil op for all rows.
func (c *compiler) window(op *plan.Page) window {
	var w window
	if op != nil {
		w.pos = op.Pos
		if op.Skip != nil {
			w.skip = c.exprs.Compile(op.Skip, nil)
		}
		if op.Limit != nil {
			w.limit = c.exprs.Compile(op.Limit, nil)
		}
	}
	return w
}

// open sets first and end, if they are not yet known.
func (w *window) open() (err error) {
	if w.known {
		return nil
	}
	if w.first, err = w.count("SKIP", w.skip, 0); err != nil {
		return err
	}
	limit, err := w.count("LIMIT", w.limit, math.MaxInt)
	w.end, w.known = w.first+min(limit, math.MaxInt-w.first), err == nil
	return err
}

func (w *window) count(clause string, e eval.Expr, otherwise int) (int, error) {
	if e == nil {
		return otherwise, nil
	}
	v, err := e.Eval(oneRow)
	if err != nil {
		return 0, err
	}
	n, ok := v.Get(0).(value.Int)
	switch {
	case !ok:
		return 0, fault.New(fault.Syntax, "InvalidArgumentType", "%s takes an integer, not %s", clause, value.Brief(v.Get(0))).At(w.pos)
	case n < 0:
		return 0, fault.New(fault.Syntax, "NegativeIntegerArgument", "%s cannot be negative, and is %d", clause, n).At(w.pos)
	}
	return int(n), nil
}

type page struct {
	link
	window
	picker *flow.Picker
	seen   int
	enough enoughError
}

func (c *compiler) page(op *plan.Page, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	p := &page{link: c.link(), window: c.window(op), picker: flow.NewPicker(in, live)}
	p.enough.from = p
	return p, p.picker.Layout
}

func (p *page) Push(b *flow.Batch) error {
	if err := p.open(); err != nil {
		return err
	}
	from, to := max(p.first-p.seen, 0), min(p.end-p.seen, b.N)
	if p.seen += b.N; from < to {
		if err := p.emit(p.picker.Range(b, from, to)); err != nil {
			return err
		}
	}
	if p.seen >= p.end {
		return &p.enough
	}
	return nil
}

// Finish refuses a wrong count even when there are no rows.
func (p *page) Finish() error { return p.open() }
func (p *page) Reset()        { p.seen, p.known = 0, false }

package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/order"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// bar tests rows against sort keys that all of a limit's rows are known not to exceed.
type bar struct {
	// bound is empty until there are such keys.
	bound      []value.Value
	descending []bool
	// watched says that a cutoff tests rows here too, which makes an early bound worth more.
	watched   bool
	sieve     order.Sieve
	won, tied []int32
}

// keyTest gives a key of some rows. Without expr, that is their one column.
type keyTest struct {
	rows *flow.Picker
	expr eval.Expr
}

func directions(keys []plan.SortKey) (descending []bool) {
	for _, key := range keys {
		descending = append(descending, key.Descending)
	}
	return descending
}

func (c *compiler) keyTests(keys []plan.SortKey, in flow.Layout) (tests []keyTest) {
	for _, key := range keys {
		rows := flow.NewPicker(in, plan.ExprReads(key.Expr))
		tests = append(tests, keyTest{rows, eval.ForOrder(c.exprs.Compile(key.Expr, rows.Layout))})
	}
	return tests
}

func (t keyTest) eval(rows *flow.Batch) (*batch.Vector, error) {
	if t.expr == nil {
		return rows.Cols[0], nil
	}
	return t.expr.Eval(rows)
}

// challenge fills won with the rows that come before the bound, and tied with those that tie with it.
// It evaluates each key only for the rows that tie on those before it.
func (r *bar) challenge(b *flow.Batch, tests []keyTest) error {
	r.won = r.won[:0]
	for k, test := range tests {
		rows := test.rows.All(b)
		if k > 0 {
			rows = test.rows.Select(b, r.tied)
		}
		v, err := test.eval(rows)
		if err != nil {
			return err
		}
		r.sieve.Sift(v, r.bound[k], r.descending[k])
		before, tied := r.sieve.Before, r.sieve.Tied
		if k > 0 {
			batch.Gather(before, r.tied, before)
			batch.Gather(tied, r.tied, tied)
		}
		r.won, r.tied = order.MergeRows(r.won, before), append(r.tied[:0], tied...)
		if len(tied) == 0 {
			break
		}
	}
	return nil
}

func (r *bar) compare(a, b []value.Value) int {
	for k, descending := range r.descending {
		if c := value.Order(a[k], b[k]); c != 0 {
			return c * (1 - 2*flow.Bit(descending))
		}
	}
	return 0
}

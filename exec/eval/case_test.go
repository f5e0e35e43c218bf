package eval

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// drawnBatch is a batch that gains a column for each operand drawn.
type drawnBatch struct {
	flow.Batch
	r      *rand.Rand
	layout flow.Layout
}

func (d *drawnBatch) operand(pool int, constant bool) (plan.Expr, []value.Value) {
	vals, v := drawColumn(d.r, pool, d.N)
	if constant {
		return &plan.Literal{Value: vals[0]}, slices.Repeat(vals[:1], d.N)
	}
	d.Cols, d.layout = append(d.Cols, v), append(d.layout, plan.Var(len(d.layout)+1))
	return &plan.Ref{Var: d.layout[len(d.layout)-1]}, vals
}

func TestCaseAndCoalesceTakeTheFirstThatApplies(t *testing.T) {
	run := &flow.Run{Options: &options.Engine{MaxValueBytes: 1 << 20, MaxNesting: 16}, Pool: &flow.Pool{Limit: 1 << 24}, BatchRows: 64}
	compiler, r := &Compiler{Worker: &flow.Worker{Run: run}}, rand.New(rand.NewPCG(12, 12))
	truths := slices.IndexFunc(pools, func(pool []value.Value) bool { return pool[0] == value.Bool(true) })
	numbers := []int{0, 1, 2, 9, 10}
	for round := range 6000 {
		run.Begin(t.Context(), nil, nil)
		d := &drawnBatch{Batch: flow.Batch{N: 1 + r.IntN(80)}, r: r}
		e, pool := &plan.Case{}, r.IntN(len(pools))
		var operands []plan.Expr
		chosen, present := make([]value.Value, d.N), make([]value.Value, d.N)
		for i := range 2 + r.IntN(4) {
			switch {
			case round%3 == 0:
				pool = numbers[r.IntN(len(numbers))]
			case r.IntN(6) == 0:
				pool = r.IntN(len(pools))
			}
			result, vals := d.operand(pool, round%2 == 0 || r.IntN(3) == 0)
			cond, holds := d.operand(truths, false)
			if operands = slices.Insert(operands, 0, result); i == 0 {
				e.Else = result
			} else {
				e.Whens = slices.Insert(e.Whens, 0, plan.When{Cond: cond, Then: result})
			}
			for row, x := range vals {
				if i == 0 || holds[row] == value.Bool(true) {
					chosen[row] = x
				}
				if x != nil {
					present[row] = x
				}
			}
		}
		for compiled, want := range map[Expr][]value.Value{compiler.caseOf(e, d.layout): chosen, compiler.coalesce(operands, d.layout): present} {
			for range 2 {
				got, err := compiled.Eval(&d.Batch)
				if err != nil {
					t.Fatal(err)
				}
				for row, x := range want {
					if value.Format(got.Get(row)) != value.Format(x) {
						t.Fatalf("round %d: row %d of %T is %s, want %s", round, row, compiled, value.Format(got.Get(row)), value.Format(x))
					}
				}
			}
		}
		run.End()
	}
}

package group

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/value/batch"
)

// drawNumbers returns integers or floats up to span from middle, some of which may be null.
func drawNumbers(r *rand.Rand, kind batch.Kind, n int, middle, span int64) *batch.Vector {
	v, nulls := &batch.Vector{}, r.IntN(3)
	v.Reset(kind, n)
	for i := range n {
		if x := middle + r.Int64N(2*span+1) - span; kind == batch.Float {
			v.Floats[i] = float64(x) / 3
		} else {
			v.Ints[i] = x
		}
		if nulls > 0 {
			v.Nulls = append(v.Nulls, r.IntN(1+nulls*nulls) == 0)
		}
	}
	return v
}

func TestLongBatchesForFewGroupsComeToWhatSingleRowsDo(t *testing.T) {
	run := &flow.Run{Pool: &flow.Pool{Limit: 1 << 30}, Options: &options.Engine{Threads: 1}, BatchRows: 2048}
	calls := []Call{callOf("min", false), callOf("max", false), callOf("avg", false)}
	middles := []int64{0, 0, -1000, 1<<32 - 3, -1<<32 + 2, 1<<32 - 2, 1 << 50, math.MaxInt64 - 1<<20, math.MinInt64 + 1<<20}
	r := rand.New(rand.NewPCG(11, 11))
	for i := range 200 {
		run.Begin(t.Context(), nil, nil)
		w, keys := &flow.Worker{Run: run}, min(1, i%4)
		whole, singly := NewAggregator(keys, calls, run.NewAccount(nil)), NewAggregator(keys, calls, run.NewAccount(nil))
		kind, middle := []batch.Kind{batch.Int, batch.Float}[i/4%2], middles[r.IntN(len(middles))]
		for round := range 8 {
			if r.IntN(8) == 0 {
				middle = middles[r.IntN(len(middles))]
			}
			n := 40 + r.IntN(200)
			v := drawNumbers(r, kind, n, middle, 2<<(r.IntN(3)*round))
			b := &flow.Batch{N: n, Cols: []*batch.Vector{drawNumbers(r, batch.Int, n, 0, int64(1+round/4)), v, v, v}[1-keys:]}
			must(t, whole.Add(w, b))
			for row := range n {
				var one flow.Batch
				one.Window(b, row, row+1)
				must(t, singly.Add(w, &one))
			}
		}
		if got, want := rowsOf(t, w, []*Aggregator{whole}), rowsOf(t, w, []*Aggregator{singly}); !slices.Equal(got, want) {
			t.Fatalf("case %d: batches give\n%x\nand single rows\n%x", i, got, want)
		}
		run.End()
	}
}

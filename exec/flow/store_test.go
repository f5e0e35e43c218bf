package flow

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

var samples = []value.Value{
	nil, value.Int(7), value.Float(0.5), value.String("a"), value.Bool(true), value.Edge{ID: 1, Src: 2, Dst: 3}, value.List{value.Int(1)},
}

// drawColumn returns a vector of one value and some nulls.
func drawColumn(r *rand.Rand, sample, n int) *batch.Vector {
	v := &batch.Vector{}
	if sample < len(samples) {
		v.Fill(samples[sample], n)
	} else {
		v.Reset(batch.Dict, n)
		v.Dict = &batch.Dictionary{Values: []string{string(rune('a' + r.IntN(26)))}}
	}
	if v.Const = false; v.Kind != batch.Null && v.Kind != batch.Boxed && r.IntN(3) == 0 {
		v.NullMask()[r.IntN(n)] = true
	}
	return v
}

func TestALongStoreKeepsItsValuesAsItGrowsAndWidens(t *testing.T) {
	run, r := &Run{Pool: &Pool{Limit: 1 << 40}}, rand.New(rand.NewPCG(2, 2))
	var s Store
	for range 60 {
		run.Begin(t.Context(), nil, nil)
		s.Rewind()
		var want []*batch.Vector
		for sample := r.IntN(len(samples) + 1); len(want) < 4; {
			column := drawColumn(r, sample, 1+r.IntN(1+r.IntN(2)*PieceRows*3/2))
			if err := s.Append(&Batch{N: column.N, Cols: []*batch.Vector{column}}, run.NewAccount(nil)); err != nil {
				t.Fatal(err)
			}
			if want = append(want, column); r.IntN(2) == 0 {
				sample = r.IntN(len(samples) + 1)
			}
		}
		start := 0
		for _, column := range want {
			for i := range column.N {
				if i%1000 != 0 && i != column.N-1 && !column.IsNull(i) && !s.Cols[0].IsNull(start+i) {
					continue
				}
				got, want := s.Cols[0].Get(start+i), column.Get(i)
				if edge, ok := want.(value.Edge); !value.Equivalent(got, want) || ok && got != edge {
					t.Fatalf("row %d of %d is %v, want %v", start+i, s.N, got, want)
				}
			}
			start += column.N
		}
		run.End()
	}
}

func TestGrowingALongSliceStopsWithTheRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	run := &Run{Pool: &Pool{Limit: 1 << 40}}
	run.Begin(ctx, nil, nil)
	if _, err := Extend(run.NewAccount(nil), make([]int32, 3*PieceRows), 3*PieceRows+1); !errors.Is(err, context.Canceled) {
		t.Errorf("extending gave %v", err)
	}
	column := drawColumn(rand.New(rand.NewPCG(1, 1)), 1, 2*PieceRows)
	var s Store
	if err := s.Append(&Batch{N: column.N, Cols: []*batch.Vector{column}}, run.NewAccount(nil)); !errors.Is(err, context.Canceled) {
		t.Errorf("appending gave %v", err)
	}
}

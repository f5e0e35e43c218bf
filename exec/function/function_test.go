package function_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/valuetest"
)

// What each function returns is in the query scripts under testdata. These tests hold every
// function to what the binder and the executor assume of it.

type megabyte struct{}

func (megabyte) Check() error { return nil }
func (megabyte) Reserve(bytes int64) error {
	if bytes > 1<<20 {
		return fault.New(fault.Limit, "", "over the budget")
	}
	return nil
}

func TestScalarsKeepToTheirSignatures(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	env := &function.Env{Budget: megabyte{}}
	names := map[string]bool{}
	for _, f := range function.Scalars() {
		if names[strings.ToLower(f.Name)] || f.Doc == "" {
			t.Errorf("%s is defined twice, or not described", f.Name)
		}
		names[strings.ToLower(f.Name)] = true
		if f.ReadsGraph || f.Name == "type" {
			continue
		}
		for range 300 {
			args := make(value.List, len(f.Params)-r.IntN(f.Optional+1))
			for i := range args {
				for try := 0; try < 20 && value.TypeOf(args[i])&f.Params[i].Type == 0; try++ {
					args[i] = valuetest.Any(r, 2)
				}
			}
			before := value.Format(args)
			got, err := f.Call(env, args)
			if _, ok := errors.AsType[*fault.Error](err); err != nil && !ok || !f.Result.Admits(value.TypeOf(got)) || value.Format(args) != before {
				t.Fatalf("%s%s gave %s, %v", f.Name, before, value.Format(got), err)
			}
		}
	}
}

func TestAggregatesIgnoreHowRowsArrive(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	env := new(function.Env)
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, f := range function.Aggregates() {
		for range 300 {
			plain, parts := f.New(), [2]function.Accumulator{f.New(), f.New()}
			fraction, rows := value.Float(r.IntN(5))/4, r.IntN(6)
			for row := range rows {
				v := []value.Value{nil, value.Int(r.IntN(9) - 4), value.Float(r.IntN(9)) + 0.5}[r.IntN(3)]
				args, times := []value.Value{v, fraction}[:len(f.Params)], 1+r.Int64N(3)
				must(parts[2*row/rows].Add(env, args, times))
				for range times {
					must(plain.Add(env, args, 1))
				}
			}
			must(parts[0].Merge(parts[1]))
			want, err := plain.Result(func() error { return nil })
			must(err)
			got, err := parts[0].Result(func() error { return nil })
			must(err)
			x, _ := got.(value.Float)
			y, isFloat := want.(value.Float)
			if isFloat && math.Abs(float64(x-y)) > 1e-9 || !isFloat && value.Format(got) != value.Format(want) {
				t.Fatalf("%s gave %s in parts and %s row by row", f.Name, value.Format(got), value.Format(want))
			}
		}
	}
}

func TestPercentilesOfManyRowsAreThoseOfTheSortedRows(t *testing.T) {
	r, all := rand.New(rand.NewPCG(3, 3)), function.Aggregates()
	disc := all[slices.IndexFunc(all, func(f *function.Aggregate) bool { return f.Name == "percentileDisc" })]
	for _, n := range []int{1, 4096, 8192, 20_000} {
		fraction, parts := r.Float64(), [3]function.Accumulator{disc.New(), disc.New(), disc.New()}
		var rows []int64
		for i := range n {
			x, times := 1<<60+r.Int64N(int64(n)), 1+r.Int64N(2)
			rows = append(rows, slices.Repeat([]int64{x}, int(times))...)
			if err := parts[min(i/4096, 2)].Add(new(function.Env), []value.Value{value.Int(x), value.Float(fraction)}, times); err != nil {
				t.Fatal(err)
			}
		}
		slices.Sort(rows)
		err := errors.Join(parts[1].Merge(parts[2]), parts[1].Merge(parts[0]))
		got, resultErr := parts[1].Result(func() error { return nil })
		if want := value.Int(rows[int(math.Ceil(fraction*float64(len(rows))))-1]); err != nil || resultErr != nil || got != want {
			t.Errorf("of %d rows got %v, %v, %v; want %d", n, got, err, resultErr, want)
		}
		if _, err := parts[1].Result(func() error { return errors.ErrUnsupported }); n > 4096 && !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("the percentile of %d rows could not be stopped", n)
		}
	}
}

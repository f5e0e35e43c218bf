package function_test

import (
	"errors"
	"math"
	"math/rand/v2"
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
			want, err := plain.Result()
			must(err)
			got, err := parts[0].Result()
			must(err)
			x, _ := got.(value.Float)
			y, isFloat := want.(value.Float)
			if isFloat && math.Abs(float64(x-y)) > 1e-9 || !isFloat && value.Format(got) != value.Format(want) {
				t.Fatalf("%s gave %s in parts and %s row by row", f.Name, value.Format(got), value.Format(want))
			}
		}
	}
}

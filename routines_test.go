package uniq_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
)

func TestFunctions(t *testing.T) {
	db := open(t, ":memory:")
	own := errors.New("out of ink")
	half := uniq.Function{
		Name: "my.half", Params: []uniq.Field{{Name: "x", Type: uniq.TypeFloat}}, Result: uniq.TypeFloat,
		Call: func(args []any) (any, error) { return args[0].(float64) / 2, nil },
	}
	must(t, db.RegisterFunction(half))
	if db.RegisterFunction(half) == nil {
		t.Error("a name was registered twice")
	}
	failure(t, db.RegisterFunction(uniq.Function{Name: "empty"}), uniq.ErrArgument)
	must(t, db.RegisterFunction(uniq.Function{Name: "act", Params: []uniq.Field{{Name: "how"}}, Call: func(args []any) (any, error) {
		switch args[0] {
		case "fail":
			return nil, own
		case "invent":
			return uniq.Node{ID: 5}, nil
		}
		return args[0], nil
	}}))

	equal(t, collect[float64](t, db, "UNWIND [3, 1.0] AS x RETURN My.Half(x)", nil), []float64{1.5, 0.5})
	equal(t, collect[string](t, db, "CREATE (n {s: 'same'}) RETURN act(n).s", nil), []string{"same"})
	failure(t, errorOf(db.Exec(t.Context(), "RETURN my.half($x)", uniq.Params{"x": "a"})), uniq.ErrType)
	failure(t, errorOf(db.Exec(t.Context(), "RETURN my.half(null)", nil)), uniq.ErrProcedure)
	failure(t, errorOf(db.Exec(t.Context(), "RETURN act('invent')", nil)), uniq.ErrProcedure)
	if _, err := db.Exec(t.Context(), "CREATE ({x: act('fail')})", nil); !errors.Is(err, own) {
		t.Errorf("got %v, want the function's own error", err)
	}
	equal(t, nodeCount(t, db), 1)
}

func TestOnlyBuiltInVolatileFunctionsAreSharedOut(t *testing.T) {
	db := open(t, ":memory:", uniq.Threads(2))
	run(t, db, "UNWIND range(1, 50000) AS i CREATE (:N {i: i})")
	calls := 0
	must(t, db.RegisterFunction(uniq.Function{Name: "next", Volatile: true, Call: func([]any) (any, error) {
		calls++
		return calls, nil
	}}))
	for call, want := range map[string]bool{"next()": false, "rand()": true} {
		rows, err := db.Query(t.Context(), "EXPLAIN MATCH (n:N) WHERE "+call+" < n.i RETURN sum(n.i)", nil)
		must(t, err)
		equal(t, strings.Contains(rows.Plan().String(), "Filter (parallel)"), want)
		must(t, rows.Close())
	}
	equal(t, collect[int](t, db, "MATCH (n:N) WHERE next() = n.i RETURN count(*)", nil), []int{50000})
	equal(t, collect[int](t, db, "MATCH (n:N) WITH [rand(), rand()] AS pair RETURN count(DISTINCT pair)", nil), []int{50000})
	equal(t, collect[bool](t, db, "MATCH (n:N) WITH rand() AS r ORDER BY r LIMIT 9 RETURN max(r) < 0.01", nil), []bool{true})
}

func TestProcedures(t *testing.T) {
	db := open(t, ":memory:")
	must(t, db.RegisterProcedure(uniq.Procedure{
		Name:    "my.repeat",
		Params:  []uniq.Field{{Name: "x"}},
		Outputs: []uniq.Field{{Name: "i", Type: uniq.TypeInteger}, {Name: "text", Type: uniq.TypeString}},
		Call: func(_ context.Context, args []any, emit func(...any) error) error {
			for i := 0; ; i++ {
				if err := emit(i, args[0]); err != nil {
					return err
				}
			}
		},
	}))
	equal(t, collect[[]any](t, db, "CALL my.repeat('a') YIELD i, text RETURN i, text LIMIT 2", nil), [][]any{{int64(0), "a"}, {int64(1), "a"}})
	failure(t, errorOf(db.Exec(t.Context(), "CALL my.repeat(1)", nil)), uniq.ErrType)
}

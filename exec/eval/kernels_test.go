package eval

import (
	"context"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func values[T value.Value](xs ...T) []value.Value {
	vals := make([]value.Value, len(xs))
	for i, x := range xs {
		vals[i] = x
	}
	return vals
}

// pools has values that are likely to part a kernel from its definition.
var pools = [][]value.Value{
	values[value.Int](0, 1, 2, 3, 7),
	values[value.Int](0, -1, 5, -7, 1<<31, 1<<32, 1<<53+1, math.MaxInt64, math.MinInt64),
	values(value.Float(math.NaN()), value.Float(math.Inf(-1)), value.Float(math.Copysign(0, -1)), 0.5, -2.5, 1, 1<<53, 1<<63, 2.675, 0.1, 1.7e-160),
	values[value.String]("", "a", "ab", "b a", "Ba,Z@[`{", "abababababababababababababababababababababab", " ", ",", "\t a\n\v\x1f\x00"),
	values[value.String]("", "é", "aß", "日本 a", "a.*"),
	values[value.String]("7", "007", "0.1", "2.675", ".5", "5.", "1.2.3", " -3 ", "1e3", "9007199254740993", "999999999999999", "NaN", "1_0"),
	values[value.String]("1", "9223372036854775808"),
	values[value.String]("2020-02-29", "0001-12-01", "2021-02-29", "2020-W01-1", "2020-01", "2020-0a-01"),
	values[value.String]("2020-02-29", "1969-12-31"),
	values[value.String]("2020-02-29T10:00:00.25Z", "1969-12-31T23:59", "2020Z", "2020-02-29T10:00+01:00"),
	{value.Int(0), value.Int(-3), value.Int(7), value.Float(-0.5), value.Float(2), value.Float(math.NaN())},
	{value.Int(-1), value.Int(1<<53 - 1), value.Int(1 << 27), value.Float(1 << 53)},
	values(value.Edge{ID: 4, Src: 2, Dst: 1}, value.Edge{ID: 5, Src: 2, Dst: 3}),
	values(value.Map{"day": value.Int(29), "month": value.Int(2), "year": value.Int(2020)}, value.Map{"day": value.Int(31), "month": value.Int(12), "year": value.Int(-5)}),
	values(value.Map{"Days": value.Int(-1), "months": value.Int(13)}, value.Map{"Days": value.Int(400), "months": value.Int(-1)}),
	values(value.Map{"epochMillis": value.Int(-1500)}, value.Map{"epochMillis": value.Int(1 << 41)}),
	values(value.Map{"epochSeconds": value.Int(-1)}, value.Map{"epochSeconds": value.Int(1 << 31)}, value.Map{"epochSeconds": value.Int(1 << 62)}),
	values(value.Map{"epochMillis": value.Int(1500)}, value.Map{"epochMillis": value.Int(1<<50 - 1)}),
	values(value.Map{"epochSeconds": value.Int(0)}, value.Map{"epochSeconds": value.Int(1<<50 - 1)}),
	{value.DateTime{Seconds: -1, Offset: 3600}, value.DateTime{Seconds: 1 << 31, Nanos: 5e6}, value.LocalDateTime{Seconds: 86_399}, value.Date(9), value.LocalTime(1e13)},
	values(value.List{value.Int(1), value.Float(math.NaN())}, value.List{value.Int(1), value.Float(2)}, value.List{nil, value.Float(2)}, value.List{value.Int(2), nil}),
	values(value.DateTime{Seconds: 5}, value.DateTime{Seconds: 5, Offset: 3600}, value.DateTime{Seconds: 5, Nanos: 1}, value.DateTime{Seconds: -9, Offset: 7200}),
	values(value.Map{"date": value.Date(-1)}, value.Map{"date": value.Date(365_241_780_471)}, value.Map{"date": value.Date(-365_243_219_162)}),
	values(value.Map{"hours": value.Int(25), "weeks": value.Int(1)}, value.Map{"hours": value.Int(-47), "weeks": value.Int(0)}),
	values(value.DateTime{Seconds: 5}, value.DateTime{Seconds: -1, Nanos: 1}, value.DateTime{Seconds: 1_580_515_199, Nanos: 999_999_999},
		value.DateTime{Seconds: 1_582_934_400}, value.DateTime{Seconds: 1_612_224_000}, value.DateTime{Seconds: 1_614_556_800},
		value.DateTime{Seconds: 1_612_137_600}, value.DateTime{Seconds: 1_614_513_600, Nanos: 1_500_000}),
	values(value.Stamp(math.MinInt64).UTC(), value.Stamp(math.MaxInt64).UTC(), value.DateTime{Seconds: 5}),
	values(value.LocalDateTime{Seconds: 5}, value.LocalDateTime{Seconds: -86_401, Nanos: 7}, value.LocalDateTime{Seconds: 1_585_656_000}),
	values(value.Duration{Days: -3, Seconds: -86_401, Nanos: 1}, value.Duration{Months: -1, Seconds: 7}, value.Duration{Nanos: 999_999_999}),
	values(value.Duration{Days: 1}, value.Duration{Seconds: 86_400}, value.Duration{Days: -400}, value.Duration{Days: 2, Seconds: -86_400}),
	values(value.Duration{Days: 9}, value.Duration{Days: -value.MaxSpanDays}),
	values(value.Duration{Seconds: 9e9}, value.Duration{Months: value.MaxSpanMonths, Seconds: -18e9}, value.Duration{Seconds: -1, Nanos: 1}),
	values(value.Map{"milliseconds": value.Int(-1), "years": value.Int(146)}, value.Map{"milliseconds": value.Int(1 << 40), "years": value.Int(-147)}),
	values(value.Map{"x": value.Int(1), "y": value.Float(-0.5)}, value.Map{"x": value.Int(1<<53 + 1), "y": nil}, value.Map{"x": value.Int(0), "y": value.Float(2)}),
	values(value.Map{"latitude": value.Float(-90), "longitude": value.Int(541)}, value.Map{"latitude": value.Float(12.5), "longitude": value.Int(0)}),
	values(value.Map{"latitude": value.Float(91), "longitude": value.Int(1)}, value.Map{"latitude": value.Float(1), "longitude": value.Int(2)}),
	values(value.Map{"date": value.Date(-1)}, value.Map{"date": value.Date(20_000)}),
	values[value.Bool](true, false),
	values[value.Date](0, -1, 20_000, 30, 58, 789, 11_016, -800_000, 365_241_780_471, -365_243_219_162),
	values(value.Duration{Days: 400}, value.Duration{Months: 13, Days: -1, Seconds: 90_000}, value.Duration{Months: math.MinInt64}, value.Duration{Seconds: -1}),
	values[value.String]("month", "Week", "day", "hour", "microsecond", "decade", "millennium", "weekYear"),
	values(value.MakeVID(1, 0), value.MakeVID(2, 7)),
	values(value.Vector{1, 0}, value.Vector{0, 0}, value.Vector{1, 2}),
	values(value.Vector{1, 0}, value.Vector{float32(math.Inf(1)), 0}, value.Vector{-1, 0}, value.Vector{1}),
	values(value.List{}, value.List{value.Int(1)}, value.List(values[value.Int](2, 3, 5, 7, 11, 13, 17, 19, 23))),
	values(value.List{}, value.List{value.String("a"), value.String("é")}, value.List{value.String("")}),
	values(value.List{value.Int(1), nil}, value.List{value.Int(2), value.String("a")}),
	values(value.List{value.List{value.Int(1), value.Float(2)}, value.List{value.Float(2), value.Int(2)}, value.Map{}, value.Vector{1, 0}, value.Int(7),
		value.Duration{Days: 1}, value.DateTime{Seconds: 5, Offset: 3600}, value.List{}, value.List{value.Int(1), value.Float(math.NaN())}},
		value.List{value.List{value.Int(1), nil}, value.List{value.Int(1)}, value.Float(-0.5)}),
	values(value.Map{"a": value.Int(1), "ab": nil}, value.Map{"a": value.Int(2), "ab": value.List{}}),
	values(value.PathFrom(1, nil), value.PathFrom(1, []value.Edge{{ID: 4, Src: 2, Dst: 1}, {ID: 5, Src: 2, Dst: 3}, {ID: 6, Src: 3, Dst: 3}})),
	values(value.List{}, value.List{value.Int(1), value.Float(2), value.Int(1 << 53), value.String("a"), value.Date(0), value.MakeVID(1, 0),
		value.DateTime{Seconds: 5}, value.DateTime{Seconds: -1, Nanos: 1, Offset: 60}, value.LocalDateTime{Seconds: 1_585_656_000}},
		value.List{nil, value.Float(math.NaN()), value.Int(0), value.Int(math.MinInt64), value.Int(math.MaxInt64)}),
}

var dictionaries = map[int]*batch.Dictionary{}

// drawColumn returns n values of one pool, and a vector of one of the forms that can hold them.
func drawColumn(r *rand.Rand, pool, n int) ([]value.Value, *batch.Vector) {
	from, nulls, v := pools[pool], r.IntN(3) == 0, &batch.Vector{}
	vals := make([]value.Value, n)
	for i := range vals {
		if !nulls || r.IntN(4) > 0 {
			vals[i] = from[r.IntN(len(from))]
		}
	}
	if r.IntN(3) == 0 {
		v.Fill(vals[0], n)
		return slices.Repeat(vals[:1], n), v
	}
	spans := &batch.Vector{}
	switch v.Load(vals); {
	case v.Kind == batch.Boxed && spans.LoadSpans(v) && r.IntN(4) > 0:
		v = spans
	case v.Kind == batch.Boxed && r.IntN(4) > 0:
		loadTyped(v, vals, from)
	case v.Kind == batch.String && r.IntN(2) == 0:
		if dictionaries[pool] == nil {
			dictionaries[pool] = &batch.Dictionary{}
			for _, s := range from {
				dictionaries[pool].Values = append(dictionaries[pool].Values, string(s.(value.String)))
			}
		}
		v.Kind, v.Dict, v.Codes = batch.Dict, dictionaries[pool], make([]uint16, n)
		for i, s := range v.Strs {
			v.Codes[i] = uint16(max(0, slices.Index(v.Dict.Values, s)))
		}
	case v.Kind == batch.String && r.IntN(2) == 0:
		all := strings.Join(v.Strs, "")
		for i, s := range v.Strs {
			v.Strs[i], all = all[:len(s)], all[len(s):]
		}
	}
	return vals, v
}

// loadTyped makes v hold the lists, maps, paths or mixed numbers of a pool unboxed.
func loadTyped(v *batch.Vector, vals, pool []value.Value) {
	var recipe *batch.Recipe
	var fields [3][]value.Value
	var elements []value.Value
	starts := []int32{0}
	for _, x := range vals {
		if x == nil {
			x = pool[0]
		}
		var parts []value.Value
		switch x := x.(type) {
		case value.Map:
			for _, key := range x.Keys() {
				parts = append(parts, x[key])
			}
			recipe = batch.NewRecipe(value.KindMap, x.Keys(), len(x))
		case value.Path:
			recipe, parts, elements = batch.NewRecipe(value.KindPath, nil, 2), values(x.Nodes[0]), append(elements, values(x.Edges...)...)
		case value.List:
			if elements = append(elements, x...); len(pool[0].(value.List)) == 2 {
				recipe, parts = batch.NewRecipe(value.KindList, nil, 2), x
			}
		case value.Int, value.Float:
			number, _ := value.AsFloat(x)
			v.ResetMixed(len(vals))
			recipe, parts = v.Recipe, []value.Value{value.Float(number), value.Bool(x.Kind() == value.KindInt)}
		default:
			return
		}
		for i, part := range parts {
			fields[i] = append(fields[i], part)
		}
		starts = append(starts, int32(len(elements)))
	}
	var items batch.Vector
	items.Load(elements)
	if v.LoadLists(&items, items.Bytes(), starts); recipe != nil {
		v.Compose(recipe, len(vals))
		for i := range v.Fields {
			v.Fields[i].Load(fields[i])
		}
		if v.Holds(value.KindPath) {
			v.Fields[1].LoadLists(&items, items.Bytes(), starts)
		}
	}
	for i, x := range vals {
		if x == nil {
			v.Nullify(i)
		}
	}
}

// operations lists every expression with a kernel, as a function of its operands.
func operations() (all []func(operands []plan.Expr) plan.Expr, arities []int) {
	for op := range plan.Matches + 1 {
		all = append(all, func(x []plan.Expr) plan.Expr { return &plan.Binary{Op: op, Left: x[0], Right: x[1]} })
		arities = append(arities, 2)
	}
	all, arities = append(all, func(x []plan.Expr) plan.Expr { return &plan.Unary{Op: plan.Negate, Arg: x[0]} }), append(arities, 1)
	for _, f := range function.Scalars() {
		k, _ := kernelOf(f)
		for n := len(f.Params) - f.Optional; k != nil && f.Name != "type" && n <= len(f.Params); n++ {
			all = append(all, func(x []plan.Expr) plan.Expr { return &plan.Call{Func: &f.Function, Args: x} })
			arities = append(arities, n)
		}
	}
	call := func(name string, args ...plan.Expr) plan.Expr {
		f := function.Scalars()[slices.IndexFunc(function.Scalars(), func(f *function.Scalar) bool { return f.Name == name })]
		return &plan.Call{Func: &f.Function, Args: args}
	}
	for _, key := range []string{"year", "dayOfWeek", "hour", "millisecond", "epochMillis", "epochSeconds", "offset", "a", "days", "Months", "seconds", "microseconds"} {
		all, arities = append(all, func(x []plan.Expr) plan.Expr { return &plan.Property{Of: x[0], Key: key} }), append(arities, 1)
	}
	return append(all,
		func(x []plan.Expr) plan.Expr { return &plan.Slice{Of: x[0], From: x[1], To: x[2]} },
		func(x []plan.Expr) plan.Expr { return &plan.ListOf{Items: x} },
		func(x []plan.Expr) plan.Expr { return &plan.MapOf{Keys: []string{"z", "a"}, Values: x} },
		func(x []plan.Expr) plan.Expr { return &plan.Subscript{Of: x[0], Index: x[1]} },
		func(x []plan.Expr) plan.Expr { return call("size", call("split", x...)) },
		func(x []plan.Expr) plan.Expr { return &plan.Subscript{Of: call("split", x[:2]...), Index: x[2]} },
		func(x []plan.Expr) plan.Expr {
			return &plan.Binary{Op: plan.In, Left: x[2], Right: call("split", x[:2]...)}
		},
	), append(arities, 3, 2, 2, 2, 2, 3, 3)
}

func isEntity(v value.Value) bool { return value.TypeOf(v)&value.TypeEntity != 0 }

func readsProperties(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.Subscript, *plan.Property:
		return true
	case *plan.Call:
		return e.Func.Name == "point"
	}
	return false
}

func TestKernelsAgreeWithTheirDefinitions(t *testing.T) {
	run := &flow.Run{Options: &options.Engine{MaxValueBytes: 1 << 20, MaxNesting: 16}, Pool: &flow.Pool{Limit: 1 << 24}, BatchRows: 64}
	worker := &flow.Worker{Run: run}
	compiler := &Compiler{Worker: worker, Scalar: func(f *routine.Function) *function.Scalar {
		return function.Scalars()[slices.IndexFunc(function.Scalars(), func(s *function.Scalar) bool { return &s.Function == f })]
	}}
	r := rand.New(rand.NewPCG(7, 7))
	builds, arities := operations()
	for i, build := range builds {
		// Each pair of pools comes up. Most only make an operation fail, so the others are drawn again.
		var fitting [][4]int
		for round := range 2 * len(pools) * len(pools) * arities[i] * arities[i] {
			from := [4]int{round / 2 % len(pools), round / 2 / len(pools) % len(pools), r.IntN(len(pools)), r.IntN(len(pools))}
			if len(fitting) > 0 && round%2 == 0 {
				from = fitting[r.IntN(len(fitting))]
				from[r.IntN(4)] = r.IntN(len(pools))
			}
			run.Begin(context.Background(), nil, nil)
			b := &flow.Batch{N: 1 + r.IntN(40)}
			var layout flow.Layout
			var operands []plan.Expr
			var columns [][]value.Value
			for j := range arities[i] {
				vals, v := drawColumn(r, from[j], b.N)
				columns, b.Cols, layout = append(columns, vals), append(b.Cols, v), append(layout, plan.Var(j+1))
				if operands = append(operands, &plan.Ref{Var: layout[j]}); j > 0 && v.Const && r.IntN(2) == 0 {
					operands[j] = &plan.Literal{Value: vals[0]}
				}
			}
			e := build(operands)
			if readsProperties(e) && slices.ContainsFunc(columns[0], isEntity) {
				run.End()
				continue // there is no graph to read
			}
			compiled := compiler.Compile(e, layout).(*apply)
			got, err := compiled.Eval(b)
			failed := false
			for row := 0; row < b.N && !failed; row++ {
				var args value.List
				for _, column := range columns {
					args = append(args, column[row])
				}
				want, wantErr := compiled.row(worker.Env(run.NewAccount(nil)), args)
				if failed = wantErr != nil; !failed && err == nil && value.Format(got.Get(row)) != value.Format(want) {
					t.Fatalf("%#v of %s is %s, want %s", e, value.Format(args), value.Format(got.Get(row)), value.Format(want))
				}
			}
			if failed != (err != nil) {
				t.Fatalf("%#v of %v: the error is %v, and a row fails: %v", e, columns, err, failed)
			}
			if !failed && got.Kind != batch.Null && !slices.Contains(fitting, from) {
				fitting = append(fitting, from)
			}
			run.End()
		}
	}
}

func TestMatcherAgreesWithRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	pieces := []string{"a", "b", ".", ".*", "[^a]", "(a|bb)+", "a?", "b{2,3}", "(?i:A)", "^", "$", `\b`, `\B`, "(?m:^)", "(?m:$)", "(?i:É)", `\x{FFFD}`, "é", "(?s:.)", `\n`, "(|a)*", ".*a.{12}"}
	for range 1500 {
		pattern := ""
		for range 1 + r.IntN(4) {
			pattern += pieces[r.IntN(len(pieces))]
		}
		re := regexp.MustCompile(`\A(?:` + pattern + `)\z`)
		texts := make([]string, 41)
		for i := range texts {
			for range r.IntN(1 + i/2) {
				texts[i] += []string{"a", "a", "b", "b", "b", "A", "\n", "é", "\xc3"}[r.IntN(5+i%5)]
			}
		}
		got := make([]bool, len(texts))
		newMatcher(re).matchAll(texts, got)
		for i, text := range texts {
			if got[i] != re.MatchString(text) {
				t.Fatalf("%q =~ %q is %v", text, pattern, got[i])
			}
		}
	}
}

func TestDigitsAreThoseOfStrconv(t *testing.T) {
	for n := uint64(0); n < 1e8; n += 1 + n/5000 {
		for _, n := range []uint64{n, 1e8 - 1 - n} {
			text, ends := []byte("x........"), []int{0, 0}
			written := writeShortNumbers(text, 1, []int64{int64(n), -1}, ends)
			if got := string(text[:ends[0]]); written != 1 || got != "x"+strconv.FormatUint(n, 10) {
				t.Fatalf("%d is written as %q", n, got)
			}
		}
	}
}

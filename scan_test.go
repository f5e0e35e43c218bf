package uniq_test

import (
	"database/sql"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
)

func TestScanConverts(t *testing.T) {
	db := open(t, ":memory:")
	for expression, want := range map[string]any{
		"200":                                 uint8(200),
		"3":                                   3.0,
		"4":                                   new(4),
		"null":                                (*string)(nil),
		"'x'":                                 sql.NullString{String: "x", Valid: true},
		"[1, 0.5]":                            []float32{1, 0.5},
		"vector([1, 2])":                      [2]float64{1, 2},
		"{a: [1], b: null}":                   map[string][]int{"a": {1}, "b": nil},
		"{b: 1.0, a: [null]}":                 json.RawMessage(`{"a":[null],"b":1.0}`),
		"date('2024-02-29')":                  time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC),
		"datetime('1969-12-31T23:59:59.25Z')": time.Date(1969, 12, 31, 23, 59, 59, 250e6, time.UTC),
		"localdatetime('2024-02-29T12:30')":   time.Date(2024, 2, 29, 12, 30, 0, 0, time.UTC),
		"duration('P1DT0.5S')":                24*time.Hour + time.Second/2,
		"{first_name: 'a', unused: true}":     struct{ FirstName, LastName string }{FirstName: "a"},
	} {
		dest := reflect.New(reflect.TypeOf(want))
		must(t, db.QueryRow(t.Context(), "RETURN "+expression+", 0", nil).Scan(dest.Interface(), nil))
		equal(t, dest.Elem().Interface(), want)
	}
}

func TestScanRefusesLoss(t *testing.T) {
	db := open(t, ":memory:")
	for expression, dest := range map[string]any{
		"256": new(uint8), "-1": new(uint), "1.5": new(int), "9007199254740993": new(float64), "1": new(string),
		"null": new(string), "[1]": new([2]int), "duration('P1M')": new(time.Duration), "{n: 'x'}": new(struct{ N int }),
	} {
		if e := failureOf(t, db.QueryRow(t.Context(), "RETURN "+expression+" AS c", nil).Scan(dest), uniq.ErrType); !strings.HasPrefix(e.Message, "column c: ") {
			t.Errorf("%q does not name the column", e)
		}
	}
	for _, dest := range [][]any{{}, {1}, {(*int)(nil)}} {
		failure(t, db.QueryRow(t.Context(), "RETURN 1", nil).Scan(dest...), uniq.ErrArgument)
	}
	failure(t, db.QueryRow(t.Context(), "UNWIND [] AS x RETURN x", nil).Scan(new(int)), uniq.ErrNoRows)

	rows, err := db.Query(t.Context(), "RETURN 1", nil)
	must(t, err)
	failure(t, rows.Scan(new(int)), uniq.ErrClosed)
	must(t, rows.Close())
	equal(t, rows.Values(), nil)
}

func TestEach(t *testing.T) {
	type paper struct {
		ID     int64    `uniq:",id"`
		Labels []string `uniq:",labels"`
		Name   string   `uniq:"title"`
		Year   *int
	}
	type citation struct {
		Type   string `uniq:",type"`
		Target int64  `uniq:",target"`
	}
	db := open(t, ":memory:")
	run(t, db, "CREATE (:Paper {title: 'a', year: 1})-[:CITES]->(:Paper {title: 'b'})")
	const match = "MATCH (p:Paper) WITH p ORDER BY p.title RETURN "
	ids := collect[int64](t, db, match+"id(p)", nil)
	labels := []string{"Paper"}
	equal(t, collect[paper](t, db, match+"p", nil), []paper{{ids[0], labels, "a", new(1)}, {ids[1], labels, "b", nil}})
	equal(t, collect[*paper](t, db, match+"p.title, p.year", nil), []*paper{{Name: "a", Year: new(1)}, {Name: "b"}})
	equal(t, collect[paper](t, db, match+"p.title", nil), []paper{{Name: "a"}, {Name: "b"}})
	equal(t, collect[[]any](t, db, match+"p.year", nil), [][]any{{int64(1)}, {nil}})
	equal(t, collect[map[string]any](t, db, match+"p.title AS t", nil), []map[string]any{{"t": "a"}, {"t": "b"}})
	equal(t, collect[citation](t, db, "MATCH ()-[r]->() RETURN r", nil), []citation{{"CITES", ids[1]}})
	for _, columns := range []string{"p.title, 1 AS other", "p.title, p.title AS title"} {
		failure(t, errorOf(uniq.Collect[paper](db.Query(t.Context(), match+columns, nil))), uniq.ErrArgument)
	}
	failure(t, errorOf(uniq.Collect[int](db.Query(t.Context(), "RETURN 1, 2", nil))), uniq.ErrArgument)
	failure(t, errorOf(uniq.Collect[int](db.Query(t.Context(), "UNWIND [1, 0] AS x RETURN 1 / x", nil))), uniq.ErrArithmetic)

	rows, err := db.Query(t.Context(), "UNWIND range(1, 1000000000) AS i RETURN i", nil)
	for _, err := range uniq.Each[int](rows, err) {
		must(t, err)
		break
	}
	equal(t, rows.Next(), false)
}

func TestResultsAreCopies(t *testing.T) {
	db := open(t, ":memory:")
	vector := []float32{1, 2}
	must(t, errorOf(db.Exec(t.Context(), "CREATE (:A {v: $v, m: {k: [1]}})", uniq.Params{"v": vector})))
	vector[0] = 9
	for range 2 {
		rows, err := db.Query(t.Context(), "MATCH (n) RETURN n", nil)
		must(t, err)
		equal(t, rows.Columns(), []string{"n"})
		rows.Columns()[0] = "changed"
		nodes, err := uniq.Collect[uniq.Node](rows, nil)
		must(t, err)
		n := nodes[0]
		equal(t, n.String(), "(:A {m: {k: [1]}, v: [1.0, 2.0]})")
		n.Labels[0], n.Properties["v"].([]float32)[1], n.Properties["m"].(map[string]any)["k"] = "B", 9, nil
	}
}

func TestScannedStringsAndListsAreTheCallersOwn(t *testing.T) {
	type row struct {
		I, Negated int64
		Text       string
		List, Pair []int64
	}
	letters := strings.Repeat("abcdefg", 40)
	rows := collect[row](t, open(t, ":memory:"), `UNWIND range(0, 4999) AS i
		RETURN i, substring($letters, i % 7, i % 150) AS text, range(i, i + i % 20 - 1) AS list, -i AS negated, [i, 7] AS pair`,
		uniq.Params{"letters": letters})
	equal(t, len(rows), 5000)
	for i, got := range rows {
		want := row{int64(i), int64(-i), letters[i%7:][:i%150], []int64{}, []int64{int64(i), 7}}
		for k := range i % 20 {
			want.List = append(want.List, int64(i+k))
		}
		equal(t, got, want)
		clear(got.List[:cap(got.List)])
		clear(got.Pair[:cap(got.Pair)])
	}
}

func TestAStructThatIsScannedIntoAgainKeepsNothing(t *testing.T) {
	type pair struct {
		I    int64
		Text string
	}
	type wider struct {
		I     int64
		Spare int64 `uniq:"-"`
	}
	rows, err := open(t, ":memory:").Query(t.Context(), `UNWIND range(0, 4999) AS i
		RETURN i / 2.0, date('2020-01-01') + duration({days: i % 31}), {i: i, text: CASE WHEN i % 10 > 0 THEN toString(i) END}, {i: i}`, nil)
	must(t, err)
	defer rows.Close()
	var pairs [2]pair
	var w wider
	var half float64
	var day uniq.Date
	i := 0
	for ; rows.Next(); i++ {
		got, want := &pairs[i/7%2], pair{I: int64(i)}
		if i%10 > 0 {
			want.Text = strconv.Itoa(i)
		}
		w.Spare = 1
		must(t, rows.Scan(&half, &day, got, &w))
		equal(t, *got, want)
		equal(t, w, wider{I: int64(i)})
		equal(t, []any{half, day}, []any{float64(i) / 2, uniq.Date{Year: 2020, Month: time.January, Day: 1 + i%31}})
	}
	equal(t, i, 5000)
}

func TestEveryDayIsReadAsItself(t *testing.T) {
	const days = 80_000
	rows, err := open(t, ":memory:").Query(t.Context(), `UNWIND range(0, $days - 1) AS i
		WITH date('1880-01-01') + duration({days: i}) AS day RETURN day, day AS again`, map[string]any{"days": days})
	must(t, err)
	defer rows.Close()
	i := 0
	for ; rows.Next(); i++ {
		var want, got uniq.Date
		want.Year, want.Month, want.Day = time.Date(1880, time.January, 1+i, 0, 0, 0, 0, time.UTC).Date()
		must(t, rows.Scan(&got, nil))
		if boxed := rows.Values()[1]; got != want || boxed != want {
			t.Fatalf("%v was read as %v and %v", want, got, boxed)
		}
	}
	equal(t, i, days)
}

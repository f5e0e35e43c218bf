package uniq_test

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"math"
	"net/netip"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
)

var (
	leapDay = uniq.Date{Year: 2024, Month: time.February, Day: 29}
	teaTime = uniq.LocalTime{Hour: 16, Minute: 30, Nanosecond: 5}
)

func TestValuesSurviveStorage(t *testing.T) {
	corner := func(x, y float64) uniq.Point { return uniq.Point{SRID: 7203, X: x, Y: y} }
	values := []any{
		true, int64(math.MinInt64), 1.5, "naïve", []any{int64(1), "two"}, []float32{0.1, 2},
		map[string]any{"a": []any{map[string]any{"b": nil}}},
		leapDay, uniq.Date{Year: -999_999_999, Month: time.January, Day: 1}, teaTime,
		uniq.Time{Clock: teaTime, Offset: -3600},
		uniq.LocalDateTime{Date: leapDay, Clock: teaTime},
		uniq.DateTime{Date: leapDay, Clock: teaTime, Offset: 3600, Zone: "Europe/Oslo"},
		uniq.Duration{Months: 1, Days: -2, Seconds: -3, Nanoseconds: 4},
		uniq.Point{SRID: 4979, X: 10, Y: 59, Z: 3},
		uniq.Polygon{Rings: [][]uniq.Point{{corner(0, 0), corner(1, 0), corner(0, 1)}}},
	}
	db := open(t, filepath.Join(t.TempDir(), "db"))
	must(t, errorOf(db.Exec(t.Context(), "UNWIND range(0, size($v) - 1) AS i CREATE ({i: i, v: $v[i]}); CHECKPOINT", uniq.Params{"v": values})))
	got := collect[any](t, db, "MATCH (n) RETURN n.v ORDER BY n.i", nil)
	must(t, db.Close())
	equal(t, got, values)
}

func TestGoValuesAsParameters(t *testing.T) {
	type (
		mood  string
		inner struct{ Depth uint8 }
	)
	seven, noon := 7, time.Date(2024, 2, 29, 12, 0, 0, 0, time.FixedZone("", 1800))
	db := open(t, ":memory:")
	for _, c := range []struct{ given, want any }{
		{int8(-3), int64(-3)},
		{float32(0.5), 0.5},
		{mood("calm"), "calm"},
		{&seven, int64(7)},
		{(*int)(nil), nil},
		{[]string(nil), []any{}},
		{[2]float32{1, 2}, []float32{1, 2}},
		{map[mood][]int{"k": {1}}, map[string]any{"k": []any{int64(1)}}},
		{json.RawMessage(`{"n": 9007199254740993}`), map[string]any{"n": int64(9007199254740993)}},
		{&noon, uniq.DateTime{Date: leapDay, Clock: uniq.LocalTime{Hour: 12}, Offset: 1800}},
		{-1500 * time.Millisecond, uniq.Duration{Seconds: -2, Nanoseconds: 500_000_000}},
		{sql.NullInt64{}, nil},
		{netip.MustParseAddr("127.0.0.1"), "127.0.0.1"},
		{struct {
			inner
			ID     int64  `uniq:",id"`
			Title  string `uniq:"title"`
			Year   int    `json:"year"`
			Note   string `uniq:"note,omitempty"`
			Hidden bool   `uniq:"-"`
		}{inner{2}, 1, "T", 2020, "", true}, map[string]any{"Depth": int64(2), "title": "T", "year": int64(2020)}},
	} {
		equal(t, collect[any](t, db, "RETURN $x", uniq.Params{"x": c.given})[0], c.want)
	}
}

func TestBadParameters(t *testing.T) {
	var loop any
	loop = &loop
	db := open(t, ":memory:")
	for _, c := range []struct {
		given any
		kind  uniq.ErrorKind
		says  string
	}{
		{[]any{1, map[string]any{"k": func() {}}}, uniq.ErrType, `parameter $x: element 1: key "k"`},
		{map[int]int{}, uniq.ErrType, "map[int]int"},
		{[]byte("x"), uniq.ErrType, "pass a string"},
		{uint64(math.MaxUint64), uniq.ErrArgument, "too large"},
		{"\xff", uniq.ErrArgument, "UTF-8"},
		{uniq.Date{Year: 2023, Month: time.February, Day: 29}, uniq.ErrArgument, "out of range"},
		{uniq.LocalTime{Hour: 24}, uniq.ErrArgument, "out of range"},
		{uniq.Point{SRID: 7203, Z: 1}, uniq.ErrArgument, "no Z"},
		{uniq.Path{}, uniq.ErrArgument, "0 nodes"},
		{loop, uniq.ErrLimit, "nested"},
	} {
		if e := failureOf(t, errorOf(db.Exec(t.Context(), "RETURN $x", uniq.Params{"x": c.given})), c.kind); !strings.Contains(e.Error(), c.says) {
			t.Errorf("%q does not say %q", e, c.says)
		}
	}
	failure(t, errorOf(db.Exec(t.Context(), "RETURN $x", nil)), uniq.ErrParameterMissing)
}

func TestEntitiesAsParameters(t *testing.T) {
	db := open(t, ":memory:")
	path := collect[uniq.Path](t, db, "CREATE p = (:A {s: 'it\\'s'})<-[:R {w: [1]}]-() RETURN p", nil)[0]
	equal(t, path.String(), `(:A {s: 'it\'s'})<-[:R {w: [1]}]-()`)
	equal(t, collect[uniq.Path](t, db, "RETURN $p", uniq.Params{"p": path})[0], path)
	reversed := path.Edges[0]
	reversed.Source, reversed.Target = reversed.Target, reversed.Source
	for _, missing := range []any{reversed, uniq.Node{ID: 12345}, uniq.Node{ID: -1}, uniq.Node{ID: path.Nodes[0].ID + 1<<40}} {
		failure(t, errorOf(db.Exec(t.Context(), "WITH $x AS x DETACH DELETE x", uniq.Params{"x": missing})), uniq.ErrEntityNotFound)
	}
}

func TestTemporalText(t *testing.T) {
	type moments struct {
		Date     uniq.Date
		Clock    uniq.LocalTime
		Time     uniq.Time
		Local    uniq.LocalDateTime
		Zoned    uniq.DateTime
		Duration uniq.Duration
	}
	const text = `{"Date":"2024-02-29","Clock":"16:30","Time":"16:30-01:00","Local":"2024-02-29T16:30",` +
		`"Zoned":"2024-02-29T16:30+01:00[Europe/Oslo]","Duration":"P1M2DT3S"}`
	var m moments
	must(t, json.Unmarshal([]byte(text), &m))
	back, err := json.Marshal(m)
	must(t, err)
	equal(t, string(back), text)
	equal(t, fmt.Sprint(m.Zoned.Time()), "2024-02-29 16:30:00 +0100 CET")
}

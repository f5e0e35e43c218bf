package uniq_test

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
)

func TestValuesAreTheCallersOwn(t *testing.T) {
	rows, err := open(t, ":memory:").Query(t.Context(), `UNWIND range(0, 4999) AS i
		RETURN i, CASE WHEN i % 3 > 0 THEN i / 2.0 END, left($long, i % 70 * (1 + i / 2500)), CASE WHEN i % 5 > 0 THEN [i] END`,
		uniq.Params{"long": strings.Repeat("x", 200)})
	if err != nil {
		t.Fatal(err)
	}
	kept := map[int][]any{}
	for i := 0; rows.Next(); i++ {
		if i%100 == 7 {
			clear(append(rows.Values(), "more")[:4])
		}
		if i%100 < 90 || i%2 == 0 {
			kept[i] = rows.Values()
		}
	}
	for i, got := range kept {
		want := []any{int64(i), nil, strings.Repeat("x", i%70*(1+i/2500)), nil}
		if i%3 > 0 {
			want[1] = float64(i) / 2
		}
		if i%5 > 0 {
			want[3] = []any{int64(i)}
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("row %d is %v, want %v", i, got, want)
		}
	}
	if len(kept) < 4000 || rows.Err() != nil {
		t.Fatalf("kept %d rows, with the error %v", len(kept), rows.Err())
	}
}

func TestValuesOfBuiltListsAndMaps(t *testing.T) {
	db := open(t, ":memory:")
	rows, err := db.Query(t.Context(), `UNWIND range(0, 99) AS i WITH i, CASE WHEN i % 3 > 0 THEN toString(i) END AS s
		RETURN [i, s], CASE WHEN i % 7 > 0 THEN {s: s, pair: [i, i / 2.0]} END, {even: i % 2 = 0}, [x IN range(1, i % 2) | {i: i}]`, nil)
	must(t, err)
	defer rows.Close()
	var all [][]any
	for rows.Next() {
		all = append(all, rows.Values())
		_ = append(all[len(all)-1][0].([]any), "must not reach the next row's list")
	}
	must(t, rows.Err())
	equal(t, len(all), 100)
	for i, got := range all {
		var s, entries any
		if i%3 > 0 {
			s = strconv.Itoa(i)
		}
		if i%7 > 0 {
			entries = map[string]any{"s": s, "pair": []any{int64(i), float64(i) / 2}}
		}
		equal(t, got, []any{[]any{int64(i), s}, entries, map[string]any{"even": i%2 == 0}, []any{map[string]any{"i": int64(i)}}[:i%2]})
	}
}

// unevenGraph has nodes and edges of several tables, with properties of many kinds, some missing,
// some long and some rare.
func unevenGraph(t *testing.T) *uniq.DB {
	t.Helper()
	db := open(t, t.TempDir(), uniq.Threads(3))
	_, err := db.Exec(t.Context(), `UNWIND range(0, 2999) AS i
		CREATE (a:A {
			i: i, half: CASE WHEN i % 3 > 0 THEN i / 2.0 END, word: ['x', 'y', null][i % 3], even: i % 2 = 0,
			day: date('1969-12-01') + duration({days: i}), text: CASE WHEN i / 70 = 20 THEN $long ELSE left($long, i % 200) END,
			list: range(1, i % 4), mixed: [1, 'one', 1.5][i % 3]
		})-[:R {i: i}]->(b:B {i: 'b' + i, doc: {n: [i]}})-[:S]->(c)
		FOREACH (_ IN range(1, 1 - i % 5) | SET a:Extra, c.vector = [1.5, 2.5])`, uniq.Params{"long": strings.Repeat("é", 9000)})
	must(t, err)
	for key := range 40 {
		run(t, db, fmt.Sprintf("UNWIND range(1, 5) AS i CREATE (:Rare {key%d: i})", key))
	}
	return db
}

// spoil overwrites whatever a caller could change in x.
func spoil(x any) {
	switch x := x.(type) {
	case []any:
		for _, item := range x {
			spoil(item)
		}
		clear(x[:cap(x)])
	case map[string]any:
		for _, entry := range x {
			spoil(entry)
		}
		clear(x)
	case uniq.Node:
		clear(x.Labels[:cap(x.Labels)])
		spoil(x.Properties)
	case uniq.Edge:
		spoil(x.Properties)
	case uniq.Path:
		clear(x.Nodes[:cap(x.Nodes)])
		clear(x.Edges[:cap(x.Edges)])
	}
}

// A row that is asked for again is copied alone, and so is the measure of those copied together.
func TestRowsCopiedTogetherMatchThoseCopiedAlone(t *testing.T) {
	db := unevenGraph(t)
	compare := func(q querier, text string, want int) {
		t.Helper()
		rows, err := q.Query(t.Context(), text, nil)
		must(t, err)
		count := 0
		for ; rows.Next(); count++ {
			together, alone := rows.Values(), rows.Values()
			scanned, pointers := make([]any, len(alone)), make([]any, len(alone))
			for i := range pointers {
				pointers[i] = &scanned[i]
			}
			must(t, rows.Scan(pointers...))
			if !reflect.DeepEqual(together, alone) || !reflect.DeepEqual(scanned, alone) {
				t.Fatalf("%s: row %d is %.500v, scanned %.500v and alone %.500v", text, count, together, scanned, alone)
			}
			spoil(together)
			spoil(scanned)
		}
		must(t, rows.Err())
		equal(t, count, want)
	}
	for range 2 {
		for text, want := range map[string]int{
			"MATCH (n) RETURN n":                     9200,
			"MATCH (n) RETURN n ORDER BY id(n) % 97": 9200,
			"MATCH (a:A) RETURN a.half, a.word, a.even, a.day, a.text, a.list, a.mixed, coalesce(a.half, 0)": 3000,
			"MATCH ()-[r]->() RETURN r, [r], {r: r, from: startNode(r)}":                                     6000,
			"MATCH (a:A) OPTIONAL MATCH p = (a {even: true})-[r]->(b) RETURN p, r, b, [b], {p: p}":           3000,
			"MATCH p = (:A)-[rs*0..2]->() RETURN p, rs, nodes(p)":                                            9000,
			"MATCH (a:A) WITH a.i % 300 AS k, collect(a) AS all RETURN all, [1, 2] ORDER BY k DESC":          300,
			"MATCH (a:A) WITH collect(a.i)[..9] AS some UNWIND range(1, 200) AS i RETURN some":               200,
		} {
			compare(db, text, want)
		}
		must(t, db.Checkpoint(t.Context()))
	}
	compare(db, "MATCH p = (a:A)-[r]->(b) FOREACH (_ IN range(1, a.i % 2) | DETACH DELETE b) RETURN a, r, b, p", 3000)
}

// A struct behind a pointer is filled from a map, and so is the measure of one filled from the columns.
func TestStructsReadFromColumnsMatchThoseReadFromMaps(t *testing.T) {
	type Inner struct{ Even bool }
	type record struct {
		*Inner
		ID      int64 `uniq:",id"`
		I       int32
		Half    *float64
		Word    string `uniq:"word"`
		Day     uniq.Date
		When    time.Time `uniq:"day_"`
		Text    string
		List    []int
		Missing string
	}
	db := unevenGraph(t)
	run(t, db, "MATCH (a:A) WHERE a.i % 4 < 2 SET a.Word = 'upper', a.w_ord = 'split', a.Half = CASE a.i % 8 WHEN 0 THEN 7 END")
	for _, text := range []string{
		"MATCH (a:A) RETURN a",
		"MATCH ()-[r]->() RETURN r",
		"MATCH (n:Rare) RETURN n",
		"MATCH (a:A) RETURN {i: a.i, word: a.word, Word: 'not this', half: a.half, day: a.day, list: a.list, even: a.even, id: 5}",
	} {
		direct, byMap := collect[record](t, db, text, nil), collect[*record](t, db, text, nil)
		equal(t, len(direct), len(byMap))
		for i := range byMap {
			if !reflect.DeepEqual(direct[i], *byMap[i]) {
				t.Fatalf("%s: row %d is %+v, want %+v", text, i, direct[i], *byMap[i])
			}
		}
	}
	for _, text := range []string{"MATCH (a:A) RETURN a", "MATCH (a:A) RETURN {i: a.i}"} {
		_, err := uniq.Collect[struct{ I int8 }](db.Query(t.Context(), text, nil))
		if got := failureOf(t, err, uniq.ErrType).Message; !strings.HasSuffix(got, "field I: cannot store 128 in Go's int8") {
			t.Errorf("%s: %s", text, got)
		}
	}
	_, err := uniq.Collect[record](db.Query(t.Context(), "UNWIND range(0, 9) AS i RETURN CASE WHEN i < 5 THEN {i: i} END", nil))
	failure(t, err, uniq.ErrType)
}

func TestListsScanIntoIntegers(t *testing.T) {
	db := open(t, ":memory:")
	const rows = "UNWIND range(0, 99) AS i RETURN "
	pairs, ranges := collect[[]int64](t, db, rows+"[i, -i]", nil), collect[[]int64](t, db, rows+"range(1, i % 3)", nil)
	for i := range int64(100) {
		equal(t, pairs[i], []int64{i, -i})
		equal(t, ranges[i], []int64{1, 2}[:i%3])
	}
	for _, list := range []string{"[i, nullIf(i, 50)]", "[i, 0.5]", "[x IN range(0, i) | nullIf(x, 50)]"} {
		failure(t, errorOf(uniq.Collect[[]int64](db.Query(t.Context(), rows+list, nil))), uniq.ErrType)
	}
}

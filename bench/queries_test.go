package main

import (
	"math"
	"regexp"
	"testing"

	"github.com/uniq-db/uniq"
)

func TestEveryQueryCompiles(t *testing.T) {
	db, err := uniq.Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	queries, err := (&suite{only: regexp.MustCompile(""), scale: 1}).queries("core", "varied", "lsqb", "types")
	if err != nil || len(queries) == 0 {
		t.Fatalf("%d queries: %v", len(queries), err)
	}
	for _, q := range queries {
		if _, err := db.Exec(t.Context(), q.Query, q.sets[0]); err != nil {
			t.Errorf("%s: %v", q.Name, err)
		}
	}
}

func TestVerdict(t *testing.T) {
	rows := func(rows ...[]any) outcome { return outcome{Rows: []table{rows}} }
	a, b := []any{1e10, "a", 0.3}, []any{2.0, nil, 1.5}
	const ordered, unordered = "RETURN x ORDER BY x", "WITH x ORDER BY x RETURN x"
	for _, c := range []struct {
		query string
		own   outcome
		want  string
	}{
		{ordered, rows([]any{int64(1e10), "a", math.Nextafter(0.3, 1)}, b), "agree"},
		{ordered, rows([]any{int64(1e10) + 1, "a", 0.3}, b), "**wrong**"},
		{ordered, rows(b, a), "**wrong**"},
		{unordered, rows(b, a), "agree"},
		{unordered, rows(a), "**wrong**"},
		{unordered, outcome{Failure: "no"}, "**failed**"},
	} {
		got, err := query{Query: c.query, sets: []params{nil}}.verdict(c.own, rows(a, b), outcome{})
		if got != c.want || (err == nil) != (c.want == "agree") {
			t.Errorf("%v under %q: %s, %v", c.own, c.query, got, err)
		}
	}
}

func TestNodesCompareByTheirProperties(t *testing.T) {
	peer := map[string]any{"_label": "Post", "id": 1e6, "score": nil, "tags": []any{1.0}}
	for id, want := range map[int64]bool{1e6: true, 1e6 + 1: false} {
		own := uniq.Node{Properties: map[string]any{"id": id, "tags": []any{int64(1)}}}
		if sameValue(own, peer) != want {
			t.Errorf("%v against %v is not %t", own, peer, want)
		}
	}
}

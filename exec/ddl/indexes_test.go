package ddl_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
)

// indexCases has each kind of index, with conditions on (n:A) that it must serve.
var indexCases = []struct {
	index      string
	conditions []string
}{
	{"INDEX x FOR (n:A) ON (n.a)", []string{
		"n.a = $v", "$v = n.a", "n.a IN [$v, $w]", "n.a IN $list", "n.a > $v", "$v >= n.a", "n.a >= $v AND n.a < $w", "n.a STARTS WITH $text",
		"n.a = $v OR n.a = $w",
	}},
	{"INDEX x FOR (n:A) ON (n.a, n.b)", []string{
		"n.a = $v", "n.b = $w AND n.a = $v", "n.a = $v AND n.b <= $w", "n.a IN $list AND n.b IN $list", "n.a = $v AND n.b STARTS WITH $text",
	}},
	{"INDEX x FOR (n) ON (n.a)", []string{"n.a = $v", "n.a < $v"}},
	{"INDEX x FOR (n:A) ON (uid(n))", []string{"uid(n) = $uid", "uid(n) IN [$uid, $v]"}},
	{"JSON INDEX x FOR (n:A) ON (n.doc) PATH '$.tags[*]'", []string{
		"$v IN json_path(n.doc, '$.tags[*]')", `$v IN json_path(n.doc, "$['tags'].*")`, "$v IN n.doc.tags", "n.doc.tags[0] = $v",
		"any(tag IN n.doc.tags WHERE tag > $v)",
	}},
	{"JSON INDEX x FOR (n:A) ON (n.doc) PATH '$.at.year'", []string{
		"n.doc.at.year = $v", "n.doc['at'].year > $v AND n.doc.at.year <= $w", "json_value(n.doc, '$.at.year') IN $list", "n.doc.at.year = 2020",
	}},
	{"JSON INDEX x FOR (n:A) ON (n.doc) PATH '$.parts[*].id'", []string{
		"$v IN json_path(n.doc, '$.parts[*].id')", "n.doc.parts[0].id > $v AND n.doc.parts[-1].id < $w",
	}},
	{"JSON INDEX x FOR (n:A) ON (n.doc) PATH '$..id'", []string{"$v IN json_path(n.doc, '$..id')"}},
}

type generator struct{ *rand.Rand }

func (g generator) value() any {
	return []any{
		g.IntN(6), g.IntN(6), g.IntN(6), float64(g.IntN(12)) / 2, g.text(), g.text(), nil, g.IntN(2) == 0,
		math.NaN(), []any{g.IntN(2)}, int64(1)<<53 + int64(g.IntN(2)),
	}[g.IntN(11)]
}

func (g generator) text() string { return []string{"", "a", "ab", "abc", "b", "é"}[g.IntN(6)] }

func (g generator) list() []any {
	list := make([]any, g.IntN(4))
	for i := range list {
		list[i] = g.value()
	}
	return list
}

func (g generator) params() uniq.Params {
	doc := map[string]any{"tags": g.list(), "at": map[string]any{"year": g.value()}, "parts": []any{map[string]any{"id": g.value()}, map[string]any{"id": g.value()}}}
	delete(doc, []string{"tags", "at", "parts", "", "", ""}[g.IntN(6)])
	return uniq.Params{"v": g.value(), "w": g.value(), "list": g.list(), "text": g.text(), "doc": doc, "k": g.IntN(60)}
}

var writes = []string{
	"CREATE (:A {k: $k, a: $v, b: $w, doc: $doc})", "CREATE (:A {k: $k, a: $v, b: $w, doc: $doc})", "CREATE (:B:A {k: $k, a: $v, doc: $doc})",
	"CREATE (:B {k: $k, a: $v, b: $w, doc: $doc})", "UNWIND $list AS a CREATE (:A {k: $k, a: a, b: $w})", "CREATE (:A)",
	"MATCH (n {k: $k}) SET n.a = $v", "MATCH (n {k: $k}) SET n.b = $v, n.doc = $doc", "MATCH (n {k: $k}) SET n = {k: $k}",
	"MATCH (n {k: $k}) SET n.doc = {at: date('2020-05-01')}", "MATCH (n {k: $k}) SET n:A", "MATCH (n {k: $k}) REMOVE n:A",
	"MATCH (n {k: $k}) DELETE n", "MATCH (n:A) WHERE n.a = $v SET n.a = $w", "MERGE (n:A {a: $text}) SET n.k = $k",
	"UNWIND [$k, $k, 1] AS a MERGE (n:A {a: a, b: $text}) ON MATCH SET n.k = $k",
}

var errUndo = errors.New("undo")

func TestRandomWritesGiveTheSameRowsWithAndWithoutAnIndex(t *testing.T) {
	for seed, c := range indexCases {
		t.Run(c.index, func(t *testing.T) {
			g := generator{rand.New(rand.NewPCG(uint64(seed), 5))}
			const first = "CREATE (:A), (:B)"
			plain, indexed := open(t, first), open(t, first)
			for round := range 14 {
				if round == 2*(seed%2) {
					indexed.run("CREATE " + c.index)
				}
				seed, undo := g.Uint64(), round%5 == 3
				if got, want := writeAndRead(indexed, seed, c.conditions, undo), writeAndRead(plain, seed, c.conditions, undo); got != want {
					t.Fatalf("round %d: %s", round, firstDifference(got, want))
				}
				if round%4 == 1 {
					indexed.run("CHECKPOINT")
				} else if round%3 == 0 {
					indexed.reopen()
				}
			}
		})
	}
}

// writeAndRead writes in a transaction, and returns what the conditions find before and after.
func writeAndRead(db *database, seed uint64, conditions []string, undo bool) string {
	g := generator{rand.New(rand.NewPCG(seed, 6))}
	var found strings.Builder
	read := func(q fixture.Querier) {
		uids, err := fixture.Query(db.t.Context(), q, "MATCH (n) RETURN uid(n) AS u ORDER BY u", nil)
		db.must(err)
		for _, condition := range conditions {
			for range 4 {
				params := g.params()
				if params["uid"] = "none"; len(uids.Rows) > 0 {
					params["uid"] = uids.Rows[g.IntN(len(uids.Rows))][0]
				}
				result, err := fixture.Query(db.t.Context(), q, "MATCH (n:A) WHERE "+condition+" RETURN id(n)", params)
				db.must(err)
				fmt.Fprintln(&found, condition, params, "finds", rowsText(result))
			}
		}
	}
	read(db.DB)
	err := db.Update(db.t.Context(), func(tx *uniq.Tx) error {
		for range 30 {
			_, err := tx.Exec(db.t.Context(), writes[g.IntN(len(writes))], g.params())
			db.must(err)
		}
		if read(tx); undo {
			return errUndo
		}
		return nil
	})
	if !errors.Is(err, errUndo) {
		db.must(err)
	}
	return found.String()
}

func firstDifference(got, want string) string {
	wanted := strings.Split(want, "\n")
	for i, line := range strings.Split(got, "\n") {
		if line != wanted[i] {
			return "with the index " + line + "\nwithout " + wanted[i]
		}
	}
	return ""
}

func TestPlansFollowTheirArguments(t *testing.T) {
	db := open(t, "UNWIND range(1, 2000) AS i CREATE (:A {a: i, b: i % 100, doc: {x: [i], y: [-i], z: i % 50}})",
		"CREATE INDEX a FOR (n:A) ON (n.a)", "CREATE INDEX b FOR (n:A) ON (n.b)",
		"CREATE JSON INDEX x FOR (n:A) ON (n.doc) PATH '$.x[*]'", "CREATE JSON INDEX z FOR (n:A) ON (n.doc) PATH '$.z'")
	// Neighbours differ in their literals alone, and so share a cached plan.
	for _, c := range []struct{ condition, indexes, count string }{
		{"7 IN json_path(n.doc, '$.x[*]')", "x", "1"},
		{"7 IN json_path(n.doc, '$.y[*]')", "", "0"},
		{"7 IN json_path(n.doc, '$.x.*')", "x", "1"},
		{"n.doc['z'] = 7", "z", "40"},
		{"n.doc['w'] = 7", "", "0"},
		{"n.a > 10", "", "1990"},
		{"n.a > 1990", "a", "10"},
		{"n.a > 20", "", "1980"},
		{"n.b = 7 AND n.doc.z = 7", "b z", "20"},
		{"n.b = 7 AND n.doc.z = 8", "b z", "0"},
		{"n.a = 3 OR 4 IN n.doc.x OR n.b = 4 AND n.a < 200", "a x b", "3"},
	} {
		result := db.query("PROFILE MATCH (n:A) WHERE "+c.condition+" RETURN count(*)", nil)
		var used []string
		for _, match := range regexp.MustCompile(`index (\w+)`).FindAllStringSubmatch(result.Plan.String(), -1) {
			used = append(used, match[1])
		}
		if got := strings.Join(used, " "); got != c.indexes || rowsText(result) != c.count {
			t.Errorf("%s counts %s by the indexes %q, want %s by %q", c.condition, rowsText(result), got, c.count, c.indexes)
		}
	}
}

func TestDocumentKernelsAgreeWithBoxedValues(t *testing.T) {
	g, db := generator{rand.New(rand.NewPCG(2, 2))}, open(t)
	var docs []any
	for range 40 {
		docs = append(docs, g.params()["doc"])
	}
	db.query("UNWIND $docs AS doc CREATE (:A {doc: doc})", uniq.Params{"docs": append(docs, nil)})
	db.run("CHECKPOINT")
	const columns = ` RETURN $v IN doc.tags, $v IN json_path(doc, '$..id'), doc.at.year IN doc.tags, doc.at.year IN json_path(doc, '$.tags[*]'),
		json_value(doc, '$.tags[1]'), json_value(doc, '$.parts'), json_exists(doc, '$.at.year')`
	for range 30 {
		params := uniq.Params{"v": g.value(), "docs": append(docs, nil)}
		if got, want := db.rows("MATCH (n:A) WITH n.doc AS doc"+columns, params), db.rows("UNWIND $docs AS doc"+columns, params); got != want {
			t.Fatalf("for %v\n got %s\nwant %s", params["v"], got, want)
		}
	}
}

func TestEachConditionUsesItsIndex(t *testing.T) {
	params := generator{rand.New(rand.NewPCG(1, 1))}.params()
	params["uid"] = "none"
	for _, c := range indexCases {
		db := open(t, "UNWIND range(1, 200) AS i CREATE (:A {a: i, b: i, doc: {tags: [i], at: {year: i}, parts: [{id: i}]}})", "CREATE "+c.index)
		for _, condition := range c.conditions {
			if plan := db.query("EXPLAIN MATCH (n:A) WHERE "+condition+" RETURN n", params).Plan.String(); !strings.Contains(plan, "index x") {
				t.Errorf("%s does not use the %s:\n%s", condition, c.index, plan)
			}
		}
	}
}

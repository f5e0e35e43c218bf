package search_test

import (
	"math"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	_ "github.com/uniq-db/uniq/vector/coderhnsw"
)

const (
	documents = `CREATE (:Doc {id: 1, e: [1, 0], title: 'Graph databases', body: 'nodes and edges'}),
		(:Doc {id: 2, e: [0.6, 0.8], title: 'Vector search', body: 'nearest nodes in a graph of vectors'}),
		(:Doc {id: 3, e: vector([0, 2]), title: 'Cooking', body: ['red pepper', 'salt']}),
		(:Doc {id: 4, e: [0, 0], title: 7}), (:Doc {id: 5}), (:Other:Doc {id: 6, e: [-1, 0]}), (:Other {id: 7, e: [1, 0], title: 'graph'});`
	indexes = `CREATE VECTOR INDEX near FOR (d:Doc) ON (d.e); CREATE FULLTEXT INDEX words FOR (d:Doc) ON EACH [d.title, d.body];`
)

func TestProceduresGiveTheSameWithAndWithoutIndexes(t *testing.T) {
	for name, script := range map[string]string{"none": documents, "made after": documents + indexes, "made before": indexes + documents} {
		t.Run(name, func(t *testing.T) {
			db := open(t, script, tiny)
			for range 2 {
				wantProcedureRows(db)
				db.reopen()
			}
		})
	}
}

func wantProcedureRows(db *database) {
	const (
		near   = " YIELD node, distance, score RETURN node.id, distance, score"
		best   = " YIELD node, score RETURN node.id, score"
		both   = " YIELD node, score, vector_score, fts_score RETURN node.id, score, vector_score, fts_score"
		among  = "MATCH (d) WHERE d.id IN [2, 5, 6, 7] WITH collect(d) AS ds, collect(id(d)) + [-1, 99999] AS ids "
		hybrid = "CALL uniq.search('Doc', {vector: 'e', fts: 'title'}, 'cooking', [1, 0], "
	)
	for query, want := range map[string]string{
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 9)" + near:                                          "1 0 1; 2 0.4 0.6; 3 1 0; 6 2 -1",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 9, {max_distance: 0.5, exact: true})" + near:        "1 0 1; 2 0.4 0.6",
		"CALL uniq.vector.query('Doc', 'e', [0, 0.5], 2, {metric: 'l2'})" + near:                        "4 0.5 0.6667; 2 0.6708 0.5985",
		"CALL uniq.vector.query('Doc', 'e', [0, 1], 1, {metric: 'dot'})" + near:                         "3 -2 2",
		among + "CALL uniq.vector.query('Doc', 'e', [1, 0], 9, {among: ds, ef: 5})" + near:              "2 0.4 0.6; 6 2 -1",
		among + "CALL uniq.vector.query('Doc', 'e', [1, 0], 9, {among: ids})" + near:                    "2 0.4 0.6; 6 2 -1",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 9, {among: []})" + near:                             "",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 0)" + near:                                          "",
		"CALL uniq.vector.query('Doc', 'e', [0, 0], 3)" + near:                                          "",
		"CALL uniq.vector.query('Doc', 'e', null, 3)" + near:                                            "",
		"CALL uniq.vector.query('Nothing', 'e', [1, 0], 3)" + near:                                      "",
		"CALL db.idx.vector.query('Doc', 'e', [0, 1], 1) YIELD node, distance RETURN node.id, distance": "3 0",

		// Three titles of 2, 2 and 1 words: ln(1 + 2.5/1.5) · 2.2 / (1 + 1.2 · (0.25 + 0.75 · 2/(5/3))).
		"CALL uniq.fts.query('Doc', 'title', 'GRAPH', 9)" + best:                                "1 0.9066",
		"CALL uniq.fts.query('Doc', ['title', 'body'], 'graph', 9)" + best:                      "1 0.5044; 2 0.3902",
		among + "CALL uniq.fts.query('Doc', ['title', 'body'], 'graph', 9, {among: ds})" + best: "2 0.3902",
		`CALL uniq.fts.query('Doc', 'body', '"pepper salt" vec*', 9) YIELD node RETURN node.id`: "2",

		hybrid + "2)" + both: "3 0.03227 0 1.173; 1 0.01639 1 <nil>",
		hybrid + "3, {method: 'weighted', alpha: 0.8})" + both: "1 0.8 1 <nil>; 2 0.64 0.6 <nil>; 3 0.6 0 1.173",
		hybrid + "2, {alpha: 0}) YIELD node RETURN node.id":    "3; 1",
	} {
		db.want(query, want)
	}
}

func TestNeo4jSpellings(t *testing.T) {
	db := open(t, documents+indexes+"CREATE VECTOR INDEX far FOR (o:Other) ON (o.e) "+
		"OPTIONS {indexConfig: {`vector.dimensions`: 2, `vector.similarity_function`: 'euclidean'}}")
	const scores = " YIELD node, score RETURN node.id, score"
	db.want("CALL db.index.vector.queryNodes('near', 2, [1, 0])"+scores, "1 1; 2 0.8")
	db.want("CALL db.index.vector.queryNodes('far', 2, [1, 0])"+scores, "7 1; 6 0.2")
	db.want("CALL db.index.fulltext.queryNodes('words', 'graph')"+scores, "1 0.2293; 2 0.1774")
	db.want("CALL db.index.fulltext.queryNodes('words', 'graph', {skip: 1, limit: 1})"+scores, "2 0.1774")
	db.want("CALL db.index.fulltext.queryNodes('words', 'graph AND NOT edges')"+scores, "2 0.1774")
}

func TestBadInputIsNamedAndChangesNothing(t *testing.T) {
	db := open(t, documents+indexes)
	params := uniq.Params{"nan": []float32{1, float32(math.NaN())}, "inf": []float64{math.Inf(1), 0}}
	for query, want := range map[string]string{
		"CALL uniq.vector.query('Doc', 'e', [1, 0, 0], 3)":                         "3 dimensions where 2",
		"CALL uniq.vector.query('Other', 'e', [1], 3)":                             "1 dimensions where 2",
		"CALL uniq.vector.query('Doc', 'e', $nan, 3)":                              "element 1 of the vector is NaN",
		"CALL uniq.vector.query('Doc', 'e', $inf, 3)":                              "element 0 of the vector is infinity",
		"CALL uniq.vector.query('Doc', 'e', [1, 'x'], 3)":                          "not a number",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], -1)":                           "`k` must be an integer of at least 0",
		"CALL uniq.vector.query(null, 'e', [1, 0], 1)":                             "`label` must be a string",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 3, {exat: true})":              "did you mean `exact`",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 3, {ef: 0})":                   "`ef` must be",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 3, {nprobe: 2})":               "`nprobe` is for an ivf_pq index",
		"CALL uniq.vector.query('Doc', 'e', [1, 0], 3, {among: ['a']})":            "element 0 of `among`",
		"CALL uniq.fts.query('Doc', 'title', 'x', 3, {ef: 3})":                     "unknown option `ef`",
		"CALL uniq.search('Doc', {vectors: 'e'}, 'x', [1, 0], 3)":                  "did you mean `vector`",
		"CALL uniq.search('Doc', {vector: 'e'}, 'x', [1, 0], 3, {method: 'best'})": `unknown method "best"`,
		"CALL uniq.search('Doc', {vector: 'e'}, 'x', [1, 0], 3, {alpha: 2})":       "`alpha` must be from 0 to 1",
		"CALL db.index.vector.queryNodes('neer', 2, [1, 0])":                       "did you mean `near`",
		"CALL db.index.fulltext.queryNodes('words', 'graf~')":                      "fuzzy",
		"CREATE (:Doc {e: [1, 1]}), (:Doc {e: [1, 2, 3]})":                         "vector index `near` on Doc(e): the vector has 3 dimensions",
		"MATCH (d:Doc) SET d.e = $nan":                                             "NaN",
		"MATCH (d:Doc) SET d.e = 'text'":                                           "a list of numbers",
		"CREATE VECTOR INDEX FOR (d:Doc) ON (d.title)":                             "a list of numbers",
		"MATCH (d:Doc) RETURN d ORDER BY vector_distance(d.e, [1, 2, 3]) LIMIT 1":  "3 dimensions where 2",
	} {
		if got := db.show(query, params); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant an error with %s", query, got, want)
		}
	}
	wantProcedureRows(db)
}

func TestMisspeltNamesAreWarnedOf(t *testing.T) {
	db := open(t, documents)
	for _, c := range []struct{ label, property, want string }{
		{"Docs", "title", "no label `Docs`; did you mean `Doc`?"}, {"Doc", "titel", "did you mean `title`?"}, {"Doc", "title", ""},
	} {
		rows, err := db.Query(t.Context(), "CALL uniq.fts.query($l, $p, 'graph', 1)", uniq.Params{"l": c.label, "p": c.property})
		db.must(err)
		db.must(rows.Close())
		if w := rows.Warnings(); len(w) != min(1, len(c.want)) || len(w) == 1 && !strings.Contains(w[0].Message, c.want) {
			t.Errorf("%s.%s gave the warnings %v, want %q", c.label, c.property, w, c.want)
		}
	}
}

func TestHiddenNodesAreNotFound(t *testing.T) {
	db := open(t, "CREATE LABEL Other (id INT64, e VECTOR(2), title STRING);"+indexes+
		"CREATE (:Other:Doc {id: 1, e: [1, 0], title: 'x'}), (:Doc {id: 2, e: [0, 1], title: 'x'}); ALTER LABEL Other SET STATE hidden")
	const query = "CALL uniq.search('Doc', {vector: 'e', fts: 'title'}, 'x', [1, 0], 1) YIELD node RETURN node.id"
	db.want(query, "2")
	db.want("MATCH (d:Doc) RETURN d.id ORDER BY vector_distance(d.e, [1, 0]) LIMIT 1", "2")
	db.exec("ALTER LABEL Other SET STATE active", nil)
	db.want(query, "1")
}

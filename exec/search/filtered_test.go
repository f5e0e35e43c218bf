package search_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
)

// Some papers have no vector, a zero one, or the same one as others; some cite one paper twice.
const papers = `UNWIND range(0, size($vectors) - 1) AS i
	CREATE (:Paper {id: i, year: i % 10, doc: {kind: i % 3}, e: CASE WHEN i % 97 = 5 THEN null WHEN i % 97 = 6 THEN [x IN $vectors[0] | 0.0]
		WHEN i % 97 = 7 THEN $vectors[0] ELSE $vectors[i] END});
	CREATE (:Note {id: -1, e: $vectors[0]});
	MATCH (a:Paper), (b:Paper) WHERE a.id % 50 = b.id % 50 AND a.id < 100 CREATE (a)-[:CITES]->(b);
	MATCH (a:Paper {id: 1}), (n:Note) CREATE (a)-[:CITES]->(n);
	CREATE VECTOR INDEX near FOR (p:Paper) ON (p.e)`

func TestOrderingByDistanceKeepsItsMeaning(t *testing.T) {
	vectors := randomVectors(rand.New(rand.NewPCG(1, 2)), 700, 20)
	open := func(options ...uniq.Option) *database {
		db := open(t, "RETURN 1", options...)
		db.exec(papers, uniq.Params{"vectors": vectors})
		return db
	}
	plain := open(func(s *inside.Settings) { s.Engine.DisabledRules = []string{"search_vectors"} })
	databases := []*database{open(), open(tiny)}
	for _, query := range []string{
		"MATCH (p:Paper) RETURN p.id, vector_distance(p.e, $q) AS d ORDER BY d LIMIT $k",
		"MATCH (p:Paper) RETURN p.id ORDER BY vector_distance($q, p.e), p.id DESC SKIP 2 LIMIT $k",
		"MATCH (p:Paper) RETURN p.id ORDER BY vector_distance(p.e, $q, 'l2'), p.id LIMIT $k",
		"MATCH (p:Paper) RETURN p.id ORDER BY vector_similarity(p.e, $q) DESC, p.id LIMIT $k",
		"MATCH (p:Paper) WHERE p.year < 7 RETURN p.id, vector.similarity.cosine(p.e, $q) AS s ORDER BY s DESC, p.id LIMIT $k",
		"MATCH (p:Paper) WHERE p.e IS NOT NULL AND p.doc.kind = 1 RETURN p.id ORDER BY vector_distance(p.e, $q), p.id LIMIT $k",
		"MATCH (a:Paper)-[:CITES]->(p:Paper) RETURN a.id, p.id ORDER BY vector_distance(p.e, $q), p.id, a.id LIMIT $k",
		"MATCH (:Paper)-[:CITES]->(p) WITH DISTINCT p RETURN p.id ORDER BY vector_distance(p.e, $q), p.id LIMIT $k",
		"MATCH (a:Paper) OPTIONAL MATCH (a)-[:CITES]->(p:Paper) RETURN a.id, p.id ORDER BY vector_similarity(p.e, $q) DESC, p.id, a.id LIMIT $k",
		"MATCH (a:Paper {id: 9}), (p:Paper) WHERE p <> a RETURN p.id ORDER BY vector_distance(a.e, p.e), p.id LIMIT $k",
		"MATCH (a:Paper), (p:Paper) WHERE a.id IN [3, 4, 5] AND p.year > 1 RETURN a.id, p.id ORDER BY vector_distance(p.e, a.e), p.id, a.id LIMIT $k",
		"WITH $q AS q MATCH (p:Paper) WHERE p.year > 2 WITH p, vector_distance(p.e, q) AS d ORDER BY d, p.id LIMIT $k RETURN collect(p.id)",
		"MATCH (a:Paper) WHERE a.id IN [3, 4] CALL (a) { MATCH (p:Paper) RETURN p ORDER BY vector_distance(p.e, a.e), p.id LIMIT $k } RETURN a.id, p.id ORDER BY a.id, p.id",
	} {
		for _, q := range []any{vectors[0], vectors[1], make([]float32, 20), nil} {
			for _, k := range []int{0, 1, 5, 30, 690} {
				params := uniq.Params{"q": q, "k": k}
				want := plain.show(query, params)
				for _, db := range databases {
					if got := db.show(query, params); got != want || strings.HasPrefix(got, "error") {
						t.Fatalf("%s with k = %d\n got %.300s\nwant %.300s", query, k, got, want)
					}
				}
			}
		}
		if plan := databases[0].explain(query, uniq.Params{"q": vectors[0], "k": 5}); !strings.Contains(plan, "Nearest") {
			t.Errorf("%s does not use the index:\n%s", query, plan)
		}
	}
}

func (db *database) explain(query string, params uniq.Params) string {
	rows, err := db.Query(db.t.Context(), "EXPLAIN "+query, params)
	db.must(err)
	db.must(rows.Close())
	return fmt.Sprint(rows.Plan())
}

func TestExplainShowsTheChoice(t *testing.T) {
	vectors := randomVectors(rand.New(rand.NewPCG(1, 2)), 12000, 4)
	db := open(t, "CREATE VECTOR INDEX near FOR (p:Paper) ON (p.e) OPTIONS {ef_construction: 30}")
	db.exec("UNWIND range(0, 11999) AS i CREATE (:Paper {share: i % 100, e: $vectors[i]}); CHECKPOINT", uniq.Params{"vectors": vectors})
	const order = " RETURN p ORDER BY vector_distance(p.e, $q) LIMIT 10"
	for query, want := range map[string]string{
		"MATCH (p:Paper)" + order:                                                    "by hnsw traversal in near",
		"MATCH (p:Paper) WHERE p.share < 90" + order:                                 "by filtered hnsw traversal in near",
		"MATCH (p:Paper) WHERE p.share <= 1" + order:                                 "by exact scan in near",
		"MATCH (p:Paper) RETURN p ORDER BY exact(vector_distance(p.e, $q)) LIMIT 10": "Scan",
		"MATCH (p:Paper) RETURN p ORDER BY vector_distance(p.e, $q) DESC LIMIT 10":   "Scan",
	} {
		if plan := db.explain(query, uniq.Params{"q": vectors[0]}); !strings.Contains(plan, want) || want == "Scan" && strings.Contains(plan, "Nearest") {
			t.Errorf("%s: want %q in\n%s", query, want, plan)
		}
	}
}

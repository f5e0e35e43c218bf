package exec

import (
	"fmt"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestAlternativesStartFromTheirOwnNodes(t *testing.T) {
	w := taggedWorld(t, "split_patterns")
	w.rows(`CREATE INDEX FOR (a:A) ON (a.id)`)
	w.rows(`CREATE INDEX FOR (b:B) ON (b.y)`)
	for _, text := range []string{
		// Node 7 has an edge to tag 217, and so meets both alternatives.
		`MATCH (a:A)-[:F]->(t:T) WHERE a.id = 7 OR t.id = 217 RETURN a.id AS i, t.id AS j ORDER BY i, j`,
		`MATCH (a:A)-[:F]->(t:T) WHERE a.id = 7 OR t.id = 217 RETURN count(*), sum(t.id)`,
		`UNWIND [7, 217, null, 7] AS k MATCH (a:A)-[:F]->(t:T) WHERE a.id = k OR t.id = k RETURN k, count(*) ORDER BY k`,
		`MATCH (:B {id: 7})-[:G]->(u:T)<-[:G]-() WITH u MATCH (a:A)-[:F]->(t:T) WHERE a.id = u.id OR t = u RETURN count(*), sum(a.id)`,
		// The first alternative is null for a node that the second finds.
		`MATCH p = (b:B)-[:G]->(t:T) WHERE b.y = 3 OR t.id = 217 RETURN b.id AS i, t.id AS j, length(p) ORDER BY i, j`,
	} {
		w.expectPlanAndRows(text, "Union")
	}
}

// knottedWorld has cycles, self-loops and parallel edges among 600 nodes N, of which some are M too.
func knottedWorld(t *testing.T, disabled ...string) world {
	t.Helper()
	return newWorld(t, options.Engine{Threads: 1, BatchRows: 16, DisabledRules: disabled},
		`UNWIND range(0, 599) AS i CREATE (:N {id: i})`, `CREATE INDEX FOR (n:N) ON (n.id)`, `MATCH (n:N) WHERE n.id % 3 = 0 SET n:M`,
		`MATCH (a:N) UNWIND [1, 1, 599, a.id % 7, a.id * 5, 40] AS step MATCH (b:N {id: (a.id + step) % 600}) CREATE (a)-[:R {step: step}]->(b)`)
}

func TestShortPathsAreCountedLengthByLength(t *testing.T) {
	w := knottedWorld(t, "split_patterns")
	w.expectPlanAndRows(`MATCH (:N)-[:R*1..2]->(:N) RETURN count(*)`, "Union")
	w.expectPlanAndRows(`MATCH (a:N)-[:R*0..3]-(:N) WHERE a.id < 300 RETURN a.id % 4 AS k, count(*) ORDER BY k`, "Union")
}

func TestLastStepsOfPathsUseNoEdgeTwice(t *testing.T) {
	w := knottedWorld(t, "split_patterns", "unroll_lengths")
	for _, pattern := range []string{
		`(a:N)-[r:R*1..3]->(b)`, `(a:N)-[r:R*2..3]-(b:M)`, `(a:N)<-[r:R*0..2]-(b:N)`, `(a:N)-[r:R*1..4 {step: 1}]-(b)`, `(b:N {id: 7}) MATCH (a:N)-[r:R*1..4]-(b)`,
	} {
		// Where the edges are read, each path is listed on its own.
		const text = `MATCH %s WHERE a.id < 15 RETURN count(*), sum(a.id * 1000 + b.id%s)`
		want := w.rows(fmt.Sprintf(text, pattern, ` + 0 * size(tail(r))`))
		w.expect(fmt.Sprintf(text, pattern, ``), want...)
	}
}

func TestCasesOfAnOrAgreeWithTheWhole(t *testing.T) {
	w := knottedWorld(t, "split_patterns")
	w.rows(`MATCH (n:N) WHERE n.id % 5 > 0 SET n.x = n.id % 97`)
	splitting, split := w.with(options.Engine{Threads: 3, BatchRows: 7}), 0
	for _, pattern := range []string{
		`(a:N)-[r:R]-(b:N)`, `(a:N)-[r:R]->()-[:R]->(b:N)`,
		`(a:N)-[r:R]->(c) MATCH (c)<-[:R*1..2]-(b:N)`, `(z:N {id: 3})-[:R]->() WITH z MATCH (a:N)-[r:R]->(b:N)`,
	} {
		for _, cond := range []string{
			`a.id = 7 OR b.id = 8`,
			`a.id = 14 AND r.step = 1 OR b.x = 15 OR a.id IN [14, 16]`,
			`(a.x = 3 OR b.id = 100) AND (a.id < b.id OR b.x IS NULL)`,
			`(a.id = 9 OR b.id = 9) AND 10 / (a.id + b.id) >= 0 AND NOT (b)-[:R]->(a)`,
		} {
			for _, rest := range []string{
				`RETURN count(*)`,
				`RETURN DISTINCT b.x AS x ORDER BY x`,
				`RETURN a.x AS x, count(*), sum(r.step), count(DISTINCT b) ORDER BY x`,
				`OPTIONAL MATCH (b)-[:R]->(m:M) RETURN count(m), sum(a.id)`,
				`RETURN a.id AS i, r.step AS s, b.id AS j ORDER BY j DESC, s, i LIMIT 20`,
			} {
				text := `MATCH ` + pattern + ` WHERE ` + cond + ` ` + rest
				if splitting.expect(text, w.rows(text)...); splitting.plansWith(text, "Union") {
					split++
				}
			}
		}
	}
	if split < 50 {
		t.Errorf("only %d of 80 queries are split", split)
	}
}

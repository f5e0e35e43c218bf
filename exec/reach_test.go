package exec

import (
	"fmt"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestManyNodesAreSearchedFromAtOnce(t *testing.T) {
	w := knottedWorld(t, "search_frontiers")
	w.rows(`MATCH (n:M) WHERE n.id % 2 = 0 CREATE (n)-[:R {step: 40}]->(:Leaf {id: -1 - n.id})`)
	for _, edge := range []string{`-[:R*1..4]->`, `<-[:R*0..3]-`, `-[:R*1..3]-`, `-[:R*0..2]-`, `-[:R*1..5 {step: 40}]-`, `-[:R*1..9 {step: 40}]->`} {
		for _, starts := range []string{`a.id % 200 = 3`, `a.id % 9 = 0`, `a.id % 500 IN [3, 83]`} {
			w.expectPlanAndRows(fmt.Sprintf(`MATCH (a:N) WHERE %s WITH collect(a) AS all UNWIND all + all AS a
				MATCH (a)%s(b) RETURN DISTINCT b.id AS id ORDER BY id`, starts, edge), "from all rows")
		}
	}
}

// A walk may come back by the edge that it left by, and a trail may not.
func TestANodeReachesItselfOnlyByACycle(t *testing.T) {
	w := newWorld(t, options.Engine{}, `CREATE (a {n: 'loop'})-[:R]->(a), (b {n: 'twice'})-[:R]->(c)<-[:R]-(b), ({n: 'tree'})-[:R]->()-[:R]->(),
		(d {n: 'three'})-[:R]->()-[:R]->()-[:R]->(d), (e {n: 'four'})-[:R]->()<-[:R]-()-[:R]->()<-[:R]-(e),
		({n: 'tail'})-[:R]->(f)-[:R]->()-[:R]->(f)`)
	for edge, want := range map[string]string{
		`-[*..1]-`: `'loop'`, `-[*..2]-`: `'loop', 'twice'`, `-[*..3]-`: `'loop', 'three', 'twice'`,
		`-[*..4]-`: `'four', 'loop', 'three', 'twice'`, `-[*]-`: `'four', 'loop', 'three', 'twice'`, `-[*]->`: `'loop', 'three'`, `<-[*..2]-`: `'loop'`,
	} {
		const rest = ` WITH DISTINCT a.n AS n ORDER BY n RETURN collect(n)`
		w.expect(`MATCH (a)`+edge+`(a)`+rest, "[["+want+"]]")
		w.expect(`MATCH (a)`+edge+`(b) WITH DISTINCT a, b WHERE toString(id(a)) = toString(id(b))`+rest, "[["+want+"]]")
	}
}

func TestShortestPathsAreCountedWithoutBeingListed(t *testing.T) {
	w := knottedWorld(t, "count_without_listing")
	for _, text := range []string{
		`MATCH p = allShortestPaths((:N {id: 3})-[:R*]->(b:M)) RETURN length(p) AS l, count(*), sum(b.id) ORDER BY l`,
		`MATCH (a:N {id: 3})-[:R]->()-[:R]->() WITH a MATCH allShortestPaths((a)-[:R*0..4]-(b:N)) WHERE b.id > 9 RETURN b.id % 5 AS k, count(*) ORDER BY k`,
	} {
		w.expectPlanAndRows(text, ") counted")
	}
	// Each of 64 steps can be taken in two ways.
	w = newWorld(t, options.Engine{BatchRows: 16}, `UNWIND range(0, 64) AS i CREATE (:S {id: i})`,
		`MATCH (a:S), (b:S) WHERE b.id = a.id + 1 CREATE (a)-[:T]->(b), (a)-[:T]->(b)`)
	w.expect(`MATCH allShortestPaths((:S {id: 0})-[*..50]->(:S)) RETURN count(*)`, fmt.Sprintf("[%d]", 1<<51-2))
	w.expect(`MATCH p = allShortestPaths((:S {id: 0})-[*]->(:S)) RETURN max(length(p))`, "[64]")
	if err := w.failure(t.Context(), `MATCH allShortestPaths((:S {id: 0})-[*]->(:S)) RETURN count(*)`); err.Detail != "IntegerOverflow" {
		t.Errorf("too many paths to count give %v", err)
	}
}

package exec

import (
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestBranchesOfAUnionReduceTheirOwnRows(t *testing.T) {
	w := knottedWorld(t, "reduce_branches", "split_patterns", "count_without_listing", "collapse_rows")
	reducing := w.with(options.Engine{Threads: 3, BatchRows: 7})
	const none = `MATCH (n:N) WHERE n.id < 0 RETURN n, n.id AS x`
	for _, source := range []string{
		`CALL { MATCH (n:N)-[r:R]->() RETURN n, r.step AS x UNION ALL MATCH (n:M)<-[:R]-() RETURN n, CASE WHEN n.id % 2 = 0 THEN n.id / 4.0 END AS x }`,
		`CALL { ` + none + ` UNION ALL MATCH (n:M) RETURN n, n.id AS x }`,
		`CALL { ` + none + ` UNION ALL ` + none + ` }`,
		// Each subtotal is too large for an integer, and the total is not.
		`CALL { MATCH (n:N) WHERE n.id < 4 RETURN n, 9223372036854775807 AS x UNION ALL MATCH (n:N) WHERE n.id < 4 RETURN n, -9223372036854775807 AS x }`,
		`MATCH (m:N)-[:R]->() WHERE m.id < 3 CALL (m) { MATCH (m)-[r:R]->(n) RETURN n, r.step AS x UNION ALL MATCH (m)<-[:R]-(n:M) RETURN n, m.id AS x }`,
		`MATCH (a:N)-[r:R]->()-[:R]->(n:N) WHERE a.id = 7 OR n.id = 8 WITH n, r.step AS x`,
	} {
		for _, rest := range []string{
			`RETURN count(*), count(x), sum(x), avg(x), min(x), max(n.id)`,
			`RETURN count(1), sum(2), avg(3), min(4), count(DISTINCT 5)`,
			`RETURN 'all' AS k, count(*)`,
			`RETURN n.id % 3 AS k, count(DISTINCT n), count(*), avg(duration({days: n.id})) ORDER BY k`,
			`WITH n, x WHERE n.id % 2 = 0 UNWIND [1, 2] AS i RETURN i, sum(x), count(DISTINCT n.id % 10) ORDER BY i`,
			`WITH n, x ORDER BY x DESC, n.id LIMIT 9 RETURN x, n.id`,
		} {
			text := source + " " + rest
			reducing.expect(text, w.rows(text)...)
			if before, after := w.reductionsIn(text), reducing.reductionsIn(text); after < before+2 {
				t.Errorf("%s has %d aggregates and sorts, and %d without the rule", text, after, before)
			}
		}
	}
}

func TestBranchesListOnlyWhatFollowsAUnionNeeds(t *testing.T) {
	w := knottedWorld(t, "collapse_rows", "count_without_listing")
	w.expectPlanAndRows(`CALL { MATCH (:M)-[:R]->()-[:R]->(n) RETURN n.id % 50 AS x UNION MATCH (:M)<-[:R]-()<-[:R]-(n) RETURN n.id AS x } RETURN x ORDER BY x`, "Collapse")
}

// reductionsIn returns how many operators of a query's plan aggregate or sort.
func (w world) reductionsIn(text string) int {
	w.Helper()
	_, result, err := w.run(w.Context(), "EXPLAIN "+text)
	if err != nil {
		w.Fatalf("%s: %v", text, err)
	}
	var within func(*PlanNode) int
	within = func(node *PlanNode) (n int) {
		for _, child := range node.Children {
			n += within(child)
		}
		if name, _, _ := strings.Cut(node.Operator, " "); name == "Aggregate" || name == "Top" {
			n++
		}
		return n
	}
	return within(result.Plan())
}

package exec

import "testing"

func TestAnAggregateReadsAPropertyOnce(t *testing.T) {
	w := knottedWorld(t, "share_properties")
	w.rows(`MATCH (n:N), (m:M {id: n.id % 90}) CREATE (n)-[:S {step: CASE WHEN n.id % 4 > 0 THEN n.id END}]->(m)`)
	for _, text := range []string{
		`MATCH ()-[e:R|S]->() RETURN min(e.step), max(e.step), count(e.step), sum(e.step * 2), count(*)`,
		`MATCH (a:N)-[e:S]->() RETURN a.id % 7 AS k, sum(CASE WHEN e.step > 0 THEN 600 / e.step END), count(DISTINCT e.step) ORDER BY k`,
	} {
		w.expectPlanAndRows(text, "Project")
	}
}

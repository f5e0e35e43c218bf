package exec

import "testing"

func TestNodesThatARowHasAreNotScannedFor(t *testing.T) {
	w := knottedWorld(t, "seek_indexes")
	const some = `MATCH (:N {id: 3})-[r:R]->(n) `
	for _, text := range []string{
		some + `WITH collect(n) AS ns MATCH (m:M)-[:R]->(k) WHERE m IN ns RETURN m.id AS x, k.id AS y ORDER BY x, y`,
		// An id is not its node, and a null hides no other.
		some + `MATCH (z:N {id: 9}) WITH z, collect(n) + [null, id(z), 'a', [z]] + collect(r) AS ns MATCH (m) WHERE m IN ns RETURN m.id AS x ORDER BY x`,
		some + `OPTIONAL MATCH (n)-[:R]->(o:M) WITH o MATCH (m:N)<-[:R]-(k) WHERE o = m RETURN m.id AS x, k.id AS y ORDER BY x, y`,
	} {
		w.expectPlanAndRows(text, ") in ")
	}
}

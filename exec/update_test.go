package exec

import (
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// With batches of one row, nothing is computed ahead.
func TestSetSeesWhatEarlierRowsAndItemsWrote(t *testing.T) {
	const chain = `UNWIND range(0, 19) AS i CREATE (:N {id: i, x: i, y: 100 + i})`
	const links = `MATCH (a:N), (b:N) WHERE b.id = a.id + 1 OR b.id = a.id / 2 CREATE (a)-[:R {x: a.id}]->(b)`
	const pairs = `MATCH (a:N)-[r:R]->(b:N) WITH a, r, b ORDER BY a.id, b.id `
	const each = `MATCH (a:N)-[:R]->(b:N) WHERE b.id = a.id + 1 WITH a, b ORDER BY a.id `
	for _, text := range []string{
		each + `SET a.x = a.x + 1`, each + `SET a.x = a.y, a.y = a.x`, each + `SET a.y = a.x, a.x = a.x * 2`, each + `SET a.x = 1, a.x = a.x + a.id`,
		each + `SET b.x = a.x + b.x`, each + `SET b.x = a['x'] + 1`, each + `SET b.x = properties(a).x + 1`, each + `SET b.x = a {.*}.x + 1`,
		each + `SET b.y = size(keys(a)), b.z = 1`, each + `SET b.z = COUNT { (n:N) WHERE n.z >= 0 }`, each + `SET b.x = [n IN [a] | n.x][0] + 1`,
		each + `SET a.y = b.x + a.x, b.x = b.x + 50`, each + `SET b.x = {n: a}.n.x + 1`, each + `SET b.z = [a {.z}] IS NULL, b.x = size(toString(a.z))`,
		each + `WITH b, CASE WHEN a.id % 2 = 0 THEN {x: 7} ELSE a END AS row SET b.x = row.x + 1`,
		each + `WITH b, {x: a.id * 3} AS row SET b.x = row.x, b.y = row['x']`,
		pairs + `SET a.x = a.x + 1`, pairs + `SET b.x = b.x * 2 + a.id`, pairs + `SET r.x = r.x + 1, a.y = r.x`, pairs + `SET r.x = a.y, a.y = a.id`,
		pairs + `SET a.x = null, b.y = coalesce(b.x, -1)`,
	} {
		single := newWorld(t, options.Engine{BatchRows: 1}, chain, links, text)
		const state = `MATCH (a:N)-[r]->(b) RETURN a.id AS i, b.id AS j, properties(a), properties(r), properties(b) ORDER BY i, j`
		for _, rows := range []int{0, 3} {
			t.Run(text, func(t *testing.T) {
				newWorld(t, options.Engine{BatchRows: rows}, chain, links, text).expect(state, single.rows(state)...)
			})
		}
	}
	w := newWorld(t, options.Engine{}, chain, links, each+`SET b.x = a.x + b.x`)
	w.expect(`MATCH (n:N {id: 19}) RETURN n.x`, "[190]")
}

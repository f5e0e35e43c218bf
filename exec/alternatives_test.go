package exec

import (
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestJoinsOnAlternativesAgreeWithEveryPair(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"join_by_hash", "split_patterns"}},
		`UNWIND range(0, 599) AS i CREATE (:A {id: i, x: i % 400, name: 'n' + i % 300,
			odd: [i, toFloat(i), 'n' + i, [i, null], [i], null, 0.0 / 0][i % 7]})`,
		`UNWIND range(0, 499) AS i CREATE (:B {id: i, x: CASE WHEN i % 9 > 0 THEN i % 250 END, name: 'n' + i,
			odd: [toFloat(i), [i], i, 'n' + i, 0.0 / 0][i % 5]})`,
		`MATCH (a:A), (b:B {id: a.id % 50}) CREATE (a)-[:K]->(b)`)
	for _, settings := range []options.Engine{{Threads: 1}, {Threads: 3, BatchRows: 7}} {
		settings.DisabledRules = []string{"split_patterns"}
		hashed := w.with(settings)
		for _, cond := range []string{
			`a.id = b.id OR a.name = b.name`,
			`a.x = b.x OR b.id = a.x OR a.odd = b.odd`,
			`a.odd = b.odd OR a.odd = b.name`,
			`a.id IN [b.id, b.x]`,
			`a.x = b.x AND a.id < b.id OR a.name = b.name AND b.x > 100`,
		} {
			for _, text := range []string{
				`MATCH (a:A), (b:B) WHERE ` + cond + ` RETURN count(*)`,
				`MATCH (a:A), (b:B) WHERE ` + cond + ` RETURN a.id, b.id ORDER BY a.id, b.id`,
				`MATCH (a:A) OPTIONAL MATCH (b:B) WHERE ` + cond + ` RETURN a.id, b.id ORDER BY a.id, b.id`,
				`MATCH (a:A), (b:B)<-[:K]-() WHERE ` + cond + ` RETURN b.id, count(*) ORDER BY b.id`,
			} {
				if !hashed.plansWith(text, "CASE WHEN") {
					t.Errorf("%s is not joined by its alternatives", text)
				}
				hashed.expect(text, w.rows(text)...)
			}
		}
	}
}

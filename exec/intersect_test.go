package exec

import (
	"slices"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// Three hubs have lists so long that an edge to them is looked for from its other end.
func TestCyclesThroughHubsAgreeWithListing(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"intersect_lists"}},
		`UNWIND range(0, 1999) AS i CREATE (:P {id: i})`,
		`MATCH (a:P) UNWIND [a.id % 3, a.id % 5, a.id * 7 % 2000, a.id * 13 % 2000, a.id / 2] AS id MATCH (b:P {id: id}) CREATE (a)-[:K]->(b)`,
		`MATCH (a:P), (b:P) WHERE a.id < 2 AND b.id % 3 = 1 CREATE (a)-[:K]->(b)`,
		`MATCH (a:P) UNWIND [a.id % 4, a.id * 11 % 2000, (a.id + 1) % 2000] AS id MATCH (b:P {id: id}) CREATE (a)-[:L]->(b)`)
	other := w.with(options.Engine{Threads: 3, DisabledRules: []string{"reorder_patterns"}})
	for _, last := range []string{`-[:K]->`, `<-[:K]-`, `-[:K]-`, `-[]-`} {
		text := `MATCH (a:P)-[:L]->(hub) WITH a, hub ORDER BY a.id RETURN hub.id % 7 AS k, sum(COUNT { (a)-[:L]->()` + last + `(hub) }) ORDER BY k`
		if got, want := other.rows(text), w.rows(text); !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

package exec

import (
	"slices"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// taggedWorld has 4,000 nodes A and B, each with an edge to one of five tags and to one of 2,000.
func taggedWorld(t *testing.T, disabled ...string) world {
	t.Helper()
	w := newWorld(t, options.Engine{Threads: 1, BatchRows: 512, DisabledRules: disabled},
		`UNWIND range(0, 1999) AS i CREATE (:T {id: i})`, `CREATE INDEX FOR (t:T) ON (t.id)`,
		`UNWIND range(0, 3999) AS i CREATE (a:A {id: i, x: i % 97}), (b:B {id: i, y: CASE WHEN i % 7 > 0 THEN i % 89 END})
		WITH a, b, i UNWIND [i % 5, i * 31 % 2000] AS tag MATCH (t:T {id: tag}) CREATE (a)-[:F]->(t), (b)-[:G]->(t)`)
	if err := w.store.Checkpoint(t.Context()); err != nil {
		t.Fatal(err)
	}
	return w
}

// expectPlanAndRows checks that the rules that w lacks put a step into a plan, and change no row.
func (w world) expectPlanAndRows(text, step string) {
	w.Helper()
	want := w.rows(text)
	if len(want) == 0 || w.plansWith(text, step) {
		w.Errorf("%s gives no rows, or has %q without the rule", text, step)
	}
	// With BatchRows the plans are those of a large graph.
	for _, other := range []world{w.with(options.Engine{Threads: 3, BatchRows: 512}), w.with(options.Engine{Threads: 2, BatchRows: 7})} {
		if !other.plansWith(text, step) {
			w.Errorf("%s is planned without %q", text, step)
		}
		if got := other.rows(text); !slices.Equal(got, want) {
			w.Errorf("%s gives %v, want %v", text, got, want)
		}
	}
}

func TestSelectiveEndsMeetAtHubs(t *testing.T) {
	w := taggedWorld(t, "sample_hubs")
	for _, text := range []string{
		`MATCH (a:A {x: 3})-[:F]->(:T)<-[:G]-(b:B) WHERE b.y < 5 RETURN a.id AS i, b.id AS j ORDER BY i, j`,
		`MATCH (a:A {x: 3}) OPTIONAL MATCH (a)-[:F]->(:T)<-[:G]-(b:B) WHERE b.y < 5 RETURN a.id AS i, b.id AS j ORDER BY i, j`,
	} {
		w.expectPlanAndRows(text, "HashJoin")
	}
}

func TestAlternativesImplyConditionsOnEachNode(t *testing.T) {
	w := taggedWorld(t, "imply_conditions")
	const pattern, result = `MATCH (a:A)-[:F]->(t:T)<-[:G]-(b:B) WHERE t.id > 4 AND (`, `) RETURN a.id AS i, b.id AS j ORDER BY i, j`
	w.expectPlanAndRows(pattern+`a.x = 1 AND b.y = 1 OR b.y IS NULL AND a.x = 7`+result, "a.x IN [1, 7]")
	w.expectPlanAndRows(pattern+`a.x = 1 AND a.id < b.id OR a.x = 2 AND NOT b.y > 50 OR a.x = 3`+result, "a.x IN [1, 2, 3]")
	// One alternative asks nothing of a.
	if text := pattern + `a.x = 1 AND b.y = 1 OR b.y = 9` + result; !slices.Equal(w.with(options.Engine{}).rows(text), w.rows(text)) {
		t.Errorf("%s loses rows", text)
	}
}

func TestConditionsOnGroupedNodesComeFirst(t *testing.T) {
	w := taggedWorld(t, "push_filters")
	w.expectPlanAndRows(`MATCH (a:A)-[:F]->(t:T) WITH t AS u, sum(a.x) AS s WHERE u.id = 3 AND s > 0 RETURN s`, "Seek")
	w.expectPlanAndRows(`MATCH (:A)-[:F]->(t:T) WITH DISTINCT t WHERE t.id = 3 RETURN t.id`, "Seek")
	pushing := w.with(options.Engine{})
	pushing.expect(`MATCH (a:A)-[:F]->(t:T) WITH t AS u, count(*) AS n WHERE (u)<-[:G]-(:B {id: 1}) RETURN u.id AS i, n ORDER BY i`, "[1, 802]", "[31, 2]")
	pushing.expect(`MATCH (a:A) WITH count(*) AS n WHERE 1 = 2 RETURN n`)
	pushing.expect(`MATCH (a:A) WHERE a.id < 2 UNWIND [1, 1.0] AS x WITH x, count(*) AS n WHERE x IS :: INTEGER RETURN n`, "[4]")
}

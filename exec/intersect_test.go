package exec

import (
	"slices"
	"strings"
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

// tangle has two partitions, hubs, loops, parallel edges, and changes since its checkpoint.
var tangle = []string{
	`UNWIND range(0, 119) AS i CREATE (:P {id: i}), (:Q {id: i + 120})`,
	`MATCH (a) UNWIND [a.id % 3, a.id % 4, a.id * 7 % 240, a.id * 13 % 240, a.id / 2, a.id / 2, (a.id + 1) % 240] AS id MATCH (b {id: id}) CREATE (a)-[:K {w: id + a.id}]->(b)`,
	`MATCH (a) UNWIND [0, 1, 2, 2, a.id * 11 % 240, (a.id + 2) % 240, a.id / 4] AS id MATCH (b {id: id}) CREATE (a)-[:L {w: id}]->(b)`,
	`MATCH (a) WHERE a.id % 5 < 3 SET a:M`,
	`CHECKPOINT`,
	`MATCH (a:Q)-[k:K]->() WHERE k.w % 11 = 0 DELETE k CREATE (a)-[:L {w: 1}]->(a)`,
}

// agreeWithListing runs texts with each of several edges in place of EDGE, with and without intersecting.
func agreeWithListing(t *testing.T, plans string, texts ...string) {
	t.Helper()
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"intersect_lists"}}, tangle...)
	written := w.with(options.Engine{Threads: 1, BatchRows: 64, DisabledRules: []string{"reorder_patterns"}})
	ordered := w.with(options.Engine{Threads: 3})
	for _, text := range texts {
		for _, edge := range []string{`-[:K]->`, `<-[:K]-`, `-[:K|L]-`} {
			text := strings.ReplaceAll(text, "EDGE", edge)
			if !written.plansWith(text, plans) && !ordered.plansWith(text, plans) {
				t.Errorf("no plan of %s has %q", text, plans)
			}
			want := w.rows(text)
			written.expect(text, want...)
			ordered.expect(text, want...)
		}
	}
}

func TestRowsThatShareANodeAgreeWithListing(t *testing.T) {
	agreeWithListing(t, ") and (",
		`MATCH (a)-[:L]->(b) RETURN sum(a.id * COUNT { (a)-[:K]->()EDGE(b) })`,
		`MATCH (a)-[:L]->(b) RETURN sum(a.id * COUNT { (b)EDGE(:M)<-[:K]-(a) })`,
		`MATCH (a)-[:L]->(b) WHERE NOT EXISTS { (a)-[:K]-(:Q)EDGE(b) } RETURN sum(a.id * b.id)`,
		`MATCH (a)-[:L]->(b) OPTIONAL MATCH (a)-[k:K]->(m)EDGE(b) RETURN count(*), sum(k.w * b.id + m.id)`)
}

func TestListsAreSiftedAsRowsAreTested(t *testing.T) {
	agreeWithListing(t, " and not (",
		`MATCH (a:P)-[:K]->()-[:K]->(c) WHERE NOT (a)EDGE(c) RETURN a.id % 3 AS k, count(*) ORDER BY k`,
		`MATCH (a:P)-[:K]-()-[:K]-(c) WHERE NOT (c)EDGE(a) AND a <> c RETURN a.id % 3 AS k, count(*) ORDER BY k`,
		`MATCH (a)-[:L]->(b) RETURN sum(a.id * COUNT { (b)-[:K]-(c) WHERE NOT (c)EDGE(a) AND a <> c })`,
		`MATCH (a:P) RETURN sum(a.id * COUNT { (a)-[:K]->()-[:K]-()-[:K]-(c) WHERE NOT (c)EDGE(a) })`,
		`MATCH (a)-[:L]->()-[k:K]-(c) WHERE NOT (a)EDGE(c) RETURN sum(k.w * a.id + c.id)`,
		`MATCH (a)-[:L]->(b) WHERE NOT (b)EDGE(a) RETURN count(*)`,
		`MATCH (a) OPTIONAL MATCH (a)-[:L]->(n:Q) RETURN sum(COUNT { (a)-[:K]->(c) WHERE NOT (n)EDGE(c) })`)
	agreeWithListing(t, ") and (",
		`MATCH (a:P)-[:K]->()-[:K]->(c) WHERE (a)EDGE(c) RETURN a.id % 3 AS k, count(*) ORDER BY k`,
		`MATCH (a)-[l:L]->(b) WHERE (b)EDGE(a) RETURN sum(l.w)`)
}

package exec

import (
	"slices"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestRowsAreMergedEarlyOnlyWhereTheirValuesAreTheSame(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"aggregate_early"}},
		`UNWIND range(0, 199) AS i CREATE (:N {id: i})`,
		`MATCH (a:N), (b:N) WHERE (a.id + b.id) % 5 = 0 CREATE (a)-[:K {w: a.id % 3}]->(b), (b)-[:L {w: a.id % 7}]->(a)`,
		`MATCH (a:N), (b:N) WHERE a.id < 24 AND b.id % 40 = 0 CREATE (a)-[:ODD {w: [
			1, 1.0, 0.0, -0.0, null, [1], [1.0], '1', datetime('2020-01-01T01:00+01:00'), datetime('2020-01-01T00:00Z'), {a: 1}, {a: 1.0}
		][a.id % 12]}]->(b)`)
	if err := w.store.Checkpoint(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, result := range []string{
		`toStringOrNull(k.w) AS x, l.w AS y, count(*) ORDER BY x, y`,
		`toStringOrNull(CASE WHEN k.w = [1] THEN k.w[0] WHEN k.w = {a: 1} THEN k.w.a ELSE l.w END) AS x, count(*) ORDER BY x`,
		`max(toStringOrNull(k.w) + l.w), sum(size(toStringOrNull(k.w) + l.w))`,
	} {
		text := `MATCH (:N)-[k:K|ODD]->(:N)-[l:L]->(:N) RETURN ` + result
		want := w.rows(text)
		for _, other := range []world{w.with(options.Engine{Threads: 3}), w.with(options.Engine{Threads: 2, BatchRows: 7})} {
			if !other.plansWith(text, "k.w counted") {
				t.Errorf("%s merges no rows early", text)
			}
			if got := other.rows(text); !slices.Equal(got, want) {
				t.Errorf("%s gives %v, want %v", text, got, want)
			}
		}
	}
}

func TestScannedNodesNeedNotBeToldApart(t *testing.T) {
	w := knottedWorld(t)
	for text, want := range map[string]string{
		`MATCH (a:N)-[:R]->(:M) RETURN count(DISTINCT a) = COUNT { (n:N) WHERE (n)-[:R]->(:M) }`:            `[true]`,
		`MATCH (a:M) WHERE a.id < 30 RETURN count(DISTINCT a), count(DISTINCT a.id % 2)`:                    `[10, 2]`,
		`MATCH (a:M)-[:R]->() RETURN count(DISTINCT a), count(*)`:                                           `[200, 1200]`,
		`UNWIND [1, 2] AS i MATCH (a:M) RETURN count(DISTINCT a)`:                                           `[200]`,
		`OPTIONAL MATCH (a:M) WHERE a.id < 0 RETURN count(DISTINCT a)`:                                      `[0]`,
		`MATCH (:N {id: 0})-[:R]->(b) CALL (b) { MATCH (a:M) RETURN count(DISTINCT a) AS n } RETURN sum(n)`: `[1200]`,
	} {
		w.expect(text, want)
	}
	if text := `MATCH (a:M) WHERE a.id < 30 RETURN count(DISTINCT a) AS n`; w.plansWith(text, "DISTINCT") {
		t.Errorf("%s looks for repeats", text)
	}
}

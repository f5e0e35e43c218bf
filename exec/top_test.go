package exec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestWorkersShareTheBoundOfALargeLimit(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"keep_top"}},
		`UNWIND range(0, 19999) AS i CREATE (:P {id: i, few: i * 31 % 7, spread: i * 7919 % 20011, mixed: `+mixedValue+`,
			text: CASE WHEN i % 11 > 0 THEN 'the same start ' + toString(i * 613 % 5003) END})`)
	for _, keys := range []string{`p.spread`, `p.id DESC`, `p.id`, `p.few DESC, p.spread`, `p.text, p.id`, `p.text DESC, p.id`, `p.mixed, p.spread DESC`} {
		for _, page := range []string{`LIMIT 100`, `SKIP 600 LIMIT 5`} {
			text := fmt.Sprintf(`MATCH (p:P) RETURN p.id ORDER BY %s %s`, keys, page)
			want := w.rows(text)
			for threads := 2; threads <= 3; threads++ {
				w.with(options.Engine{Threads: threads, BatchRows: 8}).expect(text, want...)
			}
		}
	}
	// Every bound ties with many rows here, of which enough must be kept.
	w.with(options.Engine{Threads: 2, BatchRows: 8}).expect(`MATCH (p:P) WITH p.few AS few ORDER BY few LIMIT 900 RETURN few, count(*)`, `[0, 900]`)
}

// rankedWorld is knottedWorld with keys of every kind, which repeat and may be missing.
func rankedWorld(t *testing.T) world {
	t.Helper()
	w := knottedWorld(t, "cut_off_rows", "cut_off_groups")
	w.rows(`MATCH (n:N) WITH n, n.id AS i SET n.few = i * 31 % 7, n.mixed = ` + mixedValue + `,
		n.text = CASE WHEN i % 11 > 0 THEN 'the same start ' + toString(i * 613 % 101) END`)
	return w
}

func TestRowsAreCutOffAheadOfATopSort(t *testing.T) {
	w := rankedWorld(t)
	for _, rows := range []string{
		`MATCH (a:N)-[r:R]->(b) WHERE (a.id + b.id) % 3 > 0`,
		`MATCH (a:N) OPTIONAL MATCH (a)-[r:R]->(b:M) WHERE b.few > 4`,
		`MATCH (a:N) UNWIND [a.id % 9, 3] AS k MATCH (a)-[r:R]->(b) WHERE r.step > k`,
	} {
		for _, keys := range []string{`a.id DESC`, `a.few, a.text DESC`, `a.text, r.step`, `a.mixed DESC`, `a.id % 50, b.few DESC`} {
			for _, page := range []string{`LIMIT 1`, `SKIP 30 LIMIT 5`} {
				w.expectPlanAndRows(fmt.Sprintf(`%s RETURN a.id, r.step, b.id ORDER BY %s, a.id, r.step, b.id %s`, rows, keys, page), "Cutoff")
			}
		}
	}
	// Without the limit, the search would start from b.
	w.expectPlanAndRows(`MATCH (a:N)-[:R]->(b:N) WHERE b.few < 4 RETURN a.id, b.id ORDER BY a.id, b.id LIMIT 3`, "Cutoff")
	// The key fails for a node that the condition drops.
	w.expectPlanAndRows(`MATCH (a:N)-[:R]->(b:N) WHERE a.id + b.id * 0 <> 300 WITH a, b ORDER BY a.id / (a.id - 300), a.id, b.id LIMIT 3 RETURN a.id, b.id`, "Cutoff")
}

func TestOnlyTheBestGroupsAreMade(t *testing.T) {
	w := rankedWorld(t)
	for _, groups := range []string{
		`RETURN a.text AS x, b.few AS y, count(*) AS n, sum(r.step), count(DISTINCT b)`,
		`RETURN a.id / 4 AS x, 0 AS y, size(collect(b.id)) AS n`,
		`RETURN DISTINCT b.id % 40 AS x, a.text AS y, a.few AS n`,
		`WITH a, count(*) AS n RETURN a.few AS x, a.id AS y, n`,
		`WITH a, collect(r.step) AS steps WHERE NOT 0 IN steps RETURN a.id AS x, a.few AS y, size(steps) AS n`,
		// 1 and 1.0 are one group, and one key of the bound.
		`WITH CASE WHEN b.id % 2 = 0 THEN a.id % 60 ELSE a.id % 60 * 1.0 END AS k, count(*) AS n WITH k, n ORDER BY k LIMIT 17 RETURN toInteger(k) AS x, 0 AS y, n`,
	} {
		for _, order := range []string{`x, y, n LIMIT 4`, `x DESC, n, y SKIP 9 LIMIT 2`, `x, y DESC, n LIMIT 2000`} {
			text := `MATCH (a:N)-[r:R]->(b:N) ` + groups + ` ORDER BY ` + order
			if strings.HasSuffix(order, "2000") {
				w.with(options.Engine{Threads: 2, BatchRows: 7}).expect(text, w.rows(text)...)
			} else {
				w.expectPlanAndRows(text, "Cutoff")
			}
		}
	}
	// A condition on the groups may drop the best, and an aggregate is not known until all rows have come.
	for _, text := range []string{
		`MATCH (a:N)-[r:R]->() WITH a.text AS x, sum(r.step) AS n WHERE n % 5 = 0 RETURN x, n ORDER BY x LIMIT 3`,
		`MATCH (a:N)-[r:R]->() RETURN a.text AS x, sum(r.step) AS n ORDER BY n, x LIMIT 3`,
	} {
		w.with(options.Engine{Threads: 2, BatchRows: 7}).expect(text, w.rows(text)...)
	}
}

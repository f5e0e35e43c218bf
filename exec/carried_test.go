package exec

import (
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// Each of these would take gigabytes, or hours, if every row paid for the list that it shares.
func TestAListThatRowsShareIsPaidForOnce(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2}, `UNWIND range(0, 29999) AS i CREATE (:N {i: i})`)
	w = w.with(options.Engine{Threads: 2, MemoryLimit: 256 << 20})
	for _, list := range []string{`collect(n.i)`, `collect({i: n.i})`, `collect(n.i)[1..] + ['boxed']`} {
		all := `MATCH (n:N) WITH ` + list + ` AS all `
		w.expect(all+`UNWIND range(0, size(all) - 1) AS i WITH all, i ORDER BY -i RETURN count(all[i])`, "[30000]")
		w.expect(all+`MATCH (m:N) WITH all, m.i % 3 AS k, count(*) AS n RETURN size(all), sum(n), count(*)`, "[30000, 30000, 3]")
		w.expect(all+`MATCH (m:N) RETURN sum(size([x IN all WHERE x IS NOT NULL]) - m.i)`, "[450015000]")
	}
	w.expect(`MATCH (n:N) WITH n.i % 2 AS odd, collect(n.i) AS all UNWIND all AS i
		RETURN odd, max(i - reduce(s = odd, x IN all | s + x) / size(all)) ORDER BY odd`, "[0, 14999]", "[1, 14999]")
	w.rows(`MATCH (n:N) WITH collect(n) AS all
		FOREACH (i IN range(1, size(all) - 1) | FOREACH (a IN [all[i - 1]] | FOREACH (b IN [all[i]] | CREATE (a)-[:NEXT]->(b))))`)
	w.expect(`MATCH (a)-[:NEXT]->(b) WHERE b.i = a.i + 1 RETURN count(*)`, "[29999]")
}

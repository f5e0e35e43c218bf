package exec

import (
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestAnOptionalMatchIsRequiredJustWhereItsNullsAreDropped(t *testing.T) {
	w := knottedWorld(t, "require_optionals")
	requiring := w.with(options.Engine{Threads: 2, BatchRows: 7})
	for rest, required := range map[string]bool{
		`WITH a, b WHERE b.id > 5`: true, `WITH a, b.id * 2 AS k WHERE k IN [6, 12] OR k < a.id`: true, `WITH a, b WHERE b IS NOT NULL`: true,
		`WITH a, b WHERE NOT b IS NULL AND a.id > 2`: true, `WITH a, b WHERE NOT b:M`: true, `MATCH (b)-[:R]->()`: true,
		`OPTIONAL MATCH (b)-[e:R {step: 40}]->() WITH a, e WHERE e.step = 40`: true,

		`WITH a, b WHERE b IS NULL`: false, `WITH a, b WHERE b.id > 5 OR a.id > 5`: false, `WITH a, b WHERE NOT b.id IN []`: false,
		`WITH a, b WHERE NOT (b.id > 5 AND a.id < 0)`: false, `WITH a, b WHERE coalesce(b.id, 9) > 5`: false,
		`WITH a, b WHERE (b.id > 5) IS NULL`: false, `WITH a, b ORDER BY a.id, b.id LIMIT 50 WHERE b.id > 5`: false,
		`WITH a, max(b.id) AS n WHERE n > 2`: false, `WITH a, [b] AS l WHERE l IS NOT NULL`: false,
	} {
		text := `MATCH (a:N) OPTIONAL MATCH (a)-[:R {step: 3}]->(b) ` + rest + ` RETURN collect(a.id) IS NULL, count(*), sum(a.id)`
		if requiring.expect(text, w.rows(text)...); requiring.plansWith(text, "Optional") == required {
			t.Errorf("%s: the match is required: %v", text, !required)
		}
	}
}

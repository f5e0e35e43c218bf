package exec

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// agreeWithout runs texts on the tangle with and without some rules. Each plan must have words in it.
func agreeWithout(t *testing.T, rules []string, words string, pairs map[string]string) {
	t.Helper()
	plain := newWorld(t, options.Engine{Threads: 1, DisabledRules: rules}, tangle...)
	for _, settings := range []options.Engine{{Threads: 1}, {Threads: 3, BatchRows: 5}} {
		w := plain.with(settings)
		for text, same := range pairs {
			if !w.plansWith(text, words) {
				t.Errorf("the plan of %s lacks %q", text, words)
			}
			w.expect(text, plain.rows(same)...)
		}
	}
}

// The lists of hubs take several rounds, and for some rows only their last edge matches.
func TestExistsAgreesWithCounting(t *testing.T) {
	pairs := map[string]string{}
	for _, body := range []string{
		`(b)<-[:L]-(c) WHERE c.id > a.id`,
		`(b)<-[l:L]-(c) WHERE c.id + l.w = 2 * a.id`,
		`(b)<-[:L]-()-[:K]->(c) WHERE c.id > a.id + 200`,
		`MATCH (c) WHERE c.id % 3 = b.id % 3 AND c.id * 2 < a.id - 100`,
		`MATCH (b)<-[:L]-(c) OPTIONAL MATCH (c)-[:K]->(d:M) WHERE d.id > a.id WITH d WHERE d IS NULL`,
		`MATCH (b)<-[:L]-(c) WITH c ORDER BY c.id DESC LIMIT 2 WHERE c.id = a.id`,
	} {
		pairs[`MATCH (a)-[:L]->(b) WHERE NOT EXISTS { `+body+` } RETURN count(*), sum(a.id * b.id)`] =
			`MATCH (a)-[:L]->(b) WITH a, b, COUNT { ` + body + ` } AS n WHERE n = 0 RETURN count(*), sum(a.id * b.id)`
	}
	agreeWithout(t, []string{"join_by_hash", "simplify_expressions"}, "EXISTS", pairs)
}

func TestJoinsOnANodeAndValuesAgreeWithListing(t *testing.T) {
	pairs := map[string]string{}
	for _, text := range []string{
		`MATCH (a)-[k:K]->()-[:L]->(b) WHERE EXISTS { (b)-[l:L]-() WHERE l.w = k.w } RETURN count(*), sum(a.id * b.id)`,
		`MATCH (a)-[k:K]->()-[:L]->(b) OPTIONAL MATCH (b)-[l:L]-(c) WHERE l.w = k.w RETURN count(*), sum(a.id * c.id)`,
		`MATCH (a)-[k:K]-()-[:L]-(b) RETURN sum(a.id * COUNT { (b)-[l:L]-(:M) WHERE l.w = k.w })`,
	} {
		pairs[text] = text
	}
	agreeWithout(t, []string{"join_by_hash"}, "k.w, b", pairs)
}

func TestSearchesFromBothEndsAgreeWithWalkingFromOne(t *testing.T) {
	pairs := map[string]string{}
	for _, edge := range []string{`-[r:K*1..3]->`, `<-[r:K*0..2]-`, `-[r:L*..2]-`, `-[r:K*2..4]->`, `-[r:K*..3 {w: 3}]-`} {
		for _, where := range []string{`true`, `all(n IN nodes(p) WHERE n.id % 7 <> 3)`, `all(e IN r WHERE e.w < a.id + 200)`} {
			ends := `MATCH (a:P), (b) WHERE a.id % 17 = 1 AND b.id % 20 < 2 `
			into, open := `p = (a)`+edge+`(b) WHERE `+where, `p = (a)`+edge+`(c) WHERE c.id = b.id AND `+where
			pairs[ends+`RETURN sum(b.id * COUNT { MATCH `+into+` })`] = ends + `RETURN sum(b.id * COUNT { MATCH ` + open + ` })`
			pairs[ends+`AND EXISTS { MATCH `+into+` } RETURN sum(a.id * b.id)`] = ends + `AND EXISTS { MATCH ` + open + ` } RETURN sum(a.id * b.id)`
		}
	}
	agreeWithout(t, []string{"join_by_hash", "search_frontiers"}, "*", pairs)
}

func TestAFailureInASharedCountReachesTheCaller(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 4, BatchRows: 100}, `CREATE (h:Hub) WITH h UNWIND range(1, 2000) AS i CREATE (:P {n: i % 90})-[:L]->(h)`)
	const count = `MATCH (a:P)-[:L]->(h) RETURN sum(COUNT { MATCH (h)<-[:L]-(b) WHERE b.n / (a.n - %d) = 1000 })`
	for n := 0; n < 90; n += 8 {
		if err := w.failure(t.Context(), fmt.Sprintf(count, n)); !strings.Contains(err.Error(), "zero") {
			t.Fatal(err)
		}
		w.expect(fmt.Sprintf(count, 100), "[0]")
	}
}

func TestRowsShareACountOnlyWhereTheyAskTheSame(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1}, append(slices.Clone(tangle),
		`MATCH (a) SET a.g = a.id % 3, a.name = CASE WHEN a.id % 7 > 0 THEN 'n' + a.id % 2 END, a.two = [2, 2.0][a.id / 2 % 2]`)...)
	const rows = `MATCH (a)-[l:L]->(b) `
	for _, cond := range []string{
		`c.g < a.g`,
		`c.name = a.name OR c.g = l.w`,
		`c.id / a.two = 7`,
		`c.g = a.g AND c <> a`,
		`c.g = a.g AND NOT (c)-[:K]->(a)`,
		`c.g = a.g AND labels(c) = labels(a)`,
		`any(x IN [a.g, b.g] WHERE x = c.g)`,
	} {
		body := `{ MATCH (b)<-[:L]-()-[:K]-(c) WHERE ` + cond
		want := w.rows(rows + `WITH a, b, size(COLLECT ` + body + ` RETURN rand() }) AS n RETURN sum(a.id * n), count(CASE WHEN n > 0 THEN 1 END)`)
		text := rows + `RETURN sum(a.id * COUNT ` + body + ` }), count(CASE WHEN EXISTS ` + body + ` } THEN l END)`
		for _, settings := range []options.Engine{{Threads: 1}, {Threads: 3, BatchRows: 100}, {Threads: 1, BatchRows: 100, MemoryLimit: 1 << 20}} {
			settings.DisabledRules = []string{"hoist_properties"}[:settings.Threads/3]
			w.with(settings).expect(text, want...)
		}
	}
}

func TestACountThatIsComparedWithNoneIsAnExists(t *testing.T) {
	w := knottedWorld(t, "simplify_expressions")
	simplifying := w.with(options.Engine{Threads: 2})
	const count = `COUNT { (n)-[:R]->(m:M) WHERE m.id < 100 }`
	for _, test := range []string{count + ` %s %s`, `%[2]s %[1]s ` + count} {
		for _, op := range []string{"=", "<>", "<", "<=", ">", ">="} {
			// These share their cached plans.
			for _, limit := range []string{"0", "1", "0", "2", "0.0", "null", "[0]"} {
				text := `MATCH (n:N) WHERE ` + fmt.Sprintf(test, op, limit) + ` RETURN count(*), sum(n.id)`
				simplifying.expect(text, w.rows(text)...)
			}
		}
	}
	w.expectPlanAndRows(`MATCH (n:N) RETURN n.id AS id, `+count+` >= 1 ORDER BY id`, "EXISTS")
}

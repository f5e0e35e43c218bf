package exec

import (
	"slices"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestRememberedValuesAgreeWithComputedOnes(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"remember_values"}},
		`UNWIND range(0, 199) AS i CREATE (:P {id: i, name: 'n' + toString(i % 37), mixed: `+mixedValue+`, divisor: i % 5})`,
		`UNWIND range(200, 259) AS i CREATE (:Q {id: i, name: CASE WHEN i % 4 > 0 THEN 'Qq' + toString(i) END, mixed: i, divisor: 3})`,
		`MATCH (a), (b) WHERE (a.id * 31 + b.id * 17) % 19 = 0 AND a <> b CREATE (a)-[:K]->(b)`,
		`UNWIND range(1, 10000) AS i CREATE (:Q)`)
	others := []world{
		w.with(options.Engine{Threads: 4, BatchRows: 1000}), w.with(options.Engine{Threads: 3, BatchRows: 7}),
		// The table soon fills its share of the first limit, and never has room in the second.
		w.with(options.Engine{Threads: 1, BatchRows: 50, MemoryLimit: 2_700_000}), w.with(options.Engine{Threads: 1, BatchRows: 50, MemoryLimit: 2_000_000}),
	}
	const pairs = `MATCH (a)-[:K]->()-[:K]->(c) `
	for _, change := range []string{`RETURN 'none yet'`, `MATCH (n) WHERE n.id % 3 = 0 SET n.name = 'new' + toString(n.id % 11), n.divisor = 2`} {
		w.rows(change)
		for _, text := range []string{
			pairs + `WHERE left(a.name, 2) = left(c.name, 2) OR size(a.name) > size(c.name) RETURN count(*)`,
			pairs + `RETURN sum(CASE WHEN c.divisor > a.divisor THEN abs(60 / c.divisor) ELSE a.id END)`,
			pairs + `WHERE coalesce(a.mixed, 0) = coalesce(c.mixed, 1) OR a.id = 7 RETURN count(*)`,
			pairs + `WHERE toUpper(a.name) IN split(toUpper(c.name) + ' N3', ' ') RETURN count(*)`,
			pairs + `OPTIONAL MATCH (c)-[:K]->(d:Q) RETURN count(toLower(d.name) + toString(a.id))`,
		} {
			want := w.rows(text)
			for _, other := range others {
				if got := other.rows(text); !slices.Equal(got, want) || !other.plansWith(text, "remembered(") {
					t.Errorf("%s gives %v, want %v from remembered values", text, got, want)
				}
			}
		}
	}
	text := pairs + `WHERE abs(60 / c.divisor) + a.id > 0 RETURN count(*)`
	if got, want := others[0].failure(t.Context(), text), w.failure(t.Context(), text); got.Error() != want.Error() {
		t.Errorf("%s fails with %q, want %q", text, got, want)
	}
}

func TestResultsAreRememberedByTheValueOfAProperty(t *testing.T) {
	w := newWorldAt(t, t.TempDir(), options.Engine{Threads: 1, DisabledRules: []string{"remember_values"}},
		`UNWIND range(0, 499) AS i CREATE (:P {n: CASE WHEN i % 9 > 0 THEN i % 40 - 7 END, day: date('2020-01-25') + duration({days: i % 45})})`)
	if err := w.store.Checkpoint(t.Context()); err != nil {
		t.Fatal(err)
	}
	remembering := w.with(options.Engine{Threads: 2, BatchRows: 64})
	// The plans outlive the changes, which bring values out of their range and of other kinds.
	for _, change := range []string{`RETURN 1`, `MATCH (p:P {n: 3}) SET p.n = 900, p.day = date('1999-12-31')`, `MATCH (p:P {n: 4}) SET p.n = 4.0, p.day = null`} {
		w.rows(change)
		for _, key := range []string{
			`'#' + coalesce(toString(p.n), 'none')`, `p.day + duration({months: 1})`, `localdatetime({date: coalesce(p.day, date('2001-01-01'))})`,
			`CASE WHEN p.n <> 0 THEN toString(84 / p.n) END`, `toString(p.day) ENDS WITH '1'`,
		} {
			text := `MATCH (p:P) RETURN 0, ` + key + ` AS k, count(*) ORDER BY k`
			if remembering.expect(text, w.rows(text)...); change == `RETURN 1` && !remembering.plansWith(text, " by p.") {
				t.Errorf("%s remembers nothing", text)
			}
		}
	}
}

package exec

import (
	"slices"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// Each of 900 hubs has about twelve fans and twelve items. The floats are eighths, whose sums are
// exact in any order. A hub's integers overflow in one direction, and its neighbour's in the other.
// The hub that nobody follows has values that cannot be summed.
var hubs = []string{
	`UNWIND range(0, 899) AS i CREATE (:H {id: i, band: i % 4})`,
	`UNWIND range(0, 449) AS i CREATE (:F {id: i, age: i % 7, name: 'f' + toString(i % 100), score: CASE WHEN i % 5 > 0 THEN i / 8.0 END})`,
	`MATCH (f:F) UNWIND range(0, 11) AS k MATCH (h:H) WHERE h.id / 2 = (f.id * 7 + k * k * 3) % 450 CREATE (f)-[:FOLLOWS {w: k % 3}]->(h)`,
	`MATCH (h:H) WHERE h.id > 9 UNWIND range(0, 11) AS k WITH h, k, h.id * 12 + k AS i CREATE (h)-[:HAS {w: k}]->(:I {
		n: i % 17, text: 't' + toString(i % 301), kind: ['a', 'b', 'c'][i % 3], mixed: ` + mixedValue + `,
		score: CASE WHEN h.id % 9 > 0 AND k > 2 THEN i % 100 / 8.0 END, number: CASE WHEN h.id % 2 = 0 OR k < 3 THEN k ELSE k / 8.0 END,
		span: CASE WHEN h.id % 5 > 0 AND k > 0 THEN duration({days: i % 40, seconds: k}) END, huge: (1 - h.id % 2 * 2) * 4611686018427387904 + k})`,
	`CREATE (:H {id: -1})-[:HAS]->(:I {n: 'none', score: [1], number: true, span: 1})`,
}

const fansOfItems = `MATCH (f:F)-[e:FOLLOWS]->(h:H)-[r:HAS]->(i:I) `

func TestSubtotalsAgreeWithListingEveryMatch(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"join_subtotals", "split_aggregates"}}, hubs...)
	whole := []string{"split_aggregates"}
	others := []world{w.with(options.Engine{Threads: 4, DisabledRules: whole}), w.with(options.Engine{Threads: 3, BatchRows: 7, DisabledRules: whole})}
	split := w.with(options.Engine{Threads: 3, BatchRows: 7})
	for _, text := range []string{
		fansOfItems + `RETURN f.id AS id, sum(i.n), avg(i.n), count(i.score), count(*), min(i.text), max(r.w) ORDER BY id`,
		fansOfItems + `RETURN f.name AS name, sum(i.score), avg(i.score), sum(i.number), avg(i.number) ORDER BY name`,
		fansOfItems + `RETURN f.id AS id, sum(i.span), avg(i.span), sum(i.absent), avg(i.absent), max(i.absent) ORDER BY id`,
		fansOfItems + `RETURN f.id AS id, sum(i.huge), avg(i.huge) ORDER BY id`,
		fansOfItems + `RETURN sum(i.n * h.band), sum(f.age), avg(f.score), count(f.score), sum(h.id), max(f.name), count(DISTINCT f.age), min(i.mixed)`,
		fansOfItems + `RETURN e.w AS w, i.kind AS kind, count(*), sum(f.age), avg(i.n), max(toUpper(i.text)) ORDER BY w, kind`,
		fansOfItems + `WHERE i.n <> 2 AND f.age <> 3 RETURN f.id AS id, sum(100 / (i.n + 1)), count(DISTINCT i.kind), max(i.text) ORDER BY id`,
		fansOfItems + `WHERE f.id + h.id < 0 OR f.name < 'a' RETURN sum(i.n), avg(i.n), count(*), max(i.n), sum(f.age)`,
		`MATCH (f:F)-[:FOLLOWS]->(h:H)-[:HAS]->(i:I), (f)-[:FOLLOWS]->(:H) RETURN f.id AS id, sum(i.huge), avg(i.span), avg(i.n), sum(f.age), count(*) ORDER BY id`,
		`UNWIND [2, 3, 3] AS k ` + fansOfItems + `RETURN k, f.age % k AS band, sum(i.n), sum(k), avg(i.score) ORDER BY k, band`,
	} {
		want := w.rows(text)
		split.expect(text, want...)
		for _, other := range others {
			if !other.plansWith(text, "partial ") {
				t.Errorf("%s is planned without subtotals", text)
			}
			for range 2 {
				if got := other.rows(text); len(want) == 0 || !slices.Equal(got, want) {
					t.Errorf("%s gives %v, want %v", text, got[:min(3, len(got))], want[:min(3, len(want))])
				}
			}
		}
	}
}

func TestSubtotalsFailAsListingDoes(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"join_subtotals"}}, hubs...)
	other := w.with(options.Engine{Threads: 4})
	for _, call := range []string{
		`sum(i.text)`, `avg(i.text)`, `sum(CASE WHEN r.w = 3 THEN [i.n, i.n] ELSE i.n END)`, `sum(abs(i.huge))`,
		`avg(CASE WHEN r.w = 1 THEN i.span ELSE i.n END)`, `sum(CASE WHEN h.id % 2 = 1 THEN i.span ELSE i.n END)`,
	} {
		text := fansOfItems + `RETURN f.id, ` + call
		if got, want := other.failure(t.Context(), text), w.failure(t.Context(), text); got.Error() != want.Error() || !other.plansWith(text, "partial ") {
			t.Errorf("%s fails with %q, want %q from subtotals", call, got, want)
		}
	}
}

func TestSubtotalsAreNotHeldWhereMemoryIsShort(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1}, hubs...)
	text := fansOfItems + `RETURN sum(i.n), sum(f.age)`
	short := w.with(options.Engine{Threads: 1, MemoryLimit: 400_000})
	if !w.plansWith(text, "partial ") || short.plansWith(text, "partial ") {
		t.Error("subtotals must be planned exactly where they have room")
	}
}

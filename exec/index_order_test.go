package exec

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

// mixedValue gives one of many values, of several kinds, for the integer i.
const mixedValue = `[i % 13, i % 13 + 0.5, toFloat(i % 5), 'k' + toString(i % 17), i % 2 = 0, [i % 3, null], date('2020-01-01') + duration({days: i % 7}), 0.0 / 0.0][i * 7 % 8]`

// plansWith reports whether an operator of the statement's plan has words in its detail.
func (w world) plansWith(text, words string) bool {
	w.Helper()
	_, result, err := w.run(w.Context(), "EXPLAIN "+text)
	if err != nil {
		w.Fatalf("%s: %v", text, err)
	}
	var within func(*PlanNode) bool
	within = func(n *PlanNode) bool {
		return strings.HasPrefix(n.Operator, words) || strings.Contains(n.Detail, words) || slices.ContainsFunc(n.Children, within)
	}
	return within(result.Plan())
}

func TestWalkingAnIndexAgreesWithSorting(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{"walk_indexes"}},
		`UNWIND range(0, 2999) AS i CREATE (:P {id: i * 7919 % 3001, age: i % 61, mixed: `+mixedValue+`, score: CASE WHEN i % 9 > 0 THEN i END})`,
		`UNWIND range(4000, 4199) AS i CREATE (:Q:P {id: i, age: i % 61, mixed: i, score: -i})`,
		`CREATE INDEX FOR (p:P) ON (p.id)`, `CREATE INDEX FOR (p:P) ON (p.age, p.id)`,
		`CREATE INDEX FOR (p:P) ON (p.mixed, p.id)`, `CREATE INDEX FOR (p:P) ON (p.score)`)
	walking := []world{w.with(options.Engine{Threads: 4}), w.with(options.Engine{Threads: 3, BatchRows: 7})}
	r := rand.New(rand.NewPCG(5, 5))
	// A ~ stands for the direction.
	queries := []struct {
		text  string
		walks bool
	}{
		{`MATCH (p:P) RETURN p.id, p.age ORDER BY p.id~`, true},
		{`MATCH (p:P) RETURN toString(p.mixed IS NULL) + toString(p.age) AS s, p.id AS id ORDER BY id~`, true},
		{`MATCH (p:P) WHERE p.id > 700 RETURN p.id AS id ORDER BY id~`, true},
		{`MATCH (p:P) WHERE 2000 >= p.id >= 1990 AND p.age <> 3 RETURN p.id ORDER BY p.id~`, true},
		{`MATCH (p:P) WHERE p.id < null RETURN p.id ORDER BY p.id~`, true},
		{`MATCH (p:P) RETURN p.age, p.id ORDER BY p.age~, p.id~`, true},
		{`MATCH (p:P) RETURN p.age ORDER BY p.age~`, true},
		{`MATCH (p:P {age: 5}) RETURN p.id ORDER BY p.id~`, true},
		{`MATCH (p:P) RETURN p.mixed, p.id ORDER BY p.mixed~, p.id~`, true},
		{`MATCH (p:P) WHERE p.mixed > 2 RETURN p.mixed, p.id ORDER BY p.mixed~, p.id~`, true},
		{`MATCH (p:P) WHERE p.mixed >= [1] RETURN p.mixed, p.id ORDER BY p.mixed~, p.id~`, true},
		{`MATCH (p:P) WHERE p.mixed STARTS WITH 'k1' RETURN p.mixed, p.id ORDER BY p.mixed~, p.id~`, true},
		{`MATCH (p:P) WHERE p.score < 2500 RETURN p.score ORDER BY p.score~`, true},
		{`MATCH (p:P) WITH p ORDER BY p.id~ WITH collect(p.id) AS ids UNWIND ids AS id RETURN id`, true},
		{`MATCH (p:P) WITH p ORDER BY p.id~ RETURN p.age, collect(p.id)[..3]`, true},
		{`MATCH (p:P) WITH p ORDER BY p.id~ RETURN DISTINCT p.age`, true},
		{`MATCH (p:P) RETURN p.score ORDER BY p.score~`, false},
		{`MATCH (p:P) WHERE p.score % 7 = 1 RETURN p.id ORDER BY p.id~`, false},
		{`MATCH (p:P) WHERE p.id > 9 AND p.id > 2000 AND p.id <> 2500 RETURN p.id ORDER BY p.id~`, false},
		{`MATCH (p:P) RETURN p.age, p.id ORDER BY p.age~, -p.id`, false},
		{`MATCH (p:P) WHERE p.age IN [2, 1] RETURN p.id ORDER BY p.id~`, false},
	}
	for round, change := range []string{
		`RETURN 'none yet'`,
		`MATCH (p:P) WHERE p.id % 11 = 0 DELETE p`,
		`MATCH (p:P) WHERE p.id % 7 = 0 WITH p, p.id AS i SET p.id = -i - 1, p.age = i % 5, p.mixed = ` + mixedValue,
		`MATCH (p:P) WHERE p.id % 13 = 0 REMOVE p:P`,
		// The plans that took each node to have an id are now wrong.
		`CREATE (:P {age: 5})`,
	} {
		w.rows(change)
		for _, q := range queries {
			for _, direction := range []string{"", " DESC"} {
				text := strings.ReplaceAll(q.text, "~", direction)
				if round < 4 && walking[0].plansWith(text, " in order") != q.walks {
					t.Errorf("%s: want a walk to be %v", text, q.walks)
				}
				for _, page := range []string{"", fmt.Sprintf(" SKIP %d LIMIT %d", r.IntN(2)*r.IntN(3000), r.IntN(40))} {
					want := w.rows(text + page)
					for _, other := range walking {
						other.expect(text+page, want...)
					}
				}
			}
		}
	}
}

package exec

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestMergingManyRowsWithoutAnIndexIsMergingEachInTurn(t *testing.T) {
	values := []string{"1", "1.0", "2", "3", "2.5", "'a'", "'b'", "'1'", "[1]", "[1.0]", "true", "0.0 / 0.0", "date('2020-01-01')"}
	clauses := []string{
		`MERGE (x:X {k: row.a})`,
		`MERGE (x {k: row.a, j: row.b}) ON MATCH SET x.seen = coalesce(x.seen, 0) + 1`,
		`MERGE (x:X {k: row.a}) ON CREATE SET x.k = row.b`,
		`MERGE (x:X {k: row.a}) ON MATCH SET x += {k: row.b}`,
		`MERGE (x:X:Y {k: row.a}) ON MATCH SET x = {j: row.b}, x:Z`,
		`MERGE (x:X {k: toUpper(toStringOrNull(row.a) + '') IS NULL, j: 'j' + size(coalesce(toStringOrNull(row.b), ''))})`,
		`MATCH (o:X {n: 0}) MERGE (x:X {k: o.k}) ON MATCH SET x.k = row.a`,
		`MATCH (o:X {n: 0}) MERGE (x:X {k: row.a}) ON CREATE SET o.k = row.b`,
	}
	const nodes = `UNWIND range(0, 11) AS n CREATE (x:X {n: n, k: [1, 2.0, 'a', [1]][n % 4]}) WITH x WHERE x.n % 3 = 0 SET x:Y`
	r := rand.New(rand.NewPCG(5, 5))
	for round := range 10 * len(clauses) {
		settings, clause := options.Engine{Threads: 1, BatchRows: []int{0, 2, 5}[round%3]}, clauses[round%len(clauses)]
		together, singly := newWorld(t, settings, nodes), newWorld(t, settings, nodes)
		var rows, want []string
		for range 40 {
			row := "{a: " + values[r.IntN(len(values))] + ", b: " + values[r.IntN(len(values))] + "}"
			rows, want = append(rows, row), append(want, singly.rows("WITH "+row+" AS row "+clause+" RETURN id(x)")...)
		}
		text := "UNWIND [" + strings.Join(rows, ", ") + "] AS row " + clause + " RETURN id(x)"
		if got := together.rows(text); !slices.Equal(got, want) {
			t.Fatalf("%s gives %v, want %v", text, got, want)
		}
		const all = `MATCH (x) RETURN id(x), labels(x), properties(x)`
		together.expect(all, singly.rows(all)...)
	}
}

func TestMergingManyRowsWithoutAnIndexScansOnce(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1}, `UNWIND range(0, 99) AS i CREATE (:X {k: i})`)
	_, result, err := w.run(t.Context(), `PROFILE UNWIND range(50, 149) AS i MERGE (:X {k: i})`)
	if err != nil {
		t.Fatal(err)
	}
	var scanned func(*PlanNode) int64
	scanned = func(n *PlanNode) (rows int64) {
		for _, child := range n.Children {
			rows += scanned(child)
		}
		if n.Operator == "Scan" {
			rows += n.Rows
		}
		return rows
	}
	if rows := scanned(result.Plan()); rows != 100 || result.Stats().NodesCreated != 50 {
		t.Errorf("scanned %d rows, and made %d nodes", rows, result.Stats().NodesCreated)
	}
}

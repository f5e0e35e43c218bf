package exec

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/options"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// world is an engine over a database in memory.
type world struct {
	*testing.T
	*Engine
	store *storage.Store
}

func newWorld(t *testing.T, settings options.Engine, setup ...string) world {
	t.Helper()
	return newWorldAt(t, storage.InMemory, settings, setup...)
}

// newWorldAt is for a test that needs checkpoints, which give the planner the ranges of properties.
func newWorldAt(t *testing.T, path string, settings options.Engine, setup ...string) world {
	t.Helper()
	store, err := storage.Open(path, storage.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	w := world{t, NewEngine(settings), store}
	for _, text := range setup {
		w.rows(text)
	}
	return w
}

func (w world) with(settings options.Engine) world { return world{w.T, NewEngine(settings), w.store} }

// run returns each row as the text of a list, and the closed result.
func (w world) run(ctx context.Context, text string) (rows []string, _ *Result, _ error) {
	stmt, err := w.Prepare(text)
	if err != nil {
		return nil, nil, err
	}
	var source Source
	if stmt.Kind() == plan.Write {
		if source.Tx, err = w.store.Begin(ctx); err == nil {
			defer source.Tx.Rollback()
		}
	} else if source.Snapshot, err = w.store.Snapshot(); err == nil {
		defer source.Snapshot.Release()
	}
	if err != nil {
		return nil, nil, err
	}
	result := &Result{}
	defer result.Close()
	if err := stmt.Run(ctx, source, nil, result); err != nil {
		return nil, nil, err
	}
	columns, err := result.Next()
	for ; columns != nil; columns, err = result.Next() {
		for i := range columns[0].N {
			var row value.List
			for _, column := range columns {
				row = append(row, column.Get(i))
			}
			rows = append(rows, value.Format(row))
		}
	}
	if err == nil && source.Tx != nil {
		err = source.Tx.Commit(ctx)
	}
	return rows, result, err
}

func (w world) rows(text string) []string {
	w.Helper()
	rows, _, err := w.run(w.Context(), text)
	if err != nil {
		w.Fatalf("%s: %v", text, err)
	}
	return rows
}

func (w world) expect(text string, want ...string) {
	w.Helper()
	if got := w.rows(text); !slices.Equal(got, want) {
		w.Errorf("%s gives %v, want %v", text, got, want)
	}
}

func (w world) failure(ctx context.Context, text string) *fault.Error {
	w.Helper()
	_, _, err := w.run(ctx, text)
	e, ok := errors.AsType[*fault.Error](err)
	if !ok {
		w.Fatalf("%s: got %v, want a fault", text, err)
	}
	return e
}

const people = `UNWIND range(0, 39999) AS i CREATE (:P {id: i, age: i * 7919 % 61, name: 'n' + toString(i * 31 % 39989), score: CASE WHEN i % 9 > 0 THEN i % 1000 / 8.0 END})`
const friends = `MATCH (a:P) UNWIND [1, 7, a.age * a.age] AS step MATCH (b:P) WHERE b.id = (a.id + step) % 40000 CREATE (a)-[:K {w: step % 5}]->(b)`

// The random comparison uses graphs of a few nodes. These are large enough for direct tables,
// shared groups, marked lists and the passing of rows between goroutines.
func TestWorkersAndRulesAgreeOnALargeGraph(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1, DisabledRules: []string{
		"count_without_listing", "collapse_rows", "mask_nodes", "intersect_lists", "aggregate_early", "keep_top", "search_frontiers",
		"group_by_nodes", "group_in_pieces", "join_subtotals", "inline_projections", "hoist_properties", "remember_values",
	}}, people, `CREATE INDEX FOR (p:P) ON (p.id)`, friends)
	others := []world{w.with(options.Engine{Threads: 4}), w.with(options.Engine{Threads: 3, BatchRows: 100})}
	for _, text := range []string{
		`MATCH (a:P) RETURN a.name AS name, count(*) AS n, min(a.score), sum(a.id) ORDER BY n DESC, name`,
		`MATCH (a:P)-[k:K]->(b) RETURN a.age AS age, k.w AS w, count(DISTINCT b.age), sum(b.score), max(b.name) ORDER BY age, w`,
		`MATCH (a:P)-[:K]->(b) RETURN a.id AS x, b.name AS y, count(*) AS n ORDER BY n DESC, y DESC, x SKIP 500 LIMIT 700`,
		`MATCH (a:P)-[:K]->()-[:K]->(c) RETURN a.age % 2 = 0 AS even, a.age AS age, sum(c.age), count(c.score) ORDER BY age`,
		`MATCH (a:P)-[:K]-(b)-[:K]-(c) WHERE a <> c RETURN count(*)`,
		`MATCH (a:P)-[:K]-(b) MATCH (b)-[:K]-(c) WITH a.age AS age, c.score AS s, c.age * 2 AS d, c.id % 3 AS m RETURN age, sum(s), max(s), avg(d), min(m), max(m) ORDER BY age`,
		`MATCH (a:P)-[k:K]-(b) MATCH (b)-[:K]-(c) RETURN (a.score > 60 OR c.score < 9) XOR (k.w = 1 AND NOT c.name CONTAINS '7') AS x, count(*) ORDER BY x`,
		`MATCH (a:P)-[:K]-(b) MATCH (b)-[:K]-(c) WHERE NOT (a.score > 60 OR c.score IN [1, 2.5]) OR a.score IS NULL AND c.age = 3 RETURN count(*)`,
		`MATCH (a:P)-[:K]-(b)-[:K]-(c) WHERE a.age = 5 AND NOT (a)-[:K]-(c) RETURN count(*)`,
		`MATCH (a:P)-[:K]-(b)-[:K]-(c)-[:K]-(a) RETURN count(*)`,
		`MATCH (a:P {age: 3})-[:K*1..3]-(b) RETURN count(DISTINCT b)`,
		`MATCH (a:P), (b:P) WHERE a.name = b.name AND a.id < b.id RETURN a.id AS x, b.id ORDER BY x`,
		`MATCH (a:P) WHERE a.name CONTAINS '77' RETURN a.id`,
		`MATCH (a:P) WHERE a.name =~ 'n[12]+3.*' RETURN DISTINCT a.age`,
		`MATCH (a:P) WHERE a.score > 3 RETURN a.id SKIP 20000 LIMIT 3`,
		`MATCH (a:P) WITH a ORDER BY a.name, a.id MATCH (a)-[k:K {w: 2}]->(b) WHERE b.id = a.id + 7 RETURN a.age, collect(b.id)[..3]`,
		`MATCH (a:P) RETURN a.age AS age, collect(a.score), collect(DISTINCT a.id % 977), collect(a.name)[-1] ORDER BY age`,
		`MATCH (a:P) WITH a ORDER BY a.score DESC, a.id RETURN collect(a.id), collect(DISTINCT a.age)`,
		`MATCH (a:P) WITH a ORDER BY a.name, a.id WITH a.age AS age, collect(a.id) AS ids RETURN age, ids ORDER BY age`,
		`MATCH (a:P)-[:K]-(b) RETURN a.id AS id, a.name, count(DISTINCT b.id), size(collect(b)), sum(b.age) ORDER BY id`,
		`MATCH (a:P)-[:K]-(b) WITH DISTINCT a.id AS id, b.age % 3 AS band RETURN band, count(*) ORDER BY band`,
		`MATCH (a:P) RETURN a.id / 2 AS pair, max(a.name), min(a.score), avg(a.age), percentileDisc(a.age, 1) ORDER BY pair`,
		`MATCH (a:P) RETURN a.id % 19997 AS k, max(a.name), min(CASE WHEN a.age < 9 THEN [a.id] ELSE a.age END), sum(duration({days: a.age})) ORDER BY k`,
		`MATCH (a:P) RETURN a.age % 3 AS k, percentileCont(a.score, 0.3) ORDER BY k`,
		`MATCH (a:P), (b:P) WHERE a.score = b.score AND a.age = b.age + 0.0 RETURN a.age AS age, sum(b.id) ORDER BY age`,
		`MATCH (a:P) WITH a.age AS age, max(a.score) AS best MATCH (b:P) WHERE b.age = age AND b.score = best RETURN b.id AS id ORDER BY id`,
		`UNWIND ['1', '23', 'x'] AS part OPTIONAL MATCH (a:P) WHERE a.name CONTAINS part RETURN part, a.id`,
		`UNWIND ['1', '23', 'x'] AS part CALL (part) { MATCH (a:P) WHERE a.name CONTAINS part RETURN sum(a.age) AS n, collect(a.id) AS ids } RETURN part, n, ids`,
		`UNWIND [3, 4] AS i RETURN i, COLLECT { MATCH (a:P) WHERE a.name ENDS WITH toString(i) RETURN DISTINCT a.age ORDER BY a.age DESC LIMIT 40 }`,
		`MATCH (a:P) WHERE a.name CONTAINS '1' RETURN a.age AS x UNION MATCH (a:P)-[:K]->(b) WHERE a.name < b.name RETURN a.age + b.age AS x`,
	} {
		want := w.rows(text)
		for _, other := range others {
			// The second run has the buffers of the first.
			for range 2 {
				if got := other.rows(text); len(want) == 0 || !slices.Equal(got, want) {
					t.Errorf("%s: %d rows that differ from the %d of plain operators on one thread", text, len(got), len(want))
				}
			}
		}
	}
}

func TestOnePlanServesStatementsOfOneShape(t *testing.T) {
	w := newWorld(t, options.Engine{})
	w.expect(`RETURN 6 / 3 AS x`, "[2]")
	w.expect(`RETURN 1000 / 10 AS x`, "[100]")
	first, _ := w.Prepare(`RETURN 6 / 3 AS x`)
	same, _ := w.Prepare(`RETURN 8 / 2 AS x`)
	named, _ := w.Prepare(`RETURN 8 / 2`)
	renamed, _ := w.Prepare(`RETURN 6 / 3`)
	if first.template != same.template || named.template == renamed.template || renamed.Columns()[0] != "6 / 3" {
		t.Error("statements must share a template exactly when no column is named after a literal")
	}
	near, far := w.failure(t.Context(), `RETURN 6 / 0 AS x`), w.failure(t.Context(), `RETURN 600000 / 0 AS x`)
	if near.Pos == 0 || far.Pos != near.Pos+5 {
		t.Errorf("the division is at %d and at %d, want five bytes apart", near.Pos, far.Pos)
	}
}

func TestCacheIsBounded(t *testing.T) {
	w := newWorld(t, options.Engine{})
	kept, _ := w.Prepare(`RETURN 1 AS kept`)
	dropped, _ := w.Prepare(`RETURN 1 AS dropped`)
	for i := range 3 * cachedStatements {
		w.expect(fmt.Sprintf(`RETURN 1 AS c%d`, i), "[1]")
		w.expect(`RETURN 1 AS kept`, "[1]")
	}
	keptAgain, _ := w.Prepare(kept.text)
	droppedAgain, _ := w.Prepare(dropped.text)
	if keptAgain.template != kept.template || droppedAgain.template == dropped.template {
		t.Error("the cache must keep what is in use and drop what is not")
	}
}

func TestPlanIsMadeAgainWhenWhatItAssumedChanges(t *testing.T) {
	w := newWorld(t, options.Engine{}, `CREATE (:A)-[:R]->(:B {n: 1})-[:R]->(:C)`)
	const twoHops, twoSides = `MATCH ()-[:R]->()-[:R]->() RETURN count(*)`, `MATCH (:A)-[:R]->()<-[:R]-(:C) RETURN count(*)`
	w.expect(twoHops, "[1]")
	w.expect(twoSides, "[0]")
	w.rows(`MATCH (c:C) CREATE (c)-[:R]->(c)`)
	w.expect(twoHops, "[2]")
	w.rows(`MATCH (a:A) SET a:C`)
	w.expect(twoSides, "[0]")
}

func TestArgumentsThatAlternateKeepTheirPlans(t *testing.T) {
	w := newWorld(t, options.Engine{}, `UNWIND range(0, 9999) AS i CREATE (:N {id: i})`, `CREATE INDEX FOR (n:N) ON (n.id)`)
	plans := map[*planned]bool{}
	for _, least := range []int{10, 9990, 20, 9995, 30, 9980} {
		rows, result, err := w.run(t.Context(), fmt.Sprintf(`MATCH (n:N) WHERE n.id >= %d RETURN count(*)`, least))
		if want := fmt.Sprintf("[%d]", 10_000-least); err != nil || rows[0] != want {
			t.Fatalf("from %d on there are %v, with the error %v", least, rows, err)
		}
		plans[result.planned] = true
	}
	if len(plans) != 2 {
		t.Errorf("%d plans were made for a wide range and a narrow one", len(plans))
	}
}

func TestVeryLongCollectedListKeepsItsValues(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2})
	w.expect(`UNWIND range(0, 2199999) AS i WITH i % 2 AS odd, collect(i) AS l RETURN head(l), l[70000..70002], last(l) ORDER BY odd`,
		"[0, [140000, 140002], 2199998]", "[1, [140001, 140003], 2199999]")
}

func TestLongResultOfAPlanMadeForFewRows(t *testing.T) {
	w := newWorld(t, options.Engine{})
	w.expect(`UNWIND range(1, 2) AS i RETURN i`, "[1]", "[2]")
	if rows := w.rows(`UNWIND range(1, 20000) AS i RETURN i`); len(rows) != 20000 || rows[0] != "[1]" || rows[19999] != "[20000]" {
		t.Errorf("got %d rows", len(rows))
	}
}

// Each of these would run for hours if one of its loops did not look at the context.
func TestCancellationStopsEveryLoop(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2}, `UNWIND range(1, 14) AS i CREATE (:N {i: i})`, `MATCH (a:N), (b:N) CREATE (a)-[:R]->(b)`)
	for _, text := range []string{
		`UNWIND range(1, 1000000000000000) AS i RETURN sum(i % 2)`,
		`MATCH (a:N {i: 1})-[:R*]->(b) RETURN count(*)`,
		`MATCH (a:N {i: 1}), (b:N {i: 2}), p = shortestPath((a)-[:R*]->(b)) WHERE length(p) = 1000 RETURN p`,
		`MATCH (a {i: 1})-->(b)-->(c)-->(d)-->(e)-->(f)-->(g)-->(h)-->(i)-->(j)-->(k)-->(l) WHERE a.i + l.i + f.i < 0 RETURN a`,
		`WITH range(1, 9999) AS l RETURN any(a IN l WHERE any(b IN l WHERE any(c IN l WHERE a + b + c < 0)))`,
		`WITH range(1, 9999) AS l RETURN reduce(x = 0, a IN l | reduce(y = x, b IN l | reduce(z = y, c IN l | z + 1)))`,
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if err := w.failure(ctx, text); err.Kind != fault.Canceled || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", text, err)
		}
		cancel()
	}
}

func TestMemoryLimitFailsTheStatementAndGivesAllBack(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2}, people)
	w = w.with(options.Engine{Threads: 2, MemoryLimit: 16 << 20})
	for _, text := range []string{
		`UNWIND range(1, 2000000000) AS i RETURN collect(i)`,
		`UNWIND range(1, 2000000000) AS i RETURN size(collect({i: i, more: [null, i]}))`,
		`UNWIND range(1, 2000) AS i RETURN size(range(i, 2000000000))`,
		`UNWIND [1, 2] AS l ` + strings.Repeat(`WITH [l, {l: l}] AS l `, 60) + `RETURN size(l)`,
		`UNWIND range(1, 2000000000) AS i RETURN count(DISTINCT i * 1000003)`,
		`UNWIND range(1, 2000000000) AS i CREATE (:Q {i: i})`,
		`MATCH (a:P), (b:P) RETURN a.name, b.name ORDER BY a.score + b.score`,
		`MATCH (a:P), (b:P) RETURN a.name, b.name, count(*)`,
		`MATCH (a:P) RETURN size([x IN range(1, 100000) | a.id])`,
		`RETURN size(reduce(s = 'x', i IN range(1, 99) | s + s))`,
		`RETURN size(reduce(l = [1], i IN range(1, 99) | [l, l]))`,
	} {
		if err := w.failure(t.Context(), text); err.Kind != fault.Limit {
			t.Errorf("%s: %v", text, err)
		}
		// This takes most of the limit.
		w.expect(`UNWIND range(1, 120000) AS i RETURN size(collect(i)) AS n`, "[120000]")
	}
}

func TestProfileCountsEachOperatorsRows(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2}, people)
	_, result, err := w.run(t.Context(), `PROFILE MATCH (a:P) WHERE a.id % 4 = 0 RETURN a.name ORDER BY a.name`)
	if err != nil {
		t.Fatal(err)
	}
	rows := map[string]int64{}
	for node := result.Plan(); len(node.Children) > 0; {
		node = node.Children[0]
		name, _, _ := strings.Cut(node.Operator, " ")
		if rows[name] = node.Rows; node.Time <= 0 || name == "Sort" && node.Memory < 10000*16 {
			t.Errorf("%s took %v and %d bytes", name, node.Time, node.Memory)
		}
	}
	if rows["Scan"] != 40000 || rows["Filter"] != 10000 || rows["Sort"] != 10000 {
		t.Errorf("rows by operator: %v", rows)
	}
}

func TestProfileCountsTheRowsThatAJoinHolds(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2}, people, `MATCH (a:P) WHERE a.id < 3 CREATE (a)-[:R]->(:Q {id: a.id})`)
	for _, c := range []struct {
		text, holder string
		rows         int64
	}{
		{`PROFILE MATCH (a:P) WHERE NOT (a)-[:R]->(:Q)-[:R*0..1]->(:Q) RETURN count(*)`, "Collapse", 3},
		{`PROFILE MATCH (a:P), (b:P) WHERE a.name = b.name RETURN sum(a.id * b.age)`, "Tabulate", 40000},
	} {
		_, result, err := w.run(t.Context(), c.text)
		if err != nil {
			t.Fatal(err)
		}
		var rows int64
		for nodes := []*PlanNode{result.Plan()}; len(nodes) > 0; nodes = append(nodes[1:], nodes[0].Children...) {
			if strings.HasPrefix(nodes[0].Operator, c.holder) {
				rows += nodes[0].Rows
			}
		}
		if rows != c.rows {
			t.Errorf("%s: %s has %d rows, want %d", c.text, c.holder, rows, c.rows)
		}
	}
}

func TestOneStatementOnManyGoroutines(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 2}, people)
	var all sync.WaitGroup
	for g := range 4 {
		all.Go(func() {
			for i := range 30 {
				text := fmt.Sprintf(`MATCH (a:P) WHERE a.id %% 1000 < %d RETURN count(*) AS n`, g*100+i)
				if rows, _, err := w.run(t.Context(), text); err != nil || rows[0] != fmt.Sprintf("[%d]", 40*(g*100+i)) {
					t.Errorf("%s gives %v, %v", text, rows, err)
				}
			}
		})
	}
	all.Wait()
}

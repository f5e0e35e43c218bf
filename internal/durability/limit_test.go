package durability

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
)

// denseDatabase has 30 nodes that all lead to each other, and 2,000 that stand alone.
func denseDatabase(t *testing.T, opts ...uniq.Option) *uniq.DB {
	t.Helper()
	db, err := uniq.Open(t.TempDir(), opts...)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	must(t, exec(t.Context(), db, `UNWIND range(1, 30) AS i CREATE (:N {i: i});
		MATCH (a:N), (b:N) WHERE a <> b CREATE (a)-[:E]->(b);
		UNWIND range(1, 2000) AS i CREATE (:M {i: i, text: 'row ' + toString(i)})`))
	return db
}

func wantIntact(t *testing.T, db *uniq.DB) {
	t.Helper()
	var nodes, edges, changed int
	must(t, errors.Join(
		exec(t.Context(), db, "CREATE (n:Probe) WITH n DELETE n"),
		db.QueryRow(t.Context(), "MATCH (n) RETURN count(*), count(n.big), sum(COUNT { (n)-->() })", nil).Scan(&nodes, &changed, &edges)))
	if nodes != 2030 || edges != 30*29 || changed != 0 {
		t.Fatalf("%d nodes, %d edges and %d changed properties are left", nodes, edges, changed)
	}
}

// hungry statements would hold more memory than any machine has.
var hungry = []string{
	"UNWIND range(1, 2000000000) AS i RETURN collect(i)",
	"RETURN size([i IN range(1, 2000000000) | [i]])",
	"UNWIND range(1, 2000000000) AS i RETURN count(DISTINCT i * 3)",
	"UNWIND range(1, 2000000000) AS i RETURN percentileCont(i, 0.5)",
	"UNWIND range(1, 2000000000) AS i WITH DISTINCT toString(i) AS s RETURN count(*)",
	"MATCH (a:M), (b:M), (c:M) RETURN a.i, b.text, c.i ORDER BY a.i + b.i * c.i",
	"MATCH (a:M), (b:M), (c:M) RETURN a.text + b.text + c.text AS k, count(*)",
	"MATCH p = (:N {i: 1})-[*]->() RETURN collect(p)",
	"MATCH p = (:N {i: 1})-[*]->() RETURN p ORDER BY length(p)",
	"MATCH (n:N {i: 1}) RETURN COLLECT { MATCH p = (n)-[*]->() RETURN p }",
	"RETURN reduce(s = 'x', i IN range(1, 60) | s + s)",
	"RETURN reduce(l = [1], i IN range(1, 60) | l + l)",
	"RETURN reduce(l = [1], i IN range(1, 60) | [l, l])",
	"RETURN [a IN range(1, 20000) | [b IN range(1, 20000) | a + b]]",
	"UNWIND range(1, 2000000000) AS i CREATE (:X {i: i})",
	"MATCH (a:M), (b:M), (c:M) CREATE (a)-[:E]->(b)",
	"MATCH (a:M) SET a.big = range(a.i, 100000)",
	"FOREACH (a IN range(1, 50000) | FOREACH (b IN range(1, 50000) | CREATE (:X {b: b})))",
}

// endless statements would run for hours in little memory.
var endless = []string{
	"UNWIND range(1, 2000000000000) AS i WITH i WHERE i % 7 = 9 RETURN i",
	"MATCH (a:M), (b:M), (c:M), (d:M) WHERE a.i * b.i + c.i * d.i = 0 RETURN count(*)",
	"MATCH p = (:N {i: 1})-[*]->(n) WHERE length(p) + n.i < 0 RETURN p",
	"MATCH (a:N)-[*12]->(b:N) WHERE a.i * b.i = 0 RETURN count(*)",
	"MATCH (a:N)-->(b)-->(c)-->(d)-->(e)-->(f)-->(g)-->(h)-->(i)-->(a) RETURN sum(a.i * c.i % e.i + g.i * i.i)",
	"MATCH (n:N) WHERE EXISTS { MATCH p = (n)-[*]->() WHERE size(nodes(p)) > 5000 } RETURN n",
	"WITH range(1, 20000) AS l RETURN any(a IN l WHERE any(b IN l WHERE any(c IN l WHERE a + b + c < 0)))",
	"WITH range(1, 20000) AS l RETURN reduce(x = 0, a IN l | reduce(y = x, b IN l | reduce(z = y, c IN l | z % 7 + c)))",
}

func TestMemoryLimitEndsAStatement(t *testing.T) {
	db := denseDatabase(t, uniq.MemoryLimit(8<<20))
	for _, text := range hungry {
		// The deadline only keeps a statement that escapes the limit from taking the machine.
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		if err := exec(ctx, db, text); !errors.Is(err, uniq.ErrLimit) {
			t.Errorf("%s: %v", text, err)
		}
		cancel()
		wantIntact(t, db)
	}
}

func TestDeadlineEndsAStatement(t *testing.T) {
	db := denseDatabase(t, uniq.MemoryLimit(256<<20))
	for i, text := range append(endless, hungry...) {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		err := exec(ctx, db, text)
		cancel()
		timedOut := errors.Is(err, uniq.ErrCanceled) && errors.Is(err, context.DeadlineExceeded)
		if !timedOut && (i < len(endless) || !errors.Is(err, uniq.ErrLimit)) {
			t.Errorf("%s: %v", text, err)
		}
		wantIntact(t, db)
	}
}

func TestDeepInputIsAnsweredOrRefused(t *testing.T) {
	db := denseDatabase(t)
	const n = 100_000
	for _, parts := range [][4]string{
		{"RETURN ", "(", "1", ")"}, {"RETURN ", "[", "", "]"}, {"RETURN ", "{a: ", "1", "}"}, {"RETURN ", "abs(", "1", ")"},
		{"RETURN ", "NOT ", "true", ""}, {"RETURN ", "- ", "1", ""}, {"RETURN ", "CASE WHEN true THEN ", "1", " END"},
		{"RETURN ", "", "1", " + 1"}, {"RETURN ", "", "null", ".a"}, {"RETURN ", "", "null", "[0]"}, {"RETURN ", "", "1", " IS NULL"},
		{"", "CALL { ", "RETURN 1 AS x", " } RETURN x"}, {"MATCH (:Absent)", "-->()", " RETURN 1", ""},
	} {
		text := parts[0] + strings.Repeat(parts[1], n) + parts[2] + strings.Repeat(parts[3], n)
		if err := exec(t.Context(), db, text); err != nil && !errors.Is(err, uniq.ErrLimit) {
			t.Errorf("%q: %.200v", parts, err)
		}
	}
}

func TestWaitingWriterHonoursItsContext(t *testing.T) {
	db := denseDatabase(t)
	tx, err := db.Begin(t.Context())
	must(t, errors.Join(err, exec(t.Context(), tx, "MATCH (n:N) DETACH DELETE n")))
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := exec(ctx, db, "CREATE ()"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the second writer got %v", err)
	}
	var n int
	if err := db.QueryRow(t.Context(), "MATCH (n:N) RETURN count(*)", nil).Scan(&n); err != nil || n != 30 {
		t.Errorf("a reader beside the writer counts %d: %v", n, err)
	}
	must(t, tx.Rollback())
	wantIntact(t, db)
}

// The files are mapped, so a read of one that Close had released would end the process.
func TestCloseWithWorkUnderWay(t *testing.T) {
	ctx, path := t.Context(), t.TempDir()
	db := mustOpen(t, vfs.OS, path)
	must(t, exec(ctx, db, "UNWIND range(1, 3000) AS i CREATE (:M {i: i, text: 'row ' + toString(i)}); CHECKPOINT"))
	want := mustObserve(t, db)
	must(t, db.Close())

	db = mustOpen(t, vfs.OS, path)
	rows, err := db.Query(ctx, "MATCH (a:M), (b:M) RETURN a.text, b.text", nil)
	if err != nil || !rows.Next() {
		t.Fatalf("no first row: %v", err)
	}
	held := rows.Values()
	reading, readErr := db.BeginRead(ctx)
	writing, writeErr := db.Begin(ctx)
	must(t, errors.Join(readErr, writeErr, exec(ctx, writing, "MATCH (m:M) SET m.text = 'lost'")))
	var group sync.WaitGroup
	for _, text := range []string{endless[1], "MATCH (a:M), (b:M), (c:M), (d:M) RETURN a.text + d.text", "CREATE (:Queued)"} {
		group.Go(func() {
			if err := exec(ctx, db, text); !errors.Is(err, uniq.ErrClosed) {
				t.Errorf("%s: %v", text, err)
			}
		})
	}
	time.Sleep(20 * time.Millisecond)
	must(t, db.Close())
	group.Wait()
	for rows.Next() {
		rows.Values()
	}
	for i, err := range []error{rows.Err(), exec(ctx, reading, "MATCH (m:M) RETURN m.text"), writing.Commit(), db.Checkpoint(ctx)} {
		if !errors.Is(err, uniq.ErrClosed) {
			t.Errorf("use %d after Close gave %v", i, err)
		}
	}
	if text, _ := held[0].(string); !strings.HasPrefix(text, "row ") {
		t.Errorf("a value changed to %q", text)
	}
	must(t, oneOf(ctx, mustOpen(t, vfs.OS, path), []state{want}))
}

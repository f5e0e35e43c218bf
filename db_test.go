package uniq_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/storage/vfs"
)

// endless is a read that would take days.
const endless = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b UNWIND range(a, b) AS c WITH c WHERE c < 0"

func TestReopen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	db := open(t, path)
	run(t, db, "CREATE (:A {x: 1})-[:R]->(:B:A)")
	failure(t, errorOf(uniq.Open(path)), uniq.ErrLocked)
	reader := open(t, path, uniq.ReadOnly())
	run(t, db, "CREATE ()")
	equal(t, nodeCount(t, reader), 3)
	failure(t, errorOf(reader.Exec(t.Context(), "CREATE ()", nil)), uniq.ErrReadOnly)
	must(t, db.Close())

	info, err := open(t, path, uniq.MustExist()).Info(t.Context())
	must(t, err)
	equal(t, [2]int64{info.Nodes, info.Edges}, [2]int64{3, 1})
	equal(t, info.Labels, map[string]int64{"A": 2, "B": 1})
	equal(t, info.EdgeTypes, map[string]int64{"R": 1})
}

func TestOpenRefuses(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	for _, option := range []uniq.Option{uniq.ReadOnly(), uniq.MustExist()} {
		if _, err := uniq.Open(missing, option); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("got %v, want fs.ErrNotExist", err)
		}
	}
	for _, option := range []uniq.Option{uniq.Threads(-1), uniq.MemoryLimit(-1), uniq.MaxNesting(1 << 20), uniq.CSVFolder(missing)} {
		failure(t, errorOf(uniq.Open(missing, option)), uniq.ErrArgument)
	}
	failure(t, errorOf(uniq.Open("")), uniq.ErrArgument)
	if _, err := os.Stat(missing); err == nil {
		t.Error("a refused Open made the folder")
	}
}

func TestLimits(t *testing.T) {
	db := open(t, ":memory:", uniq.MaxQueryBytes(100), uniq.MaxNesting(8), uniq.MaxValueBytes(1000), uniq.MemoryLimit(8<<20))
	cycle := map[string]any{}
	cycle["self"] = cycle
	for text, x := range map[string]any{
		"RETURN 1" + strings.Repeat(" + 1", 30):              nil,
		"RETURN [[[[[[[[[[$x]]]]]]]]]]":                      nil,
		"RETURN $x AS long":                                  strings.Repeat("x", 1001),
		"RETURN $x AS cycle":                                 cycle,
		"CREATE ({x: range(1, 2000)})":                       nil,
		"UNWIND range(1, 2000000000) AS i RETURN collect(i)": nil,
	} {
		failure(t, errorOf(db.Exec(t.Context(), text, uniq.Params{"x": x})), uniq.ErrLimit)
	}
	equal(t, nodeCount(t, db), 0)
}

func TestCSVFolder(t *testing.T) {
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "a.csv"), []byte("x\n7\n"), 0o600))
	const load = "LOAD CSV WITH HEADERS FROM 'a.csv' AS row RETURN row.x"
	equal(t, collect[string](t, open(t, ":memory:", uniq.CSVFolder(folder)), load, nil), []string{"7"})
	t.Chdir(folder)
	if _, err := open(t, ":memory:").Exec(t.Context(), load, nil); err == nil {
		t.Error("LOAD CSV read a file with no folder granted")
	}
}

func TestBackupAndCompact(t *testing.T) {
	db, dest := open(t, filepath.Join(t.TempDir(), "db")), filepath.Join(t.TempDir(), "copy")
	run(t, db, "UNWIND range(1, 100) AS i CREATE ({i: i}); CHECKPOINT; MATCH (n) WHERE n.i > 10 DELETE n")
	must(t, db.Compact(t.Context()))
	must(t, db.Backup(t.Context(), dest))
	equal(t, nodeCount(t, open(t, dest)), 10)
}

func TestSchemaRoundTrip(t *testing.T) {
	db := open(t, ":memory:")
	const ddl = "CREATE LABEL Paper (title STRING NOT NULL); CREATE INDEX by_title FOR (p:Paper) ON (p.title);"
	for _, want := range []bool{true, false} {
		changed, _, err := db.ApplySchema(t.Context(), ddl)
		must(t, err)
		equal(t, changed, want)
	}
	for _, format := range []uniq.SchemaFormat{"", uniq.SchemaDDL, uniq.SchemaUni, uniq.SchemaWIA} {
		text, _, err := db.Schema(t.Context(), format)
		must(t, err)
		other := open(t, ":memory:")
		_, _, err = other.ApplySchema(t.Context(), text)
		must(t, err)
		failure(t, errorOf(other.Exec(t.Context(), "CREATE (:Paper)", nil)), uniq.ErrConstraint)
	}
}

func TestCloseEndsOpenWork(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	db := open(t, path)
	run(t, db, "UNWIND range(1, 10000) AS i CREATE ({name: 'node ' + i}); CHECKPOINT")
	rows, err := db.Query(t.Context(), "MATCH (n) RETURN n", nil)
	must(t, err)
	rows.Next()
	tx, err := db.Begin(t.Context())
	must(t, err)
	run(t, tx, "CREATE ()")
	var waiting sync.WaitGroup
	for _, q := range []querier{db, tx} {
		waiting.Go(func() {
			if _, err := q.Exec(t.Context(), endless+" CREATE ()", nil); !errors.Is(err, uniq.ErrClosed) {
				t.Errorf("a write ended with %v", err)
			}
		})
	}
	waiting.Go(func() {
		if _, err := db.Exec(t.Context(), endless+" RETURN c", nil); !errors.Is(err, uniq.ErrClosed) {
			t.Errorf("a read ended with %v", err)
		}
	})
	time.Sleep(20 * time.Millisecond) // Lets them start; they must fail alike if they have not.
	must(t, db.Close())
	waiting.Wait()

	for rows.Next() {
		if name := rows.Values()[0].(uniq.Node).Properties["name"].(string); !strings.HasPrefix(name, "node ") {
			t.Fatalf("read %q after Close", name)
		}
	}
	failure(t, rows.Close(), uniq.ErrClosed)
	failure(t, tx.Commit(), uniq.ErrClosed)
	failure(t, errorOf(db.Query(t.Context(), "RETURN 1", nil)), uniq.ErrClosed)
	failure(t, errorOf(db.Info(t.Context())), uniq.ErrClosed)
	equal(t, nodeCount(t, open(t, path)), 10000)
}

func TestCancel(t *testing.T) {
	db := open(t, ":memory:")
	ctx, cancel := context.WithCancel(t.Context())
	rows, err := db.Query(ctx, "UNWIND range(1, 1000000000000) AS i RETURN i", nil)
	must(t, err)
	go cancel()
	for rows.Next() {
	}
	if failure(t, rows.Err(), uniq.ErrCanceled); !errors.Is(rows.Err(), context.Canceled) {
		t.Errorf("%v hides its cause", rows.Err())
	}
	failure(t, errorOf(db.Exec(ctx, "CREATE ()", nil)), uniq.ErrCanceled)
	equal(t, nodeCount(t, db), 0)
}

func TestErrorsPointAtTheirPlace(t *testing.T) {
	db := open(t, ":memory:")
	e := failureOf(t, errorOf(db.Exec(t.Context(), "CREATE ();\nRETURN '日本'; RETURN\ttoUper('a')", nil)), uniq.ErrSyntax)
	equal(t, [2]int{e.Line, e.Column}, [2]int{2, 21})
	equal(t, e.Excerpt(), "RETURN '日本'; RETURN toUper('a')\n                      ^")
	if e.Runtime || !strings.Contains(e.Hint, "toUpper") || !strings.HasPrefix(e.Error(), "line 2:21: ") {
		t.Errorf("got %#v", e)
	}
	equal(t, nodeCount(t, db), 0)

	e = failureOf(t, errorOf(db.Exec(t.Context(), "RETURN 1;\nUNWIND [0] AS x CREATE ({y: 1 / x})", nil)), uniq.ErrArithmetic)
	if !e.Runtime || e.Line != 2 {
		t.Errorf("got %#v", e)
	}
}

func TestWarningsAndPlans(t *testing.T) {
	db := open(t, ":memory:")
	run(t, db, "CREATE (:A), (:A)")
	rows, err := db.Query(t.Context(), "RETURN 1;\nMATCH (n:Missing) RETURN n", nil)
	must(t, err)
	must(t, rows.Close())
	if w := rows.Warnings(); len(w) != 1 || w[0].Line != 2 || !strings.Contains(w[0].Message, "Missing") || rows.Plan() != nil {
		t.Errorf("got the warnings %v and the plan %v", w, rows.Plan())
	}
	for prefix, profiled := range map[string]bool{"EXPLAIN": false, "PROFILE": true} {
		rows, err := db.Query(t.Context(), prefix+" MATCH (a:A) RETURN a", nil)
		must(t, err)
		for rows.Next() {
		}
		if plan := rows.Plan(); plan == nil || profiled != (plan.Actual != nil) || profiled && plan.Actual.Rows != 2 {
			t.Errorf("%s gave\n%v", prefix, plan)
		}
	}
}

func TestPlanDrawing(t *testing.T) {
	scan := func(detail string) *uniq.Plan {
		return &uniq.Plan{Operator: "Scan", Detail: detail, EstimatedRows: 100}
	}
	filter := &uniq.Plan{Operator: "Filter", Detail: "b.x\t> 1", EstimatedRows: 9.6, Children: []*uniq.Plan{scan("(b)")}}
	join := &uniq.Plan{Operator: "Join", EstimatedRows: 2e12, Children: []*uniq.Plan{scan("(a)"), filter}}
	equal(t, join.String(), `operator     est. rows  detail
○ Join         2.0e+12
├─○ Filter          10  b.x > 1
│ ○ Scan           100  (b)
○ Scan             100  (a)`)
}

func TestAFailedCheckpointIsAWarningUntilOneSucceeds(t *testing.T) {
	disk := vfs.NewMemory()
	db := open(t, "db", func(s *inside.Settings) { s.Storage.FS, s.Storage.CheckpointBytes = disk, 4096 })
	warnings := func() []uniq.Warning {
		rows, err := db.Query(t.Context(), "CREATE ({n: 1})", nil)
		if err != nil || rows.Close() != nil {
			t.Fatal(err)
		}
		return rows.Warnings()
	}
	disk.SetHook(func(op vfs.Op) error {
		if op.Kind == vfs.OpCreate {
			return errors.New("no more files")
		}
		return nil
	})
	var got []uniq.Warning
	for try := 0; try < 100_000 && len(got) == 0; try++ {
		got = warnings()
	}
	if len(got) != 1 || got[0].Code != "CheckpointFailed" || !strings.Contains(got[0].Message, "no more files") {
		t.Fatalf("the warnings are %v", got)
	}
	disk.SetHook(nil)
	if err := db.Checkpoint(t.Context()); err != nil {
		t.Fatal(err)
	}
	equal(t, len(warnings()), 0)
}

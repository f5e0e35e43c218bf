package formats_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
)

// interop holds a graph for other tools to read. Its floats are exact in 32 bits, so that every
// tool prints them alike.
type interop struct {
	*testing.T
	db  *uniq.DB
	dir string
}

func newInterop(t *testing.T) interop {
	if os.Getenv("UNIQ_INTEROP_PYTHON") == "" {
		t.Skip("run `make interop`, which installs DuckDB")
	}
	db := newDB(t)
	_, err := db.Exec(t.Context(), `
		UNWIND range(0, 499) AS i
		CREATE (:Doc {_id: 'd' + toString(i), i: i, big: 9007199254740000 + i, score: i / 4.0, open: i % 2 = 0,
			title: ['<a & "b">', '=1+1', 'Zoë 名', 'two\nlines', null][i % 5], day: date('2020-01-01') + duration({days: i}),
			tags: ['x', toString(i)], embedding: vector([i / 8.0, -0.5, 1])});
		MATCH (n:Doc) WHERE n.i % 3 = 0 SET n:Draft;
		MATCH (a:Doc), (b:Doc) WHERE b.i = a.i * 7 % 500 CREATE (a)-[:CITES {weight: a.i % 9}]->(b), (a)-[:CITES {weight: 0}]->(b), (b)-[:SEEN]->(a)`, nil)
	succeed(t, err)
	return interop{t, db, t.TempDir()}
}

func (x interop) export(name string, opts formats.ExportOptions) string {
	path := filepath.Join(x.dir, name)
	_, err := formats.Export(x.Context(), x.db, path, opts)
	succeed(x, err)
	return path
}

func (x interop) output(command ...string) []byte {
	x.Helper()
	cmd := exec.CommandContext(x.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = "testdata/interop", os.Stderr
	out, err := cmd.Output()
	succeed(x, err)
	return out
}

func (x interop) duckdb(sql ...string) []byte {
	return x.output(append([]string{"node", "duckdb.mjs"}, sql...)...)
}

func (x interop) networkx(args ...string) []byte {
	return x.output(append([]string{os.Getenv("UNIQ_INTEROP_PYTHON"), "graphml.py"}, args...)...)
}

// agree compares what a tool printed with the rows of a query, in any order.
func (x interop) agree(printed []byte, cypher string) {
	x.Helper()
	var theirs []any
	var ours struct{ Rows []any }
	succeed(x, json.Unmarshal(printed, &theirs))
	succeed(x, json.Unmarshal([]byte(written(x.T, x.db, cypher, formats.JSON, formats.RowOptions{})), &ours))
	sorted := func(rows []any) (lines []string) {
		for _, row := range rows {
			lines = append(lines, fmt.Sprintf("%#v", row))
		}
		slices.Sort(lines)
		return lines
	}
	if len(ours.Rows) == 0 {
		x.Fatalf("no rows for %s", cypher)
	}
	sameGraph(x, sorted(theirs), sorted(ours.Rows))
}

const (
	docs      = "MATCH (n) RETURN n._id, n.big, n.score, n.open, n.title, n.day, n.tags, n.embedding"
	citations = "MATCH (a)-[e]->(b) RETURN a._id, b._id, type(e), e.weight"
)

func TestInteropNOCK(t *testing.T) {
	x := newInterop(t)
	for _, table := range []string{
		fmt.Sprintf("read_parquet('%s')", x.export("one", formats.ExportOptions{Format: formats.NOCK})),
		fmt.Sprintf("read_parquet('%s/*.parquet')", x.export("many", formats.ExportOptions{Format: formats.NOCK, Partitions: 4})),
		fmt.Sprintf("read_csv('%s')", x.export("text", formats.ExportOptions{Format: formats.NOCKCSV})),
	} {
		view := "CREATE VIEW t AS SELECT *, nullif(props, '')::JSON AS p FROM " + table
		x.agree(x.duckdb(view, `SELECT src_name, p->'big' a, p->'score' b, p->'open' c, p->'title' d, p->'day' e, p->'tags' f, p->'embedding' g, labels
			FROM t WHERE edge_id < 0 AND shadow < 0`), docs+", CASE WHEN n:Draft THEN 'Doc,Draft' ELSE 'Doc' END")
		x.agree(x.duckdb(view, "SELECT src_name, dst_name, rel_name, p->'weight' w FROM t WHERE edge_id >= 0"), citations)
	}
	x.agree(x.duckdb(fmt.Sprintf("SELECT column_name, column_type FROM (DESCRIBE FROM read_parquet('%s/one'))", x.dir)),
		`UNWIND [['src_name', 'VARCHAR'], ['edge_id', 'INTEGER'], ['rel_name', 'VARCHAR'], ['dst_name', 'VARCHAR'], ['truth', 'FLOAT'],
			['shadow', 'INTEGER'], ['is_rdf', 'BOOLEAN'], ['labels', 'VARCHAR'], ['props', 'VARCHAR']] AS c RETURN c[0], c[1]`)
	x.agree(x.duckdb(fmt.Sprintf("CREATE VIEW t AS FROM read_parquet('%s/many/*', filename = true)", x.dir),
		"SELECT count(*) FROM t e WHERE edge_id >= 0 AND EXISTS (FROM t n WHERE n.filename = e.filename AND n.src_name = e.dst_name AND n.edge_id < 0)"),
		"MATCH ()-[e]->() RETURN count(e)")
}

func TestInteropPQG(t *testing.T) {
	x := newInterop(t)
	view := fmt.Sprintf("CREATE VIEW t AS FROM read_parquet('%s')", x.export("pqg", formats.ExportOptions{Format: formats.PQG}))
	x.agree(x.duckdb(view, "SELECT pid, big, score, open, title, day, tags, embedding, typeof(embedding) FROM t WHERE otype = 'Doc'"), docs+", 'FLOAT[]'")
	x.agree(x.duckdb(view, `SELECT a.pid a, b.pid b, e.p, e.weight FROM (SELECT s, p, weight, unnest(o) o FROM t WHERE otype = '_edge_') e
		JOIN t a ON a.row_id = e.s JOIN t b ON b.row_id = e.o`), citations)
}

func TestInteropResults(t *testing.T) {
	x := newInterop(t)
	path := writeFile(t, "rows", written(t, x.db, docs, formats.Parquet, formats.RowOptions{}))
	x.agree(x.duckdb(fmt.Sprintf(`SELECT *, typeof("n.embedding") FROM read_parquet('%s')`, path)), docs+", 'FLOAT[]'")
}

func TestInteropGraphML(t *testing.T) {
	x := newInterop(t)
	path := x.export("graphml", formats.ExportOptions{Format: formats.GraphML})
	x.agree(x.networkx(path, "nodes", "big", "score", "open", "title", "day", "labels"),
		"MATCH (n) RETURN n._id, n.big, n.score, n.open, n.title, n.day, CASE WHEN n:Draft THEN ':Doc:Draft' ELSE ':Doc' END")
	x.agree(x.networkx(path, "edges", "label", "weight"), citations)
}

// TestInteropReadsDuckDB goes the other way, through the types and codecs that DuckDB writes.
func TestInteropReadsDuckDB(t *testing.T) {
	x := newInterop(t)
	const row = `SELECT i AS id, 255::UTINYINT u, 1.25::DECIMAL(30, 2) d, 0.1::FLOAT f, [0.5, 2]::FLOAT[2] v, [[1, NULL], []] l,
		{a: [{b: 'x'}], c: NULL} s, MAP {'k': 1} m, '{"j": [1]}'::JSON j, TIMESTAMP '1969-12-31 23:59:59.5' t, TIME '01:02:03' c,
		INTERVAL 36 HOURS p, UUID '00000000-0000-0000-0000-0000000000ff' g, 'a'::BLOB b FROM range(3000) r(i)`
	const want = "(:R {b: 'a', c: localtime('01:02:03'), d: 1.25, f: 0.1, g: '00000000-0000-0000-0000-0000000000ff', id: 999, j: {j: [1]}, " +
		"l: [[1, null], []], m: {k: 1}, p: duration('PT36H'), s: {a: [{b: 'x'}], c: null}, t: localdatetime('1969-12-31T23:59:59.5'), u: 255, v: vector([0.5, 2.0])})"
	for _, options := range []string{"COMPRESSION snappy", "COMPRESSION zstd, PARQUET_VERSION v2", "COMPRESSION lz4_raw", "COMPRESSION brotli", "COMPRESSION gzip"} {
		path := filepath.Join(x.dir, "duck.parquet")
		x.duckdb(fmt.Sprintf("COPY (%s) TO '%s' (%s)", row, path, options), "SELECT 1")
		db, _ := imported(t, formats.ImportOptions{}, formats.Nodes("R", path))
		if got := dump(t, db); len(got) != 3000 || strings.Replace(got[2999], ".500'", ".5'", 1) != want {
			t.Errorf("%s: got %d nodes, the last\n%s, want\n%s", options, len(got), got[len(got)-1], want)
		}
	}
}

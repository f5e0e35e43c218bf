//go:build !windows

// The samples hold a coder_hnsw index, which Windows lacks.

package durability

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage"
	_ "github.com/uniq-db/uniq/vector/coderhnsw"
)

var writeSample = flag.Bool("write-sample", false, "add testdata/format-N for the present format version")

// sampleQueries are asked of a new sample. Each sample keeps its own, with their answers.
var sampleQueries = []string{
	"MATCH (n) WHERE n.key < 110 RETURN id(n), labels(n), properties(n)",
	"MATCH (n:Row) RETURN n.colour, count(*), sum(n.key), sum(n.rare), sum(n.often), max(n.name), sum(n.v[1]), sum(n.doc.tags[0])",
	"MATCH (a)-[e]->(b) RETURN type(e), count(*), sum(e.weight), sum(a.key * b.key), min(id(e)), max(id(e))",
	"MATCH (:Typed)<-[e]-(a) RETURN id(e), a.key, properties(e)",
	"MATCH (n:Extra) RETURN n.key",
	"MATCH (n:Row {key: 300}) RETURN n.name",
	"MATCH (n:Row) WHERE n.name STARTS WITH 'ren' RETURN n.key",
	"MATCH (n:Row) WHERE n.colour = 'red' AND n.often < 58 RETURN n.key",
	"MATCH (n {_id: 'bare'}) RETURN n.key",
	"MATCH (a:Strict) WITH uid(a) AS wanted MATCH (n:Strict) WHERE uid(n) = wanted RETURN n.key, wanted",
	"MATCH (a)-[e:NEXT]->() WHERE e.weight = 77 RETURN a.key",
	"MATCH (n:Row) WHERE 7 IN json_path(n.doc, '$.tags[*]') RETURN n.key",
	"CALL uniq.fts.query('Row', 'text', 'dog', 1000) YIELD node RETURN count(*), sum(node.key)",
	"CALL uniq.fts.query('Row', 'text', '\"quick dog\"', 10) YIELD node RETURN node.key",
	"UNWIND ['v', 'plain', 'coded', 'flat'] AS p CALL uniq.vector.query('Row', p, [250, 8, 5, 1], 1) YIELD node RETURN p, node.key",
	"CALL uniq.vector.query('Row', 'coder', [250, 8, 5, 1], 3) YIELD node RETURN count(*)",
	"CALL db.indexes() YIELD name, type RETURN name, type",
	"CALL db.constraints() YIELD name RETURN name",
}

func sampleFolder(version int) string {
	return filepath.Join("testdata", fmt.Sprint("format-", version))
}

// makeSample never replaces a sample, since that of a released version must stay as it is.
func makeSample(t *testing.T, dir string) {
	script, err := os.ReadFile(filepath.Join("testdata", "sample.cypher"))
	must(t, errors.Join(err, os.Mkdir(dir, 0o755)))
	db, err := uniq.Open(filepath.Join(dir, "db"), noCheckpoints)
	must(t, err)
	must(t, exec(t.Context(), db, string(script)))
	text, err := answers(t.Context(), db, sampleQueries)
	must(t, errors.Join(err, db.Close(), os.WriteFile(filepath.Join(dir, "answers.txt"), []byte(text), 0o644)))
}

func TestEveryFormatVersionOpens(t *testing.T) {
	if *writeSample {
		makeSample(t, sampleFolder(storage.FormatVersion))
	}
	for version := 1; version <= storage.FormatVersion; version++ {
		t.Run(fmt.Sprint(version), func(t *testing.T) { checkSample(t, sampleFolder(version)) })
	}
}

func TestNewSampleOpens(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "sample")
	makeSample(t, dir)
	checkSample(t, dir)
}

func checkSample(t *testing.T, dir string) {
	ctx, path := t.Context(), t.TempDir()
	want, err := os.ReadFile(filepath.Join(dir, "answers.txt"))
	must(t, errors.Join(err, os.CopyFS(path, os.DirFS(filepath.Join(dir, "db")))))
	queries := slices.DeleteFunc(strings.Split(string(want), "\n"), func(line string) bool { return line == "" || line[0] == '[' })
	reopen := func(opts ...uniq.Option) *uniq.DB {
		db, err := uniq.Open(path, append(opts, uniq.MustExist())...)
		must(t, err)
		t.Cleanup(func() { _ = db.Close() })
		got, err := answers(ctx, db, queries)
		if must(t, errors.Join(err, db.Check(ctx))); got != string(want) {
			t.Fatal(difference(got, string(want)))
		}
		return db
	}
	must(t, reopen(uniq.ReadOnly()).Close())
	db := reopen()
	for text, kind := range map[string]error{
		"CREATE (:Row {key: 300, name: 'twice'})": uniq.ErrConstraint,
		"CREATE (:Row {key: 900})":                uniq.ErrConstraint,
		"CREATE (:Strict {key: 1, other: 1})":     uniq.ErrConstraint,
	} {
		if err := exec(ctx, db, text); !errors.Is(err, kind) {
			t.Errorf("%s: %v", text, err)
		}
	}
	var hidden int
	must(t, errors.Join(
		exec(ctx, db, "ALTER LABEL Secret SET STATE active"),
		db.QueryRow(ctx, "MATCH (n:Secret) RETURN n.key", nil).Scan(&hidden),
		exec(ctx, db, "ALTER LABEL Secret SET STATE hidden"),
		exec(ctx, db, "MATCH (a:Row {key: 300}) CREATE (a)-[:NEXT {weight: 1}]->(n:Row) SET n = a {.*, key: 900}"),
		db.Checkpoint(ctx), exec(ctx, db, "MATCH (n:Row {key: 900}) DETACH DELETE n"), db.Compact(ctx), db.Close()))
	if reopen(); hidden != 4 {
		t.Errorf("the hidden node has key %d", hidden)
	}
}

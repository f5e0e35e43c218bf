package durability

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/storage/vfs"
)

var firstSeed = flag.Uint64("seed", 1, "the first seed of the random workloads")

// folder is where databases live in a memory file system.
const folder = "data/db"

// open opens a database whose row groups and log are so small that a short workload crosses
// their boundaries, and checkpoints run in the background throughout.
func open(fsys vfs.FS, path string, opts ...uniq.Option) (*uniq.DB, error) {
	return uniq.Open(path, append([]uniq.Option{func(s *inside.Settings) {
		s.Storage.FS, s.Storage.GroupShift, s.Storage.CheckpointBytes = fsys, 4, 3000
	}}, opts...)...)
}

func noCheckpoints(s *inside.Settings) { s.Storage.CheckpointBytes = -1 }

func mustOpen(t testing.TB, fsys vfs.FS, path string, opts ...uniq.Option) *uniq.DB {
	t.Helper()
	db, err := open(fsys, path, opts...)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// step is one transaction, or upkeep that changes nothing a query can see.
type step struct {
	name string
	run  func(context.Context, *uniq.DB) error
}

func statement(text string) step {
	return step{text, func(ctx context.Context, db *uniq.DB) error { return exec(ctx, db, text) }}
}

// querier is a database or a transaction.
type querier interface {
	Query(context.Context, string, uniq.Params) (*uniq.Rows, error)
	QueryRow(context.Context, string, uniq.Params) *uniq.Row
	Exec(context.Context, string, uniq.Params) (uniq.Stats, error)
}

func exec(ctx context.Context, q querier, text string) error {
	_, err := q.Exec(ctx, text, nil)
	return err
}

// declarations are made in this order, spread over a workload.
var declarations = []string{
	"CREATE INDEX by_key FOR (n:Item) ON (n.key)",
	"CREATE VECTOR INDEX by_vector FOR (n:Item) ON (n.vector) OPTIONS {metric: 'l2'}",
	"CREATE FULLTEXT INDEX by_text FOR (n:Item) ON EACH [n.text]",
	"CREATE JSON INDEX by_tag FOR (n:Item) ON (n.doc) PATH '$.tags[*]'",
	"CREATE CONSTRAINT one_key FOR (n:Owner) REQUIRE n.key IS UNIQUE",
	"CREATE INDEX by_size FOR (n:Marked) ON (n.size, n.key)",
	"CREATE LABEL Strict (key INT64 NOT NULL, note STRING)",
	"DROP INDEX by_size",
}

// workload returns steps of every kind that writes. What they do depends only on the seed.
func workload(seed uint64, length int) []step {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	steps := []step{statement(g.create())}
	for declared := 0; len(steps) < length; {
		switch roll := g.IntN(24); {
		case roll < 4 && declared < len(declarations):
			steps = append(steps, statement(declarations[declared]))
			declared++
		case roll == 4:
			steps = append(steps, step{"checkpoint", func(ctx context.Context, db *uniq.DB) error { return db.Checkpoint(ctx) }})
		case roll == 5:
			steps = append(steps, step{"compact", func(ctx context.Context, db *uniq.DB) error { return db.Compact(ctx) }})
		case roll == 6:
			steps = append(steps, g.load())
		case roll < 10:
			steps = append(steps, transaction(roll != 7, g.write(), g.write(), g.write()))
		default:
			steps = append(steps, statement(g.write()))
		}
	}
	return steps
}

type generator struct {
	*rand.Rand
	// keys counts those given out. Each node has its own, which names it across databases.
	keys int
}

func (g *generator) take(n int) (first, last int) {
	g.keys += n
	return g.keys - n, g.keys - 1
}

func (g *generator) create() string {
	first, last := g.take(1 + g.IntN(12))
	return fmt.Sprintf(`UNWIND range(%d, %d) AS k CREATE (:Item {key: k, size: k %% 7, vector: vector([k, k %% 5, 1]),
		text: 'word' + toString(k %% 4) + ' common', doc: {tags: [k %% 3, 'all']}})`, first, last)
}

func (g *generator) write() string {
	every := 2 + g.IntN(9)
	some := fmt.Sprintf("n.key %% %d = %d", every, g.IntN(every))
	few := fmt.Sprintf("n.key %% 13 = %d", g.IntN(13))
	switch g.IntN(13) {
	case 0, 1:
		return g.create()
	case 2, 3:
		return fmt.Sprintf("MATCH (n:Item), (m) WHERE %s AND m.key = n.key / %d CREATE (n)-[:T%d {weight: n.key}]->(m)", some, 1+g.IntN(3), g.IntN(2))
	case 4:
		values := []string{"n.key * 2", "1.5", "'text'", "null", "date('2020-02-29')", "[1, 2]", "true"}
		return fmt.Sprintf("MATCH (n) WHERE %s SET n.%s = %s", some, []string{"size", "rare"}[g.IntN(2)], values[g.IntN(len(values))])
	case 5:
		return fmt.Sprintf("MATCH (n:Item) WHERE %s SET n.vector = vector([1, n.key, %d]), n.text = 'word1 changed', n.doc = {tags: [1]}", some, g.IntN(9))
	case 6:
		return fmt.Sprintf("MATCH (n) WHERE %s SET n:Marked", some)
	case 7:
		return fmt.Sprintf("MATCH (n) WHERE %s REMOVE n:%s", few, []string{"Marked", "Item"}[g.IntN(2)])
	case 8:
		return fmt.Sprintf("MATCH (n) WHERE %s DETACH DELETE n", few)
	case 9:
		return fmt.Sprintf("MATCH (n)-[e]->() WHERE %s DELETE e", few)
	case 10:
		return fmt.Sprintf("MATCH (n)<-[e]-() WHERE %s SET e.weight = %d, e.note = 'set'", some, g.IntN(100))
	case 11:
		key, _ := g.take(1)
		return fmt.Sprintf("CREATE ({key: %d})", key)
	}
	return fmt.Sprintf("MERGE (n:Owner {key: %d}) ON CREATE SET n.visits = 1 ON MATCH SET n.visits = n.visits + 1", -1-g.IntN(4))
}

var errAbandoned = errors.New("abandoned")

// transaction runs statements together, with one between them that fails halfway.
func transaction(commit bool, statements ...string) step {
	return step{strings.Join(statements, "; "), func(ctx context.Context, db *uniq.DB) error {
		err := db.Update(ctx, func(tx *uniq.Tx) error {
			for _, text := range statements {
				if err := exec(ctx, tx, text); err != nil {
					return err
				}
				err := exec(ctx, tx, "UNWIND [1, 0] AS d CREATE (n:Item {key: -100}) SET n.size = 1 / d")
				if !errors.Is(err, uniq.ErrArithmetic) {
					return errors.Join(err, errors.New("a division by zero did not fail as one"))
				}
			}
			if !commit {
				return errAbandoned
			}
			return nil
		})
		if errors.Is(err, errAbandoned) {
			return nil
		}
		return err
	}}
}

// load adds a ring of nodes in bulk, which bypasses the log.
func (g *generator) load() step {
	first, last := g.take(10 + g.IntN(30))
	return step{"load", func(ctx context.Context, db *uniq.DB) error {
		return db.Load(ctx, func(l *uniq.Loader) error {
			var rows []map[string]any
			for k := first; k <= last; k++ {
				rows = append(rows, map[string]any{"key": k, "text": "word1 loaded", "vector": []float32{2, 3, float32(k)}})
			}
			ids, err := l.Nodes([]string{"Item"}, rows)
			if err != nil {
				return err
			}
			return l.Edges("T0", ids, append(slices.Clone(ids[1:]), ids[0]), nil)
		})
	}}
}

// state is all that queries can see of a database.
type state struct {
	// content is the same for every database that ran the same steps; ids only for the same database.
	content, ids string
}

var contentQueries = []string{
	"MATCH (n) RETURN n.key, properties(n), size(labels(n)), n:Item, n:Marked, n:Owner",
	"MATCH (a)-[e]->(b) RETURN a.key, type(e), properties(e), b.key",
	"MATCH (n) RETURN n.key, COUNT { (n)<--() }",
	"MATCH (n:Item) WHERE n.key >= 5 AND n.key < 30 RETURN n.key",
	"MATCH (n:Item) WHERE 1 IN json_path(n.doc, '$.tags[*]') RETURN n.key",
	"CALL uniq.vector.query('Item', 'vector', [1, 2, 3], 5000, {metric: 'l2'}) YIELD node RETURN node.key",
	"CALL uniq.fts.query('Item', 'text', 'word1', 5000) YIELD node RETURN node.key",
	"CALL db.indexes() YIELD name RETURN name",
	"CALL db.constraints() YIELD name RETURN name",
	"CALL db.labels()",
}

var idQueries = []string{"MATCH (n) RETURN id(n), n.key", "MATCH (a)-[e]->(b) RETURN id(a), id(e), id(b)"}

func observe(ctx context.Context, db *uniq.DB) (s state, err error) {
	err = db.View(ctx, func(tx *uniq.Tx) error {
		if s.content, err = answers(ctx, tx, contentQueries); err != nil {
			return err
		}
		s.ids, err = answers(ctx, tx, idQueries)
		return err
	})
	return s, err
}

// answers returns each query with its rows, sorted, a line each.
func answers(ctx context.Context, q querier, queries []string) (string, error) {
	var lines []string
	for _, text := range queries {
		rows, err := uniq.Collect[[]any](q.Query(ctx, text, nil))
		if err != nil {
			return "", fmt.Errorf("%s: %w", text, err)
		}
		lines = append(lines, text)
		for _, row := range rows {
			lines = append(lines, string(inside.AppendJSON(nil, row)))
		}
		slices.Sort(lines[len(lines)-len(rows):])
	}
	return strings.Join(lines, "\n") + "\n", nil
}

func mustObserve(t testing.TB, db *uniq.DB) state {
	t.Helper()
	s, err := observe(t.Context(), db)
	must(t, err)
	return s
}

// expected returns the content before any step and after each, from a database that has no files.
func expected(t testing.TB, steps []step) []string {
	t.Helper()
	db, err := uniq.Open(":memory:")
	must(t, err)
	defer db.Close()
	contents := []string{mustObserve(t, db).content}
	for _, s := range steps {
		if err := s.run(t.Context(), db); err != nil {
			t.Fatalf("%s: %v", s.name, err)
		}
		contents = append(contents, mustObserve(t, db).content)
	}
	return contents
}

// difference shows the first line at which two texts part.
func difference(got, want string) string {
	a, b := strings.Split(got, "\n"), strings.Split(want, "\n")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return fmt.Sprintf("line %d is %q, not %q", i+1, a[i], b[i])
		}
	}
	return fmt.Sprintf("%d lines, not %d", len(a), len(b))
}

package ddl_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
)

// database fails its test on any error, and is checked for consistency when the test ends.
type database struct {
	*uniq.DB
	t    *testing.T
	path string
}

func open(t *testing.T, statements ...string) *database {
	t.Helper()
	db := &database{t: t, path: filepath.Join(t.TempDir(), "db")}
	db.reopen()
	t.Cleanup(func() {
		if err := db.Check(context.Background()); err != nil {
			t.Error(err)
		}
		db.Close()
	})
	db.run(statements...)
	return db
}

func (db *database) must(err error) {
	db.t.Helper()
	if err != nil {
		db.t.Fatal(err)
	}
}

func (db *database) reopen() {
	db.t.Helper()
	if db.DB != nil {
		db.must(db.Close())
	}
	var err error
	db.DB, err = uniq.Open(db.path, fixture.Tiny)
	db.must(err)
}

func (db *database) query(text string, params uniq.Params) fixture.Result {
	db.t.Helper()
	result, err := fixture.Query(db.t.Context(), db.DB, text, params)
	if err != nil {
		db.t.Fatalf("%s: %v", text, err)
	}
	return result
}

func (db *database) run(statements ...string) {
	db.t.Helper()
	for _, text := range statements {
		db.query(text, nil)
	}
}

// rows returns the rows of a statement, sorted, as "a b; c d".
func (db *database) rows(text string, params uniq.Params) string {
	db.t.Helper()
	return rowsText(db.query(text, params))
}

func rowsText(result fixture.Result) string {
	lines := make([]string, len(result.Rows))
	for i, row := range result.Rows {
		lines[i] = strings.TrimSuffix(fmt.Sprintln(row...), "\n")
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

func (db *database) expect(text, want string) {
	db.t.Helper()
	if got := db.rows(text, nil); got != want {
		db.t.Errorf("%s\n got %s\nwant %s", text, got, want)
	}
}

func (db *database) schema(format uniq.SchemaFormat) string {
	db.t.Helper()
	text, _, err := db.Schema(db.t.Context(), format)
	db.must(err)
	return text
}

func (db *database) apply(text string) bool {
	db.t.Helper()
	changed, _, err := db.ApplySchema(db.t.Context(), text)
	db.must(err)
	return changed
}

// contents is all that a query can see, and the schema.
func (db *database) contents() string {
	db.t.Helper()
	return db.rows("MATCH (n) RETURN id(n), labels(n), properties(n)", nil) + "\n" +
		db.rows("MATCH (a)-[r]->(b) RETURN id(a), id(r), id(b), properties(r)", nil) + "\n" + db.schema(uniq.SchemaUni)
}

// refuses expects change to fail with an error that has all the words, and to change nothing.
func (db *database) refuses(what string, change func() error, words ...string) {
	db.t.Helper()
	before := db.contents()
	err := change()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			db.t.Errorf("%s\n got %v\nwant an error with %q", what, err, word)
		}
	}
	if after := db.contents(); after != before {
		db.t.Fatalf("%s changed\n%s\nto\n%s", what, before, after)
	}
}

func (db *database) refusesStatement(text string, words ...string) {
	db.t.Helper()
	db.refuses(text, func() error {
		_, err := db.Exec(db.t.Context(), text, nil)
		return err
	}, words...)
}

func (db *database) refusesSchema(text string, words ...string) {
	db.t.Helper()
	db.refuses(text, func() error {
		_, _, err := db.ApplySchema(db.t.Context(), text)
		return err
	}, words...)
}

func schemaFixture(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "schema", "schemafile", "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func library(t *testing.T) *database {
	t.Helper()
	db := open(t)
	db.apply(schemaFixture(t, "library.uni.json"))
	db.run(`CREATE (dune:Book {title: 'Dune', year: 1965, embedding: [1, 0, 0], _doc: {extras: {maps: ['north']}}})
		-[:WRITTEN_BY {position: 1}]->(:Writer {name: 'Frank', email: 'f@example.com'}),
		(:Book {title: 'Emma', year: 1815})-[:QUOTES]->(dune), (:Note {text: 'loose'})`)
	return db
}

func club(t *testing.T) *database {
	t.Helper()
	db := open(t)
	db.apply(schemaFixture(t, "club.wia.json"))
	db.run(`CREATE (:Member {name: 'Ann', email: 'ann@x.org', nickname: 'A'})-[:PLAYS_FOR {since: '2020-01-15'}]->(:Team {town: 'Ely', name: 'Eels'}),
		(:Member {name: 'Bob', email: 'bob@x.org'}), (:Guest {_id: 'g1', name: 'Cy', email: 'ann@x.org'})`)
	return db
}

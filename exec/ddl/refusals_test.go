package ddl_test

import (
	"errors"
	"testing"

	"github.com/uniq-db/uniq"
)

// refusals gives for each statement the words that its error must have.
type refusals map[string][]string

func (r refusals) check(db *database) {
	db.t.Helper()
	for text, words := range r {
		db.refusesStatement(text, words...)
	}
}

func TestStrictLabelsRefuse(t *testing.T) {
	const dune = "MATCH (b:Book {title: 'Dune'}) "
	refusals{
		"CREATE (:Book {title: 7})":                                        {"Book", "title", "STRING", "7"},
		"CREATE (:Book {year: 2000})":                                      {"Book", "title", "NOT NULL", "null"},
		"CREATE (:Book {title: 'x', yaer: 2000})":                          {"Book", "yaer", "not declared", "2000", "did you mean year"},
		"CREATE (:Writer {name: 'x', _doc: {a: 1}})":                       {"Writer", "_doc", "not a document", "{a: 1}"},
		"CREATE (:Shelf {row: 1})":                                         {"Shelf", "row", "not declared"},
		"UNWIND [1, 2, 'three'] AS y CREATE (:Book {title: 'x', year: y})": {"year", "INT32", "'three'"},
		"MERGE (b:Book {title: 'New'}) ON CREATE SET b.year = 1.5":         {"year", "INT32", "1.5"},
		"MERGE (b:Book {title: 'Dune'}) ON MATCH SET b.pages = 412":        {"pages", "not declared", "412"},
		"FOREACH (t IN ['a', null] | CREATE (:Book {title: t}))":           {"title", "NOT NULL"},
		dune + "SET b.year = 2147483648":                                   {"Book", "year", "INT32", "2147483648", "range"},
		dune + "SET b.year = -2147483649":                                  {"year", "range"},
		dune + "SET b.rating = 1e39":                                       {"rating", "FLOAT32", "range"},
		dune + "SET b.rating = 'high'":                                     {"rating", "FLOAT32", "'high'"},
		dune + "SET b.added = 'yesterday'":                                 {"added", "TIMESTAMP", "'yesterday'"},
		dune + "SET b.added = 5":                                           {"added", "TIMESTAMP"},
		dune + "SET b.tags = ['a', 1]":                                     {"tags", "LIST<STRING>", "index 1"},
		dune + "SET b.tags = 'a'":                                          {"tags", "LIST<STRING>"},
		dune + "SET b.embedding = [1, 2]":                                  {"embedding", "VECTOR(3)", "2 dimensions"},
		dune + "SET b.embedding = [1, 2, 'x']":                             {"embedding", "not a number"},
		dune + "SET b.embedding = [1, 2, 0.0 / 0.0]":                       {"embedding", "NaN"},
		dune + "SET b.title = null":                                        {"title", "NOT NULL"},
		dune + "REMOVE b.title":                                            {"title", "NOT NULL"},
		dune + "SET b = {year: 1}":                                         {"title", "NOT NULL"},
		dune + "SET b += {colour: 'red'}":                                  {"colour", "not declared", "'red'"},
		dune + "REMOVE b:Book":                                             {"Book", "edge type"},
		"MATCH (n:Note) SET n:Book":                                        {"Book", "text", "not declared", "'loose'"},
		"CREATE (n) SET n:Writer":                                          {"Writer", "name", "NOT NULL"},
		"MATCH (w:Writer) REMOVE w:Writer":                                 {"WRITTEN_BY", "Writer", "dst_labels"},
		"MATCH (w:Writer), (b:Book) CREATE (w)-[:QUOTES]->(b)":             {"QUOTES", "src_labels", "Book", ":Writer"},
		"MATCH (n:Note), (b:Book) MERGE (b)-[:WRITTEN_BY]->(n)":            {"WRITTEN_BY", "dst_labels", "Writer", ":Note"},
		"MATCH ()-[r:WRITTEN_BY]->() SET r.position = 'first'":             {"WRITTEN_BY", "position", "INT32", "'first'"},
		"MATCH (a:Book), (b:Book) CREATE (a)-[:QUOTES {page: 3}]->(b)":     {"QUOTES", "page", "not declared", "3"},
	}.check(library(t))
}

func TestWIARulesAndConstraintsRefuse(t *testing.T) {
	const bob = "MATCH (m:Member {name: 'Bob'}) "
	refusals{
		bob + "SET m.name = 'é'":                                             {"Member", "name", "minLength 2", "'é'"},
		bob + "SET m.name = 'Bartholomew II'":                                {"name", "maxLength 12", "14 characters"},
		bob + "SET m.email = 'bob'":                                          {"email", "pattern", "'bob'"},
		bob + "SET m.age = -1":                                               {"age", "min 0", "-1"},
		bob + "SET m.age = 151":                                              {"age", "max 150", "151"},
		bob + "SET m.age = 30.0":                                             {"age", "INT64", "30.0"},
		bob + "SET m.fee = 9.999":                                            {"fee", "precision 2", "9.999"},
		bob + "SET m.fee = 9007199254740993":                                 {"fee", "lose digits"},
		bob + "SET m.sports = []":                                            {"sports", "minItems 1"},
		bob + "SET m.sports = ['a', 'b', 'c', 'd']":                          {"sports", "maxItems 3", "4 items"},
		bob + "SET m.sports = [true]":                                        {"sports", "LIST<STRING>", "true"},
		bob + "SET m.address = {street: 'High'}":                             {"address", "requiredKeys", `"city"`},
		bob + "SET m.address = {city: 'Ely', zip: 1}":                        {"address", "allowedKeys", `"zip"`},
		bob + "SET m.address = 'Ely'":                                        {"address", "MAP"},
		bob + "SET m.home = 3":                                               {"home", "POINT"},
		bob + "SET m.email = 'ann@x.org'":                                    {"Member", "email", "unique", "'ann@x.org'"},
		bob + "REMOVE m.name":                                                {"Member", "name"},
		"MATCH (g:Guest) SET g:Member":                                       {"email", "unique"},
		"MATCH (g:Guest) SET g._id = 'g2'":                                   {"_id", "immutable", "'g2'"},
		"MATCH (g:Guest) REMOVE g._id":                                       {"_id", "immutable"},
		"MERGE (:Member {name: 'Di', email: 'bob@x.org'})":                   {"email", "unique"},
		"UNWIND [1, 2] AS i CREATE (:Member {name: 'Di', email: 'd@x.org'})": {"email", "unique", "'d@x.org'"},
		"CREATE (:Team {town: 'Ely', name: 'Eels'})":                         {"Team", "(town, name)", "('Ely', 'Eels')"},
		"CREATE (:Team {town: 'Ely'})":                                       {"Team", "name", "Team_town_name_key"},
		"MATCH ()-[r:PLAYS_FOR]->() REMOVE r.since":                          {"PLAYS_FOR", "since", "must exist"},
		"MATCH ()-[r:PLAYS_FOR]->() SET r.since = '2020-02-30'":              {"since", "DATE", "'2020-02-30'"},
		bob + "MATCH (t:Team) CREATE (m)-[:PLAYS_FOR]->(t)":                  {"PLAYS_FOR", "since"},
		bob + "CREATE (m)-[:PLAYS_FOR {since: date()}]->(m)":                 {"PLAYS_FOR", "Team"},
	}.check(club(t))
}

func TestRulesHoldAtTheEndOfAStatementOnly(t *testing.T) {
	db := club(t)
	db.run(`MATCH (a:Member {name: 'Ann'}), (b:Member {name: 'Bob'}) SET a.email = 'bob@x.org', b.email = 'ann@x.org'`,
		`CREATE (m:Member) SET m.name = 'Late'`,
		`MATCH (m:Member {name: 'Bob'}) DELETE m CREATE (:Member {name: 'Eve', email: 'ann@x.org'})`)
	db.expect("MATCH (m:Member) RETURN m.name, m.email", "Ann bob@x.org; Eve ann@x.org; Late <nil>")
}

func TestUniquenessFollowsCyphersEquality(t *testing.T) {
	db := open(t, "CREATE CONSTRAINT FOR (n:A) REQUIRE n.k IS UNIQUE", "CREATE CONSTRAINT FOR ()-[r:R]-() REQUIRE r.k IS UNIQUE",
		"UNWIND [1, '1', [1], 9007199254740993, 9007199254740992.0, null, null] AS k CREATE (:A {k: k})", "CREATE ()-[:R {k: 1}]->()")
	db.refusesStatement("CREATE (:A {k: 1.0})", "unique")
	db.refusesStatement("CREATE (:A {k: [1.0]})", "unique")
	db.reopen()
	db.refusesStatement("CREATE ()-[:R {k: 1}]->()", "edge type R", "unique")
	db.run("MATCH ()-[r:R]->() DELETE r", "CREATE ()-[:R {k: 1}]->()")
}

func TestARefusalLeavesItsTransactionsEarlierWrites(t *testing.T) {
	db := club(t)
	db.must(db.Update(t.Context(), func(tx *uniq.Tx) error {
		const create = "CREATE (:Member {name: 'Di', email: 'di@x.org'})"
		_, first := tx.Exec(t.Context(), create, nil)
		if _, err := tx.Exec(t.Context(), create, nil); !errors.Is(err, uniq.ErrConstraint) {
			t.Errorf("got %v, want a refusal", err)
		}
		return first
	}))
	db.expect("MATCH (m:Member {email: 'di@x.org'}) RETURN count(*)", "1")
}

func TestValuesAreStoredAsDeclared(t *testing.T) {
	db := open(t, `CREATE LABEL V (f FLOAT64, g FLOAT32, t TIMESTAMP, d DATE, c TIME, z DATETIME, u DURATION, v VECTOR(2),
		j JSON, l LIST<DATE>, m LIST<MAP>, p POINT, y POLYGON)`,
		`CREATE (:V {f: 1, g: 0.1, t: '2024-01-15T12:30:00.1234567+02:00', d: '2024-01-15', c: '10:30Z', z: '2024-01-15T10:30+01:00',
		u: 'P1DT2H', v: [1, 0.5], j: [{a: 1}], l: ['2024-02-29'], m: [{a: 2}], p: {x: 1, y: 2}, y: [{x: 0, y: 0}, {x: 4, y: 0}, {x: 0, y: 4}]})`)
	for range 2 {
		db.expect("MATCH (n:V) RETURN toString(n.f), n.g, n.t, n.d.day, n.c.hour, n.z.offset, n.u.hours, n.v, n.j[0].a, n.l[0].month, n.m[0].a, n.p.y",
			"1.0 0.10000000149011612 2024-01-15T10:30:00.123456Z 15 10 +01:00 2 [1 0.5] 1 2 2 2")
		db.run("CHECKPOINT")
		db.reopen()
	}
}

func TestMergeFindsWhatItStoredInAnotherForm(t *testing.T) {
	db := open(t, "CREATE LABEL V (t TIMESTAMP, g FLOAT32)", "CREATE EDGE TYPE R (d DATE)")
	for range 2 {
		db.run("MERGE (v:V {t: '2024-01-15T12:30:00+02:00', g: 0.1}) MERGE (v)-[:R {d: '2024-01-15'}]->(v)")
	}
	db.expect("MATCH (v:V) RETURN count(v), sum(COUNT { (v)-->() })", "1 1")
}

func TestLoadsAreHeldToTheSchema(t *testing.T) {
	type rows = []map[string]any
	load := func(db *database, label string, nodes rows, edgeType string, edges rows) func() error {
		return func() error {
			return db.Load(t.Context(), func(l *uniq.Loader) error {
				ids, err := l.Nodes([]string{label}, nodes)
				if err != nil || edgeType == "" {
					return err
				}
				return l.Edges(edgeType, ids, ids, edges)
			})
		}
	}
	books, members, titled := library(t), club(t), rows{{"title": "x"}}
	books.refuses("a range", load(books, "Book", rows{{"title": "x", "year": 1}, {"title": "y", "year": int64(1) << 40}}, "", nil), "year", "range")
	books.refuses("a null", load(books, "Book", rows{{"title": "x"}, {"year": 1}}, "", nil), "title", "NOT NULL")
	books.refuses("a stranger", load(books, "Book", rows{{"title": "x", "isbn": "1"}}, "", nil), "isbn", "not declared")
	books.refuses("dimensions", load(books, "Book", rows{{"title": "x", "embedding": []float32{1}}}, "", nil), "VECTOR(3)")
	books.refuses("ends", load(books, "Book", titled, "WRITTEN_BY", rows{{"position": 1}}), "dst_labels")
	books.refuses("an edge's type", load(books, "Book", titled, "QUOTES", rows{{"page": 1}}), "page", "not declared")
	members.refuses("an old value", load(members, "Member", rows{{"name": "Di", "email": "ann@x.org"}}, "", nil), "unique")
	members.refuses("a twin", load(members, "Member", rows{{"name": "Di", "email": "d@x.org"}, {"name": "Ed", "email": "d@x.org"}}, "", nil), "unique")
	members.refuses("a rule", load(members, "Member", rows{{"name": "Di", "age": -4}}, "", nil), "min 0")

	books.must(load(books, "Book", rows{{"title": "x", "added": "2024-01-15T10:30:00Z", "_id": "b7"}}, "", nil)())
	books.expect("MATCH (b:Book {_id: 'b7'}) RETURN b.added.hour", "10")
}

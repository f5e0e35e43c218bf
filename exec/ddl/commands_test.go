package ddl_test

import (
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
)

func TestWrongCommandsAreRefused(t *testing.T) {
	db := library(t)
	db.run("CREATE CONSTRAINT one_name FOR (w:Writer) REQUIRE w.name IS UNIQUE", "CREATE (:Note {text: 'loose', n: 1}), (:Note {n: 'x'})")
	refusals{
		"CREATE LABEL Book (title STRING)":                                 {"Book", "already declared"},
		"CREATE LABEL A (p STRING, p INT64)":                               {"p", "twice"},
		"CREATE LABEL A (_doc JSON)":                                       {"not a document"},
		"CREATE LABEL Note (text STRING)":                                  {"Note", "n", "not declared"},
		"CREATE LABEL Note (text STRING, n INT64)":                         {"Note", "n", "INT64", "'x'"},
		"CREATE LABEL Note (text STRING NOT NULL, n ANY)":                  {"Note", "text", "NOT NULL"},
		"CREATE CONSTRAINT FOR (n:Note) REQUIRE n.text IS UNIQUE":          {"Note", "text", "'loose'"},
		"CREATE CONSTRAINT FOR (n:Note) REQUIRE n.n IS NOT NULL":           {"Note", "must exist"},
		"CREATE CONSTRAINT FOR (w:Writer) REQUIRE w.name IS UNIQUE":        {"one_name", "already"},
		"CREATE CONSTRAINT one_name FOR (b:Book) REQUIRE b.year IS UNIQUE": {"already named one_name"},
		"CREATE INDEX FOR (w:Writer) ON (w.email)":                         {"writer_email", "already"},
		"CREATE INDEX FOR (b:Book) ON (b.titel)":                           {"titel", "did you mean title"},
		"CREATE INDEX FOR (b:Book) ON (b.year, b.year)":                    {"twice"},
		"CREATE INDEX FOR (b:Book) ON (b.year) OPTIONS {fast: true}":       {"unknown option fast"},
		"CREATE JSON INDEX FOR (b:Book) ON (b._doc) PATH 'a.b'":            {"invalid JSON path"},
		"CREATE VECTOR INDEX FOR (b:Book) ON (b.title)":                    {"STRING", "vector index"},
		"DROP INDEX writer_emial":                                          {"did you mean writer_email"},
		"DROP INDEX one_name":                                              {"DROP CONSTRAINT"},
		"DROP CONSTRAINT nothing":                                          {"no constraint nothing"},
		"DROP LABEL Bok":                                                   {"did you mean Book"},
		"ALTER EDGE TYPE Book SET STATE hidden":                            {"no edge type Book"},
		"ALTER LABEL Book ADD PROPERTY year INT64":                         {"already declared", "INT32"},
		"ALTER LABEL Book ADD PROPERTY isbn STRING NOT NULL":               {"isbn", "NOT NULL"},
		"ALTER LABEL Book DROP PROPERTY isbn":                              {"Book", "isbn"},
		"ALTER LABEL Book RENAME PROPERTY year TO title":                   {"already has", "title"},
		"ALTER LABEL Note RENAME PROPERTY n TO text":                       {"already has", "text"},
		"ALTER LABEL Note RENAME PROPERTY n TO _id":                        {"_id", "immutable"},
	}.check(db)
	before := db.contents()
	db.run("CREATE LABEL IF NOT EXISTS Book (other STRING)", "CREATE INDEX IF NOT EXISTS FOR (w:Writer) ON (w.email)",
		"DROP INDEX nothing IF EXISTS", "DROP CONSTRAINT nothing IF EXISTS", "DROP LABEL Nothing IF EXISTS")
	if db.contents() != before {
		t.Error("IF [NOT] EXISTS changed something")
	}
}

func TestDeclaringConvertsTheDataThatIsThere(t *testing.T) {
	db := open(t, "UNWIND range(1, 40) AS i CREATE (:Event {day: '2024-01-' + right('0' + toString(i % 28 + 1), 2), size: i})",
		"CREATE INDEX FOR (e:Event) ON (e.day)", "CREATE LABEL Event (day DATE NOT NULL, size FLOAT64)")
	db.expect("MATCH (e:Event) WHERE e.day = date('2024-01-02') RETURN toString(e.size)", "1.0; 29.0")
	db.run("CREATE (:Draft {day: '2024-03-01'})", "MATCH (d:Draft) SET d:Event")
	db.expect("MATCH (e:Event) WHERE e.day > date('2024-02-01') RETURN e.day.month", "3")
}

func TestAddDropAndRenameOnAPopulatedLabel(t *testing.T) {
	db := library(t)
	db.run("CREATE (:Note {year: 1, email: 'kept'})", "CREATE CONSTRAINT one FOR (b:Book) REQUIRE (b.title, b.year) IS NODE KEY",
		"ALTER LABEL Book ADD PROPERTY isbn STRING", "MATCH (b:Book {title: 'Emma'}) SET b.isbn = '1'",
		"ALTER LABEL Book RENAME PROPERTY year TO published", "ALTER LABEL Writer DROP PROPERTY email",
		"ALTER EDGE TYPE WRITTEN_BY RENAME PROPERTY position TO rank", "ALTER LABEL Writer ADD PROPERTY email INT64")
	for range 2 {
		db.expect("MATCH (b:Book) RETURN b.title, b.year, b.published, b.isbn", "Dune <nil> 1965 <nil>; Emma <nil> 1815 1")
		db.expect("MATCH ()-[r]->(w:Writer) RETURN properties(r), properties(w)", "map[rank:1] map[name:Frank]")
		db.expect("MATCH (n:Note {year: 1}) RETURN n.email", "kept")
		db.expect("SHOW INDEXES YIELD name, type, properties WHERE type = 'RANGE' RETURN name, properties", "one [title published]")
		db.refusesStatement("CREATE (:Book {title: 'Dune', published: 1965})", "one", "(title, published)")
		db.refusesStatement("CREATE (:Book {title: 'New', year: 1965})", "year", "not declared")
		db.reopen()
	}
}

func TestChangingOneLabelKeepsTheRulesOfAnother(t *testing.T) {
	db := open(t, "CREATE LABEL Person (name STRING NOT NULL)", "CREATE LABEL Staff (name STRING, desk INT32)",
		"CREATE (:Person:Staff {name: 'Ann', desk: 4})")
	db.refusesStatement("ALTER LABEL Staff DROP PROPERTY name", "Person", "NOT NULL")
	db.refusesStatement("DROP LABEL Staff", "Person", "desk")
	db.refusesStatement("MATCH (n:Staff) REMOVE n:Staff", "Person", "desk")
}

func TestDeprecatedWorksWithAWarning(t *testing.T) {
	db := library(t)
	db.run("ALTER EDGE TYPE QUOTES SET STATE deprecated")
	for _, text := range []string{"CREATE (s:Shelf) RETURN 1", "MATCH (s:Shelf) RETURN 1", "MATCH ()-[:QUOTES]->() RETURN 1"} {
		result := db.query(text, nil)
		if len(result.Rows) != 1 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0].Message, "deprecated") {
			t.Errorf("%s gave %v with the warnings %v", text, result.Rows, result.Warnings)
		}
	}
}

func TestHiddenIsUnseenAndComesBack(t *testing.T) {
	db := library(t)
	db.run("CREATE INDEX FOR (n) ON (n.title)", "CREATE FULLTEXT INDEX words FOR (b:Book) ON EACH [b.title]",
		"MATCH (n:Note), (b:Book {title: 'Dune'}) CREATE (n)-[:ABOUT]->(b)")
	before := db.contents()
	db.run("ALTER LABEL Book SET STATE hidden")
	for range 2 {
		for text, want := range map[string]string{
			"MATCH (n) RETURN labels(n)":                                     "[Note]; [Writer]",
			"MATCH (n) RETURN count(n)":                                      "2",
			"MATCH (b:Book) RETURN count(*)":                                 "0",
			"MATCH ()-[r]-() RETURN count(r)":                                "0",
			"MATCH ()-[r:WRITTEN_BY]->() RETURN count(r)":                    "0",
			"MATCH (w:Writer) RETURN COUNT { (w)--() }, EXISTS { (w)<--() }": "0 false",
			"MATCH p = shortestPath((:Note)-[*]-(:Writer)) RETURN p":         "",
			"MATCH (n) WHERE id(n) = 281474976710656 RETURN n":               "",
			"MATCH (n {title: 'Dune'}) RETURN n":                             "",
			"MATCH (b:Book) WHERE 'north' IN b._doc.extras.maps RETURN b":    "",
			"CALL db.labels()":                                               "Note; Shelf; Writer",
		} {
			db.expect(text, want)
		}
		for _, text := range []string{
			"CALL uniq.vector.query('Book', 'embedding', [1, 0, 0], 1) YIELD node RETURN node",
			"CALL db.index.vector.queryNodes('book_embeddings', 1, [1, 0, 0]) YIELD node RETURN node",
			"CALL db.index.fulltext.queryNodes('words', 'dune') YIELD node RETURN node",
		} {
			if found, _ := uniq.Collect[any](db.Query(t.Context(), text, nil)); len(found) > 0 {
				t.Errorf("%s found %v", text, found)
			}
		}
		db.refusesStatement("CREATE (:Book {title: 'x'})", "Book", "hidden")
		db.refusesStatement("MERGE (:Book {title: 'Dune'})", "Book", "hidden")
		db.refusesStatement("MATCH (n:Note) SET n:Book", "Book", "hidden")
		db.refusesStatement("ALTER LABEL Book DROP PROPERTY year", "Book", "hidden")
		db.must(db.Compact(t.Context()))
		db.reopen()
	}
	db.run("ALTER LABEL Book SET STATE active", "ALTER EDGE TYPE ABOUT SET STATE hidden")
	db.expect("MATCH ()-[r]->() RETURN type(r)", "QUOTES; WRITTEN_BY")
	db.refusesStatement("MATCH (n:Note) CREATE (n)-[:ABOUT]->(n)", "ABOUT", "hidden")
	if db.run("ALTER EDGE TYPE ABOUT SET STATE active"); db.contents() != before {
		t.Errorf("got\n%s\nwant\n%s", db.contents(), before)
	}
}

func TestHidingGoesByThePrimaryLabel(t *testing.T) {
	db := open(t, "CREATE (:Person {n: 1}), (:Person:Secret {n: 2}), (:Secret:Person {n: 3}), (d:Draft:Person {n: 4}) REMOVE d:Draft")
	db.refusesStatement("ALTER LABEL Draft SET STATE hidden", "no longer have it (1)")
	if warnings := db.query("ALTER LABEL Secret SET STATE hidden", nil).Warnings; len(warnings) != 1 {
		t.Errorf("the warnings are %v", warnings)
	}
	db.expect("MATCH (n:Secret) RETURN n.n", "")
	db.expect("MATCH (n) RETURN n.n, labels(n)", "1 [Person]; 2 [Person]; 4 [Person]")
}

func TestTombstoneDeletesAndDropFreesTheName(t *testing.T) {
	db := library(t)
	db.run("ALTER LABEL Writer SET STATE tombstone")
	db.reopen()
	db.expect("MATCH (n) OPTIONAL MATCH (n)-[r]->() RETURN labels(n), type(r)", "[Book] <nil>; [Book] QUOTES; [Note] <nil>")
	db.refusesStatement("CREATE (:Writer {name: 'x'})", "Writer", "tombstone")
	db.refusesStatement("ALTER LABEL Writer SET STATE active", "tombstone")
	stats, err := db.Exec(t.Context(), "DROP LABEL Book", nil)
	if err != nil || stats != (uniq.Stats{NodesDeleted: 2, EdgesDeleted: 1, IndexesRemoved: 3}) {
		t.Errorf("got %+v, %v", stats, err)
	}
	db.run("DROP LABEL Writer", "CREATE LABEL Writer (age INT32)", "CREATE (:Writer {age: 3}), (:Book {anything: 1})")
	db.expect("MATCH (n) RETURN properties(n)", "map[age:3]; map[anything:1]; map[text:loose]")
}

func TestListings(t *testing.T) {
	db := club(t)
	db.expect("SHOW CONSTRAINTS YIELD name, type, labelsOrTypes, properties, ownedIndex",
		"Member_email_unique UNIQUENESS [Member] [email] Member_email_unique; "+
			"PLAYS_FOR_since_existence RELATIONSHIP_PROPERTY_EXISTENCE [PLAYS_FOR] [since] <nil>; "+
			"Team_town_name_key NODE_KEY [Team] [town name] Team_town_name_key")
	db.expect("SHOW INDEXES YIELD owningConstraint, createStatement WHERE owningConstraint IS NULL RETURN createStatement",
		"CREATE INDEX Member_age FOR (n:Member) ON (n.age)")
	db.expect("CALL db.schema() YIELD name, count, properties, ends WHERE name IN ['Guest', 'PLAYS_FOR'] RETURN name, count, properties, ends",
		"Guest 1 map[_id:STRING email:STRING name:STRING] []; PLAYS_FOR 1 map[since:DATE] [[Member Team]]")
	db.run("MATCH (g:Guest) DELETE g")
	db.expect("CALL db.labels()", "Member; Team")
	db.expect("CALL db.relationshipTypes()", "PLAYS_FOR")
	db.expect("CALL db.propertyKeys()", "address; age; email; fee; home; name; nickname; since; sports; town")
}

package repl

import (
	"os"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
)

func TestCompletions(t *testing.T) {
	db, err := uniq.Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	s := New(db, ":memory:", Config{Params: uniq.Params{"year": 1}})
	defer s.Close()
	if _, err := db.Exec(t.Context(), "CREATE (:Paper:`Peer review` {pages: 1})-[:PRAISES {plea: 1}]->()", nil); err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.Mkdir("data", 0o700); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"optiona":                        "OPTIONAL",
		"MATCH (n:":                      "Paper,`Peer review`",
		"MATCH (n:A|!pe":                 "`Peer review`",
		"MATCH ()-[r:":                   "PRAISES",
		"RETURN [(a)-->(b:Pa":            "Paper",
		"RETURN EXISTS { (n) WHERE n:Pa": "Paper",
		"MATCH (n {a: 1, p":              "pages,plea",
		"MATCH (n {a: toUp":              "toUpper(",
		"MATCH (n) RETURN n.":            "pages,plea",
		"RETURN vector.similarity.c":     "vector.similarity.cosine(",
		"CALL db.la":                     "db.labels(",
		"RETURN $y":                      "$year",
		"RETURN 'mat":                    "",
		"RETURN 1 // mat":                "",
		":s":                             "schema,source",
		":format js":                     "json,jsonl",
		":import --nodes A=d":            "data/",
	} {
		if _, candidates := s.completions(t.Context(), text); strings.Join(candidates, ",") != want {
			t.Errorf("%s: got %q, want %s", text, candidates, want)
		}
	}
}

func TestEnterWaitsForTheSemicolon(t *testing.T) {
	for text, want := range map[string]bool{
		"": true, "RETURN 1": false, "RETURN 1; // done": true, "RETURN ';": false, "exit": true,
		":help": true, ":param x => 1\nRETURN $x": false, "RETURN 1;\n:timing": true, "MATCH (n\n:A)": false,
	} {
		if isReady(text) != want {
			t.Errorf("%q: want ready to be %t", text, want)
		}
	}
}

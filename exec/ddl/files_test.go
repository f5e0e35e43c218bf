package ddl_test

import (
	"encoding/json"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
)

// sameJSON also takes a missing "nullable" for true, as Uni does.
func sameJSON(t *testing.T, got, want string) {
	t.Helper()
	nullable := regexp.MustCompile(`,\s*"nullable": true`)
	var parsed [2]any
	for i, text := range []string{got, want} {
		if err := json.Unmarshal([]byte(nullable.ReplaceAllString(text, "")), &parsed[i]); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(parsed[0], parsed[1]) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func printsBack(t *testing.T, text string) *database {
	t.Helper()
	db := open(t)
	if !db.apply(text) {
		t.Error("applying changed nothing")
	}
	db.reopen()
	if db.apply(text) {
		t.Error("applying again changed something")
	}
	sameJSON(t, db.schema(""), text)
	return db
}

func TestSchemasPrintBack(t *testing.T) {
	printsBack(t, schemaFixture(t, "library.uni.json"))
	printsBack(t, schemaFixture(t, "club.wia.json"))
}

func TestUnisFormAndDDLHoldAMixedSchema(t *testing.T) {
	db := library(t)
	db.run("CREATE INDEX FOR (n) ON (n.text, n.`a b`)", "CREATE INDEX FOR (b:Book) ON (uid(b))", "CREATE EDGE TYPE Book (`for` LIST<VECTOR(2)> UNIQUE) TO Book|Writer",
		`CREATE JSON INDEX `+"`for`"+` FOR (b:Book) ON (b.details) PATH '$["it\'s"][*]'`,
		"CREATE FULLTEXT INDEX FOR (b:Book) ON EACH [b.title] OPTIONS {analyzer: 'english'}", "ALTER LABEL Writer SET STATE hidden")
	script, viaDDL := db.schema(uniq.SchemaDDL), open(t)
	if !viaDDL.apply(script) || viaDDL.apply(script) || viaDDL.schema(uniq.SchemaDDL) != script {
		t.Errorf("got\n%s\nwant\n%s", viaDDL.schema(uniq.SchemaDDL), script)
	}
	db.apply(schemaFixture(t, "club.wia.json"))
	printsBack(t, db.schema(""))
	for _, format := range []uniq.SchemaFormat{uniq.SchemaDDL, uniq.SchemaWIA} {
		if _, losses, err := db.Schema(t.Context(), format); err != nil || len(losses) == 0 {
			t.Errorf("%s reports the losses %q, %v", format, losses, err)
		}
	}
}

func TestItsOwnWIAFormDoesNotWidenASchema(t *testing.T) {
	db := library(t)
	db.run("ALTER LABEL Book ADD PROPERTY counts LIST<INT32>", "ALTER LABEL Book ADD PROPERTY parts LIST<JSON>")
	before := db.schema(uniq.SchemaDDL)
	if db.apply(db.schema(uniq.SchemaWIA)); db.schema(uniq.SchemaDDL) != before {
		t.Errorf("got\n%s\nwant\n%s", db.schema(uniq.SchemaDDL), before)
	}
}

func TestIdsInASchemaAreThoseOfEntities(t *testing.T) {
	db := open(t, "CREATE INDEX FOR (n:Other) ON (n.p)", "CREATE (:Book)-[:WRITTEN_BY]->()", "MATCH (n) DETACH DELETE n")
	db.apply(schemaFixture(t, "library.uni.json"))
	db.run("CREATE (:Book {title: 'x'})-[:WRITTEN_BY]->(:Writer {name: 'y'}), (:Shelf), (:Other {p: 1})")
	db.reopen()
	db.expect("MATCH (b)-[r]->(w), (s:Shelf) RETURN [x IN [id(b), id(r), id(w), id(s)] | x / 281474976710656]", "[1 2 2 9]")
	db.expect("MATCH (n:Other {p: 1}) RETURN labels(n)", "[Other]")
}

func TestApplyingIsAllOrNothing(t *testing.T) {
	db := open(t, "CREATE (:Member {name: 'Ann', age: -3})", "CREATE LABEL V (v VECTOR(3))")
	db.refusesSchema(schemaFixture(t, "club.wia.json"), "Member", "age", "min 0", "-3")
	db.refusesSchema(schemaFixture(t, "library.uni.json"), "Book", "id 1", "Member has data")
	db.refusesSchema(`{"labels": {"Member": {"id": 5}}}`, "Member", "id 5", "under the id 1")
	db.refusesSchema(`{"labels": {"V": {}}, "properties": {"V": {"v": "Vector(4)"}}}`, "VECTOR(3)", "VECTOR(4)")
	db.refusesSchema("CREATE LABEL Fine (a STRING);\nCREATE (:Data)", "line 2", "only statements that declare")
	db.refusesSchema("// generated\n{}", "line 1", "not valid JSON")
	if changed, warnings, err := db.ApplySchema(t.Context(), "\n"); changed || len(warnings) != 1 || err != nil {
		t.Errorf("an empty schema gave %v, %v, %v", changed, warnings, err)
	}
	for rules, word := range map[string]string{
		`"type": "string", "min": 1`: "does not apply", `"pattern": "(?=x)"`: "regular expression",
		`"min": 2, "max": 1`: "above its maximum", `"requiredKeys": ["a"], "allowedKeys": []`: "does not allow",
	} {
		db.refusesSchema(`{"nodeTypes": [{"label": "A", "properties": {"p": {`+rules+`}}}]}`, word)
	}
}

// specification returns the code blocks in a language of one of the shared specifications.
func specification(t *testing.T, name, language string) (blocks []string) {
	t.Helper()
	path, err := fixture.Shared("specs/" + name)
	if err != nil {
		t.Skip("the shared specifications are absent:", err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func blockWith(t *testing.T, blocks []string, word string) string {
	t.Helper()
	for _, block := range blocks {
		if strings.Contains(block, word) {
			return block
		}
	}
	t.Fatalf("no example has %s", word)
	return ""
}

func TestWIAsExamples(t *testing.T) {
	blocks := specification(t, "wia-data-015.md", "json")
	db := printsBack(t, blockWith(t, blocks, `"nodeTypes"`))
	db.apply(blockWith(t, blocks, `"uniqueness"`))
	db.apply(blockWith(t, blocks, `"graphId"`))
	db.apply(`{"nodeTypes": [{"label": "User", "properties": [` + blockWith(t, blocks, `"propertyName"`) + `]}]}`)
	db.expect("SHOW CONSTRAINTS YIELD name RETURN count(*)", "7")
	db.refusesStatement("CREATE (:User {email: 'nobody'})", "pattern")
}

func TestUnisExamples(t *testing.T) {
	blocks := specification(t, "uni-data-model.md", "json")
	strict := printsBack(t, blockWith(t, blocks, `"schema_version"`))
	strict.apply(blockWith(t, blocks, `"json_indexes"`))
	strict.run(`CREATE (:Paper {title: 'A Transformer', year: 2023, metadata: {venue: {location: 'Vancouver'}}})
		-[:AUTHORED_BY {position: 1}]->(:Author {name: 'Ann', email: 'a@example.com'})`)
	strict.expect("MATCH (p:Paper)-[r]->() RETURN id(p) / 281474976710656, id(r) / 281474976710656", "1 2")

	// Two examples break the document's own schema, and so run only where nothing is declared.
	contradictions := map[string]string{"year: 2017": "not declared", `contribution: "lead"`: "NOT NULL"}
	loose := open(t)
	for _, block := range specification(t, "uni-data-model.md", "cypher") {
	examples:
		for example := range strings.SplitSeq(strings.TrimSpace(block), "\n\n") {
			text := completed(example)
			loose.run(text)
			for mark, refusal := range contradictions {
				if strings.Contains(text, mark) {
					strict.refusesStatement(text, refusal)
					continue examples
				}
			}
			strict.run(text)
		}
	}
	strict.expect("MATCH (p:Paper) WHERE 'fig2' IN json_path(p._doc, '$.figures[*].id') RETURN p.title", "Research Paper")
}

// completed makes a statement of a fragment.
func completed(fragment string) string {
	code := strings.TrimSpace(regexp.MustCompile(`(?m)^//.*$`).ReplaceAllString(fragment, ""))
	switch {
	case strings.HasPrefix(code, "("):
		code = "MATCH " + code
	case strings.HasPrefix(code, "WHERE"), strings.HasPrefix(code, "RETURN"):
		code = "MATCH (p:Paper), (a:Author) " + code
	}
	if strings.HasPrefix(code, "MATCH") && !strings.Contains(code, "RETURN") {
		code += "\nRETURN *"
	}
	return code
}

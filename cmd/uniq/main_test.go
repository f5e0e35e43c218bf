package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
)

// asProgram is set in the environment of a test binary that should behave as the program.
const asProgram = "UNIQ_TEST_AS_PROGRAM"

func TestTheMemoryLimitBoundsAWholeResult(t *testing.T) {
	query := []string{"query", ":memory:", "UNWIND range(1, 200000) AS i RETURN 'row ' + toString(i) AS row", "--memory-limit", "1MB", "--threads", "1", "--format"}
	for _, format := range []string{"table", "json"} {
		invoke(t, "", append(query, format)...).wants(exitFailure, "row 1", "larger than the memory limit of 1.0 MB")
	}
	invoke(t, "", append(query, "csv")...).wants(0, "row 200000", "")
}

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	m.Run()
}

// outcome is what a command line did.
type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

// invoke runs a command line in this process, with input as its standard input.
func invoke(t *testing.T, input string, args ...string) outcome {
	var stdout, stderr strings.Builder
	a := &app{name: "uniqdb", stdin: strings.NewReader(input), stdout: &stdout, stderr: &stderr}
	code := a.main(t.Context(), args)
	return outcome{t, code, stdout.String(), stderr.String()}
}

// wants checks the exit code, and that each stream holds a text, or is empty if that is.
func (o outcome) wants(code int, stdout, stderr string) outcome {
	o.t.Helper()
	holds := func(got, want string) bool { return strings.Contains(got, want) && (want != "" || got == "") }
	if o.code != code || !holds(o.stdout, stdout) || !holds(o.stderr, stderr) {
		o.t.Errorf("got code %d\nstdout: %s\nstderr: %s\nwant code %d, %q and %q", o.code, o.stdout, o.stderr, code, stdout, stderr)
	}
	return o
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestQueryFormats(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	invoke(t, "", "query", db, "CREATE (:A {s: $s})-[:R]->(:B)", "--param", `s="=1+1"`).wants(0, "", "created 2 nodes, created 1 edge")
	const read = "MATCH (a:A) RETURN a.s AS s"
	invoke(t, "", "query", db, read).wants(0, "│ =1+1 │", "1 row")
	invoke(t, read, "query", db, "--file", "-", "--format", "csv").wants(0, "'=1+1", "")
	invoke(t, "", "query", db, read, "--format", "csv", "--no-formula-guard").wants(0, "\n=1+1", "")
	invoke(t, "", "query", db, read, "--format", "parquet").wants(0, "PAR1", "")
	invoke(t, "", "query", db, read+";"+read, "--format", "arrow").wants(1, "", "holds one result")
	invoke(t, "", "query", db, "MATCH p = ()-->() RETURN p", "--format", "dot").wants(0, `[label="R"]`, "")
	invoke(t, "", "query", db, "EXPLAIN "+read).wants(0, "est. rows", "")

	lines := strings.Split(strings.TrimSpace(invoke(t, "", "query", db, "CREATE ();"+read, "--format", "json").stdout), "\n")
	var results [2]struct {
		Columns []string
		Rows    [][]string
		Stats   uniq.Stats
	}
	for i, line := range lines {
		if err := json.Unmarshal([]byte(line), &results[i]); err != nil {
			t.Fatal(err)
		}
	}
	if len(lines) != 2 || results[0].Stats.NodesCreated != 1 || results[1].Columns[0] != "s" || results[1].Rows[0][0] != "=1+1" {
		t.Errorf("got %q", lines)
	}
}

func TestWrongUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	for says, args := range map[string][]string{
		"did you mean query": {"qeury"},
		"to run Cypher":      {"db", "RETURN 1"},
		"too few arguments":  {"backup", "db"},
		"or --file":          {"query", "db"},
		"unknown flag":       {"info", "db", "--nope"},
		"did you mean json":  {"query", "db", "CREATE ()", "--format", "jsno"},
		"is not JSON":        {"query", "db", "CREATE ()", "--param", "name=Ada"},
		"such as 512MB":      {"query", "db", "CREATE ()", "--memory-limit", "lots"},
		"is for tables":      {"query", "db", "CREATE ()", "--max-rows", "1", "--format", "csv"},
	} {
		invoke(t, "", args...).wants(exitUsage, "", says)
	}
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("wrong usage left %v", entries)
	}
}

func TestMistypedPathIsNotCreated(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, args := range [][]string{
		{"query", "typo", "MATCH (n) RETURN n"}, {"info", "typo"}, {"check", "typo"}, {"compact", "typo"}, {"schema", "typo"},
		{"backup", "typo", "copy"}, {"typo", "--read-only"},
	} {
		invoke(t, "", args...).wants(exitFailure, "", "there is no database at typo")
	}
	invoke(t, "", "query", "typo", "CREATE (").wants(exitFailure, "", "line 1:9")
	invoke(t, "CREATE LABEL", "schema", "typo", "-").wants(exitFailure, "", "line 1:13")
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("the commands left %v", entries)
	}
}

func TestFailuresChangeNothing(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	invoke(t, "", "query", db, "CREATE ()").wants(0, "", "created 1 node")
	invoke(t, "", "query", db, "CREATE ();\n  RETURN nope").wants(exitFailure, "", "line 2:10")
	invoke(t, "", "query", db, "BEGIN; CREATE ()").wants(exitFailure, "", "rolled back")
	invoke(t, "", "query", db, "CREATE ()", "--read-only").wants(exitFailure, "", "read-only")
	invoke(t, "", "query", db, "CREATE () WITH 1 AS one "+endless, "--timeout", "20ms").wants(exitFailure, "", "timeout of 20ms")
	invoke(t, "", "query", db, "MATCH (n) RETURN count(n) AS n", "--format", "csv").wants(0, "\n1", "")
}

const endless = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b UNWIND range(a, b) AS c WITH c WHERE c < 0 RETURN c"

func TestFallsBackToReading(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	writer, err := uniq.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	invoke(t, "", "query", path, "RETURN 7").wants(0, "7", "open read-only")
	invoke(t, "CREATE ();", path).wants(exitFailure, "", "open read-only")
	invoke(t, "", "compact", path).wants(exitFailure, "", "error")
	invoke(t, "", "check", path).wants(0, "ok", "")
}

func TestDemoAndMaintenance(t *testing.T) {
	db, backup := filepath.Join(t.TempDir(), "db"), filepath.Join(t.TempDir(), "backup")
	invoke(t, "", "demo", db).wants(0, "Warming of the Deep Ocean", db)
	invoke(t, "", "demo", db).wants(exitFailure, "", "not empty")
	invoke(t, "", "compact", db).wants(0, "", "compacted")
	invoke(t, "", "backup", db, backup).wants(0, "", "backed up")
	invoke(t, "", "check", backup).wants(0, "ok", "")
	invoke(t, "", "info", backup).wants(0, ":Paper", "")
	invoke(t, "", "info", backup, "--format", "json").wants(0, `"Paper":100`, "")
	invoke(t, "", "schema", backup, "--format", "text").wants(0, "(:Paper)-[:CITES]->(:Paper)", "")
	invoke(t, "", "schema", backup, "--format", "mermaid").wants(0, `|"CITES"|`, "")
}

func TestSchemaAppliesOnce(t *testing.T) {
	db, file := filepath.Join(t.TempDir(), "db"), tempFile(t, "schema.cypher", "\uFEFFCREATE LABEL Paper (title STRING);\r\n")
	invoke(t, "", "schema", db, file).wants(0, "", "applied")
	invoke(t, "", "schema", db, file).wants(0, "", "no changes")
	invoke(t, "", "schema", db, "--format", "ddl").wants(0, "title STRING", "")
}

func TestScripts(t *testing.T) {
	inner := tempFile(t, "with space.cypher", "CREATE (:A {\n  x: $x, s: '\n:not a command;'\n});\n")
	other := filepath.Join(t.TempDir(), "other")
	invoke(t, strings.Join([]string{
		"// a comment", ":param x => 20 + 1", `:param {"y": [2]}`, ":source '" + inner + "'", ":format csv",
		"MATCH (a:A) RETURN a.x * $y[0] AS answer;", ":param", ":open " + other, "MATCH (n) RETURN count(n) AS others;", ":quit", "nonsense",
	}, "\n")).wants(0, "x => 21\ny => [2]\nothers", "created a database").wants(0, "42", "created 1 node")

	invoke(t, "RETURN 1;\n\nRETURN 2; RETURN x;\nRETURN 3").wants(exitFailure, "2", "line 3:18")
	invoke(t, "\n:sorce x").wants(exitFailure, "", "line 2: unknown command :sorce; did you mean :source?")
	invoke(t, "BEGIN;\n:schema -").wants(exitFailure, "", "within a transaction")
	invoke(t, "CREATE (:A {x: 1});\n:schema").wants(0, "(:A)  1 node\n    x INT", "created")
	loop := tempFile(t, "loop", "")
	if err := os.WriteFile(loop, []byte(":source "+loop), 0o600); err != nil {
		t.Fatal(err)
	}
	invoke(t, ":source "+loop).wants(exitFailure, "", "deep")
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range rootCommand(&app{}).Commands() {
		invoke(t, "", cmd.Name(), "--help").wants(0, "Examples:\n", "").wants(0, "uniqdb "+cmd.Name(), "")
	}
	invoke(t, "", "completion", "bash").wants(0, "__start_uniqdb", "")
	invoke(t, "", "version").wants(0, "uniqdb ", "")
}

package formats_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
)

var update = flag.Bool("update", false, "rewrite what the imports under testdata give")

// TestImportScripts runs the files under testdata. Each is a run of sections:
//
//	=== title              go on with an empty database
//	--- file NAME          a file for the next import; also `nodes LABEL=NAME` and `edges TYPE=NAME`
//	--- cypher             statements to run
//	--- import [OPTIONS]   import with the options in JSON; the text is the outcome and the graph
func TestImportScripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { runScript(t, path) })
	}
}

func runScript(t *testing.T, path string) {
	script, err := os.ReadFile(path)
	succeed(t, err)
	text := strings.ReplaceAll(string(script), "\r\n", "\n")
	heads := regexp.MustCompile(`(?m)^(===|--- \w+) ?(.*)\n`).FindAllStringSubmatchIndex(text, -1)
	var rewritten strings.Builder
	var db *uniq.DB
	var title string
	var sources []formats.Source
	for i, head := range heads {
		end := len(text)
		if i+1 < len(heads) {
			end = heads[i+1][0]
		}
		verb, argument, body := text[head[2]:head[3]], text[head[4]:head[5]], text[head[1]:end]
		label, name, _ := strings.Cut(argument, "=")
		switch verb {
		case "===":
			db, title = newDB(t), argument
		case "--- file":
			sources = append(sources, formats.File(argument).From(strings.NewReader(body)))
		case "--- nodes":
			sources = append(sources, formats.Nodes(label, name).From(strings.NewReader(body)))
		case "--- edges":
			parts := append(strings.Split(label, ":"), "", "")
			sources = append(sources, formats.Edges(parts[0], name).Between(parts[1], parts[2]).From(strings.NewReader(body)))
		case "--- cypher":
			_, err := db.Exec(t.Context(), body, nil)
			succeed(t, err)
		case "--- import":
			got := outcome(t, db, sources, argument) + "\n"
			if got != body && !*update {
				t.Errorf("%s: got\n%swant\n%s", title, got, body)
			}
			sources, body = nil, got
		default:
			t.Fatalf("%s: unknown section %q", title, verb)
		}
		rewritten.WriteString(text[head[0]:head[1]] + body)
	}
	if *update {
		succeed(t, os.WriteFile(path, []byte(rewritten.String()), 0o644))
	}
}

// outcome also checks that an import which fails changes nothing.
func outcome(t *testing.T, db *uniq.DB, sources []formats.Source, options string) string {
	var opts formats.ImportOptions
	if options != "" {
		decoder := json.NewDecoder(strings.NewReader(options))
		decoder.DisallowUnknownFields()
		succeed(t, decoder.Decode(&opts))
	}
	before := dump(t, db)
	r, err := formats.Import(t.Context(), db, sources, opts)
	if err != nil {
		sameGraph(t, dump(t, db), before)
		return fmt.Sprintf("error: %v\n", err)
	}
	succeed(t, db.Check(t.Context()))
	lines := []string{fmt.Sprintf("added %d+%d, updated %d+%d, skipped %d+%d",
		r.Nodes, r.Edges, r.UpdatedNodes, r.UpdatedEdges, r.SkippedNodes, r.SkippedEdges)}
	for _, warning := range r.Warnings {
		lines = append(lines, "warning: "+warning)
	}
	return strings.Join(append(lines, dump(t, db)...), "\n") + "\n"
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encoded := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			out, err := e.NewEncoder().String(text)
			succeed(t, err)
			return out
		}
	}
	changes := map[string]func(string) string{
		"mark": encoded(unicode.UTF8BOM), "windows-1252": encoded(charmap.Windows1252),
		"utf-16le": encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"utf-16be": encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"crlf":     strings.NewReplacer("\n", "\r\n").Replace, "cr": strings.NewReplacer("\n", "\r").Replace,
		"blank lines": strings.NewReplacer("\n", "\n\n  \n").Replace,
		"gzip": func(text string) string {
			var zipped bytes.Buffer
			w := gzip.NewWriter(&zipped)
			_, err := w.Write([]byte(text))
			succeed(t, errors.Join(err, w.Close()))
			return zipped.String()
		},
	}
	for name, text := range map[string]string{
		"a.csv":     "id,name\n1,Zoë €\n2,x\n",
		"b.csv":     ":ID,name\n1,Zoë €\n2,x\n",
		"c.jsonl":   "{\"id\": 1, \"name\": \"Zoë €\"}\n{\"id\": 2}\n",
		"d.json":    "{\"graph\":\n{\"nodes\": [{\"id\": \"Zoë €\"}]}}\n",
		"e.graphml": "<graphml>\n<graph><node id=\"Zoë €\"/></graph></graphml>\n",
	} {
		clean, _ := imported(t, formats.ImportOptions{}, formats.File(writeFile(t, name, text)))
		want := dump(t, clean)
		if !strings.Contains(want[0], "Zoë €") {
			t.Errorf("%s gave %s", name, want)
		}
		for how, change := range changes {
			t.Run(name+"/"+how, func(t *testing.T) {
				db, _ := imported(t, formats.ImportOptions{}, formats.File(writeFile(t, name, change(text))))
				sameGraph(t, dump(t, db), want)
			})
		}
	}
}

func TestOtherEncodings(t *testing.T) {
	const moscow = "\xCC\xEE\xF1\xEA\xE2\xE0"
	table := formats.File(writeFile(t, "t.csv", ":ID\n"+moscow+"\n"))
	_, err := formats.Import(t.Context(), newDB(t), []formats.Source{table}, formats.ImportOptions{})
	if err == nil || !strings.Contains(err.Error(), "line 2") || !strings.Contains(err.Error(), "--encoding") {
		t.Errorf("got %v, want a message with the line and the flag", err)
	}
	db, _ := imported(t, formats.ImportOptions{Encoding: "windows-1251"}, table)
	sameGraph(t, dump(t, db), []string{"(:t {_id: 'Москва'})"})
	db, _ = imported(t, formats.ImportOptions{}, formats.File(writeFile(t, "g.xml",
		`<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="`+moscow+`"/></graph></graphml>`)))
	sameGraph(t, dump(t, db), []string{"({_id: 'Москва'})"})
}

// TestLargeFiles crosses the sizes of chunks, blocks and the memory of rows that wait.
func TestLargeFiles(t *testing.T) {
	const n = 60_000
	var table, document strings.Builder
	table.WriteString("id,note,amount\n")
	document.WriteString(`{"graph": {"edges": [`)
	for i := range n {
		fmt.Fprintf(&table, "k%d,\"two\nlines\",%d\n", i, i)
		fmt.Fprintf(&document, `{"source": "n%d", "target": "n%d", "metadata": {"padding": "%060d"}},`, i, (i+1)%n, i)
	}
	document.WriteString(`], "nodes": {`)
	for i := range n {
		fmt.Fprintf(&document, `"n%d": {},`, i)
	}
	run := func(name, text string) (*uniq.DB, formats.Report, error) {
		db, err := uniq.Open(":memory:")
		succeed(t, err)
		t.Cleanup(func() { succeed(t, db.Close()) })
		report, err := formats.Import(t.Context(), db, []formats.Source{formats.File(name).From(strings.NewReader(text))}, formats.ImportOptions{})
		return db, report, err
	}
	db, report, err := run("g.json", document.String()+"}}}")
	if last := fmt.Sprintf("('n%d')-[:RELATED {padding: '%060d'}]->('n0')", n-1, n-1); err != nil || report.Edges != n || !slices.Contains(dump(t, db), last) {
		t.Errorf("edges before their nodes gave %+v, %v", report, err)
	}
	db, _, err = run("t.csv", table.String()+"last,,0.5\n")
	if succeed(t, err); dump(t, db)[0] != `(:t {amount: 0.0, id: 'k0', note: 'two\nlines'})` {
		t.Errorf("a float in the last row gave %s", dump(t, db)[0])
	}
	if _, _, err = run("t.csv", table.String()+"k7,,1\n"); err == nil || !strings.Contains(err.Error(), fmt.Sprintf("line %d: duplicate id", 2*n+2)) {
		t.Errorf("a duplicate in the last row gave %v", err)
	}
}

func TestLimits(t *testing.T) {
	long, deep := strings.Repeat("x", 2<<20), 100_000
	for name, text := range map[string]string{
		"deep.json":    `{"graph": {"nodes": [{"id": "a", "x": ` + strings.Repeat("[", deep),
		"deep.graphml": "<graphml><graph>" + strings.Repeat(`<node id="a"><graph>`, deep),
		"deep.csv":     ":ID,x:json\n1," + strings.Repeat("[", 1000) + "\n",
		"long.json":    `{"graph": {"nodes": [{"id": "` + long + `"}]}}`,
		"long.graphml": `<graphml><graph><node id="` + long + `"/></graph></graphml>`,
		"long.csv":     ":ID,x\n1,a\n2," + long + "\n",
	} {
		sources := []formats.Source{formats.File(name).From(strings.NewReader(text))}
		_, err := formats.Import(t.Context(), newDB(t, uniq.MaxValueBytes(1<<20)), sources, formats.ImportOptions{})
		if err == nil || !strings.Contains(err.Error(), "limit") || !strings.HasPrefix(err.Error(), name+": line") {
			t.Errorf("%s: got %.300v, want the place and the limit", name, err)
		}
	}
}

func TestFolderWithHeaderFiles(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"a_edges.csv": ":START_ID,:END_ID,:TYPE\n1,2,KNOWS\n", "people_data.csv": "1,Ann\n", "people_more.csv": "2,Bob\n",
		"people_header.csv": ":ID,name\n", "_SUCCESS": "", "README.md": "notes",
	} {
		succeed(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	db, report := imported(t, formats.ImportOptions{}, formats.File(dir))
	sameGraph(t, dump(t, db), []string{
		"(:people {_id: '1', name: 'Ann'})", "(:people {_id: '2', name: 'Bob'})", "(people '1')-[:KNOWS]->(people '2')",
	})
	if len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "README.md") {
		t.Errorf("got the warnings %q, want one of README.md", report.Warnings)
	}
}

func TestCancelledImport(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	db := newDB(t)
	_, err := formats.Import(ctx, db, []formats.Source{formats.File(writeFile(t, "t.csv", ":ID\n1\n"))}, formats.ImportOptions{})
	if !errors.Is(err, context.Canceled) || len(dump(t, db)) > 0 {
		t.Errorf("got %v and %s", err, dump(t, db))
	}
}

package formats_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
)

func fromText(t *testing.T, texts ...string) *uniq.DB {
	t.Helper()
	var sources []formats.Source
	for _, text := range texts {
		sources = append(sources, formats.File("").From(strings.NewReader(text)))
	}
	db, _ := imported(t, formats.ImportOptions{}, sources...)
	return db
}

// filesOf exports a database, and returns the text of each file after its name.
func filesOf(t *testing.T, db *uniq.DB, opts formats.ExportOptions) string {
	t.Helper()
	dir := t.TempDir()
	_, err := formats.Export(t.Context(), db, filepath.Join(dir, "out"), opts)
	succeed(t, err)
	paths, _ := filepath.Glob(filepath.Join(dir, "out", "*"))
	if len(paths) == 0 {
		paths = []string{filepath.Join(dir, "out")}
	}
	var all strings.Builder
	for _, path := range paths {
		text, err := os.ReadFile(path)
		succeed(t, err)
		all.WriteString(filepath.Base(path) + ":\n" + string(text))
	}
	return all.String()
}

func TestWhatExportsLookLike(t *testing.T) {
	db := fromText(t, "id:ID(P),name,born:date\n1,=Ann,2000-01-02\n", "id:ID(C)\n1\n", ":START_ID(P),:END_ID(C),:TYPE,w:int\n1,1,AT,-3\n")
	const header = `"src_name","edge_id","rel_name","dst_name","truth","shadow","is_rdf","labels","props"` + "\n"
	for _, c := range []struct {
		opts formats.ExportOptions
		want string
	}{
		{formats.ExportOptions{Format: formats.CSV}, "edges_AT.csv:\n:START_ID(P),:END_ID(C),:TYPE,w:long\n1,1,AT,-3\n" +
			"nodes_C.csv:\nid:ID(C),:LABEL\n1,C\nnodes_P.csv:\nid:ID(P),:LABEL,name:string,born:date\n1,P,=Ann,2000-01-02\n"},
		{formats.ExportOptions{Format: formats.CSV, FormulaGuard: true}, "1,P,'=Ann,2000-01-02\n"},
		{formats.ExportOptions{Format: formats.CSV, FormulaGuard: true}, "1,1,AT,-3\n"},
		{formats.ExportOptions{Format: formats.WIA}, `{"id":"P:1","labels":["P"],"properties":{"id":"1","name":"=Ann","born":"2000-01-02"},` +
			`"metadata":{"_types":{"born":"date"}}}`},
		{formats.ExportOptions{Format: formats.JGF}, `"edges":[` + "\n" + `{"source":"P:1","target":"C:1","relation":"AT","metadata":{"w":-3}}`},
		{formats.ExportOptions{Format: formats.GraphML}, `<key id="d2" for="node" attr.name="born" attr.type="string" uniq.type="date"/>`},
		{formats.ExportOptions{Format: formats.WGF}, "WGF1\x00\x01\x00\x01\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x01" +
			"\x00\x00\x00\x00\x00\x00\x00\x07\x00\x01\x01P\x00\x04\x02id\x05\x02\x011"},
		{formats.ExportOptions{Format: formats.NOCKCSV, Partitions: 2}, `"P:1",0,"AT","C:1",1.0,-1,False,"","{""w"":-3}"` + "\n" +
			`"C:1",-1,"","",1.0,1,False,"",""` + "\npart_1.csv:\n" + header + `"C:1",-1,"","",1.0,-1,False,"C","{""id"":""1""}"` + "\n"},
	} {
		if got := filesOf(t, db, c.opts); !strings.Contains(got, c.want) {
			t.Errorf("%+v gave\n%q\nwithout\n%q", c.opts, got, c.want)
		}
	}
}

func TestRedaction(t *testing.T) {
	db := fromText(t, "email:ID,:LABEL,phone\nsecret@a,User;Person,secret1\nopen@b,Shop,open2\n", ":START_ID,:END_ID,:TYPE,card\nsecret@a,open@b,PAID,secret3\n")
	for _, format := range graphFormats {
		copied, _ := throughFile(t, db, formats.ExportOptions{Format: format, Redact: []string{"User.email", "Person.phone", "PAID.card"}})
		if got := dump(t, copied); len(got) != 3 || strings.Contains(strings.Join(got, ""), "secret") || !strings.Contains(strings.Join(got, ""), "open2") {
			t.Errorf("%s gave %s", format, got)
		}
	}
}

func TestExportOptionsAreRefused(t *testing.T) {
	db := fromText(t, ":ID,:LABEL,name\n1,A,x\n")
	for _, opts := range []formats.ExportOptions{
		{}, {Format: formats.Arrow}, {Format: formats.WIA, Partitions: 2}, {Format: formats.NOCK, Partitions: -1},
		{Format: formats.GraphML, FormulaGuard: true}, {Format: formats.WIA, Redact: []string{"A.nmae"}}, {Format: formats.CSV},
	} {
		if _, err := formats.ExportTo(t.Context(), db, new(bytes.Buffer), opts); !errors.Is(err, uniq.ErrArgument) {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
}

func TestExportReplacesOnlyWhenComplete(t *testing.T) {
	db := fromText(t, ":ID,:LABEL\n1,A\n")
	var labels []string
	for i := range 300 {
		labels = append(labels, strings.Repeat("L", i+1))
	}
	tooMany := fromText(t, ":ID,:LABEL\n1,"+strings.Join(labels, ";")+"\n")
	target := writeFile(t, "graph", "old")
	dir := filepath.Dir(target)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx    context.Context
		db     *uniq.DB
		path   string
		format formats.Format
	}{
		{t.Context(), tooMany, target, formats.WGF}, {cancelled, db, target, formats.WIA},
		{t.Context(), db, target, formats.CSV}, {t.Context(), db, dir, formats.CSV}, {t.Context(), db, dir, formats.WIA},
	} {
		_, err := formats.Export(c.ctx, c.db, c.path, formats.ExportOptions{Format: c.format})
		entries, _ := os.ReadDir(dir)
		if text, _ := os.ReadFile(target); err == nil || string(text) != "old" || len(entries) != 1 {
			t.Errorf("%s to %s gave %v, and left %q among %v", c.format, c.path, err, text, entries)
		}
	}
	shards := filepath.Join(dir, "shards")
	for _, count := range []int{5, 2} {
		_, err := formats.Export(t.Context(), db, shards, formats.ExportOptions{Format: formats.NOCK, Partitions: count})
		if entries, _ := os.ReadDir(shards); err != nil || len(entries) != count {
			t.Errorf("%d partitions gave %v, %v", count, entries, err)
		}
	}
	_, err := formats.Export(t.Context(), db, target+".gz", formats.ExportOptions{Format: formats.WIA})
	if text, _ := os.ReadFile(target + ".gz"); err != nil || !bytes.HasPrefix(text, []byte("\x1f\x8b")) {
		t.Errorf("a name with .gz gave %.10q, %v", text, err)
	}
}

func TestSchemaAndMetadataTravelInWIA(t *testing.T) {
	db := fromText(t, `{"metadata": {"name": "Staff", "owner": "HR"}, "graph": {"nodes": [{"id": 1, "labels": ["P"], "properties": {"age": 3}}]},
		"schema": {"nodeTypes": [{"label": "P", "properties": {"age": {"type": "integer", "min": 0}}}]}}`)
	copied, report := throughFile(t, db, formats.ExportOptions{Format: formats.WIA})
	text := filesOf(t, copied, formats.ExportOptions{Format: formats.WIA})
	for _, want := range []string{`"min":0`, `"name":"Staff"`, `"owner":"HR"`, `"nodeCount":1`} {
		if !strings.Contains(text, want) || len(report.Warnings) > 0 {
			t.Errorf("%s is not in %s, after the warnings %q", want, text, report.Warnings)
		}
	}
	for _, format := range graphFormats[1:] {
		_, report := throughFile(t, db, formats.ExportOptions{Format: format})
		for _, loss := range []string{"schema", "metadata"} {
			if !slices.ContainsFunc(report.Warnings, func(w string) bool { return strings.Contains(w, loss) }) {
				t.Errorf("%s does not warn that it loses the %s: %q", format, loss, report.Warnings)
			}
		}
	}
}

func TestGraphsAndHyperedgesReturnToJGF(t *testing.T) {
	db := fromText(t, `{"label": "all", "graphs": [
		{"id": "g", "directed": false, "nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b", "relation": "r"}]},
		{"id": "h", "nodes": {"a": {}, "c": {}}, "hyperedges": [{"id": "x", "source": ["a"], "target": ["c"], "metadata": {"w": 1}}]}]}`)
	want := `out:{"label":"all","graphs":[{"directed":false,"id":"g","nodes":{"a":{},"b":{}},"edges":[{"source":"a","target":"b","relation":"r"}]},` +
		`{"id":"h","nodes":{"a":{},"c":{}},"hyperedges":[{"id":"x","source":["a"],"target":["c"],"relation":"RELATED","metadata":{"w":1}}]}]}`
	if got := strings.ReplaceAll(filesOf(t, db, formats.ExportOptions{Format: formats.JGF}), "\n", ""); got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
}

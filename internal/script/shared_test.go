package script

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
	"github.com/uniq-db/uniq/value"
)

func readShared(t *testing.T, name string) string {
	t.Helper()
	path, err := fixture.Shared(name)
	if err != nil {
		t.Skipf("the shared test data is absent: %v", err)
	}
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func parseObject(t *testing.T, text string) map[string]any {
	t.Helper()
	v, err := value.ParseJSON(text, 0)
	must(t, err)
	return fixture.GoValue(v).(map[string]any)
}

func open(t *testing.T, path string, options ...uniq.Option) *uniq.DB {
	t.Helper()
	db, err := uniq.Open(path, options...)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func TestCasesThatOtherEnginesGotWrong(t *testing.T) {
	for line := range strings.Lines(readShared(t, "cases/wrong-results.jsonl")) {
		c := parseObject(t, line)
		var rows [][]any
		for _, row := range c["rows"].([]any) {
			rows = append(rows, row.([]any))
		}
		t.Run(c["name"].(string), func(t *testing.T) {
			for _, db := range []*uniq.DB{open(t, ":memory:"), open(t, ":memory:", fixture.Tiny)} {
				for _, statement := range c["setup"].([]any) {
					_, err := db.Exec(t.Context(), statement.(string), nil)
					must(t, err)
				}
				result, err := fixture.Query(t.Context(), db, c["query"].(string), nil)
				must(t, err)
				got, want := formatRows(result.Rows), formatRows(rows)
				if !c["ordered"].(bool) {
					slices.Sort(got)
					slices.Sort(want)
				}
				if !slices.Equal(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
			}
		})
	}
}

// The suite runs on documents just written, and again once they are in columns on disk.
func TestJSONPathComplianceSuite(t *testing.T) {
	cases := parseObject(t, readShared(t, "jsonpath/cts.json"))["tests"].([]any)
	db := open(t, t.TempDir())
	documents := make([]any, len(cases))
	for i, c := range cases {
		if documents[i] = c.(map[string]any)["document"]; documents[i] == nil {
			documents[i] = map[string]any{}
		}
	}
	_, err := db.Exec(t.Context(), "UNWIND range(0, size($all) - 1) AS i CREATE (:Case {i: i, doc: json($all[i])})", uniq.Params{"all": documents})
	must(t, err)
	for range 2 {
		passed := 0
		for i, c := range cases {
			c := c.(map[string]any)
			var got any
			err := db.QueryRow(t.Context(), "MATCH (c:Case {i: $i}) RETURN json_path(c.doc, $path)", uniq.Params{"i": i, "path": c["selector"]}).Scan(&got)
			allowed, _ := c["results"].([]any)
			matches := slices.ContainsFunc(append(allowed, c["result"]), func(want any) bool { return reflect.DeepEqual(got, want) })
			if c["invalid_selector"] == true && err != nil && strings.Contains(err.Error(), "invalid JSON path") || c["invalid_selector"] != true && err == nil && matches {
				passed++
			} else {
				t.Errorf("%s: %q gave %v, %v", c["name"], c["selector"], got, err)
			}
		}
		t.Logf("%d of %d cases pass", passed, len(cases))
		must(t, db.Checkpoint(t.Context()))
	}
}

package render

import (
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/repl/cells"
)

func tableOf(t *testing.T, query string, screen, maxRows int) string {
	t.Helper()
	db, err := uniq.Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	rows, err := db.Query(t.Context(), query, nil)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	shown, err := writeTable(&out, rows, screen, maxRows, false)
	if err != nil {
		t.Fatal(err)
	}
	return "\n" + out.String() + shown.String()
}

func TestTable(t *testing.T) {
	got := tableOf(t, `UNWIND [1, 20.5, null, 4] AS n RETURN n, '日本\u001B[0m\n' AS text, vector([1, 2, 3, 4, 5]) AS v`, 80, 3)
	want := `
┌──────┬─────────────────┬───────────────────────────┐
│ n    │ text            │ v                         │
├──────┼─────────────────┼───────────────────────────┤
│    1 │ 日本\u001B[0m\n │ [1.0, 2.0, 3.0, … 2 more] │
│ 20.5 │ 日本\u001B[0m\n │ [1.0, 2.0, 3.0, … 2 more] │
│ null │ 日本\u001B[0m\n │ [1.0, 2.0, 3.0, … 2 more] │
└──────┴─────────────────┴───────────────────────────┘
4 rows (the first 3 shown)`
	if got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func TestTableFitsEveryWidth(t *testing.T) {
	const query = `CREATE p = (n:Paper {title: '図書館の本と論文について 👩‍👩‍👧 é'})-[r:CITES]->() RETURN n, r, p, n.title, 1 AS one, range(1, 50) AS many`
	for screen := 8; screen < 140; screen += 7 {
		lines := strings.Split(tableOf(t, query, screen, 0), "\n")
		for _, line := range lines[1 : len(lines)-1] {
			if width := cells.Width(line); width > screen || width != cells.Width(lines[1]) {
				t.Fatalf("at %d columns:%s", screen, strings.Join(lines, "\n"))
			}
		}
	}
}

func TestPipedTableIsWhole(t *testing.T) {
	got := tableOf(t, "UNWIND range(1, 3000) AS i RETURN CASE i WHEN 3000 THEN range(1, 30) END AS x", 0, 0)
	if strings.Count(got, "null") != 2999 || !strings.Contains(got, "29, 30]") || !strings.HasSuffix(got, "\n3,000 rows") {
		t.Errorf("got a table that ends%s", got[len(got)-300:])
	}
}

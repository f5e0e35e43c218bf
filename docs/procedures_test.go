package docs_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
)

var fieldType = regexp.MustCompile(` :: [A-Z]+(?: [A-Z]+| \| [A-Z]+)*`)

func TestManualListsEveryProcedure(t *testing.T) {
	const page, marker = "cypher.md", "go test ./docs -update -->\n"
	db, err := uniq.Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	procedures, err := uniq.Collect[[]any](db.Query(t.Context(), "SHOW PROCEDURES YIELD name, signature, description ORDER BY name", nil))
	if err != nil {
		t.Fatal(err)
	}
	old := read(t, page)
	text, _, _ := strings.Cut(old, marker)
	text += marker + "\n| Procedure | Yields | What it does |\n|---|---|---|\n"
	for _, p := range procedures {
		call, outputs, _ := strings.Cut(fieldType.ReplaceAllString(fmt.Sprint(p[1]), ""), " :: ")
		text += fmt.Sprintf("| `%s` | %s | %s |\n", call, strings.Trim(outputs, "()"), p[2])
	}
	if *update {
		err = os.WriteFile(page, []byte(text), 0o644)
	} else if text != old {
		err = fmt.Errorf("%s is out of date; run go test ./docs -update", page)
	}
	if err != nil {
		t.Error(err)
	}
}

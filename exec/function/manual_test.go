package function_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

var update = flag.Bool("update", false, "rewrite the tables in docs/functions.md")

func TestManualListsEveryFunction(t *testing.T) {
	const page, marker = "../../docs/functions.md", "go test ./exec/function -update -->\n"
	old, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	var all []routine.Function
	for _, f := range function.Aggregates() {
		all = append(all, f.Function)
	}
	for _, f := range function.Scalars() {
		all = append(all, f.Function)
	}
	text, _, _ := strings.Cut(string(old), marker)
	text += marker
	for i, f := range all {
		if i == 0 || f.Category != all[i-1].Category {
			text += fmt.Sprintf("\n## %s\n\n| Function | Type | Result |\n|---|---|---|\n", f.Category)
		}
		text += fmt.Sprintf("| `%s` | %s | %s |\n", signature(f), typeText(f.Result), f.Doc)
	}
	if *update {
		err = os.WriteFile(page, []byte(text), 0o644)
	} else if text != string(old) {
		err = fmt.Errorf("%s is out of date; run go test ./exec/function -update", page)
	}
	if err != nil {
		t.Error(err)
	}
}

func signature(f routine.Function) string {
	names := make([]string, len(f.Params))
	for i, p := range f.Params {
		if names[i] = p.Name; i >= len(names)-f.Optional {
			names[i] += "?"
		}
	}
	if f.Variadic {
		names = append(names, "…")
	}
	return f.Name + "(" + strings.Join(names, ", ") + ")"
}

func typeText(t value.Type) string { return strings.ReplaceAll(strings.ToLower(t.String()), "|", "or") }

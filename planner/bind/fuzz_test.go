package bind

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/planner/plan"
)

// FuzzCompile checks that any text gets a sound plan, or an error with a place in the text.
func FuzzCompile(f *testing.F) {
	scripts, err := filepath.Glob("../../testdata/scripts/*.txt")
	if err != nil || len(scripts) == 0 {
		f.Fatalf("found no scripts: %v", err)
	}
	for _, name := range scripts {
		script, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		for entry := range strings.SplitSeq(string(script), "\n\n") {
			text, _, _ := strings.Cut(strings.ReplaceAll("\n"+entry, "\n#", "\n//"), "\n----")
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		statements, _ := parser.Split(text)
		for _, s := range statements {
			if !strings.HasPrefix(text[s.Offset:], s.Text) {
				t.Fatalf("Split gave %q at %d", s.Text, s.Offset)
			}
		}
		q, err := compile(text)
		if err != nil {
			if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind == fault.Internal || e.Pos < 1 || int(e.Pos) > len(text)+1 {
				t.Fatalf("got the error %#v", err)
			}
			return
		}
		var results plan.VarSet
		for _, column := range q.Columns {
			results.Add(column.Var)
		}
		if free := q.Body.Reads(results); free.Len() > 0 {
			t.Fatalf("the plan reads variables that it never defines: %v", free)
		}
	})
}

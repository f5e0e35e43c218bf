// Package docs_test runs the Cypher in the README and the manual.
//
// Every cypher block of a page runs, in order, on one database in memory. An output block right
// after one must hold what it prints; -update rewrites those. A comment on a line of its own
// changes what follows:
//
//	<!-- demo -->              go on with a new copy of the demo's graph
//	<!-- fresh -->             go on with an empty database
//	<!-- params {"q": [1]} --> set parameters
//	<!-- fails -->             the next block must fail
package docs_test

import (
	"encoding/json"
	"flag"
	"go/format"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/demo"
	"github.com/uniq-db/uniq/repl"
	"github.com/uniq-db/uniq/repl/render"
	_ "github.com/uniq-db/uniq/vector/coderhnsw"
)

var update = flag.Bool("update", false, "rewrite the output blocks")

var (
	// step matches a directive, or a cypher block and any output block after it.
	step    = regexp.MustCompile("(?ms)^<!-- (demo|fresh|fails|params) ?(.*?) ?-->$|^```cypher\n(.*?)^```\n(?:\n?```output\n(.*?)^```\n)?")
	goBlock = regexp.MustCompile("(?ms)^```go\n(.*?)^```$")
	code    = regexp.MustCompile("(?ms)^```.*?^```$|`[^`\n]*`")
	link    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	unslug  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	pages, err := filepath.Glob("*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, path := range append(pages, "../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, path, read(t, path)) })
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// reader is someone who works through a page.
type reader struct {
	t       *testing.T
	shell   *repl.Shell
	printed strings.Builder
	params  uniq.Params
}

func (r *reader) open(withDemo bool) {
	db, err := uniq.Open(":memory:")
	if err == nil && withDemo {
		err = demo.Load(r.t.Context(), db)
	}
	if err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { db.Close() })
	printer := &render.Printer{Out: &r.printed, Err: &r.printed, Format: render.Table}
	r.shell = repl.New(db, ":memory:", repl.Config{Printer: printer, Params: r.params})
}

func (r *reader) setParams(text string) {
	var params map[string]json.RawMessage
	if err := json.Unmarshal([]byte(text), &params); err != nil {
		r.t.Fatalf("params %s: %v", text, err)
	}
	for name, raw := range params {
		r.params[name] = raw
	}
}

func (r *reader) run(cypher string) (printed string, err error) {
	r.printed.Reset()
	if err = r.shell.RunScript(r.t.Context(), strings.NewReader(cypher)); err != nil {
		r.shell.Printer.Fail(err)
	}
	return r.printed.String(), err
}

func TestCypher(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		r := &reader{t: t, params: uniq.Params{}}
		r.open(false)
		var rewritten strings.Builder
		copied, fails, blocks := 0, false, 0
		for _, at := range step.FindAllStringSubmatchIndex(text, -1) {
			group := func(i int) string { return text[max(at[2*i], 0):max(at[2*i+1], 0)] }
			switch directive := group(1); directive {
			case "demo", "fresh":
				r.open(directive == "demo")
			case "params":
				r.setParams(group(2))
			case "fails":
				fails = true
			default:
				blocks++
				line := strings.Count(text[:at[0]], "\n") + 1
				printed, err := r.run(group(3))
				switch {
				case fails != (err != nil):
					t.Errorf("%s:%d: should fail: %t; printed\n%s", path, line, fails, printed)
				case at[8] >= 0 && *update:
					rewritten.WriteString(text[copied:at[8]] + printed)
					copied = at[9]
				case at[8] >= 0 && printed != group(4):
					t.Errorf("%s:%d: printed\n%sand the page has\n%s", path, line, printed, group(4))
				}
				fails = false
			}
		}
		if fences := strings.Count(text, "```cypher"); blocks != fences {
			t.Errorf("%d of %d cypher blocks ran; a fence must start its line", blocks, fences)
		}
		if copied > 0 {
			if err := os.WriteFile(path, []byte(rewritten.String()+text[copied:]), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestGoParses(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		for _, block := range goBlock.FindAllStringSubmatch(text, -1) {
			if _, err := format.Source([]byte(block[1])); err != nil {
				t.Errorf("%v in\n%s", err, block[1])
			}
		}
	})
}

func TestLinks(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", match[0], err)
			} else if match[2] != "" && !slices.Contains(anchors(read(t, target)), match[2]) {
				t.Errorf("%s: %s has no such heading", match[0], target)
			}
		}
	})
}

func anchors(page string) (slugs []string) {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		slugs = append(slugs, strings.ReplaceAll(unslug.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return slugs
}

package script

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/value"
)

var update = flag.Bool("update", false, "rewrite the outcomes in the scripts")

func TestScripts(t *testing.T) {
	files, err := filepath.Glob("../../testdata/scripts/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("found no scripts: %v", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) {
			source, err := os.ReadFile(file)
			must(t, err)
			entries := strings.Split(strings.TrimSpace(string(source)), "\n\n")
			if *update {
				entries = play(t, entries, false)
				must(t, os.WriteFile(file, []byte(strings.Join(entries, "\n\n")+"\n"), 0o644))
			}
			for _, tiny := range []bool{false, true} {
				line := 1
				for i, got := range play(t, entries, tiny) {
					if got != entries[i] {
						t.Errorf("%s:%d, tiny sizes %v: got\n%s\n\nwant\n%s", file, line, tiny, differing(got, entries[i]), differing(entries[i], got))
					}
					line += strings.Count(entries[i], "\n") + 2
				}
			}
		})
	}
}

// differing leaves out the expressions on which two versions of a :values entry agree.
func differing(entry, other string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(entry, "\n"), func(line string) bool {
		return strings.Contains(line, arrow) && slices.Contains(strings.Split(other, "\n"), line)
	}), "\n")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const (
	rule  = "\n----"
	arrow = "  =>  "
)

type player struct {
	t       *testing.T
	dir     string
	tiny    bool
	db      *uniq.DB
	session *uniq.Session
	params  uniq.Params
}

// play runs the entries on a new database, and returns each as it should read.
func play(t *testing.T, entries []string, tiny bool) []string {
	p := &player{t: t, dir: filepath.Join(t.TempDir(), "db"), tiny: tiny, params: uniq.Params{}}
	p.open()
	defer p.close()
	played := make([]string, len(entries))
	for i, entry := range entries {
		body := entry
		for strings.HasPrefix(body, "#") {
			_, body, _ = strings.Cut(body, "\n")
		}
		played[i] = strings.TrimSuffix(entry, body) + p.entry(body)
	}
	return played
}

func (p *player) open() {
	options := []uniq.Option{uniq.Threads(2)} // plans must not depend on the machine
	if p.tiny {
		options = append(options, fixture.Tiny)
	}
	var err error
	p.db, err = uniq.Open(p.dir, options...)
	must(p.t, err)
	p.session = p.db.Session()
}

func (p *player) close() {
	if err := errors.Join(p.session.Close(), p.db.Check(p.t.Context()), p.db.Close()); err != nil {
		p.t.Error(err)
	}
}

func (p *player) entry(body string) string {
	switch words := strings.SplitN(body, " ", 3); {
	case body == "":
	case body == ":reopen":
		p.close()
		p.open()
	case words[0] == ":param" && len(words) == 3:
		v, err := value.ParseJSON(words[2], 0)
		must(p.t, err)
		p.params[words[1]] = fixture.GoValue(v)
	case strings.HasPrefix(body, ":values\n"):
		return p.values(strings.Split(body, "\n"))
	default:
		return p.statement(body)
	}
	return body
}

func (p *player) values(lines []string) string {
	for i := 1; i < len(lines); i++ {
		expression, _, _ := strings.Cut(lines[i], arrow)
		result, err := fixture.Query(p.t.Context(), p.session, "RETURN "+expression+" AS v", p.params)
		outcome := strings.Join(formatRows(result.Rows), "; ")
		if e, ok := errors.AsType[*uniq.Error](err); ok {
			outcome = fmt.Sprintf("%s: %s", string(e.Kind), strings.TrimSuffix(e.Message+"; "+e.Hint, "; "))
		}
		lines[i] = expression + arrow + outcome
	}
	return strings.Join(lines, "\n")
}

func (p *player) statement(body string) string {
	text, _, expects := strings.Cut(body, rule)
	result, err := fixture.Query(p.t.Context(), p.session, text, p.params)
	var lines []string
	switch e, ok := errors.AsType[*uniq.Error](err); {
	case ok:
		lines = []string{fmt.Sprintf("%s at %d:%d: %s", strings.TrimSpace(string(e.Kind)+" "+e.Detail), e.Line, e.Column,
			strings.TrimSuffix(e.Message+"; "+e.Hint, "; "))}
	case err != nil:
		p.t.Fatalf("%s: %v is not a *uniq.Error", text, err)
	case !expects, result.Plan != nil && p.tiny:
		return body
	case result.Plan != nil:
		lines = formatPlan(result.Plan, "")
	default:
		lines = formatResult(text, result)
	}
	return strings.Join(append([]string{text + rule}, lines...), "\n")
}

func formatResult(text string, result fixture.Result) []string {
	lines := formatRows(result.Rows)
	if upper := strings.ToUpper(text); strings.LastIndex(upper, "ORDER BY") <= strings.LastIndex(upper, "RETURN") {
		slices.Sort(lines)
	}
	if len(result.Columns) > 0 {
		lines = slices.Insert(lines, 0, strings.Join(result.Columns, " | "))
	}
	for _, warning := range result.Warnings {
		lines = append(lines, "warning: "+warning.Message)
	}
	return lines
}

func formatRows(rows [][]any) (lines []string) {
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, v := range row {
			cells[i] = inside.Format(v, 0)
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return lines
}

// formatPlan leaves out estimates and timings, which are no promise.
func formatPlan(plan *uniq.Plan, indent string) []string {
	lines := []string{indent + strings.TrimSpace(plan.Operator+" "+plan.Detail)}
	for _, child := range plan.Children {
		lines = append(lines, formatPlan(child, indent+"  ")...)
	}
	return lines
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
)

// world is the state of one scenario.
type world struct {
	ctx    context.Context
	db     *uniq.DB
	dir    string
	params uniq.Params

	// These describe the last query.
	query  string
	result fixture.Result
	err    error
	// unchecked is set from a query until a step has looked at its outcome.
	unchecked bool
	effects   map[string]int
}

// A handler gets the groups of its pattern.
type handler func(w *world, s step, groups []string) error

var handlers = []struct {
	pattern *regexp.Regexp
	handle  handler
}{
	{regexp.MustCompile(`^(?:an empty|any) graph$`), func(*world, step, []string) error { return nil }},
	{regexp.MustCompile(`^the ([\w-]+) graph$`), (*world).loadGraph},
	{regexp.MustCompile(`^having executed:$`), (*world).setUp},
	{regexp.MustCompile(`^parameters are:$`), (*world).setParameters},
	{regexp.MustCompile(`^there exists a procedure ([\w.]+)\((.*)\) :: \((.*)\) ?:$`), (*world).registerProcedure},
	{regexp.MustCompile(`^executing (?:control )?query:$`), (*world).execute},
	{regexp.MustCompile(`^the result should be empty$`), (*world).expectNoRows},
	{regexp.MustCompile(`^the result should be(, in any order|, in order)?( \(ignoring element order for lists\))?:$`), (*world).expectRows},
	{regexp.MustCompile(`^an? (\w+) should be raised at (compile time|runtime|any time): (\w+|\*)$`), (*world).expectError},
	{regexp.MustCompile(`^(?:no side effects|the side effects should be:)$`), (*world).expectEffects},
}

func (s scenario) run(dir string, options []uniq.Option) (err error) {
	db, err := uniq.Open(":memory:", options...)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	w := &world{ctx: ctx, db: db, dir: dir, params: uniq.Params{}}
	for _, step := range s.steps {
		if err := w.take(step); err != nil {
			return fmt.Errorf("%w\n%s", err, w.query)
		}
	}
	if w.query == "" || w.unchecked {
		return errors.New("the scenario checks no outcome")
	}
	return nil
}

func (w *world) take(s step) error {
	for _, h := range handlers {
		if groups := h.pattern.FindStringSubmatch(s.text); groups != nil {
			return h.handle(w, s, groups[1:])
		}
	}
	return fmt.Errorf("unknown step %q", s.text)
}

func (w *world) loadGraph(_ step, groups []string) error {
	script, err := os.ReadFile(filepath.Join(w.dir, "graphs", groups[0], groups[0]+".cypher"))
	if err != nil {
		return err
	}
	return w.setUp(step{block: string(script)}, nil)
}

func (w *world) setUp(s step, _ []string) error {
	if _, err := w.db.Exec(w.ctx, s.block, nil); err != nil {
		return fmt.Errorf("setting up: %w\n%s", err, s.block)
	}
	return nil
}

func (w *world) setParameters(s step, _ []string) (err error) {
	for _, row := range s.table {
		if len(row) != 2 {
			return errors.New("a parameter needs a name and a value")
		}
		if w.params[row[0]], err = parseValue(row[1]); err != nil {
			return err
		}
	}
	return nil
}

func (w *world) execute(s step, _ []string) error {
	if w.unchecked {
		return errors.New("the outcome of a query was not checked")
	}
	before, err := w.observe()
	if err != nil {
		return err
	}
	w.query, w.unchecked = s.block, true
	w.result, w.err = fixture.Query(w.ctx, w.db, s.block, w.params)
	after, err := w.observe()
	w.effects = difference(before, after)
	return err
}

func (w *world) succeeded() error {
	w.unchecked = false
	if w.err != nil {
		return fmt.Errorf("unexpected %s", describe(w.err))
	}
	return nil
}

func (w *world) expectNoRows(step, []string) error {
	if err := w.succeeded(); err != nil || len(w.result.Rows) == 0 {
		return err
	}
	return fmt.Errorf("got %d rows, want none", len(w.result.Rows))
}

func (w *world) expectRows(s step, groups []string) error {
	if err := w.succeeded(); err != nil {
		return err
	}
	if len(s.table) == 0 || !slices.Equal(w.result.Columns, s.table[0]) {
		return fmt.Errorf("got the columns %q, want %q", w.result.Columns, s.table[:min(1, len(s.table))])
	}
	expected, err := parseRows(s.table[1:])
	if err != nil {
		return err
	}
	style := notation{sortLists: groups[1] != ""}
	got, want := style.rows(w.result.Rows), style.rows(expected)
	if groups[0] != ", in order" {
		slices.Sort(got)
		slices.Sort(want)
	}
	if !slices.Equal(got, want) {
		return fmt.Errorf("wrong rows\n got: %s\nwant: %s", strings.Join(got, "\n      "), strings.Join(want, "\n      "))
	}
	return nil
}

func (w *world) expectError(_ step, groups []string) error {
	w.unchecked = false
	kind, phase, detail := groups[0], groups[1], groups[2]
	e, ok := errors.AsType[*uniq.Error](w.err)
	if !ok || string(e.Kind) != kind || phase != "any time" && phase != phaseOf(e) || detail != "*" && e.Detail != detail {
		return fmt.Errorf("want %s %s at %s, got %s", kind, detail, phase, describe(w.err))
	}
	return w.expectEffects(step{}, nil)
}

func phaseOf(e *uniq.Error) string {
	if e.Runtime {
		return "runtime"
	}
	return "compile time"
}

func describe(err error) string {
	if e, ok := errors.AsType[*uniq.Error](err); ok {
		return fmt.Sprintf("%s %s at %s: %s", string(e.Kind), e.Detail, phaseOf(e), e.Message)
	}
	if err == nil {
		return "no error"
	}
	return err.Error()
}

package fuzz

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/fixture"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/planner"
)

const graph = `
CREATE (a:A {k: 1, i: 1, s: 'ab', d: {f: [1]}}), (b:A:B {k: 'a', i: 2, s: 'b'}), (c:B {k: 2.5, i: 2}), (d {i: 0, s: 'a'}), (:A {k: 2})
CREATE (a)-[:T {w: 1}]->(b), (a)-[:T {w: 2}]->(b), (b)-[:U {w: 1}]->(c), (c)-[:T]->(a), (c)-[:U {w: 3}]->(c), (d)-[:U {w: 1}]->(a)`

func open(t testing.TB, options ...uniq.Option) *uniq.DB {
	db, err := uniq.Open(":memory:", append(options, uniq.MemoryLimit(64<<20))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	if _, err := db.Exec(context.Background(), graph, nil); err != nil {
		t.Fatal(err)
	}
	return db
}

// run returns a statement's sorted rows, or false if it fails as a statement may. It keeps no change.
func run(t *testing.T, db *uniq.DB, text string) ([]string, bool) {
	tx, err := db.Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = tx.Rollback() }()
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	result, err := fixture.Query(ctx, tx, text, uniq.Params{"p": 1})
	if err != nil {
		if e, ok := errors.AsType[*uniq.Error](err); !ok || string(e.Kind) == "InternalError" {
			t.Fatalf("%s\n%v", text, err)
		}
		return nil, false
	}
	rows := make([]string, len(result.Rows))
	for i, row := range result.Rows {
		// Which of 1 and 1.0 stands for both in a group depends on the order of rows.
		rows[i] = strings.NewReplacer("-0.0", "0", ".0", "").Replace(inside.Format(row, 0))
	}
	slices.Sort(rows)
	return rows, true
}

// FuzzStatements checks that no statement breaks the engine, and that a read gives the same rows
// without the planner's rules. An error on one side proves nothing: a rule may skip what fails.
func FuzzStatements(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for i := range 400 {
		choices := make([]byte, 10+i%40)
		_, _ = random.Read(choices)
		f.Add(i%4 == 0, choices)
	}
	planned := open(f)
	plain := open(f, fixture.Tiny, func(s *inside.Settings) { s.Engine.DisabledRules = planner.RuleNames() })
	f.Fuzz(func(t *testing.T, writes bool, choices []byte) {
		d, start := &derivation{choices: choices[:min(len(choices), 60)]}, "read"
		if writes {
			start = "write"
		}
		text := d.derive(start, 0)
		got, ok := run(t, planned, text)
		want, plainOK := run(t, plain, text)
		if ok && plainOK && !writes && !slices.Equal(got, want) {
			t.Fatalf("%s\nwith the rules: %.500s\nwithout them:   %.500s", text, strings.Join(got, " "), strings.Join(want, " "))
		}
	})
}

func TestMostDerivedStatementsRun(t *testing.T) {
	db, random, ran := open(t), rand.NewChaCha8([32]byte{1}), 0
	for range 200 {
		d := &derivation{choices: make([]byte, 30)}
		_, _ = random.Read(d.choices)
		if _, ok := run(t, db, d.derive("read", 0)); ok {
			ran++
		}
	}
	if ran < 140 {
		t.Errorf("only %d of 200 statements ran, so the fuzzer reaches little", ran)
	}
}

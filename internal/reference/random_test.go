package reference

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/uniq-db/uniq/internal/fixture"
)

var (
	queries  = flag.Int("queries", 1000, "how many random queries to compare")
	seed     = flag.Uint64("seed", 1, "the first round; each round is a graph and its queries")
	failures = flag.Int("failures", 3, "stop after this many disagreements")
	single   = flag.Bool("single", false, "run each round under one of its four setups, which tries more queries in the same time")
	duration = flag.Duration("for", 0, "stop after this long")
)

// recipe makes a statement again.
type recipe struct {
	tape []int
	salt int
}

func (r recipe) statement() statement { return randomStatement(&choices{tape: r.tape, salt: r.salt}) }

// trial is a graph, statements to run on it in turn, and a setup to run them under.
type trial struct {
	graph   *graph
	recipes []recipe
	setup   setup
}

// check is a statement and its answer.
type check struct {
	statement
	answer
	// recipe is the position of the recipe that led to it.
	recipe int
}

const roundLength = 80

// randomRound returns a graph and recipes that have answers, few of them empty. Some repeat an earlier
// one with other literals, and so run a cached plan on data that may have changed.
func randomRound(r *rand.Rand) (t trial, checks []check) {
	t.graph = randomGraph(r)
	for g := t.graph; len(t.recipes) < roundLength; {
		c := &choices{random: r}
		if len(t.recipes) > 0 && r.IntN(8) == 0 {
			c = &choices{tape: t.recipes[r.IntN(len(t.recipes))].tape, salt: 1 + r.IntN(5)}
		}
		s := randomStatement(c)
		if found := checksFor(s, g, len(t.recipes)); len(found) > 0 && (!found[0].starved || r.IntN(8) == 0) {
			t.recipes, checks, g = append(t.recipes, recipe{c.tape, c.salt}), append(checks, found...), found[0].after
		}
	}
	return t, checks
}

// checksFor returns the check of a statement, if it has an answer, and after a write those of the whole graph.
func checksFor(s statement, g *graph, recipe int) []check {
	a, ok := s.answer(g)
	if !ok {
		return nil
	}
	checks := []check{{s, a, recipe}}
	if s.writes {
		a, b, r := element{name: "a"}, element{name: "b"}, element{name: "r"}
		checks = append(checks, checksFor(listing(pattern{start: a}, "a"), checks[0].after, recipe)...)
		edges := pattern{start: a, hops: []hop{{edge: r, to: b, min: 1, max: 1}}}
		checks = append(checks, checksFor(listing(edges, "a", "r", "b"), checks[0].after, recipe)...)
	}
	return checks
}

func listing(p pattern, names ...string) statement {
	result := &projection{keyword: "RETURN", limit: unbounded}
	for _, name := range names {
		result.items = append(result.items, item{expr: variable(name), name: name})
	}
	return statement{clauses: []clause{match{patterns: []pattern{p}}}, result: result}
}

func (t trial) checks() (checks []check) {
	g := t.graph
	for i, r := range t.recipes {
		if found := checksFor(r.statement(), g, i); len(found) > 0 {
			checks, g = append(checks, found...), found[0].after
		}
	}
	return checks
}

// patience is how long the engine may take over a statement. Listing paths takes exponential time,
// so a join order other than the written one can be right and yet never end.
const patience = 3 * time.Second

// run returns the first disagreement, and how many recipes it takes to reach it.
func (t trial) run(checks []check) (reached int, err error) {
	ctx := context.Background()
	e := &engine{setup: t.setup}
	defer func() { err = errors.Join(err, e.close()) }()
	if err := e.load(ctx, t.graph); err != nil {
		return 0, err
	}
	for _, c := range checks {
		limited, cancel := context.WithTimeout(ctx, patience)
		result, err := fixture.Query(limited, e.session, c.String(), nil)
		cancel()
		if err == nil {
			err = c.judge(result.Rows)
		}
		if err == nil && c.writes {
			err = e.settle(ctx)
		}
		if err != nil {
			return c.recipe + 1, fmt.Errorf("%s\n%w", c, err)
		}
	}
	return len(t.recipes), e.db.Check(ctx)
}

func (t trial) String() string {
	lines := []string{fmt.Sprintf("%+v", t.setup), t.graph.String() + ";"}
	for _, r := range t.recipes {
		lines = append(lines, r.statement().String()+";")
	}
	return strings.Join(lines, "\n")
}

func TestRandomQueries(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // the heap is small, and nearly all garbage
	compared, withRows, failed, slow, round := 0, 0, 0, 0, *seed
	for start := time.Now(); compared < *queries && failed < *failures && slow <= 3+compared/2000 && (*duration == 0 || time.Since(start) < *duration); round++ {
		r := rand.New(rand.NewPCG(round, 0))
		next, checks := randomRound(r)
		var err error
		setups := setupsFor(round, r)
		if *single {
			setups = setups[r.IntN(len(setups)):][:1]
		}
		for _, next.setup = range setups {
			if _, err = next.run(checks); err != nil {
				break
			}
		}
		if errors.Is(err, context.DeadlineExceeded) {
			t.Logf("-seed %d is not counted: too slow under %+v:\n%v", round, next.setup, err)
			slow++
			continue
		}
		if err != nil {
			small, err := shrink(next, err)
			t.Errorf("-seed %d:\n%s\n--- disagreement:\n%v\n", round, small, err)
			failed++
			continue
		}
		compared += len(next.recipes)
		for i, c := range checks {
			if c.end > c.skip && (i == 0 || checks[i-1].recipe != c.recipe) {
				withRows++
			}
		}
	}
	t.Logf("rounds %d to %d: %d queries, %d of them with rows; %d disagreements; %d rounds too slow", *seed, round-1, compared, withRows, failed, slow)
	if compared < *queries && *duration == 0 && failed == 0 {
		t.Error("too many rounds were too slow to compare")
	}
}

// The comparison is worth nothing unless it can fail.
func TestAChangedGraphIsNoticed(t *testing.T) {
	for round := range uint64(5) {
		wrong, checks := randomRound(rand.New(rand.NewPCG(round, 0)))
		wrong.graph = wrong.graph.clone()
		wrong.graph.edges = append(wrong.graph.edges, entity{labels: typeNames[:1]})
		if _, err := wrong.run(checks); err == nil || !strings.Contains(err.Error(), "want") {
			t.Errorf("round %d: an extra self-loop gave %v", round, err)
		}
	}
}

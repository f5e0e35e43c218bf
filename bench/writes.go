package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/bench/social"
)

// writer is a database of any engine that a workload may change.
type writer struct {
	run   func(query string, sets []params) (time.Duration, []table, error)
	close func() error
}

func (s *suite) openWriter(ctx context.Context, engine, path string) (writer, error) {
	if engine != "uniq" {
		p, err := s.startPeer(ctx, engine, path)
		if err != nil {
			return writer{}, err
		}
		return writer{p.run, p.close}, nil
	}
	db, err := s.open(path)
	if err != nil {
		return writer{}, err
	}
	return writer{func(query string, sets []params) (time.Duration, []table, error) {
		stmt, err := db.Prepare(query)
		if err != nil {
			return 0, nil, err
		}
		return s.execute(ctx, stmt, sets, true)
	}, db.Close}, nil
}

// openEmpty makes a database in dir that is ready for persons, indexed by id, who know each other.
func (s *suite) openEmpty(ctx context.Context, engine, dir string) (writer, error) {
	w, err := s.openWriter(ctx, engine, filepath.Join(dir, engine+"-empty.db"))
	if err != nil {
		return w, err
	}
	setUp := []string{"CREATE INDEX FOR (p:Person) ON (p.id)"}
	if engine != "uniq" {
		setUp = []string{
			"CREATE NODE TABLE Person(id INT64 PRIMARY KEY, name STRING, age INT64)",
			"CREATE REL TABLE KNOWS(FROM Person TO Person, year INT64)",
		}
	}
	for _, statement := range setUp {
		if _, _, err := w.run(statement, []params{nil}); err != nil {
			return w, errors.Join(err, w.close())
		}
	}
	return w, nil
}

// count runs a query that returns one number, and fails unless that is want.
func (w writer) count(query string, want int) error {
	_, results, err := w.run(query, []params{nil})
	if err == nil && !sameValue(results[0][0][0], int64(want)) {
		err = fmt.Errorf("%s gives %v, not %d", query, results[0][0][0], want)
	}
	return err
}

// runCommits times one-row transactions. The databases take turns in short rounds, because a
// disk's speed drifts.
func runCommits(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	dir, remove, err := s.scratch()
	if err != nil {
		return err
	}
	defer remove()
	type target struct {
		engine string
		full   bool
	}
	var targets []target
	writers := map[target]writer{}
	for _, engine := range s.engines {
		empty, err := s.openEmpty(ctx, engine, dir)
		if err != nil {
			return err
		}
		defer func() { _ = empty.close() }()
		path, err := s.copyLoaded(ctx, engine, d, dir)
		if err != nil {
			return err
		}
		full, err := s.openWriter(ctx, engine, path)
		if err != nil {
			return err
		}
		defer func() { _ = full.close() }()
		targets = append(targets, target{engine, false}, target{engine, true})
		writers[target{engine, false}], writers[target{engine, true}] = empty, full
	}

	const rounds, perRound = 15, 100
	persons := social.Persons(s.scale)
	rng := rand.New(rand.NewPCG(3, 0))
	// person draws one that exists: from the graph, or else from those that the first statement made.
	person := func(full bool) int {
		if full {
			return rng.IntN(persons)
		}
		return persons + rng.IntN(rounds*perRound)
	}
	printHeader("One durable commit, ms", "Kuzu, empty", "Kuzu, full", "Ladybug, empty", "Ladybug, full", "uniq, empty", "uniq, full",
		"Ladybug over uniq, at worst (1×)", "Full over empty (1.5×)")
	for _, statement := range []struct {
		name, query, check string
		draw               func(n int, full bool) params
	}{
		{"New node", "CREATE (:Person {id: $id, name: 'new', age: 7})", "MATCH (p:Person) WHERE p.age = 7 RETURN count(*)",
			func(n int, _ bool) params { return params{"id": persons + n} }},
		{"New edge", "MATCH (a:Person {id: $id}), (b:Person {id: $other}) CREATE (a)-[:KNOWS {year: 1999}]->(b)",
			"MATCH ()-[k:KNOWS]->() WHERE k.year = 1999 RETURN count(*)",
			func(_ int, full bool) params { return params{"id": person(full), "other": person(full)} }},
		{"SET", "MATCH (p:Person {id: $id}) SET p.age = p.age + 1000", "MATCH (p:Person) RETURN sum(p.age / 1000)",
			func(_ int, full bool) params { return params{"id": person(full)} }},
	} {
		times := map[target][]time.Duration{}
		for round := range rounds {
			for _, t := range targets {
				sets := make([]params, perRound)
				for i := range sets {
					sets[i] = statement.draw(round*perRound+i, t.full)
				}
				total, _, err := writers[t].run(statement.query, sets)
				if err != nil {
					return fmt.Errorf("%s: %w", t.engine, err)
				}
				times[t] = append(times[t], total/perRound)
			}
		}
		of := map[target]time.Duration{}
		for _, t := range targets {
			if err := writers[t].count(statement.check, rounds*perRound); err != nil {
				return fmt.Errorf("%s: %w", t.engine, err)
			}
			of[t] = middle(times[t])
		}
		cells := []string{statement.name}
		for _, engine := range append(slices.Clone(graphPeers), "uniq") {
			cells = append(cells, millis(of[target{engine, false}]), millis(of[target{engine, true}]))
		}
		empty, full := of[target{"uniq", false}], of[target{"uniq", true}]
		lead := min(ratio(of[target{"ladybug", false}], empty), ratio(of[target{"ladybug", true}], full))
		printRow(append(cells, atLeast(lead, 1, "×"), atMost(ratio(full, empty), 1.5, "×"))...)
	}
	return nil
}

const mergeKeys = 100_000

// runMerge takes its rows as bare numbers too, which the peers unwind several times faster than maps.
func runMerge(ctx context.Context, s *suite) error {
	numbers, maps := make([]any, mergeKeys), make([]any, mergeKeys)
	for i, id := range rand.New(rand.NewPCG(4, 0)).Perm(mergeKeys) {
		numbers[i], maps[i] = id, params{"id": id, "name": fmt.Sprint("person ", id), "age": id % 80}
	}
	printHeader("100,000 indexed keys", "Kuzu ms", "Ladybug ms", "uniq ms", "Speed-up (2×)")
	for _, shape := range []struct {
		name, query string
		rows        []any
	}{
		{"Numbers", "UNWIND $rows AS id MERGE (p:Person {id: id}) SET p.age = id % 80", numbers},
		{"Maps", "UNWIND $rows AS row MERGE (p:Person {id: row.id}) SET p.name = row.name, p.age = row.age", maps},
	} {
		by := map[string][2]time.Duration{}
		for _, engine := range s.engines {
			var err error
			measure := func() ([2]time.Duration, error) { return s.measureMerge(ctx, engine, shape.query, shape.rows) }
			if engine == "uniq" {
				by[engine], err = measure()
			} else {
				by[engine], err = recorded(s, s.data, []string{engine, shape.query}, measure)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", engine, err)
			}
		}
		for pass, name := range []string{", all new", ", all there"} {
			kuzu, ladybug, own := by["kuzu"][pass], by["ladybug"][pass], by["uniq"][pass]
			printRow(shape.name+name, millis(kuzu), millis(ladybug), millis(own), atLeast(ratio(least(kuzu, ladybug), own), 2, "×"))
		}
	}
	return nil
}

// measureMerge returns the median times of a query on an empty database, and then again on its result.
func (s *suite) measureMerge(ctx context.Context, engine, query string, rows []any) ([2]time.Duration, error) {
	var times [2][]time.Duration
	twice := func() (err error) {
		dir, remove, err := s.scratch()
		if err != nil {
			return err
		}
		defer remove()
		w, err := s.openEmpty(ctx, engine, dir)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, w.close()) }()
		for pass := range times {
			elapsed, _, err := w.run(fmt.Sprint(query, " + ", pass*100), []params{{"rows": rows}})
			if err == nil {
				err = w.count(fmt.Sprintf("MATCH (p:Person) WHERE p.age >= %d RETURN count(*)", pass*100), mergeKeys)
			}
			if err != nil {
				return err
			}
			times[pass] = append(times[pass], elapsed)
		}
		return w.count("MATCH (p:Person) RETURN count(*)", mergeKeys)
	}
	for range max(s.runs, 1) {
		if err := twice(); err != nil {
			return [2]time.Duration{}, err
		}
	}
	return [2]time.Duration{middle(times[0]), middle(times[1])}, nil
}

// execAll runs statements in order.
func execAll(ctx context.Context, db *uniq.DB, statements ...string) error {
	for _, statement := range statements {
		if _, err := db.Exec(ctx, statement, nil); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

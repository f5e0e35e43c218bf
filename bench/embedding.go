package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/bench/social"
)

const pointLookup = "MATCH (p:Person {id: $id}) RETURN p.name AS name, p.age AS age"

// runEmbedding measures what a program that embeds uniq pays beside the queries themselves.
func runEmbedding(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	start, err := s.measureStart(ctx, d)
	if err != nil {
		return err
	}
	db, err := s.openLoaded(ctx, d)
	if err != nil {
		return err
	}
	defer db.Close()
	points, pointErr := s.alternate(s.pointRun(ctx, db, false), s.pointRun(ctx, db, true))
	streamed, streamErr := measureStream(ctx, db)
	if err := errors.Join(pointErr, streamErr); err != nil {
		return err
	}
	parameter, literal := points[0], points[1]
	printHeader("What", "uniq", "Target")
	printRow("Process: start, open, one lookup, exit", atMost(ratio(start.Elapsed, time.Millisecond), 50, " ms"), "under 50 ms")
	printRow("Its peak memory", atMost(ratio(start.Peak, 1e6), 80, " MB"), "under 80 MB")
	printRow("`point` with a parameter, not prepared", figure(ratio(parameter, time.Microsecond))+" µs", "")
	printRow("`point` with a new literal each time", figure(ratio(literal, time.Microsecond))+" µs", "")
	printRow("Literal over parameter", atMost(ratio(literal, parameter), 2, "×"), "at most 2×")
	printRow(fmt.Sprintf("Reading %d rows of four columns", streamed.rows), millis(streamed.elapsed)+" ms", "")
	printRow("Most live heap in the first tenth of them", megabytes(streamed.early)+" MB", "")
	printRow("Most live heap in the rest", megabytes(streamed.late)+" MB", "constant")
	return nil
}

// measureStart runs the command line for one lookup.
func (s *suite) measureStart(ctx context.Context, d dataset) (last process, err error) {
	path, err := s.loaded(ctx, "uniq", d)
	if err != nil {
		return last, err
	}
	elapsed, err := s.median(func() (time.Duration, error) {
		var err error
		last, err = measureProcess(ctx, s.cli, "query", path, pointLookup, "--param", "id=421", "--format", "json")
		return last.Elapsed, err
	})
	if err == nil && !strings.Contains(last.Stdout, `[["`) {
		err = fmt.Errorf("the lookup found nobody: %s", last.Stdout)
	}
	last.Elapsed = elapsed
	return last, err
}

// pointRun makes a run that gives the mean time of a lookup from its text, with the id in it or beside it.
func (s *suite) pointRun(ctx context.Context, db *uniq.DB, literal bool) func() (time.Duration, error) {
	const n = 2000
	rng := rand.New(rand.NewPCG(2, 0))
	texts, sets := make([]string, n), make([]params, n)
	return func() (time.Duration, error) {
		for i := range n {
			id := rng.IntN(social.Persons(s.scale))
			if texts[i], sets[i] = pointLookup, (params{"id": id}); literal {
				texts[i], sets[i] = strings.Replace(pointLookup, "$id", strconv.Itoa(id), 1), nil
			}
		}
		start := time.Now()
		for i := range n {
			if rows, err := readRows(db.Query(ctx, texts[i], sets[i])); err != nil || len(rows) != 1 {
				return 0, errors.Join(err, fmt.Errorf("%s gave %d rows", texts[i], len(rows)))
			}
		}
		return time.Since(start) / n, nil
	}
}

type stream struct {
	rows    int
	elapsed time.Duration
	// early and late are the largest live heaps in the first tenth of the rows and after it.
	early, late int64
}

// measureStream reads every post twice: once for the time, and once stopping to weigh the heap.
func measureStream(ctx context.Context, db *uniq.DB) (m stream, err error) {
	read := func(each func()) error {
		rows, err := db.Query(ctx, "MATCH (p:Post) RETURN p.id, p.title, p.lang, p.length", nil)
		if err != nil {
			return err
		}
		defer rows.Close()
		var id, length int64
		var title, lang string
		for rows.Next() {
			if err := rows.Scan(&id, &title, &lang, &length); err != nil {
				return err
			}
			each()
		}
		return rows.Err()
	}
	if m.elapsed, err = timed(func() error { return read(func() { m.rows++ }) })(); err != nil {
		return m, err
	}
	seen := 0
	err = read(func() {
		if seen++; seen%(m.rows/50+1) != 1 {
			return
		}
		most := &m.late
		if seen < m.rows/10 {
			most = &m.early
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		*most = max(*most, int64(stats.HeapAlloc))
	})
	return m, err
}

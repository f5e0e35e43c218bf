package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/uniq-db/uniq"
)

const denseGraph = `UNWIND range(1, 30) AS i CREATE (:N {i: i});
	MATCH (a:N), (b:N) WHERE a <> b CREATE (a)-[:E]->(b);
	UNWIND range(1, 3000) AS i CREATE (:M {i: i, text: 'row ' + toString(i)});`

// runLimits gives the command line work that no machine could finish, under a limit of 256 MB,
// and then sees how soon the library stops the same work at a deadline.
func runLimits(ctx context.Context, s *suite) error {
	dir, remove, err := s.scratch()
	if err != nil {
		return err
	}
	defer remove()
	path, file := filepath.Join(dir, "db"), filepath.Join(dir, "query.cypher")
	db, err := s.open(path)
	if err != nil {
		return err
	}
	if err := errors.Join(execAll(ctx, db, denseGraph), db.Close()); err != nil {
		return err
	}
	command := func(query string) (process, error) {
		if err := os.WriteFile(file, []byte(query), 0o644); err != nil {
			return process{}, err
		}
		p, err := measureProcess(ctx, s.cli, "query", path, "--file", file, "--memory-limit", "256MB", "--timeout", s.timeout.String())
		if p.Exit == 1 {
			err = nil
		}
		return p, err
	}

	endless := [][2]string{
		{"Collecting two billion numbers", "UNWIND range(1, 2000000000) AS i RETURN collect(i)"},
		{"Sorting a cross product", "MATCH (a:M), (b:M), (c:M) RETURN a.i, b.text, c.i ORDER BY a.i + b.i * c.i"},
		{"Grouping a cross product", "MATCH (a:M), (b:M), (c:M) RETURN a.text + b.text + c.text AS k, count(*)"},
		{"Collecting all paths", "MATCH p = (:N {i: 1})-[*]->() RETURN collect(p)"},
		{"Listing all paths, shortest first", "MATCH p = (:N {i: 1})-[*]->() RETURN p ORDER BY length(p)"},
		{"Listing all paths", "MATCH p = (:N {i: 1})-[*]->() RETURN p"},
		{"Creating two billion nodes", "UNWIND range(1, 2000000000) AS i CREATE (:X {i: i})"},
	}
	printHeader("With a limit of 256 MB", "Ends after, ms", "Peak MB (600)", "Message")
	var failures error
	for _, c := range endless {
		p, err := command(c[1])
		if err == nil && !strings.Contains(p.Stderr, "limit") {
			err = fmt.Errorf("%s did not end at the limit: %s", c[1], firstLine(p.Stderr))
		}
		failures = errors.Join(failures, err)
		printRow(c[0], millis(p.Elapsed), atMost(ratio(p.Peak, 1e6), 600, ""), firstLine(p.Stderr))
	}

	const n = 100_000
	printHeader("Deep input", "Ends after, ms (2,000)", "Peak MB", "Message")
	for _, c := range [][2]string{
		{"100,000 nested brackets", "RETURN " + strings.Repeat("(", n) + "1" + strings.Repeat(")", n) + " AS x"},
		{"100,000 nested lists", "RETURN " + strings.Repeat("[", n) + strings.Repeat("]", n) + " AS x"},
		{"A sum of 100,000 terms", "RETURN 1" + strings.Repeat(" + 1", n) + " AS x"},
		{"100,000 NOTs", "RETURN " + strings.Repeat("NOT ", n) + "true AS x"},
		{"100,000 ORs", "WITH 1 AS i RETURN i = 0" + strings.Repeat(" OR i = 2", n) + " AS x"},
	} {
		p, err := command(c[1])
		failures = errors.Join(failures, err)
		printRow(c[0], atMost(ratio(p.Elapsed, time.Millisecond), 2000, ""), megabytes(p.Peak), firstLine(p.Stderr))
	}

	if db, err = s.open(path); err != nil {
		return err
	}
	defer db.Close()
	const deadline = 300 * time.Millisecond
	printHeader("With a deadline of 300 ms", "Late by, ms (100)")
	for _, c := range endless {
		limited, cancel := context.WithTimeout(ctx, deadline)
		elapsed, err := timed(func() error {
			_, err := db.Exec(limited, c[1], nil)
			return err
		})()
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, uniq.ErrLimit) {
			failures = errors.Join(failures, fmt.Errorf("%s ended with %v", c[1], err))
		}
		printRow(c[0], atMost(ratio(max(elapsed-deadline, 0), time.Millisecond), 100, ""))
	}
	return errors.Join(failures, db.Check(ctx))
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line[:min(len(line), 120)]
}

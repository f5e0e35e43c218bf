package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/uniq-db/uniq"
)

// documentQuery is a query over (p:Paper) in Cypher, and in DuckDB's SQL over papers(doc JSON).
type documentQuery struct {
	name, cypher, sql string
	// selective marks a filter that an index should speed up.
	selective bool
}

var documentQueries = []documentQuery{
	{"element of an array", `WHERE 'set-77' IN json_path(p._doc, '$.supplementary.datasets[*]') RETURN count(*)`,
		`count(*) FROM papers WHERE list_contains(json_extract_string(doc, '$.supplementary.datasets[*]'), 'set-77')`, true},
	{"dotted array", `WHERE 'set-1234' IN p._doc.supplementary.datasets RETURN count(*)`,
		`count(*) FROM papers WHERE list_contains(json_extract_string(doc, '$.supplementary.datasets[*]'), 'set-1234')`, true},
	{"field of each element", `WHERE 'fig-4242' IN json_path(p._doc, '$.figures[*].id') RETURN sum(p._doc.year)`,
		`sum((doc->>'$.year')::INT) FROM papers WHERE list_contains(json_extract_string(doc, '$.figures[*].id'), 'fig-4242')`, true},
	{"dotted equality", `WHERE p._doc.venue.location = 'city-321' RETURN count(*)`,
		`count(*) FROM papers WHERE (doc->>'$.venue.location') = 'city-321'`, true},
	{"dotted range", `WHERE p._doc.metrics.citations >= 5000 AND p._doc.metrics.citations < 5020 RETURN count(*)`,
		`count(*) FROM papers WHERE (doc->>'$.metrics.citations')::INT BETWEEN 5000 AND 5019`, true},
	{"two paths", `WHERE p._doc.metrics.citations < 1000 AND p._doc.venue.location STARTS WITH 'city-77' RETURN count(*)`,
		`count(*) FROM papers WHERE (doc->>'$.metrics.citations')::INT < 1000 AND starts_with(doc->>'$.venue.location', 'city-77')`, true},
	{"unselective range", `WHERE p._doc.metrics.citations > 10000 RETURN count(*)`,
		`count(*) FROM papers WHERE (doc->>'$.metrics.citations')::INT > 10000`, false},
	{"existence", `WHERE json_exists(p._doc, '$.figures[2]') RETURN count(*)`,
		`count(*) FROM papers WHERE json_exists(doc, '$.figures[2]')`, false},
	{"grouping", `RETURN p._doc.year, max(p._doc.metrics.citations)`,
		`(doc->>'$.year')::INT, max((doc->>'$.metrics.citations')::INT) FROM papers GROUP BY 1`, false},
}

var documentPaths = []string{"$.supplementary.datasets[*]", "$.figures[*].id", "$.venue.location", "$.metrics.citations"}

func runDocuments(ctx context.Context, s *suite) error {
	n := int(1e6 * s.scale)
	dir := filepath.Join(s.data, fmt.Sprintf("documents-%g", s.scale))
	queries := slices.DeleteFunc(slices.Clone(documentQueries), func(q documentQuery) bool { return !s.only.MatchString(q.name) })
	duck, err := s.duckDBOutcomes(ctx, dir, n, queries)
	if err != nil {
		return err
	}
	db, err := s.openDocuments(ctx, dir, n)
	if err != nil {
		return err
	}
	defer db.Close()
	own := make([]query, len(queries))
	for i, q := range queries {
		own[i] = query{Name: q.name, Query: "MATCH (p:Paper) " + q.cypher, sets: []params{nil}}
	}
	if _, err := indexDocuments(ctx, db, "DROP INDEX path%[1]d IF EXISTS"); err != nil {
		return err
	}
	scans, err := s.outcomesOn(ctx, db, own)
	if err != nil {
		return err
	}
	build, err := indexDocuments(ctx, db, "CREATE JSON INDEX path%d FOR (p:Paper) ON (p._doc) PATH '%s'")
	if err != nil {
		return err
	}
	seeks, err := s.outcomesOn(ctx, db, own)
	if err != nil {
		return err
	}
	printHeader("Query", "DuckDB ms", "Scan ms", "Against DuckDB", "Indexed ms", "Against the scan")
	for i, q := range queries {
		for _, got := range []outcome{scans[i], seeks[i]} {
			if difference := own[i].difference(got.Rows, duck[i].Rows); difference != "" {
				err = errors.Join(err, fmt.Errorf("%s: %s", q.name, difference))
			}
		}
		target := 0.0
		if q.selective {
			target = 100
		}
		printRow(q.name, millis(duck[i].Time), millis(scans[i].Time), atLeast(ratio(duck[i].Time, scans[i].Time), 1, "×"),
			millis(seeks[i].Time), atLeast(ratio(scans[i].Time, seeks[i].Time), target, "×"))
	}
	fmt.Printf("\n%d documents. Building the %d indexes took %s ms.\n", n, len(documentPaths), millis(build))
	return err
}

// indexDocuments runs a statement for each path, formatted with its number and its text.
func indexDocuments(ctx context.Context, db *uniq.DB, format string) (time.Duration, error) {
	return timed(func() error {
		for i, path := range documentPaths {
			if _, err := db.Exec(ctx, fmt.Sprintf(format, i, path), nil); err != nil {
				return err
			}
		}
		return nil
	})()
}

// document returns the i-th document, about 330 bytes as JSON.
func document(i int) map[string]any {
	r := rand.New(rand.NewPCG(uint64(i), 15))
	name := func(prefix string, n int) string { return prefix + "-" + strconv.Itoa(r.IntN(n)) }
	figures, datasets := make([]any, r.IntN(5)), make([]any, r.IntN(4))
	for i := range figures {
		figures[i] = map[string]any{"id": name("fig", 20_000), "caption": name("Results of experiment", 1000)}
	}
	for i := range datasets {
		datasets[i] = name("set", 5000)
	}
	return map[string]any{
		"title": name("A study of subject", 1e9), "year": 1990 + r.IntN(35), "figures": figures,
		"venue":         map[string]any{"name": name("Conference", 300), "location": name("city", 2000)},
		"metrics":       map[string]any{"citations": r.IntN(100_000), "score": float64(r.IntN(1000)) / 8},
		"supplementary": map[string]any{"code": name("https://example.org/code/repository", 1e6), "datasets": datasets},
	}
}

func (s *suite) openDocuments(ctx context.Context, dir string, n int) (*uniq.DB, error) {
	path := filepath.Join(dir, "uniq.db")
	if s.reload {
		if err := os.RemoveAll(path); err != nil {
			return nil, err
		}
	}
	err := ensure(path, func(path string) error {
		db, err := s.open(path)
		if err != nil {
			return err
		}
		return errors.Join(db.Load(ctx, func(l *uniq.Loader) error { return loadDocuments(l, n) }), db.Close())
	})
	if err != nil {
		return nil, err
	}
	return s.open(path)
}

func loadDocuments(l *uniq.Loader, n int) error {
	const step = 10_000
	for from := 0; from < n; from += step {
		rows := make([]map[string]any, min(step, n-from))
		for i := range rows {
			rows[i] = map[string]any{"_doc": document(from + i)}
		}
		if _, err := l.Nodes([]string{"Paper"}, rows); err != nil {
			return err
		}
	}
	return nil
}

func writeDocuments(path string, n int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	for i, encoder := 0, json.NewEncoder(w); i < n && err == nil; i++ {
		err = encoder.Encode(document(i))
	}
	return errors.Join(err, w.Flush(), f.Close())
}

func (s *suite) duckDBOutcomes(ctx context.Context, dir string, n int, queries []documentQuery) ([]outcome, error) {
	outcomes := make([]outcome, len(queries))
	for i, q := range queries {
		var err error
		outcomes[i], err = recorded(s, dir, []any{"duckdb", q.sql, s.threads}, func() (outcome, error) {
			lines := filepath.Join(dir, "documents.jsonl")
			if err := ensure(lines, func(path string) error { return writeDocuments(path, n) }); err != nil {
				return outcome{}, err
			}
			var answer struct {
				MS   float64
				Rows table
			}
			_, err := s.node(ctx, &answer, "document-peer.mjs", filepath.Join(dir, "duckdb.db"), lines,
				strconv.Itoa(s.threads), strconv.Itoa(max(s.runs, 1)), "SELECT "+q.sql)
			return outcome{Time: time.Duration(answer.MS * float64(time.Millisecond)), Rows: []table{answer.Rows}}, err
		})
		if err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

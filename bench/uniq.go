package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
)

// openLoaded opens uniq's database of d, which must stay as it is.
func (s *suite) openLoaded(ctx context.Context, d dataset, opts ...uniq.Option) (*uniq.DB, error) {
	path, err := s.loaded(ctx, "uniq", d)
	if err != nil {
		return nil, err
	}
	return s.open(path, opts...)
}

func (s *suite) open(path string, opts ...uniq.Option) (*uniq.DB, error) {
	return uniq.Open(path, append([]uniq.Option{uniq.Threads(s.threads)}, opts...)...)
}

// copyLoaded copies an engine's database of d into dir, for a workload that writes.
func (s *suite) copyLoaded(ctx context.Context, engine string, d dataset, dir string) (string, error) {
	from, err := s.loaded(ctx, engine, d)
	if err != nil {
		return "", err
	}
	to := filepath.Join(dir, engine+"-copy.db")
	if engine == "uniq" {
		db, err := s.open(from, uniq.ReadOnly())
		if err != nil {
			return "", err
		}
		defer db.Close()
		return to, db.Backup(ctx, to)
	}
	data, err := os.ReadFile(from)
	if err != nil {
		return "", err
	}
	// The copy is synced, or the peer's first commits would pay for it.
	return to, vfs.WriteFile(vfs.OS, to, data)
}

// execute runs a statement once for each parameter set. It takes the values of every row, and
// returns them if asked to keep them.
func (s *suite) execute(ctx context.Context, stmt *uniq.Stmt, sets []params, keep bool) (time.Duration, []table, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	var results []table
	start := time.Now()
	for _, set := range sets {
		rows, err := stmt.Query(ctx, set)
		if keep {
			var result table
			result, err = readRows(rows, err)
			results = append(results, result)
		} else if err == nil {
			for rows.Next() && rows.Values() != nil {
			}
			err = rows.Close()
		}
		if err != nil {
			return 0, nil, err
		}
	}
	return time.Since(start), results, nil
}

func readRows(rows *uniq.Rows, err error) (result table, _ error) {
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		result = append(result, rows.Values())
	}
	return result, rows.Err()
}

// ownOutcome times a query on uniq. A CPU profile tags its samples with the query's name.
func (s *suite) ownOutcome(ctx context.Context, db *uniq.DB, q query) (o outcome) {
	stmt, err := db.Prepare(q.Query)
	if err != nil {
		return outcome{Failure: err.Error()}
	}
	pprof.Do(ctx, pprof.Labels("query", q.Name), func(ctx context.Context) {
		o = s.measureQuery(len(q.sets), func() (time.Duration, []table, error) { return s.execute(ctx, stmt, q.sets, false) })
	})
	// The rows to check come from a run of their own, so that the collector need not trace them while timing.
	if o.Failure == "" {
		if _, o.Rows, err = s.execute(ctx, stmt, q.sets, true); err != nil {
			return outcome{Failure: err.Error()}
		}
	}
	if s.plans {
		progress("%s\n%s", q.Query, s.profile(ctx, db, q))
	}
	return o
}

// profile returns what PROFILE says of a query, or why it says nothing.
func (s *suite) profile(ctx context.Context, db *uniq.DB, q query) string {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	rows, err := db.Query(ctx, "PROFILE "+q.Query, q.sets[0])
	if _, err := readRows(rows, err); err != nil {
		return err.Error()
	}
	return rows.Plan().String()
}

// outcomesOn times queries, and fails if one of them does.
func (s *suite) outcomesOn(ctx context.Context, db *uniq.DB, queries []query) ([]outcome, error) {
	outcomes := make([]outcome, len(queries))
	for i, q := range queries {
		if outcomes[i] = s.ownOutcome(ctx, db, q); outcomes[i].Failure != "" {
			return nil, fmt.Errorf("%s: %s", q.Name, outcomes[i].Failure)
		}
	}
	return outcomes, nil
}

// turnOn returns a run of a query for alternate, which gives the time for one set of parameters.
func (s *suite) turnOn(ctx context.Context, q query, db *uniq.DB) func() (time.Duration, error) {
	stmt, failure := db.Prepare(q.Query)
	return func() (time.Duration, error) {
		d, err := time.Duration(0), failure
		// Each timed run follows two of its own kind, as the middle one of three after a warm-up does, or one that is long.
		for i := 0; err == nil && (i < 2 || i == 2 && d < steadyTime/3); i++ {
			d, _, err = s.execute(ctx, stmt, q.sets, false)
		}
		if err != nil {
			return 0, fmt.Errorf("%s: %w", q.Name, err)
		}
		return d / time.Duration(len(q.sets)), nil
	}
}

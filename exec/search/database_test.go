package search_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
)

// database is checked for damage whenever it is reopened.
type database struct {
	*uniq.DB
	t       *testing.T
	path    string
	options []uniq.Option
}

func tiny(s *inside.Settings) { s.Engine.BatchRows, s.Storage.GroupShift = 2, 4 }

func open(t *testing.T, script string, options ...uniq.Option) *database {
	db := &database{t: t, path: filepath.Join(t.TempDir(), "db"), options: options}
	db.reopen()
	t.Cleanup(func() { db.must(db.Close()) })
	db.exec(script, nil)
	return db
}

func (db *database) must(err error) {
	db.t.Helper()
	if err != nil {
		db.t.Fatal(err)
	}
}

func (db *database) reopen() {
	db.t.Helper()
	if db.DB != nil {
		db.must(db.Check(db.t.Context()))
		db.must(db.Close())
	}
	var err error
	db.DB, err = uniq.Open(db.path, db.options...)
	db.must(err)
}

func (db *database) exec(script string, params uniq.Params) {
	db.t.Helper()
	_, err := db.Exec(db.t.Context(), script, params)
	db.must(err)
}

// show prints rows as "a b; c d", with floats to four digits, or else the error.
func show(rows *uniq.Rows, err error) string {
	table, err := uniq.Collect[[]any](rows, err)
	if err != nil {
		return "error: " + err.Error()
	}
	var lines []string
	for _, row := range table {
		var cells []string
		for _, cell := range row {
			if x, ok := cell.(float64); ok {
				cell = fmt.Sprintf("%.4g", x)
			}
			cells = append(cells, fmt.Sprint(cell))
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return strings.Join(lines, "; ")
}

func (db *database) show(query string, params uniq.Params) string {
	return show(db.Query(db.t.Context(), query, params))
}

func (db *database) want(query, want string) {
	db.t.Helper()
	if got := db.show(query, nil); got != want {
		db.t.Errorf("%s\n got %s\nwant %s", query, got, want)
	}
}

func randomVectors(r *rand.Rand, n, dims int) (vectors [][]float32) {
	for range n {
		v := make([]float32, dims)
		for i := range v {
			v[i] = float32(r.NormFloat64())
		}
		vectors = append(vectors, v)
	}
	return vectors
}

package sqldriver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/sqldriver"
)

func Example() {
	db, err := sql.Open("uniq", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Exec("CREATE (:Paper {title: $1, year: $2})", "Graphs", 2024); err != nil {
		log.Fatal(err)
	}
	var title string
	if err := db.QueryRow("MATCH (p:Paper {year: $year}) RETURN p.title", sql.Named("year", 2024)).Scan(&title); err != nil {
		log.Fatal(err)
	}
	fmt.Println(title)
	// Output: Graphs
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, source string) *sql.DB {
	t.Helper()
	db, err := sql.Open("uniq", source)
	must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func wantNodes(t *testing.T, q interface{ QueryRow(string, ...any) *sql.Row }, want int) {
	t.Helper()
	var got int
	if must(t, q.QueryRow("MATCH (n) RETURN count(n)").Scan(&got)); got != want {
		t.Errorf("got %d nodes, want %d", got, want)
	}
}

func TestTransactionsShareOneDatabase(t *testing.T) {
	db := open(t, ":memory:")
	db.SetMaxIdleConns(0)
	create, err := db.Prepare("CREATE ({x: 1}), ()")
	must(t, err)
	for _, end := range []func(*sql.Tx) error{(*sql.Tx).Rollback, (*sql.Tx).Commit} {
		tx, err := db.Begin()
		must(t, err)
		result, err := tx.Stmt(create).Exec()
		must(t, err)
		if n, _ := result.RowsAffected(); n != 2 {
			t.Errorf("%d rows affected, want 2", n)
		}
		wantNodes(t, tx, 2)
		wantNodes(t, db, 0)
		must(t, end(tx))
	}
	wantNodes(t, db, 2)
	wantNodes(t, open(t, ":memory:"), 0)

	tx, err := db.BeginTx(t.Context(), &sql.TxOptions{ReadOnly: true})
	must(t, err)
	if _, err := tx.Exec("CREATE ()"); !errors.Is(err, uniq.ErrReadOnly) {
		t.Errorf("a read-only transaction gave %v", err)
	}
	must(t, tx.Rollback())
	if _, err := db.Exec("BEGIN"); !errors.Is(err, uniq.ErrTransaction) {
		t.Errorf("BEGIN on a pool gave %v", err)
	}
}

func TestValues(t *testing.T) {
	var (
		node    uniq.Node
		vector  []float32
		instant time.Time
		span    string
		nothing sql.NullString
	)
	now := time.Now()
	must(t, open(t, ":memory:").QueryRow("CREATE (n:A) RETURN n, $1, $2, duration('P1D'), null", []float32{1, 2}, now).
		Scan(&node, &vector, &instant, &span, &nothing))
	if node.String() != "(:A)" || !slices.Equal(vector, []float32{1, 2}) || !instant.Equal(now) || span != "P1D" || nothing.Valid {
		t.Error("got", node, vector, instant, span, nothing)
	}
}

func TestDataSources(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	for _, wrong := range []string{"?colour=red", "?threads=many", "?read_only=perhaps"} {
		if _, err := sql.Open("uniq", path+wrong); err == nil {
			t.Errorf("%s was accepted", wrong)
		}
	}
	if open(t, path+"?must_exist=true").Ping() == nil {
		t.Error("must_exist was ignored")
	}
	first, second := open(t, path), open(t, path)
	for _, db := range []*sql.DB{first, second} {
		_, err := db.Exec("CREATE ()")
		must(t, err)
	}
	if _, err := open(t, path+"?read_only=true").Exec("CREATE ()"); !errors.Is(err, uniq.ErrReadOnly) {
		t.Errorf("read_only gave %v", err)
	}
	must(t, first.Close())
	wantNodes(t, second, 2)
	must(t, second.Close())

	native, err := uniq.Open(path)
	must(t, err)
	defer native.Close()
	borrowed := sqldriver.OpenDB(native)
	wantNodes(t, borrowed, 2)
	must(t, borrowed.Close())
	must(t, native.Check(t.Context()))
}

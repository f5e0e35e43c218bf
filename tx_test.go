package uniq_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/uniq-db/uniq"
)

func TestUpdateCommitsOrRollsBack(t *testing.T) {
	db := open(t, ":memory:")
	own := errors.New("changed my mind")
	equal(t, db.Update(t.Context(), func(tx *uniq.Tx) error {
		run(t, tx, "CREATE ()")
		return own
	}), own)
	func() {
		defer func() { equal(t, recover(), any(own)) }()
		_ = db.Update(t.Context(), func(tx *uniq.Tx) error {
			run(t, tx, "CREATE ()")
			panic(own)
		})
	}()
	var kept *uniq.Tx
	must(t, db.Update(t.Context(), func(tx *uniq.Tx) error {
		kept = tx
		run(t, tx, "CREATE ()")
		failure(t, errorOf(tx.Exec(t.Context(), "UNWIND [1, 0] AS x CREATE ({y: 1 / x})", nil)), uniq.ErrArithmetic)
		failure(t, tx.Commit(), uniq.ErrTransaction)
		failure(t, errorOf(tx.Exec(t.Context(), "COMMIT", nil)), uniq.ErrTransaction)
		equal(t, [2]int{nodeCount(t, tx), nodeCount(t, db)}, [2]int{1, 0})
		return nil
	}))
	failure(t, errorOf(kept.Exec(t.Context(), "RETURN 1", nil)), uniq.ErrTransaction)
	equal(t, nodeCount(t, db), 1)
}

func TestViewKeepsItsSnapshot(t *testing.T) {
	db := open(t, ":memory:")
	must(t, db.View(t.Context(), func(tx *uniq.Tx) error {
		run(t, db, "CREATE ()")
		equal(t, nodeCount(t, tx), 0)
		failure(t, errorOf(tx.Exec(t.Context(), "CREATE ()", nil)), uniq.ErrReadOnly)
		return nil
	}))
}

func TestRowsOutliveLaterWrites(t *testing.T) {
	db := open(t, ":memory:")
	tx, err := db.Begin(t.Context())
	must(t, err)
	written, err := tx.Query(t.Context(), "UNWIND range(1, 5000) AS i CREATE (n {i: i}) RETURN n", nil)
	must(t, err)
	read, err := tx.Query(t.Context(), "MATCH (n) RETURN n", nil)
	must(t, err)
	run(t, tx, "MATCH (n) SET n.i = 0")
	must(t, tx.Rollback())
	must(t, tx.Rollback())
	for _, rows := range []*uniq.Rows{written, read} {
		sum := 0
		for n, err := range uniq.Each[struct{ I int }](rows, nil) {
			must(t, err)
			sum += n.I
		}
		equal(t, sum, 5000*5001/2)
	}
}

func TestContextEndsTransaction(t *testing.T) {
	db := open(t, ":memory:")
	ctx, cancel := context.WithCancel(t.Context())
	tx, err := db.Begin(ctx)
	must(t, err)
	run(t, tx, "CREATE ()")

	impatient, giveUp := context.WithCancel(t.Context())
	go giveUp()
	failure(t, errorOf(db.Begin(impatient)), uniq.ErrCanceled)

	cancel()
	run(t, db, "CREATE (), ()")
	failure(t, tx.Commit(), uniq.ErrCanceled)
	equal(t, nodeCount(t, db), 2)
}

func TestScripts(t *testing.T) {
	db := open(t, ":memory:")
	stats := run(t, db, "CREATE (:A {s: ';'}); BEGIN; CREATE (); CREATE (); COMMIT; // done;")
	equal(t, stats, uniq.Stats{NodesCreated: 3, LabelsAdded: 1, PropertiesSet: 1})
	equal(t, stats.String(), "created 3 nodes, set 1 property, added 1 label")
	equal(t, run(t, db, "BEGIN; CREATE (); ROLLBACK"), uniq.Stats{})
	for _, script := range []string{"BEGIN", "CREATE (); COMMIT", "BEGIN; CREATE ()", "BEGIN; BEGIN", "BEGIN; CHECKPOINT; COMMIT"} {
		failure(t, errorOf(db.Exec(t.Context(), script, nil)), uniq.ErrTransaction)
	}
	failure(t, errorOf(db.Exec(t.Context(), "BEGIN; CREATE (); RETURN 1 / 0; COMMIT", nil)), uniq.ErrArithmetic)
	equal(t, collect[int](t, db, "CREATE (); MATCH (n) RETURN count(n);", nil), []int{4})
}

func TestSession(t *testing.T) {
	db := open(t, ":memory:")
	s := db.Session()
	ctx, cancel := context.WithCancel(t.Context())
	must(t, errorOf(s.Exec(ctx, "BEGIN", nil)))
	cancel()
	run(t, s, "CREATE ()")
	equal(t, [2]int{nodeCount(t, s), nodeCount(t, db)}, [2]int{1, 0})
	run(t, s, "COMMIT; BEGIN; CREATE ()")
	equal(t, s.InTransaction(), true)
	must(t, s.Close())
	run(t, db, "CREATE ()")
	equal(t, nodeCount(t, db), 2)
}

func TestPreparedStatementsRunConcurrently(t *testing.T) {
	db := open(t, ":memory:")
	failure(t, errorOf(db.Prepare("RETURN")), uniq.ErrSyntax)
	add, err := db.Prepare("MERGE (c:Counter) SET c.n = coalesce(c.n, 0) + $by RETURN c.n")
	must(t, err)
	var workers sync.WaitGroup
	for range 8 {
		workers.Go(func() {
			for range 25 {
				var n int
				if err := add.QueryRow(t.Context(), uniq.Params{"by": 2}).Scan(&n); err != nil || n < 2 {
					t.Errorf("got %d, %v", n, err)
				}
			}
		})
	}
	workers.Wait()
	tx, err := db.Begin(t.Context())
	must(t, err)
	must(t, errorOf(tx.Stmt(add).Exec(t.Context(), uniq.Params{"by": 1})))
	must(t, tx.Rollback())
	equal(t, collect[int](t, db, "MATCH (c:Counter) RETURN c.n", nil), []int{400})
}

func TestTransactionClockStandsStill(t *testing.T) {
	db, err := uniq.Open(":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	var first, second, statement string
	err = db.Update(t.Context(), func(tx *uniq.Tx) error {
		if err := tx.QueryRow(t.Context(), `RETURN toString(datetime.transaction())`, nil).Scan(&first); err != nil {
			return err
		}
		time.Sleep(20 * time.Millisecond)
		return tx.QueryRow(t.Context(), `CREATE () RETURN toString(datetime.transaction()), toString(datetime.statement())`, nil).Scan(&second, &statement)
	})
	if err != nil || first != second || statement == first {
		t.Errorf("the transaction began at %s and at %s, and its last statement at %s: %v", first, second, statement, err)
	}
}

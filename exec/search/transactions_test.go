package search_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/uniq-db/uniq"
)

// finds asks both indexes which node is at $q and has the word $word.
const finds = `OPTIONAL CALL () { CALL uniq.vector.query('Doc', 'e', $q, 1, {max_distance: 0.000001}) YIELD node RETURN node AS a }
	OPTIONAL CALL () { CALL uniq.fts.query('Doc', 'text', $word, 1) YIELD node RETURN node AS b } RETURN a.id, b.id`

func TestIndexesFollowTransactions(t *testing.T) {
	for _, kind := range []string{"hnsw", "ivf_pq", "flat"} {
		t.Run(kind, func(t *testing.T) {
			vectors, ctx := randomVectors(rand.New(rand.NewPCG(1, 2)), 1001, 20), t.Context()
			db := open(t, "CREATE VECTOR INDEX FOR (d:Doc) ON (d.e) OPTIONS {index_type: '"+kind+"'}; CREATE FULLTEXT INDEX FOR (d:Doc) ON EACH [d.text]")
			params := uniq.Params{"vectors": vectors}
			const fill = "UNWIND range(0, 999) AS i CREATE (:Doc {id: i, e: $vectors[i], text: 'w' + toString(i)})"
			db.exec(fill, params)
			for _, step := range []struct {
				write       string
				at          int
				old, latest string
			}{
				{"CREATE (:Doc {id: 1000, e: $vectors[1000], text: 'w1000'})", 1000, "<nil> <nil>", "1000 1000"},
				{"MATCH (d:Doc {id: 1}) DELETE d", 1, "1 1", "<nil> <nil>"},
				{"MATCH (d:Doc {id: 2}) SET d.e = $vectors[1], d.text = 'w1'", 1, "<nil> <nil>", "2 2"},
				{"MATCH (d:Doc {id: 3}) REMOVE d.e", 3, "3 3", "<nil> 3"},
				{"MATCH (d:Doc {id: 4}) REMOVE d:Doc", 4, "4 4", "<nil> <nil>"},
				{"MATCH (d {id: 4}) SET d:Doc", 4, "<nil> <nil>", "4 4"},
				{"MATCH (d:Doc {id: 5}) SET d = {id: 5}", 5, "5 5", "<nil> <nil>"},
				{"MATCH (d:Doc) DELETE d", 6, "6 6", "<nil> <nil>"},
				{fill, 6, "<nil> <nil>", "6 6"},
			} {
				probe := uniq.Params{"q": vectors[step.at], "word": fmt.Sprint("w", step.at)}
				want := func(who, got, want string) {
					if got != want {
						t.Errorf("%s: %s finds %s, want %s", step.write, who, got, want)
					}
				}
				older, err := db.BeginRead(ctx)
				db.must(err)
				tx, err := db.Begin(ctx)
				db.must(err)
				_, err = tx.Exec(ctx, step.write, params)
				db.must(err)
				want("the transaction", show(tx.Query(ctx, finds, probe)), step.latest)
				want("another reader", db.show(finds, probe), step.old)
				db.must(tx.Rollback())
				want("a reader after the rollback", db.show(finds, probe), step.old)

				db.exec(step.write, params)
				want("a reader after the commit", db.show(finds, probe), step.latest)
				crashed := db.copyAsItIs()
				want("a reader after a crash", crashed.show(finds, probe), step.latest)
				db.must(crashed.Check(ctx))
				db.must(crashed.Close())
				db.exec("CHECKPOINT", nil)
				want("an older snapshot", show(older.Query(ctx, finds, probe)), step.old)
				db.must(older.Rollback())
				want("a reader after a checkpoint", db.show(finds, probe), step.latest)
			}
			db.reopen()
		})
	}
}

// copyAsItIs opens what a crash would leave of the database.
func (db *database) copyAsItIs() *database {
	crashed := &database{t: db.t, path: filepath.Join(db.t.TempDir(), "db")}
	db.must(os.CopyFS(crashed.path, os.DirFS(db.path)))
	crashed.reopen()
	return crashed
}

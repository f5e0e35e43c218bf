package uniq_test

import (
	"path/filepath"
	"testing"

	"github.com/uniq-db/uniq"
)

const benchmarkNodes = 100_000

func benchmarkDB(b *testing.B) *uniq.DB {
	db := open(b, filepath.Join(b.TempDir(), "db"))
	run(b, db, "UNWIND range(0, 99999) AS i CREATE (:Item {id: i, name: 'item ' + i}); CREATE INDEX FOR (n:Item) ON (n.id)")
	b.ReportAllocs()
	return db
}

func BenchmarkLookup(b *testing.B) {
	db, id := benchmarkDB(b), 0
	for b.Loop() {
		var name string
		id = (id + 7919) % benchmarkNodes
		if err := db.QueryRow(b.Context(), "MATCH (n:Item {id: $id}) RETURN n.name", uniq.Params{"id": id}).Scan(&name); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkScan(b *testing.B) {
	type item struct {
		ID   int64
		Name string
	}
	db := benchmarkDB(b)
	for _, columns := range []string{"n.id, n.name", "n"} {
		b.Run(columns, func(b *testing.B) {
			for b.Loop() {
				for _, err := range uniq.Each[item](db.Query(b.Context(), "MATCH (n:Item) RETURN "+columns, nil)) {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

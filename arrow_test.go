package uniq_test

import (
	"fmt"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/uniq-db/uniq"
)

func arrowOf(t *testing.T, db *uniq.DB, text string) array.RecordReader {
	t.Helper()
	rows, err := db.Query(t.Context(), text, nil)
	must(t, err)
	reader, err := rows.Arrow()
	must(t, err)
	t.Cleanup(reader.Release)
	return reader
}

func TestArrowTypes(t *testing.T) {
	db := open(t, ":memory:")
	for values, want := range map[string]string{
		"null":                            "null [(null)]",
		"true, null":                      "bool [true (null)]",
		"1, 2.5":                          "float64 [1 2.5]",
		"1, 'a', {k: 1}":                  `utf8 ["1" "\"a\"" "{\"k\":1}"]`,
		"[], [1, null]":                   "list<item: int64, nullable> [[] [1 (null)]]",
		"null, vector([1, 2])":            "fixed_size_list<item: float32, nullable>[2] [(null) [1 2]]",
		"vector([1]), vector([1, 2])":     "list<item: float64, nullable> [[1] [1 2]]",
		"date('1970-01-03')":              "date32 [1970-01-03]",
		"datetime('1970-01-01T01+01')":    "timestamp[us, tz=UTC] [0]",
		"localtime('00:00:00.000000007')": "time64[ns] [7]",
		"duration('P1D')":                 `utf8 ["P1D"]`,
	} {
		reader := arrowOf(t, db, "UNWIND ["+values+"] AS x RETURN x")
		if !reader.Next() {
			t.Fatalf("%s: %v", values, reader.Err())
		}
		column := reader.RecordBatch().Column(0)
		equal(t, fmt.Sprint(column.DataType(), " ", column), want)
	}
}

func TestArrowStreams(t *testing.T) {
	db := open(t, ":memory:")
	reader := arrowOf(t, db, "UNWIND range(1, 150000) AS i RETURN i, CASE WHEN i = 150000 THEN 'late' END AS late")
	var sum, late, batches int64
	for ; reader.Next(); batches++ {
		for _, i := range reader.RecordBatch().Column(0).(*array.Int64).Int64Values() {
			sum += i
		}
		late += reader.RecordBatch().NumRows() - int64(reader.RecordBatch().Column(1).NullN())
	}
	must(t, reader.Err())
	equal(t, [3]int64{sum, late, batches}, [3]int64{150000 * 150001 / 2, 1, 3})

	reader = arrowOf(t, db, "UNWIND range(1, 150000) AS i RETURN CASE WHEN i < 150000 THEN i ELSE 'odd' END AS x")
	for reader.Next() {
	}
	failure(t, reader.Err(), uniq.ErrType)
}

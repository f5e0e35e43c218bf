package formats_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
)

func written(t *testing.T, db *uniq.DB, query string, format formats.Format, opts formats.RowOptions) string {
	t.Helper()
	rows, err := db.Query(t.Context(), query, nil)
	succeed(t, err)
	var out strings.Builder
	succeed(t, formats.WriteRows(&out, rows, format, opts))
	return out.String()
}

func TestResultsAsText(t *testing.T) {
	const query = `UNWIND [['=1+1', -1], [' @x', 0.5], ['', null], ['a,"b"', [1, {c: date('2020-01-02')}]]] AS r RETURN r[0] AS ` + "`-t`" + `, r[1] AS v`
	db := newDB(t)
	for _, c := range []struct {
		format formats.Format
		opts   formats.RowOptions
		want   string
	}{
		{formats.CSV, formats.RowOptions{}, "'-t,v\n'=1+1,-1\n' @x,0.5\n\"\",\n" + `"a,""b""","[1,{""c"":""2020-01-02""}]"` + "\n"},
		{formats.TSV, formats.RowOptions{NoFormulaGuard: true}, "-t\tv\n=1+1\t-1\n\" @x\"\t0.5\n\"\"\t\n"},
		{formats.JSONLines, formats.RowOptions{}, `{"-t":"=1+1","v":-1}` + "\n" + `{"-t":" @x","v":0.5}` + "\n"},
		{formats.JSON, formats.RowOptions{}, `{"columns":["-t","v"],"rows":[["=1+1",-1],[" @x",0.5],["",null],["a,\"b\"",[1,{"c":"2020-01-02"}]]],"stats":{`},
	} {
		if got := written(t, db, query, c.format, c.opts); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got\n%s\nwant it to start with\n%s", c.format, got, c.want)
		}
	}
	var line struct {
		Columns, Rows []any
		Stats         uniq.Stats
	}
	succeed(t, json.Unmarshal([]byte(written(t, db, "CREATE (), ()", formats.JSON, formats.RowOptions{})), &line))
	if line.Columns == nil || line.Rows == nil || line.Stats.NodesCreated != 2 {
		t.Errorf("a write gave %+v", line)
	}
}

func TestResultsAsColumns(t *testing.T) {
	const query = `UNWIND [1, 2] AS id RETURN id, [null, 'é'][id - 1] AS s, vector([0.1, id]) AS v, [[id], [], [null]] AS l,
		date('1960-01-02') AS d, datetime('2020-01-02T03:04:05.000000006Z') AS t, localtime('01:02') AS c, id > 1 AS b, null AS n`
	db := newDB(t)
	file := written(t, db, query, formats.Parquet, formats.RowOptions{})
	copied, _ := imported(t, formats.ImportOptions{}, formats.Nodes("R", "").From(strings.NewReader(file)))
	sameGraph(t, dump(t, copied)[1:], []string{"(:R {b: true, c: localtime('01:02'), d: date('1960-01-02'), id: 2, l: [[2], [], [null]], " +
		"s: 'é', t: datetime('2020-01-02T03:04:05.000000006Z'), v: vector([0.1, 2.0])})"})

	reader, err := ipc.NewFileReader(bytes.NewReader([]byte(written(t, db, query, formats.Arrow, formats.RowOptions{}))))
	succeed(t, err)
	batch, err := reader.RecordBatch(0)
	if succeed(t, err); batch.NumRows() != 2 || batch.ColumnName(2) != "v" || batch.Column(1).ValueStr(1) != "é" {
		t.Errorf("Arrow gave %v", batch)
	}
	succeed(t, reader.Close())
}

func TestResultThatFails(t *testing.T) {
	db := newDB(t)
	for _, format := range []formats.Format{formats.CSV, formats.JSON, formats.JSONLines, formats.Arrow, formats.Parquet} {
		rows, err := db.Query(t.Context(), "UNWIND range(100000, 0, -1) AS i RETURN 1 / i", nil)
		if err == nil {
			err = formats.WriteRows(new(bytes.Buffer), rows, format, formats.RowOptions{})
		}
		if !errors.Is(err, uniq.ErrArithmetic) {
			t.Errorf("%s gave %v", format, err)
		}
	}
}

func TestNestedEntitiesComeBack(t *testing.T) {
	const agent = `{"identifier": "ann", "name": "Ann", "mentor": {"identifier": "ann"}}`
	const sample = `{"identifier": "s1", "alternate_identifiers": ["igsn:1"], "has_registrant": ` + agent + `, "keywords": [{"k": 2}, {"k": 1}],
		"produced_by": {"responsibility": [` + agent + `], "sampling_site": {"location": {"latitude": 1.5}}}, "sizes": [1, {"a": 2}]}`
	db, _ := imported(t, formats.ImportOptions{Nested: true}, formats.File("").From(strings.NewReader(sample)))
	for call, entity := range map[string]string{
		"nested(n)":                   sample,
		"nested(n, 1).has_registrant": agent,
		"nested(n, 0).has_registrant": `{"identifier": "ann"}`,
	} {
		var got struct{ V any }
		var want any
		query := "MATCH (n) WHERE 'igsn:1' IN n._altids RETURN " + call + " AS v"
		succeed(t, json.Unmarshal([]byte(written(t, db, query, formats.JSONLines, formats.RowOptions{})), &got))
		if succeed(t, json.Unmarshal([]byte(entity), &want)); !reflect.DeepEqual(got.V, want) {
			t.Errorf("%s gave %v, want %v", call, got.V, want)
		}
	}
}

func TestNestedKeepsToTheLimits(t *testing.T) {
	db := newDB(t, uniq.MemoryLimit(8<<20))
	_, err := db.Exec(t.Context(), `UNWIND range(1, 20) AS i CREATE (:N {i: i}); MATCH (a:N), (b:N) CREATE (a)-[:R]->(b)`, nil)
	succeed(t, err)
	if _, err := db.Exec(t.Context(), "MATCH (n:N {i: 1}) RETURN nested(n)", nil); !errors.Is(err, uniq.ErrLimit) {
		t.Errorf("nesting a complete graph gave %v", err)
	}
}

package columnar

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

type values = []value.Value

var encodings = []struct {
	arrow  string
	values values
}{
	{"bool", values{value.Bool(true), value.Bool(false)}},
	{"int8", values{value.Int(-128), value.Int(127)}},
	{"int16", values{value.Int(-129), value.Int(0)}},
	{"int32", values{value.Int(32768), value.Int(math.MinInt32)}},
	{"int64", values{value.Int(math.MinInt64), value.Int(math.MaxInt64)}},
	{"float32", values{value.Float(0.5), value.Float(math.Copysign(0, -1)), value.Float(math.Inf(1))}},
	{"float64", values{value.Float(0.1), value.Float(math.NaN())}},
	{"date32", values{value.Date(-1), value.Date(20000)}},
	{"dictionary<values=utf8, indices=int8, ordered=false>", values{value.String(""), value.String("é\xff\x00")}},
	{"dictionary<values=utf8, indices=int8, ordered=false>", values{value.String("")}},
	{"fixed_size_list<item: float32>[2]", values{value.Vector{1, 2}, value.Vector{3, 4}}},
	{"binary", values{value.Map{"a": value.Int(1), "b": nil}, value.Array{value.Map{}}}},
	{"time64[ns]", values{value.LocalTime(86399_999999999)}},
	{"timestamp[us, tz=UTC]", values{value.DateTime{Seconds: -1, Nanos: 5000}, value.DateTime{Seconds: 1 << 40}}},
	{"timestamp[ns, tz=UTC]", values{value.DateTime{Seconds: -7, Nanos: 1}}},
	{"timestamp[us]", values{value.LocalDateTime{Seconds: 9, Nanos: 1000}}},
	{"timestamp[ns]", values{value.LocalDateTime{Seconds: 9, Nanos: 1}}},
	{"month_day_nano_interval", values{value.Duration{Months: -1, Days: 2, Seconds: -3, Nanos: 4}}},
	{"struct<nanos: int64, offset: int32>", values{value.Time{Nanos: 5, Offset: -3600}}},
	{"struct<seconds: int64, nanos: int32, offset: int32, zone: utf8>", values{value.DateTime{Offset: 3600, Zone: "Europe/Paris"}, value.DateTime{}}},
	{"struct<srid: int32, x: float64, y: float64, z: float64>", values{value.Point{SRID: value.Cartesian3D, X: 1, Y: 2, Z: 3}}},
	{"list<item: int64, nullable>", values{value.List{}, value.List{value.Int(1), value.Int(2)}}},
	{"list<item: float64, nullable>", values{value.List{value.Float(1)}}},
	{"list<item: large_utf8, nullable>", values{value.List{value.String(""), value.String("a")}}},
	{"list<item: bool, nullable>", values{value.List{value.Bool(true)}}},
	{"list<item: date32, nullable>", values{value.List{value.Date(1)}}},
	{"list<item: timestamp[us, tz=UTC], nullable>", values{value.List{value.DateTime{}}}},
	{"large_binary", values{value.Int(1), value.Float(1)}},
	{"large_binary", values{value.Date(1 << 35)}},
	{"large_binary", values{value.Duration{Seconds: 1 << 60}}},
	{"large_binary", values{value.LocalDateTime{Seconds: 1 << 50}}},
	{"large_binary", values{value.Vector{1}, value.Vector{}}},
	{"large_binary", values{value.List{nil}, value.Map{}}},
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build returns a chunk as built, the same as read back, and its file.
func build(t *testing.T, rows values) (built, read *Chunk, file []byte) {
	var present []uint16
	for row, v := range rows {
		if v != nil {
			present = append(present, uint16(row))
		}
	}
	var v batch.Vector
	v.Load(slices.DeleteFunc(slices.Clone(rows), func(v value.Value) bool { return v == nil }))
	built, summary, err := Build(&v, present)
	check(t, err)
	if summary.Count != len(present) || !slices.Equal(built.Rows(), present) {
		t.Fatalf("the chunk has the rows %v, want %v", built.Rows(), present)
	}
	var out bytes.Buffer
	check(t, built.Write(&out))
	read, err = ReadChunk(out.Bytes())
	check(t, err)
	return built, read, out.Bytes()
}

func expect(t *testing.T, got *batch.Vector, rows values, ids []int64) {
	t.Helper()
	for i, id := range ids {
		var want value.Value
		if int(id) < len(rows) {
			want = rows[id]
		}
		if !bytes.Equal(value.AppendBinary(nil, got.Get(i)), value.AppendBinary(nil, want)) {
			t.Fatalf("row %d is %#v, want %#v", id, got.Get(i), want)
		}
	}
}

func expectChunk(t *testing.T, c *Chunk, rows values, rng *rand.Rand) {
	t.Helper()
	var got batch.Vector
	for _, to := range []int{len(rows) + 70, len(rows) / 2} {
		var ids []int64
		for row := rng.IntN(20); row < to; row++ {
			ids = append(ids, int64(row))
		}
		check(t, c.ReadRange(uint32(ids[0]), len(ids), &got))
		expect(t, &got, rows, ids)
		rng.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
		check(t, c.Gather(ids, MaxRows-1, &got))
		expect(t, &got, rows, ids)
	}
}

func TestEachEncodingKeepsItsValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, e := range encodings {
		for _, percent := range []int{100, 70, 15, 3} {
			rows, n := make(values, 700), 0
			for row := range rows {
				if rng.IntN(100) < percent {
					rows[row], n = e.values[n%len(e.values)], n+1
				}
			}
			built, read, file := build(t, rows)
			expectChunk(t, built, rows, rng)
			expectChunk(t, read, rows, rng)
			reader, err := ipc.NewFileReader(bytes.NewReader(file))
			check(t, err)
			if got := fmt.Sprint(reader.Schema().Field(0).Type); got != e.arrow {
				t.Errorf("%v are stored as %s, want %s", e.values, got, e.arrow)
			}
			if sparse := reader.Schema().NumFields() == 2; percent == 100 && sparse || percent < 20 && !sparse {
				t.Errorf("with %d%% of %v, sparse is %v", percent, e.values, sparse)
			}
		}
	}
}

func words(n, distinct int, prefix string) values {
	rows := make(values, n)
	for row := range rows {
		rows[row] = value.String(fmt.Sprint(prefix, row*7%distinct))
	}
	return rows
}

func TestFullGroupsOfStrings(t *testing.T) {
	for distinct, kind := range map[int]batch.Kind{100: batch.Dict, 9000: batch.Dict, 50000: batch.String} {
		rows := words(MaxRows-70, distinct, "")
		_, read, _ := build(t, rows)
		if expectChunk(t, read, rows, rand.New(rand.NewPCG(2, 2))); read.Kind() != kind {
			t.Errorf("%d distinct strings give kind %d", distinct, read.Kind())
		}
	}
}

func TestColumnSharesOneDictionary(t *testing.T) {
	groups := []values{words(64, 3, "a"), words(64, 5, "b"), words(64, 5, "a"), words(3, 3, "c")}
	var chunks []*Chunk
	for _, rows := range groups {
		_, read, _ := build(t, rows)
		chunks = append(chunks, read)
	}
	col, ids := NewColumn(chunks, 6), []int64{194, 0, 130, 70, 195, 400, 2}
	var got, part batch.Vector
	check(t, col.Gather(ids, &got))
	expect(t, &got, slices.Concat(groups...), ids)
	check(t, col.Chunk(1).ReadRange(1, 2, &part))
	expect(t, &part, groups[1], []int64{1, 2})
	if got.Kind != batch.Dict || part.Dict != got.Dict || len(got.Dict.Values) != 13 {
		t.Errorf("got kind %d and the dictionaries %v and %v", got.Kind, got.Dict, part.Dict)
	}
}

func TestDistinctIsEstimatedClosely(t *testing.T) {
	for _, distinct := range []int{1, 40, 3000, MaxRows} {
		var v batch.Vector
		v.Load(words(MaxRows, distinct, ""))
		if got := summarize(&v).Distinct; math.Abs(float64(got-distinct)) > 0.05*float64(distinct) {
			t.Errorf("%d distinct strings are estimated as %d", distinct, got)
		}
	}
}

func TestFilesOfAnotherKindAreRefused(t *testing.T) {
	_, _, file := build(t, values{value.Int(1)})
	var lists bytes.Buffer
	check(t, NewCSR([]uint32{0, 1}, []uint32{7}, []uint32{3}).Write(&lists))
	if _, err := ReadCSR(file); err == nil {
		t.Error("a chunk was read as edge lists")
	}
	for _, data := range [][]byte{lists.Bytes(), file[:len(file)/2], nil} {
		if _, err := ReadChunk(data); err == nil {
			t.Errorf("%d wrong bytes were read as a chunk", len(data))
		}
	}
}

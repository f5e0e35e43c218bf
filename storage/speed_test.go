package storage

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	benchNodes = 1 << 20
	benchEdges = 4 << 20
)

var benchColumns = []struct {
	name string
	of   func(*rand.Rand) value.Value
}{
	{"int", func(rng *rand.Rand) value.Value { return value.Int(rng.IntN(2000)) }},
	{"nullable", func(rng *rand.Rand) value.Value {
		if rng.IntN(20) == 0 {
			return nil
		}
		return value.Float(rng.Float64())
	}},
	{"dictionary", func(rng *rand.Rand) value.Value { return value.String(fmt.Sprint("l", rng.IntN(10))) }},
	{"text", func(rng *rand.Rand) value.Value { return value.String(fmt.Sprint("the title of a post ", rng.Int())) }},
}

type benchData struct {
	columns  []Column
	src, dst []value.VID
}

func newBenchData() *benchData {
	rng, d := rand.New(rand.NewPCG(1, 1)), &benchData{}
	for i, c := range benchColumns {
		vals := make([]value.Value, 1<<16)
		for row := range vals {
			vals[row] = c.of(rng)
		}
		d.columns = append(d.columns, Column{value.KeyID(i + 1), &batch.Vector{}})
		d.columns[i].Values.Load(vals)
	}
	for range benchEdges {
		d.src, d.dst = append(d.src, randomBenchNode(rng)), append(d.dst, randomBenchNode(rng))
	}
	return d
}

func randomBenchNode(rng *rand.Rand) value.VID { return value.MakeVID(1, rng.Uint32N(benchNodes)) }

func (d *benchData) load(path string) *Store {
	ctx, st := context.Background(), must(Open(path, Options{}))
	tx := must(st.Begin(ctx))
	addModelNames(tx)
	nodes, edges, n := must(tx.LoadNodes(ctx, []value.LabelID{1})), must(tx.LoadEdges(ctx, 1)), d.columns[0].Values.N
	for range benchNodes / n {
		must(nodes.Append(n, d.columns))
	}
	for at := 0; at < benchEdges; at += n {
		succeed(edges.Append(d.src[at:at+n], d.dst[at:at+n], d.columns[:1]))
	}
	succeed(nodes.Close())
	succeed(edges.Close())
	succeed(tx.Commit(ctx))
	return st
}

func perRow(b *testing.B, rows int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
}

func BenchmarkLoad(b *testing.B) {
	d := newBenchData()
	for b.Loop() {
		succeed(d.load(b.TempDir()).Close())
	}
}

func BenchmarkOpen(b *testing.B) {
	dir := b.TempDir()
	succeed(newBenchData().load(dir).Close())
	for _, path := range [][2]string{{"disk", dir}, {"memory", InMemory}} {
		b.Run(path[0], func(b *testing.B) {
			for b.Loop() {
				succeed(must(Open(path[1], Options{})).Close())
			}
		})
	}
}

func BenchmarkRead(b *testing.B) {
	st, rng := newBenchData().load(b.TempDir()), rand.New(rand.NewPCG(2, 2))
	defer st.Close()
	b.Run("clean", func(b *testing.B) { benchmarkReads(b, st, rng) })
	tx := must(st.Begin(b.Context()))
	for range benchNodes / 100 {
		for i, c := range benchColumns {
			must(tx.SetProperty(randomBenchNode(rng), value.KeyID(i+1), c.of(rng)))
			must(tx.CreateEdge(1, randomBenchNode(rng), randomBenchNode(rng), nil))
		}
	}
	succeed(tx.Commit(b.Context()))
	b.Run("patched", func(b *testing.B) { benchmarkReads(b, st, rng) })
}

func benchmarkReads(b *testing.B, st *Store, rng *rand.Rand) {
	s := must(st.Snapshot())
	defer s.Release()
	random := func(n int, among uint32) *batch.Vector {
		ids := &batch.Vector{}
		ids.Reset(batch.Node, n)
		for i := range ids.Ints {
			ids.Ints[i] = int64(value.MakeVID(1, rng.Uint32N(among)))
		}
		return ids
	}
	var ids, dst batch.Vector
	for i, c := range benchColumns {
		key := value.KeyID(i + 1)
		b.Run(c.name+"/scan", func(b *testing.B) {
			for from := uint32(0); b.Loop(); from = (from + visitRows) % benchNodes {
				s.ScanNodes(1, 1, from, from+visitRows, &ids)
				succeed(s.ReadProperty(key, &ids, &dst))
			}
			perRow(b, visitRows)
		})
		for j, ids := range []*batch.Vector{random(visitRows, 1<<16), random(visitRows, benchNodes), random(1, benchNodes)} {
			b.Run(c.name+"/"+[]string{"group", "table", "one"}[j], func(b *testing.B) {
				for b.Loop() {
					succeed(s.ReadProperty(key, ids, &dst))
				}
				perRow(b, ids.N)
			})
		}
	}
	b.Run("list", func(b *testing.B) {
		var buf ListBuffer
		for offset := uint32(0); b.Loop(); offset = (offset + 1) % benchNodes {
			_, _, err := s.Adjacencies(1, Outgoing, 1)[0].List(offset, &buf)
			succeed(err)
		}
	})
}

func BenchmarkMerge(b *testing.B) {
	st, rng := newBenchData().load(InMemory), rand.New(rand.NewPCG(4, 4))
	defer st.Close()
	tx := must(st.Begin(b.Context()))
	defer tx.Rollback()
	for i, c := range benchColumns {
		key := value.KeyID(i + 1)
		for range 1 << 16 / 100 {
			must(tx.SetProperty(value.MakeVID(1, rng.Uint32N(1<<16)), key, c.of(rng)))
		}
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				must(mergeProperty(tx.View().Nodes(1).cell(key, 0)))
			}
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	st, rng := newBenchData().load(InMemory), rand.New(rand.NewPCG(3, 3))
	defer st.Close()
	props := []Property{{1, value.Int(1000)}, {4, value.String("the title of a post")}}
	for _, w := range []struct {
		name  string
		write func(*Tx)
	}{
		{"node", func(tx *Tx) { must(tx.CreateNode([]value.LabelID{1}, props)) }},
		{"set", func(tx *Tx) { must(tx.SetProperty(randomBenchNode(rng), 1, props[0].Value)) }},
		{"edge", func(tx *Tx) { must(tx.CreateEdge(1, randomBenchNode(rng), randomBenchNode(rng), props[:1])) }},
		{"hub", func(tx *Tx) { must(tx.CreateEdge(1, value.MakeVID(1, 0), randomBenchNode(rng), nil)) }},
	} {
		for _, rows := range []int{1, 100_000} {
			b.Run(fmt.Sprint(w.name, "/", rows), func(b *testing.B) {
				for b.Loop() {
					tx := must(st.Begin(b.Context()))
					for range rows {
						w.write(tx)
					}
					succeed(tx.Commit(b.Context()))
				}
				perRow(b, rows)
			})
		}
	}
}

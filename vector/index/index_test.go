package index_test

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/vector"
	_ "github.com/uniq-db/uniq/vector/coderhnsw"
	"github.com/uniq-db/uniq/vector/index"
)

// table is the truth that an index is compared with.
type table map[int64][]float32

func (t table) Vectors(dst [][]float32, ids []int64) ([][]float32, error) {
	for _, id := range ids {
		dst = append(dst, t[id])
	}
	return dst, nil
}

func (t table) ids() []int64 { return slices.Sorted(maps.Keys(t)) }

func (t table) nearest(metric vector.Metric, q *index.Query) (hits []topk.Hit) {
	for id, v := range t {
		if d, ok := metric.Distance(q.Vector, v); ok && (q.Among == nil || q.Among.Has(id)) {
			hits = append(hits, topk.Hit{ID: id, Key: d})
		}
	}
	slices.SortFunc(hits, compareHits)
	return hits[:min(q.K, len(hits))]
}

// shape draws a vector of some kind of data.
type shape func(r *rand.Rand) []float32

// clusters returns vectors about n centres that lie far from the origin by offset.
func clusters(dims, n int, spread, offset, scale float64) shape {
	return func(r *rand.Rand) []float32 {
		centre, v := rand.New(rand.NewPCG(uint64(r.IntN(n)), 7)), make([]float32, dims)
		for i := range v {
			v[i] = float32((offset + centre.NormFloat64() + spread*r.NormFloat64()) * scale)
		}
		return v
	}
}

type fixture struct {
	*testing.T
	*rand.Rand
	*index.Index
	draw shape
	rows table
}

func build(t *testing.T, c vector.Config, draw shape, n int) *fixture {
	f := &fixture{T: t, Rand: rand.New(rand.NewPCG(1, 2)), draw: draw, rows: table{}}
	for i := range int64(n) {
		f.rows[i%3<<48|i*7] = draw(f.Rand)
	}
	f.Index = f.built(c, 2)
	return f
}

func (f *fixture) built(c vector.Config, workers int) *index.Index {
	ids := f.rows.ids()
	vectors, _ := f.rows.Vectors(nil, ids)
	x, err := index.Build(fanout.Job{Context: f.Context(), Workers: workers}, c, ids, vectors)
	f.must(err)
	return x
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// write is one small transaction that sets or, with nil, removes a vector.
func (f *fixture) write(id int64, v []float32) {
	if f.Index = f.Fork(); v == nil {
		delete(f.rows, id)
		f.Remove(id)
	} else {
		f.rows[id] = v
		f.must(f.Put(id, v))
	}
	if f.Unsettled() {
		f.must(f.Settle(fanout.On(f.Context()), f.rows))
	}
}

func (f *fixture) saved(x *index.Index) (pieces [][]byte) {
	for _, piece := range x.Pieces() {
		var data bytes.Buffer
		f.must(piece.Save(&data))
		pieces = append(pieces, data.Bytes())
	}
	return pieces
}

// wantRecall also checks what must hold of every result, however approximate.
func (f *fixture) wantRecall(least float64, q index.Query) {
	f.Helper()
	metric, found, wanted := f.Config().Metric, 0, 0
	for range 30 {
		q.Vector = f.draw(f.Rand)
		got, err := f.Search(f.Context(), f.rows, &q, nil)
		f.must(err)
		want := f.rows.nearest(metric, &q)
		if len(got) != len(want) || !slices.IsSortedFunc(got, compareHits) || len(slices.Compact(slices.Clone(got))) != len(got) {
			f.Fatalf("got %v, want %d distinct hits in order", got, len(want))
		}
		for _, hit := range got {
			if f.rows[hit.ID] == nil || q.Among != nil && !q.Among.Has(hit.ID) {
				f.Fatalf("%d does not qualify", hit.ID)
			}
			if d, _ := metric.Distance(q.Vector, f.rows[hit.ID]); d != hit.Key {
				f.Fatalf("%d is at %v, not %v", hit.ID, d, hit.Key)
			}
			if hit.Key <= want[len(want)-1].Key {
				found++
			}
		}
		wanted += len(want)
	}
	if float64(found) < least*float64(wanted) {
		f.Errorf("found %d of %d true neighbours, want a share of %v", found, wanted, least)
	}
}

func TestRecallOnAwkwardData(t *testing.T) {
	for name, draw := range map[string]shape{
		"two dimensions":  clusters(2, 1, 1, 0, 1),
		"no structure":    clusters(48, 1, 1, 0, 1),
		"tight clusters":  clusters(32, 8, 0.002, 0, 1),
		"far from origin": clusters(32, 30, 1, 1000, 1),
		"huge":            clusters(32, 30, 1, 0, 1e17),
		"tiny":            clusters(32, 30, 1, 0, 1e-17),
		"many copies":     clusters(32, 40, 0, 0, 1),
	} {
		for _, metric := range []vector.Metric{vector.Cosine, vector.L2, vector.Dot} {
			t.Run(name+"/"+metric.String(), func(t *testing.T) {
				build(t, vector.Config{Type: vector.HNSW, Metric: metric}, draw, 5000).wantRecall(0.95, index.Query{K: 10})
			})
		}
	}
}

var recalls = map[vector.IndexType]float64{vector.HNSW: 0.95, vector.IVFPQ: 0.9, vector.Flat: 1, vector.CoderHNSW: 0.2}

func TestFiltersAndReopening(t *testing.T) {
	for kind, recall := range recalls {
		for _, metric := range []vector.Metric{vector.Cosine, vector.L2, vector.Dot} {
			t.Run(fmt.Sprint(kind, "/", metric), func(t *testing.T) {
				c := vector.Config{Type: kind, Metric: metric}
				f := build(t, c, clusters(24, 10, 0.7, 0, 1), map[bool]int{true: 500, false: 8000}[kind == vector.CoderHNSW])
				for _, id := range f.rows.ids()[:40] {
					f.write(id, nil)
					f.write(id+1, f.draw(f.Rand))
				}
				var err error
				f.Index, err = index.Open(c, f.saved(f.Index))
				f.must(err)
				f.must(f.Check())
				f.wantRecall(recall, index.Query{K: 10})
				f.wantRecall(recall, index.Query{K: 100})
				f.wantRecall(1, index.Query{K: 10, Exact: true})
				for _, keep := range []func(id int64) bool{
					func(id int64) bool { return id%5 > 0 },
					func(id int64) bool { return id%20 == 0 },
					func(id int64) bool { return id%2000 == 0 },
					func(id int64) bool { return f.rows[id][0] > 0 },
				} {
					var among idset.Set
					among.Add(slices.DeleteFunc(f.rows.ids(), func(id int64) bool { return !keep(id) })...)
					f.wantRecall(recall, index.Query{K: 10, Among: &among})
				}
			})
		}
	}
}

func TestFollowsWritesAndLeavesOldVersionsAlone(t *testing.T) {
	for kind, recall := range recalls {
		t.Run(string(kind), func(t *testing.T) {
			f := build(t, vector.Config{Type: kind}, clusters(24, 10, 0.7, 0, 1), 0)
			n := map[bool]int64{true: 600, false: 6000}[kind == vector.CoderHNSW]
			for id := range n {
				f.write(id, f.draw(f.Rand))
			}
			old, oldRows := f.Index, maps.Clone(f.rows)
			for range n {
				if id := f.Int64N(n); f.IntN(3) == 0 {
					f.write(id, nil)
				} else {
					f.write(id, f.draw(f.Rand))
				}
			}
			f.must(f.Check())
			f.wantRecall(recall, index.Query{K: 10})
			if f.Len() != len(f.rows) {
				t.Errorf("Len() = %d, want %d", f.Len(), len(f.rows))
			}

			// A second line of descent from the old version, as after a rollback.
			newest, newestRows := f.Index, f.rows
			f.Index, f.rows = old, oldRows
			for id := range int64(400) {
				f.write(n+id, f.draw(f.Rand))
			}
			f.wantRecall(recall, index.Query{K: 10})
			f.Index, f.rows = newest, newestRows
			f.wantRecall(recall, index.Query{K: 10})

			for _, id := range f.rows.ids() {
				f.write(id, nil)
			}
			f.wantRecall(1, index.Query{K: 10})
			f.draw = clusters(5, 10, 1, 0, 1)
			for id := range int64(300) {
				f.write(id, f.draw(f.Rand))
			}
			f.wantRecall(recall, index.Query{K: math.MaxInt})
		})
	}
}

func TestFindsTheLastOfARemovedCluster(t *testing.T) {
	f := build(t, vector.Config{Type: vector.HNSW, Metric: vector.L2}, clusters(24, 30, 0.1, 0, 1), 6000)
	for range 3 {
		centre := &index.Query{Vector: f.draw(f.Rand), K: 150}
		cluster := f.rows.nearest(vector.L2, centre)
		for _, hit := range cluster[1:] {
			f.write(hit.ID, nil)
		}
		f.must(f.Settle(fanout.On(t.Context()), f.rows))
		f.must(f.Check())
		hits, err := f.Search(t.Context(), f.rows, &index.Query{Vector: centre.Vector, K: 1}, nil)
		if err != nil || hits[0] != cluster[0] {
			t.Errorf("got %v, %v; want %v", hits, err, cluster[0])
		}
	}
}

func TestBuildDoesNotDependOnWorkers(t *testing.T) {
	for _, kind := range []vector.IndexType{vector.HNSW, vector.IVFPQ} {
		c := vector.Config{Type: kind}
		f := build(t, c, clusters(24, 10, 0.7, 0, 1), 3000)
		if !slices.EqualFunc(f.saved(f.built(c, 1)), f.saved(f.built(c, 5)), bytes.Equal) {
			t.Errorf("%s differs between one worker and five", kind)
		}
	}
}

func TestSearchDoesNotAllocate(t *testing.T) {
	f := build(t, vector.Config{Type: vector.HNSW}, clusters(24, 10, 0.7, 0, 1), 5000)
	q, dst, ctx := &index.Query{Vector: f.draw(f.Rand), K: 10}, make([]topk.Hit, 0, 10), t.Context()
	// The least of many, since a pool may drop what it holds at any time.
	least := math.Inf(1)
	for range 50 {
		least = min(least, testing.AllocsPerRun(1, func() { dst, _ = f.Search(ctx, f.rows, q, dst[:0]) }))
	}
	if least != 0 || len(dst) != 10 {
		t.Errorf("a search made %v allocations for %d hits", least, len(dst))
	}
}

func TestZeroAndMismatchedVectors(t *testing.T) {
	f := build(t, vector.Config{Type: vector.HNSW}, clusters(3, 1, 1, 0, 1), 5)
	f.write(0, []float32{0, 0, 0})
	if f.Has(0) || f.Len() != 4 {
		t.Errorf("a zero vector is indexed under cosine")
	}
	if hits, err := f.Search(t.Context(), f.rows, &index.Query{Vector: []float32{0, 0, 0}, K: 3}, nil); len(hits) > 0 || err != nil {
		t.Errorf("a zero query gave %v, %v", hits, err)
	}
	_, err := f.Search(t.Context(), f.rows, &index.Query{Vector: []float32{1, 2}, K: 3}, nil)
	for _, err := range []error{err, f.Put(1, []float32{1, 2})} {
		if err == nil || !strings.Contains(err.Error(), "2 dimensions where 3") {
			t.Errorf("got %v, want an error about dimensions", err)
		}
	}
}

func TestOpenRefusesCutPieces(t *testing.T) {
	for kind := range recalls {
		c := vector.Config{Type: kind}
		f := build(t, c, clusters(24, 10, 0.7, 0, 1), 300)
		pieces := f.saved(f.Index)
		for i, whole := range pieces {
			for end := 0; end < len(whole)-8; end += 1 + end/8 {
				pieces[i] = whole[:end]
				if _, err := index.Open(c, pieces); err == nil {
					t.Fatalf("%s opened with piece %d cut to %d of %d bytes", kind, i, end, len(whole))
				}
			}
			pieces[i] = whole
		}
	}
}

func compareHits(a, b topk.Hit) int {
	return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.ID, b.ID))
}

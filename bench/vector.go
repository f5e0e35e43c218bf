package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/uniq-db/uniq"
	_ "github.com/uniq-db/uniq/vector/coderhnsw"
)

const (
	neighbours      = 10
	nearestQuery    = "CALL uniq.vector.query('Word', 'embedding', $q, 10) YIELD node, distance RETURN node.id, distance"
	nearestWithEf   = "CALL uniq.vector.query('Word', 'embedding', $q, 10, {ef: $ef}) YIELD node, distance RETURN node.id, distance"
	createWordIndex = "CREATE VECTOR INDEX words FOR (w:Word) ON (w.embedding)"
)

var efs = []int{10, 20, 30, 40, 50, 60, 80, 100, 120, 160, 200, 240, 320, 480, 640, 960, 1280}

// operatingPoint is how well and how fast a search does at one setting.
type operatingPoint struct{ Recall, QPS float64 }

// qpsAt interpolates a curve, on which the logarithms of speed and of misses run about straight.
func qpsAt(curve []operatingPoint, recall float64) float64 {
	i := slices.IndexFunc(curve, func(p operatingPoint) bool { return p.Recall >= recall })
	if i <= 0 || curve[i].Recall == 1 {
		return append([]operatingPoint{{QPS: math.NaN()}}, curve...)[i+1].QPS
	}
	below, above := curve[i-1], curve[i]
	share := math.Log((1-recall)/(1-below.Recall)) / math.Log((1-above.Recall)/(1-below.Recall))
	return below.QPS * math.Pow(above.QPS/below.QPS, share)
}

// nearestIDs is the truth: the ten rows of base at the least cosine distance, of those that keep
// passes. It shares no code with the engine.
func nearestIDs(base [][]float32, lengths, query []float32, keep func(id int) bool) (ids []int64) {
	var best []float32 // the negated cosines of ids, but for the query's length
	for id, row := range base {
		if row == nil || keep != nil && !keep(id) {
			continue
		}
		key := -dotProduct(row, query) / lengths[id]
		if at, _ := slices.BinarySearch(best, key); at < neighbours {
			best, ids = slices.Insert(best, at, key), slices.Insert(ids, at, int64(id))
			best, ids = best[:min(len(best), neighbours)], ids[:min(len(ids), neighbours)]
		}
	}
	return ids
}

func length(row []float32) float32 { return float32(math.Sqrt(float64(dotProduct(row, row)))) }

func dotProduct(a, b []float32) (sum float32) {
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		sum += a[0]*b[0] + a[1]*b[1] + (a[2]*b[2] + a[3]*b[3])
	}
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// searches is some queries with their true answers.
type searches struct {
	queries [][]float32
	truth   [][]int64
}

// searches works out the answers to queries within a set, once; name tells them from others.
func (v *vectorSet) searches(name string, queries [][]float32, keep func(id int) bool) (searches, error) {
	truth, err := recorded(&suite{tune: true}, v.dir, name, func() (truth [][]int64, _ error) {
		lengths := make([]float32, len(v.base))
		for id, row := range v.base {
			lengths[id] = length(row)
		}
		for _, query := range queries {
			truth = append(truth, nearestIDs(v.base, lengths, query, keep))
		}
		return truth, nil
	})
	return searches{queries, truth}, err
}

// measureSearch runs a statement that returns ids first for each $q. It fails unless each gives ten.
func (s *suite) measureSearch(ctx context.Context, db *uniq.DB, query string, more params, with searches) (operatingPoint, []table, error) {
	q := repeated(query, len(with.queries), func(i int) params {
		set := params{"q": with.queries[i]}
		maps.Copy(set, more)
		return set
	})
	o := s.ownOutcome(ctx, db, q)
	if o.Failure != "" {
		return operatingPoint{}, nil, fmt.Errorf("%s: %s", query, o.Failure)
	}
	hits := 0
	for i, rows := range o.Rows {
		if len(rows) != neighbours {
			return operatingPoint{}, nil, fmt.Errorf("%s gave %d rows", query, len(rows))
		}
		for _, id := range with.truth[i] {
			if slices.ContainsFunc(rows, func(row []any) bool { return row[0] == id }) {
				hits++
			}
		}
	}
	return operatingPoint{float64(hits) / float64(neighbours*len(o.Rows)), 1 / o.Time.Seconds()}, o.Rows, nil
}

// repeated returns a query with n sets of parameters.
func repeated(text string, n int, set func(i int) params) (q query) {
	q.Name, q.Query = "search", text
	for i := range n {
		q.sets = append(q.sets, set(i))
	}
	return q
}

// indexed is a database with a vector index, and what making the index took.
type indexed struct {
	*uniq.DB
	build time.Duration
	bytes int64
}

// withIndex loads a set, indexes it on all cores, and gives work the database, reopened with one thread.
func (s *suite) withIndex(ctx context.Context, v *vectorSet, options string, work func(x indexed) error) error {
	dir, remove, err := s.scratch()
	if err != nil {
		return err
	}
	defer remove()
	path := filepath.Join(dir, "db")
	if err := s.loadVectors(ctx, v, path); err != nil {
		return err
	}
	var x indexed
	if x.build, x.bytes, err = addIndex(ctx, path, createWordIndex+options); err != nil {
		return err
	}
	if x.DB, err = uniq.Open(path, uniq.Threads(1)); err != nil {
		return err
	}
	defer x.Close()
	return work(x)
}

// addIndex returns how long a CREATE INDEX takes, its commit included, and how much the database grows.
func addIndex(ctx context.Context, path, create string) (took time.Duration, bytes int64, err error) {
	before, err := diskSize(path)
	if err != nil {
		return 0, 0, err
	}
	err = using(path, func(db *uniq.DB) (err error) {
		took, err = timed(func() error { return execAll(ctx, db, create) })()
		return err
	})
	after, sizeErr := diskSize(path)
	return took, after - before, cmp.Or(err, sizeErr)
}

func recallOf(p operatingPoint, target float64) string {
	if text := strconv.FormatFloat(p.Recall, 'f', 3, 64); p.Recall >= target {
		return text
	}
	return fmt.Sprintf("**%.3f (missed)**", p.Recall)
}

func runVector(ctx context.Context, s *suite) error {
	printHeader("Vectors", "Build s: hnswlib, uniq", "Ratio (0.4×)", "Queries/s at recall 0.95: hnswlib, uniq", "Ratio (1.5×)",
		"At 0.99", "Ratio (1.5×)", "uniq's defaults: recall (0.95), queries/s", "First query after opening, ms")
	return s.eachVectorSet(ctx, []vectorSet{glove100, glove340, clustered}, func(v *vectorSet) error {
		peer, err := recorded(s, v.dir, "hnswlib", func() (peer struct {
			BuildMS float64
			Curve   []operatingPoint
		}, err error,
		) {
			args := []string{v.dir, strconv.Itoa(v.dims)}
			for _, ef := range efs {
				args = append(args, strconv.Itoa(ef))
			}
			_, err = s.node(ctx, &peer, "vector-peer.mjs", args...)
			return peer, err
		})
		if err != nil {
			return err
		}
		all, err := v.searches("all", v.queries, nil)
		if err != nil {
			return err
		}
		return s.withIndex(ctx, v, "", func(x indexed) error {
			first, err := timed(func() error { _, err := x.Exec(ctx, nearestQuery, params{"q": v.queries[0]}); return err })()
			if err != nil {
				return err
			}
			defaults, _, err := s.measureSearch(ctx, x.DB, nearestQuery, nil, all)
			var curve []operatingPoint
			for i := 0; i < len(efs) && err == nil && (i == 0 || curve[i-1].Recall < 0.99); i++ {
				curve = append(curve, operatingPoint{})
				curve[i], _, err = s.measureSearch(ctx, x.DB, nearestWithEf, params{"ef": efs[i]}, all)
			}
			if err != nil {
				return err
			}
			cells := []string{v.name, figure(peer.BuildMS/1000) + ", " + figure(x.build.Seconds()), atMost(x.build.Seconds()*1000/peer.BuildMS, 0.4, "×")}
			for _, recall := range []float64{0.95, 0.99} {
				theirs, ours := qpsAt(peer.Curve, recall), qpsAt(curve, recall)
				cells = append(cells, figure(theirs)+", "+figure(ours), atLeast(ours/theirs, 1.5, "×"))
			}
			printRow(append(cells, recallOf(defaults, 0.95)+", "+figure(defaults.QPS), millis(first))...)
			return nil
		})
	})
}

func runVectorTypes(ctx context.Context, s *suite) error {
	printHeader("Vectors", "index_type", "Build s", "Size over the vectors'", "Recall", "Queries/s")
	return s.eachVectorSet(ctx, []vectorSet{glove100}, func(v *vectorSet) error {
		all, err := v.searches("all", v.queries, nil)
		if err != nil {
			return err
		}
		for _, kind := range []struct {
			name         string
			recall, size float64
			queries      int
		}{{"hnsw", 0.95, math.Inf(1), 1000}, {"ivf_pq", 0.9, 0.25, 1000}, {"flat", 0.999, 1, 100}, {"coder_hnsw", 0, math.Inf(1), 1000}} {
			err := s.withIndex(ctx, v, " OPTIONS {index_type: '"+kind.name+"'}", func(x indexed) error {
				p, _, err := s.measureSearch(ctx, x.DB, nearestQuery, nil, searches{all.queries[:kind.queries], all.truth})
				if err == nil {
					printRow(v.name, "`"+kind.name+"`", figure(x.build.Seconds()), atMost(ratio(x.bytes, int64(4*v.rows*v.dims)), kind.size, ""),
						recallOf(p, kind.recall), figure(p.QPS))
				}
				return err
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

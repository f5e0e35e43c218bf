package search

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/searchindex"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/index"
)

var vectorOptions = []string{"ef", "nprobe", "exact", "max_distance", "metric", "among"}

// vectorSearch is a search of one property of a label.
type vectorSearch struct {
	index.Query
	label value.LabelID
	key   value.KeyID
	// def is nil where there is no index for the metric.
	def         *schema.Index
	metric      vector.Metric
	maxDistance float64
}

// vectorSearch reads the query vector and vectorOptions. The metric is the index's unless an option names one.
func (a *arguments) vectorSearch(label value.LabelID, key value.KeyID, query value.Value, k int) (v vectorSearch) {
	v.label, v.key, v.K, v.Among, v.Exact = label, key, k, a.among(), a.boolOption("exact")
	v.Effort = vector.Effort{Ef: a.countOption("ef", 1, 0), Partitions: a.countOption("nprobe", 1, 0)}
	v.maxDistance = a.numberOption("max_distance", math.Inf(1))
	var err error
	if query != nil {
		v.Vector, err = vector.FromValue(query, nil)
		a.failWith(err)
	}
	var config vector.Config
	if v.def = searchindex.Find(a.Snapshot.Catalog(), schema.VectorIndex, label, key); v.def != nil {
		x, err := searchindex.VectorIndex(a.Snapshot, v.def)
		if a.failWith(err); err == nil {
			config = x.Config()
		}
	}
	if v.metric = config.Metric; a.options["metric"] != nil {
		v.metric, err = vector.ParseMetric(a.text("metric", a.options["metric"]))
		a.failWith(err)
	}
	switch {
	case v.metric != config.Metric:
		v.def = nil
	case v.Effort.Partitions != 0 && !v.Exact && (config.Type == vector.HNSW || config.Type == vector.CoderHNSW):
		a.fail("option `nprobe` is for an ivf_pq index, and `%s` is %s; use `ef`", v.def.Name, config.Type)
	}
	return v
}

// run returns the hits with their distances. A null query, like a zero vector under cosine, has none.
func (v *vectorSearch) run(a *arguments) (hits []topk.Hit, err error) {
	switch {
	case a.err != nil || v.label == 0 || v.key == 0 || v.Vector == nil:
		return nil, a.err
	case v.def != nil:
		hits, err = searchindex.Nearest(a.Context.Context, a.Snapshot, v.def, v.Query, nil)
	default:
		hits, err = searchindex.ScanNearest(a.Context.Context, a.Snapshot, v.label, v.key, v.metric, v.Query)
	}
	return slices.DeleteFunc(hits, func(hit topk.Hit) bool { return hit.Key > v.maxDistance }), err
}

// score turns a distance into a number that is higher for a better match.
func (v *vectorSearch) score(distance float64) float64 {
	switch v.metric {
	case vector.L2:
		return 1 / (1 + distance)
	case vector.Dot:
		return 0 - distance
	default:
		return 1 - distance
	}
}

func vectorQuery(c *procedure.Context, args []value.Value, emit emitter) error {
	a := arguments{Context: c}
	a.setOptions(args[4], vectorOptions...)
	v := a.vectorSearch(a.label(args[0]), a.key("property", args[1]), args[2], a.count("k", args[3], 0))
	hits, err := v.run(&a)
	row := make([]value.Value, 3)
	for i := 0; i < len(hits) && err == nil; i++ {
		row[0], row[1], row[2] = value.VID(hits[i].ID), value.Float(hits[i].Key), value.Float(v.score(hits[i].Key))
		err = emit(row...)
	}
	return err
}

func uniVectorQuery(c *procedure.Context, args []value.Value, emit emitter) error {
	return vectorQuery(c, append(args[:4:4], nil), func(row ...value.Value) error { return emit(row[:2]...) })
}

// emitHits yields each hit's node, and what score makes of its key.
func emitHits(hits []topk.Hit, score func(key float64) float64, emit emitter) error {
	for _, hit := range hits {
		if err := emit(value.VID(hit.ID), value.Float(score(hit.Key))); err != nil {
			return err
		}
	}
	return nil
}

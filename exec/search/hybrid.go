package search

import (
	"cmp"
	"sort"

	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/fulltext"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/value"
)

const (
	// rankOffset is the constant of reciprocal rank fusion (Cormack, Clarke and Büttcher, 2009).
	rankOffset = 60
	// Each side offers this many nodes for each that is wanted, and at least leastDepth.
	depthFactor = 2
	leastDepth  = 100
)

// A fusion gives the worth of hits[i], where hits are one side's, best first.
type fusion func(hits []topk.Hit, i int) float64

var fusions = map[string]fusion{
	// The factor 2 makes even weights give the plain sum of reciprocals.
	"rrf": func(_ []topk.Hit, i int) float64 { return 2 / float64(rankOffset+i+1) },
	"weighted": func(hits []topk.Hit, i int) float64 {
		if best, worst := hits[0].Key, hits[len(hits)-1].Key; best > worst {
			return (hits[i].Key - worst) / (best - worst)
		}
		return 1
	},
}

var hybridOptions = append([]string{"method", "alpha"}, vectorOptions...)

// fused is a node with its score, and that of each side that found it.
type fused struct {
	id    int64
	score float64
	sides [2]value.Value
}

func hybridQuery(c *procedure.Context, args []value.Value, emit emitter) error {
	a := arguments{Context: c}
	a.setOptions(args[5], hybridOptions...)
	worth, alpha := a.fusion()
	label, k := a.label(args[0]), a.count("k", args[4], 0)
	properties, _ := args[1].(value.Map)
	a.checkKeys("kind of search", properties, []string{"vector", "fts"})
	if properties["vector"] == nil && properties["fts"] == nil {
		a.fail("`properties` must name what to search, as in {vector: 'embedding', fts: 'abstract'}")
	}
	var key value.KeyID
	var keys []value.KeyID
	if properties["vector"] != nil {
		key = a.key("vector", properties["vector"])
	}
	if properties["fts"] != nil {
		keys = a.keys("fts", properties["fts"])
	}
	v := a.vectorSearch(label, key, args[3], max(leastDepth, depthFactor*k))
	near, err := v.run(&a)
	if err != nil {
		return err
	}
	for i := range near {
		near[i].Key = v.score(near[i].Key)
	}
	matching, err := a.searchText(label, keys, fulltext.Query{Text: queryText(args[2]), K: v.K, Among: v.Among})
	nodes := fuse([2][]topk.Hit{near, matching}, [2]float64{alpha, 1 - alpha}, worth)
	for i := 0; i < min(k, len(nodes)) && err == nil; i++ {
		err = emit(value.VID(nodes[i].id), value.Float(nodes[i].score), nodes[i].sides[0], nodes[i].sides[1])
	}
	return err
}

// fusion reads the method, and alpha, the weight of the vector side.
func (a *arguments) fusion() (fusion, float64) {
	method, alpha := "rrf", a.numberOption("alpha", 0.5)
	if a.options["method"] != nil {
		method = a.text("method", a.options["method"])
	}
	if fusions[method] == nil {
		a.fail("unknown method %q; use 'rrf' or 'weighted'", method)
	}
	if alpha < 0 || alpha > 1 {
		a.fail("`alpha` must be from 0 to 1, not %v", alpha)
	}
	return fusions[method], alpha
}

// fuse returns the nodes of both sides, best first. Ties go to the node that more weight found, and
// then to the lower id.
func fuse(sides [2][]topk.Hit, weights [2]float64, worth fusion) (nodes []fused) {
	places := make(map[int64]int, len(sides[0])+len(sides[1]))
	for side, hits := range sides {
		for i, hit := range hits {
			at, ok := places[hit.ID]
			if !ok {
				at, places[hit.ID], nodes = len(nodes), len(nodes), append(nodes, fused{id: hit.ID})
			}
			nodes[at].score += weights[side] * worth(hits, i)
			nodes[at].sides[side] = value.Float(hit.Key)
		}
	}
	backing := func(n fused) (weight float64) {
		for side, score := range n.sides {
			if score != nil {
				weight += weights[side]
			}
		}
		return weight
	}
	sort.Slice(nodes, func(i, j int) bool {
		a, b := nodes[i], nodes[j]
		if a.score != b.score {
			return cmp.Less(b.score, a.score)
		}
		return cmp.Or(cmp.Compare(backing(b), backing(a)), cmp.Compare(a.id, b.id)) < 0
	})
	return nodes
}

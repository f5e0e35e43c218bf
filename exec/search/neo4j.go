package search

import (
	"math"

	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/fulltext"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/searchindex"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
)

func neo4jVectorQuery(c *procedure.Context, args []value.Value, emit emitter) error {
	a := arguments{Context: c}
	def := a.index(args[0], schema.VectorIndex)
	if a.err != nil {
		return a.err
	}
	v := a.vectorSearch(def.Label, def.Keys[0], args[2], a.count("k", args[1], 0))
	hits, err := v.run(&a)
	if err != nil {
		return err
	}
	return emitHits(hits, func(distance float64) float64 {
		switch v.metric {
		case vector.Cosine:
			return 1 - distance/2
		case vector.L2:
			return 1 / (1 + distance*distance)
		default: // Neo4j has no such index. For vectors of length one, this agrees with its cosine.
			return (1 - distance) / 2
		}
	}, emit)
}

func neo4jTextQuery(c *procedure.Context, args []value.Value, emit emitter) error {
	a := arguments{Context: c}
	def := a.index(args[0], schema.FullTextIndex)
	a.setOptions(args[2], "skip", "limit")
	skip, limit := a.countOption("skip", 0, 0), a.countOption("limit", 0, math.MaxInt32)
	if a.err != nil {
		return a.err
	}
	q := fulltext.Query{Text: queryText(args[1]), Syntax: fulltext.Lucene, K: skip + limit}
	hits, err := searchindex.Best(c.Context, c.Snapshot, def, def.Keys, q)
	if err != nil {
		return err
	}
	// Lucene leaves BM25's constant factor out.
	return emitHits(hits[min(skip, len(hits)):], func(score float64) float64 { return score / (fulltext.K1 + 1) }, emit)
}

// Package search holds the procedures that rank nodes by vector, by text and by both.
//
// It is part of the engine and not offered as API.
package search

import (
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Procedures returns the search procedures, in our spelling and in Uni's and Neo4j's.
func Procedures() []*procedure.Procedure {
	var (
		label      = routine.Field{Name: "label", Type: value.TypeString}
		property   = routine.Field{Name: "property", Type: value.TypeString}
		properties = routine.Field{Name: "property", Type: value.TypeString | value.TypeList}
		both       = routine.Field{Name: "properties", Type: value.TypeMap}
		index      = routine.Field{Name: "indexName", Type: value.TypeString}
		vector     = routine.Field{Name: "vector", Type: value.TypeList}
		text       = routine.Field{Name: "text", Type: value.TypeString}
		k          = routine.Field{Name: "k", Type: value.TypeInt}
		options    = routine.Field{Name: "options", Type: value.TypeMap}
	)
	return []*procedure.Procedure{
		define("uniq.vector.query", "The k nodes nearest to a vector. Options: ef, nprobe, exact, max_distance, metric, among.",
			vectorQuery, []routine.Field{label, property, vector, k, options}, "distance", "score"),
		define("uniq.fts.query", "The k nodes whose text matches best, by BM25. Option: among.",
			textQuery, []routine.Field{label, properties, text, k, options}, "score"),
		define("uniq.search", "The k best nodes by vector and text together. Options: method, alpha, among.",
			hybridQuery, []routine.Field{label, both, text, vector, k, options}, "score", "vector_score", "fts_score"),
		define("db.idx.vector.query", "Uni's spelling of uniq.vector.query.",
			uniVectorQuery, []routine.Field{label, property, vector, k}, "distance"),
		define("db.index.vector.queryNodes", "Neo4j's search of a named vector index, with scores from 0 to 1.",
			neo4jVectorQuery, []routine.Field{index, k, vector}, "score"),
		define("db.index.fulltext.queryNodes", "Neo4j's search of a named full-text index. Options: skip, limit.",
			neo4jTextQuery, []routine.Field{index, text, options}, "score"),
	}
}

type emitter = func(row ...value.Value) error

// define makes a procedure that yields a node and some numbers. A last parameter of options may be left out.
func define(name, doc string, call func(*procedure.Context, []value.Value, emitter) error, params []routine.Field, numbers ...string) *procedure.Procedure {
	p := &procedure.Procedure{Procedure: routine.Procedure{Name: name, Doc: doc, Params: params}}
	if params[len(params)-1].Name == "options" {
		p.Optional = 1
	}
	p.Outputs = []routine.Field{{Name: "node", Type: value.TypeNode}}
	for _, number := range numbers {
		p.Outputs = append(p.Outputs, routine.Field{Name: number, Type: value.TypeFloat})
	}
	p.Call = func(c *procedure.Context, args []value.Value, emit emitter) error {
		if len(args) < len(params) {
			args = append(args[:len(args):len(args)], nil)
		}
		return call(c, args, emit)
	}
	return p
}

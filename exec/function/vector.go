package function

import (
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/vector"
	"github.com/uniq-db/uniq/vector/simd"
)

func vectorFunctions() []*definition {
	a, b := param("a", listT), param("b", listT)
	return []*definition{
		define("vector", "A list of numbers as a vector of 32-bit floats.", listT, toVector, param("list", listT)),
		define("vector_distance", "The distance between two vectors: 'cosine' (1 − cos, the default), 'l2' or 'dot' (−a·b).",
			floatT, vectorDistance, a, b, param("metric", stringT)).optional(1),
		define("vector_similarity", "The cosine of the angle between two vectors.", floatT, Measure(vector.Similarity).call, a, b),
		define("exact", "The number itself. Ordering by exact(distance) measures every row, where a vector index might miss one.",
			floatT, coalesce, param("distance", floatT)),
		define("vector.similarity.cosine", "Neo4j's score from 0 to 1: (1 + cos) / 2.", floatT, Measure(cosineScore).call, a, b),
		define("vector.similarity.euclidean", "Neo4j's score from 0 to 1: 1 / (1 + distance²).", floatT, Measure(euclideanScore).call, a, b),
	}
}

func toVector(_ *Env, args []value.Value) (value.Value, error) {
	v, err := vector.FromValue(args[0], nil)
	return boxed(value.Vector(v), err)
}

// A Measure compares two vectors of one length, and reports false for null.
type Measure func(a, b []float32) (float64, bool)

// Measures has that of each function of two vectors, by its name.
var Measures = map[string]Measure{
	"vector_distance": vector.Cosine.Distance, "vector_similarity": vector.Similarity,
	"vector.similarity.cosine": cosineScore, "vector.similarity.euclidean": euclideanScore,
}

func (m Measure) call(env *Env, args []value.Value) (value.Value, error) {
	var pair [2][]float32
	for i := range pair {
		var err error
		if pair[i], err = vector.FromValue(args[i], env.vectors[i]); err != nil {
			return nil, err
		}
		if _, borrowed := args[i].(value.Vector); !borrowed {
			env.vectors[i] = pair[i]
		}
	}
	if len(pair[0]) != len(pair[1]) {
		return nil, vector.Mismatch(len(pair[1]), len(pair[0]))
	}
	if result, ok := m(pair[0], pair[1]); ok {
		return value.Float(result), nil
	}
	return nil, nil
}

func vectorDistance(env *Env, args []value.Value) (_ value.Value, err error) {
	metric := vector.Cosine
	if len(args) > 2 {
		if metric, err = vector.ParseMetric(text(args[2])); err != nil {
			return nil, err
		}
	}
	return Measure(metric.Distance).call(env, args)
}

func cosineScore(a, b []float32) (float64, bool) {
	cos, ok := vector.Similarity(a, b)
	return (1 + cos) / 2, ok
}

func euclideanScore(a, b []float32) (float64, bool) { return 1 / (1 + simd.SquaredL2(a, b)), true }

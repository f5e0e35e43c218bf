package eval

import (
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/vector"
)

// measureVectors measures stored vectors against one query. A third operand names a metric to use instead.
func measureVectors(usual function.Measure) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		stored, query, measure := args[0], args[1], usual
		if isScalar(stored) {
			stored, query = query, stored
		}
		if stored.Kind != batch.Embedding || !isScalar(query) || len(args) > 2 && (!args[2].IsText() || !isScalar(args[2])) {
			return false, nil
		}
		target, err := vector.FromValue(query.Get(0), nil)
		if len(args) > 2 && err == nil {
			var metric vector.Metric
			metric, err = vector.ParseMetric(args[2].Str(0))
			measure = metric.Distance
		}
		return err == nil && measureEach(stored, target, measure, out), nil
	}
}

func measureEach(stored *batch.Vector, target []float32, measure function.Measure, out *batch.Vector) bool {
	out.Reset(batch.Float, stored.N)
	out.InheritNulls(stored)
	for i, vec := range stored.Vecs {
		if stored.IsNull(i) {
			continue
		}
		if len(vec) != len(target) {
			return false
		}
		result, defined := measure(vec, target)
		if out.Floats[i] = result; !defined {
			out.NullMask()[i] = true
		}
		// An infinite or NaN element is an error, and can give no other results than these.
		if (!defined || result == 0 || result-result != 0) && vector.Check(vec) != nil {
			return false
		}
	}
	return true
}

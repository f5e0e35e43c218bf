package vector

import (
	"math"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/value"
)

func parseOptions(t *testing.T, text string) (Config, error) {
	t.Helper()
	parsed, err := value.ParseJSON(text, 10)
	if err != nil {
		t.Fatal(err)
	}
	options, _ := parsed.(value.Map)
	return ParseConfig(options)
}

func TestParseConfig(t *testing.T) {
	for text, want := range map[string]Config{
		`{}`: {Type: HNSW},
		`{"index_type": "IVF_PQ", "metric": "dot", "num_partitions": 9, "num_sub_vectors": 2}`: {Type: IVFPQ, Metric: Dot, Partitions: 9, SubVectors: 2},
		`{"indexConfig": {"vector.dimensions": 3, "vector.similarity_function": "euclidean", "vector.hnsw.m": 8,
			"vector.quantization.enabled": false}}`: {Type: HNSW, Metric: L2, Dimensions: 3, M: 8, Unquantized: true},
	} {
		got, err := parseOptions(t, text)
		again, _ := ParseConfig(got.Options())
		if err != nil || got != want || again != want {
			t.Errorf("%s gave %+v, %v and then %+v, want %+v", text, got, err, again, want)
		}
	}
}

func TestParseConfigNamesWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		`{"index_type": "tree"}`:                        "tree",
		`{"metric": "manhattan"}`:                       "manhattan",
		`{"m": 1}`:                                      "`m` must be an integer from 2",
		`{"mm": 16}`:                                    "unknown option `mm`",
		`{"index_type": "flat", "m": 16}`:               "`m` does not apply",
		`{"indexConfig": {"vector.size": 3}}`:           "vector.size",
		`{"m": 4, "indexConfig": {"vector.hnsw.m": 4}}`: "the same thing",
		`{"index_type": "ivf_pq", "dimensions": 2, "num_sub_vectors": 3}`: "num_sub_vectors is 3",
	} {
		if _, err := parseOptions(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", text, err, want)
		}
	}
}

func TestFromValueNamesWhatIsWrong(t *testing.T) {
	for want, v := range map[string]value.Value{
		"element 1 of the vector is NaN":       value.Vector{1, float32(math.NaN())},
		"element 0 of the vector is infinity":  value.List{value.Float(math.Inf(-1))},
		"element 0 of the vector is too large": value.List{value.Float(1e300)},
		"not a number":                         value.List{value.Int(1), value.String("2")},
		"a list of numbers":                    value.Int(1),
		"at least one":                         value.List{},
		"over the limit":                       make(value.Vector, MaxDimensions+1),
	} {
		if _, err := FromValue(v, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDistance(t *testing.T) {
	for metric, want := range map[Metric]float64{Cosine: 1 - 24.0/25, L2: math.Sqrt2, Dot: -24} {
		if got, ok := metric.Distance([]float32{3, 4}, []float32{4, 3}); !ok || math.Abs(got-want) > 1e-15 {
			t.Errorf("%v = %v, want %v", metric, got, want)
		}
	}
	if got, _ := Cosine.Distance([]float32{1e38, 0.3}, []float32{1e38, 0.3}); got != 0 {
		t.Errorf("a vector is at %v from itself", got)
	}
	if _, ok := Cosine.Distance([]float32{0}, []float32{1}); ok {
		t.Error("a zero vector has a cosine distance")
	}
}

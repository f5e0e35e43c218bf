package vector

import (
	"maps"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// IndexType is the structure behind a vector index.
type IndexType string

// The index types.
const (
	HNSW      IndexType = "hnsw"
	IVFPQ     IndexType = "ivf_pq"
	Flat      IndexType = "flat"
	CoderHNSW IndexType = "coder_hnsw"
)

var indexTypes = []IndexType{HNSW, IVFPQ, Flat, CoderHNSW}

// Config holds the options of a vector index. A zero number leaves the choice to the index.
type Config struct {
	Type       IndexType
	Metric     Metric
	Dimensions int

	M              int
	EfConstruction int
	// EfSearch is the Ef of a search that names none.
	EfSearch int
	// Unquantized makes HNSW walk over float32 vectors in place of 8-bit codes.
	Unquantized bool

	Partitions int
	SubVectors int
}

// numberOptions are the whole-number options, with their ranges and the types that take them.
var numberOptions = map[string]struct {
	field       func(*Config) *int
	least, most int
	types       []IndexType
}{
	"dimensions":      {func(c *Config) *int { return &c.Dimensions }, 1, MaxDimensions, indexTypes},
	"m":               {func(c *Config) *int { return &c.M }, 2, 512, []IndexType{HNSW, CoderHNSW}},
	"ef_construction": {func(c *Config) *int { return &c.EfConstruction }, 1, 4096, []IndexType{HNSW, CoderHNSW}},
	"ef_search":       {func(c *Config) *int { return &c.EfSearch }, 1, 1 << 20, []IndexType{HNSW, CoderHNSW}},
	"num_partitions":  {func(c *Config) *int { return &c.Partitions }, 1, 65536, []IndexType{IVFPQ}},
	"num_sub_vectors": {func(c *Config) *int { return &c.SubVectors }, 1, MaxDimensions, []IndexType{IVFPQ}},
}

// neo4jOptions gives our names for the keys of Neo4j's indexConfig.
var neo4jOptions = map[string]string{
	"vector.dimensions":           "dimensions",
	"vector.similarity_function":  "metric",
	"vector.hnsw.m":               "m",
	"vector.hnsw.ef_construction": "ef_construction",
	"vector.quantization.enabled": "quantization",
}

// ParseConfig reads the OPTIONS of a vector index, in our spelling or under Neo4j's indexConfig.
func ParseConfig(options value.Map) (Config, error) {
	options, err := withoutNeo4jSpelling(options)
	if err != nil {
		return Config{}, err
	}
	c := Config{Type: HNSW}
	if v, ok := options["index_type"]; ok {
		name, _ := v.(value.String)
		if c.Type = IndexType(strings.ToLower(string(name))); !slices.Contains(indexTypes, c.Type) {
			return Config{}, badOption("unknown index_type %s", value.Brief(v)).
				WithHint("use 'hnsw', 'ivf_pq', 'flat' or 'coder_hnsw'")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options)) {
		if err := c.set(name, options[name]); err != nil {
			return Config{}, err
		}
	}
	if c.Dimensions != 0 {
		err = c.Admit(c.Dimensions)
	}
	return c, err
}

func withoutNeo4jSpelling(options value.Map) (value.Map, error) {
	nested, ok := options["indexConfig"]
	if !ok {
		return options, nil
	}
	settings, ok := nested.(value.Map)
	if !ok {
		return nil, badOption("indexConfig must be a map, not %s", value.Brief(nested))
	}
	options = maps.Clone(options)
	delete(options, "indexConfig")
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		name, ok := neo4jOptions[key]
		if !ok {
			return nil, badOption("unknown option `%s` in the indexConfig of a vector index", key).
				WithHint("it takes %s", strings.Join(slices.Sorted(maps.Keys(neo4jOptions)), ", "))
		}
		if _, twice := options[name]; twice {
			return nil, badOption("`%s` and `%s` set the same thing", key, name)
		}
		options[name] = settings[key]
	}
	return options, nil
}

func (c *Config) set(name string, v value.Value) (err error) {
	switch name {
	case "index_type":
		return nil
	case "metric":
		text, ok := v.(value.String)
		if !ok {
			return badOption("option `metric` must be 'cosine', 'l2' or 'dot', not %s", value.Brief(v))
		}
		c.Metric, err = ParseMetric(string(text))
		return err
	case "quantization":
		on, ok := v.(value.Bool)
		if !ok {
			return badOption("option `quantization` must be true or false, not %s", value.Brief(v))
		}
		c.Unquantized = !bool(on)
		return c.takes(name, []IndexType{HNSW})
	}
	option, ok := numberOptions[name]
	if !ok {
		return badOption("unknown option `%s` for a vector index", name).WithHint(
			"the options are index_type, metric, quantization, %s", strings.Join(slices.Sorted(maps.Keys(numberOptions)), ", "))
	}
	n, ok := v.(value.Int)
	if !ok || int64(n) < int64(option.least) || int64(n) > int64(option.most) {
		return badOption("option `%s` must be an integer from %d to %d, not %s", name, option.least, option.most, value.Brief(v))
	}
	*option.field(c) = int(n)
	return c.takes(name, option.types)
}

func (c *Config) takes(name string, types []IndexType) error {
	if slices.Contains(types, c.Type) {
		return nil
	}
	return badOption("option `%s` does not apply to index_type '%s'", name, c.Type)
}

// Admit returns an error if the options rule out vectors of so many dimensions.
func (c *Config) Admit(dimensions int) error {
	if c.Dimensions != 0 && dimensions != c.Dimensions {
		return Mismatch(dimensions, c.Dimensions)
	}
	if c.SubVectors > dimensions {
		return badOption("num_sub_vectors is %d, more than the vector's %d dimensions", c.SubVectors, dimensions)
	}
	return nil
}

// Options returns the options in our spelling, as ParseConfig reads them.
func (c Config) Options() value.Map {
	options := value.Map{"index_type": value.String(c.Type), "metric": value.String(c.Metric.String())}
	for name, option := range numberOptions {
		if n := *option.field(&c); n != 0 {
			options[name] = value.Int(n)
		}
	}
	if c.Unquantized {
		options["quantization"] = value.Bool(false)
	}
	return options
}

// Warning returns what someone who creates such an index should be told, or "".
func (c Config) Warning() string {
	if c.Type == CoderHNSW {
		return "a coder_hnsw index can miss most of the true nearest neighbours; the default index_type 'hnsw' is faster and finds over 95% of them"
	}
	return ""
}

func badOption(format string, args ...any) *fault.Error {
	return fault.New(fault.Argument, "InvalidArgumentValue", format, args...)
}

// Package fulltext ranks text by BM25, with phrases and prefixes, in an index that follows writes.
//
// It is part of the engine and not offered as API.
package fulltext

import (
	"maps"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// MaxFields is the most properties that one index covers.
const MaxFields = 32

// Config holds the options of a full-text index.
type Config struct {
	// Stem reduces English words to their stems.
	Stem bool
}

// analyzers tells for each name whether it stems. All but the first two are Neo4j's names for things
// that the standard analyzer does.
var analyzers = map[string]bool{
	"standard": false, "english": true,
	"standard-no-stop-words": false, "standard-folding": false, "cjk": false,
}

// ParseConfig reads the OPTIONS of a full-text index, in our spelling or under Neo4j's indexConfig.
func ParseConfig(options value.Map) (c Config, err error) {
	if _, twice := options["analyzer"]; twice && options["indexConfig"] != nil {
		return c, badOption("give `analyzer` or `indexConfig`, not both")
	}
	for _, name := range slices.Sorted(maps.Keys(options)) {
		switch v := options[name]; name {
		case "analyzer":
			err = c.setAnalyzer(v)
		case "indexConfig":
			err = c.setNeo4j(v)
		default:
			err = badOption("unknown option `%s` for a full-text index", name).
				WithHint("the one option is analyzer: 'standard', or 'english' for stemming")
		}
		if err != nil {
			return Config{}, err
		}
	}
	return c, nil
}

func (c *Config) setAnalyzer(v value.Value) error {
	name, _ := v.(value.String)
	stem, ok := analyzers[strings.ToLower(string(name))]
	if !ok {
		return badOption("unknown analyzer %s", value.Brief(v)).WithHint("use 'standard', or 'english' for stemming")
	}
	c.Stem = stem
	return nil
}

func (c *Config) setNeo4j(v value.Value) error {
	settings, ok := v.(value.Map)
	if !ok {
		return badOption("indexConfig must be a map, not %s", value.Brief(v))
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		switch setting := settings[name]; name {
		case "fulltext.analyzer":
			if err := c.setAnalyzer(setting); err != nil {
				return err
			}
		case "fulltext.eventually_consistent": // true only allows a delay, and there is none
			if _, ok := setting.(value.Bool); !ok {
				return badOption("option `%s` must be true or false, not %s", name, value.Brief(setting))
			}
		default:
			return badOption("unknown option `%s` in the indexConfig of a full-text index", name).
				WithHint("it takes fulltext.analyzer and fulltext.eventually_consistent")
		}
	}
	return nil
}

// Options returns the options in our spelling, as ParseConfig reads them.
func (c Config) Options() value.Map {
	if c.Stem {
		return value.Map{"analyzer": value.String("english")}
	}
	return value.Map{"analyzer": value.String("standard")}
}

func badOption(format string, args ...any) *fault.Error {
	return fault.New(fault.Argument, "InvalidArgumentValue", format, args...)
}

package sqldriver

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/uniq-db/uniq"
)

// source is a parsed data source name.
type source struct {
	path    string
	options []uniq.Option
	// key is the same for sources that can share a handle, and empty for a database in memory.
	key string
}

var optionParsers = map[string]func(string) (uniq.Option, error){
	"read_only":       switchOption(uniq.ReadOnly()),
	"must_exist":      switchOption(uniq.MustExist()),
	"threads":         numberOption(uniq.Threads),
	"memory_limit":    numberOption(uniq.MemoryLimit),
	"max_query_bytes": numberOption(uniq.MaxQueryBytes),
	"max_nesting":     numberOption(uniq.MaxNesting),
	"max_value_bytes": numberOption(uniq.MaxValueBytes),
	"csv_folder":      func(path string) (uniq.Option, error) { return uniq.CSVFolder(path), nil },
}

func switchOption(option uniq.Option) func(string) (uniq.Option, error) {
	return func(text string) (uniq.Option, error) {
		if on, err := strconv.ParseBool(text); !on {
			return nil, err
		}
		return option, nil
	}
}

func numberOption[N int | int64](option func(N) uniq.Option) func(string) (uniq.Option, error) {
	return func(text string) (uniq.Option, error) {
		n, err := strconv.Atoi(text)
		return option(N(n)), err
	}
}

func parseSource(name string) (source, error) {
	s, query := source{path: name}, ""
	if i := strings.LastIndexByte(name, '?'); i >= 0 {
		s.path, query = name[:i], name[i+1:]
	}
	values, err := url.ParseQuery(query)
	if err != nil {
		return s, fmt.Errorf("uniq: the options of the data source: %w", err)
	}
	for key, texts := range values {
		parse := optionParsers[key]
		if parse == nil || len(texts) > 1 {
			return s, fmt.Errorf("uniq: the option %q of the data source is unknown or repeated", key)
		}
		option, err := parse(texts[0])
		if err != nil {
			return s, fmt.Errorf("uniq: the option %s of the data source cannot be %q", key, texts[0])
		}
		s.options = append(s.options, option)
	}
	if s.path == ":memory:" {
		return s, nil
	}
	absolute, err := filepath.Abs(s.path)
	s.key = absolute + "?" + values.Encode()
	return s, err
}

// handles holds the open databases by key, since only one handle may write to each.
var handles = struct {
	sync.Mutex
	byKey map[string]*handle
}{byKey: map[string]*handle{}}

type handle struct {
	db    *uniq.DB
	users int
}

// acquire returns the source's database, which is closed when its last user releases it.
func (s source) acquire() (db *uniq.DB, release func() error, err error) {
	handles.Lock()
	defer handles.Unlock()
	h := handles.byKey[s.key]
	if h == nil {
		if db, err = uniq.Open(s.path, s.options...); err != nil {
			return nil, nil, err
		}
		if h = (&handle{db: db}); s.key != "" {
			handles.byKey[s.key] = h
		}
	}
	h.users++
	return h.db, func() error {
		handles.Lock()
		defer handles.Unlock()
		if h.users--; h.users > 0 {
			return nil
		}
		delete(handles.byKey, s.key)
		return h.db.Close()
	}, nil
}

package uniq

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/value"
)

// Option is a setting for [Open]. In those that take a number, 0 means the default.
type Option func(*inside.Settings)

const (
	defaultMaxQueryBytes = 16 << 20
	defaultMaxValueBytes = 64 << 20
)

// ReadOnly opens an existing database for reading. Any number of such handles work beside the
// one that writes, in any process, and each of their queries sees the latest commit.
func ReadOnly() Option { return func(s *inside.Settings) { s.Storage.ReadOnly = true } }

// MustExist makes Open fail where it would create a database. The error's cause is fs.ErrNotExist.
func MustExist() Option { return func(s *inside.Settings) { s.Storage.MustExist = true } }

// Threads sets the most threads that one query uses. The default is GOMAXPROCS.
func Threads(n int) Option { return func(s *inside.Settings) { s.Engine.Threads = n } }

// MemoryLimit bounds the bytes that running queries hold together. The default is half of the
// machine's or the container's memory.
func MemoryLimit(bytes int64) Option {
	return func(s *inside.Settings) { s.Engine.MemoryLimit = bytes }
}

// MaxQueryBytes bounds the length of a statement. The default is 16 MiB.
func MaxQueryBytes(n int) Option { return func(s *inside.Settings) { s.Engine.MaxQueryBytes = n } }

// MaxNesting bounds the levels of nesting in a statement, a value or an imported file. The
// default is 256, and the most is 10,000.
func MaxNesting(n int) Option { return func(s *inside.Settings) { s.Engine.MaxNesting = n } }

// MaxValueBytes bounds the size of one value. The default is 64 MiB.
func MaxValueBytes(n int) Option { return func(s *inside.Settings) { s.Engine.MaxValueBytes = n } }

// CSVFolder lets LOAD CSV read the files in a folder, which no path or link can lead out of.
// Without it, LOAD CSV reads nothing.
func CSVFolder(path string) Option { return func(s *inside.Settings) { s.Engine.CSVRoot = path } }

// settle applies and checks the options.
func settle(opts []Option) (inside.Settings, error) {
	var s inside.Settings
	for _, apply := range opts {
		if apply != nil {
			apply(&s)
		}
	}
	e := &s.Engine
	for _, option := range []struct {
		name string
		n    int64
	}{
		{"Threads", int64(e.Threads)},
		{"MemoryLimit", e.MemoryLimit},
		{"MaxQueryBytes", int64(e.MaxQueryBytes)},
		{"MaxNesting", int64(e.MaxNesting)},
		{"MaxValueBytes", int64(e.MaxValueBytes)},
	} {
		if option.n < 0 {
			return s, newError(ErrArgument, "option %s cannot be %d", option.name, option.n)
		}
	}
	if e.MaxNesting > value.MaxDepth {
		return s, newError(ErrArgument, "option MaxNesting cannot be over %d", value.MaxDepth)
	}
	e.MaxQueryBytes = cmp.Or(e.MaxQueryBytes, defaultMaxQueryBytes)
	e.MaxNesting = cmp.Or(e.MaxNesting, value.DefaultNesting)
	e.MaxValueBytes = cmp.Or(e.MaxValueBytes, defaultMaxValueBytes)
	s.Storage.MaxValueBytes, s.Storage.MaxNesting = e.MaxValueBytes, e.MaxNesting
	if e.CSVRoot == "" {
		return s, nil
	}
	if info, err := os.Stat(e.CSVRoot); err != nil || !info.IsDir() {
		return s, newError(ErrArgument, "option CSVFolder: %s is not a folder", e.CSVRoot)
	}
	var err error
	e.CSVRoot, err = filepath.Abs(e.CSVRoot)
	return s, wrap(err)
}

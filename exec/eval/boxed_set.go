package eval

import (
	"slices"

	"github.com/uniq-db/uniq/value"
)

// boxedSet is IN for a long list and values of any kind.
type boxedSet struct {
	all value.List
	// plain has the elements by their hashes, but for the doubtful ones, which are or hold a null or a NaN.
	plain    map[uint64][]value.Value
	doubtful value.List
}

func isPlain(v value.Value) bool { return value.Equal(v, v) == value.True }

func newBoxedSet(list value.List) *boxedSet {
	s := &boxedSet{all: list, plain: make(map[uint64][]value.Value, len(list))}
	for _, v := range list {
		if hash := value.Hash(v); !isPlain(v) {
			s.doubtful = append(s.doubtful, v)
		} else if !s.hasPlain(hash, v) {
			s.plain[hash] = append(s.plain[hash], v)
		}
	}
	return s
}

func (s *boxedSet) hasPlain(hash uint64, x value.Value) bool {
	return slices.ContainsFunc(s.plain[hash], func(v value.Value) bool { return value.Equal(x, v) == value.True })
}

func (s *boxedSet) has(x value.Value) (value.Ternary, error) {
	switch {
	case !isPlain(x):
		return value.In(x, s.all)
	case s.hasPlain(value.Hash(x), x):
		return value.True, nil
	case len(s.doubtful) == 0:
		return value.False, nil
	}
	return value.In(x, s.doubtful)
}

package plan

import (
	"iter"
	"math/bits"
	"slices"
)

// VarSet is a set of variables. It never holds NoVar. The methods that return a set leave
// their operands unchanged.
type VarSet []uint64

// SetOf returns the set of vars.
func SetOf(vars ...Var) VarSet {
	var s VarSet
	s.Add(vars...)
	return s
}

// Add puts vars in s.
func (s *VarSet) Add(vars ...Var) {
	for _, v := range vars {
		if v == NoVar {
			continue
		}
		for int(v/64) >= len(*s) {
			*s = append(*s, 0)
		}
		(*s)[v/64] |= 1 << (v % 64)
	}
}

// AddAll puts the members of t in s.
func (s *VarSet) AddAll(t VarSet) {
	for len(*s) < len(t) {
		*s = append(*s, 0)
	}
	for i, word := range t {
		(*s)[i] |= word
	}
}

// Has reports whether v is in s.
func (s VarSet) Has(v Var) bool { return int(v/64) < len(s) && s[v/64]&(1<<(v%64)) != 0 }

// With returns s and vars.
func (s VarSet) With(vars ...Var) VarSet {
	s = slices.Clone(s)
	s.Add(vars...)
	return s
}

// Union returns the members of s or t.
func (s VarSet) Union(t VarSet) VarSet {
	s = slices.Clone(s)
	s.AddAll(t)
	return s
}

// Minus returns the members of s that are not in t.
func (s VarSet) Minus(t VarSet) VarSet {
	s = slices.Clone(s)
	for i := range min(len(s), len(t)) {
		s[i] &^= t[i]
	}
	return s
}

// Intersect returns the members of both s and t.
func (s VarSet) Intersect(t VarSet) VarSet { return s.Minus(s.Minus(t)) }

// Meets reports whether s and t share a member.
func (s VarSet) Meets(t VarSet) bool {
	for i := range min(len(s), len(t)) {
		if s[i]&t[i] != 0 {
			return true
		}
	}
	return false
}

// Within reports whether every member of s is in t.
func (s VarSet) Within(t VarSet) bool {
	for i, word := range s {
		if i < len(t) {
			word &^= t[i]
		}
		if word != 0 {
			return false
		}
	}
	return true
}

// Len counts the members.
func (s VarSet) Len() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in ascending order.
func (s VarSet) All() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(Var(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Only returns the member of a set of one, and otherwise NoVar.
func (s VarSet) Only() Var {
	if s.Len() == 1 {
		for v := range s.All() {
			return v
		}
	}
	return NoVar
}

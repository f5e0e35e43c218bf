package eval

import (
	"encoding/binary"
	"regexp"
	"regexp/syntax"
	"slices"
	"sort"
	"unicode/utf8"
)

// mostStates bounds a matcher's table, at 2 MB. Past it, new texts go to package regexp.
const mostStates = 2048

// The states that end a match. The table's other entries are a state's number times its width.
const (
	notBuilt = -1 - iota
	rejected
	// undecided is for a text that the automaton cannot follow.
	undecided
)

// matcher runs a regular expression over ASCII text as a deterministic automaton, whose states
// it builds as texts reach them. That is some twenty times faster than package regexp, which
// takes any other text, and any expression that tests for the ends of lines or words.
type matcher struct {
	re      *regexp.Regexp
	program *syntax.Prog
	// next has an entry for each byte of each state; sets holds the state's instructions.
	next    []int32
	sets    [][]uint32
	accepts []bool
	known   map[string]int32
}

// newMatcher takes an expression that is anchored at both ends.
func newMatcher(re *regexp.Regexp) *matcher {
	m := &matcher{re: re, known: map[string]int32{}}
	parsed, err := syntax.Parse(re.String(), syntax.Perl)
	if err != nil {
		return m
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil || slices.ContainsFunc(program.Inst, func(inst syntax.Inst) bool {
		return inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg)&^(syntax.EmptyBeginText|syntax.EmptyEndText) != 0
	}) {
		return m
	}
	m.program = program
	if m.state(m.closure([]uint32{uint32(program.Start)}, syntax.EmptyBeginText)) != 0 {
		m.program = nil
	}
	return m
}

// matchAll tests each of texts. It follows two at a time, since each step waits for the last.
func (m *matcher) matchAll(texts []string, results []bool) {
	i := 0
	for ; i+1 < len(texts) && m.program != nil; i += 2 {
		a, b, next := texts[i], texts[i+1], m.next
		var at int
		var stateA, stateB int32
		for ; at < len(a) && at < len(b); at++ {
			nextA, nextB := next[stateA+int32(a[at])], next[stateB+int32(b[at])]
			if nextA|nextB < 0 {
				break
			}
			stateA, stateB = nextA, nextB
		}
		results[i], results[i+1] = m.finish(a, at, stateA), m.finish(b, at, stateB)
	}
	for ; i < len(texts); i++ {
		results[i] = m.re.MatchString(texts[i])
	}
}

// finish goes on with a text from an offset, at which it is in a state.
func (m *matcher) finish(text string, at int, state int32) bool {
	if text == "" {
		return m.re.MatchString(text) // the one place that is both start and end
	}
	for ; at < len(text); at++ {
		next := m.next[state+int32(text[at])]
		if next < 0 {
			if next == notBuilt {
				next = m.step(state, text[at])
				m.next[state+int32(text[at])] = next
			}
			if next < 0 {
				return next == undecided && m.re.MatchString(text)
			}
		}
		state = next
	}
	return m.accepts[state>>8]
}

func (m *matcher) step(state int32, b byte) int32 {
	if b >= utf8.RuneSelf {
		return undecided
	}
	var moved []uint32
	for _, pc := range m.sets[state>>8] {
		switch inst := &m.program.Inst[pc]; inst.Op {
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			if inst.MatchRune(rune(b)) {
				moved = append(moved, inst.Out)
			}
		default:
		}
	}
	return m.state(m.closure(moved, 0))
}

// closure returns, in order, the instructions that can be reached without reading anything, at
// a place of which holds is true.
func (m *matcher) closure(from []uint32, holds syntax.EmptyOp) []uint32 {
	seen := map[uint32]bool{}
	var set []uint32
	for pending := slices.Clone(from); len(pending) > 0; {
		pc := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; seen[pc] {
			continue
		}
		seen[pc] = true
		switch inst := &m.program.Inst[pc]; {
		case inst.Op == syntax.InstAlt || inst.Op == syntax.InstAltMatch:
			pending = append(pending, inst.Out, inst.Arg)
		case inst.Op == syntax.InstNop || inst.Op == syntax.InstCapture,
			inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg)&^holds == 0:
			pending = append(pending, inst.Out)
		case inst.Op != syntax.InstFail:
			set = append(set, pc)
		}
	}
	sort.Slice(set, func(i, j int) bool { return set[i] < set[j] })
	return set
}

func (m *matcher) state(set []uint32) int32 {
	var key []byte
	for _, pc := range set {
		key = binary.AppendUvarint(key, uint64(pc))
	}
	state, known := m.known[string(key)]
	switch {
	case known:
		return state
	case len(set) == 0:
		return rejected
	case len(m.sets) == mostStates:
		return undecided
	}
	state = int32(len(m.next))
	accepts := slices.ContainsFunc(m.closure(set, syntax.EmptyEndText), func(pc uint32) bool { return m.program.Inst[pc].Op == syntax.InstMatch })
	m.known[string(key)], m.sets, m.accepts = state, append(m.sets, set), append(m.accepts, accepts)
	m.next = append(m.next, slices.Repeat([]int32{notBuilt}, 256)...)
	return state
}

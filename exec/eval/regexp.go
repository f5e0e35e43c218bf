package eval

import (
	"encoding/binary"
	"regexp"
	"regexp/syntax"
	"slices"
	"sort"
	"unicode/utf8"
)

const (
	// mostStates bounds a matcher's table, at 2 MB. Past it, new texts go to package regexp.
	mostStates = 2048
	// mostWideSteps bounds the steps that it remembers beside that.
	mostWideSteps = 1 << 16
)

// The states that end a match. The table's other entries are a state's number times its width.
const (
	notBuilt = -1 - iota
	rejected
	// undecided is for a text that the automaton cannot follow.
	undecided
)

// matcher runs a regular expression as a deterministic automaton, whose states it builds as texts
// reach them. That is many times faster than package regexp.
type matcher struct {
	re      *regexp.Regexp
	program *syntax.Prog
	// looksBack says that the expression tests for the ends of lines or words.
	looksBack bool
	// next has an entry for each byte of each state, and wide those for characters of several bytes.
	next   []int32
	wide   map[[2]int32]int32
	states []matchState
	known  map[string]int32
}

type matchState struct {
	instructions []uint32
	// last stands for the character that was read last, or is -1 at the start.
	last    rune
	accepts bool
}

// newMatcher takes an expression that is anchored at both ends.
func newMatcher(re *regexp.Regexp) *matcher {
	m := &matcher{re: re, known: map[string]int32{}, wide: map[[2]int32]int32{}}
	parsed, err := syntax.Parse(re.String(), syntax.Perl)
	if err != nil {
		return m
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return m
	}
	m.program, m.looksBack = program, slices.ContainsFunc(program.Inst, func(inst syntax.Inst) bool {
		return inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg)&^(syntax.EmptyBeginText|syntax.EmptyEndText) != 0
	})
	if m.state([]uint32{uint32(program.Start)}, -1) != 0 {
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
	for at < len(text) {
		next, size := m.next[state+int32(text[at])], 1
		if next == notBuilt {
			next, size = m.build(state, text[at:])
		}
		if next < 0 {
			return next == undecided && m.re.MatchString(text)
		}
		state, at = next, at+size
	}
	return m.states[state>>8].accepts
}

// build returns the state after the first character of a text, and that character's length.
func (m *matcher) build(state int32, text string) (next int32, size int) {
	r, size := utf8.DecodeRuneInString(text)
	if r < utf8.RuneSelf {
		next = m.step(state, r)
		m.next[state+r] = next
		return next, size
	}
	next, known := m.wide[[2]int32{state, r}]
	if !known {
		if len(m.wide) == mostWideSteps {
			return undecided, size
		}
		next = m.step(state, r)
		m.wide[[2]int32{state, r}] = next
	}
	return next, size
}

func (m *matcher) step(state int32, r rune) int32 {
	var moved []uint32
	from := m.states[state>>8]
	for _, pc := range m.closure(from.instructions, syntax.EmptyOpContext(from.last, r)) {
		switch inst := &m.program.Inst[pc]; inst.Op {
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			if inst.MatchRune(r) {
				moved = append(moved, inst.Out)
			}
		default:
		}
	}
	switch {
	case m.looksBack && r == '\n':
	case m.looksBack && syntax.IsWordChar(r):
		r = 'a'
	default:
		r = ' '
	}
	return m.state(moved, r)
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

// state returns the one that goes on from some instructions, after a character.
func (m *matcher) state(from []uint32, last rune) int32 {
	set, key := m.closure(from, 0), []byte{byte(last)}
	for _, pc := range set {
		key = binary.AppendUvarint(key, uint64(pc))
	}
	state, known := m.known[string(key)]
	switch {
	case known:
		return state
	case len(set) == 0:
		return rejected
	case len(m.states) == mostStates:
		return undecided
	}
	state = int32(len(m.next))
	accepts := slices.ContainsFunc(m.closure(set, syntax.EmptyOpContext(last, -1)), func(pc uint32) bool { return m.program.Inst[pc].Op == syntax.InstMatch })
	m.known[string(key)], m.states = state, append(m.states, matchState{set, last, accepts})
	m.next = append(m.next, slices.Repeat([]int32{notBuilt}, 256)...)
	return state
}

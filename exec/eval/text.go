package eval

import (
	"strings"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// textTest is the kernel of STARTS WITH, ENDS WITH, CONTAINS and `=~`.
type textTest struct {
	op      plan.BinaryOp
	strings [2][]string
	matcher *matcher
}

func (k *textTest) compute(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	a, b := args[0], args[1]
	if !a.IsText() || !b.IsText() || k.op == plan.Matches && (a.N == 1 || !isScalar(b)) {
		return false, nil
	}
	out.Reset(batch.Bool, a.N)
	out.InheritNulls(a, b)
	results := out.Bools
	texts, parts := a.Strings(&k.strings[0])[:len(results)], b.Strings(&k.strings[1])[:len(results)]
	switch k.op {
	case plan.StartsWith:
		for i, text := range texts {
			results[i] = sameEnds(text, parts[i], 0) && strings.HasPrefix(text, parts[i])
		}
	case plan.EndsWith:
		for i, text := range texts {
			results[i] = sameEnds(text, parts[i], len(text)-len(parts[i])) && strings.HasSuffix(text, parts[i])
		}
	case plan.Contains:
		wide.Contains(results, texts, parts)
	default:
		pattern, err := env.Pattern(parts[0])
		if err == nil && (k.matcher == nil || k.matcher.re != pattern) {
			k.matcher = newMatcher(pattern)
		}
		const between = 64 // checks for cancellation
		for from := 0; from < len(texts) && err == nil; from += between {
			k.matcher.matchAll(texts[from:min(from+between, len(texts))], results[from:])
			err = env.Check()
		}
		return true, err
	}
	return true, nil
}

// sameEnds is a quick test, without a call, that part may stand in text at an offset.
func sameEnds(text, part string, at int) bool {
	n := len(part)
	return n == 0 || n <= len(text) && (text[at]^part[0])|(text[at+n-1]^part[n-1]) == 0
}

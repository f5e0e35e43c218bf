package jsonpath

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	rfc "github.com/theory/jsonpath"
	"github.com/theory/jsonpath/registry"
	"github.com/theory/jsonpath/spec"

	"github.com/uniq-db/uniq/value"
)

// The library compares numbers as floats, which confuses integers above 2^53, finds true greater
// than false, and anchors only the ends of an alternation in match(). So once it has accepted a
// query, we parse it again with its comparisons and patterns turned into calls of our functions.

// redirectFilters rewrites `a < b` as `compare(a,'<',b)`, and match and search as match_ and
// search_. The result means something only if text is a valid query. It also returns how deeply
// brackets nest.
func redirectFilters(text string) (rewritten string, depth int) {
	// A level is an open bracket: where its current operand starts, and whether a call is open.
	type level struct {
		operand   int
		comparing bool
	}
	var out []byte
	levels := []level{{}}
	for i := 0; i < min(len(text), maxLength); i++ {
		c, top := text[i], &levels[len(levels)-1]
		if top.comparing && strings.IndexByte("&|,)]", c) >= 0 {
			out, top.comparing = append(out, ')'), false
		}
		switch {
		case c == '\'' || c == '"':
			end := stringEnd(text, i)
			out, i = append(out, text[i:end]...), end-1
		case c == '<' || c == '>' || c == '=' || strings.HasPrefix(text[i:], "!="):
			operator := text[i : i+1]
			if strings.HasPrefix(text[i+1:], "=") {
				operator, i = text[i:i+2], i+1
			}
			out = append(slices.Insert(out, top.operand, []byte("compare(")...), ",'"+operator+"',"...)
			top.comparing = true
		case c == '(' || c == '[':
			if c == '(' && (bytes.HasSuffix(out, []byte("match")) || bytes.HasSuffix(out, []byte("search"))) {
				out = append(out, '_')
			}
			out = append(out, c)
			levels = append(levels, level{operand: len(out)})
			depth = max(depth, len(levels)-1)
		case c == ')' || c == ']':
			out, levels = append(out, c), levels[:max(1, len(levels)-1)]
		default:
			if out = append(out, c); strings.IndexByte("?&|,", c) >= 0 {
				top.operand = len(out)
			}
		}
	}
	return string(out), depth
}

// stringEnd returns the offset just past the string literal that opens at start.
func stringEnd(text string, start int) int {
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[start]:
			return i + 1
		}
	}
	return len(text)
}

var exactParser = sync.OnceValue(func() *rfc.Parser {
	functions := registry.New()
	checked := func([]spec.FuncExprArg) error { return nil } // by the first parse
	for name, evaluate := range map[string]spec.Evaluator{
		"compare": compare,
		"match_":  matcher(`\A(?:`, `)\z`),
		"search_": matcher("", ""),
	} {
		// Register fails only for a name that is taken, and these are not.
		_ = functions.Register(name, spec.FuncLogical, checked, evaluate)
	}
	return rfc.NewParser(rfc.WithRegistry(functions))
})

// operand returns a function's argument, and false for the RFC's Nothing.
func operand(arg spec.PathValue) (value.Value, bool) {
	v := spec.ValueFrom(arg)
	if v == nil {
		return nil, false
	}
	return fromNative(v.Value()), true
}

func compare(args []spec.PathValue) spec.PathValue {
	a, hasA := operand(args[0])
	operator, _ := operand(args[1])
	b, hasB := operand(args[2])
	equal := hasA == hasB && value.Equivalent(a, b)
	order := value.Incomparable
	if value.TypeOf(a)&(value.TypeNumber|value.TypeString|value.TypeInstant) != 0 {
		order = value.Compare(a, b)
	}
	switch operator.(value.String) {
	case "==":
		return spec.Logical(equal)
	case "!=":
		return spec.Logical(!equal)
	case "<":
		return spec.Logical(order == value.Less)
	case "<=":
		return spec.Logical(order == value.Less || equal)
	case ">":
		return spec.Logical(order == value.Greater)
	}
	return spec.Logical(order == value.Greater || equal)
}

// matcher returns match() or search(). It keeps the last pattern compiled, since a filter tries
// the same one on every element.
func matcher(before, after string) spec.Evaluator {
	type compiled struct {
		pattern value.String
		regexp  *regexp.Regexp // nil for an invalid pattern, which matches nothing
	}
	var last atomic.Pointer[compiled]
	return func(args []spec.PathValue) spec.PathValue {
		first, _ := operand(args[0])
		second, _ := operand(args[1])
		text, isText := first.(value.String)
		pattern, isPattern := second.(value.String)
		if !isText || !isPattern {
			return spec.LogicalFalse
		}
		c := last.Load()
		if c == nil || c.pattern != pattern {
			c = &compiled{pattern: value.String(strings.Clone(string(pattern)))}
			c.regexp, _ = regexp.Compile(before + excludeLineEnds(string(c.pattern)) + after)
			last.Store(c)
		}
		return spec.Logical(c.regexp != nil && c.regexp.MatchString(string(text)))
	}
}

// excludeLineEnds gives the dot its meaning in RFC 9485.
func excludeLineEnds(pattern string) string {
	var out strings.Builder
	escaped, inClass := false, false
	for _, r := range pattern {
		if r == '.' && !escaped && !inClass {
			out.WriteString(`[^\n\r]`)
			continue
		}
		out.WriteRune(r)
		if !escaped && (r == '[' || r == ']') {
			inClass = r == '['
		}
		escaped = !escaped && r == '\\'
	}
	return out.String()
}

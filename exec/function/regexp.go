package function

import (
	"regexp"
	"regexp/syntax"
	"strings"

	"github.com/uniq-db/uniq/value"
)

// Matches is Cypher's =~: whether the pattern matches all of the text. It is null unless both
// are strings.
func Matches(env *Env, text, pattern value.Value) (value.Value, error) {
	s, isText := text.(value.String)
	p, isPattern := pattern.(value.String)
	if !isText || !isPattern {
		return nil, nil
	}
	compiled, err := env.Pattern(string(p))
	if err != nil {
		return nil, err
	}
	return value.Bool(compiled.MatchString(string(s))), nil
}

// Pattern returns the expression that =~ runs for a pattern, from the worker's cache if it can.
func (e *Env) Pattern(pattern string) (*regexp.Regexp, error) {
	return e.patterns.get(pattern, compilePattern)
}

func compilePattern(pattern string) (*regexp.Regexp, error) {
	parsed, err := syntax.Parse(withoutUnicodeFlag(pattern), syntax.Perl)
	if err != nil {
		return nil, invalid("invalid regular expression %s: %s", value.Brief(value.String(pattern)),
			strings.TrimPrefix(err.Error(), "error parsing regexp: ")).
			WithHint("the syntax is RE2's, which has no look-around, back-references or possessive quantifiers")
	}
	return regexp.Compile(`\A(?:` + parsed.String() + `)\z`)
}

// withoutUnicodeFlag drops Java's u from leading flags such as (?iu). Case folding is always Unicode's.
func withoutUnicodeFlag(pattern string) string {
	flags, rest, closed := strings.Cut(pattern, ")")
	if !closed || !strings.HasPrefix(flags, "(?") || strings.Trim(flags[2:], "imsu") != "" {
		return pattern
	}
	return strings.ReplaceAll(flags, "u", "") + ")" + rest
}

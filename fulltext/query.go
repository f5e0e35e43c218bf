package fulltext

import (
	"slices"
	"strings"
	"unicode"

	"github.com/uniq-db/uniq/internal/fault"
)

// The limits on a query's text.
const (
	maxWords      = 4096
	maxQueryBytes = 256 << 10
)

// Syntax is a way to read a query's text.
type Syntax uint8

const (
	// Plain reads "a phrase", a prefix*, +required and -excluded. All else is words, so no text is an error.
	Plain Syntax = iota
	// Lucene also reads AND, OR, NOT and backslash escapes, and refuses the rest of Lucene's operators.
	Lucene
)

type need uint8

const (
	optional need = iota
	required
	excluded
)

// clause is a term, a phrase of several, or a prefix.
type clause struct {
	terms []string
	// offsets holds each term's position in a phrase.
	offsets []uint32
	// prefix also matches every term that begins with it.
	prefix string
	need   need
	// times is how often the query has the clause.
	times int
}

// part is a stretch of a query between spaces, or within quotes.
type part struct {
	text   string
	quoted bool
	need   need
}

func split(text string) (parts []part) {
	for {
		if text = strings.TrimLeftFunc(text, unicode.IsSpace); text == "" {
			return parts
		}
		var p part
		if len(text) > 1 && (text[0] == '+' || text[0] == '-') && text[1] != text[0] {
			p.need, text = map[byte]need{'+': required, '-': excluded}[text[0]], text[1:]
		}
		if rest, ok := strings.CutPrefix(text, `"`); ok {
			if p.text, text, p.quoted = strings.Cut(rest, `"`); p.quoted {
				parts = append(parts, p)
				continue
			}
			text = rest
		}
		end := partEnd(text)
		p.text, text = text[:end], text[end:]
		parts = append(parts, p)
	}
}

// partEnd finds the first space or unescaped quote.
func partEnd(text string) int {
	for i, r := range text {
		if unicode.IsSpace(r) || r == '"' && (i == 0 || text[i-1] != '\\') {
			return i
		}
	}
	return len(text)
}

// applyOperators turns Lucene's AND, OR and NOT into the needs of their neighbours.
func applyOperators(parts []part) (kept []part, err error) {
	next := optional
	for _, p := range parts {
		switch operator := p.text; {
		case p.quoted:
		case operator == "OR" || operator == "||":
			continue
		case operator == "NOT" || operator == "!":
			next = excluded
			continue
		case operator == "AND" || operator == "&&":
			if next = required; len(kept) > 0 {
				kept[len(kept)-1].need = max(kept[len(kept)-1].need, required)
			}
			continue
		default:
			if p.text, err = unescape(p.text); err != nil {
				return nil, err
			}
		}
		p.need, next = max(p.need, next), optional
		kept = append(kept, p)
	}
	return kept, nil
}

var luceneOperators = map[byte]string{
	'~': "fuzzy and proximity search", '^': "boosting", ':': "naming a field", '?': "a wildcard", '*': "a wildcard inside a word",
	'(': "grouping", ')': "grouping", '[': "a range", ']': "a range", '{': "a range", '}': "a range", '/': "a regular expression",
}

func unescape(text string) (string, error) {
	var plain []byte
	for i := 0; i < len(text); i++ {
		switch feature, special := luceneOperators[text[i]]; {
		case text[i] == '\\' && i+1 < len(text):
			if i++; text[i] == '*' {
				continue
			}
		case special && (text[i] != '*' || i < len(text)-1):
			return "", fault.New(fault.Unsupported, "", "Lucene's `%c` (%s) in %q is not supported", text[i], feature, text).
				WithHint("escape it with a backslash, or use uniq.fts.query, which takes any text")
		}
		plain = append(plain, text[i])
	}
	return string(plain), nil
}

// parse returns the distinct clauses of a query.
func (c Config) parse(text string, syntax Syntax) (clauses []clause, err error) {
	if len(text) > maxQueryBytes {
		return nil, fault.New(fault.Limit, "", "the search text is over the limit of %d bytes", maxQueryBytes)
	}
	parts := split(text)
	if syntax == Lucene {
		if parts, err = applyOperators(parts); err != nil {
			return nil, err
		}
	}
	words := 0
	for _, p := range parts {
		for _, added := range c.clauses(p) {
			if words += len(added.terms); words > maxWords {
				return nil, fault.New(fault.Limit, "", "the search text is over the limit of %d words", maxWords)
			}
			if at := slices.IndexFunc(clauses, added.sameAs); at >= 0 {
				clauses[at].times++
				continue
			}
			added.times = 1
			clauses = append(clauses, added)
		}
	}
	return clauses, nil
}

func (c clause) sameAs(other clause) bool {
	return slices.Equal(c.terms, other.terms) && slices.Equal(c.offsets, other.offsets) && c.prefix == other.prefix && c.need == other.need
}

// clauses analyses a part. A run of characters is searched for by its pairs, and a lone one by itself.
func (c Config) clauses(p part) (clauses []clause) {
	all := tokenize(nil, p.text)
	var tokens []token
	for i, t := range all {
		paired := func(at int) bool { return at < len(all) && all[at].kind == pair }
		if t.kind != character || !paired(i+1) && !paired(i+2) {
			tokens = append(tokens, t)
		}
	}
	prefix := !p.quoted && strings.HasSuffix(p.text, "*")
	// What is required or excluded is the whole of something like +covid-19.
	if len(tokens) > 1 && (p.quoted || p.need != optional && !prefix) {
		phrase := clause{need: p.need}
		for _, t := range tokens {
			phrase.terms, phrase.offsets = append(phrase.terms, c.term(t.text)), append(phrase.offsets, t.position-tokens[0].position)
		}
		return []clause{phrase}
	}
	for i, t := range tokens {
		clauses = append(clauses, clause{terms: []string{c.term(t.text)}, need: p.need})
		if prefix && i == len(tokens)-1 && t.kind == word {
			clauses[i].prefix = t.text
		}
	}
	return clauses
}

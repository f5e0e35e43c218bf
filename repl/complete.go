package repl

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/value"
)

// completions returns the word at the end of text, and what could stand in its place.
func (s *Shell) completions(ctx context.Context, text string) (word string, candidates []string) {
	if isCommand(text) && !strings.Contains(text, "\n") {
		word, candidates = commandCandidates(strings.TrimLeft(text, " \t"))
	} else {
		word, candidates = s.cypherCandidates(ctx, text)
	}
	typed := strings.ToLower(strings.TrimPrefix(word, "`"))
	candidates = slices.DeleteFunc(candidates, func(c string) bool {
		return !strings.HasPrefix(strings.ToLower(strings.TrimPrefix(c, "`")), typed) || strings.ContainsFunc(c, cells.Acts)
	})
	slices.Sort(candidates)
	return word, slices.Compact(candidates)
}

func commandCandidates(line string) (word string, candidates []string) {
	name, _, hasArgument := strings.Cut(line[1:], " ")
	if !hasArgument {
		return name, commandNames()
	}
	word = line[strings.LastIndexAny(line, " =")+1:]
	if c, ok := findCommand(name); ok && c.choices != nil {
		return word, c.choices()
	}
	folder, _ := filepath.Split(word)
	entries, _ := os.ReadDir(filepath.Clean(expandHome(folder)))
	for _, entry := range entries {
		if entry.IsDir() {
			candidates = append(candidates, folder+entry.Name()+"/")
		} else {
			candidates = append(candidates, folder+entry.Name())
		}
	}
	return word, candidates
}

// The queries that list names.
const (
	listLabels     = "CALL db.labels()"
	listEdgeTypes  = "CALL db.relationshipTypes()"
	listProperties = "CALL db.propertyKeys()"
	listFunctions  = "SHOW FUNCTIONS"
	listProcedures = "SHOW PROCEDURES"
)

// names returns the first column of a query. Completion has no place for an error.
func (s *Shell) names(ctx context.Context, query string, spell func(string) string) (names []string) {
	for row, err := range uniq.Each[[]any](s.session.Query(ctx, query, nil)) {
		if err == nil {
			name, _ := row[0].(string)
			names = append(names, spell(name))
		}
	}
	return names
}

func asCall(name string) string { return name + "(" }

// site is what surrounds the word at the end of unfinished Cypher.
type site struct {
	// word is the name that is being typed, and dotted the same with the names and dots before it.
	word, dotted string
	// before lists the tokens ahead of dotted, and bracket is the innermost one that is open.
	before  []string
	bracket byte
	// kind is that of the token at the end, if no space follows it.
	kind parser.Kind
}

func siteOf(text string) site {
	at := site{kind: parser.Punctuation}
	var tokens []parser.Token
	var open []byte
	for token := range parser.Tokens(text) {
		if token.End == len(text) {
			at.kind = token.Kind
		}
		if token.Kind != parser.Comment {
			tokens = append(tokens, token)
		}
		if c := text[token.Start]; strings.IndexByte("([{", c) >= 0 {
			open = append(open, c)
		} else if strings.IndexByte(")]}", c) >= 0 && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		at.bracket = open[len(open)-1]
	}
	start := len(text)
	for len(tokens) > 0 {
		last := tokens[len(tokens)-1]
		piece := text[last.Start:last.End]
		isName := last.Kind == parser.Word || last.Kind == parser.QuotedName || piece[0] == '$'
		if last.End != start || !isName && piece != "." {
			break
		}
		if isName && start == len(text) {
			at.word = piece
		}
		start, tokens = last.Start, tokens[:len(tokens)-1]
	}
	at.dotted = text[start:]
	for _, token := range tokens {
		at.before = append(at.before, text[token.Start:token.End])
	}
	return at
}

func (at site) follows(tokens ...string) bool {
	return len(at.before) > 0 && slices.Contains(tokens, strings.ToUpper(at.before[len(at.before)-1]))
}

// inLabels reports whether the word follows a colon in a pattern, perhaps as in :A|B&!.
func (at site) inLabels() bool {
	for at.follows("|", "&", "!") {
		if at.follows("!") {
			at.before = at.before[:len(at.before)-1]
		} else {
			at.before = at.before[:max(0, len(at.before)-2)]
		}
	}
	if !at.follows(":") {
		return false
	}
	at.before = at.before[:max(0, len(at.before)-2)]
	return at.bracket != '{' || !at.follows("{", ",")
}

func (s *Shell) cypherCandidates(ctx context.Context, text string) (word string, candidates []string) {
	at := siteOf(text)
	switch {
	case at.kind == parser.String || at.kind == parser.Comment || at.kind == parser.Number:
		return "", nil
	case strings.HasPrefix(at.word, "$"):
		for name := range maps.Keys(s.Params) {
			candidates = append(candidates, "$"+value.FormatName(name))
		}
		return at.word, candidates
	case at.follows("CALL"):
		return at.dotted, s.names(ctx, listProcedures, asCall)
	case at.dotted != at.word:
		functions := s.names(ctx, listFunctions, asCall)
		if slices.ContainsFunc(functions, func(name string) bool { return strings.HasPrefix(name, at.dotted) }) {
			return at.dotted, functions
		}
		return at.word, s.names(ctx, listProperties, value.FormatName)
	case at.inLabels() && at.bracket == '[' || at.follows("TYPE"):
		return at.word, s.names(ctx, listEdgeTypes, value.FormatName)
	case at.inLabels() || at.follows("LABEL"):
		return at.word, s.names(ctx, listLabels, value.FormatName)
	case at.bracket == '{' && at.follows("{", ","):
		candidates = s.names(ctx, listProperties, value.FormatName)
		if at.word == "" || slices.ContainsFunc(candidates, func(key string) bool { return strings.HasPrefix(key, at.word) }) {
			return at.word, candidates
		}
	case at.word == "":
		return "", nil
	}
	if len(at.before) == 0 || at.follows(";", ")", "]") {
		return at.word, slices.Clone(parser.Keywords())
	}
	return at.word, slices.Concat(parser.Keywords(), s.names(ctx, listFunctions, asCall))
}

// commonPrefix returns what all candidates start with, in any letter case, as the first spells it.
func commonPrefix(candidates []string) string {
	prefix := []rune(candidates[0])
	for _, candidate := range candidates[1:] {
		n, other := 0, []rune(candidate)
		for n < len(prefix) && n < len(other) && strings.EqualFold(string(prefix[n]), string(other[n])) {
			n++
		}
		prefix = prefix[:n]
	}
	return string(prefix)
}

package parser

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/antlr4-go/antlr/v4"

	"github.com/uniq-db/uniq/grammar/generated"
)

func TestTokensFollowTheLexerGrammar(t *testing.T) {
	pieces := append(Keywords(), "match", "n", "e", "E", "x", "_", "größe", "名前", "é", "0", "12", "0x", "1e", "$", "'a'", `"\""`,
		"`a b`", "``", "//c\n", "/* c */", " ", "\n", "\u00a0", "\ufeff", "—", "#", `\`)
	for range 4 {
		pieces = append(pieces, strings.Split(" ()[]{},;.:|&!=<>~+-*/%^1", "")...)
	}
	type lexeme struct {
		typ  int
		text string
	}
	random, compared := rand.New(rand.NewPCG(1, 2)), 0
	for range 5000 {
		text := ""
		for range random.IntN(8) {
			text += pieces[random.IntN(len(pieces))]
		}
		tokens := slices.Collect(Tokens(text))
		if len(tokens) > 0 && tokens[len(tokens)-1].Unclosed {
			continue
		}
		var got, want []lexeme
		for _, token := range tokens {
			if spelt := text[token.Start:token.End]; token.Kind != Comment {
				got = append(got, lexeme{tokenType(spelt, token.Kind), spelt})
			}
		}
		for _, token := range generated.NewCypherLexer(antlr.NewInputStream(text)).GetAllTokens() {
			want = append(want, lexeme{token.GetTokenType(), token.GetText()})
		}
		if compared++; !slices.Equal(got, want) {
			t.Fatalf("%q: got %v, the grammar gives %v", text, got, want)
		}
	}
	if compared < 4000 {
		t.Errorf("compared only %d texts", compared)
	}
}

func TestTokensOfUnfinishedText(t *testing.T) {
	for text, kind := range map[string]Kind{`x 'a\'`: String, `x "a\`: String, "x `a``": QuotedName, "x $`": Parameter, "x /*/": Comment} {
		want := []Token{{Kind: Word, End: 1}, {Kind: kind, Unclosed: true, Start: 2, End: len(text)}}
		if got := slices.Collect(Tokens(text)); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestKeywords(t *testing.T) {
	if words := Keywords(); !slices.IsSorted(words) || words[0] != "ADD" || !slices.Contains(words, "SKIP") {
		t.Errorf("Keywords() = %v", words)
	}
	for word, want := range map[string]bool{"match": true, "allShortestPaths": true, "person": false, "=": false, "": false} {
		if IsKeyword(word) != want {
			t.Errorf("IsKeyword(%q) is not %v", word, want)
		}
	}
}

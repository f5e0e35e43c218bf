package parser

import (
	"github.com/antlr4-go/antlr/v4"

	"github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
)

// symbol is a token as ANTLR sees it. The embedded interface is nil: it stands for the methods
// that only ANTLR's own lexers and error recovery call.
type symbol struct {
	antlr.Token
	ast.Span
	text       string
	typ, index int32
	// ordinal is the place of a lifted literal in its shape, plus one.
	ordinal int32
	// partner is the index of the bracket that closes this one, or zero.
	partner int32
}

func (s *symbol) GetTokenType() int  { return int(s.typ) }
func (s *symbol) GetTokenIndex() int { return int(s.index) }
func (s *symbol) GetText() string    { return s.text }

// symbols is a statement's tokens, of which the last is EOF.
type symbols []symbol

// at returns token i, or EOF for any index outside.
func (s symbols) at(i int) *symbol {
	if i < 0 || i >= len(s) {
		i = len(s) - 1
	}
	return &s[i]
}

func (s symbols) typeAt(i int) int { return int(s.at(i).typ) }

// Each token costs the parser a microsecond or two and hundreds of bytes, so fewer are allowed
// than the text could hold. Raising the limit on the text raises this one.
const bytesPerToken = 16

func readSymbols(text string, shape Shape) (symbols, *fault.Error) {
	limit := max(shape.limits.MaxBytes, defaultMaxBytes) / bytesPerToken
	all, lifted := make(symbols, 0, min(len(shape.Key)/2, limit)+2), 0
	for t := nextToken(text, 0); t.Kind != 0; t = nextToken(text, t.End) {
		if len(all) == limit {
			return nil, fault.New(fault.Limit, "", "the query has more than the limit of %d tokens", limit).
				WithHint("pass its data as parameters, or split it").At(place(t.Start))
		}
		if t.Unclosed {
			return nil, syntaxError(t.Start, "this %s is never closed", unclosedNames[t.Kind])
		}
		s := symbol{typ: int32(tokenType(text[t.Start:t.End], t.Kind)), index: int32(len(all))}
		if lifted < len(shape.Literals) && shape.Literals[lifted].Start == t.Start {
			if t.Kind == Punctuation {
				s.typ, t.End = generated.CypherParserCONSTANT_LIST, shape.Literals[lifted].End
			}
			lifted++
			s.ordinal = int32(lifted)
		}
		s.Span, s.text = ast.Span{Start: t.Start, End: t.End}, text[t.Start:t.End]
		all = append(all, s)
	}
	end := symbol{typ: antlr.TokenEOF, index: int32(len(all))}
	if len(all) > 0 {
		end.Start = all[len(all)-1].End
		end.End = end.Start
	}
	return append(all, end), nil
}

var unclosedNames = map[Kind]string{String: "string", QuotedName: "backtick", Parameter: "backtick", Comment: "comment"}

func tokenType(text string, kind Kind) int {
	switch kind {
	case Word:
		return wordType(text)
	case QuotedName:
		return generated.CypherParserQUOTED_NAME
	case String:
		return generated.CypherParserSTRING
	case Number:
		return generated.CypherParserNUMBER
	case Parameter:
		return generated.CypherParserPARAMETER
	default:
		if typ, ok := vocabulary()[text]; ok {
			return typ
		}
		return generated.CypherParserUNKNOWN
	}
}

// stream feeds symbols to ANTLR. As in symbol, the embedded interface is nil.
type stream struct {
	antlr.TokenStream
	symbols symbols
	next    int
	// stopped makes every token EOF, which unwinds the parser at once.
	stopped bool
	// predicting is set while ANTLR looks ahead from the token at mark.
	predicting bool
	mark       int
	// reached is the furthest token that the latest step came to.
	reached int
	// farSteps counts the tokens looked at from afar.
	farSteps int
}

// Looking far ahead costs ANTLR time and memory out of proportion. Only a keyword that could be a
// variable calls for it, as in `WHEN contains(…)`, so a statement gets a small allowance.
const (
	farAhead    = 8
	maxFarSteps = 1000
)

func (s *stream) Consume() {
	// The steps along a dotted name are all alike, and cheap.
	dotted := s.symbols.is(s.next, generated.CypherParserDOT) || s.symbols.is(s.next-1, generated.CypherParserDOT)
	s.next++
	if s.reached = s.next; s.predicting && s.next-s.mark > farAhead && !dotted {
		s.farSteps++
		s.stopped = s.stopped || s.farSteps > maxFarSteps
	}
}

func (s *stream) Mark() int {
	if s.predicting = true; !s.stopped {
		s.mark = s.next
	}
	return 0
}

// tooAmbiguous returns the error for a statement that used up its allowance, and otherwise nil.
func (s *stream) tooAmbiguous() *fault.Error {
	if s.farSteps <= maxFarSteps {
		return nil
	}
	return fault.New(fault.Limit, "", "keywords that could be variables make the query too ambiguous").
		WithHint("rename such variables, or write them in backticks").At(s.symbols.at(s.mark).Pos())
}

func (s *stream) LT(k int) antlr.Token {
	switch {
	case s.stopped:
		return s.symbols.at(-1)
	case k < 0:
		return s.symbols.at(s.next + k)
	}
	return s.symbols.at(s.next + k - 1)
}

func (s *stream) LA(k int) int              { return s.LT(k).GetTokenType() }
func (s *stream) Get(index int) antlr.Token { return s.symbols.at(index) }
func (s *stream) Index() int                { return s.next }
func (s *stream) Seek(index int)            { s.next = index }
func (s *stream) Size() int                 { return len(s.symbols) }
func (s *stream) Release(int)               { s.predicting = false }

package parser

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/spelling"
)

const invalidRelationship = "InvalidRelationshipPattern"

// mismatch is the first token that the grammar could not take.
type mismatch struct {
	index int
	// expected holds the token types that would have done, if the parser knows them.
	expected       []int
	inRelationship bool
}

func newMismatch(p *g.CypherParser, index int) *mismatch {
	m := &mismatch{index: index}
	_, m.inRelationship = p.GetParserRuleContext().(*g.RelationshipDetailContext)
	if m.index == p.GetCurrentToken().GetTokenIndex() {
		for _, interval := range p.GetExpectedTokens().GetIntervals() {
			for typ := interval.Start; typ < interval.Stop; typ++ {
				m.expected = append(m.expected, typ)
			}
		}
	}
	return m
}

// explain words the mismatch for someone who does not know the grammar.
func (m *mismatch) explain(s symbols) *fault.Error {
	if err := s.refusal(m.index); err != nil {
		return err
	}
	t := s.at(m.index)
	if r, _ := utf8.DecodeRuneInString(t.text); t.typ == g.CypherParserUNKNOWN && r >= utf8.RuneSelf {
		return strangeCharacter(r, t.Start)
	}
	if len(s) == 1 {
		return syntaxError(0, "the query is empty")
	}
	expected := m.describeExpected()
	// A clause's keyword can be a variable, so an omission before one shows a token late.
	if before := m.index - 1; s.is(before, clauseKeywords...) && s.is(before-1, awaitingOperand...) && !m.expects(g.CypherParserNUMBER) {
		return syntaxError(s[before].Start, "unexpected %s; something is missing after %s", quote(s[before].text), quote(s[before-1].text))
	}
	found := quote(t.text)
	if t.typ == antlr.TokenEOF {
		found = "end of the query"
	}
	err := syntaxError(t.Start, "unexpected %s", found)
	if expected != "" {
		err.Message += ", expected " + expected
	}
	if m.inRelationship {
		err.Detail = invalidRelationship
	}
	err.Hint = m.hint(s)
	return err
}

var (
	clauseKeywords = []int{
		g.CypherParserMATCH, g.CypherParserRETURN, g.CypherParserWITH, g.CypherParserWHERE, g.CypherParserUNWIND,
		g.CypherParserCREATE, g.CypherParserMERGE, g.CypherParserSET, g.CypherParserDELETE, g.CypherParserORDER,
		g.CypherParserLIMIT, g.CypherParserOPTIONAL, g.CypherParserCALL, g.CypherParserUNION, g.CypherParserREMOVE,
	}
	awaitingOperand = []int{
		g.CypherParserCOMMA, g.CypherParserWHERE, g.CypherParserAND, g.CypherParserOR, g.CypherParserEQUAL, g.CypherParserGREATER,
		g.CypherParserLESS, g.CypherParserAS, g.CypherParserWITH, g.CypherParserMATCH, g.CypherParserSET, g.CypherParserDOT,
	}
)

func (m *mismatch) expects(typ int) bool { return slices.Contains(m.expected, typ) }

func (m *mismatch) describeExpected() string {
	switch {
	case m.expects(g.CypherParserCONSTANT_LIST):
		return "an expression"
	case m.expects(g.CypherParserPATTERN_OPEN) && m.expects(g.CypherParserSHORTESTPATH):
		return "a pattern such as (n:Label)"
	case m.expects(g.CypherParserQUOTED_NAME):
		return "a name"
	case m.expects(g.CypherParserUNWIND):
		return "a clause such as MATCH, CREATE or RETURN"
	}
	var words []string
	for _, typ := range m.expected {
		switch word := spellingOf(typ); {
		case typ == g.CypherParserBODY_BAR:
			words = append(words, "`|`")
		case typ == g.CypherParserSTRING:
			words = append(words, "a string")
		case isKeyword(typ):
			words = append(words, word)
		case word != "":
			words = append(words, quote(word))
		}
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

func (m *mismatch) hint(s symbols) string {
	i := m.index
	t := s.at(i)
	switch {
	case s.is(i, g.CypherParserEQUAL) && s.is(i-1, g.CypherParserEQUAL):
		return "equality is written `=`"
	case s.is(i, g.CypherParserAMPERSAND) && s.is(i+1, g.CypherParserAMPERSAND):
		return "write AND"
	case s.is(i, g.CypherParserBANG):
		return "write NOT"
	case s.is(i, g.CypherParserNOT) && s.is(i+1, g.CypherParserIN, g.CypherParserCONTAINS, g.CypherParserSTARTS, g.CypherParserENDS):
		return "NOT goes first, as in NOT x IN list"
	case s.is(i, g.CypherParserSTRING) && s.is(i+1, g.CypherParserCOLON):
		return "a key is written bare or in backticks"
	case s.is(i, g.CypherParserSTRING) && s.is(i-1, g.CypherParserSTRING) && s[i-1].End == t.Start:
		return `a quote inside a string is written \'`
	case s.is(i, g.CypherParserPARAMETER) && (m.inRelationship || s.is(i-1, g.CypherParserCOLON)):
		return "a parameter cannot stand for a label, a type or a length"
	case m.expects(g.CypherParserEQUAL) && s.is(i-2, g.CypherParserMATCH, g.CypherParserCREATE, g.CypherParserMERGE):
		return "a node stands in parentheses, as in (" + brief(s[i-1].text) + ")"
	case s.is(i, g.CypherParserWHERE):
		return "WHERE follows MATCH, WITH or YIELD, so put WITH * before it"
	case s.is(i, g.CypherParserGREATER) && s.is(i-1, g.CypherParserMINUS):
		return "a relationship is written --> or -[:TYPE]->"
	case s.is(i-1, g.CypherParserSEMICOLON):
		return "only one statement can stand here"
	case s.is(i, g.CypherParserIDENTIFIER):
		// The keywords that are most often meant come first, to win ties.
		if keyword, ok := spelling.Closest(t.text, append(each(clauseKeywords, spellingOf), Keywords()...)); ok && len(t.text) > 2 {
			return "did you mean " + keyword + "?"
		}
		if m.expects(antlr.TokenEOF) {
			return "is an AS, a comma or an operator missing before it?"
		}
	case s.is(i, antlr.TokenEOF):
		for open := i - 1; open >= 0; open-- {
			if int(s[open].partner) == i {
				return "a " + quote(s[open].text) + " is never closed"
			}
		}
	}
	return ""
}

func strangeCharacter(r rune, offset int) *fault.Error {
	err := fault.New(fault.Syntax, "InvalidUnicodeCharacter", "unexpected character %#U", r).At(place(offset))
	switch {
	case unicode.Is(unicode.Dash, r):
		err.Hint = "write a plain hyphen"
	case unicode.Is(unicode.Quotation_Mark, r):
		err.Hint = "write strings between straight quotes"
	}
	return err
}

func syntaxError(offset int, format string, args ...any) *fault.Error {
	return &fault.Error{Kind: fault.Syntax, Detail: "UnexpectedSyntax", Message: fmt.Sprintf(format, args...), Pos: place(offset)}
}

// brief cuts a piece of the query to a length that suits a message.
func brief(text string) string {
	if short := fmt.Sprintf("%.40s", text); len(short) < len(text) {
		return short + "…"
	}
	return text
}

func quote(text string) string { return "`" + brief(text) + "`" }

package parser

import (
	"slices"

	"github.com/antlr4-go/antlr/v4"

	g "github.com/uniq-db/uniq/grammar/generated"
)

// classify retypes the tokens whose role shows only in what follows them. Knowing which brackets
// pair up, it does so in linear time; ANTLR's lookahead would take quadratic time and fill its
// cache with a state for every token passed.
func (s symbols) classify() {
	s.pairBrackets()
	lastWhen := -1
	for i := len(s) - 1; i >= 0; i-- {
		switch s.typeAt(i) {
		case g.CypherParserOPEN_PAREN:
			if s.looksLikeNode(i) && s.startsRelationship(int(s[i].partner)+1) {
				s[i].typ = g.CypherParserPATTERN_OPEN
			}
		case g.CypherParserCASE:
			if s.endsVariable(i) || lastWhen < 0 || !s.startsCase(i+1) {
				s[i].typ = g.CypherParserIDENTIFIER
			}
		case g.CypherParserWHEN, g.CypherParserNOT, g.CypherParserDISTINCT:
			if s.endsVariable(i) {
				s[i].typ = g.CypherParserIDENTIFIER
			} else if s.typeAt(i) == g.CypherParserWHEN {
				lastWhen = i
			}
		}
	}
	variables := map[string]bool{}
	for i := range s {
		switch before := s.typeAt(i - 1); {
		case s.isName(i) && !slices.Contains(labelPrefixes, before):
			variables[s[i].text] = true
		case s.typeAt(i) == g.CypherParserOPEN_BRACKET && s.isComprehension(i):
			s[i].typ = g.CypherParserCOMPREHENSION_OPEN
		}
	}
	for i := range s {
		if typ, before := s.typeAt(i), s.typeAt(i-1); typ == g.CypherParserCOMPREHENSION_OPEN ||
			typ == g.CypherParserOPEN_PAREN && (before == g.CypherParserREDUCE || before == g.CypherParserFOREACH) {
			s.markBody(i, variables)
		}
	}
}

var (
	labelPrefixes = []int{
		g.CypherParserCOLON, g.CypherParserCOLONS, g.CypherParserBAR, g.CypherParserAMPERSAND, g.CypherParserBANG,
		g.CypherParserDOT, g.CypherParserTYPED,
	}
	openers = []int{
		g.CypherParserOPEN_PAREN, g.CypherParserOPEN_BRACKET, g.CypherParserOPEN_BRACE,
		g.CypherParserPATTERN_OPEN, g.CypherParserCOMPREHENSION_OPEN,
	}
	closers = []int{g.CypherParserCLOSE_PAREN, g.CypherParserCLOSE_BRACKET, g.CypherParserCLOSE_BRACE}
)

// pairBrackets takes a bracket that is never closed to last until the end of the statement.
func (s symbols) pairBrackets() {
	var open []int
	for i := range s {
		if typ := s.typeAt(i); slices.Contains(openers, typ) {
			s[i].partner = int32(len(s) - 1)
			open = append(open, i)
		} else if last := len(open) - 1; last >= 0 && slices.Contains(closers, typ) {
			s[open[last]].partner, open = int32(i), open[:last]
		}
	}
}

// after returns the index after token i, and after all that it encloses.
func (s symbols) after(i int) int { return max(i, int(s[i].partner)) + 1 }

func (s symbols) is(i int, types ...int) bool { return slices.Contains(types, s.typeAt(i)) }

func (s symbols) isName(i int) bool {
	return s.is(i, g.CypherParserIDENTIFIER, g.CypherParserQUOTED_NAME) || isKeyword(s.typeAt(i)) &&
		!s.is(i, g.CypherParserTRUE, g.CypherParserFALSE, g.CypherParserNULL, g.CypherParserNOT, g.CypherParserCASE)
}

func (s symbols) looksLikeNode(open int) bool {
	i := open + 1
	if s.isName(i) && !s.is(i, g.CypherParserWHERE, g.CypherParserIS) {
		i++
	}
	return s.is(i, g.CypherParserCLOSE_PAREN, g.CypherParserCOLON, g.CypherParserOPEN_BRACE, g.CypherParserPARAMETER,
		g.CypherParserWHERE) || s.is(i, g.CypherParserIS) && !s.is(i+1, g.CypherParserNULL, g.CypherParserNOT)
}

func (s symbols) startsRelationship(i int) bool {
	if s.is(i, g.CypherParserLESS) {
		i++
	}
	if !s.is(i, g.CypherParserMINUS) {
		return false
	}
	if s.is(i+1, g.CypherParserOPEN_BRACKET) {
		return s.is(s.after(i+1), g.CypherParserMINUS)
	}
	return s.is(i+1, g.CypherParserMINUS) && s.is(i+2, g.CypherParserGREATER, g.CypherParserOPEN_PAREN,
		g.CypherParserPATTERN_OPEN, g.CypherParserOPEN_BRACE, g.CypherParserPLUS, g.CypherParserSTAR)
}

// endsVariable reports whether the word at i stands where no expression can follow it.
func (s symbols) endsVariable(i int) bool {
	return s.is(i-1, g.CypherParserAS) || s.is(i+1, closers...) ||
		s.is(i+1, g.CypherParserDOT, g.CypherParserCOMMA, g.CypherParserCOLON, g.CypherParserAS, g.CypherParserSEMICOLON, antlr.TokenEOF)
}

// startsCase reports whether what stands at i can be the WHEN or the subject of a CASE.
func (s symbols) startsCase(i int) bool {
	if s.is(i, g.CypherParserORDER) {
		return !s.is(i+1, g.CypherParserBY)
	}
	return !s.is(i, g.CypherParserEQUAL, g.CypherParserNOT_EQUAL, g.CypherParserPLUS_EQUAL, g.CypherParserIN, g.CypherParserIS,
		g.CypherParserWHERE, g.CypherParserMATCH, g.CypherParserRETURN, g.CypherParserWITH, g.CypherParserAND, g.CypherParserOR)
}

func (s symbols) isComprehension(open int) bool {
	first := open + 1
	if s.isName(first) && s.is(first+1, g.CypherParserEQUAL) {
		first += 2
	}
	pattern := s.is(first, g.CypherParserPATTERN_OPEN)
	if !pattern && (!s.isName(open+1) || !s.is(open+2, g.CypherParserIN)) {
		return false
	}
	for i := open + 1; i < int(s[open].partner); i = s.after(i) {
		switch s.typeAt(i) {
		case g.CypherParserWHERE, g.CypherParserBAR:
			return true
		case g.CypherParserCOMMA:
			return false
		}
	}
	return !pattern
}

// markBody finds the bar before the body. In a WHERE, one may also go on with a label expression
// or a type; it does so if what follows is a plain name that no variable has.
func (s symbols) markBody(open int, variables map[string]bool) {
	filtering, testing := false, false
	for i := open + 1; i < int(s[open].partner); i = s.after(i) {
		switch s.typeAt(i) {
		case g.CypherParserWHERE:
			filtering = true
		case g.CypherParserCOLON, g.CypherParserCOLONS, g.CypherParserTYPED:
			testing = filtering
		case g.CypherParserBAR:
			label := s.is(i+1, g.CypherParserBANG, g.CypherParserPERCENT, g.CypherParserCOLON) ||
				s.isName(i+1) && !variables[s[i+1].text] && !s.is(i+2, g.CypherParserDOT) && !s.is(i+2, openers...)
			if !testing || !label {
				s[i].typ = g.CypherParserBODY_BAR
				return
			}
		}
	}
}

package parser

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/uniq-db/uniq/grammar/generated"
)

// vocabulary maps the spelling of each keyword and operator to its token type. It comes from the
// grammar, which is unpacked when first needed.
var vocabulary = sync.OnceValue(func() map[string]int {
	generated.CypherParserInit()
	types := map[string]int{}
	for typ, literal := range generated.CypherParserParserStaticData.LiteralNames {
		if literal != "" {
			types[literal[1:len(literal)-1]] = typ
		}
	}
	return types
})

// Keywords returns the grammar's keywords in capitals and in order. Nearly all can be names too.
func Keywords() []string {
	words := slices.Sorted(maps.Keys(vocabulary()))
	return slices.DeleteFunc(words, func(word string) bool { return !IsKeyword(word) })
}

// IsKeyword reports whether word is a keyword in any letter case.
func IsKeyword(word string) bool { return isKeyword(wordType(word)) }

func isKeyword(typ int) bool {
	return generated.CypherParserADD <= typ && typ <= generated.CypherParserYIELD
}

// wordType returns the token type of a keyword or an operator, and otherwise IDENTIFIER.
func wordType(word string) int {
	var upper [len("ALLSHORTESTPATHS")]byte
	if len(word) <= len(upper) {
		for i := range len(word) {
			if upper[i] = word[i]; word[i]-'a' < 26 {
				upper[i] -= 'a' - 'A'
			}
		}
		if typ, ok := vocabulary()[string(upper[:len(word)])]; ok {
			return typ
		}
	}
	return generated.CypherParserIDENTIFIER
}

// spellingOf returns how a keyword or an operator is written, and nothing for other token types.
func spellingOf(typ int) string {
	literals := generated.CypherParserParserStaticData.LiteralNames
	if typ < 0 || typ >= len(literals) {
		return ""
	}
	return strings.Trim(literals[typ], "'")
}

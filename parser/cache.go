package parser

import (
	"github.com/antlr4-go/antlr/v4"

	"github.com/uniq-db/uniq/grammar/generated"
)

// predictionCache is what ANTLR has learnt about the grammar's choices. The generated parser would
// share one among all goroutines and let it grow for ever; here a parse has one to itself, and it
// is thrown away once too large.
type predictionCache struct {
	automata []*antlr.DFA
	contexts *antlr.PredictionContextCache
}

// maxCachedStates is several times what the whole TCK makes, and takes a few megabytes.
const maxCachedStates = 4000

// idleCaches is no sync.Pool, since every garbage collection would then cost a cold parse.
var idleCaches = make(chan *predictionCache, 8)

func borrowCache() *predictionCache {
	select {
	case c := <-idleCaches:
		return c
	default:
		return &predictionCache{contexts: antlr.NewPredictionContextCache()}
	}
}

// release keeps the cache for another parse, unless it has more than maxStates.
func (c *predictionCache) release(maxStates int) {
	if c.states() > maxStates {
		return
	}
	select {
	case idleCaches <- c:
	default:
	}
}

func (c *predictionCache) states() int {
	total := 0
	for _, automaton := range c.automata {
		total += automaton.Len()
	}
	return total
}

func (c *predictionCache) simulator(p *generated.CypherParser) *antlr.ParserATNSimulator {
	atn := p.GetATN()
	if c.automata == nil {
		for decision, state := range atn.DecisionToState {
			c.automata = append(c.automata, antlr.NewDFA(state, decision))
		}
	}
	return antlr.NewParserATNSimulator(p, atn, c.automata, c.contexts)
}

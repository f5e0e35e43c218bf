package generated

import "github.com/antlr4-go/antlr/v4"

// ruleContext is written by hand, and `make generate` has every rule's context embed it. Go copies
// an embedded method that it can inline into each type that embeds it, and for a hundred rules
// these few would add half a megabyte to every program.
type ruleContext struct{ antlr.BaseParserRuleContext }

func (c *ruleContext) start(parent antlr.ParserRuleContext, invokingState int) {
	antlr.InitBaseParserRuleContext(&c.BaseParserRuleContext, parent, invokingState)
}

func (c *ruleContext) AddChild(child antlr.RuleContext) antlr.RuleContext {
	return c.BaseParserRuleContext.AddChild(child)
}

func (c *ruleContext) AddTokenNode(token antlr.Token) *antlr.TerminalNodeImpl {
	return c.BaseParserRuleContext.AddTokenNode(token)
}

func (c *ruleContext) AddErrorNode(token antlr.Token) *antlr.ErrorNodeImpl {
	return c.BaseParserRuleContext.AddErrorNode(token)
}

func (c *ruleContext) GetChild(i int) antlr.Tree { return c.BaseParserRuleContext.GetChild(i) }

func (c *ruleContext) GetParent() antlr.Tree { return c.BaseParserRuleContext.GetParent() }

func (c *ruleContext) SetStart(token antlr.Token) { c.BaseParserRuleContext.SetStart(token) }

func (c *ruleContext) SetStop(token antlr.Token) { c.BaseParserRuleContext.SetStop(token) }

func (c *ruleContext) SetException(e antlr.RecognitionException) {
	c.BaseParserRuleContext.SetException(e)
}

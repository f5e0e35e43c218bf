package generated

import "github.com/antlr4-go/antlr/v4"

// ruleContext is written by hand, and `make generate` has every rule's context embed it. Go copies
// an embedded method that it can inline into each type that embeds it, and for a hundred rules
// these few would add half a megabyte to every program.
type ruleContext struct{ antlr.BaseParserRuleContext }

//go:noinline
func (c *ruleContext) start(parent antlr.ParserRuleContext, invokingState int) {
	antlr.InitBaseParserRuleContext(&c.BaseParserRuleContext, parent, invokingState)
}

//go:noinline
func (c *ruleContext) AddChild(child antlr.RuleContext) antlr.RuleContext {
	return c.BaseParserRuleContext.AddChild(child)
}

//go:noinline
func (c *ruleContext) AddTokenNode(token antlr.Token) *antlr.TerminalNodeImpl {
	return c.BaseParserRuleContext.AddTokenNode(token)
}

//go:noinline
func (c *ruleContext) AddErrorNode(token antlr.Token) *antlr.ErrorNodeImpl {
	return c.BaseParserRuleContext.AddErrorNode(token)
}

//go:noinline
func (c *ruleContext) GetChild(i int) antlr.Tree { return c.BaseParserRuleContext.GetChild(i) }

//go:noinline
func (c *ruleContext) GetParent() antlr.Tree { return c.BaseParserRuleContext.GetParent() }

//go:noinline
func (c *ruleContext) SetStart(token antlr.Token) { c.BaseParserRuleContext.SetStart(token) }

//go:noinline
func (c *ruleContext) SetStop(token antlr.Token) { c.BaseParserRuleContext.SetStop(token) }

//go:noinline
func (c *ruleContext) SetException(e antlr.RecognitionException) {
	c.BaseParserRuleContext.SetException(e)
}

package exec

import (
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// cachedStatements and cachedBytes bound a generation of the cache by count and by text.
	cachedStatements = 512
	cachedBytes      = 4 << 20
	// spellingsPerShape bounds the plans of one shape that differ in their pinned literals.
	spellingsPerShape = 32
)

// cache finds statements by their text, and templates by a statement's shape. Readers take no
// lock. When a generation is full it becomes the old one, and only what is used again outlives it.
type cache struct {
	adding     sync.Mutex
	young, old atomic.Pointer[generation]
}

type generation struct {
	// texts holds the statement that each template was made for; shapes holds []*template.
	texts, shapes sync.Map
	count, bytes  int
}

func (c *cache) byText(text string) *Statement {
	if g := c.young.Load(); g != nil {
		if s, ok := g.texts.Load(text); ok {
			return s.(*Statement)
		}
	}
	return nil
}

func (c *cache) byShape(s *Statement) *template {
	if t := c.young.Load().find(s); t != nil {
		return t
	}
	t := c.old.Load().find(s)
	if t != nil {
		c.add(t.first)
	}
	return t
}

func (g *generation) templates(key string) []*template {
	if g != nil {
		if found, ok := g.shapes.Load(key); ok {
			return found.([]*template)
		}
	}
	return nil
}

func (g *generation) find(s *Statement) *template {
	for _, t := range g.templates(s.shape.Key) {
		if t.serves(s) {
			return t
		}
	}
	return nil
}

func (c *cache) add(s *Statement) {
	if len(s.text) > cachedBytes/4 {
		return
	}
	c.adding.Lock()
	defer c.adding.Unlock()
	g := c.young.Load()
	if g == nil || g.count >= cachedStatements || g.bytes >= cachedBytes {
		c.old.Store(g)
		g = &generation{}
		c.young.Store(g)
	}
	g.count, g.bytes = g.count+1, g.bytes+len(s.text)
	others := g.templates(s.shape.Key)
	g.shapes.Store(s.shape.Key, slices.Concat([]*template{s.template}, others[:min(len(others), spellingsPerShape-1)]))
	g.texts.Store(s.text, s)
}

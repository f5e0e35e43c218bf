package bind

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
)

// Planning takes time that grows faster than each of these, and cannot be cancelled.
const (
	maxPatternNodes = 200
	maxLabels       = 1000
	maxSubqueries   = 32
)

// within reports whether binding goes on, given that the statement has n of something.
func (b *binder) within(at located, n, limit int, what string) bool {
	if n > limit {
		b.fail(fault.New(fault.Limit, "", "the query has more than the limit of %d %s", limit, what).At(at.Extent().Pos()))
	}
	return b.err == nil
}

// fits reports whether binding goes on, given that an expression takes so many more levels.
func (b *binder) fits(at located, levels int) bool {
	if limit := b.statement.MaxDepth; b.depth+levels > limit {
		b.fail(fault.New(fault.Limit, "", "the expression nests deeper than the limit of %d operators", limit).
			WithHint("put its terms in a list, and use reduce()").At(at.Extent().Pos()))
	}
	return b.err == nil
}

// count notes one more clause.
func (b *binder) count(c located) {
	if b.size++; b.size > ast.MaxClauses {
		b.fail(ast.TooManyClauses(c.Extent().Pos()))
	}
}

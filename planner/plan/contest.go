package plan

import "slices"

// Contest is a subquery that counts how many of the rows that start from one node have a value
// that compares in some way with one of the outer row. Outer rows that share the node can then
// share those rows, and no pair is made.
type Contest struct {
	From Var
	// Rows reads only From of the outer row.
	Rows Pipeline
	// The rows count for which `Inner Op Outer` holds.
	Inner, Outer Expr
	Op           BinaryOp
	// Edge, if set, is a variable of Rows that must differ from Except, of the outer row.
	Edge, Except Var
}

// ContestOf returns the body of a counting subquery as a Contest, or nil if it is none.
func ContestOf(body Pipeline) *Contest {
	if len(body) < 2 || slices.ContainsFunc(body, func(op Op) bool { return !keepsRowsApart(op) }) {
		return nil
	}
	first, isExpand := body[0].(*Expand)
	filter, isFilter := body[len(body)-1].(*Filter)
	if !isExpand || !isFilter {
		return nil
	}
	c := &Contest{From: first.From, Rows: slices.Clip(body[:len(body)-1])}
	own := c.Rows.Defines()
	var inner []Expr
	for _, cond := range Conjuncts(filter.Cond) {
		switch reads := ExprReads(cond); {
		case reads.Within(own.With(c.From)) && c.Inner == nil:
			inner = append(inner, cond)
		case !c.take(cond, own, first):
			return nil
		}
	}
	if len(inner) > 0 {
		c.Rows = append(c.Rows, &Filter{Cond: Conjoin(inner...)})
	}
	if c.Inner == nil || !c.Rows.Reads(nil).Within(SetOf(c.From)) {
		return nil
	}
	return c
}

func keepsRowsApart(op Op) bool {
	switch op := op.(type) {
	case *Expand, *Filter:
		return !HasVolatile(op)
	case *MaskJoin:
		return !op.Weigh
	}
	return false
}

// take reports whether a condition across the two rows is one that a Contest has room for.
func (c *Contest) take(cond Expr, own VarSet, first *Expand) bool {
	switch cond := cond.(type) {
	case *Disjoint:
		// After one step, no edge comes twice from a node.
		except := ExprReads(cond).Minus(SetOf(first.Edge)).Only()
		if c.Edge != NoVar || except == NoVar || own.Has(except) || !ExprReads(cond).Has(first.Edge) || !own.Within(SetOf(first.Edge, first.To)) {
			return false
		}
		c.Edge, c.Except = first.Edge, except
		return true
	case *Binary:
		op, inner, outer := cond.Op, cond.Left, cond.Right
		if c.Inner != nil || !op.IsComparison() {
			return false
		}
		if ExprReads(outer).Meets(own) {
			op, inner, outer = op.Mirror(), outer, inner
		}
		c.Inner, c.Op, c.Outer = inner, op, outer
		return ExprReads(inner).Meets(own) && ExprReads(inner).Within(own.With(c.From)) && !ExprReads(outer).Meets(own)
	}
	return false
}

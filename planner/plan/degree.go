package plan

// Degree is a subquery that needs only the lengths of edge lists: one Expand, less a few edges.
type Degree struct {
	*Expand
	// Except holds variables of the outer row whose edges do not count. Or else Avoid, if it is
	// set, is a variable of that row whose node the edges must not lead to.
	Except []Var
	Avoid  Var
}

// DegreeOf returns sub as a Degree, or nil if it is none.
func DegreeOf(sub *Subquery) *Degree {
	if sub.Mode == Collect || len(sub.Body) == 0 || len(sub.Body) > 2 {
		return nil
	}
	expand, ok := sub.Body[0].(*Expand)
	if !ok {
		return nil
	}
	degree := &Degree{Expand: expand}
	if len(sub.Body) == 1 {
		return degree
	}
	filter, ok := sub.Body[1].(*Filter)
	if !ok || expand.Into {
		return nil
	}
	other := func(cond Expr, own Var) Var {
		if reads := ExprReads(cond); reads.Has(own) {
			return reads.Minus(SetOf(expand.Edge, expand.To)).Only()
		}
		return NoVar
	}
	if differ, ok := filter.Cond.(*Binary); ok && differ.Op == NotEqual && VarOf(differ.Left) != NoVar && VarOf(differ.Right) != NoVar {
		if degree.Avoid = other(differ, expand.To); degree.Avoid != NoVar {
			return degree
		}
	}
	for _, cond := range Conjuncts(filter.Cond) {
		if _, ok := cond.(*Disjoint); !ok || other(cond, expand.Edge) == NoVar {
			return nil
		}
		degree.Except = append(degree.Except, other(cond, expand.Edge))
	}
	return degree
}

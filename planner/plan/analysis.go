package plan

import "github.com/uniq-db/uniq/planner/routine"

// ExprReads returns the variables that the expressions read from their row.
func ExprReads(exprs ...Expr) VarSet {
	var reads VarSet
	for _, e := range exprs {
		addExprReads(&reads, e)
	}
	return reads
}

func addExprReads(reads *VarSet, e Expr) {
	var locals VarSet
	switch e := e.(type) {
	case nil:
		return
	case *Ref:
		reads.Add(e.Var)
		return
	case *Remembered:
		reads.Add(e.Node)
		return
	case *Subquery:
		reads.AddAll(e.Body.Reads(SetOf(e.Result)))
		return
	case *Let:
		locals = SetOf(e.Var)
	case *Iterate:
		locals = SetOf(e.Var)
	case *Reduce:
		locals = SetOf(e.Acc, e.Var)
	}
	inner := reads
	if locals != nil {
		inner = new(VarSet)
	}
	for _, operand := range e.operands() {
		addExprReads(inner, *operand)
	}
	if locals != nil {
		reads.AddAll(inner.Minus(locals))
	}
}

// OuterValues returns all that sub reads of its row: variables, or some of their properties where it
// reads no more of them.
func OuterValues(sub *Subquery) []Expr {
	outer, whole := ExprReads(sub), SetOf(sub.Result)
	var properties []*Property
	Visitor{
		Op: func(op Op) { whole.Add(op.Parts().Reads...) },
		Expr: func(e Expr) bool {
			switch e := e.(type) {
			case *Property:
				if outer.Has(VarOf(e.Of)) {
					properties = append(properties, e)
					return false
				}
			case *Subquery:
				whole.Add(e.Result)
			case *Ref, *Remembered:
				whole.AddAll(ExprReads(e))
			}
			return true
		},
	}.Walk(sub.Body...)
	var values []Expr
	for v := range outer.All() {
		first := len(values)
		for _, p := range properties {
			if VarOf(p.Of) == v && !whole.Has(v) {
				values = append(values, p)
			}
		}
		if len(values) == first {
			values = append(values, &Ref{Var: v})
		}
	}
	return values
}

// Reads returns the variables that op reads from its input.
func Reads(op Op) VarSet {
	parts := op.Parts()
	reads := SetOf(parts.Reads...)
	for _, e := range parts.Exprs {
		addExprReads(&reads, *e)
	}
	for _, body := range parts.Bodies {
		reads.AddAll(body.Reads(nil))
	}
	return reads.Minus(Defines(op).With(parts.Locals...))
}

// Defines returns the variables that op adds to the row.
func Defines(op Op) VarSet {
	if join, ok := op.(*HashJoin); ok && join.Gives != nil {
		return join.Gives.With()
	}
	parts := op.Parts()
	defines := SetOf(parts.Defines...)
	if _, isMask := op.(*MaskJoin); !isMask {
		for _, body := range parts.Bodies {
			defines.AddAll(body.Defines())
		}
	}
	return defines
}

// Reads returns the variables that p reads from the row it starts from, given those that are
// wanted of its own rows.
func (p Pipeline) Reads(wanted VarSet) VarSet {
	reads := wanted.With()
	for _, op := range p {
		reads.AddAll(Reads(op))
	}
	return reads.Minus(p.Defines())
}

// Defines returns the variables that p's operators define.
func (p Pipeline) Defines() VarSet {
	var defines VarSet
	for _, op := range p {
		defines.AddAll(Defines(op))
	}
	return defines
}

// Writes reports whether any of ops changes the graph.
func Writes(ops ...Op) bool {
	return AnyOp(ops, func(op Op) bool {
		switch op.(type) {
		case *Create, *Update, *Delete, *Merge:
			return true
		}
		return false
	})
}

// IsVolatile reports whether evaluating e twice on one row and one graph can give two results.
func IsVolatile(e Expr) bool { return AnyExpr(e, callsVolatile) }

// HasVolatile reports whether ops hold a volatile expression.
func HasVolatile(ops ...Op) bool { return holds(ops, callsVolatile) }

// MindsOrder reports whether op calls a volatile function of the user's, which may number its calls.
func MindsOrder(op Op) bool {
	return holds([]Op{op}, func(e Expr) bool { return callsVolatile(e) && e.(*Call).Func.Category == routine.UserCategory })
}

func holds(ops []Op, wanted func(Expr) bool) bool {
	found := false
	Visitor{Expr: func(e Expr) bool {
		found = found || wanted(e)
		return !found
	}}.Walk(ops...)
	return found
}

func callsVolatile(e Expr) bool {
	call, ok := e.(*Call)
	return ok && call.Func.Volatile
}

// HasSubquery reports whether e holds a subquery.
func HasSubquery(e Expr) bool {
	return AnyExpr(e, func(e Expr) bool {
		_, ok := e.(*Subquery)
		return ok
	})
}

// IsConstant reports whether e has one value throughout a statement.
func IsConstant(e Expr) bool {
	return ExprReads(e).Len() == 0 && !HasSubquery(e) && !IsVolatile(e)
}

// Conjuncts splits e at its ANDs. Nil has none.
func Conjuncts(e Expr) []Expr {
	if e == nil {
		return nil
	}
	and, ok := e.(*Logical)
	if !ok || and.Op != And {
		return []Expr{e}
	}
	var all []Expr
	for _, arg := range and.Args {
		all = append(all, Conjuncts(arg)...)
	}
	return all
}

// Conjoin joins conds by AND. Of none it makes nil.
func Conjoin(conds ...Expr) Expr {
	switch len(conds) {
	case 0:
		return nil
	case 1:
		return conds[0]
	}
	return &Logical{Op: And, Args: conds}
}

// VarOf returns the variable that e is, or NoVar if it is anything else.
func VarOf(e Expr) Var {
	if ref, ok := e.(*Ref); ok {
		return ref.Var
	}
	return NoVar
}

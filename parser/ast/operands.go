package ast

// Operands lists the direct sub-expressions of e, some of which may be nil. It leaves out those
// inside patterns and subqueries.
func Operands(e Expr) []Expr {
	var all []Expr
	switch e := e.(type) {
	case *Property:
		return []Expr{e.Of}
	case *Subscript:
		return []Expr{e.Of, e.Index}
	case *Slice:
		return []Expr{e.Of, e.From, e.To}
	case *Unary:
		return []Expr{e.Arg}
	case *Binary:
		return []Expr{e.Left, e.Right}
	case *Comparison:
		return e.Operands
	case *Logical:
		return e.Args
	case *HasLabels:
		return []Expr{e.Of}
	case *IsType:
		return []Expr{e.Of}
	case *List:
		return e.Items
	case *Call:
		return e.Args
	case *Iterate:
		return []Expr{e.List, e.Where, e.Map}
	case *Reduce:
		return []Expr{e.Init, e.List, e.Step}
	case *Map:
		for _, entry := range e.Entries {
			all = append(all, entry.Value)
		}
	case *Case:
		all = append(all, e.Subject, e.Else)
		for _, when := range e.Whens {
			all = append(all, when.Cond, when.Then)
		}
	}
	return all
}

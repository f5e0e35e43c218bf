package plan

// Nearest stands before a limited Sort by the distance of Var.Key from Query. It asks the vector
// index on Label and Key which nodes are nearest, and drops the rows of the other indexed nodes.
// The Sort still measures and orders what is left, so ties, repeated nodes and nulls keep their
// meaning. Where the index cannot serve, all rows pass.
type Nearest struct {
	Estimate
	Var        Var
	Label, Key string
	// Metric is the name of one.
	Query, Metric Expr
	Top           Page
	// Seeks says that it stands for a Scan of Label too, and so defines Var.
	Seeks bool
	// IndexedOnly says that a node which the index lacks sorts after all that it has.
	IndexedOnly bool
	// Choice tells how the index is expected to search, given the estimated rows.
	Choice string
}

// Parts implements Op.
func (n *Nearest) Parts() Parts {
	p := Parts{Exprs: []*Expr{&n.Query, &n.Metric, &n.Top.Skip, &n.Top.Limit}}
	if n.Seeks {
		p.Defines = []Var{n.Var}
	} else {
		p.Reads = []Var{n.Var}
	}
	return p
}

func (d Describer) nearest(n *Nearest) string {
	return d.node(n.Var, &LabelTest{Name: n.Label}) + " to " + d.Expr(n.Query) + when(n.Choice != "", " by ") + n.Choice
}

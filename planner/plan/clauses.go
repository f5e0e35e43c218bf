package plan

import (
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/routine"
)

// Item defines a variable by an expression.
type Item struct {
	Var  Var
	Expr Expr
}

// Direction is the way an edge points, seen from the node that a pattern or a step leaves.
type Direction uint8

// The directions.
const (
	Outgoing Direction = iota
	Incoming
	Either
)

// Reverse returns the direction as seen from the other end.
func (d Direction) Reverse() Direction { return [...]Direction{Incoming, Outgoing, Either}[d] }

// NodePattern is a node of a Match. A variable that is written twice may be listed twice.
type NodePattern struct {
	Var    Var
	Labels *LabelTest
	// Bound marks a variable that was defined before the Match.
	Bound bool
}

// Unbounded is the Max of a length without an upper bound.
const Unbounded = -1

// Search says which paths of variable length match.
type Search uint8

// The searches: every path, `shortestPath` and `allShortestPaths`.
const (
	EveryPath Search = iota
	OneShortest
	AllShortest
)

// Length makes an EdgePattern match a list of edges.
type Length struct {
	Min, Max int
	Search   Search
	// Where, if set, must be true of every edge, which it reads as Each. The pattern's
	// property map goes here.
	Each  Var
	Where Expr
}

// EdgePattern is an edge of a Match between two of its nodes, From being the left one.
// Var is an edge, or with Length a list of edges from left to right.
type EdgePattern struct {
	Var       Var
	From, To  Var
	Direction Direction
	Types     *LabelTest
	Length    *Length
	// Bound marks a variable that was defined before the Match.
	Bound bool
}

// Match extends each row by every way that a pattern fits, no edge being used twice. Unnamed
// nodes and edges have variables too. Property maps and conditions inside the pattern are part
// of Where, which may be nil and may read Paths: the named paths, each defined by a PathOf.
type Match struct {
	Estimate
	Nodes []NodePattern
	Edges []EdgePattern
	Paths []Item
	Where Expr
}

// Optional runs Body from each row, and keeps a row for which it gives nothing, with nulls
// for what Body defines. OPTIONAL MATCH is a Match inside one.
type Optional struct {
	Estimate
	Body Pipeline
}

// Filter keeps the rows for which Cond is true.
type Filter struct {
	Estimate
	Cond Expr
}

// Project adds variables to each row. An item may read those before it.
type Project struct {
	Estimate
	Items []Item
}

// AggregateCall defines Var by an aggregating function. `count(*)` is count without Args.
type AggregateCall struct {
	Var      Var
	Func     *routine.Function
	Args     []Expr
	Distinct bool
	Pos      fault.Pos
	Phase    Phase
	// Times, if set, is a positive integer that multiplies the row's weight for this call alone.
	Times Expr
}

// Phase is the share that a call of sum or avg has in its result.
type Phase uint8

// A Subtotal adds up some of the values, in a form that only a GrandTotal reads. The GrandTotal
// of avg has a second argument, the number of those values.
const (
	Whole Phase = iota
	Subtotal
	GrandTotal
)

// Aggregate gives one row for each distinct combination of Keys, and without keys always one.
// Each key defines a new variable. Expressions over aggregates go in a Project after it.
type Aggregate struct {
	Estimate
	Keys  []Item
	Calls []AggregateCall
	// Held estimates the most values that one call keeps, which DISTINCT and collect do.
	Held float64
}

// Distinct keeps the first row of each combination of Vars.
type Distinct struct {
	Estimate
	Vars []Var
}

// SortKey is a key of a Sort.
type SortKey struct {
	Expr       Expr
	Descending bool
}

// Sort orders the rows. Rows with equal keys keep their order.
type Sort struct {
	Estimate
	Keys []SortKey
	// Top is set by the planner when only those rows are wanted.
	Top *Page
}

// Page is SKIP and LIMIT. Either may be nil; neither reads a variable. The executor checks
// that their values are integers and not negative.
type Page struct {
	Estimate
	Skip, Limit Expr
	Pos         fault.Pos
}

// Unwind gives a row for each element of List.
type Unwind struct {
	Estimate
	List Expr
	Var  Var
	// Members says to give equivalent elements once, and like IN to refuse what is no list, at Pos.
	Members bool
	Pos     fault.Pos
}

// CallProcedure calls a procedure for each row. Outputs has an entry for each of the
// procedure's outputs, NoVar where it is not yielded. The executor checks the arguments'
// types, and widens an integer given for a float.
type CallProcedure struct {
	Estimate
	Proc    *routine.Procedure
	Args    []Expr
	Outputs []Var
	Pos     fault.Pos
}

// Apply runs Body from each row in turn, as `CALL { }` does, and gives Body's rows. With Unit
// it gives each input row once instead; FOREACH is a unit Apply that starts with an Unwind.
type Apply struct {
	Estimate
	Body Pipeline
	Unit bool
}

// Branch is a part of a Union. Its Outputs become the union's Vars, in order.
type Branch struct {
	Body    Pipeline
	Outputs []Var
}

// Union gives the rows of each branch in turn. It is first in its pipeline, and without ALL a
// Distinct follows it.
type Union struct {
	Estimate
	Branches []Branch
	Vars     []Var
}

// LoadCSV gives a row for each record of a file. Separator is zero for a comma.
type LoadCSV struct {
	Estimate
	Source    Expr
	Headers   bool
	Separator rune
	Var       Var
	Pos       fault.Pos
}

// Parts implements Op.
func (m *Match) Parts() Parts {
	p := itemParts(m.Paths)
	p.Exprs = append(p.Exprs, &m.Where)
	note := func(v Var, bound bool) {
		if bound {
			p.Reads = append(p.Reads, v)
		} else {
			p.Defines = append(p.Defines, v)
		}
	}
	for _, n := range m.Nodes {
		note(n.Var, n.Bound)
	}
	for _, e := range m.Edges {
		note(e.Var, e.Bound)
		if e.Length != nil {
			p.Exprs, p.Locals = append(p.Exprs, &e.Length.Where), append(p.Locals, e.Length.Each)
		}
	}
	return p
}

// Parts implements Op.
func (o *Optional) Parts() Parts { return Parts{Bodies: []*Pipeline{&o.Body}} }

// Parts implements Op.
func (f *Filter) Parts() Parts { return Parts{Exprs: []*Expr{&f.Cond}} }

// Parts implements Op.
func (p *Project) Parts() Parts { return itemParts(p.Items) }

// Parts implements Op.
func (a *Aggregate) Parts() Parts {
	p := itemParts(a.Keys)
	for i, call := range a.Calls {
		p.Exprs, p.Defines = append(p.Exprs, pointers(call.Args)...), append(p.Defines, call.Var)
		if call.Times != nil {
			p.Exprs = append(p.Exprs, &a.Calls[i].Times)
		}
	}
	return p
}

// Parts implements Op.
func (d *Distinct) Parts() Parts { return Parts{Reads: d.Vars} }

// Parts implements Op.
func (s *Sort) Parts() Parts {
	var p Parts
	if s.Top != nil {
		p = s.Top.Parts()
	}
	for i := range s.Keys {
		p.Exprs = append(p.Exprs, &s.Keys[i].Expr)
	}
	return p
}

// Parts implements Op.
func (p *Page) Parts() Parts { return Parts{Exprs: []*Expr{&p.Skip, &p.Limit}} }

// Parts implements Op.
func (u *Unwind) Parts() Parts { return Parts{Exprs: []*Expr{&u.List}, Defines: []Var{u.Var}} }

// Parts implements Op.
func (c *CallProcedure) Parts() Parts { return Parts{Exprs: pointers(c.Args), Defines: c.Outputs} }

// Parts implements Op.
func (a *Apply) Parts() Parts { return Parts{Bodies: []*Pipeline{&a.Body}} }

// Parts implements Op.
func (u *Union) Parts() Parts {
	p := Parts{Defines: u.Vars}
	for i := range u.Branches {
		p.Bodies, p.Reads = append(p.Bodies, &u.Branches[i].Body), append(p.Reads, u.Branches[i].Outputs...)
	}
	return p
}

// Parts implements Op.
func (l *LoadCSV) Parts() Parts { return Parts{Exprs: []*Expr{&l.Source}, Defines: []Var{l.Var}} }

func itemParts(items []Item) Parts {
	var p Parts
	for i := range items {
		p.Exprs, p.Defines = append(p.Exprs, &items[i].Expr), append(p.Defines, items[i].Var)
	}
	return p
}

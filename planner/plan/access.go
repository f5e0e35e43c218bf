package plan

import "github.com/uniq-db/uniq/value"

// Bound is `n.Key Op Value`, where Value does not depend on n.
type Bound struct {
	Key   string
	Op    BinaryOp
	Value Expr
}

// Scan pairs each row with every node that passes Labels. It may leave out row groups in which
// no node can meet all of Bounds; a Filter after it does the exact test.
type Scan struct {
	Estimate
	Var    Var
	Labels *LabelTest
	Bounds []Bound
	// Via lists steps that the node will have to take, so that a partition without such edges
	// can be left out.
	Via []Step
}

// Census multiplies each row's weight by the number of nodes that pass Labels, or with Step by the
// number of edges that it can take from those. It drops the row if that is zero.
type Census struct {
	Estimate
	Labels *LabelTest
	Step   *Step
}

// SeekID pairs each row with the nodes that pass Labels and whose id is in the list IDs.
type SeekID struct {
	Estimate
	Var    Var
	Labels *LabelTest
	IDs    Expr
	// Nodes says that the list has the nodes in place of their ids.
	Nodes bool
}

// Step is a move along one edge to a node that passes Labels.
type Step struct {
	From      Var
	Direction Direction
	Types     *LabelTest
	Labels    *LabelTest
}

// Expand gives a row for each edge that Step can take.
type Expand struct {
	Estimate
	Step
	Edge, To Var
	// Into says that To is bound, and only edges that reach it count.
	Into bool
	// Within, if set, must be able to reach To as well: the two sorted lists are intersected.
	// With Outside, it must not.
	Within  *Step
	Outside bool
}

// Ends defines the nodes at the ends of a bound edge that passes Types: one row, or with
// Either one for each way round.
type Ends struct {
	Estimate
	Edge      Var
	Direction Direction
	Types     *LabelTest
	From, To  Var
}

// Traverse gives a row for each path of variable length. Step's Labels bind the last node only.
type Traverse struct {
	Estimate
	Step
	Length
	Edges, To Var
	// Counted makes Edges their number, in place of their list.
	Counted bool
	// Into says that To is bound, as it always is with Accept.
	Into bool
	// Backward says that the pattern is walked from right to left, so Edges is reversed.
	Backward bool
	// Reach asks for each last node once, and not for Edges.
	Reach bool
	// Pooled lets a Reach give each last node once for all rows, of which nothing else is read.
	Pooled bool
	// Weigh lets the shortest paths to one node be one row with a weight, if their edges are not listed.
	Weigh bool
	// Shared lets one search use several goroutines.
	Shared bool
	// Node is the node that an edge leads to, for Where to read beside Each.
	Node Var
	// Accept, if set, must be true of a path for it to count as a shortest one.
	Accept Expr
}

// HashJoin pairs each row with those of Build whose keys equal its Keys. Build reads no variable
// of the row, and ends in a Tabulate. Without keys it is a cross product.
type HashJoin struct {
	Estimate
	Build Pipeline
	Keys  []Expr
	// Weigh multiplies the row's weight by the number of its partners instead of listing them.
	// Once just keeps the row if it has any.
	Weigh, Once bool
	// FewRows says that Build is expected to give far more rows than come, so that it pays to keep
	// only the partners of the first batch.
	FewRows bool
	// Gives, if set, is all that the rows get from Build, whose other variables may be the row's own.
	Gives VarSet
}

// Tabulate holds the rows of a HashJoin's Build, to be found by their Keys.
type Tabulate struct {
	Estimate
	Keys []Expr
}

// MaskJoin joins on a node alone: it keeps the rows whose Var is among those that Build gives.
// With Weigh it multiplies each row's weight by how often Build gives it, and with Exclude it
// keeps the other rows instead. Build ends in a Collapse.
//
// A row of weight n stands for n equal rows. Weights arise only below an operator that takes
// them in: an Aggregate, a counting Subquery or a weighing MaskJoin.
type MaskJoin struct {
	Estimate
	Var            Var
	Build          Pipeline
	Weigh, Exclude bool
}

// Weigh multiplies each row's weight by Count, and drops the row if that is zero. With
// AtLeastOne, a count of zero leaves the row as it is.
type Weigh struct {
	Estimate
	Count      Expr
	AtLeastOne bool
}

// Collapse gives each node of Var once, and no other variable. With Weigh, the node's weight
// is the sum of those of its rows.
type Collapse struct {
	Estimate
	Var   Var
	Weigh bool
}

// Condense is Collapse for several variables, which need not be nodes. It takes 1 and 1.0 for one
// value, except in the variables of Exact, which is slow unless those are integers, dates or strings.
type Condense struct {
	Estimate
	Vars  []Var
	Exact VarSet
	Weigh bool
}

// Cutoff may drop rows whose Keys come after those of Top's rows, if each distinct combination of them were one row.
// Without Top it goes by the next Sort or Cutoff of its pipeline, whose first keys are its own.
type Cutoff struct {
	Estimate
	Keys []SortKey
	Top  *Page
}

// MostLeaders is the most rows that the Top of a Cutoff may reach to, for it to have any effect.
const MostLeaders = 1024

// Piecewise runs Body, which ends in an Aggregate or a Distinct, to its end for about PieceRows rows
// at a time. No group may have rows that stem from two of its own.
type Piecewise struct {
	Estimate
	Body      Pipeline
	PieceRows int
}

// Parallel runs Body on several workers, each taking a share of the rows or, if Body starts
// with a Scan, of its nodes. If Body ends in an operator that holds its rows back, the workers'
// results are merged; otherwise the rows come out in the order that one worker would give.
type Parallel struct {
	Estimate
	Body Pipeline
	// Backward has the last shares of the rows taken first.
	Backward bool
}

// Disjoint is true when A and B, each an edge or a list of edges, share no edge.
type Disjoint struct {
	A, B Expr
}

func (e *Disjoint) operands() []*Expr { return []*Expr{&e.A, &e.B} }

// Remembered is Body, which reads nothing but Node and has one value for each node. Body is no
// operand, so later rules leave it alone.
type Remembered struct {
	Node Var
	Body Expr
	// Key, if set, is the one property that Body reads. Nodes then share a result if they have the
	// same integer or date there, among the Span values from Least on.
	Key   Expr
	Least value.Value
	Span  int64
}

func (e *Remembered) operands() []*Expr { return nil }

// Parts implements Op.
func (s *Scan) Parts() Parts {
	p := Parts{Defines: []Var{s.Var}}
	for i := range s.Bounds {
		p.Exprs = append(p.Exprs, &s.Bounds[i].Value)
	}
	return p
}

// Parts implements Op.
func (c *Census) Parts() Parts { return Parts{} }

// Parts implements Op.
func (s *SeekID) Parts() Parts { return Parts{Exprs: []*Expr{&s.IDs}, Defines: []Var{s.Var}} }

// Parts implements Op.
func (e *Expand) Parts() Parts {
	p := stepParts(e.From, e.Edge, e.To, e.Into)
	if e.Within != nil {
		p.Reads = append(p.Reads, e.Within.From)
	}
	return p
}

// Parts implements Op.
func (e *Ends) Parts() Parts { return Parts{Reads: []Var{e.Edge}, Defines: []Var{e.From, e.To}} }

// Parts implements Op.
func (t *Traverse) Parts() Parts {
	p := stepParts(t.From, t.Edges, t.To, t.Into)
	p.Exprs, p.Locals = []*Expr{&t.Where, &t.Accept}, []Var{t.Each, t.Node}
	return p
}

func stepParts(from, edge, to Var, into bool) Parts {
	if into {
		return Parts{Reads: []Var{from, to}, Defines: []Var{edge}}
	}
	return Parts{Reads: []Var{from}, Defines: []Var{edge, to}}
}

// Parts implements Op.
func (j *HashJoin) Parts() Parts {
	return Parts{Exprs: pointers(j.Keys), Bodies: []*Pipeline{&j.Build}}
}

// Parts implements Op.
func (t *Tabulate) Parts() Parts { return Parts{Exprs: pointers(t.Keys)} }

// Parts implements Op.
func (j *MaskJoin) Parts() Parts { return Parts{Reads: []Var{j.Var}, Bodies: []*Pipeline{&j.Build}} }

// Parts implements Op.
func (w *Weigh) Parts() Parts { return Parts{Exprs: []*Expr{&w.Count}} }

// Parts implements Op.
func (c *Collapse) Parts() Parts { return Parts{Reads: []Var{c.Var}} }

// Parts implements Op.
func (c *Condense) Parts() Parts { return Parts{Reads: c.Vars} }

// Parts implements Op.
func (c *Cutoff) Parts() Parts { return (&Sort{Keys: c.Keys, Top: c.Top}).Parts() }

// Parts implements Op.
func (p *Parallel) Parts() Parts { return Parts{Bodies: []*Pipeline{&p.Body}} }

// Parts implements Op.
func (p *Piecewise) Parts() Parts { return Parts{Bodies: []*Pipeline{&p.Body}} }

package plan

import (
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/schema/conform"
)

// Probe searches one index: for entries whose first properties are Equal, and whose next is
// among In, lies between Low and High, or starts with Prefix. What is nil sets no condition.
type Probe struct {
	Index             *schema.Index
	Equal             []Expr
	In                Expr
	Low, High, Prefix Expr
	LowOpen, HighOpen bool
	// Either, in a probe without an index, holds probes whose results are united.
	Either []Probe
}

// Operands points to the probe's own expressions, in the order of its fields. Some may be nil.
func (p *Probe) Operands() []*Expr {
	return append(pointers(p.Equal), &p.In, &p.Low, &p.High, &p.Prefix)
}

func appendOperands(exprs []*Expr, probes []Probe) []*Expr {
	for i := range probes {
		exprs = appendOperands(append(exprs, probes[i].Operands()...), probes[i].Either)
	}
	return exprs
}

// Seek pairs each row with the nodes that pass Labels and that the first of Probes finds. It may
// leave out those that a later one does not find. Only equality in a scalar index, in the first
// probe, is exact; a Filter after it tests the other conditions again.
type Seek struct {
	Estimate
	Var    Var
	Labels *LabelTest
	Probes []Probe
	// Ordered has the nodes of the one probe come in the order of its scalar index, and Descending in the reverse.
	Ordered, Descending bool
}

// Parts implements Op.
func (s *Seek) Parts() Parts {
	return Parts{Exprs: appendOperands(nil, s.Probes), Defines: []Var{s.Var}}
}

// Stored is Of in the form in which a declared property would hold it, or as it is if the
// property would refuse it.
type Stored struct {
	Of Expr
	As *conform.Binding
}

func (e *Stored) operands() []*Expr { return []*Expr{&e.Of} }

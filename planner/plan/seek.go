package plan

import "github.com/uniq-db/uniq/schema"

// Probe searches one index: for entries whose first properties are Equal, and whose next is
// among In, lies between Low and High, or starts with Prefix. What is nil sets no condition.
type Probe struct {
	Index             *schema.Index
	Equal             []Expr
	In                Expr
	Low, High, Prefix Expr
	LowOpen, HighOpen bool
}

// Seek pairs each row with the nodes that all Probes find and that pass Labels. Only equality
// in a scalar index is exact; a Filter after it tests the other conditions again.
type Seek struct {
	Estimate
	Var    Var
	Labels *LabelTest
	Probes []Probe
}

// Parts implements Op.
func (s *Seek) Parts() Parts {
	p := Parts{Defines: []Var{s.Var}}
	for i := range s.Probes {
		probe := &s.Probes[i]
		p.Exprs = append(append(p.Exprs, pointers(probe.Equal)...), &probe.In, &probe.Low, &probe.High, &probe.Prefix)
	}
	return p
}

// Package flow is the contract between operators: the batches that they push to one another,
// and the run whose snapshot, memory and cancellation they share.
//
// It is part of the engine and not offered as API.
package flow

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// Batch is some rows. It belongs to the operator that pushes it: the receiver may read it until
// Push returns, must copy what it keeps, and never changes it.
//
// Operators aim at Run.BatchRows rows, but must accept any number.
type Batch struct {
	N    int
	Cols []*batch.Vector
	// Weights is empty, or says for how many equal rows each row stands.
	Weights []int64
}

// Window makes b show the rows of src from one up to another, as Vector.Window does.
func (b *Batch) Window(src *Batch, from, to int) {
	for len(b.Cols) < len(src.Cols) {
		b.Cols = append(b.Cols, &batch.Vector{})
	}
	for i, column := range src.Cols {
		b.Cols[i].Window(column, from, to)
	}
	b.N, b.Weights = to-from, src.Weights[min(from, len(src.Weights)):min(to, len(src.Weights))]
}

// Layout names the variable in each column of a batch.
type Layout []plan.Var

// Column returns the place of a variable, which the planner has made sure is there.
func (l Layout) Column(v plan.Var) int {
	at := slices.Index(l, v)
	if at < 0 {
		panic(fmt.Sprintf("variable %d is read where it is not defined", v))
	}
	return at
}

// Picker makes batches out of some of the columns and rows of others. Out has the columns that
// were kept, then any that its owner added with Add.
type Picker struct {
	Out    Batch
	Layout Layout
	from   []int
	copies []batch.Vector
	rows   []int32
}

// NewPicker keeps the variables of in that are among keep.
func NewPicker(in Layout, keep plan.VarSet) *Picker {
	p := &Picker{}
	for at, v := range in {
		if keep.Has(v) && !slices.Contains(p.Layout, v) {
			p.from, p.Layout = append(p.from, at), append(p.Layout, v)
		}
	}
	p.Out.Cols = make([]*batch.Vector, len(p.from))
	return p
}

// Add appends a column, which its owner fills or replaces, and returns its place.
func (p *Picker) Add(v plan.Var, column *batch.Vector) int {
	p.Layout, p.Out.Cols = append(p.Layout, v), append(p.Out.Cols, column)
	return len(p.Layout) - 1
}

// Keeps reports whether the picker copies anything of in.
func (p *Picker) Keeps(in *Batch) bool { return len(p.from) > 0 || len(in.Weights) > 0 }

// All makes Out show every row of in, without copying.
func (p *Picker) All(in *Batch) *Batch {
	for i, at := range p.from {
		p.Out.Cols[i] = in.Cols[at]
	}
	p.Out.N = in.N
	p.Out.Weights = append(p.Out.Weights[:0], in.Weights...)
	return &p.Out
}

// Take makes Out hold copies of the given rows of in.
func (p *Picker) Take(in *Batch, rows []int32) *Batch { return p.take(in, rows, (*batch.Vector).Take) }

func (p *Picker) take(in *Batch, rows []int32, column func(dst, src *batch.Vector, rows []int32)) *Batch {
	if p.copies == nil {
		p.copies = make([]batch.Vector, len(p.from))
	}
	for i, at := range p.from {
		column(&p.copies[i], in.Cols[at], rows)
		p.Out.Cols[i] = &p.copies[i]
	}
	p.Out.N, p.Out.Weights = len(rows), p.Out.Weights[:0]
	if len(in.Weights) > 0 {
		p.Out.Weights = batch.Resize(p.Out.Weights, len(rows))
		batch.GatherInts(p.Out.Weights, in.Weights, rows)
	}
	return &p.Out
}

// Select is Take for rows in strictly ascending order.
func (p *Picker) Select(in *Batch, rows []int32) *Batch {
	if len(rows) == in.N {
		return p.All(in)
	}
	return p.Take(in, rows)
}

// Range is Take for the rows from one up to another.
func (p *Picker) Range(in *Batch, from, to int) *Batch {
	if to-from == in.N {
		return p.All(in)
	}
	p.rows = Sequence(p.rows, from, to)
	return p.Take(in, p.rows)
}

// Repeat is Take for one row, n times.
func (p *Picker) Repeat(in *Batch, row, n int) *Batch {
	if !p.Keeps(in) {
		p.Out.N, p.Out.Weights = n, p.Out.Weights[:0]
		return &p.Out
	}
	p.rows = batch.Resize(p.rows, n)
	if n > 0 {
		p.rows[0] = int32(row)
		batch.Repeat(p.rows)
	}
	return p.take(in, p.rows, (*batch.Vector).TakeSame)
}

// Sequence fills dst with the numbers from one up to another.
func Sequence(dst []int32, from, to int) []int32 {
	dst = batch.Resize(dst, to-from)
	for i := range dst {
		dst[i] = int32(from + i)
	}
	return dst
}

// Bit is 1 for true. Adding it to an index selects rows without a branch to mispredict.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

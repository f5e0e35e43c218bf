package eval

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// ListBuilder makes a list for each row of a batch, out of elements that come in order of row.
type ListBuilder struct {
	worker  *flow.Worker
	account *flow.Account
	items   batch.Vector
	bytes   int64
	// ends[row+1] counts a row's elements.
	ends []int32
}

// ListBuilder returns one that charges the operator being compiled.
func (c *Compiler) ListBuilder() *ListBuilder {
	return &ListBuilder{worker: c.Worker, account: c.account()}
}

// Begin starts so many empty lists, in the memory of spent.Lists unless that is nil.
func (l *ListBuilder) Begin(spent *batch.Vector, rows int) {
	l.account.Release()
	l.items, l.ends = spent.ListMemory(batch.Null, rows)
	l.bytes = 0
}

// Add takes elements. Count must follow for each of them.
func (l *ListBuilder) Add(elements *batch.Vector) error {
	if l.items.N+elements.N > math.MaxInt32 {
		return flow.ErrTooManyRows
	}
	bytes := elements.Bytes()
	l.bytes += bytes
	if err := l.worker.Env(l.account).Reserve(flow.GrowthFactor * (bytes + value.SlotSize*int64(elements.N))); err != nil {
		return err
	}
	l.items.Append(elements)
	return nil
}

// Count gives the next element to a row.
func (l *ListBuilder) Count(row int) { l.ends[row+1]++ }

// Finish makes out hold the lists.
func (l *ListBuilder) Finish(out *batch.Vector) {
	for row := range l.ends[1:] {
		l.ends[row+1] += l.ends[row]
	}
	out.LoadLists(&l.items, l.bytes, l.ends)
}

package group

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// lists is collect. It keeps the values as they come, typed, until a collector makes the lists.
type lists struct {
	account *flow.Account
	values  flow.Store
	owners  []int32
	trail   flow.Trail
	// bytes is what the values take.
	bytes int64
	// The list of group g has the number base+g in all.
	all  *batch.Lists
	base int

	rows  []int32
	taken flow.Batch
}

func (l *lists) resize(groups int) (int64, error) {
	if groups == 0 {
		l.values.Rewind()
		l.trail.Reset()
		l.owners, l.all, l.bytes = l.owners[:0], nil, 0
	}
	return 8 * int64(groups), nil
}

func (l *lists) begin(task int) { l.trail.Begin(task, len(l.owners)) }

func (l *lists) add(in input) (err error) {
	v, kept := in.args[0], &flow.Batch{N: in.n, Cols: in.args}
	if len(v.Nulls) != 0 || v.Kind == batch.Null || v.Kind == batch.Boxed {
		l.rows = slices.DeleteFunc(flow.Sequence(l.rows, 0, in.n), func(row int32) bool { return v.IsNull(int(row)) })
		kept = &l.taken
		takeRows(kept, in.args, l.rows)
		kept.Cols[0].Nulls = kept.Cols[0].Nulls[:0]
	}
	if kept.N == 0 {
		return nil
	}
	// Should a list be boxed, that takes a slot and, for most kinds, as much again.
	if err := in.env.Reserve(int64(kept.N) * (2*value.SlotSize + 4*flow.GrowthFactor)); err != nil {
		return err
	}
	known := len(l.owners)
	if l.owners, err = flow.Lengthen(l.account, l.owners, known+kept.N); err != nil {
		return err
	}
	switch owners := l.owners[known:]; {
	case in.groups == nil:
		clear(owners)
	case kept.N == in.n:
		copy(owners, in.groups)
	default:
		batch.Gather(owners, in.groups, l.rows)
	}
	before := l.account.Held()
	err = l.values.Append(kept, l.account)
	l.bytes += (l.account.Held() - before) / flow.GrowthFactor
	return err
}

// merge leaves the values where they are, for the collector.
func (l *lists) merge(states, []int32, []int32) error { return nil }

func (l *lists) finish(*flow.Worker) error { return nil }

func (l *lists) results(groups []int32, out *batch.Vector) error {
	out.Reset(batch.List, len(groups))
	out.Lists = l.all
	for i, g := range groups {
		out.Ints[i] = int64(l.base) + int64(g)
	}
	return nil
}

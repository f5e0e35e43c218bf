package group

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// lists is collect. It keeps the values as they come, typed, and at the end boxes them into one
// slice that all the groups' lists are cut from.
type lists struct {
	account *flow.Account
	values  flow.Store
	owners  []int32
	// ends holds each group's count, and after finish where its list ends in all.
	ends []int
	all  value.List

	rows  []int32
	taken flow.Batch
}

func (l *lists) resize(groups int) int64 {
	if l.ends = extended(l.ends, groups); groups == 0 {
		l.values.Rewind()
		l.owners, l.all = l.owners[:0], nil
	}
	return 8 * int64(groups)
}

func (l *lists) add(in input) error {
	v, kept := in.args[0], &flow.Batch{N: in.n, Cols: in.args}
	l.rows = flow.Sequence(l.rows, 0, in.n)
	if len(v.Nulls) != 0 || v.Kind == batch.Null || v.Kind == batch.Boxed {
		l.rows, kept = slices.DeleteFunc(l.rows, func(row int32) bool { return v.IsNull(int(row)) }), &l.taken
		takeRows(kept, in.args, l.rows)
	}
	// Boxing will take a slot and, for most kinds, as much again.
	if err := l.account.Reserve(int64(kept.N) * (2*value.SlotSize + 4*flow.GrowthFactor)); err != nil {
		return err
	}
	known := len(l.owners)
	l.owners = extended(l.owners, known+kept.N)
	for i, row := range l.rows {
		g := in.group(int(row))
		l.owners[known+i] = g
		l.ends[g]++
	}
	return l.values.Append(kept, l.account)
}

func (l *lists) merge(env *function.Env, other states, from, to []int32) error {
	o := other.(*lists)
	if o.values.N == 0 {
		return nil
	}
	own := slices.Repeat([]int32{Absent}, len(o.ends))
	for i, g := range from {
		own[g] = to[i]
	}
	var rows, groups []int32
	for row, g := range o.owners {
		if own[g] != Absent {
			rows, groups = append(rows, int32(row)), append(groups, own[g])
		}
	}
	var moved flow.Batch
	takeRows(&moved, o.values.Cols, rows)
	return l.add(input{env: env, n: len(rows), groups: groups, args: moved.Cols})
}

func (l *lists) finish(env *function.Env) error {
	start := 0
	for g, count := range l.ends {
		l.ends[g], start = start, start+count
	}
	order := make([]int32, start)
	for row, g := range l.owners {
		order[l.ends[g]] = int32(row)
		l.ends[g]++
	}
	l.all = make(value.List, start)
	for from := 0; from < len(order); from += flow.DefaultBatchRows {
		takeRows(&l.taken, l.values.Cols, order[from:min(from+flow.DefaultBatchRows, len(order))])
		l.taken.Cols[0].GetAll(l.all[from:])
		if err := env.Check(); err != nil {
			return err
		}
	}
	return nil
}

func (l *lists) results(from, to int, out *batch.Vector) error {
	out.Reset(batch.Boxed, to-from)
	for g := from; g < to; g++ {
		start := 0
		if g > 0 {
			start = l.ends[g-1]
		}
		out.Vals[g-from] = l.all[start:l.ends[g]:l.ends[g]]
	}
	return nil
}

package group

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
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

	rows, order []int32
	taken       flow.Batch
}

func (l *lists) resize(groups int) (_ int64, err error) {
	if l.ends, err = flow.Extend(l.account.Run(), l.ends, groups); groups == 0 {
		l.values.Rewind()
		clear(l.owners)
		l.owners, l.all = l.owners[:0], nil
	}
	return 8 * int64(groups), err
}

func (l *lists) add(in input) (err error) {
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
	if l.owners, err = flow.Extend(l.account.Run(), l.owners, known+kept.N); err != nil {
		return err
	}
	for i, row := range l.rows {
		g := in.group(int(row))
		l.owners[known+i] = g
		l.ends[g]++
	}
	return l.values.Append(kept, l.account)
}

func (l *lists) finish(w *flow.Worker) (err error) {
	start := 0
	for g, count := range l.ends {
		l.ends[g], start = start, start+count
	}
	if l.order, err = flow.Resize(w.Run, l.order, start); err != nil {
		return err
	}
	for row, g := range l.owners {
		l.order[l.ends[g]] = int32(row)
		l.ends[g]++
		if row%flow.PieceRows == 0 && w.Check() != nil {
			return w.Check()
		}
	}
	if l.all, err = flow.Resize(w.Run, value.List{}, start); err != nil || start == 0 {
		return err
	}
	if start <= w.StretchRows() {
		return l.box(w, &l.taken, 0, start)
	}
	return flow.ShareRows(w, start, l.box)
}

func (l *lists) box(_ *flow.Worker, taken *flow.Batch, from, to int) error {
	takeRows(taken, l.values.Cols, l.order[from:to])
	taken.Cols[0].GetAll(l.all[from:])
	return nil
}

func (l *lists) results(groups []int32, out *batch.Vector) error {
	out.Reset(batch.Boxed, len(groups))
	for i, g := range groups {
		start := 0
		if g > 0 {
			start = l.ends[g-1]
		}
		out.Vals[i] = l.all[start:l.ends[g]:l.ends[g]]
	}
	return nil
}

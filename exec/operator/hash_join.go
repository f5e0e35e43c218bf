package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// joinTable is the rows of a join's build side, grouped by their keys.
type joinTable struct {
	account *flow.Account
	keys    *group.Table
	rows    flow.Store
	groups  []int32
	// The rows of group g are members[starts[g]:starts[g+1]].
	starts, members []int32
	// wanted, unless it is empty, holds the only keys whose rows are kept.
	wanted *group.Table
	prober group.Prober
	found  []int32
}

type hashJoin struct {
	scaler
	weighs bool
	keys   *eval.List
	shared *flow.Shared[*joinTable]
	// build makes a table for the given keys, or with nil for any.
	build func(wanted []*batch.Vector) (*joinTable, error)
	// few is FewRows, and served the last run of the statement in which a batch has come.
	few    bool
	served uint64

	prober         group.Prober
	groups, theirs []int32
	columns        []batch.Vector
}

func (c *compiler) hashJoin(op *plan.HashJoin, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	j := &hashJoin{
		scaler: scaler{link: c.link(), picker: flow.NewPicker(in, live)},
		weighs: op.Weigh, few: op.FewRows, keys: c.exprs.CompileAll(op.Keys, in), shared: sharedBy[flow.Shared[*joinTable]](c.Program, op),
	}
	kept := op.Build.Defines().Intersect(live)
	j.columns = make([]batch.Vector, kept.Len())
	var order flow.Layout
	for v := range kept.All() {
		j.picker.Add(v, &j.columns[len(order)])
		order = append(order, v)
	}
	var build *chain
	table := &joinTable{account: c.account()}
	j.build = func(wanted []*batch.Vector) (*joinTable, error) {
		if build == nil {
			build = c.joinBuild(op, order, table)
		}
		table.account.Release()
		table.keys.Reset()
		table.rows.Reset()
		clear(table.groups)
		table.groups = table.groups[:0]
		if table.wanted.Reset(); wanted != nil {
			table.found = batch.Resize(table.found, wanted[0].N)
			if err := table.wanted.Assign(wanted, table.found); err != nil {
				return nil, err
			}
		}
		if err := build.run(oneRow); err != nil {
			return nil, err
		}
		return table, table.index(len(op.Keys) > 0)
	}
	return j, j.picker.Layout
}

// joinBuild returns the chain that fills table with the variables of order.
func (c *compiler) joinBuild(op *plan.HashJoin, order flow.Layout, table *joinTable) *chain {
	table.keys, table.wanted = group.NewTable(table.account), group.NewTable(table.account)
	var partners *flow.Picker
	var keys *eval.List
	var places []int
	var payload flow.Batch
	wanted := plan.ExprReads(op.BuildKeys...).With(order...)
	build := c.chain(op.Build, nil, wanted, func(b *flow.Batch) error {
		vectors, err := keys.Eval(b)
		if err == nil && table.wanted.Len() > 0 {
			rows := table.wantedRows(vectors)
			if len(rows) == 0 {
				return nil
			}
			b = partners.Select(b, rows)
			vectors, err = keys.Eval(b)
		}
		if err != nil {
			return err
		}
		payload.N, payload.Cols = b.N, payload.Cols[:0]
		for _, at := range places {
			payload.Cols = append(payload.Cols, b.Cols[at])
		}
		return table.add(vectors, &payload)
	})
	keys, partners = c.exprs.CompileAll(op.BuildKeys, build.out), flow.NewPicker(build.out, plan.SetOf(build.out...))
	for _, v := range order {
		places = append(places, build.out.Column(v))
	}
	return build
}

func (t *joinTable) wantedRows(keys []*batch.Vector) []int32 {
	t.found = batch.Resize(t.found, keys[0].N)
	t.prober.Find(t.wanted, keys, t.found)
	n := 0
	for row, g := range t.found {
		t.found[n] = int32(row)
		n += flow.Bit(g != group.Absent)
	}
	return t.found[:n]
}

func (t *joinTable) add(keys []*batch.Vector, payload *flow.Batch) (err error) {
	if err := t.account.Reserve(16 * int64(payload.N)); err != nil {
		return err
	}
	if err := t.rows.Append(payload, t.account); err != nil {
		return err
	}
	if t.groups, err = flow.Extend(t.account.Run(), t.groups, len(t.groups)+payload.N); err != nil {
		return err
	}
	groups := t.groups[len(t.groups)-payload.N:]
	if len(keys) == 0 {
		return nil
	}
	if err := t.keys.Assign(keys, groups); err != nil {
		return err
	}
	// Null, NaN and lists that hold them are grouped with their like, but equal nothing.
	for _, key := range keys {
		if len(key.Nulls) == 0 && key.Kind != batch.Null && key.Kind < batch.Float || key.IsText() && len(key.Nulls) == 0 {
			continue
		}
		for i := range groups {
			if v := key.Get(i); value.Equal(v, v) != value.True {
				groups[i] = group.Absent
			}
		}
	}
	return nil
}

func (t *joinTable) index(keyed bool) (err error) {
	run, count := t.account.Run(), 1
	if keyed {
		count = t.keys.Len()
	}
	if t.starts, err = flow.Extend(run, t.starts, 0); err == nil {
		t.starts, err = flow.Extend(run, t.starts, count+2)
	}
	if err == nil {
		t.members, err = flow.Resize(run, t.members, len(t.groups))
	}
	for from := 0; from < len(t.groups) && err == nil; from, err = from+flow.PieceRows, run.Check() {
		for _, g := range t.groups[from:min(from+flow.PieceRows, len(t.groups))] {
			if g != group.Absent {
				t.starts[g+2]++
			}
		}
	}
	for g := 2; g < len(t.starts); g++ {
		t.starts[g] += t.starts[g-1]
	}
	for from := 0; from < len(t.groups) && err == nil; from, err = from+flow.PieceRows, run.Check() {
		for i, g := range t.groups[from:min(from+flow.PieceRows, len(t.groups))] {
			if g != group.Absent {
				t.members[t.starts[g+1]] = int32(from + i)
				t.starts[g+1]++
			}
		}
	}
	return err
}

// tableFor returns a table that has the partners of a batch.
func (j *hashJoin) tableFor(b *flow.Batch) (*joinTable, error) {
	first := j.served != j.worker.ID
	if j.served = j.worker.ID; first && j.few && j.worker.Parent == nil {
		// If the keys cannot be computed, that matters only should there be partners.
		if keys, err := j.keys.Eval(b); err == nil {
			return j.build(keys)
		}
	}
	return j.shared.Get(j.worker.Run, func() (*joinTable, error) { return j.build(nil) })
}

func (j *hashJoin) Push(b *flow.Batch) error {
	table, err := j.tableFor(b)
	if err != nil || table.rows.N == 0 {
		return err
	}
	keys, err := j.keys.Eval(b)
	if err != nil {
		return err
	}
	j.groups = batch.Resize(j.groups, b.N)
	if clear(j.groups); len(keys) > 0 {
		j.prober.Find(table.keys, keys, j.groups)
	}
	if j.weighs {
		j.factors = batch.Resize(j.factors, b.N)
		for i, g := range j.groups {
			j.factors[i] = int64(len(table.partners(g)))
		}
		return j.scale(b, j.factors, true)
	}
	j.rows, j.theirs = j.rows[:0], j.theirs[:0]
	for row, g := range j.groups {
		for _, partner := range table.partners(g) {
			j.rows, j.theirs = append(j.rows, int32(row)), append(j.theirs, partner)
			if len(j.rows) == j.worker.BatchRows {
				if err := j.flush(b, table); err != nil {
					return err
				}
			}
		}
	}
	return j.flush(b, table)
}

func (t *joinTable) partners(g int32) []int32 {
	if g == group.Absent {
		return nil
	}
	return t.members[t.starts[g]:t.starts[g+1]]
}

func (j *hashJoin) flush(b *flow.Batch, table *joinTable) error {
	if err := j.worker.Check(); err != nil {
		return err
	}
	for i := range j.columns {
		j.columns[i].Take(table.rows.Cols[i], j.theirs)
	}
	out := j.picker.Take(b, j.rows)
	j.rows, j.theirs = j.rows[:0], j.theirs[:0]
	return j.emit(out)
}

package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

type hashJoin struct {
	scaler
	inquiry
	op   *plan.HashJoin
	keys *eval.List
	// kept is what is read of the build side.
	kept     plan.VarSet
	compiler *compiler
	shared   *sharedBuild[*group.Index]
	// wanted is set for FewRows, and buildWanted makes an index for its keys alone. served is the last
	// run of the statement in which a batch has come.
	wanted      *group.Index
	buildWanted func() (*group.Index, error)
	served      uint64

	prober                  group.Prober
	groups, matched, theirs []int32
	columns                 []batch.Vector
}

func (c *compiler) hashJoin(op *plan.HashJoin, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	j := &hashJoin{
		scaler:  scaler{link: c.link(), picker: flow.NewPicker(in, live)},
		inquiry: inquiry{in: in}, op: op, keys: c.exprs.CompileAll(op.Keys, in),
		kept: plan.Defines(op).Intersect(live), compiler: c, shared: sharedBy[sharedBuild[*group.Index]](c.Program, op),
	}
	if op.FewRows {
		j.wanted = group.NewIndex(len(op.Keys), c.account())
	}
	j.columns = make([]batch.Vector, 0, j.kept.Len())
	for v := range j.kept.All() {
		j.columns = append(j.columns, batch.Vector{})
		j.picker.Add(v, &j.columns[len(j.columns)-1])
	}
	return j, j.picker.Layout
}

// compileBuild returns what makes an index for the keys in wanted, or with nil for any.
func (j *hashJoin) compileBuild(c *compiler, wanted *group.Index) func() (*group.Index, error) {
	build := c.chain(j.op.Build, nil, j.kept, nil)
	last := build.holder().(*tabulate)
	last.kept, last.wanted = true, wanted
	return func() (*group.Index, error) {
		last.index.Reset()
		return last.index, build.run(oneRow)
	}
}

// indexFor returns an index that has the partners of a batch.
func (j *hashJoin) indexFor(b *flow.Batch) (*group.Index, error) {
	first := j.served != j.worker.ID
	if j.served = j.worker.ID; first && j.wanted != nil && j.worker.Parent == nil {
		// If the keys cannot be computed, that matters only should there be partners.
		if keys, err := j.keys.Eval(b); err == nil {
			j.wanted.Reset()
			if err := j.wanted.Add(&flow.Batch{N: b.N, Cols: keys}, nil); err != nil || j.wanted.Rows.N == 0 {
				return j.wanted, err
			}
			if err := j.wanted.Seal(j.worker, nil); err != nil {
				return nil, err
			}
			if j.buildWanted == nil {
				j.buildWanted = j.compileBuild(j.compiler, j.wanted)
			}
			return j.buildWanted()
		}
	}
	return j.shared.get(j.compiler.Program, j.worker, func(c *compiler) func() (*group.Index, error) { return j.compileBuild(c, nil) })
}

func (j *hashJoin) Push(b *flow.Batch) error {
	index, err := j.indexFor(b)
	if err != nil || index.Rows.N == 0 {
		return err
	}
	keys, err := j.keys.Eval(b)
	if err != nil {
		return err
	}
	j.groups = batch.Resize(j.groups, b.N)
	j.prober.Match(index, keys, j.groups)
	if j.op.Weigh || j.op.Once {
		j.factors = batch.Resize(j.factors, b.N)
		for i, g := range j.groups {
			j.factors[i] = int64(len(index.Members(g)))
		}
		return j.scale(b, j.factors, j.op.Weigh)
	}
	j.rows, j.theirs = j.rows[:0], j.theirs[:0]
	j.matched = batch.Resize(j.matched, b.N)
	n := 0
	for row, g := range j.groups {
		j.matched[n] = int32(row)
		n += flow.Bit(g != group.Absent)
	}
	if heads, unique := index.OnlyMembers(); unique {
		j.theirs = batch.Resize(j.theirs, n)
		batch.Gather(j.theirs, j.groups, j.matched[:n])
		batch.Gather(j.theirs, heads, j.theirs)
		return j.pair(j.picker.Select(b, j.matched[:n]), index)
	}
	rows := j.matched[:n]
	j.prober.Warm(index, j.groups)
	for from, to := 0, j.firstRound(); len(rows) > 0; from, to = to, to*roundGrowth {
		if err := j.list(b, index, rows, from, to); err != nil || j.counts == nil {
			return err
		}
		n = 0
		for _, row := range rows {
			rows[n] = row
			n += flow.Bit(len(index.Members(j.groups[row])) > to && j.isOpen(b, row))
		}
		rows = rows[:n]
	}
	return nil
}

// list pairs some rows with their partners from one place up to another.
func (j *hashJoin) list(b *flow.Batch, index *group.Index, rows []int32, from, to int) error {
	size := j.worker.BatchRows
	j.rows, j.theirs = slices.Grow(j.rows, size), slices.Grow(j.theirs, size)
	for ; len(rows) > 0; rows = rows[1:] {
		if from == 0 && to >= group.FewMembers {
			if rows = j.listFew(index, rows); len(rows) == 0 {
				break
			}
		}
		partners := index.Members(j.groups[rows[0]])
		for partners = partners[from:min(to, len(partners))]; len(partners) > 0; {
			known := len(j.rows)
			n := copy(j.theirs[known:size], partners)
			j.rows, j.theirs, partners = j.rows[:known+n], j.theirs[:known+n], partners[n:]
			j.rows[known] = rows[0]
			if batch.Repeat(j.rows[known:]); len(j.rows) == size {
				if err := j.flush(b, index); err != nil {
					return err
				}
			}
		}
	}
	return j.flush(b, index)
}

// listFew pairs rows with all their partners, while those are few and the batch has room, and returns the rows that are
// left. Writing as many places for each spares the branches that their numbers would mislead.
func (j *hashJoin) listFew(index *group.Index, rows []int32) []int32 {
	size, n := j.worker.BatchRows, len(j.rows)
	own, theirs := j.rows[:size], j.theirs[:size]
	for ; len(rows) > 0 && n+group.FewMembers < size; rows = rows[1:] {
		r := rows[0]
		partners := index.Members(j.groups[r])
		if len(partners) > group.FewMembers {
			break
		}
		at := (*[group.FewMembers]int32)(own[n:])
		at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7] = r, r, r, r, r, r, r, r
		few := [group.FewMembers]int32(partners[:group.FewMembers])
		*(*[group.FewMembers]int32)(theirs[n:]) = few
		n += len(partners)
	}
	j.rows, j.theirs = own[:n], theirs[:n]
	return rows
}

func (j *hashJoin) flush(b *flow.Batch, index *group.Index) error {
	out := j.picker.Take(b, j.rows)
	j.rows = j.rows[:0]
	return j.pair(out, index)
}

// pair passes on out, with the columns of its rows' partners.
func (j *hashJoin) pair(out *flow.Batch, index *group.Index) error {
	if err := j.worker.Check(); err != nil {
		return err
	}
	for i := range j.columns {
		j.columns[i].Take(index.Rows.Cols[len(j.keys.Vectors)+i], j.theirs)
	}
	j.theirs = j.theirs[:0]
	return j.emit(out)
}

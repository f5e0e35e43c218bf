package eval

import (
	"cmp"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// membership is the kernel of IN for a list that is the same in every row.
type membership struct {
	worker  *flow.Worker
	account *flow.Account
	// fixed says that the list is the same throughout a run.
	fixed bool

	runID uint64
	list  value.List
	// set and boxed are built once enough rows have been tested against list to pay for them.
	tested  int
	set     *valueSet
	boxed   *boxedSet
	strings []string

	equal         comparison
	element, same batch.Vector
}

func (m *membership) compute(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	x := args[0]
	if args[1].Kind == batch.Document {
		return inArrays(x, args[1], out)
	}
	if lists := args[1]; lists.Kind == batch.List {
		// A set pays only for a long list that all rows have.
		if len(lists.Nulls) != 0 || typedLength(lists, 0) < 8 || wide.DifferingBits(lists.Ints) != 0 {
			return inOwnLists(env, x, lists, out)
		}
		if err := lists.BoxLists(env.Check); err != nil {
			return false, err
		}
	}
	list, ok := m.listOf(args[1])
	if ok && (x.Kind == batch.Bool || x.FieldsDecide(x) && len(list) <= mostCompared) {
		return m.compareWithEach(env, x, list, out)
	}
	if !ok || x.Kind == batch.Null {
		return false, nil
	}
	if m.runID != m.worker.ID || !m.fixed && !sameList(list, m.list) {
		m.account.Release()
		m.runID, m.list, m.tested, m.set, m.boxed = m.worker.ID, list, 0, nil, nil
	}
	if m.tested += x.N; m.tested < 16 || len(list) == 0 {
		return false, nil
	}
	if x.Kind > batch.Dict {
		return true, m.testBoxed(x, out)
	}
	if m.set == nil {
		if err := m.account.Reserve(48 * int64(len(list))); err != nil {
			return false, err
		}
		m.set = newValueSet(list)
	}
	out.Reset(batch.Bool, x.N)
	switch {
	case x.IsText():
		for i, s := range x.Strings(&m.strings) {
			out.Bools[i] = m.set.outlines[outline(s)] && m.set.strings[s]
		}
	case x.Kind == batch.Float:
		for i, f := range x.Floats {
			out.Bools[i] = m.set.outlines[floatOutline(f)] && m.set.floats[f]
		}
	default:
		m.set.ints[x.Kind].test(x.Ints, out.Bools)
	}
	if out.InheritNulls(x); m.set.hasNull {
		nulls := out.NullMask()
		for i, found := range out.Bools {
			nulls[i] = nulls[i] || !found
		}
	}
	return true, nil
}

func (m *membership) testBoxed(x, out *batch.Vector) error {
	if m.boxed == nil {
		if err := m.account.Reserve(80 * int64(len(m.list))); err != nil {
			return err
		}
		m.boxed = newBoxedSet(m.list)
	}
	out.Reset(batch.Bool, x.N)
	for i := range out.Bools {
		found, err := m.boxed.has(x.Get(i))
		if err = cmp.Or(err, m.worker.Check()); err != nil {
			return err
		}
		if out.Bools[i] = found == value.True; found == value.Unknown {
			out.Nullify(i)
		}
	}
	return nil
}

// mostCompared is the longest list whose elements are quicker to compare typed fields with than to look up boxed.
const mostCompared = 8

// compareWithEach serves booleans and short lists.
func (m *membership) compareWithEach(env *function.Env, x *batch.Vector, list value.List, out *batch.Vector) (bool, error) {
	out.Reset(batch.Bool, x.N)
	clear(out.Bools)
	for _, element := range list {
		m.element.Fill(element, x.N)
		if done, err := m.equal.compute(env, []*batch.Vector{x, &m.element}, &m.same); !done || m.same.Kind != batch.Bool {
			return false, err
		}
		wide.AndNot(m.same.Bools, m.same.Nulls)
		wide.Or(out.Bools, m.same.Bools)
		out.InheritNulls(&m.same)
		if err := env.Check(); err != nil {
			return false, err
		}
	}
	wide.AndNot(out.Nulls, out.Bools[:len(out.Nulls)])
	return true, nil
}

// listOf returns the list that every row has, if they have the same, as those of a List vector must.
func (m *membership) listOf(v *batch.Vector) (value.List, bool) {
	if v.Kind == batch.List {
		return v.Get(0).(value.List), true
	}
	if v.Kind != batch.Boxed {
		return nil, false
	}
	list, ok := v.Vals[0].(value.List)
	if ok && !v.Const {
		ok = !slices.ContainsFunc(v.Vals, func(other value.Value) bool {
			otherList, isList := other.(value.List)
			return !isList || !sameList(list, otherList)
		})
	}
	return list, ok
}

// sameList reports whether a and b are one list in memory.
func sameList(a, b value.List) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

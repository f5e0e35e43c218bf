package storage

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func sumNumbers(s *Snapshot) (total int64) {
	var numbers batch.Vector
	succeed(s.EachNodeBatch(1, func(ids *batch.Vector) error {
		err := s.ReadProperty(1, ids, &numbers)
		for _, n := range numbers.Ints {
			total += n
		}
		return err
	}))
	return total
}

func TestBadValuesAreRefused(t *testing.T) {
	st := openStore(t, InMemory, Options{MaxValueBytes: 100_000, MaxNesting: 2})
	for _, c := range []struct {
		v     value.Value
		kind  fault.Kind
		words string
	}{
		{value.VID(0), fault.Type, "cannot hold"},
		{value.List{value.Map{}}, fault.Type, "list of maps"},
		{value.String(strings.Repeat("x", 100_001)), fault.Limit, "k0"},
		{make(value.Vector, schema.MaxDimensions+1), fault.Limit, "dimensions"},
		{value.Map{"a": value.Map{"b": value.Map{"c": nil}}}, fault.Limit, "2"},
	} {
		tx := must(st.Begin(t.Context()))
		addModelNames(tx)
		expectFault(t, failure(tx.SetProperty(addNumbered(tx, 1), 1, c.v)), c.kind, c.words)
		expectFault(t, failure(tx.CreateNode(nil, []Property{{1, c.v}})), c.kind, c.words)
		column := Column{1, &batch.Vector{}}
		column.Values.Load([]value.Value{nil, c.v})
		_, err := must(tx.LoadNodes(t.Context(), nil)).Append(2, []Column{column})
		if row, ok := errors.AsType[*RowError](err); !ok || row.Row != 1 {
			t.Errorf("loading gave %v, which does not name row 1", err)
		}
		expectFault(t, err, c.kind, c.words)
		tx.Rollback()
	}
}

func TestDeletingANodeWaitsForItsEdges(t *testing.T) {
	st := openStore(t, InMemory, Options{})
	update(t, st, func(tx *Tx) {
		a, b := addNumbered(tx, 1), addNumbered(tx, 2)
		edge, point := must(tx.CreateEdge(1, a, b, nil)), tx.Savepoint()
		_, _, err := tx.DeleteNode(b, false)
		succeed(err)
		expectFault(t, tx.EndStatement(), fault.Constraint, "still has relationships")
		tx.RollbackTo(point)

		_, _, err = tx.DeleteNode(b, false)
		succeed(err)
		must(tx.DeleteEdge(edge))
		expectFault(t, failure(tx.SetProperty(b, 1, value.Int(1))), fault.EntityNotFound, "deleted")
		expectFault(t, failure(tx.AddLabel(b, 2)), fault.EntityNotFound, "deleted")
		expectFault(t, failure(tx.CreateEdge(1, a, b, nil)), fault.EntityNotFound, "deleted")
		point = tx.Savepoint()
		loader := must(tx.LoadEdges(t.Context(), 1))
		succeed(loader.Append([]value.VID{a}, []value.VID{b}, nil))
		expectFault(t, loader.Close(), fault.EntityNotFound, "deleted")
		tx.RollbackTo(point)
	})
	if s := latest(t, st); s.Nodes(1).Count() != 1 || s.EdgeTypes() != nil {
		t.Errorf("%d nodes and the types %v are left", s.Nodes(1).Count(), s.EdgeTypes())
	}
}

func TestHiddenLabelsAndTypesAreUnseen(t *testing.T) {
	st := openStore(t, InMemory, Options{})
	var both, hidden value.VID
	update(t, st, func(tx *Tx) {
		both, hidden = must(tx.CreateNode([]value.LabelID{1, 2}, nil)), must(tx.CreateNode([]value.LabelID{2, 1}, nil))
		for _, edge := range []value.Edge{{Src: both, Dst: both}, {Src: both, Dst: hidden}, {Src: hidden, Dst: hidden}} {
			must(tx.CreateEdge(1, edge.Src, edge.Dst, nil))
			must(tx.CreateEdge(2, edge.Src, edge.Dst, nil))
		}
		for _, owner := range []schema.Owner{{Name: "L1"}, {Name: "T1", Edge: true}} {
			succeed(tx.SetCatalog(t.Context(), must(tx.View().Catalog().WithDefinition(schema.Definition{Owner: owner, State: schema.Hidden}))))
		}
	})
	s, first := latest(t, st), []value.LabelID{1}
	for claim, holds := range map[string]bool{
		"partitions": slices.Equal(s.Partitions(), first) && slices.Equal(s.LabelPartitions(1), first) && s.LabelPartitions(2) == nil,
		"labels":     slices.Equal(s.Labels(both), first) && !s.HasLabel(both, 2) && !s.HasLabel(hidden, 1) && !s.NodeExists(hidden),
		"types":      slices.Equal(s.EdgeTypes(), []value.TypeID{1}) && s.Adjacencies(2, Outgoing, 1) == nil && !s.EdgeExists(value.MakeEID(2, 0)),
		"edges":      s.Edges(1).Count() == 1 && s.SelfLoops(1) == 1 && len(s.Adjacencies(1, Outgoing, 1)) == 1,
		"unhidden":   len(s.Unhidden().Labels(hidden)) == 2 && s.Unhidden().Edges(2).Count() == 3,
	} {
		if !holds {
			t.Errorf("hiding is wrong for %s", claim)
		}
	}
	update(t, st, func(tx *Tx) {
		if _, edges, err := tx.DeleteNode(both, true); edges != 4 || err != nil {
			t.Errorf("detaching took %d edges: %v", edges, err)
		}
	})
}

func TestReadsBetweenWritesSeldomMerge(t *testing.T) {
	const nodes, rounds = 20000, 200
	st := openStore(t, InMemory, Options{})
	update(t, st, func(tx *Tx) {
		for range nodes {
			addNumbered(tx, 0)
		}
	})
	succeed(st.Checkpoint(t.Context()))
	update(t, st, func(tx *Tx) {
		bases := map[*propertyBase]bool{}
		for n := range int64(rounds) {
			must(tx.SetProperty(value.MakeVID(1, uint32(n*97)), 1, value.Int(1)))
			if total := sumNumbers(tx.View()); total != n+1 {
				t.Fatalf("the total is %d after %d writes", total, n+1)
			}
			bases[tx.View().Nodes(1).cell(1, 0).base] = true
		}
		if len(bases) < 2 || len(bases) > rounds/15 {
			t.Errorf("%d rounds merged %d times", rounds, len(bases)-1)
		}
	})
}

func TestRowsFindTheirKeysAmongMany(t *testing.T) {
	const nodes, keys = 2000, 300
	st := openStore(t, InMemory, Options{GroupShift: 10})
	name := func(n uint32) string { return fmt.Sprint("rare", n%keys) }
	expect := func(s *Snapshot, want func(n uint32) value.Map) {
		for n := range uint32(nodes) {
			if got := must(s.Properties(value.MakeVID(0, n))); !identical(got, want(n)) {
				t.Fatalf("node %d has %v, want %v", n, got, want(n))
			}
		}
		if s.Nodes(0).rowKeys.groups[0].starts == nil {
			t.Error("every column was asked for every row")
		}
	}
	first := func(n uint32) value.Map { return value.Map{name(n): value.Int(n)} }
	update(t, st, func(tx *Tx) {
		for n := range uint32(nodes) {
			must(tx.CreateNode(nil, []Property{{must(tx.KeyID(name(n))), value.Int(n)}}))
		}
	})
	succeed(st.Checkpoint(t.Context()))
	old := latest(t, st)
	update(t, st, func(tx *Tx) {
		for n := uint32(0); n < nodes; n += 2 {
			_, _, err := tx.DeleteNode(value.MakeVID(0, n), false)
			succeed(err)
		}
		must(tx.SetProperty(value.MakeVID(0, 1), 1, value.Bool(true)))
		expect(tx.View(), func(n uint32) value.Map {
			if n == 1 {
				return value.Map{name(n): value.Int(n), "k0": value.Bool(true)}
			}
			return []value.Map{{}, first(n)}[n%2]
		})
	})
	expect(old, first)
}

func TestLargeTransactionSpillsAndRollsBackCleanly(t *testing.T) {
	disk := vfs.NewMemory()
	st := openStore(t, "db", Options{FS: disk, GroupShift: 8, CheckpointBytes: 10_000})
	before, tx := must(disk.List("db")), must(st.Begin(t.Context()))
	addModelNames(tx)
	for range 30000 {
		addNumbered(tx, 1)
	}
	if total := sumNumbers(tx.View()); total != 30000 || tx.Memory() > 100_000 || len(must(disk.List("db"))) == len(before) {
		t.Errorf("the transaction reads %d and holds %d bytes", total, tx.Memory())
	}
	tx.Rollback()
	if after := must(disk.List("db")); !slices.Equal(after, before) {
		t.Errorf("rolling back left %v", after)
	}
}

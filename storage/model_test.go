package storage

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// graphModel is a graph in plain maps, to compare snapshots with.
type graphModel struct {
	labels map[value.VID][]value.LabelID
	edges  map[value.EID]value.Edge
	props  map[entityKey]value.Value
}

type entityKey struct {
	entity
	key value.KeyID
}

// The names that the random workload uses have the ids from 1 to these.
const (
	modelLabels = 3
	modelTypes  = 2
	modelKeys   = 9
)

func newGraphModel() graphModel {
	return graphModel{map[value.VID][]value.LabelID{}, map[value.EID]value.Edge{}, map[entityKey]value.Value{}}
}

func (m graphModel) clone() graphModel {
	return graphModel{maps.Clone(m.labels), maps.Clone(m.edges), maps.Clone(m.props)}
}

func (m graphModel) set(e entity, key value.KeyID, v value.Value) {
	if m.props[entityKey{e, key}] = v; v == nil {
		delete(m.props, entityKey{e, key})
	}
}

func (m graphModel) erase(e entity) {
	for key := range value.KeyID(modelKeys) {
		m.set(e, key+1, nil)
	}
	if e.edge {
		delete(m.edges, value.EID(e.id))
	} else {
		delete(m.labels, value.VID(e.id))
	}
}

func must[T any](v T, err error) T {
	succeed(err)
	return v
}

func succeed(err error) {
	if err != nil {
		panic(err)
	}
}

func identical(a, b value.Value) bool {
	return bytes.Equal(value.AppendBinary(nil, a), value.AppendBinary(nil, b))
}

// compare reads s in every way that it can be read.
func (m graphModel) compare(t *testing.T, s *Snapshot, rng *rand.Rand) {
	t.Helper()
	m.compareLabels(t, s)
	m.compareEdges(t, s, rng)
	m.compareProperties(t, s, rng)
	for _, def := range s.Catalog().Indexes() {
		if err := must(s.Index(def.ID)).Check(t.Context(), s); err != nil {
			t.Fatal(err)
		}
	}
}

func (m graphModel) compareLabels(t *testing.T, s *Snapshot) {
	for label := range value.LabelID(modelLabels + 1) {
		var got, want []value.VID
		succeed(s.EachNodeBatch(label, func(ids *batch.Vector) error {
			if ids.Dense != (ids.Ints[ids.N-1]-ids.Ints[0] == int64(ids.N-1)) {
				t.Fatalf("Dense is %v for %v", ids.Dense, ids.Ints)
			}
			for _, id := range ids.Ints {
				got = append(got, value.VID(id))
			}
			return nil
		}))
		for node, labels := range m.labels {
			if label == 0 || slices.Contains(labels, label) {
				want = append(want, node)
			}
			if label != 0 && s.HasLabel(node, label) != slices.Contains(labels, label) || !s.NodeExists(node) || len(s.Labels(node)) != len(labels) {
				t.Fatalf("node %x has the labels %v, want %v", node, s.Labels(node), labels)
			}
		}
		if slices.Sort(want); !slices.Equal(got, want) || s.CountCovered(labelIndex(label)) != int64(len(want)) {
			t.Fatalf("label %d has %x, want %x", label, got, want)
		}
	}
}

func (m graphModel) compareEdges(t *testing.T, s *Snapshot, rng *rand.Rand) {
	byID := func(a, b value.Edge) int { return cmp.Compare(a.ID, b.ID) }
	for typ := value.TypeID(1); typ <= modelTypes; typ++ {
		var want, listed []value.Edge
		var loops int64
		for id, edge := range m.edges {
			if id.Type() == typ {
				if want = append(want, edge); edge.Src == edge.Dst {
					loops++
				}
			}
		}
		slices.SortFunc(want, byID)
		if s.Edges(typ).Count() != int64(len(want)) || s.SelfLoops(typ) != loops {
			t.Fatalf("type %d has %d edges and %d loops, want %d and %d", typ, s.Edges(typ).Count(), s.SelfLoops(typ), len(want), loops)
		}
		succeed(s.EachEdgeBatch(typ, func(edges *batch.Vector) error {
			for i := range edges.N {
				listed = append(listed, edges.Get(i).(value.Edge))
			}
			return nil
		}))
		for _, got := range [][]value.Edge{listed, followLists(t, s, typ, Outgoing, rng), followLists(t, s, typ, Incoming, rng)} {
			if slices.SortFunc(got, byID); !slices.Equal(got, want) {
				t.Fatalf("type %d has the edges\n%x, want\n%x", typ, got, want)
			}
		}
	}
}

func followLists(t *testing.T, s *Snapshot, typ value.TypeID, dir Direction, rng *rand.Rand) (found []value.Edge) {
	var buf ListBuffer
	for _, from := range s.Partitions() {
		for _, a := range s.Adjacencies(typ, dir, from) {
			before, demand := len(found), rng.IntN(2)*rng.IntN(20)
			for offset := range s.Nodes(from).End() {
				nbrs, edges, err := a.List(offset, &buf)
				succeed(err)
				if degree := must(a.Degree(offset)); degree != len(nbrs) {
					t.Fatalf("the list %v has the degree %d", nbrs, degree)
				}
				group, row := locate(offset, s.shift)
				csr := must(a.Group(group, demand))
				for i, nbr := range nbrs {
					if i > 0 && cmp.Or(cmp.Compare(nbrs[i-1], nbr), cmp.Compare(edges[i-1], edges[i])) >= 0 {
						t.Fatalf("the list %v %v is out of order", nbrs, edges)
					}
					if csr != nil && (csr.Edge(csr.Offsets[row]+uint32(i)) != edges[i] || !slices.Equal(csr.Nbrs[csr.Offsets[row]:csr.Offsets[row+1]], nbrs)) {
						t.Fatalf("the CSR %v disagrees with the list %v %v of row %d", csr, nbrs, edges, row)
					}
					edge := value.Edge{ID: value.MakeEID(typ, edges[i]), Src: value.MakeVID(from, offset), Dst: value.MakeVID(a.To, nbr)}
					if dir == Incoming {
						edge.Src, edge.Dst = edge.Dst, edge.Src
					}
					found = append(found, edge)
				}
			}
			if a.Count() != int64(len(found)-before) {
				t.Fatalf("an adjacency counts %d edges and has %d", a.Count(), len(found)-before)
			}
		}
	}
	return found
}

func (m graphModel) compareProperties(t *testing.T, s *Snapshot, rng *rand.Rand) {
	for _, kind := range []batch.Kind{batch.Node, batch.Edge} {
		var all []int64
		for id, table := range s.tables(kind == batch.Edge).All() {
			ids := make([]int64, table.End())
			if wide.Count(ids, int64(id)<<value.OffsetBits); len(ids) == 0 {
				continue
			}
			for part := range slices.Chunk(ids, 1<<s.shift) {
				m.compareBounds(t, table, kind, part)
				m.compareRead(t, s, &batch.Vector{Kind: kind, N: len(part), Ints: part, Dense: true})
			}
			for part := range slices.Chunk(ids, 1+rng.IntN(40)) {
				m.compareRead(t, s, &batch.Vector{Kind: kind, N: len(part), Ints: part, Dense: rng.IntN(2) == 0})
			}
			rng.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
			for part := range slices.Chunk(ids, 1+rng.IntN(60)) {
				m.compareRead(t, s, &batch.Vector{Kind: kind, N: len(part), Ints: part})
			}
			all = append(all, ids...)
		}
		rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		ids := &batch.Vector{Kind: kind, N: len(all), Ints: all}
		for i, id := range all {
			props := must(s.Properties(ids.Get(i)))
			for key := value.KeyID(1); key <= modelKeys; key++ {
				if got, want := props[s.catalog.KeyName(key)], m.props[entityKey{entity{id, kind == batch.Edge}, key}]; !identical(got, want) {
					t.Fatalf("key %d of %x is %v, want %v", key, id, got, want)
				}
			}
			if rng.IntN(len(all)) < 2 {
				ids.NullMask()[i], all[i] = true, -1
			}
		}
		m.compareRead(t, s, ids)
	}
}

func (m graphModel) compareRead(t *testing.T, s *Snapshot, ids *batch.Vector) {
	var got batch.Vector
	for key := value.KeyID(1); key <= modelKeys; key++ {
		succeed(s.ReadProperty(key, ids, &got))
		if got.N != ids.N || len(got.Nulls) != 0 && (got.Kind == batch.Boxed || !slices.Contains(got.Nulls, true)) {
			t.Fatalf("%d ids gave the malformed vector %+v", ids.N, got)
		}
		for i, id := range ids.Ints {
			if want := m.props[entityKey{entity{id, ids.Kind == batch.Edge}, key}]; !identical(got.Get(i), want) {
				t.Fatalf("key %d of %x reads as %#v, want %#v", key, id, got.Get(i), want)
			}
		}
	}
}

func (m graphModel) compareBounds(t *testing.T, table *Table, kind batch.Kind, ids []int64) {
	for key := value.KeyID(1); key <= modelKeys; key++ {
		low, high, ok := table.Bounds(key, uint32(ids[0])>>table.shift)
		for _, id := range ids {
			v := m.props[entityKey{entity{id, kind == batch.Edge}, key}]
			if ok && v != nil && (value.KindOf(low) != v.Kind() || value.Order(v, low) < 0 || value.Order(v, high) > 0) {
				t.Fatalf("%v is outside the bounds %v and %v", v, low, high)
			}
		}
		if stats := table.Stats(key); stats.Distinct > stats.Count || stats.Count > table.Count() {
			t.Fatalf("the statistics %+v cannot be those of %d rows", stats, table.Count())
		}
	}
}

// randomValue gives each key its own mix of kinds.
func randomValue(rng *rand.Rand, key value.KeyID) value.Value {
	switch key {
	case 1:
		return value.Int(int64(rng.Uint64()) >> []int{0, 40, 52, 58, 60, 60}[rng.IntN(6)])
	case 2:
		return value.String([]string{"a", "bb", "a", "bb", "a", "bb", "a", ""}[rng.IntN(8)])
	case 3:
		return value.String(fmt.Sprint("text ", rng.IntN(1000)))
	case 4:
		return value.Float([]float64{0.5, 2, -8, 4, rng.Float64()}[rng.IntN(5)])
	case 5:
		return value.Vector{rng.Float32(), 1, 2}
	case 6:
		return value.Map{"n": value.Int(rng.IntN(9)), "list": value.List{value.String("x")}}
	case 7:
		return value.Bool(rng.IntN(2) == 0)
	case 8:
		return value.Date(rng.IntN(1000))
	}
	if rng.IntN(2) == 0 {
		return value.List{value.Int(rng.IntN(5))}
	}
	return randomValue(rng, value.KeyID(1+rng.IntN(8)))
}

package storage

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/vfs"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

var modelSeeds = flag.Int("model-seeds", 10, "the number of random workloads to compare with the model")

// workload makes the same random changes to a transaction and to a model.
type workload struct {
	graphModel
	t   *testing.T
	rng *rand.Rand
	tx  *Tx
	// nodes and edgeIDs hold the ids that may be alive.
	nodes   []value.VID
	edgeIDs []value.EID
}

func (w *workload) restore(m graphModel) {
	w.graphModel, w.nodes, w.edgeIDs = m.clone(), slices.Sorted(maps.Keys(m.labels)), slices.Sorted(maps.Keys(m.edges))
}

func pickLiving[K comparable, V any](rng *rand.Rand, ids []K, living map[K]V) (K, bool) {
	for tries := 0; tries < 20 && len(ids) != 0; tries++ {
		id := ids[rng.IntN(1+rng.IntN(len(ids)))]
		if _, ok := living[id]; ok {
			return id, true
		}
	}
	return *new(K), false
}

func (w *workload) label() value.LabelID { return value.LabelID(1 + w.rng.IntN(modelLabels)) }
func (w *workload) typ() value.TypeID    { return value.TypeID(1 + w.rng.IntN(modelTypes)) }
func (w *workload) key() value.KeyID     { return value.KeyID(1 + w.rng.IntN(modelKeys)) }

func (w *workload) value(key value.KeyID) value.Value {
	switch n := w.rng.IntN(200); {
	case n == 0:
		return randomValue(w.rng, w.key())
	case n < 30 || key > 6 && n < 170:
		return nil
	}
	return randomValue(w.rng, key)
}

func (w *workload) properties() (props []Property) {
	for key := value.KeyID(1); key <= modelKeys; key++ {
		props = append(props, Property{key, w.value(key)})
	}
	return props
}

func (w *workload) addNode(node value.VID, labels []value.LabelID, props []Property) {
	w.labels[node], w.nodes = slices.Compact(slices.Sorted(slices.Values(labels))), append(w.nodes, node)
	for _, p := range props {
		w.set(nodeEntity(node), p.Key, p.Value)
	}
}

func (w *workload) addEdge(edge value.Edge, props []Property) {
	w.edges[edge.ID], w.edgeIDs = edge, append(w.edgeIDs, edge.ID)
	for _, p := range props {
		w.set(edgeEntity(edge.ID), p.Key, p.Value)
	}
}

func (w *workload) eraseNode(node value.VID) (edges int) {
	for id, edge := range w.edges {
		if edge.Src == node || edge.Dst == node {
			w.erase(edgeEntity(id))
			edges++
		}
	}
	w.erase(nodeEntity(node))
	return edges
}

func (w *workload) setProperty(of value.Value) {
	e, key := must(entityOf(of)), w.key()
	v := w.value(key)
	if had := must(w.tx.SetProperty(of, key, v)); had != (w.props[entityKey{e, key}] != nil) {
		w.t.Fatalf("SetProperty reports %v", had)
	}
	w.set(e, key, v)
}

func (w *workload) setLabel(node value.VID, label value.LabelID, on bool) {
	if w.labels[node] = slices.DeleteFunc(slices.Clone(w.labels[node]), func(l value.LabelID) bool { return l == label }); on {
		w.labels[node] = append(w.labels[node], label)
	}
}

func (w *workload) step() {
	node, haveNode := pickLiving(w.rng, w.nodes, w.labels)
	other, haveOther := pickLiving(w.rng, w.nodes, w.labels)
	edge, haveEdge := pickLiving(w.rng, w.edgeIDs, w.edges)
	switch n := w.rng.IntN(1000); {
	case n < 200 || !haveNode || !haveOther:
		labels, props := []value.LabelID{w.label(), w.label()}[:w.rng.IntN(3)], w.properties()
		w.addNode(must(w.tx.CreateNode(labels, props)), labels, props)
	case n < 450 || !haveEdge:
		props := w.properties()
		w.addEdge(must(w.tx.CreateEdge(w.typ(), node, other, props)), props)
	case n < 700:
		w.setProperty(node)
	case n < 780:
		w.setProperty(w.edges[edge])
	case n < 880:
		label, on := w.label(), w.rng.IntN(2) == 0
		if changed := must(w.tx.relabel(node, label, on)); changed != (slices.Contains(w.labels[node], label) != on) {
			w.t.Fatalf("relabelling reports %v", changed)
		}
		w.setLabel(node, label, on)
	case n < 950:
		if !must(w.tx.DeleteEdge(w.edges[edge])) || must(w.tx.DeleteEdge(w.edges[edge])) {
			w.t.Fatal("an edge must be deleted exactly once")
		}
		w.erase(edgeEntity(edge))
	case n < 985:
		if deleted, edges, err := w.tx.DeleteNode(node, true); !deleted || edges != w.eraseNode(node) || err != nil {
			w.t.Fatalf("DeleteNode gives %v, %d, %v", deleted, edges, err)
		}
	case n < 990:
		w.loadNodes()
	case n < 996:
		w.loadEdges()
	default:
		w.alter()
	}
}

func columnsOf(rows [][]Property) []Column {
	columns := make([]Column, modelKeys)
	for i := range columns {
		vals := make([]value.Value, len(rows))
		for row, props := range rows {
			vals[row] = props[i].Value
		}
		columns[i] = Column{value.KeyID(i + 1), &batch.Vector{}}
		columns[i].Values.Load(vals)
	}
	return columns
}

func (w *workload) loadNodes() {
	first := w.label()
	loader := must(w.tx.LoadNodes(w.t.Context(), []value.LabelID{first}))
	for range w.rng.IntN(4) {
		labels, rows := []value.LabelID{first, w.label()}, make([][]Property, w.rng.IntN(30))
		for i := range rows {
			rows[i] = w.properties()
		}
		succeed(loader.SetLabels(labels))
		node := must(loader.Append(len(rows), columnsOf(rows)))
		for i, props := range rows {
			w.addNode(node+value.VID(i), labels, props)
		}
	}
	succeed(loader.Close())
}

func (w *workload) loadEdges() {
	type row struct {
		edge  value.Edge
		props []Property
	}
	var all []row
	typ := w.typ()
	loader, next := must(w.tx.LoadEdges(w.t.Context(), typ)), w.tx.View().Edges(typ).End()
	for range w.rng.IntN(4) {
		var src, dst []value.VID
		var rows [][]Property
		for range w.rng.IntN(40) {
			from, ok1 := pickLiving(w.rng, w.nodes, w.labels)
			if to, ok2 := pickLiving(w.rng, w.nodes, w.labels); ok1 && ok2 {
				src, dst, rows = append(src, from), append(dst, to), append(rows, w.properties())
				all = append(all, row{value.Edge{Src: from, Dst: to}, rows[len(rows)-1]})
			}
		}
		succeed(loader.Append(src, dst, columnsOf(rows)))
	}
	succeed(loader.Close())
	order := func(e value.Edge) []int64 {
		return []int64{int64(e.Src.Partition()), int64(e.Dst.Partition()), int64(e.Src), int64(e.Dst)}
	}
	slices.SortStableFunc(all, func(a, b row) int { return slices.Compare(order(a.edge), order(b.edge)) })
	for i, r := range all {
		r.edge.ID = value.MakeEID(typ, next+uint32(i))
		w.addEdge(r.edge, r.props)
	}
}

func (w *workload) alter() {
	ctx, catalog, label, typ := w.t.Context(), w.tx.View().Catalog(), w.label(), w.typ()
	owner := schema.Owner{Name: catalog.LabelName(label)}
	switch w.rng.IntN(8) {
	case 0:
		succeed(w.tx.DropType(ctx, typ))
		for id := range w.edges {
			if id.Type() == typ {
				w.erase(edgeEntity(id))
			}
		}
	case 1:
		succeed(w.tx.DropLabel(ctx, label))
		for node, labels := range w.labels {
			if w.setLabel(node, label, false); slices.Equal(labels, []value.LabelID{label}) {
				w.eraseNode(node)
			}
		}
	case 2, 3:
		from, to := w.key(), w.key()-1
		succeed(w.tx.MoveProperty(ctx, owner, from, to))
		for node, labels := range w.labels {
			if v := w.props[entityKey{nodeEntity(node), from}]; v != nil && slices.Contains(labels, label) {
				if w.set(nodeEntity(node), from, nil); to != 0 {
					w.set(nodeEntity(node), to, v)
				}
			}
		}
	default:
		owner = []schema.Owner{owner, {}, {Name: catalog.TypeName(typ), Edge: true}}[w.rng.IntN(3)]
		def := schema.Index{Name: fmt.Sprint("index", w.rng.IntN(3)), Kind: copyIndexKind, Owner: owner, Properties: []string{catalog.KeyName(w.key())}}
		succeed(w.tx.SetCatalog(ctx, must(catalog.WithIndex(def))))
	}
}

func addModelNames(tx *Tx) {
	for i := range modelKeys {
		must(tx.LabelID(fmt.Sprint("L", i%modelLabels)))
		must(tx.TypeID(fmt.Sprint("T", i%modelTypes)))
		must(tx.KeyID(fmt.Sprint("k", i)))
	}
}

type keptSnapshot struct {
	*Snapshot
	want graphModel
}

// transaction runs statements, some of which it undoes, with checkpoints passing by.
func (w *workload) transaction(st *Store, kept *[]keptSnapshot) {
	ctx, before := w.t.Context(), w.clone()
	w.tx = must(st.Begin(ctx))
	addModelNames(w.tx)
	for range 1 + w.rng.IntN(3) {
		point, saved := w.tx.Savepoint(), w.clone()
		for range w.rng.IntN(25) {
			if w.step(); w.rng.IntN(100) == 0 {
				w.compare(w.t, w.tx.View(), w.rng)
			}
		}
		switch w.rng.IntN(12) {
		case 0:
			*kept = append(*kept, keptSnapshot{w.tx.Freeze(), w.clone()})
		case 1:
			succeed(st.Checkpoint(ctx))
		case 2:
			succeed(st.Compact(ctx))
		}
		if w.rng.IntN(5) == 0 {
			w.tx.RollbackTo(point)
			w.restore(saved)
		}
	}
	if w.rng.IntN(8) == 0 {
		w.tx.Rollback()
		w.restore(before)
	} else {
		succeed(w.tx.Commit(ctx))
	}
}

func TestRandomWorkloadsMatchTheModel(t *testing.T) {
	for seed := range *modelSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(seed), 0))
			path, opts := "db", Options{FS: vfs.NewMemory(), GroupShift: []int{4, 4, 2, 7}[rng.IntN(4)], CheckpointBytes: []int64{-1, 300, 3000}[seed%3]}
			switch seed % 8 {
			case 0:
				path, opts.FS = t.TempDir(), nil // real mappings fault if they are released too soon
			case 1:
				path = InMemory
			}
			runWorkload(t, rng, path, opts)
		})
	}
}

func runWorkload(t *testing.T, rng *rand.Rand, path string, opts Options) {
	st := must(Open(path, opts))
	reader := st
	if path != InMemory {
		reader = must(Open(path, Options{FS: opts.FS, ReadOnly: true}))
	}
	w := &workload{graphModel: newGraphModel(), t: t, rng: rng}
	var kept []keptSnapshot
	for range 50 {
		w.transaction(st, &kept)
		if rng.IntN(10) == 0 && path != InMemory {
			succeed(st.Check(t.Context()))
			succeed(st.Close())
			st = must(Open(path, opts))
		}
		s := must([]*Store{st, reader}[rng.IntN(2)].Snapshot())
		if rng.IntN(3) == 0 {
			w.compare(t, s, rng)
		}
		if rng.IntN(8) == 0 {
			kept = append(kept, keptSnapshot{s, w.clone()})
		} else {
			s.Release()
		}
	}
	succeed(st.Check(t.Context()))
	succeed(st.Close())
	succeed(reader.Close())
	var files []*dataFile
	for _, old := range kept {
		old.want.compare(t, old.Snapshot, rng)
		files = append(files, old.files.files...)
		old.Release()
	}
	for _, file := range files {
		if refs := file.refs.Load(); refs != 0 {
			t.Errorf("%s is left with %d references", file.path, refs)
		}
	}
}

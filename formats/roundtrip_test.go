package formats_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/valuetest"
)

var (
	// Names that some format uses itself, or has to escape.
	awkwardNames = []string{
		"Person", "person", "label", "labels", "labelV", "labelE", "type", "id", "s", "O", "pid", "geometry", "description", "p__x", "_edge_",
		"a:b", "a,b", "a;b", "a b", " a", "`", `"`, "(x)", "{", "[", "<&>", "=1", "~id", "名", "two\nlines", "_metadata", "_graph", "_truth",
	}
	awkwardTexts = []string{
		"", " ", " a ", "007", "1", "true", "null", "a,b", "a;b", "[1]", `"`, "=1+1", "a\r\nb", "\t", "\x1b[0m", "\uFFFF", "\uFEFFa", "]]>", "😀", ":A",
	}
)

// randomValue returns something that a property can hold.
func randomValue(r *rand.Rand) value.Value {
	text := func() value.Value { return value.String(awkwardTexts[r.IntN(len(awkwardTexts))]) }
	for {
		v := valuetest.Any(r, 2)
		switch r.IntN(8) {
		case 0:
			v = text()
		case 1:
			v = value.List{text(), text()}
		case 2:
			v = value.List{v, v}
		case 3:
			v = value.Vector{r.Float32(), -r.Float32() * 1e-20, float32(r.NormFloat64() * 1e20)}
		}
		if value.Storable(v) != nil {
			v = value.AsDocument(v)
		}
		if v != nil && value.Storable(v) == nil {
			return v
		}
	}
}

// randomGraph has every type of value: mixed under the awkward names, and unmixed under others.
// With ids, each node and some edges have an _id. Otherwise a property tells the nodes apart.
func randomGraph(t testing.TB, seed uint64, nodes int, ids bool) *uniq.DB {
	r := rand.New(rand.NewPCG(seed, 7))
	db := newDB(t)
	succeed(t, inside.Write(t.Context(), db, func(_ context.Context, tx *storage.Tx) error {
		name := func() string { return awkwardNames[r.IntN(len(awkwardNames))] }
		props := func(values value.Map) (list []storage.Property) {
			for range r.IntN(4) {
				v := randomValue(r)
				values[name()], values[fmt.Sprintf("only %T", v)] = randomValue(r), v
				if list := (value.List{v}); value.Storable(list) == nil && r.IntN(2) == 0 {
					values[fmt.Sprintf("list of %T", v)] = list
				}
			}
			for _, name := range values.Keys() {
				key, err := tx.KeyID(name)
				succeed(t, err)
				list = append(list, storage.Property{Key: key, Value: values[name]})
			}
			return list
		}
		id := func(i int) value.Value {
			return []value.Value{value.Int(i), value.String(fmt.Sprint(i)), value.String(fmt.Sprint(name(), i))}[r.IntN(3)]
		}
		var made []value.VID
		for i := range nodes {
			var labels []value.LabelID
			for _, pick := range r.Perm(len(awkwardNames))[:r.IntN(3)] {
				label, err := tx.LabelID(awkwardNames[pick])
				succeed(t, err)
				labels = append(labels, label)
			}
			node, err := tx.CreateNode(labels, props(value.Map{map[bool]string{true: "_id", false: "number"}[ids]: id(i)}))
			succeed(t, err)
			made = append(made, node)
		}
		for i := range 2 * nodes {
			typ, err := tx.TypeID(name())
			succeed(t, err)
			values := value.Map{}
			if ids && r.IntN(2) == 0 {
				values["_id"] = id(i / 2)
			}
			if r.IntN(8) == 0 {
				values["_directed"] = value.Bool(false)
			}
			_, err = tx.CreateEdge(typ, made[r.IntN(nodes)], made[r.IntN(nodes)], props(values))
			succeed(t, err)
		}
		_, _, err := tx.DeleteNode(made[0], true)
		return err
	}))
	return db
}

func TestRandomGraphsSurviveEveryFormat(t *testing.T) {
	exports := []formats.ExportOptions{{Format: formats.NOCK, Partitions: 3}, {Format: formats.NOCKCSV, Partitions: 4}}
	for _, format := range graphFormats {
		exports = append(exports, formats.ExportOptions{Format: format})
	}
	for seed, nodes := range []int{100, 100, 3, 3, 8, 8, 2, 1} {
		ids := seed%2 == 0
		db := randomGraph(t, uint64(seed), nodes, ids)
		for _, opts := range exports {
			t.Run(fmt.Sprintf("%d/%s/%d", seed, opts.Format, opts.Partitions), func(t *testing.T) {
				var gained []string
				if !ids {
					gained = append(gained, "_id")
				}
				if opts.Format == formats.NOCK || opts.Format == formats.NOCKCSV {
					gained = append(gained, "_truth")
				}
				copied, report := throughFile(t, db, opts)
				want := dump(t, db, gained...)
				sameGraph(t, dump(t, copied, gained...), want)
				if len(report.Warnings) > 0 || int(report.Nodes+report.Edges) != len(want) {
					t.Errorf("the export of %d nodes and edges reports %+v", len(want), report)
				}
			})
		}
	}
}

package formats_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

var graphFormats = []formats.Format{
	formats.WIA, formats.JGF, formats.GraphML, formats.CSV, formats.WGF, formats.NOCK, formats.NOCKCSV, formats.PQG,
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newDB returns a database in memory, with row groups so small that tests cross their edges.
func newDB(t testing.TB, opts ...uniq.Option) *uniq.DB {
	t.Helper()
	db, err := uniq.Open(":memory:", append(opts, func(s *inside.Settings) { s.Storage.GroupShift = 4 })...)
	succeed(t, err)
	t.Cleanup(func() { succeed(t, db.Close()) })
	return db
}

func writeFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	succeed(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func imported(t testing.TB, opts formats.ImportOptions, sources ...formats.Source) (*uniq.DB, formats.Report) {
	t.Helper()
	db := newDB(t)
	report, err := formats.Import(t.Context(), db, sources, opts)
	succeed(t, err)
	return db, report
}

// throughFile exports a database and imports that into a new one.
func throughFile(t testing.TB, db *uniq.DB, opts formats.ExportOptions) (*uniq.DB, formats.Report) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	report, err := formats.Export(t.Context(), db, path, opts)
	succeed(t, err)
	copied, _ := imported(t, formats.ImportOptions{}, formats.File(path))
	return copied, report
}

// exact is value.Format, but tells a vector from a list.
func exact(v value.Value) string {
	if _, ok := v.(value.Vector); ok {
		return "vector(" + value.Format(v) + ")"
	}
	return value.Format(v)
}

// dump returns a sorted line for each node and edge, without some properties. An edge shows its
// ends by their first labels and their ids, or else in full.
func dump(t testing.TB, db *uniq.DB, without ...string) []string {
	t.Helper()
	var nodes, edges []string
	succeed(t, inside.Read(t.Context(), db, func(_ context.Context, s *storage.Snapshot) error {
		describe := func(entity value.Value, names []string) (full, short string) {
			props, err := s.Properties(entity)
			succeed(t, err)
			var entries []string
			for _, key := range props.Keys() {
				if !slices.Contains(without, key) {
					entries = append(entries, value.FormatName(key)+": "+exact(props[key]))
					if key == "_id" || key == "id" && short == "" {
						short = exact(props[key])
					}
				}
			}
			for _, name := range names {
				full += ":" + value.FormatName(name)
			}
			if len(entries) > 0 {
				full = strings.TrimSpace(full + " {" + strings.Join(entries, ", ") + "}")
			}
			if short == "" {
				return full, full
			}
			return full, strings.TrimSpace(strings.Join(names[:min(len(names), 1)], "") + " " + short)
		}
		ends := map[int64]string{}
		err := s.EachNodeBatch(0, func(ids *batch.Vector) error {
			for _, id := range ids.Ints {
				var labels []string
				for _, label := range s.Labels(value.VID(id)) {
					labels = append(labels, s.Catalog().LabelName(label))
				}
				slices.Sort(labels)
				full, short := describe(value.VID(id), labels)
				nodes, ends[id] = append(nodes, "("+full+")"), short
			}
			return nil
		})
		for _, typ := range s.EdgeTypes() {
			succeed(t, s.EachEdgeBatch(typ, func(ids *batch.Vector) error {
				for i := range ids.N {
					full, _ := describe(ids.Get(i), []string{s.Catalog().TypeName(typ)})
					edges = append(edges, fmt.Sprintf("(%s)-[%s]->(%s)", ends[ids.Src[i]], full, ends[ids.Dst[i]]))
				}
				return nil
			}))
		}
		return err
	}))
	slices.Sort(nodes)
	slices.Sort(edges)
	return append(nodes, edges...)
}

func sameGraph(t testing.TB, got, want []string) {
	t.Helper()
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) {
			t.Fatalf("got %d nodes and edges, want %d", len(got), len(want))
		}
		if got[i] != want[i] {
			t.Fatalf("line %d of the graph:\n got %s\nwant %s", i+1, got[i], want[i])
		}
	}
}

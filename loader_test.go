package uniq_test

import (
	"path/filepath"
	"testing"

	"github.com/uniq-db/uniq"
)

func TestLoad(t *testing.T) {
	type item struct {
		N    int    `uniq:"n"`
		Name string `uniq:"name,omitempty"`
	}
	const n = 40_000
	items := make([]item, n)
	for i := range items {
		items[i].N = i
	}
	items[n-1].Name = "last"
	db := open(t, filepath.Join(t.TempDir(), "db"))
	root := collect[int64](t, db, "CREATE (n:Item {n: -1}) RETURN id(n)", nil)
	must(t, db.Load(t.Context(), func(l *uniq.Loader) error {
		ids, err := l.Nodes([]string{"Item"}, items)
		must(t, err)
		must(t, l.Edges("NEXT", ids[:n-1], ids[1:], nil))
		extra, err := l.Nodes([]string{"Item", "Extra"}, []map[string]any{{"n": n}})
		must(t, err)
		return l.Edges("NEXT", append(root, ids[n-1]), []int64{ids[0], extra[0]}, []uniq.Params{{"w": 1}, {"w": 0.5}})
	}))
	equal(t, collect[int](t, db, "MATCH (a:Item)-[:NEXT]->(b:Item) WHERE b.n = a.n + 1 RETURN count(*)", nil), []int{n + 1})
	equal(t, collect[[]any](t, db, "MATCH (a)-[r]->(:Extra) RETURN a.name, r.w", nil), [][]any{{"last", 0.5}})
}

func TestLoadIsAllOrNothing(t *testing.T) {
	db := open(t, ":memory:")
	run(t, db, "CREATE CONSTRAINT FOR (a:A) REQUIRE a.k IS UNIQUE")
	labels, one := []string{"A"}, []uniq.Params{{"k": 1}}
	for name, spoil := range map[string]func(*uniq.Loader, []int64){
		"duplicate":   func(l *uniq.Loader, _ []int64) { _, _ = l.Nodes(labels, one) },
		"not a slice": func(l *uniq.Loader, _ []int64) { _, _ = l.Nodes(labels, 1) },
		"not maps":    func(l *uniq.Loader, _ []int64) { _, _ = l.Nodes(labels, []int{1}) },
		"a node":      func(l *uniq.Loader, ids []int64) { _, _ = l.Nodes(labels, []uniq.Params{{"x": uniq.Node{ID: ids[0]}}}) },
		"no end":      func(l *uniq.Loader, ids []int64) { _ = l.Edges("R", ids, []int64{ids[0] + 9}, nil) },
		"no type":     func(l *uniq.Loader, ids []int64) { _ = l.Edges("", ids, ids, nil) },
		"lengths":     func(l *uniq.Loader, ids []int64) { _ = l.Edges("R", ids, nil, nil) },
	} {
		err := db.Load(t.Context(), func(l *uniq.Loader) error {
			ids, err := l.Nodes(labels, one)
			must(t, err)
			spoil(l, ids)
			return nil
		})
		if count := nodeCount(t, db); err == nil || count != 0 {
			t.Fatalf("%s: got %v and %d nodes", name, err, count)
		}
	}
}

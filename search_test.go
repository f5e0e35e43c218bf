package uniq_test

import (
	"testing"

	"github.com/uniq-db/uniq"
)

func TestSearch(t *testing.T) {
	db := open(t, ":memory:")
	run(t, db, `CREATE (:Doc {text: 'red apple', v: vector([1, 0])}), (:Doc {text: 'green apple', v: vector([1, 1])}),
		(:Doc {text: 'green pear', v: vector([0, 1])}); CREATE FULLTEXT INDEX FOR (d:Doc) ON EACH [d.text]`)
	found := func(s uniq.Search) (texts []any) {
		s.Label, s.K = "Doc", 2
		hits, err := db.Search(t.Context(), s)
		must(t, err)
		for _, hit := range hits {
			texts = append(texts, hit.Node.Properties["text"])
		}
		return texts
	}
	east := []float32{1, 0}
	pears := collect[uniq.Node](t, db, "MATCH (d {text: 'green pear'}) RETURN d", nil)
	equal(t, found(uniq.Search{VectorProperty: "v", Vector: east}), []any{"red apple", "green apple"})
	equal(t, found(uniq.Search{VectorProperty: "v", Vector: east, Among: pears}), []any{"green pear"})
	equal(t, found(uniq.Search{VectorProperty: "v", Vector: east, Among: []uniq.Node{}}), nil)
	equal(t, found(uniq.Search{TextProperty: "text", Text: "pear"}), []any{"green pear"})
	equal(t, found(uniq.Search{VectorProperty: "v", Vector: east, TextProperty: "text", Text: "green"})[0], "green apple")
	for _, wrong := range []uniq.Search{
		{K: 1}, {TextProperty: "text"}, {K: 1, Vector: east}, {K: 1, VectorProperty: "v", Vector: east, Text: "x"},
		{K: 1, Label: "Doc", TextProperty: "text", Options: map[string]any{"nope": 1}},
	} {
		failure(t, errorOf(db.Search(t.Context(), wrong)), uniq.ErrArgument)
	}
}

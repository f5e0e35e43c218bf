package search

import (
	"github.com/uniq-db/uniq/exec/procedure"
	"github.com/uniq-db/uniq/fulltext"
	"github.com/uniq-db/uniq/internal/topk"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage/searchindex"
	"github.com/uniq-db/uniq/value"
)

// searchText returns the hits, with their scores, in some properties of a label.
func (a *arguments) searchText(label value.LabelID, keys []value.KeyID, q fulltext.Query) ([]topk.Hit, error) {
	if a.err != nil || label == 0 || len(keys) == 0 || q.Text == "" {
		return nil, a.err
	}
	if def := searchindex.Find(a.Snapshot.Catalog(), schema.FullTextIndex, label, keys...); def != nil {
		return searchindex.Best(a.Context.Context, a.Snapshot, def, keys, q)
	}
	return searchindex.ScanBest(a.Context.Context, a.Snapshot, label, keys, q, a.Env.Reserve)
}

// queryText returns the text to search for. Null matches nothing, as the empty text does.
func queryText(v value.Value) string {
	text, _ := v.(value.String)
	return string(text)
}

func textQuery(c *procedure.Context, args []value.Value, emit emitter) error {
	a := arguments{Context: c}
	a.setOptions(args[4], "among")
	q := fulltext.Query{Text: queryText(args[2]), K: a.count("k", args[3], 0), Among: a.among()}
	hits, err := a.searchText(a.label(args[0]), a.keys("property", args[1]), q)
	if err != nil {
		return err
	}
	return emitHits(hits, func(score float64) float64 { return score }, emit)
}

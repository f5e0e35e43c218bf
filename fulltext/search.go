package fulltext

import (
	"math"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/topk"
)

// The constants of BM25.
const (
	K1 = 1.2
	B  = 0.75
)

// Query is a search for the K best documents.
type Query struct {
	Text   string
	Syntax Syntax
	K      int
	// Fields are those to search, as one text. Scores are the same as from an index of only those.
	Fields Fields
	// Among, unless nil, holds the nodes to search within. It does not change their scores.
	Among *idset.Set
}

// formula is the part of BM25 that depends on the document. A clause scores its weight times this.
type formula struct{ perWord float64 }

func (f *formula) saturation(count, length uint32) float64 {
	return float64(count) / (float64(count) + K1*(1-B) + f.perWord*float64(length))
}

// Search returns the best documents, highest score first and then by id. A hit's Key is its score.
func (x *Index) Search(job fanout.Job, q *Query) ([]topk.Hit, error) {
	clauses, err := x.config.parse(q.Text, q.Syntax)
	if err != nil {
		return nil, err
	}
	s, err := x.resolve(job)
	if err != nil {
		return nil, err
	}
	all := s.total(q.Fields, q.Fields == AllFields(x.fields))
	if all.docs == 0 || q.K == 0 {
		return nil, nil
	}
	r := ranker{job: job, query: q, formula: formula{K1 * B * float64(all.docs) / float64(all.words)}}
	r.best.Reset(q.K)
	// scorers[l*len(clauses)+c] is for clause c in layer l.
	scorers := make([]scorer, len(s.layers)*len(clauses))
	for c := range clauses {
		if err := job.Err(); err != nil {
			return nil, err
		}
		matching := 0
		for l := range s.layers {
			cursor := &scorers[l*len(clauses)+c].cursor
			cursor.open(s.layers[l].postingsOf(&clauses[c], q.Fields))
			matching += s.layers[l].liveCount(cursor)
		}
		rarity := math.Log(1 + (float64(all.docs-matching)+0.5)/(float64(matching)+0.5))
		for l := range s.layers {
			scorer := &scorers[l*len(clauses)+c]
			scorer.need, scorer.weight = clauses[c].need, float64(clauses[c].times)*rarity*(K1+1)
		}
	}
	for l := range s.layers {
		if err := r.rank(&s.layers[l], scorers[l*len(clauses):][:len(clauses)]); err != nil {
			return nil, err
		}
	}
	hits := r.best.Sorted()
	for i := range hits {
		hits[i].Key = -hits[i].Key
	}
	return hits, nil
}

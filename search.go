package uniq

import (
	"context"
	"errors"
	"maps"
)

// Search describes a search among the nodes with a label: by vector if VectorProperty is set, by text
// if TextProperty is, and by both, fused into one ranking, if both are.
type Search struct {
	Label string
	// K is the most hits to return.
	K int

	VectorProperty string
	Vector         []float32

	TextProperty string
	Text         string

	// Among, if it is not nil, lists the only nodes to consider. Only their IDs are read.
	Among []Node
	// Options holds other options of the Cypher procedure that does the search:
	// uniq.vector.query, uniq.fts.query or uniq.search.
	Options map[string]any
}

// Hit is a node that a search found.
type Hit struct {
	Node Node
	// Score is higher for a better hit.
	Score float64
	// Distance is set by a search by vector alone.
	Distance float64
	// VectorScore and TextScore are the parts of a fused Score. Each is 0 where that half of the
	// search did not find the node.
	VectorScore, TextScore float64
}

// Search returns the best hits, the best first.
func (db *DB) Search(ctx context.Context, s Search) ([]Hit, error) {
	return scope{db: db}.search(ctx, s)
}

// Search is [DB.Search] within the transaction.
func (tx *Tx) Search(ctx context.Context, s Search) ([]Hit, error) {
	return scope{db: tx.db, tx: tx}.search(ctx, s)
}

const (
	vectorSearch = `CALL uniq.vector.query($label, $vectorProperty, $vector, $k, $options)
		YIELD node, distance, score RETURN node, distance, score`
	textSearch = `CALL uniq.fts.query($label, $textProperty, $text, $k, $options)
		YIELD node, score RETURN node, score`
	hybridSearch = `CALL uniq.search($label, {vector: $vectorProperty, fts: $textProperty}, $text, $vector, $k, $options)
		YIELD node, score, vector_score, fts_score
		RETURN node, score, coalesce(vector_score, 0.0) AS vectorScore, coalesce(fts_score, 0.0) AS textScore`
)

func (s scope) search(ctx context.Context, q Search) ([]Hit, error) {
	byVector, byText := q.VectorProperty != "", q.TextProperty != ""
	text := hybridSearch
	switch {
	case q.K <= 0:
		return nil, newError(ErrArgument, "a search needs a K of at least 1")
	case byVector != (q.Vector != nil):
		return nil, newError(ErrArgument, "a search needs Vector and VectorProperty together")
	case !byText && q.Text != "":
		return nil, newError(ErrArgument, "a search for Text needs a TextProperty")
	case !byVector && !byText:
		return nil, newError(ErrArgument, "a search needs a VectorProperty, a TextProperty or both")
	case !byText:
		text = vectorSearch
	case !byVector:
		text = textSearch
	}
	options := map[string]any{}
	maps.Copy(options, q.Options)
	if q.Among != nil {
		options["among"] = q.Among
	}
	hits, err := Collect[Hit](s.query(ctx, text, Params{
		"label": q.Label, "k": q.K, "options": options,
		"vectorProperty": q.VectorProperty, "vector": q.Vector, "textProperty": q.TextProperty, "text": q.Text,
	}))
	if e, ok := errors.AsType[*Error](err); ok {
		e.Line, e.Column = 0, 0 // The caller wrote no text.
	}
	return hits, err
}

// Package demo holds the sample graph of `uniq demo` and the manual. Its papers, authors and
// venues are all invented; generate.mjs says how it is made.
//
// It is part of the engine and not offered as API.
package demo

import (
	"context"
	_ "embed"
	"encoding/json"

	"github.com/uniq-db/uniq"
)

// Credit says where the data comes from.
const Credit = `The papers, authors and venues are invented. Each embedding is the mean GloVe vector of the
paper's words (GloVe: Pennington, Socher and Manning, Stanford; public domain).`

//go:embed graph.json
var graph []byte

const script = `
UNWIND $graph.papers AS row
CREATE (p:Paper {title: row.title, year: row.year, abstract: row.abstract,
                 embedding: vector(row.embedding), _doc: row.doc})
MERGE (v:Venue {name: row.venue})
CREATE (p)-[:PUBLISHED_IN]->(v)
WITH p, row
UNWIND range(1, size(row.authors)) AS position
MERGE (a:Author {name: row.authors[position - 1]})
CREATE (p)-[:AUTHORED_BY {position: position}]->(a);

UNWIND $graph.papers AS row
UNWIND row.cites AS title
MATCH (p:Paper {title: row.title}), (cited:Paper {title: title})
CREATE (p)-[:CITES]->(cited);

UNWIND $graph.questions AS row
CREATE (:Question {text: row.text, embedding: vector(row.embedding)});

CREATE VECTOR INDEX paper_embedding FOR (p:Paper) ON (p.embedding);
CREATE FULLTEXT INDEX paper_text FOR (p:Paper) ON EACH [p.title, p.abstract];`

// Load adds the graph and its indexes to db, in one transaction.
func Load(ctx context.Context, db *uniq.DB) error {
	return db.Update(ctx, func(tx *uniq.Tx) error {
		_, err := tx.Exec(ctx, script, uniq.Params{"graph": json.RawMessage(graph)})
		return err
	})
}

// Query is a stop on the tour.
type Query struct {
	Title, Cypher string
}

// Tour lists the queries that `uniq demo` shows.
var Tour = []Query{
	{"Follow edges: whose papers are cited most?", `
MATCH (a:Author)<-[:AUTHORED_BY]-(p:Paper)<-[:CITES]-(:Paper)
RETURN a.name AS author, count(DISTINCT p) AS papers, count(*) AS citations
ORDER BY citations DESC, author LIMIT 3`},
	{"Look inside JSON documents: which datasets are used most?", `
MATCH (p:Paper)
UNWIND json_path(p._doc, '$.supplementary.datasets[*]') AS dataset
RETURN dataset, count(*) AS papers, count(DISTINCT p._doc.field) AS fields
ORDER BY papers DESC, dataset LIMIT 3`},
	{"Search by meaning: the nearest vectors to a question's", `
MATCH (q:Question {text: 'the oceans and ice are getting warmer'})
CALL uniq.vector.query('Paper', 'embedding', q.embedding, 3) YIELD node, distance
RETURN node.title AS title, round(distance, 3) AS distance`},
	{"Search by meaning and by words, fused into one ranking", `
MATCH (q:Question {text: 'protecting patients from infection'})
CALL uniq.search('Paper', {vector: 'embedding', fts: 'abstract'}, q.text, q.embedding, 3)
YIELD node, score
RETURN node.title AS title, round(score, 4) AS score`},
	{"All at once: a pattern, a JSON path and vector ranking", `
MATCH (q:Question {text: 'teaching computers to recognize pictures'})
MATCH (:Author {name: 'Heron'})<-[:AUTHORED_BY]-(:Paper)<-[:CITES*1..2]-(p:Paper)
WHERE p.year >= 2020 AND 'imagenet' IN json_path(p._doc, '$.supplementary.datasets[*]')
WITH DISTINCT p, q
ORDER BY vector_distance(p.embedding, q.embedding) LIMIT 3
RETURN p.title AS title, p.year AS year, p._doc.field AS field`},
}

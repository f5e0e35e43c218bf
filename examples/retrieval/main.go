// Command retrieval answers a question from a small handbook. It finds passages by vector and by
// text, and then follows the graph to the passages that a reader needs beside them.
//
//	go run ./examples/retrieval "how often should I water tomatoes?"
//
// It is an example and not offered as API.
package main

import (
	"context"
	"fmt"
	"hash/fnv"
	"io"
	"log"
	"os"
	"strings"
	"unicode"

	"github.com/uniq-db/uniq"
)

// Passage is a node, both on its way in and on its way out.
type Passage struct {
	Text      string    `uniq:"text"`
	Embedding []float32 `uniq:"embedding"`
	Topics    []string  `uniq:"topics"`
}

// Document is a run of passages.
type Document struct {
	Title    string    `uniq:"title"`
	Passages []Passage `uniq:"passages"`
}

func passage(text string, topics ...string) Passage { return Passage{text, embed(text), topics} }

var handbook = []Document{
	{"Tomatoes", []Passage{
		passage("Plant tomatoes in full sun after the last frost.", "frost"),
		passage("Water tomatoes deeply twice a week, at the roots.", "moisture"),
		passage("Wet leaves invite blight, so never sprinkle from above.", "disease"),
	}},
	{"Soil", []Passage{
		passage("Dig compost into the beds every autumn.", "feeding"),
		passage("A layer of straw keeps the ground damp through a dry spell.", "moisture"),
	}},
	{"Winter", []Passage{
		passage("Cover young plants with fleece on clear, cold nights.", "frost"),
		passage("Burn infected stems, and keep them out of the compost.", "disease"),
	}},
}

// embed stands in for an embedding model: it counts runs of three letters, so texts with similar
// words get similar vectors.
func embed(text string) []float32 {
	vector := make([]float32, 128)
	for _, word := range strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) }) {
		for i := 0; i+3 <= len(word); i++ {
			hash := fnv.New32a()
			hash.Write([]byte(word[i : i+3]))
			vector[hash.Sum32()%uint32(len(vector))]++
		}
	}
	return vector
}

func load(ctx context.Context, db *uniq.DB) error {
	return db.Update(ctx, func(tx *uniq.Tx) error {
		_, err := tx.Exec(ctx, `
			CREATE VECTOR INDEX FOR (p:Passage) ON (p.embedding);
			CREATE FULLTEXT INDEX FOR (p:Passage) ON EACH [p.text];

			UNWIND $documents AS document
			CREATE (d:Document {title: document.title})
			WITH d, document.passages AS passages
			UNWIND range(0, size(passages) - 1) AS i
			CREATE (d)-[:CONTAINS]->(p:Passage {position: i, text: passages[i].text, embedding: passages[i].embedding})
			FOREACH (name IN passages[i].topics | MERGE (t:Topic {name: name}) CREATE (p)-[:ABOUT]->(t));

			MATCH (a:Passage)<-[:CONTAINS]-(:Document)-[:CONTAINS]->(b:Passage)
			WHERE b.position = a.position + 1
			CREATE (a)-[:NEXT]->(b)`,
			uniq.Params{"documents": handbook})
		return err
	})
}

// Surroundings is what the graph adds to a hit. Its fields are named after the columns.
type Surroundings struct {
	Title   string
	Next    *Passage
	Related []Passage
}

func answer(ctx context.Context, db *uniq.DB, question string, out io.Writer) error {
	// One transaction, so that both steps see the same data.
	return db.View(ctx, func(tx *uniq.Tx) error {
		hits, err := tx.Search(ctx, uniq.Search{
			Label: "Passage", K: 2,
			VectorProperty: "embedding", Vector: embed(question),
			TextProperty: "text", Text: question,
		})
		if err != nil {
			return err
		}
		for _, hit := range hits {
			around, err := uniq.Collect[Surroundings](tx.Query(ctx, `
				MATCH (d:Document)-[:CONTAINS]->(p:Passage) WHERE id(p) = $id
				OPTIONAL MATCH (p)-[:NEXT]->(next)
				OPTIONAL MATCH (p)-[:ABOUT]->(:Topic)<-[:ABOUT]-(other)
				RETURN d.title, next, collect(other) AS related`,
				uniq.Params{"id": hit.Node.ID}))
			if err != nil {
				return err
			}
			for _, a := range around {
				fmt.Fprintf(out, "%s: %s\n", a.Title, hit.Node.Properties["text"])
				if a.Next != nil {
					fmt.Fprintf(out, "  next: %s\n", a.Next.Text)
				}
				for _, related := range a.Related {
					fmt.Fprintf(out, "  same topic: %s\n", related.Text)
				}
			}
		}
		return nil
	})
}

func run(ctx context.Context, question string, out io.Writer) error {
	db, err := uniq.Open(":memory:")
	if err != nil {
		return err
	}
	defer db.Close()
	if err := load(ctx, db); err != nil {
		return err
	}
	return answer(ctx, db, question, out)
}

func main() {
	question := "how often should I water tomatoes?"
	if len(os.Args) > 1 {
		question = strings.Join(os.Args[1:], " ")
	}
	if err := run(context.Background(), question, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

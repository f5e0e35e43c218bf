package uniq_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/uniq-db/uniq"
)

var ctx = context.Background()

// papers returns a database in memory with two papers, of which the later cites the earlier.
func papers() *uniq.DB {
	db, err := uniq.Open(":memory:")
	if err != nil {
		log.Fatal(err)
	}
	if _, err := db.Exec(ctx, `
		CREATE (:Paper {title: 'Graphs', year: 2024, embedding: vector([0.9, 0.1])})
			-[:CITES]->(:Paper {title: 'Trees', year: 2019, embedding: vector([0.2, 0.8])});
		CREATE FULLTEXT INDEX FOR (p:Paper) ON EACH [p.title]`, nil); err != nil {
		log.Fatal(err)
	}
	return db
}

func Example() {
	db, err := uniq.Open(":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	stats, err := db.Exec(ctx, `CREATE (:Paper {title: $t, embedding: $e})`, uniq.Params{"t": "Graphs", "e": []float32{0.1, 0.2}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stats)

	rows, err := db.Query(ctx, `MATCH (p:Paper) RETURN p.title, p.embedding`, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer rows.Close()
	for rows.Next() {
		var title string
		var embedding []float32
		if err := rows.Scan(&title, &embedding); err != nil {
			log.Fatal(err)
		}
		fmt.Println(title, embedding)
	}
	if err := rows.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// created 1 node, set 2 properties, added 1 label
	// Graphs [0.1 0.2]
}

func ExampleEach() {
	db := papers()
	defer db.Close()
	type Paper struct {
		Title string `uniq:"title"`
		Year  int    `uniq:"year"`
	}
	for paper, err := range uniq.Each[Paper](db.Query(ctx, `MATCH (p:Paper) RETURN p ORDER BY p.year`, nil)) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(paper.Year, paper.Title)
	}
	// Output:
	// 2019 Trees
	// 2024 Graphs
}

func ExampleDB_Update() {
	db := papers()
	defer db.Close()
	err := db.Update(ctx, func(tx *uniq.Tx) error {
		if _, err := tx.Exec(ctx, `MATCH (p:Paper) DETACH DELETE p`, nil); err != nil {
			return err
		}
		return errors.New("on second thoughts")
	})
	var count int
	if err := db.QueryRow(ctx, `MATCH (p:Paper) RETURN count(p)`, nil).Scan(&count); err != nil {
		log.Fatal(err)
	}
	fmt.Println(err, count)
	// Output: on second thoughts 2
}

func ExampleDB_Prepare() {
	db := papers()
	defer db.Close()
	yearOf, err := db.Prepare(`MATCH (p:Paper {title: $title}) RETURN p.year`)
	if err != nil {
		log.Fatal(err)
	}
	for _, title := range []string{"Trees", "Forests"} {
		var year int
		err := yearOf.QueryRow(ctx, uniq.Params{"title": title}).Scan(&year)
		fmt.Println(year, errors.Is(err, uniq.ErrNoRows))
	}
	// Output:
	// 2019 false
	// 0 true
}

func ExampleDB_Search() {
	db := papers()
	defer db.Close()
	hits, err := db.Search(ctx, uniq.Search{
		Label: "Paper", K: 1,
		VectorProperty: "embedding", Vector: []float32{0, 1},
		TextProperty: "title", Text: "trees",
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(hits[0].Node.Properties["title"])
	// Output: Trees
}

func ExampleDB_Load() {
	db := papers()
	defer db.Close()
	type City struct {
		Name string `uniq:"name"`
	}
	err := db.Load(ctx, func(l *uniq.Loader) error {
		ids, err := l.Nodes([]string{"City"}, []City{{"Oslo"}, {"Bergen"}})
		if err != nil {
			return err
		}
		return l.Edges("RAIL", ids[:1], ids[1:], []uniq.Params{{"hours": 7}})
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(uniq.Collect[uniq.Path](db.Query(ctx, `MATCH p = (:City)-->() RETURN p`, nil)))
	// Output: [(:City {name: 'Oslo'})-[:RAIL {hours: 7}]->(:City {name: 'Bergen'})] <nil>
}

func ExampleDB_RegisterFunction() {
	db := papers()
	defer db.Close()
	err := db.RegisterFunction(uniq.Function{
		Name:   "text.words",
		Params: []uniq.Field{{Name: "text", Type: uniq.TypeString}},
		Result: uniq.TypeList,
		Call: func(args []any) (any, error) {
			text, _ := args[0].(string)
			return strings.Fields(text), nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(uniq.Collect[int](db.Query(ctx, `RETURN size(text.words('one two  three'))`, nil)))
	// Output: [3] <nil>
}

func ExampleRows_Arrow() {
	db := papers()
	defer db.Close()
	rows, err := db.Query(ctx, `MATCH (p:Paper) RETURN p.year ORDER BY p.year`, nil)
	if err != nil {
		log.Fatal(err)
	}
	batches, err := rows.Arrow()
	if err != nil {
		log.Fatal(err)
	}
	defer batches.Release()
	for batches.Next() {
		fmt.Println(batches.RecordBatch().Column(0))
	}
	if err := batches.Err(); err != nil {
		log.Fatal(err)
	}
	// Output: [2019 2024]
}

func ExampleError() {
	db := papers()
	defer db.Close()
	_, err := db.Query(ctx, `MATCH (paper) RETURN papre.title`, nil)
	if e, ok := errors.AsType[*uniq.Error](err); ok {
		fmt.Println(e.Kind, e.Detail)
		fmt.Println(e.Excerpt())
	}
	// Output:
	// SyntaxError UndefinedVariable
	// MATCH (paper) RETURN papre.title
	//                      ^
}

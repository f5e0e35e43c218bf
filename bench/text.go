package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/uniq-db/uniq"
)

const (
	textQueries = 30
	searchPosts = "CALL uniq.fts.query('Post', 'title', $text, 10) YIELD node, score RETURN node.id, score"
)

// textKind makes a query from a title, which has at least three words. common lists the most
// frequent words of all titles.
type textKind struct {
	name string
	make func(title, common []string, i int) string
}

// Kuzu has no phrases or prefixes, so it runs only the first peerTextKinds.
const peerTextKinds = 5

var textKinds = []textKind{
	{"One word", func(title, _ []string, _ int) string { return title[0] }},
	{"Three words", func(title, _ []string, _ int) string { return strings.Join(title[:3], " ") }},
	{"A whole title", func(title, _ []string, _ int) string { return strings.Join(title, " ") }},
	{"One of the 30 commonest words", func(_, common []string, i int) string { return common[i] }},
	{"Two of them", func(_, common []string, i int) string { return common[i] + " " + common[(i+1)%len(common)] }},
	{"A phrase of two words", func(title, _ []string, _ int) string { return `"` + title[0] + " " + title[1] + `"` }},
	{"A prefix of four letters", func(title, _ []string, _ int) string { return title[0][:4] + "*" }},
}

// drawTexts returns the queries of each kind.
func drawTexts(ctx context.Context, db *uniq.DB) (texts [][]string, err error) {
	titles, err := uniq.Collect[string](db.Query(ctx, "MATCH (p:Post) WHERE p.id < $n RETURN p.title ORDER BY p.id", params{"n": textQueries}))
	if err != nil {
		return nil, err
	}
	common, err := uniq.Collect[string](db.Query(ctx, `MATCH (p:Post) UNWIND split(p.title, ' ') AS word
		WITH word, count(*) AS uses ORDER BY uses DESC, word LIMIT $n RETURN word`, params{"n": textQueries}))
	if err != nil {
		return nil, err
	}
	for _, kind := range textKinds {
		var queries []string
		for i, title := range titles {
			queries = append(queries, kind.make(strings.Fields(title), common, i))
		}
		texts = append(texts, queries)
	}
	return texts, nil
}

// textTimes is how Kuzu did, in milliseconds.
type textTimes struct {
	BuildMS float64
	MS      []float64
}

func (s *suite) measureKuzuText(ctx context.Context, d dataset, dir string, texts [][]string) (times textTimes, err error) {
	if !slices.Contains(s.engines, "kuzu") {
		return times, nil
	}
	return recorded(s, d.dir, []any{"kuzu", texts}, func() (textTimes, error) {
		path, err := s.copyLoaded(ctx, "kuzu", d, dir)
		if err != nil {
			return times, err
		}
		list, err := json.Marshal(texts)
		file := filepath.Join(dir, "texts.json")
		if err == nil {
			err = os.WriteFile(file, list, 0o644)
		}
		if err == nil {
			_, err = s.node(ctx, &times, "text-peer.mjs", path, file)
		}
		return times, err
	})
}

func runText(ctx context.Context, s *suite) error {
	d, err := s.social(s.scale)
	if err != nil {
		return err
	}
	dir, remove, err := s.scratch()
	if err != nil {
		return err
	}
	defer remove()
	path, err := s.copyLoaded(ctx, "uniq", d, dir)
	if err != nil {
		return err
	}
	build, bytes, err := addIndex(ctx, path, "CREATE FULLTEXT INDEX FOR (p:Post) ON EACH [p.title]")
	if err != nil {
		return err
	}
	db, err := s.open(path)
	if err != nil {
		return err
	}
	defer db.Close()
	texts, err := drawTexts(ctx, db)
	if err != nil {
		return err
	}
	kuzu, err := s.measureKuzuText(ctx, d, dir, texts[:peerTextKinds])
	if err != nil {
		return err
	}
	report := func(name string, peerMS float64, own time.Duration, target float64) {
		peer := time.Duration(peerMS * float64(time.Millisecond))
		printRow(name, millis(peer), millis(own), atLeast(ratio(peer, own), target, "×"))
	}
	printHeader("Post titles", "Kuzu ms", "uniq ms", "Speed-up (build 3×, search 10×)")
	report(fmt.Sprintf("Build (uniq's index is %s MB)", megabytes(bytes)), kuzu.BuildMS, build, 3)
	kuzu.MS = append(kuzu.MS, make([]float64, len(textKinds))...)
	for i, kind := range textKinds {
		o := s.ownOutcome(ctx, db, repeated(searchPosts, len(texts[i]), func(n int) params { return params{"text": texts[i][n]} }))
		if o.Failure != "" || slices.ContainsFunc(o.Rows, func(rows table) bool { return len(rows) == 0 }) {
			return fmt.Errorf("%s: a search failed or found nothing: %s", kind.name, o.Failure)
		}
		report(kind.name, kuzu.MS[i], o.Time, 10)
	}
	return nil
}

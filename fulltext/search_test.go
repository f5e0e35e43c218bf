package fulltext

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/fanout"
	"github.com/uniq-db/uniq/internal/idset"
	"github.com/uniq-db/uniq/internal/topk"
)

// corpus holds the words of each field of each document.
type corpus map[int64][][]string

// plainClause is some words in a row, the last of which may be a prefix.
type plainClause struct {
	sign   string
	words  []string
	prefix bool
}

func (c plainClause) String() string {
	if c.prefix {
		return c.sign + c.words[0] + "*"
	}
	return c.sign + `"` + strings.Join(c.words, " ") + `"`
}

func (c plainClause) count(words []string) (n float64) {
	for i := range len(words) - len(c.words) + 1 {
		if slices.Equal(words[i:i+len(c.words)], c.words) || c.prefix && strings.HasPrefix(words[i], c.words[0]) {
			n++
		}
	}
	return n
}

// bm25 is the textbook formula, with no index.
func (docs corpus) bm25(clauses []plainClause, q *Query) map[int64]float64 {
	lengths, total := map[int64]float64{}, 0.0
	counts := make([]map[int64]float64, len(clauses))
	for i := range counts {
		counts[i] = map[int64]float64{}
	}
	for id, fields := range docs {
		for f, words := range fields {
			if q.Fields>>f&1 == 0 || len(words) == 0 {
				continue
			}
			lengths[id], total = lengths[id]+float64(len(words)), total+float64(len(words))
			for i, c := range clauses {
				if n := c.count(words); n > 0 {
					counts[i][id] += n
				}
			}
		}
	}
	n, scores := float64(len(lengths)), map[int64]float64{}
	for id, length := range lengths {
		score := 0.0
		for i, c := range clauses {
			tf, df := counts[i][id], float64(len(counts[i]))
			if c.sign == "+" && tf == 0 || c.sign == "-" && tf > 0 {
				score = math.Inf(-1)
			}
			score += math.Log(1+(n-df+0.5)/(df+0.5)) * tf * 2.2 / (tf + 1.2*(0.25+0.75*length/(total/n)))
		}
		if score > 0 && (q.Among == nil || q.Among.Has(id)) {
			scores[id] = score
		}
	}
	return scores
}

type trial struct {
	*testing.T
	*rand.Rand
	index *Index
	docs  corpus
}

func (t *trial) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (t *trial) words(n int) (words []string) {
	for range n {
		words = append(words, fmt.Sprint("w", int(3000*math.Pow(t.Float64(), 5))))
	}
	return words
}

func (t *trial) write(id int64, remove bool) {
	if remove {
		delete(t.docs, id)
		t.index.Put(Document{ID: id})
		return
	}
	title, body := t.words(t.IntN(4)), t.words(t.IntN(12))
	t.docs[id] = [][]string{title, body}
	t.index.Put(Document{id, []string{strings.Join(title, " "), strings.Join(body, ", ")}})
}

func (t *trial) compare(queries int) {
	t.Helper()
	for range queries {
		q := &Query{K: []int{1, 10, 200}[t.IntN(3)], Fields: Fields(min(3, 1+t.IntN(6)))}
		var clauses []plainClause
		for range 1 + t.IntN(4) {
			c := plainClause{sign: []string{"+", "-", ""}[min(2, t.IntN(14))], words: t.words(1 + t.IntN(6)/5)}
			c.prefix = len(c.words) == 1 && t.IntN(6) == 0
			clauses, q.Text = append(clauses, c), q.Text+" "+c.String()
		}
		if t.IntN(4) == 0 {
			q.Among = new(idset.Set)
			for id, step := int64(0), 2+t.Int64N(2)*300; id < 20000; id += step {
				q.Among.Add(id)
			}
		}
		got, err := t.index.Search(fanout.On(t.Context()), q)
		t.must(err)
		scores := t.docs.bm25(clauses, q)
		best := slices.Sorted(maps.Values(scores))
		if len(got) != min(q.K, len(best)) {
			t.Fatalf("%s in %b: %d hits, want %d of %d", q.Text, q.Fields, len(got), q.K, len(best))
		}
		for i, hit := range got {
			if math.Abs(hit.Key-scores[hit.ID]) > 1e-9 || math.Abs(hit.Key-best[len(best)-1-i]) > 1e-9 {
				t.Fatalf("%s in %b: hit %d is %v, which scores %v; want a score of %v", q.Text, q.Fields, i, hit, scores[hit.ID], best[len(best)-1-i])
			}
		}
		// Ties fall by id, so a shorter list is the front of a longer one.
		q.K += 50
		more, err := t.index.Search(fanout.On(t.Context()), q)
		t.must(err)
		if !slices.Equal(got, more[:len(got)]) || !slices.IsSortedFunc(got, func(a, b topk.Hit) int {
			return cmp.Or(cmp.Compare(b.Key, a.Key), cmp.Compare(a.ID, b.ID))
		}) {
			t.Fatalf("%s: ties are not in order of id", q.Text)
		}
	}
}

func (t *trial) reopen() {
	pieces, err := t.index.Pieces(fanout.On(t.Context()))
	t.must(err)
	var saved [][]byte
	for _, piece := range pieces {
		var data bytes.Buffer
		t.must(piece.Save(&data))
		saved = append(saved, data.Bytes())
	}
	t.index, err = Open(Config{}, 2, saved)
	t.must(err)
}

func (t *trial) matchesData() error {
	want := New(Config{}, 2)
	for id, fields := range t.docs {
		want.Put(Document{id, []string{strings.Join(fields[0], " "), strings.Join(fields[1], " ")}})
	}
	return t.index.Matches(fanout.On(t.Context()), want)
}

func TestScoresMatchPlainBM25ThroughWrites(test *testing.T) {
	t := &trial{test, rand.New(rand.NewPCG(1, 2)), New(Config{}, 2), corpus{}}
	t.compare(2)
	for id := range int64(10000) {
		t.write(id, false)
	}
	t.compare(60)
	old, oldDocs := t.index, maps.Clone(t.docs)
	for round := range 600 {
		t.index = t.index.Fork()
		for range 1 + t.IntN(30) {
			t.write(t.Int64N(12000), t.IntN(3) == 0)
		}
		if round%50 == 0 {
			t.compare(8)
			t.reopen()
		}
		t.must(t.index.Settle(fanout.On(t.Context())))
		if layers := len(t.index.stack.layers); layers > 24 {
			t.Fatalf("%d layers", layers)
		}
	}
	t.compare(30)
	t.must(t.matchesData())
	if t.index = old; t.matchesData() == nil {
		t.Error("an old version matches the new data")
	}
	t.docs = oldDocs
	t.compare(10)
	for id := range oldDocs {
		t.write(id, true)
	}
	t.reopen()
	t.compare(2)
	t.must(t.matchesData())
}

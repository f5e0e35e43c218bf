// Package social writes a seeded social graph as typed-header CSV files.
//
// Scale 1 has about 1.1 million nodes and 9 million edges. Degrees are skewed and
// friendships cluster, so hubs and triangles occur. No edge is a self-loop, a
// duplicate or the reverse of another: engines that let a pattern reuse an edge
// then agree with openCypher on the benchmark's queries.
//
// It is part of the engine and not offered as API.
package social

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

const (
	countries = 50
	cities    = 1000
	tags      = 10_000
)

var languages = []string{"en", "zh", "es", "de", "fr", "pt", "ja", "ru", "hi", "ar", "ko", "it"}

// Labels and Types name the node and edge files, without ".csv".
var (
	Labels = []string{"Country", "City", "Tag", "Person", "Post"}
	Types  = []string{"PART_OF", "LIVES_IN", "KNOWS", "FOLLOWS", "WROTE", "TAGGED", "LIKES", "REPLY_TO"}
)

// Persons returns the number of persons at a scale. Their ids count from zero.
func Persons(scale float64) int { return int(scale * 1e5) }

// Posts returns the number of posts at a scale. Their ids count from zero.
func Posts(scale float64) int { return int(scale * 1e6) }

type generator struct {
	*rand.Rand
	dir            string
	persons, posts int
	err            error
}

// Write puts the graph into dir, which it creates.
func Write(dir string, scale float64) error {
	if scale < 0.01 {
		return errors.New("the scale must be at least 0.01")
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	g := &generator{Rand: rand.New(rand.NewPCG(1, 0)), dir: dir, persons: Persons(scale), posts: Posts(scale)}
	g.nodes()
	g.edges()
	return g.err
}

func (g *generator) nodes() {
	for label, n := range map[string]int{"Country": countries, "City": cities, "Tag": tags} {
		g.file(label, "id:ID("+label+"),name:string", func(w *bufio.Writer) {
			for i := range n {
				_, _ = fmt.Fprintf(w, "%d,%s\n", i, word(i))
			}
		})
	}
	g.file("Person", "id:ID(Person),name:string,age:long,gender:string,joined:date", func(w *bufio.Writer) {
		for i := range g.persons {
			_, _ = fmt.Fprintf(w, "%d,%s %s,%d,%s,%d-%02d-%02d\n", i, word(g.skewed(3000, 2)), word(g.IntN(50_000)),
				18+g.IntN(62), []string{"f", "m"}[g.IntN(2)], 2010+g.IntN(15), 1+g.IntN(12), 1+g.IntN(28))
		}
	})
	g.file("Post", "id:ID(Post),title:string,lang:string,length:long,score:double", func(w *bufio.Writer) {
		for i := range g.posts {
			title := make([]string, 3+g.IntN(6))
			for j := range title {
				title[j] = word(g.skewed(30_000, 3))
			}
			score := "" // one post in ten has none
			if g.IntN(10) > 0 {
				score = fmt.Sprintf("%.4f", g.Float64()*100)
			}
			_, _ = fmt.Fprintf(w, "%d,%s,%s,%d,%s\n", i, strings.Join(title, " "),
				languages[g.skewed(len(languages), 2)], g.IntN(2000), score)
		}
	})
}

func (g *generator) edges() {
	person := func() int { return scatter(g.skewed(g.persons, 2), g.persons) }
	post := func() int { return scatter(g.skewed(g.posts, 2), g.posts) }
	tag := func() int { return scatter(g.skewed(tags, 3), tags) }
	near := func(p int) int { return (p + g.persons + g.IntN(201) - 100) % g.persons }

	g.relation("PART_OF", "City", "Country", cities, func(i int) (int, int) { return i, g.skewed(countries, 2) })
	g.relation("LIVES_IN", "Person", "City", g.persons, func(i int) (int, int) { return i, near(i) * cities / g.persons })
	g.relation("KNOWS", "Person", "Person", 16*g.persons, func(int) (int, int) {
		p := person()
		if g.IntN(10) < 6 {
			return p, near(p)
		}
		return p, person()
	})
	g.relation("FOLLOWS", "Person", "Tag", 10*g.persons, func(int) (int, int) { return g.IntN(g.persons), tag() })
	author := make([]int, g.posts)
	g.relation("WROTE", "Person", "Post", g.posts, func(i int) (int, int) {
		author[i] = person()
		return author[i], i
	})
	g.relation("TAGGED", "Post", "Tag", 2*g.posts, func(int) (int, int) { return g.IntN(g.posts), tag() })
	g.relation("LIKES", "Person", "Post", 3*g.posts, func(int) (int, int) {
		p := post()
		if g.IntN(2) == 0 {
			return near(author[p]), p
		}
		return person(), p
	})
	g.relation("REPLY_TO", "Post", "Post", g.posts/2, func(i int) (int, int) { return 2*i + 1, g.skewed(2*i+1, 2) })
}

// relation draws n pairs and writes the distinct ones. KNOWS and LIKES carry a year.
func (g *generator) relation(name, from, to string, n int, draw func(i int) (int, int)) {
	header := fmt.Sprintf(":START_ID(%s),:END_ID(%s)", from, to)
	dated := name == "KNOWS" || name == "LIKES"
	if dated {
		header += ",year:long"
	}
	seen := make(map[[2]int32]bool, n)
	g.file(name, header, func(w *bufio.Writer) {
		for i := range n {
			a, b := draw(i)
			pair, reverse := [2]int32{int32(a), int32(b)}, [2]int32{int32(b), int32(a)}
			if seen[pair] || from == to && (a == b || seen[reverse]) {
				continue
			}
			seen[pair] = true
			if dated {
				_, _ = fmt.Fprintf(w, "%d,%d,%d\n", a, b, 2010+g.IntN(15))
			} else {
				_, _ = fmt.Fprintf(w, "%d,%d\n", a, b)
			}
		}
	})
}

func (g *generator) file(name, header string, rows func(*bufio.Writer)) {
	if g.err != nil {
		return
	}
	f, err := os.Create(filepath.Join(g.dir, name+".csv"))
	if err != nil {
		g.err = err
		return
	}
	w := bufio.NewWriter(f)
	_, _ = fmt.Fprintln(w, header)
	rows(w)
	g.err = errors.Join(w.Flush(), f.Close())
}

// skewed draws from [0, n), favouring small values more as power grows.
func (g *generator) skewed(n int, power float64) int {
	return int(float64(n) * math.Pow(g.Float64(), power))
}

// scatter permutes [0, n), so that hubs are not neighbours in id order.
func scatter(i, n int) int { return (i*1_000_003 + 17) % n }

// word spells i in syllables; distinct numbers give distinct words.
func word(i int) string {
	const consonants, vowels = "bdfgklmnprstvz", "aeiou"
	var b []byte
	for i += 70; i > 0; i /= 70 {
		b = append(b, consonants[i%70/5], vowels[i%5])
	}
	return string(b)
}

package main

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/bench/social"
)

//go:embed queries/*.json
var queryFiles embed.FS

// lookups is the number of parameter sets that a query with parameters runs for.
const lookups = 100

type (
	params = map[string]any
	// table is a result's rows.
	table [][]any
)

type query struct {
	Group, Name, Query string
	// Peer is the peers' spelling, where theirs differs.
	Peer string
	// Rows is the published answer, where there is one.
	Rows table

	file string
	sets []params
}

func (q query) peerText() string { return cmp.Or(q.Peer, q.Query) }

// queries returns those of the named files that the -only flag lets through.
func (s *suite) queries(files ...string) (chosen []query, err error) {
	for _, file := range files {
		text, err := queryFiles.ReadFile("queries/" + file + ".json")
		if err != nil {
			return nil, err
		}
		var all []query
		if err := json.Unmarshal(text, &all); err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		for _, q := range all {
			if s.only.MatchString(file + "/" + q.Group + "/" + q.Name) {
				q.file, q.sets = file, parameterSets(q.Query, s.scale)
				chosen = append(chosen, q)
			}
		}
	}
	return chosen, nil
}

var parameterName = regexp.MustCompile(`\$(\w+)`)

// parameterSets draws the parameters that a query names: the persons $id and $other, a person
// $near enough to $id to share friends, and a $post.
func parameterSets(text string, scale float64) []params {
	names := parameterName.FindAllStringSubmatch(text, -1)
	if names == nil {
		return []params{nil}
	}
	rng := rand.New(rand.NewPCG(1, 0))
	persons := int64(social.Persons(scale))
	sets := make([]params, lookups)
	for i := range sets {
		id := rng.Int64N(persons)
		drawn := params{
			"id": id, "other": (id + 1 + rng.Int64N(persons-1)) % persons,
			"near": (id + 1 + rng.Int64N(50)) % persons, "post": rng.Int64N(int64(social.Posts(scale))),
		}
		sets[i] = params{}
		for _, name := range names {
			sets[i][name[1]] = drawn[name[1]]
		}
	}
	return sets
}

// difference describes the first place where two engines' results disagree, or is empty.
func (q query) difference(got, want []table) string {
	if len(got) != len(want) {
		return fmt.Sprintf("%d results, not %d", len(got), len(want))
	}
	ordered := strings.LastIndex(q.Query, "ORDER BY") > strings.LastIndex(q.Query, "RETURN")
	for i := range got {
		a, b := got[i], want[i]
		if len(a) != len(b) {
			return fmt.Sprintf("%d rows, not %d, for %v", len(a), len(b), q.sets[i])
		}
		if !ordered {
			a, b = a.sorted(), b.sorted()
		}
		for row := range a {
			if !slices.EqualFunc(a[row], b[row], sameValue) {
				return fmt.Sprintf("row %d is %v, not %v, for %v", row+1, a[row], b[row], q.sets[i])
			}
		}
	}
	return ""
}

func (t table) sorted() table {
	texts, order := make([]string, len(t)), make([]int, len(t))
	for i, row := range t {
		texts[i], order[i] = fmt.Sprint(plain(row)), i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(texts[a], texts[b]) })
	sorted := make(table, len(t))
	for i, row := range order {
		sorted[i] = t[row]
	}
	return sorted
}

// sameValue compares as JSON would, and lets sums of floats differ by the order of adding.
func sameValue(a, b any) bool {
	x, y := plain(a), plain(b)
	f, isNumber := x.(float64)
	g, bothNumbers := y.(float64)
	if isNumber && bothNumbers && (f != math.Trunc(f) || g != math.Trunc(g)) {
		return math.Abs(f-g) <= 1e-9*math.Abs(g)
	}
	return reflect.DeepEqual(x, y)
}

// plain gives the engines' values one form. A node or an edge is its properties, beside which the
// peers list nulls, and fields of their own that start with an underscore.
func plain(v any) any {
	switch v := v.(type) {
	case nil, bool, float64, string:
		return v
	case int64:
		return float64(v)
	case uniq.Node:
		return plain(v.Properties)
	case uniq.Edge:
		return plain(v.Properties)
	case []any:
		items := make([]any, len(v))
		for i, item := range v {
			items[i] = plain(item)
		}
		return items
	case map[string]any:
		entries := map[string]any{}
		for key, entry := range v {
			if entry != nil && !strings.HasPrefix(key, "_") {
				entries[key] = plain(entry)
			}
		}
		return entries
	}
	return fmt.Sprint(v)
}

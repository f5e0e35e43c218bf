package exec

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

var compositeRounds = flag.Int("composites", 150, "how many queries to run on typed and on boxed lists, maps and paths")

// drawComposite returns an expression in which < and > stand around each list, map and path that is made.
func drawComposite(r *rand.Rand, depth int) string {
	part := func() string {
		if depth > 0 && r.IntN(3) == 0 {
			return drawComposite(r, depth-1)
		}
		parts := []string{
			"a.age % 3", "b.age % 2 * 1.0", "b.score", "left(b.name, 2)", "b.kind", "a.age % 2 = 0", "b", "k", "null", "7", "[1]",
			"coalesce(b.score, a.age % 2)", "(coalesce(b.score, 0) * -1 - a.age / 3) / 2", "CASE a.id % 3 WHEN 0 THEN 1 WHEN 1 THEN b.score END",
			"CASE WHEN a.id / 50 % 2 = 0 THEN 1 ELSE 1.0 END", "CASE WHEN a.id / 70 % 2 = 0 THEN k END", "CASE WHEN a.id / 90 % 2 = 0 THEN b.kind END",
			"<p>", "<ks>", "<nodes(<p>)>", "<relationships(<p>)>", "length(<p>)", "<split(b.name, '1')>", "<ks>[1..]", "last(<ks>)", "k IN <ks>",
		}
		return parts[r.IntN(len(parts))]
	}
	forms := []string{
		"<[_]>", "<[_, _]>", "<[_, _]>", "<{x: _, y: _}>", "<{y: _, x: _}>", "<{x: _}>", "<{x: _, y: _}>.y", "<[_, _]>[-1]", "<[_, _]>[a.id % 3]", "<p>",
		"CASE WHEN a.age % 3 = 0 THEN <{x: _}> END", "CASE WHEN a.age % 3 = 0 THEN <{x: _}> END.x", "coalesce(CASE WHEN a.id % 2 = 0 THEN <[_]> END, <[_]>)",
		"<[e IN <[_, _]> WHERE e IS NOT NULL | <{e: e}>]>", "reduce(s = <[_]>, e IN <[_, _]> | <[s[0], e]>)", "<[_, _, _]>[a.id % 9 - 4]",
		"reduce(s = _, e IN <[_, _, _]>[..nullIf(a.id % 5, 4)] | coalesce(e, s))", "b {.kind, z: _}",
		"(<[_]> + <[_, _]>)", "reverse(<ks> + <[_]>)", "<[e IN <split(b.kind, 'x')> | <[e, _]>]>[1..]",
		"last(<[e IN <nodes(<p>)> | <[i IN <range(1, e.age % 3)> | _]>]>)", "reverse(<[_]> + <split(b.name, '1')>)[1]",
	}
	form := forms[r.IntN(len(forms))]
	for strings.Contains(form, "_") {
		form = strings.Replace(form, "_", part(), 1)
	}
	return form
}

func TestTypedListsMapsAndPathsActAsBoxedOnes(t *testing.T) {
	w := newWorld(t, options.Engine{Threads: 1},
		`UNWIND range(0, 299) AS i CREATE (:P {id: i, age: i * 7 % 11, name: 'n' + toString(i * 31 % 129), kind: ['x', 'y', null][i % 3], score: CASE WHEN i % 4 > 0 THEN i % 3 / 2.0 END})`,
		`MATCH (a:P), (b:P) WHERE b.id = a.id * a.id % 300 OR b.id = a.id + a.age AND a.id % 3 > 0 CREATE (a)-[:K]->(b)`)
	others := []world{w, w.with(options.Engine{Threads: 3, BatchRows: 16})}
	typed, boxed := strings.NewReplacer("<", "", ">", ""), strings.NewReplacer("<", "properties({x: ", ">", "}).x")
	plain := strings.NewReplacer("-0.0", "0", ".0", "")
	uses := []string{
		"RETURN v",
		"RETURN DISTINCT v",
		"RETURN v, count(*)",
		"RETURN a.age, count(DISTINCT v), min(v), max(v)",
		"RETURN v ORDER BY v, id",
		"RETURN v ORDER BY v DESC, id LIMIT 20",
		"RETURN a.age, collect(v)",
		"WITH a.age AS g, collect(DISTINCT v) AS l RETURN g, l[1..3], head(l), size(l), l[0] IN l",
		"WITH a.age AS g, collect(v) AS l UNWIND l AS v RETURN g, v",
		"UNWIND v AS e RETURN e",
		"WITH a, v WHERE a.id % 7 = 0 OPTIONAL MATCH (a)-[:K]-(c {age: 1}) RETURN v, c",
		"CALL (a, v) { RETURN v AS u UNION RETURN [a.age % 3] AS u } RETURN u",
		"WITH v WHERE id % 9 = 0 MATCH (c:P) WHERE [c.age % 3, c.kind] = v OR {x: c.kind} = v RETURN v, count(*)",
	}
	r := rand.New(rand.NewPCG(5, 5))
	for range *compositeRounds {
		const rows = `MATCH p = (a:P)-[k:K]->(b)-[ks:K*0..2]->() WITH a, reduce(n = 1 + id(k) %% 999, e IN ks | n * 1000 + id(e) %% 999) AS id, %s AS v `
		made, use := drawComposite(r, 2), uses[r.IntN(len(uses))]
		// Workers give groups in any order, and any of 0, 0.0 and -0.0 may stand for all three.
		outcome := func(w world, text string) []string {
			rows := w.rows(text)
			for i := 0; w.Engine != others[0].Engine && i < len(rows); i++ {
				rows[i] = plain.Replace(rows[i])
			}
			if !strings.Contains(use, "ORDER BY") {
				slices.Sort(rows)
			}
			return rows
		}
		for _, other := range others {
			text := fmt.Sprintf(rows, typed.Replace(made)) + use
			if got, want := outcome(other, text), outcome(other, fmt.Sprintf(rows, boxed.Replace(made))+use); !slices.Equal(got, want) {
				for len(got) > 1 && len(want) > 1 && got[0] == want[0] {
					got, want = got[1:], want[1:]
				}
				t.Fatalf("%s\ngives … %.300s\nwant … %.300s", text, fmt.Sprint(got), fmt.Sprint(want))
			}
		}
	}
}

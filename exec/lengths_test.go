package exec

import (
	"fmt"
	"testing"

	"github.com/uniq-db/uniq/internal/options"
)

func TestPathsAreMeasuredWithoutTheirEdges(t *testing.T) {
	w := knottedWorld(t, "measure_paths")
	for _, text := range []string{
		`MATCH p = (a:N)-[:R*0..5]->(b:M) WHERE a.id < 3 RETURN length(p) AS l, count(*), sum(b.id) ORDER BY l`,
		`MATCH (b:N)<-[r:R*2..5]-(a:N {id: 7}) WHERE size(r) <> 3 RETURN size(r) AS l, count(*), sum(b.id) ORDER BY l`,
		`MATCH (a:N {id: 3}), (b:N {id: 4}) MATCH p = (a)-[:R*..5]-(b) RETURN size(relationships(p)) AS l, count(*) ORDER BY l`,
		`MATCH p = (a:N {id: 3})-[:R*]->(b) WHERE all(e IN relationships(p) WHERE e.step = 40) RETURN b.id, length(p) AS l ORDER BY l`,
		`MATCH (a:N) WHERE a.id < 9 OPTIONAL MATCH p = (a)-[:R*1..6 {step: 3}]->(:M) RETURN a.id AS id, length(p) AS l ORDER BY id, l`,
		`MATCH (a:N {id: 3}), (b:N) MATCH p = shortestPath((a)-[:R*0..]-(b)) RETURN b.id AS id, length(p) ORDER BY id`,
		`MATCH (a:M), (b:N {id: 5}) OPTIONAL MATCH p = shortestPath((a)-[:R*..3]->(b)) RETURN a.id AS id, length(p) ORDER BY id`,
		`MATCH (a:N {id: 3}), (b:M) MATCH p = allShortestPaths((a)-[:R*..4]->(b)) RETURN b.id AS id, length(p), count(*) ORDER BY id`,
		`MATCH p = (:N {id: 3})-[:R*1..5]->(b) WHERE EXISTS { MATCH (b)-[e:R]->() WHERE e.step = length(p) } RETURN count(*)`,
	} {
		w.expectPlanAndRows(text, "length as")
	}
	w.expectPlanAndRows(`MATCH p = (:N)-[:R*1..3]->(:N) RETURN length(p) AS l, count(*) ORDER BY l`, "Weigh")
}

func TestLengthsOfPathsWhoseEdgesAreReadToo(t *testing.T) {
	w := knottedWorld(t, "measure_paths")
	measuring := w.with(options.Engine{Threads: 3, BatchRows: 7})
	for _, text := range []string{
		`MATCH p = (:N {id: 3})-[:R*0..2]->()<-[:R]-()-[s:R*1..2]->() RETURN length(p) AS l, size(s) AS k, count(*) ORDER BY l, k`,
		`MATCH p = (:N {id: 3})-[:R*1..3]->() UNWIND [1, 2] AS twice WITH DISTINCT p RETURN length(p) AS l, count(*) ORDER BY l`,
		`MATCH p = (:N {id: 3})-[:R*1..3]->() WITH p, count(*) AS n RETURN length(p) AS l, sum(n) ORDER BY l`,
		`MATCH p = (:N {id: 3})-[:R*1..3]->() RETURN length(p) AS l, sum(last(nodes(p)).id) ORDER BY l`,
		`MATCH (:N {id: 3})-[r:R*1..3]->(b) MATCH (b)-[e:R*1..2 WHERE e.step = size(r)]->() RETURN size(r) AS l, count(*) ORDER BY l`,
		`MATCH (:N {id: 3})-[r:R*1..2]->() MATCH p = ()-[r*]->() RETURN length(p) AS l, count(*) ORDER BY l`,
		`MATCH (a:N {id: 3}), (b:N {id: 4}) MATCH p = shortestPath((a)-[:R*]->(b)) WHERE length(p) > 2 RETURN length(p)`,
		`MATCH p = (a:N {id: 3}) OPTIONAL MATCH q = (a)-[:R {step: 40}]->() OPTIONAL MATCH s = (a)-[:S]->() RETURN length(p), length(q), length(s)`,
	} {
		want := w.rows(text)
		if len(want) == 0 {
			t.Errorf("%s gives no rows", text)
		}
		measuring.expect(text, want...)
	}
}

func TestAGivenListOfEdgesIsFollowedAlone(t *testing.T) {
	w := knottedWorld(t)
	w.expect(`MATCH (:N {id: 3})-[r:R*3 {step: 40}]->() MATCH (a)-[r*]->(b) RETURN a.id, b.id`, "[3, 123]")
	w.expect(`UNWIND [null, 5, [5], 'a'] AS x WITH coalesce(x, head([])) AS r MATCH (a)-[r*]->(b) RETURN count(*)`, "[0]")
}

func TestShortestPathsToEveryNodeComeFromOneSearch(t *testing.T) {
	w := knottedWorld(t, "search_frontiers")
	const listed = `RETURN a.id AS x, b.id AS y, [n IN nodes(p) | n.id] AS via, [r IN relationships(p) | r.step] AS steps ORDER BY x, y, via, steps`
	const counted = `RETURN a.id AS x, b.id AS y, length(p), count(*) ORDER BY x, y`
	const checked = `RETURN a.id AS x, b.id AS y, size(nodes(p)), head(nodes(p)) = a, last(nodes(p)) = b ORDER BY x, y`
	for _, pattern := range []string{
		`((a:N {id: 3})-[:R*0..3]->(b:M))`, `((a:M)-[:R*..2]-(b:N {id: 7})) WHERE a.id <> 6`, `((a:M)<-[:R* {step: 40}]-(b:N {id: 7}))`,
		`((a:N {id: 3})-[:R*..3]->(b:M)) WHERE all(n IN nodes(p) WHERE n.id < 100) AND length(p) < 3`,
		`((a)-[:R*..2]->(b:M)), (:N {id: 3})-[:R {step: 1}]-(a)`,
	} {
		for _, rest := range []string{`allShortestPaths%s ` + listed, `allShortestPaths%s ` + counted, `shortestPath%s ` + counted, `shortestPath%s ` + checked} {
			text := "MATCH p = " + fmt.Sprintf(rest, pattern)
			open := w.with(options.Engine{Threads: 2, BatchRows: 7})
			if open.expect(text, w.rows(text)...); open.plansWith(text, "Scan") || !w.plansWith(text, "Scan") || len(w.rows(text)) == 0 {
				t.Errorf("%s gives no rows, or does not scan for its ends just without the rule", text)
			}
		}
	}
}

func TestWhatHangsOnTheEndOfAShortestPathIsMatchedAfterIt(t *testing.T) {
	w := knottedWorld(t, "search_frontiers")
	w.rows(`MATCH (n:N), (hub:N {id: n.id % 90}) CREATE (n)-[:S]->(hub)`)
	const path, rest = `MATCH p = allShortestPaths((a:N {id: 3})-[:R*..2]-(b:N)), `, ` RETURN b.id AS x, c.id AS y, length(p), count(*) ORDER BY x, y`
	w.expectPlanAndRows(path+`(b)-[:S]->(c)`+rest, "]-(b:N)")
	w.expectPlanAndRows(path+`q = (b)-[:S]->()<-[:S*1..2]-(c), (a)-[:S]->() WHERE length(q) = 2 AND c.id <> b.id AND b.id < 100`+rest, "]-(b:N)")
	w.expectPlanAndRows(path+`(b)-[:S]->(c) WHERE length(p) = 2`+rest, "Reach")
	w.expectPlanAndRows(`MATCH (a:N {id: 3}) MATCH (b:N) WHERE b.id > a.id MATCH p = allShortestPaths((a)-[:R*..2]-(b)), (b)-[:S]->(c)`+rest, "]-(b:N)")
	// These have a say in which paths are taken.
	open := w.with(options.Engine{Threads: 2, BatchRows: 7})
	for _, beside := range []string{`(b)-[:R]-(c)`, `(b)-[:S]->(c) WHERE NOT c IN nodes(p)`, `(b)-[:S]->(c)<-[:S]-()-[:S]->(a)`, `(b)-[:S]->(c) WHERE length(p) > c.id % 2`} {
		open.expect(path+beside+rest, w.rows(path+beside+rest)...)
	}
}

func TestALimitOnTheLengthOfAShortestPathTriesNoLongerOnes(t *testing.T) {
	w := knottedWorld(t)
	const far = `MATCH (a:N {id: 3}), (b:N {id: 83}) MATCH p = shortestPath((a)-[:R*]->(b)) WHERE `
	w.expect(far + `length(p) < 2 RETURN p`)
	w.expect(far + `1.5 >= length(p) RETURN length(p)`)
	w.expect(far+`length(p) <= 2 RETURN size(nodes(p))`, "[3]")
	w.expect(far+`2 < length(p) RETURN length(p)`, w.rows(`MATCH p = (:N {id: 3})-[:R*3..5]->(:N {id: 83}) RETURN min(length(p))`)...)
}

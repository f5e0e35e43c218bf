package fuzz

import (
	"regexp"
	"strconv"
	"strings"
)

// productions derive statements that nearly always compile. Throughout, a and b are nodes, r is a
// relationship, x is any value and l is a list; each may be null. In one production, every `@` is
// the same new number. The first production of each symbol leads to the end soonest. No result
// depends on the order of rows.
var productions = map[string][]string{
	"read":  {"<start> <clauses> <return>", "<start> <clauses> RETURN <expr> AS v UNION <start> RETURN <expr> AS v"},
	"write": {"<start> <clauses> <update> <return>", "<start> <update> <update> WITH * <clauses> <return>", "<start> <update> WITH * <clauses> <update>"},
	"start": {
		"MATCH (a<label>)-[r<type>]->(b<label>) WITH *, a.k AS x, [b.k, 1] AS l",
		"MATCH (a<label>) OPTIONAL MATCH (a)<-[r<type>]-(b<filler>) WITH *, <constant> AS x, labels(a) AS l",
		"UNWIND [1, 'a', null, 2.5] AS x MATCH (a {k: x})-[r]-(b) WITH *, [x] AS l",
		"MATCH (a<filler>), (b<filler>) OPTIONAL MATCH (a)-[r]-(b) WITH *, r.w AS x, [a, b] AS l",
		"WITH null AS a, null AS b, null AS r, <constant> AS x, [] AS l",
	},
	"clauses": {"", "<clause> <clauses>", "<clause> <clauses>"},
	"clause": {
		"WITH * WHERE <cond>", "MATCH <pattern>", "MATCH <pattern>, <pattern> WHERE <cond>", "OPTIONAL MATCH <pattern> WHERE <cond>",
		"WITH *, <expr> AS x", "WITH *, <list> AS l", "WITH *, b AS a, a AS b", "WITH *, a AS b", "WITH *, <node> AS a",
		"UNWIND <list> AS v@ WITH *, v@ AS x", "UNWIND [a, b] AS v@ WITH *, v@ AS b", "WITH DISTINCT a, b, r, x, l",
		"<optional> MATCH (<end>)<step>(n@<filler>) WITH *, n@ AS b",
		"<optional> MATCH (n@)-[e@<type>]-(<end>) WHERE <cond> WITH *, e@ AS r, n@ AS a",
		"<optional> MATCH p@ = (a)-[e@<type>*<length>]-(<end>) WITH *, length(p@) AS x, e@ AS l",
		"MATCH p@ = (a)-[*<length>]->() WHERE <quantifier>(v@ IN nodes(p@) WHERE v@.k <compare> <expr>)",
		"<optional> MATCH p@ = shortestPath((a)-[<type>*]-(b)) WITH *, length(p@) AS x",
		"<optional> MATCH p@ = shortestPath((a)-[*..4]-(<end>)) WHERE length(p@) > <number> WITH *, length(p@) AS x",
		"<optional> MATCH p@ = allShortestPaths((a)-[*0..3]->(<end>)) WITH *, nodes(p@) AS l",
		"WITH a, b, r, l, <aggregate> AS x", "WITH a, a AS b, null AS r, <aggregate> AS x, [<aggregate>] AS l ORDER BY x",
		"WITH * ORDER BY <expr> DESC", "WITH * LIMIT 0", "WITH * SKIP 0 LIMIT 100000",
		"<optional> CALL (*) { <inner> RETURN <expr> AS v@ } WITH *, v@ AS x",
		"<optional> CALL (*) { <inner> RETURN <aggregate> AS v@ } WITH *, v@ AS x",
		"CALL { WITH * <clause> RETURN b AS v@ UNION WITH * RETURN <node> AS v@ } WITH *, v@ AS b",
		"CALL (*) { MATCH (a)--(n@) RETURN n@ ORDER BY id(n@) LIMIT 1 } WITH *, n@ AS b",
		"<optional> CALL db.labels() YIELD label AS v@ WHERE v@ <compare> <expr>",
	},
	"inner":    {"MATCH <pattern>", "<optional> MATCH <pattern> WHERE <cond>", "UNWIND <list> AS v@", "MATCH (<end>)--(n@) WITH DISTINCT n@", "<inner> <inner>"},
	"optional": {"", "OPTIONAL"},
	"return": {
		"RETURN a, x", "RETURN count(*)", "RETURN <expr> AS v, <expr> AS w", "RETURN DISTINCT <expr> AS v, b", "RETURN <aggregate> AS v, <aggregate> AS w",
		"RETURN a, <expr> AS v, <aggregate> AS w ORDER BY w", "RETURN a, b, a AS c, r, l", "RETURN id(a) AS v, id(r) AS w ORDER BY v DESC, w SKIP 1 LIMIT 3",
	},
	"update": {
		"SET a.k = <expr>", "SET r += {w: <expr>}", "SET a = b", "SET b:B:C", "REMOVE a:A, b.k", "SET a.d = {f: [1]} SET a.d.f[0] = <expr>",
		"CREATE (a)-[:T {w: <expr>}]->(:A)", "CREATE p@ = (n@ {k: <expr>})-[:U]->(n@) SET n@.j = length(p@)", "DELETE r", "DETACH DELETE a", "DELETE <node>",
		"MERGE (n@:A {k: <expr>}) ON CREATE SET n@.j = <expr> ON MATCH SET n@:B", "MERGE (a)-[:T]-(b)", "MERGE (a)-[:U {w: 1}]->(:C)",
		"FOREACH (v@ IN <list> | <update>)", "WITH * CALL (*) { <inner> <update> }", "WITH * CALL (*) { <update> RETURN <aggregate> AS v@ }",
	},
	"pattern": {"(a)<step>(<end>)", "(<end>)<step>(<end>)<step>(<end>)", "(<end>)-[r]-(<end>)", "(<end>)<step>(a)", "(b)<step>(<end>)"},
	"end":     {"", "a", "b", "<filler>", "b<filler>"},
	"filler":  {"", ":A", "<label> {k: <constant>}", " WHERE 1 = 1"},
	"step":    {"-->", "<-[<type>]-", "-[<type>]-", "-[<type>*<length>]->", "-[<type>*<length> {w: 1}]-", "-[{w: <expr>}]->", "--{1,2}"},
	"length":  {"1..2", "0..1", "2", "0", "2..1"},
	"label":   {"", ":A", ":B", ":A:B", ":A|B", ":!A", ":%", ":Absent"},
	"type":    {"", ":T", ":U", ":T|U", ":!T", ":ABSENT"},
	"node":    {"a", "b", "startNode(r)", "endNode(r)", "coalesce(b, a)", "CASE WHEN <cond> THEN a END", "[a, b][1]", "{n: b}.n"},
	"cond": {
		"true", "<expr> <compare> <expr>", "<number> <compare> <number>", "a.k <compare> <constant>", "a <compare> b", "<expr> IS NULL", "NOT (<cond>)",
		"(<cond> AND <cond>)", "(<cond> OR <cond>)", "(<cond> XOR <cond>)", "<expr> IN <list>", "<pattern>", "NOT <pattern>", "EXISTS { <inner> }",
		"a:A", "r:T", "b:!B", "<quantifier>(v@ IN <list> WHERE v@ <compare> <expr>)", "b.s STARTS WITH <expr>", "b.s CONTAINS 'b'", "a.s =~ 'a.*'",
		"<expr> IS :: INTEGER", "0 < <number> <= <number>", "id(a) = id(b)", "null", "type(r) = 'T'",
	},
	"compare":    {"=", "<>", "<", ">="},
	"quantifier": {"all", "any", "none", "single"},
	"constant":   {"1", "2", "0", "'a'", "null", "2.5", "true", "[1, 2]", "$p", "date('2020-01-02')"},
	"number": {
		"1", "a.i", "b.i", "r.w", "0.5", "(<number> + <number>)", "(<number> * <number>)", "(<number> % 2)", "-<number>", "size(<list>)", "COUNT { <inner> }",
		"abs(<number>)", "reduce(s@ = 0, v@ IN <list> | s@ + <number>)", "size([<pattern> WHERE <cond> | <expr>])", "size(COLLECT { <inner> RETURN <expr> })",
	},
	"list": {
		"l", "[]", "[<expr>, <expr>]", "range(1, 3)", "[1, 2, null]", "labels(a)", "([0] + <list>)", "<list>[1..]", "null",
		"[v@ IN <list> WHERE <cond> | [v@, <expr>]]", "COLLECT { MATCH (a)-->(n@) RETURN n@.i ORDER BY n@.i }",
	},
	"expr": {
		"x", "<constant>", "a.k", "b.k", "a.s", "<number>", "<number>", "<node>", "r", "<list>", "(<cond> AND true)", "<node>.k", "<list>[0]", "{k: <expr>}",
		"a {.k, v: <expr>}", "properties(r)", "coalesce(<expr>, <expr>)", "CASE <expr> WHEN <expr> THEN <expr> ELSE <expr> END", "toUpper(b.s)",
		"CASE WHEN <cond> THEN <expr> END", "toStringOrNull(<expr>)", "(a.s + b.s)", "a['k']", "a.d.f",
	},
	"aggregate": {
		"count(*)", "count(<expr>)", "count(DISTINCT <expr>)", "sum(b.i)", "max(id(b))", "min(a.s)", "size(collect(<expr>))", "size(collect(DISTINCT b))",
		"(count(*) + count(r))", "sum(DISTINCT r.w)", "sum(COUNT { <inner> })",
	},
}

var symbol = regexp.MustCompile(`<[a-z]+>`)

// derivation makes each choice by the next of its bytes, and takes the first production once they run out.
type derivation struct {
	choices []byte
	names   int
}

const maxDepth = 7

func (d *derivation) derive(name string, depth int) string {
	production := productions[name][0]
	if len(d.choices) > 0 && depth < maxDepth {
		production, d.choices = productions[name][int(d.choices[0])%len(productions[name])], d.choices[1:]
	}
	d.names++
	production = strings.ReplaceAll(production, "@", strconv.Itoa(d.names))
	return symbol.ReplaceAllStringFunc(production, func(s string) string { return d.derive(s[1:len(s)-1], depth+1) })
}

package bind

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// library has the built-in functions and no procedures.
type library struct{}

func (library) Procedure(string) (*routine.Procedure, bool) { return nil, false }
func (library) Procedures() []*routine.Procedure            { return nil }

func (library) Functions() (all []*routine.Function) {
	for _, f := range function.Scalars() {
		all = append(all, &f.Function)
	}
	for _, f := range function.Aggregates() {
		all = append(all, &f.Function)
	}
	return all
}

func (l library) Function(name string) (*routine.Function, bool) {
	for _, f := range l.Functions() {
		if strings.EqualFold(f.Name, name) {
			return f, true
		}
	}
	return nil, false
}

func compile(text string) (*plan.Query, error) {
	shape, err := parser.Scan(text, parser.Limits{})
	if err != nil {
		return nil, err
	}
	statement, err := parser.Parse(text, shape)
	if err != nil {
		return nil, err
	}
	return Bind(statement, library{})
}

func mustCompile(t *testing.T, text string) *plan.Query {
	t.Helper()
	q, err := compile(text)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return q
}

func TestPinnedLiterals(t *testing.T) {
	for text, want := range map[string][]int{
		"MATCH (n {a: 1}) WHERE n.b IN [2, 3] RETURN n.c + 4 AS c SKIP 5 LIMIT 6": nil,
		"RETURN 1 AS a, (2) + 3":                                                    {1, 2},
		"MATCH ({a: 1})-[*2..3 {b: 4}]->()-->{5}() RETURN 6 AS a":                   {1, 2, 4},
		"MATCH (n) RETURN DISTINCT n.a + 1 AS a, 2 AS b ORDER BY n.a + 1, a + 3":    {0, 2},
		"MATCH (n) RETURN sum(n.a * 2) AS a, sum(n.a * 3) AS b ORDER BY sum(n.a*3)": {1, 2},
		"RETURN 1 AS a LIMIT -0":                                                    {1},
		"LOAD CSV FROM 'a' AS r FIELDTERMINATOR ';' RETURN r":                       {1},
		"CREATE LABEL L (v VECTOR(3))":                                              {0},
		"CYPHER 5 RETURN 1 AS a":                                                    {0},
	} {
		if got := mustCompile(t, text).Pinned; !slices.Equal(got, want) {
			t.Errorf("%s: pinned %v, want %v", text, got, want)
		}
	}
}

func TestStaticTypes(t *testing.T) {
	for expr, want := range map[string]value.Type{
		"1 + 2": value.TypeInt, "1 / 2.0": value.TypeFloat, "2 ^ 2": value.TypeFloat, "'a' + 1": value.TypeString,
		"n.a % 2": value.TypeNumber, "null + 1": value.TypeNull, "date() + duration('P1D')": value.TypeDate,
		"-$p": value.TypeNumber | value.TypeDuration, "nodes(p)[0]": value.TypeNode, "last(rs)": value.TypeEdge,
		"([1] + 'a')[0]": value.TypeInt | value.TypeString, "[[1, 2], [3]][0][0]": value.TypeAny,
		"head(collect(n))": value.TypeNode, "[r IN rs | type(r)][1..][0]": value.TypeString,
		"CASE WHEN true THEN n ELSE 1 END": value.TypeNode | value.TypeInt, "coalesce(null, 1.0)": value.TypeFloat,
		"COLLECT { RETURN 1 AS a UNION RETURN 'a' AS a }[0]": value.TypeInt | value.TypeString,
		"shortestPath((n)-[*]-(n))":                          value.TypePath,
	} {
		q := mustCompile(t, "MATCH p = (n)-[rs*]->() RETURN "+expr)
		if got := q.Vars[q.Columns[0].Var].Type; got != want {
			t.Errorf("%s is %s, want %s", expr, got, want)
		}
	}
}

func TestMentions(t *testing.T) {
	for text, want := range map[string][]string{
		"MATCH (n:A|B {k: 1})-[r:T]->(:A) WHERE n:C AND r.w > {m: 1}.m RETURN n.k": {"A", "B", "T", "k", "C", "w"},
		"MATCH (n:A) MERGE (n)-[:T]->(m:B {k: n.k}) SET n.a = n.b, n:A":            {"b"},
		"MATCH (n:A) SET n += $map RETURN n.k":                                     {"A"},
	} {
		var got []string
		for _, mention := range mustCompile(t, text).Mentions {
			got = append(got, mention.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s mentions %v, want %v", text, got, want)
		}
	}
}

func TestIndexOptions(t *testing.T) {
	q := mustCompile(t, "CREATE VECTOR INDEX FOR (n:L) ON n.v OPTIONS {a: {`b.c`: -1, d: [true]}, e: 'f'}")
	if got, want := value.Format(q.Command.(*schema.CreateIndex).Index.Options), "{a: {`b.c`: -1, d: [true]}, e: 'f'}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLongStatements(t *testing.T) {
	for _, c := range []struct {
		start, piece, end string
		works, refused    int
	}{
		{"RETURN 1", " + 1", "", 2000, 2100},
		{"RETURN 1", " < 1", "", 1000, 1100},
		{"RETURN ", "NOT ", "true", 2000, 2100},
		{"RETURN $p", ".a", "", 2000, 2100},
		{"MATCH (n) SET n", ".a", " = 1", 2000, 2100},
		{"RETURN 1", " UNION RETURN 1", "", 5000, 10_000},
		{"WITH 1 AS a", " WITH a + 1 AS a", " RETURN a", 5000, 10_000},
		{"MATCH ()", "-->()", " RETURN 1", 199, 200},
		{"MATCH (:L", "|L", ") RETURN 1", 999, 1000},
		{"RETURN false", " OR $p = 1", "", 20_000, 0},
		{"CREATE ()", " CREATE (:L {a: 1})", "", 20_000, 0},
	} {
		mustCompile(t, c.start+strings.Repeat(c.piece, c.works)+c.end)
		if c.refused == 0 {
			continue
		}
		_, err := compile(c.start + strings.Repeat(c.piece, c.refused) + c.end)
		if e, ok := errors.AsType[*fault.Error](err); !ok || e.Kind != fault.Limit {
			t.Errorf("%d times %q: got %v, want a limit's error", c.refused, c.piece, err)
		}
	}
}

func TestNestedSubqueries(t *testing.T) {
	for depth, works := range map[int]bool{maxSubqueries: true, maxSubqueries + 1: false} {
		if _, err := compile(strings.Repeat("CALL { ", depth) + "CREATE ()" + strings.Repeat(" }", depth)); (err == nil) != works {
			t.Errorf("at depth %d: %v", depth, err)
		}
	}
}

func TestRunOfCreatesIsOneOperator(t *testing.T) {
	q := mustCompile(t, "CREATE (a) CREATE (a)-[:T]->() CREATE ({n: COUNT { () }}) CREATE () CREATE ()")
	var sizes []int
	for _, op := range q.Body {
		sizes = append(sizes, len(op.(*plan.Create).Elements))
	}
	if fmt.Sprint(sizes) != "[3 1 2]" {
		t.Errorf("the operators make %v elements, want [3 1 2]", sizes)
	}
}

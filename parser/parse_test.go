package parser

import (
	"errors"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/schema"
)

func parse(text string, limits Limits) (*ast.Statement, error) {
	shape, err := Scan(text, limits)
	if err != nil {
		return nil, err
	}
	return Parse(text, shape)
}

func TestKeywordsAreNames(t *testing.T) {
	for _, keyword := range Keywords() {
		texts := []string{"MATCH (n:@ {@: 1})-[:@]->() SET n.@ = n {.@, @: n.@} RETURN a.@(n)"}
		if keyword != "TRUE" && keyword != "FALSE" && keyword != "NULL" && keyword != "AS" {
			texts = append(texts, "MATCH (@:L)-->(@) WITH @, @.x AS y, 1 AS @ WHERE @.x > 1 RETURN count(@), CASE WHEN @.x THEN 1 END, @")
		}
		for _, text := range texts {
			text = strings.ReplaceAll(text, "@", strings.ToLower(keyword))
			if _, err := parse(text, Limits{}); err != nil {
				t.Errorf("%s: %v", text, err)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	nest := func(open, inner, closing string) func(int) string {
		return func(n int) string { return "RETURN " + strings.Repeat(open, n) + inner + strings.Repeat(closing, n) }
	}
	for _, nested := range []func(int) string{
		nest("(", "x", ")"), nest("[", "1, 2", "]"), nest("[1, ", "x", "]"), nest("{a: ", "1", "}"), nest("f(", "", ")"),
		nest("[x IN ", "y", "]"), nest("CASE WHEN x THEN ", "1", " END"), nest("EXISTS { RETURN ", "1", " }"),
		func(n int) string {
			return "RETURN x IS :: " + strings.Repeat("LIST<", n-1) + "INT" + strings.Repeat(">", n-1)
		},
	} {
		for depth, limits := range map[int]Limits{256: {}, 5: {MaxNesting: 5}} {
			if _, err := parse(nested(depth), limits); err != nil {
				t.Errorf("%s at depth %d: %v", nested(2), depth, err)
			}
			for _, deeper := range []int{depth + 1, 20_000} {
				if _, err := parse(nested(deeper), limits); !isLimit(err) {
					t.Errorf("%s at depth %d: got %v, want the limit's error", nested(2), deeper, err)
				}
			}
		}
	}
	if _, err := parse(nest("CASE x WHEN contains(", "1", ") THEN 1 END")(200), Limits{}); !isLimit(err) {
		t.Errorf("much ambiguity: got %v, want the limit's error", err)
	}
	if _, err := parse("RETURN 1234", Limits{MaxBytes: 10}); !isLimit(err) {
		t.Errorf("a long text: got %v, want the limit's error", err)
	}
	if _, err := parse("RETURN "+strings.Repeat("x+", 600_000)+"x", Limits{}); !isLimit(err) {
		t.Errorf("many tokens: got %v, want the limit's error", err)
	}
}

func isLimit(err error) bool {
	e, ok := errors.AsType[*fault.Error](err)
	return ok && e.Kind == fault.Limit
}

func TestListOfConstantsIsOneToken(t *testing.T) {
	text := "UNWIND [" + strings.Repeat("{a: -1.5, b: ['x', null]}, ", 10_000) + "0] AS row RETURN row"
	if tokens, err := readSymbols(text, mustScan(t, text)); err != nil || len(tokens) != 7 {
		t.Errorf("got %d tokens and %v, want 7", len(tokens), err)
	}
}

func TestFullCacheIsDropped(t *testing.T) {
	for len(idleCaches) > 0 {
		<-idleCaches
	}
	if _, err := parse("RETURN a.b", Limits{}); err != nil || len(idleCaches) != 1 {
		t.Fatalf("got %v and %d idle caches, want one", err, len(idleCaches))
	}
	cache := borrowCache()
	cache.release(cache.states() - 1)
	if len(idleCaches) != 0 {
		t.Error("a cache over its bound was kept")
	}
}

func TestConcurrentParses(t *testing.T) {
	const text = "MATCH (a)-[:T]->(b) WHERE (b)-->() RETURN [x IN a.xs | f(x)], CASE WHEN a.y THEN 1 END"
	want, err := parse(text, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			for range 20 {
				if got, err := parse(text, Limits{}); !reflect.DeepEqual(got, want) {
					t.Errorf("got another tree, and the error %v", err)
				}
			}
		})
	}
	group.Wait()
}

func TestDefinitions(t *testing.T) {
	label, edge := schema.Owner{Name: "L"}, schema.Owner{Name: "T", Edge: true}
	text := schema.Type{Base: schema.String}
	index := func(kind schema.IndexKind, name string, owner schema.Owner, properties ...string) *schema.CreateIndex {
		return &schema.CreateIndex{Index: schema.Index{Name: name, Kind: kind, Owner: owner, Properties: properties}, IfNotExists: name == "i"}
	}
	constraint := func(kind schema.ConstraintKind, owner schema.Owner, properties ...string) *schema.CreateConstraint {
		return &schema.CreateConstraint{Constraint: schema.Constraint{Kind: kind, Owner: owner, Properties: properties}}
	}
	for statement, want := range map[string]schema.Command{
		"CREATE LABEL L IF NOT EXISTS (key STRING NOT NULL UNIQUE, v VECTOR(3), tags LIST<STRING>) DOCUMENT": &schema.Define{
			IfNotExists: true, Unique: []string{"key"}, Definition: schema.Definition{Owner: label, Strict: true, Document: true, Properties: []schema.Property{
				{Name: "key", Type: text, Required: true}, {Name: "v", Type: schema.Type{Base: schema.Vector, Dimensions: 3}}, {Name: "tags", Type: schema.ListOf(text)},
			}},
		},
		"CREATE EDGE TYPE T () FROM A|B TO C, D": &schema.Define{
			Definition: schema.Definition{Owner: edge, Strict: true, Sources: []string{"A", "B"}, Targets: []string{"C", "D"}},
		},
		"ALTER LABEL L ADD PROPERTY IF NOT EXISTS p STRING[]": &schema.AddProperty{
			Owner: label, Property: schema.Property{Name: "p", Type: schema.ListOf(text)}, IfNotExists: true,
		},
		"ALTER EDGE TYPE T DROP PROPERTY p IF EXISTS":                   &schema.DropProperty{Owner: edge, Name: "p", IfExists: true},
		"ALTER LABEL L RENAME PROPERTY from TO to":                      &schema.RenameProperty{Owner: label, From: "from", To: "to"},
		"ALTER LABEL L SET STATE Hidden":                                &schema.SetState{Owner: label, State: schema.Hidden},
		"DROP RELATIONSHIP TYPE IF EXISTS T":                            &schema.Drop{Owner: edge, IfExists: true},
		"DROP INDEX `a b` IF EXISTS":                                    &schema.DropIndex{Name: "a b", IfExists: true},
		"DROP CONSTRAINT if":                                            &schema.DropConstraint{Name: "if"},
		"CREATE INDEX FOR (n:L) ON (n.a, n.b)":                          index(schema.ScalarIndex, "", label, "a", "b"),
		"CREATE INDEX for FOR (n) ON n.a":                               index(schema.ScalarIndex, "for", schema.Owner{}, "a"),
		"CREATE INDEX ON :L(a)":                                         index(schema.ScalarIndex, "", label, "a"),
		"CREATE TEXT INDEX i IF NOT EXISTS FOR ()-[r:T]-() ON (r.a)":    index(schema.ScalarIndex, "i", edge, "a"),
		"CREATE FULLTEXT INDEX IF NOT EXISTS i FOR (n:L) ON EACH [n.a]": index(schema.FullTextIndex, "i", label, "a"),
		"CREATE INDEX FOR (n:L) ON (uid(n))":                            index(schema.UIDIndex, "", label),
		"CREATE CONSTRAINT FOR (n:L) REQUIRE (n.a, n.b) IS NODE KEY":    constraint(schema.NodeKey, label, "a", "b"),
		"CREATE CONSTRAINT ON (n:L) ASSERT n.a IS UNIQUE":               constraint(schema.Unique, label, "a"),
		"CREATE CONSTRAINT FOR ()-[r:T]->() REQUIRE r.a IS NOT NULL":    constraint(schema.Existence, edge, "a"),
		"CREATE CONSTRAINT FOR ()-[r:T]-() REQUIRE (r.a) IS REL UNIQUE": constraint(schema.Unique, edge, "a"),
		"CREATE JSON INDEX FOR (n:L) ON (n._doc) PATH '$.figures[*].id' ;": &schema.CreateIndex{Index: schema.Index{
			Kind: schema.JSONIndex, Owner: label, Properties: []string{"_doc"}, Path: "$.figures[*].id",
		}},
	} {
		got, err := parse(statement, Limits{})
		if err != nil {
			t.Errorf("%s: %v", statement, err)
		} else if command := got.Command.(*ast.Definition).Command; !reflect.DeepEqual(command, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", statement, command, want)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	for b.Loop() {
		if _, err := parse("MATCH (p:Person {id: 123456})-[:KNOWS]->(f) WHERE f.age > 30 RETURN f.name, count(*)", Limits{}); err != nil {
			b.Fatal(err)
		}
	}
}

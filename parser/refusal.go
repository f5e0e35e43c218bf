package parser

import (
	"slices"
	"strings"

	g "github.com/uniq-db/uniq/grammar/generated"
	"github.com/uniq-db/uniq/internal/fault"
)

// refusals names the syntax of Neo4j, and of SQL, that uniq lacks. A row applies when a syntax
// error falls within its tokens, or just after them.
var refusals = []struct {
	// tokens has a field for each token, with `/` between alternatives. `_` is any token.
	tokens, name, hint string
}{
	{"} IN TRANSACTIONS/CONCURRENT", "CALL { } IN TRANSACTIONS", oneTransaction},
	{"} IN _ CONCURRENT", "CALL { } IN TRANSACTIONS", oneTransaction},
	{"USING PERIODIC", "USING PERIODIC COMMIT", oneTransaction},
	{"USING INDEX/SCAN/JOIN/RANGE/TEXT/POINT", "a planner hint (USING)", "leave it out: the planner chooses indexes and joins"},
	{"USE", "USE", "a connection has one database"},
	{"CYPHER _ =", "a query option after CYPHER", "leave it out"},
	{"CYPHER _ _ =", "a query option after CYPHER", "leave it out"},
	{"CREATE/DROP/ALTER/START/STOP/RENAME DATABASE/COMPOSITE/ALIAS/SERVER", "managing databases", "a database is a folder: open another"},
	{"CREATE/DROP/ALTER/RENAME USER/ROLE/CURRENT", "managing users and roles", noAccounts},
	{"GRANT/DENY/REVOKE", "managing privileges", noAccounts},
	{"TERMINATE TRANSACTION/TRANSACTIONS", "TERMINATE TRANSACTIONS", "cancel the query's context"},
	{"CREATE OR REPLACE", "CREATE OR REPLACE", "use DROP … IF EXISTS first"},
	{"CREATE UNIQUE", "CREATE UNIQUE", "use MERGE"},
	{"CREATE NODE/REL TABLE", "CREATE TABLE", "no schema is needed; CREATE LABEL and CREATE EDGE TYPE declare one"},
	{"DROP INDEX/CONSTRAINT ON", "dropping by definition", "drop by name; SHOW INDEXES and SHOW CONSTRAINTS list the names"},
	{"REQUIRE _ . _ IS ::/TYPED", "a property type constraint", "declare the type with CREATE LABEL"},
	{"REQUIRE _ . _ ::", "a property type constraint", "declare the type with CREATE LABEL"},
	{"ASSERT EXISTS (", "ASSERT exists()", "write REQUIRE n.key IS NOT NULL"},
	{"UNIQUE/KEY/NULL OPTIONS", "OPTIONS on a constraint", "leave them out"},
	{"START _ =", "START", "use MATCH"},
	{"ANY/ALL SHORTEST", pathSelector, useShortestPath},
	{"MATCH/=/, SHORTEST", pathSelector, useShortestPath},
	{"MATCH/=/, ANY/ALL", pathSelector, useShortestPath},
	{"REPEATABLE ELEMENT/ELEMENTS", "the match mode REPEATABLE ELEMENTS", "use several MATCH clauses"},
	{"DIFFERENT RELATIONSHIP/RELATIONSHIPS", "the match mode DIFFERENT RELATIONSHIPS", "leave it out: it is how MATCH always works"},
	{":/&/| $", "a dynamic label or type", "write the name out; to read, test `name IN labels(n)` or `type(r) = name`"},
	{"IS NORMALIZED/NFC/NFD/NFKC/NFKD", "IS NORMALIZED", "compare the string with normalize() of it"},
	{"IS NOT NORMALIZED/NFC/NFD/NFKC/NFKD", "IS NORMALIZED", "compare the string with normalize() of it"},
	{"LET _ =", "LET", "use WITH *, expression AS name"},
	{"FILTER", "FILTER", "use WITH * WHERE"},
	{"NEXT", "NEXT", "use WITH"},
	{"GROUP BY", "GROUP BY", "RETURN and WITH group by the items that do not aggregate"},
	{"HAVING", "HAVING", "aggregate in a WITH, and filter with its WHERE"},
	{"SELECT", "SELECT", "queries are written in Cypher, as in MATCH (n) RETURN n"},
	{"LIKE/ILIKE", "LIKE", "use CONTAINS, STARTS WITH, ENDS WITH or =~"},
	{"BETWEEN", "BETWEEN", "write low <= x <= high"},
	{"NULLS FIRST/LAST", "NULLS FIRST or LAST", "nulls sort last; order by `x IS NULL` first to move them"},
	{"OVER (", "a window function", "collect() the rows and UNWIND them"},
}

const (
	oneTransaction  = "leave it out: a statement is one transaction"
	noAccounts      = "access is governed by the permissions of the database's folder"
	pathSelector    = "a path selector (SHORTEST, ANY, ALL)"
	useShortestPath = "use shortestPath() or allShortestPaths()"
)

func unsupported(offset int, name, hint string) *fault.Error {
	return fault.New(fault.Unsupported, "", "%s is not supported", name).WithHint("%s", hint).At(place(offset))
}

// refusal returns the error that names the syntax around token i, or nil if none is known.
func (s symbols) refusal(i int) *fault.Error {
	for _, row := range refusals {
		fields := strings.Fields(row.tokens)
		// A lone word counts only where it is the error; before that it may well be a variable.
		reach := len(fields)
		if reach == 1 {
			reach = 0
		}
		for start := i; start >= max(i-reach, 0); start-- {
			if s.spell(start, fields) {
				return unsupported(s[start].Start, row.name, row.hint)
			}
		}
	}
	return s.bracketedRefusal(i)
}

func (s symbols) spell(start int, fields []string) bool {
	for i, field := range fields {
		switch t := s.at(start + i); {
		case field == "_":
		case !slices.ContainsFunc(strings.Split(field, "/"), func(word string) bool { return isWord(t.text, word) }):
			return false
		}
	}
	return true
}

// bracketedRefusal is refusal for the syntax that shows in the parentheses around token i, or just before it.
func (s symbols) bracketedRefusal(i int) *fault.Error {
	for open := i; open >= 0; open-- {
		switch {
		case !s.is(open, g.CypherParserOPEN_PAREN) || s.after(open) < i:
		case s.is(open+1, g.CypherParserPATTERN_OPEN) && s.is(s.after(open), g.CypherParserOPEN_BRACE, g.CypherParserPLUS, g.CypherParserSTAR):
			return unsupported(s[open].Start, "a quantified path pattern", "quantify the relationship, as in (a)-[:TYPE]->{1,3}(b)")
		case s.spell(open-1, []string{"FILTER/EXTRACT", "(", "_", "IN"}):
			return unsupported(s[open-1].Start, s[open-1].text+"()", "write [x IN list WHERE condition | expression]")
		}
	}
	return nil
}

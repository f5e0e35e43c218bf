// Package script holds the tests that run the query scripts in testdata/scripts, at the default
// sizes and again with two-row batches and sixteen-row groups. With -update they rewrite what the
// scripts expect.
//
// Blank lines divide a script into entries, and an entry may start with lines of # comments:
//
//	CREATE (:A {n: 1})      a statement, which must succeed
//
//	MATCH (a:A) RETURN a.n  a statement and, after ----, its outcome: columns and rows, and
//	----                    any warnings; or its plan; or its error. Rows are sorted unless
//	a.n                     ORDER BY follows the last RETURN. Plans are compared at the default
//	1                       sizes only.
//
//	:values                 expressions, one a line, each with its value or its error
//	1 + 1  =>  2
//
//	:param name JSON        sets a parameter for the rest of the script
//
//	:reopen                 closes the database and opens it again
//
// It is part of the engine and not offered as API.
package script

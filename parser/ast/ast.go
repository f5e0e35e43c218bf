// Package ast is the syntax tree of a statement: what was written, with no name resolved.
//
// Chains of operators and lookups make trees as deep as the chain is long, so code that recurses
// over expressions must stop at Statement.MaxDepth.
//
// It is part of the engine and not offered as API.
package ast

import "github.com/uniq-db/uniq/internal/fault"

// Span is the bytes of the statement from Start up to End.
type Span struct {
	Start, End int
}

// Pos is the span's first place.
func (s Span) Pos() fault.Pos { return fault.Pos(s.Start + 1) }

// Extent returns the span, of whatever embeds it.
func (s Span) Extent() Span { return s }

// Name is a name as it reads without backticks. An optional one is absent when Text is empty.
type Name struct {
	Span
	Text string
}

// Statement is a query or a command, with EXPLAIN or PROFILE before it or neither.
type Statement struct {
	Text             string
	Explain, Profile bool
	// Versions holds the span of each `CYPHER 5`.
	Versions []Span
	Query    *Query
	Command  Command
	// Literals holds the span of each lifted literal, by ordinal.
	Literals []Span
	// MaxDepth is how deep an expression may be, each operator of a chain being a level.
	MaxDepth int
}

// MaxClauses bounds the length of pipelines, which the executor recurses along. A run of CREATE
// clauses counts as one.
const MaxClauses = 10_000

// TooManyClauses is the error for the clause at pos that goes past MaxClauses.
func TooManyClauses(pos fault.Pos) *fault.Error {
	return fault.New(fault.Limit, "", "the query has more than the limit of %d clauses", MaxClauses).
		WithHint("split it, or UNWIND a list of rows").At(pos)
}

// Query is one list of clauses, or the UNION of several.
type Query struct {
	Span
	Branches [][]Clause
	// All marks UNION ALL.
	All bool
}

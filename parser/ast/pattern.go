package ast

// Search tells a plain pattern from one inside shortestPath or allShortestPaths.
type Search uint8

// The searches.
const (
	EveryPath Search = iota
	OneShortest
	AllShortest
)

// PatternPart is a chain in which Edges[i] joins Nodes[i] and Nodes[i+1]. Path is optional.
type PatternPart struct {
	Span
	Path   Name
	Search Search
	Nodes  []*Element
	Edges  []*Edge
}

// Element is what a node and a relationship of a pattern share. Each field is optional.
type Element struct {
	Span
	Variable Name
	Labels   *Labels
	// Properties is a *Map or a *Parameter.
	Properties Expr
	Where      Expr
}

// Edge is a relationship of a pattern, with the arrowheads that it was given.
type Edge struct {
	Element
	Left, Right bool
	Length      *Length
}

// Length is `*Min..Max`, or if Quantifier is set `{Min,Max}`, `+` or `*` after the relationship.
// Max is negative when there is no upper bound.
type Length struct {
	Span
	Min, Max   int
	Quantifier bool
}

// LabelOp is the form of a label expression.
type LabelOp uint8

// The forms: a name, `%`, `!`, `&` or several colons, and `|`.
const (
	LabelIs LabelOp = iota
	LabelAny
	LabelNot
	LabelAnd
	LabelOr
)

// Labels is an expression over labels or relationship types.
type Labels struct {
	Span
	Op   LabelOp
	Name string
	Args []*Labels
}

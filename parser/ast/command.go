package ast

import "github.com/uniq-db/uniq/schema"

// Command is a pointer to one of the structs of this file.
type Command interface {
	Extent() Span
	command()
}

type (
	// Control is the Keyword "BEGIN", "COMMIT", "ROLLBACK" or "CHECKPOINT".
	Control struct {
		Span
		Keyword string
	}

	// Definition is DDL. A new index may have Options, which are yet to be evaluated.
	Definition struct {
		Span
		Command schema.Command
		Options *Map
	}

	// Show is SHOW. What is in capitals, and a bare WHERE is given as `YIELD * WHERE`.
	Show struct {
		Span
		What   []string
		Yield  *Yield
		Return *Projection
	}
)

func (*Control) command()    {}
func (*Definition) command() {}
func (*Show) command()       {}

package uniq

import (
	"context"
	"strings"

	"github.com/uniq-db/uniq/exec"
	"github.com/uniq-db/uniq/parser"
)

// Stmt is a prepared statement or script. It is safe for concurrent use, follows changes of the
// schema, and needs no closing.
//
// Plans are cached without it. Preparing finds errors early, and saves looking the text up.
type Stmt struct {
	scope
	script []statement
}

// statement is a compiled statement and its place in the caller's text.
type statement struct {
	*exec.Statement
	source
}

// Prepare checks and compiles text.
func (db *DB) Prepare(text string) (_ *Stmt, err error) {
	defer recoverInto(&err)
	script, err := db.compile(nil, text)
	if err != nil {
		return nil, err
	}
	return &Stmt{scope{db: db}, script}, nil
}

// Stmt returns a statement that runs stmt within the transaction.
func (tx *Tx) Stmt(stmt *Stmt) *Stmt { return &Stmt{scope{db: stmt.db, tx: tx}, stmt.script} }

// Query is [DB.Query] for the statement.
func (s *Stmt) Query(ctx context.Context, params Params) (_ *Rows, err error) {
	defer recoverInto(&err)
	if s.tx != nil && s.tx.db != s.db {
		return nil, newError(ErrArgument, "the statement was prepared for another database")
	}
	return s.run(ctx, s.script, params)
}

// QueryRow is [DB.QueryRow] for the statement.
func (s *Stmt) QueryRow(ctx context.Context, params Params) *Row {
	return firstRow(s.Query(ctx, params))
}

// Exec is [DB.Exec] for the statement.
func (s *Stmt) Exec(ctx context.Context, params Params) (Stats, error) {
	return drain(s.Query(ctx, params))
}

// compile appends the statements of text to script.
func (db *DB) compile(script []statement, text string) ([]statement, error) {
	if db.closed.Load() {
		return nil, errClosed()
	}
	pieces := []parser.Statement{{Text: text}}
	if strings.IndexByte(text, ';') >= 0 {
		if split, _ := parser.Split(text); len(split) > 0 {
			pieces = split
		}
	}
	for _, piece := range pieces {
		src := source{text, piece.Offset}
		compiled, err := db.engine.Prepare(piece.Text)
		if err != nil {
			return nil, src.wrap(err)
		}
		script = append(script, statement{compiled, src})
	}
	return script, nil
}

// Package repl is the shell: it runs Cypher and :commands from a terminal or from a script.
//
// It is part of the engine and not offered as API.
package repl

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/parser"
	"github.com/uniq-db/uniq/repl/render"
	"github.com/uniq-db/uniq/repl/status"
)

// Host is the command line, which does for the shell what it can do by itself.
type Host interface {
	// Open opens a database as the first one was opened.
	Open(path string) (*uniq.DB, error)
	// Run runs a subcommand on db, with the arguments that follow its DB.
	Run(ctx context.Context, db *uniq.DB, name string, args []string) error
}

// Config is how a shell starts.
type Config struct {
	Host    Host
	Printer *render.Printer
	Params  uniq.Params
	// Timeout bounds each statement, unless it is 0.
	Timeout time.Duration
}

// Shell is a session with a database, and the settings that its commands change.
type Shell struct {
	Config
	path    string
	db      *uniq.DB
	session *uniq.Session
	timing  bool
	// interactive is set while a person is typing, who wants a word after every statement.
	interactive bool
	// sources counts the :source commands in progress.
	sources int
}

// New returns a shell that owns db, which was opened at path.
func New(db *uniq.DB, path string, config Config) *Shell {
	if config.Params == nil {
		config.Params = uniq.Params{}
	}
	return &Shell{Config: config, path: path, db: db, session: db.Session()}
}

// Close rolls back an open transaction, says so, and closes the database.
func (s *Shell) Close() error {
	if s.session.InTransaction() {
		s.Printer.Warn("the open transaction was rolled back")
	}
	return errors.Join(s.session.Close(), s.db.Close())
}

// RunCypher runs the statements of text, and stops at the first that fails.
func (s *Shell) RunCypher(ctx context.Context, text string) error {
	if err := s.statements(ctx, text, place{line: 1}); err != nil {
		return err
	}
	return s.endScript(ctx)
}

func (s *Shell) endScript(ctx context.Context) error {
	if s.session.InTransaction() {
		return errors.New("the script has a BEGIN without COMMIT or ROLLBACK")
	}
	return s.Printer.Flush(ctx)
}

// place is where a statement starts in its script: on a line, after so many characters.
type place struct {
	line, indent int
}

func (p place) after(text string) place {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p, text = place{line: p.line + strings.Count(text, "\n")}, text[last+1:]
	}
	p.indent += utf8.RuneCountInString(text)
	return p
}

// shift turns a place in the statement into one in the script.
func (p place) shift(line, column *int) {
	if *line == 1 {
		*column += p.indent
	}
	if *line > 0 {
		*line += p.line - 1
	}
}

func (s *Shell) statements(ctx context.Context, text string, at place) error {
	statements, _ := parser.Split(text)
	offset := 0
	for _, statement := range statements {
		at, offset = at.after(text[offset:statement.Offset]), statement.Offset
		if err := s.statement(ctx, statement.Text, at); err != nil {
			if e, ok := errors.AsType[*uniq.Error](err); ok {
				at.shift(&e.Line, &e.Column)
			}
			return s.explain(err)
		}
	}
	return nil
}

func (s *Shell) statement(ctx context.Context, text string, at place) error {
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.Timeout)
		defer cancel()
	}
	start, wasOpen := time.Now(), s.session.InTransaction()
	waiting := status.Start(s.Printer.Err, "running; Ctrl-C cancels")
	defer waiting.Stop()
	rows, err := s.session.Query(waiting.Watch(ctx), text, s.Params)
	if err != nil {
		return err
	}
	if err := s.Printer.Print(rows, waiting); err != nil {
		return err
	}
	silent := len(rows.Columns()) == 0 && rows.Stats() == uniq.Stats{} && rows.Plan() == nil
	if s.interactive && silent && wasOpen == s.session.InTransaction() {
		s.Printer.Note("done")
	}
	for _, warning := range rows.Warnings() {
		at.shift(&warning.Line, &warning.Column)
		s.Printer.Warn("%s", warning)
	}
	if s.timing {
		s.Printer.Note("took %s", time.Since(start).Round(time.Microsecond))
	}
	return nil
}

// explain puts the end of a context in the user's terms.
func (s *Shell) explain(err error) error {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the statement was canceled at its timeout of %s", s.Timeout)
	case errors.Is(err, context.Canceled):
		return errors.New("the statement was canceled")
	}
	return err
}

package repl

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/reeflective/readline"

	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/storage"
)

// RunInteractive reads from the terminal until the user leaves. Ctrl-C cancels what is running.
func (s *Shell) RunInteractive(ctx context.Context) error {
	s.interactive = true
	// Between statements an interrupt must not end the process either.
	ignored := make(chan os.Signal, 1)
	signal.Notify(ignored, os.Interrupt)
	defer signal.Stop(ignored)

	e := s.newEditor(ctx)
	for {
		text, err := e.read()
		switch {
		case errors.Is(err, readline.ErrInterrupt):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if err := s.enter(ctx, text); errors.Is(err, errQuit) {
			return nil
		} else if err != nil {
			s.Printer.Fail(err)
		}
	}
}

// bareCommands are words that people type for help, or to leave, without a colon.
var bareCommands = map[string]string{"help": ":help", "exit": ":quit", "quit": ":quit", `\q`: ":quit", ".quit": ":quit", ".exit": ":quit", ".help": ":help"}

func asCommand(text string) string {
	return bareCommands[strings.ToLower(strings.Trim(text, " ;"))]
}

func (s *Shell) enter(ctx context.Context, text string) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	err := s.script(ctx, strings.NewReader(cmp.Or(asCommand(text), text)))
	return errors.Join(err, s.Printer.Flush(ctx))
}

// isReady reports whether Enter should run text, and not start another line of it.
func isReady(text string) bool {
	var cypher strings.Builder
	for line := range strings.Lines(text) {
		if !isCommand(line) || !isComplete(cypher.String()) {
			cypher.WriteString(line)
		}
	}
	return asCommand(text) != "" || isComplete(cypher.String())
}

// prompt names the database, with a star while a transaction is open.
func (s *Shell) prompt(paint cells.Painter) string {
	const longest = 20
	name := "uniq"
	if s.path != storage.InMemory {
		name = cells.Truncate(cells.Escape(strings.TrimSuffix(filepath.Base(s.path), ".uniq")), longest)
	}
	if s.session.InTransaction() {
		return paint.Paint(cells.Yellow, name+"*>") + " "
	}
	return paint.Paint(cells.Bold, name+">") + " "
}

package repl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/parser"
)

// RunScript runs the statements and :commands that r holds, each as soon as it is read, and
// stops at the first that fails.
func (s *Shell) RunScript(ctx context.Context, r io.Reader) error {
	if err := s.script(ctx, textfile.Decode(r, nil, nil)); err != nil && !errors.Is(err, errQuit) {
		return err
	}
	return s.endScript(ctx)
}

func (s *Shell) script(ctx context.Context, r io.Reader) error {
	lines := bufio.NewReader(r)
	// pending is the text of an unfinished statement, which starts on the line first.
	var pending strings.Builder
	first := 1
	for number := 1; ; number++ {
		line, err := lines.ReadString('\n')
		if err != nil && err != io.EOF {
			return err
		}
		last := err == io.EOF
		if isCommand(line) && isBlank(pending.String()) {
			if err := s.command(ctx, line); err != nil {
				return s.onLine(number, err)
			}
		} else {
			pending.WriteString(line)
			if !last && (!strings.Contains(line, ";") || !isComplete(pending.String())) {
				continue
			}
			if err := s.statements(ctx, pending.String(), place{line: first}); err != nil {
				return err
			}
		}
		if last {
			return nil
		}
		pending.Reset()
		first = number + 1
	}
}

func (s *Shell) onLine(number int, err error) error {
	if s.interactive && s.sources == 0 {
		return err
	}
	return fmt.Errorf("line %d: %w", number, err)
}

func isCommand(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), ":") }

// isComplete reports whether text has nothing but space and comments after its last semicolon.
func isComplete(text string) bool {
	_, complete := parser.Split(text)
	return complete
}

func isBlank(text string) bool {
	statements, complete := parser.Split(text)
	return complete && len(statements) == 0
}

// mostSources bounds scripts that run scripts, which may be themselves.
const mostSources = 16

func (s *Shell) source(ctx context.Context, path string) error {
	if s.sources == mostSources {
		return fmt.Errorf("scripts run scripts more than %d deep", mostSources)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	s.sources++
	defer func() { s.sources-- }()
	if err := s.script(ctx, textfile.Decode(file, nil, nil)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

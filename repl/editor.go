package repl

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"
	"golang.org/x/term"

	"github.com/uniq-db/uniq/repl/cells"
)

// editor is the line editor, set up for Cypher.
type editor struct {
	*readline.Shell
	shell *Shell
	paint cells.Painter
	// cursorRow is the row of the input on which the last redraw left the cursor.
	cursorRow int
	// hintRows is the height of the list of completions in the next redraw.
	hintRows int
}

func (s *Shell) newEditor(ctx context.Context) *editor {
	e := &editor{Shell: readline.NewShell(inputrc.WithApp("uniq")), shell: s, paint: cells.PainterFor(os.Stdout)}
	for name, setting := range map[string]any{
		"enable-bracketed-paste": true,
		"convert-meta":           false,
		"input-meta":             true,
		"output-meta":            true,
		"multiline-column":       false,
		// This matches nothing: comments are coloured with the rest.
		"comment-begin": `\b\B`,
		// Asking the terminal at each key is slow over a network, and loses keys typed meanwhile.
		"cursor-position-probe": false,
	} {
		_ = e.Config.Set(name, setting)
	}
	e.Prompt.Primary(func() string { return s.prompt(e.paint) })
	e.AcceptMultiline = func(line []rune) bool { return isReady(string(line)) }
	e.PasteTransformer = harmless
	e.SyntaxHighlighter = func(line []rune) string {
		e.makeRoom(line)
		return Highlight(e.paint, string(line))
	}
	e.Keymap.Register(map[string]func(){
		"complete":    func() { e.complete(ctx) },
		"self-insert": func() { e.insert(harmless(string(e.Keys.Caller()))) },
		"new-line":    func() { e.insert("\n") },
		"drop-input":  e.drop,
	})
	for keys, action := range map[string]string{
		`\C-c`: "drop-input", `\C-i`: "complete", `\C-r`: "reverse-search-history", string(inputrc.Enmeta('\r')): "new-line",
		`\M-[A`: "up-line-or-history", `\M-OA`: "up-line-or-history",
		`\M-[B`: "down-line-or-history", `\M-OB`: "down-line-or-history",
	} {
		_ = e.Config.Bind("emacs", inputrc.Unescape(keys), action, false)
	}
	_ = e.Config.Bind("isearch", inputrc.Unescape(`\C-r`), "menu-complete", false)
	if path, err := historyFile(); err != nil {
		s.Printer.Warn("the history will not be kept: %v", err)
	} else if path != "" {
		e.History.AddFromFile("history", path)
	}
	return e
}

func (e *editor) read() (string, error) {
	e.cursorRow = 0
	return e.Readline()
}

// historyFile returns the path of the history, which it creates, or "" if none is wanted.
func historyFile() (string, error) {
	path, chosen := os.LookupEnv("UNIQ_HISTORY")
	if !chosen {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		path = filepath.Join(home, ".uniq_history")
	}
	if path == "" {
		return "", nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return "", err
	}
	return path, file.Close()
}

// harmless drops from typed or pasted text what would act on the terminal.
func harmless(text string) string {
	return strings.Map(func(r rune) rune {
		if cells.Acts(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}

func (e *editor) insert(text string) {
	e.History.SkipSave()
	e.Cursor().InsertAt([]rune(text)...)
}

// drop gives up the input. The library's own command does not if more keys are waiting.
func (e *editor) drop() {
	e.Display.AcceptLine()
	e.History.Accept(false, false, readline.ErrInterrupt)
}

// makeRoom scrolls the screen, if it must, so that the next redraw fits below the cursor. The
// library does so only when it asks the terminal where the cursor is.
func (e *editor) makeRoom(line []rune) {
	width, height, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || width == 0 {
		return
	}
	indent := cells.Width(e.shell.prompt(false))
	lastRow := func(text []rune) (row int) {
		for part := range strings.SplitSeq(string(text), "\n") {
			row += 1 + (indent+cells.Width(part))/width
		}
		return row - 1
	}
	if below := min(lastRow(line)+e.hintRows+2-e.cursorRow, height-1); below > 0 {
		fmt.Printf("%s\x1b[%dA", strings.Repeat("\x1bD", below), below)
	}
	e.cursorRow, e.hintRows = lastRow(line[:min(len(line), e.Cursor().Pos())]), 0
}

// complete extends the word at the cursor as far as its candidates agree, and lists them.
func (e *editor) complete(ctx context.Context) {
	end := e.Cursor().Pos()
	before := string((*e.Line())[:end])
	if strings.TrimLeft(before[strings.LastIndexByte(before, '\n')+1:], " ") == "" {
		e.insert("  ")
		return
	}
	word, candidates := e.shell.completions(ctx, before)
	if len(candidates) == 0 {
		return
	}
	if common := commonPrefix(candidates); len(candidates) == 1 || len(common) > len(word) {
		start := end - utf8.RuneCountInString(word)
		e.Line().Cut(start, end)
		e.Cursor().Set(start)
		e.insert(common)
	}
	if len(candidates) > 1 {
		const mostRows = 5
		rows := cells.Wrap(strings.Join(candidates, "  "), cells.Columns(os.Stdout)-1, mostRows)
		for i, row := range rows {
			rows[i] = e.paint.Paint(cells.Faint, strings.TrimSpace(row))
		}
		e.hintRows = len(rows)
		e.Hint.SetTemporary(strings.Join(rows, "\r\n"))
	}
}

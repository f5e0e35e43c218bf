//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/hinshun/vt10x"
)

// terminal is the program on a pseudo-terminal, whose screen is emulated.
type terminal struct {
	t       *testing.T
	process *exec.Cmd
	keys    *os.File
	screen  vt10x.Terminal
}

const (
	screenColumns, screenRows = 80, 16

	ctrlC, ctrlD, ctrlR = "\x03", "\x04", "\x12"
	up                  = "\x1b[A"
)

func startShell(t *testing.T, home string, env ...string) *terminal {
	t.Helper()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	process := exec.CommandContext(t.Context(), program, filepath.Join(home, "papers.uniq"))
	process.Env = append([]string{asProgram + "=1", "HOME=" + home, "TERM=xterm", "INPUTRC=/dev/null"}, env...)
	keys, err := pty.StartWithSize(process, &pty.Winsize{Cols: screenColumns, Rows: screenRows})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = process.Wait()
		keys.Close()
	})
	term := &terminal{t, process, keys, vt10x.New(vt10x.WithSize(screenColumns, screenRows))}
	go func() {
		for output := bufio.NewReader(keys); term.screen.Parse(output) == nil; {
		}
	}()
	return term.prompts("papers>")
}

func (term *terminal) send(keys string) *terminal {
	term.t.Helper()
	if _, err := term.keys.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
	return term
}

func (term *terminal) text() string {
	var lines []string
	for line := range strings.Lines(term.screen.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n")
}

func (term *terminal) await(what string, done func(screen string) bool) *terminal {
	term.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(term.text()); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			term.t.Fatalf("waited in vain for %q on the screen:\n%s", what, term.text())
		}
	}
	return term
}

func (term *terminal) shows(text string) *terminal {
	term.t.Helper()
	return term.await(text, func(screen string) bool { return strings.Contains(screen, text) })
}

// prompts waits until the screen ends in text.
func (term *terminal) prompts(text string) *terminal {
	term.t.Helper()
	return term.await(text, func(screen string) bool { return strings.HasSuffix(screen, text) })
}

func (term *terminal) leave() {
	term.t.Helper()
	if err := term.send(ctrlD).process.Wait(); err != nil {
		term.t.Errorf("the shell ended with %v", err)
	}
}

// colourAfterPrompt returns the colour of the first character typed.
func (term *terminal) colourAfterPrompt() vt10x.Color {
	term.screen.Lock()
	defer term.screen.Unlock()
	return term.screen.Cell(len("papers> "), term.screen.Cursor().Y).FG
}

func TestTerminalCompletes(t *testing.T) {
	term := startShell(t, t.TempDir())
	term.send("CREATE (:Paper {título: 'é'})-[:PARODIES]->(:Patent);\r").prompts("added 2 labels\npapers>")
	term.send("mat\t (p:Pa\t").prompts("papers> MATCH (p:Pa\nPaper  Patent")
	term.send("p\t)-[:P\t]->() RETURN toUpp\tp.tí\t);").prompts("MATCH (p:Paper)-[:PARODIES]->() RETURN toUpper(p.título);")
	term.send("\r").shows("│ É ").prompts("1 row\npapers>")
	term.send("CALL uniq.vector.q\t").prompts("papers> CALL uniq.vector.query(")
	term.send(ctrlC).prompts("\npapers>")
	term.send(":tim\t of\t\r").prompts("timing is off\npapers>").leave()
}

func TestTerminalEditsSeveralLines(t *testing.T) {
	term := startShell(t, t.TempDir())
	term.send("UNWIND range(1, 100) AS i RETURN i;\r").prompts("100 rows (the first 40 shown)\npapers>")
	// At the bottom of the screen, each new line has to scroll it.
	term.send("WITH 'a;\r' AS s,\r4 AS n\rRETURN size(s) * n").
		prompts("shown)\npapers> WITH 'a;\n        ' AS s,\n        4 AS n\n        RETURN size(s) * n")
	term.send(up + "\x02\x02\x02\x02\x020\x1b[B\x05;").shows("40 AS n")
	term.send("\r").shows(" 120 │").prompts("1 row\npapers>")
	term.send("RETURN 1;\x1b\rRETURN 2;").prompts("papers> RETURN 1;\n        RETURN 2;").send(ctrlC).prompts("\npapers>")
	term.send("RETURN nope;\r").prompts("  RETURN nope\n         ^\npapers>").leave()
}

func TestTerminalPastesWithoutRunning(t *testing.T) {
	term := startShell(t, t.TempDir())
	const paste = "\x1b[200~CREATE ();\r\tRETURN '\x1b[2J';\x1b[201~"
	term.send(paste).prompts("RETURN '[2J';").send(ctrlC).prompts("\npapers>")
	term.send(paste).prompts("RETURN '[2J';").send("\r").shows("│ [2J").prompts("1 row\npapers>")
	// Only the paste that was entered made a node.
	term.send("MATCH (n) RETURN count(n) + 10 AS n;\r").shows("│ 11 │").prompts("1 row\npapers>").leave()
}

func TestTerminalCancelsAndRollsBack(t *testing.T) {
	home := t.TempDir()
	term := startShell(t, home)
	term.send("BEGIN; CREATE ();\r").prompts("papers*>")
	term.send(endless + ";\r").shows("Ctrl-C cancels")
	term.send(ctrlC).prompts("the statement was canceled\npapers*>")
	term.send("MATCH (n) RETURN count(n) + 10 AS n;\r").shows("│ 11 │").prompts("papers*>").leave()
	term.shows("the open transaction was rolled back")
	invoke(t, "", "query", filepath.Join(home, "papers.uniq"), "MATCH (n) RETURN count(n) AS n").wants(0, "│ 0 │", "1 row")
}

func TestTerminalKeepsHistory(t *testing.T) {
	home := t.TempDir()
	term := startShell(t, home)
	term.send("RETURN 'first'\r+ '!' AS x;\r").prompts("1 row\npapers>")
	term.send("RETURN 'second';\r").shows("│ second").prompts("1 row\npapers>").leave()

	term = startShell(t, home)
	term.send(up).prompts("papers> RETURN 'second';")
	term.send(ctrlC).prompts("\npapers>")
	term.send(ctrlR + "fir").shows("papers> RETURN 'first'")
	term.send("\r").shows("│ first! │").prompts("papers>").leave()
}

func TestTerminalColours(t *testing.T) {
	for env, want := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false} {
		term := startShell(t, t.TempDir(), env).send("MATCH (").prompts("MATCH (")
		if coloured := term.colourAfterPrompt() != vt10x.DefaultFG; coloured != want {
			t.Errorf("with %s, coloured is %t", env, coloured)
		}
	}
}

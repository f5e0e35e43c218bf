package repl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/repl/render"
)

// command is a line that starts with a colon. Its argument is the rest of the line.
type command struct {
	name, usage, doc string
	run              func(s *Shell, ctx context.Context, argument string) error
	// choices lists the arguments to complete. Without it they are file names.
	choices func() []string
}

var errQuit = errors.New("quit")

func commands() []command {
	nothing := func() []string { return nil }
	return []command{
		{"help", "", "list these commands", (*Shell).help, nothing},
		{"schema", "[FILE] [--format F]", "describe the graph, or apply a schema", (*Shell).schema, nil},
		{"param", "[NAME => VALUE | {MAP} | clear]", "set, list or clear $parameters", (*Shell).param, nothing},
		{"format", "[NAME]", "print results as a table, CSV, JSON or a drawing", (*Shell).format, shellFormats},
		{"rows", "[N | all]", "set how many rows a table shows", (*Shell).rows, func() []string { return []string{"all"} }},
		{"timing", "[on | off]", "show how long each statement takes", (*Shell).setTiming, func() []string { return []string{"on", "off"} }},
		{"source", "FILE", "run a script", withPath((*Shell).source), nil},
		{"import", "FILE… [FLAGS]", "import a graph; see :import --help", hosted("import"), nil},
		{"export", "OUT --format F", "export the graph; see :export --help", hosted("export"), nil},
		{"open", "DB", "go to another database", withPath((*Shell).open), nil},
		{"quit", "", "leave, as Ctrl-D does", func(*Shell, context.Context, string) error { return errQuit }, nothing},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

var commandAliases = map[string]string{"exit": "quit", "q": "quit", "h": "help", "?": "help", "params": "param"}

func findCommand(name string) (command, bool) {
	name = strings.ToLower(name)
	i := slices.IndexFunc(commands(), func(c command) bool { return c.name == name || c.name == commandAliases[name] })
	if i < 0 {
		return command{}, false
	}
	return commands()[i], true
}

func cutWord(text string) (word, rest string) {
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

func (s *Shell) command(ctx context.Context, line string) error {
	name, argument := cutWord(strings.TrimSuffix(strings.TrimSpace(line), ";")[1:])
	c, ok := findCommand(name)
	if !ok {
		if closest, ok := spelling.Closest(name, commandNames()); ok {
			return fmt.Errorf("unknown command :%s; did you mean :%s?", name, closest)
		}
		return fmt.Errorf("unknown command :%s; :help lists the commands", name)
	}
	if c.usage == "" && argument != "" {
		return fmt.Errorf(":%s takes no argument", c.name)
	}
	if err := s.Printer.Flush(ctx); err != nil {
		return err
	}
	return c.run(s, ctx, argument)
}

func (s *Shell) help(context.Context, string) error {
	w := tabwriter.NewWriter(s.Printer.Out, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "End a statement with a semicolon, as in: MATCH (n) RETURN n LIMIT 5;\n\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  :%s %s\t%s\n", c.name, c.usage, c.doc)
	}
	fmt.Fprint(w, "\nTab completes, Ctrl-R searches the history, and Ctrl-C cancels.\n",
		"BEGIN, COMMIT and ROLLBACK make a transaction. EXPLAIN and PROFILE show a plan.\n")
	return w.Flush()
}

func shellFormats() []string { return slices.DeleteFunc(render.Formats(), render.IsBinary) }

func (s *Shell) format(_ context.Context, name string) error {
	if name = strings.ToLower(name); name == "" {
		s.Printer.Note("the format is %s; there are %s", s.Printer.Format, strings.Join(shellFormats(), ", "))
		return nil
	}
	if err := render.CheckFormat(name, shellFormats()); err != nil {
		return err
	}
	s.Printer.Format = name
	return nil
}

func (s *Shell) rows(_ context.Context, argument string) error {
	switch n, err := strconv.Atoi(argument); {
	case argument == "" && s.Printer.MaxRows == 0:
		s.Printer.Note("a table shows all rows")
	case argument == "":
		s.Printer.Note("a table shows %s", render.Count(int64(s.Printer.MaxRows), "row"))
	case argument == "all" || err == nil && n > 0:
		s.Printer.MaxRows = n
	default:
		return fmt.Errorf(":rows takes a positive number or all, not %q", argument)
	}
	return nil
}

func (s *Shell) setTiming(_ context.Context, argument string) error {
	switch argument {
	case "":
		s.timing = !s.timing
	case "on", "off":
		s.timing = argument == "on"
	default:
		return fmt.Errorf(":timing takes on or off, not %q", argument)
	}
	if s.timing {
		s.Printer.Note("timing is on")
	} else {
		s.Printer.Note("timing is off")
	}
	return nil
}

func (s *Shell) schema(ctx context.Context, argument string) error {
	if argument == "" {
		return s.Host.Run(ctx, s.db, "schema", []string{"--format", "text"})
	}
	return hosted("schema")(s, ctx, argument)
}

var errInTransaction = errors.New("this cannot be done within a transaction; COMMIT or ROLLBACK first")

func hosted(name string) func(*Shell, context.Context, string) error {
	return func(s *Shell, ctx context.Context, argument string) error {
		if s.session.InTransaction() {
			return errInTransaction
		}
		args, err := splitArguments(argument)
		if err != nil {
			return err
		}
		return s.Host.Run(ctx, s.db, name, args)
	}
}

func withPath(run func(*Shell, context.Context, string) error) func(*Shell, context.Context, string) error {
	return func(s *Shell, ctx context.Context, argument string) error {
		args, err := splitArguments(argument)
		if err != nil {
			return err
		}
		if len(args) != 1 {
			return errors.New("the command takes one path; put it in quotes if it has spaces")
		}
		return run(s, ctx, args[0])
	}
}

func (s *Shell) open(_ context.Context, path string) error {
	if s.session.InTransaction() {
		return errInTransaction
	}
	if sameFolder(path, s.path) {
		return nil
	}
	db, err := s.Host.Open(path)
	if err != nil {
		return err
	}
	err = s.Close()
	s.db, s.path, s.session = db, path, db.Session()
	return err
}

func sameFolder(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// splitArguments cuts text at spaces outside quotes, and expands a leading ~. A backslash is
// plain text, as Windows paths need.
func splitArguments(text string) (args []string, _ error) {
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range text + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '\'' || r == '"'):
			quote, inWord = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			args = append(args, expandHome(word.String()))
			word.Reset()
			inWord = false
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the quote %c is not closed", quote)
	}
	return args, nil
}

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

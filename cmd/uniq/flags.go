package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/repl"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/repl/render"
)

// limits holds the flags that become options of the database.
type limits struct {
	threads, nesting               positive
	memory, queryBytes, valueBytes byteSize
}

func (l limits) options() []uniq.Option {
	return []uniq.Option{
		uniq.Threads(int(l.threads)), uniq.MemoryLimit(int64(l.memory)), uniq.MaxNesting(int(l.nesting)),
		uniq.MaxQueryBytes(int(l.queryBytes)), uniq.MaxValueBytes(int(l.valueBytes)),
	}
}

// addForInput adds the limits that bear on any data that comes in.
func (l *limits) addForInput(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&l.nesting, "max-nesting", "most levels of nesting in a statement, a value or a file (default 256)")
	flags.Var(&l.valueBytes, "max-value-size", "largest single value (default 64MiB)")
}

func (l *limits) addForQueries(cmd *cobra.Command) {
	l.addForInput(cmd)
	flags := cmd.Flags()
	flags.Var(&l.threads, "threads", "most threads for one query (default: all cores)")
	flags.Var(&l.memory, "memory-limit", "most memory for running queries, such as 512MB (default: half of all)")
	flags.Var(&l.queryBytes, "max-query-size", "longest statement (default 16MiB)")
}

// byteSize is a flag such as 512MB or 2GiB.
type byteSize int64

func (s *byteSize) Set(text string) error {
	n, err := humanize.ParseBytes(text)
	if err != nil || n == 0 || n > math.MaxInt64/2 {
		return errors.New("give a size such as 512MB or 2GiB")
	}
	*s = byteSize(n)
	return nil
}

func (s *byteSize) String() string { return strconv.FormatInt(int64(*s), 10) }
func (s *byteSize) Type() string   { return "size" }

// positive is a flag that counts from 1.
type positive int

func (p *positive) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return errors.New("give a whole number from 1")
	}
	*p = positive(n)
	return nil
}

func (p *positive) String() string { return strconv.Itoa(int(*p)) }
func (p *positive) Type() string   { return "number" }

// choice is a flag with a few possible values.
type choice struct {
	value string
	known []string
}

func (c *choice) Set(text string) error {
	c.value = strings.ToLower(text)
	return render.CheckFormat(c.value, c.known)
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "name" }

// addFormat adds the flag --format, with its completion.
func addFormat(cmd *cobra.Command, initial string, known []string) *choice {
	c := &choice{initial, known}
	cmd.Flags().Var(c, "format", "one of "+strings.Join(known, ", "))
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(known, cobra.ShellCompDirectiveNoFileComp))
	return c
}

// sessionFlags are those of the shell and of query.
type sessionFlags struct {
	format         *choice
	params         []string
	maxRows        positive
	timeout        time.Duration
	readOnly       bool
	noFormulaGuard bool
}

// terminalRows is how many rows a table on a terminal shows at first.
const terminalRows = 40

func addSessionFlags(a *app, cmd *cobra.Command, formatNames []string) *sessionFlags {
	f := &sessionFlags{format: addFormat(cmd, render.Table, formatNames)}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.params, "param", nil, "set a $parameter, as `name=JSON`; may be repeated")
	flags.Var(&f.maxRows, "max-rows", fmt.Sprintf("most rows in a table (default: %d on a terminal, else all)", terminalRows))
	flags.DurationVar(&f.timeout, "timeout", 0, "cancel a statement after this long, such as 30s")
	flags.BoolVar(&f.readOnly, "read-only", false, "refuse writes, and work beside a process that writes")
	flags.BoolVar(&f.noFormulaGuard, "no-formula-guard", false, "in CSV and TSV, leave cells that a spreadsheet would run as they are")
	a.limits.addForQueries(cmd)
	return f
}

// config checks the flags and returns what they ask of a shell.
func (f *sessionFlags) config(a *app) (repl.Config, error) {
	config := repl.Config{Printer: a.printer(), Params: uniq.Params{}, Timeout: f.timeout}
	config.Printer.Format, config.Printer.NoFormulaGuard = f.format.value, f.noFormulaGuard
	config.Printer.MaxBytes = int64(a.limits.memory)
	if config.Printer.MaxRows = int(f.maxRows); f.maxRows == 0 && cells.Columns(a.stdout) > 0 {
		config.Printer.MaxRows = terminalRows
	}
	if f.timeout < 0 {
		return config, usageErrorf("--timeout cannot be negative")
	}
	if f.maxRows > 0 && f.format.value != render.Table {
		return config, usageErrorf("--max-rows is for tables; with --format %s, use LIMIT", f.format.value)
	}
	for _, param := range f.params {
		name, text, ok := strings.Cut(param, "=")
		if name = strings.TrimPrefix(name, "$"); !ok || name == "" {
			return config, usageErrorf("--param %s is not of the form name=JSON", param)
		}
		if _, repeated := config.Params[name]; repeated {
			return config, usageErrorf("--param %s is given twice", name)
		}
		if err := json.Unmarshal([]byte(text), new(json.RawMessage)); err != nil {
			return config, usageErrorf(`--param %s is not JSON: %v; write a string as %s='"text"'`, name, err, name)
		}
		config.Params[name] = json.RawMessage(text)
	}
	return config, nil
}

// Command uniq is the shell and command line of the uniq database.
//
// It is part of the engine and not offered as API.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	_ "github.com/uniq-db/uniq/vector/coderhnsw"
)

// The exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	// The first signal cancels the work, and a second ends the process.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	a := &app{
		name:  strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"),
		stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr,
		restoreSignals: stop,
	}
	os.Exit(a.main(ctx, os.Args[1:]))
}

// main runs a command line, and returns its exit code.
func (a *app) main(ctx context.Context, args []string) int {
	cmd, err := a.execute(ctx, args)
	if err == nil {
		return 0
	}
	a.printer().Fail(err)
	if _, wrongUsage := errors.AsType[usageError](err); wrongUsage {
		a.printer().Note("see `%s --help`", cmd.CommandPath())
		return exitUsage
	}
	return exitFailure
}

// execute runs a command line. Any error that comes before a command's own code is wrong usage.
func (a *app) execute(ctx context.Context, args []string) (*cobra.Command, error) {
	root := rootCommand(a)
	root.SetArgs(append([]string{}, args...))
	started := false
	for _, cmd := range append(root.Commands(), root) {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usageError{err}
	}
	return cmd, err
}

// usageError is a fault in the command line itself.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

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
	"time"

	"github.com/spf13/cobra"

	_ "github.com/uniq-db/uniq/internal/warmheap"
	_ "github.com/uniq-db/uniq/vector/coderhnsw"
)

// The exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	ctx, restoreSignals := watchSignals()
	a := &app{
		name:  strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"),
		stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr,
		restoreSignals: restoreSignals,
	}
	os.Exit(a.main(ctx, os.Args[1:]))
}

// watchSignals returns a context that the first signal cancels. A second ends the process, and so
// does a wait that cannot be canceled, as for input. What has committed is on disk either way.
func watchSignals() (_ context.Context, restore func()) {
	const grace = 3 * time.Second
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		cancel()
		time.Sleep(grace)
		os.Exit(exitFailure)
	}()
	return ctx, func() { signal.Stop(signals) }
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

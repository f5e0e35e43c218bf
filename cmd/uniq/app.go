package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/repl/render"
	"github.com/uniq-db/uniq/repl/status"
	"github.com/uniq-db/uniq/storage"
)

// app is what every command works with.
type app struct {
	// name is what the program was started as.
	name           string
	stdin          io.Reader
	stdout, stderr io.Writer
	// restoreSignals ends main's watch for signals, which an interactive shell handles itself.
	restoreSignals func()
	limits         limits
	// shared is the shell's database, which stands for any path while the shell runs a command.
	shared *uniq.DB
}

// access is how a command opens its database.
type access int

const (
	readOnly access = iota
	mustExist
	mayCreate
)

func (a *app) open(path string, mode access) (*uniq.DB, error) {
	if a.shared != nil {
		return a.shared, nil
	}
	opts := append(a.limits.options(), func(s *inside.Settings) { s.Engine.CSVAnywhere = true })
	switch {
	case path == storage.InMemory && mode != readOnly:
	case mode != mayCreate && isMissing(path):
		return nil, fmt.Errorf("there is no database at %s", path)
	case mode == readOnly:
		opts = append(opts, uniq.ReadOnly())
	case mode == mustExist:
		opts = append(opts, uniq.MustExist())
	}
	if limit := int64(a.limits.memory); limit > 0 {
		// Left to itself, the collector lets the heap grow to twice what is live.
		const overhead = 64 << 20
		debug.SetMemoryLimit(limit + limit/2 + overhead)
	}
	return uniq.Open(path, opts...)
}

func isMissing(path string) bool {
	_, err := os.Stat(path)
	return path != storage.InMemory && errors.Is(err, os.ErrNotExist)
}

// openOrRead is open, and falls back to reading if another process is writing.
func (a *app) openOrRead(path string, mode access) (*uniq.DB, error) {
	db, err := a.open(path, mode)
	switch {
	case mode == readOnly:
	case errors.Is(err, uniq.ErrLocked):
		a.warn("another process is writing to %s, so it is open read-only", path)
		return a.open(path, readOnly)
	case errors.Is(err, os.ErrPermission) || errors.Is(err, syscall.EROFS):
		if db, readErr := a.open(path, readOnly); readErr == nil {
			a.warn("%s cannot be written, so it is open read-only", path)
			return db, nil
		}
	}
	return db, err
}

func (a *app) close(db *uniq.DB) error {
	if db == a.shared {
		return nil
	}
	return db.Close()
}

// with calls fn with the open database.
func (a *app) with(path string, mode access, fn func(*uniq.DB) error) error {
	db, err := a.open(path, mode)
	if err != nil {
		return err
	}
	return errors.Join(fn(db), a.close(db))
}

func (a *app) printer() *render.Printer {
	return &render.Printer{Out: a.stdout, Err: a.stderr, Format: render.Table}
}

func (a *app) warn(format string, args ...any) { a.printer().Warn(format, args...) }

// progress starts a line that shows on a terminal until it is stopped.
func (a *app) progress(label string) *status.Line { return status.Start(a.stderr, label) }

// examples returns command lines for a help text, where each $0 is the program's name.
func (a *app) examples(lines ...string) string {
	return "  " + strings.ReplaceAll(strings.Join(lines, "\n  "), "$0", a.name)
}

// shellHost does for a shell what the command line can.
type shellHost struct {
	app  *app
	mode access
}

func (h shellHost) Open(path string) (*uniq.DB, error) {
	fresh := isMissing(path)
	db, err := h.app.openOrRead(path, h.mode)
	if err == nil && fresh {
		h.app.printer().Note("created a database at %s", path)
	}
	return db, err
}

func (h shellHost) Run(ctx context.Context, db *uniq.DB, name string, args []string) error {
	// The shell's own input is not the command's to read.
	inner := &app{name: h.app.name, stdin: noInput{}, stdout: h.app.stdout, stderr: h.app.stderr, shared: db}
	_, err := inner.execute(ctx, slices.Concat([]string{name, "DB"}, args))
	return err
}

type noInput struct{}

func (noInput) Read([]byte) (int, error) {
	return 0, errors.New("a command in the shell cannot read standard input")
}

// Package status shows on one line of a terminal that long work is going on.
//
// It is part of the engine and not offered as API.
package status

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/uniq-db/uniq/internal/progress"
	"github.com/uniq-db/uniq/repl/cells"
)

const (
	// patience is how long work goes on before anything shows.
	patience = 500 * time.Millisecond
	interval = 100 * time.Millisecond
)

var spinner = []rune("⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏")

// Line is a spinner, a text and the time so far. It is safe for concurrent use.
type Line struct {
	w     io.Writer
	start time.Time

	mu    sync.Mutex
	text  string
	timer *time.Timer // nil once stopped
	drawn bool
}

// Start returns a line that shows text on w, if w is a terminal, until it is stopped.
func Start(w io.Writer, text string) *Line {
	l := &Line{w: w, start: time.Now(), text: text}
	if cells.Columns(w) > 0 && os.Getenv("TERM") != "dumb" {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.timer = time.AfterFunc(patience, l.draw)
	}
	return l
}

// Set changes the text.
func (l *Line) Set(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = text
}

// Watch returns a context whose reports of progress set the text.
func (l *Line) Watch(ctx context.Context) context.Context {
	return progress.With(ctx, func(task string, done, total int64) {
		if total > 0 {
			task = fmt.Sprintf("%s: %d%%", task, min(100, 100*done/total))
		}
		l.Set(task)
	})
}

func (l *Line) draw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil {
		return
	}
	elapsed := time.Since(l.start)
	text := fmt.Sprintf("%c %s (%.1f s)", spinner[int(elapsed/interval)%len(spinner)], cells.Escape(l.text), elapsed.Seconds())
	fmt.Fprint(l.w, "\r", cells.Truncate(text, cells.Columns(l.w)-1), "\x1b[K")
	l.drawn = true
	l.timer.Reset(interval)
}

// Stop clears the line. It may be called again.
func (l *Line) Stop() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil {
		return
	}
	l.timer.Stop()
	l.timer = nil
	if l.drawn {
		fmt.Fprint(l.w, "\r\x1b[K")
	}
}

// Before returns a writer that stops the line before it writes to w, if w is a terminal too.
func (l *Line) Before(w io.Writer) io.Writer {
	if cells.Columns(w) == 0 {
		return w
	}
	return stoppingWriter{l, w}
}

type stoppingWriter struct {
	line *Line
	w    io.Writer
}

func (s stoppingWriter) Write(p []byte) (int, error) {
	s.line.Stop()
	return s.w.Write(p)
}

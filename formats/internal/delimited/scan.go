package delimited

import (
	"errors"
	"io"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/textfile"
)

// scanner shares a file's chunks among workers.
type scanner struct {
	*Layout
	mu      sync.Mutex
	chunker *textfile.Chunker
	// last is closed when the latest chunk that was handed out has been used.
	last chan struct{}
	over atomic.Bool
	// err belongs to the worker whose turn it is.
	err error
}

// Scan calls parse for each run of data records, on several cores with a state for each, and
// then use, for one run at a time in the file's order. Every record has the header's fields.
func Scan[T any](l *Layout, parse func(*T, *textfile.Records) error, use func(*T) error) error {
	text, err := l.File.Text(nil)
	if err != nil {
		return err
	}
	defer text.Close()
	s := &scanner{Layout: l, chunker: textfile.NewChunker(text, l.dialect, l.File.MaxValueBytes), last: make(chan struct{})}
	close(s.last)
	// One more worker than cores keeps them busy while a worker waits for its turn.
	const mostWorkers = 8
	var workers sync.WaitGroup
	for range min(l.File.Threads+min(l.File.Threads-1, 1), mostWorkers) {
		workers.Go(func() {
			state := new(T)
			s.work(func(records *textfile.Records) error { return parse(state, records) }, func() error { return use(state) })
		})
	}
	workers.Wait()
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

func (s *scanner) work(parse func(*textfile.Records) error, use func() error) {
	var chunk textfile.Chunk
	var records textfile.Records
	for !s.over.Load() {
		s.mu.Lock()
		err := s.chunker.Next(&chunk)
		turn, done := s.last, make(chan struct{})
		s.last = done
		s.mu.Unlock()

		if err == nil {
			err = guarded(func() error {
				if err := s.split(chunk, &records); err != nil {
					return err
				}
				return parse(&records)
			})
		}
		<-turn
		if s.err == nil {
			if err == nil {
				err = guarded(use)
			}
			s.err = err
			s.over.Store(err != nil)
		}
		close(done)
	}
}

// guarded keeps a worker's panic from ending the caller's program.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(fault.Internal, "", "internal error: %v", cause)
		}
	}()
	return work()
}

func (l *Layout) split(chunk textfile.Chunk, records *textfile.Records) error {
	if err := records.Split(chunk, l.dialect); err != nil {
		return err
	}
	records.DropBefore(l.firstLine)
	width := len(l.Header)
	for i := range records.Len() {
		row := records.Row(i)
		for len(row) > width && row[len(row)-1].Empty() {
			row = row[:len(row)-1]
		}
		if len(row) != width {
			text := strings.Join(records.Strings(i), string(l.dialect.Delimiter))
			return l.File.Lines().At(records.Lines[i],
				input.Errorf("the header has %d fields and this row has %d: %s", width, len(row), input.Quote(text)))
		}
	}
	return nil
}

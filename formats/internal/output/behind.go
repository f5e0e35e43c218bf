package output

import (
	"io"
	"sync"
)

// behind writes on another goroutine, so that the next piece is made while the last is compressed
// and stored. A failure is reported by the next call, and stays.
type behind struct {
	w       io.Writer
	piece   []byte
	writing sync.WaitGroup
	err     error
}

func (b *behind) Write(p []byte) (int, error) {
	if err := b.wait(); err != nil {
		return 0, err
	}
	b.piece = append(b.piece[:0], p...)
	b.writing.Go(func() { _, b.err = b.w.Write(b.piece) })
	return len(p), nil
}

func (b *behind) wait() error {
	b.writing.Wait()
	return b.err
}

// Package input opens the files of an import, as often as their readers need, and names the
// place of whatever is wrong in them.
//
// It is part of the engine and not offered as API.
package input

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/internal/textfile"
)

// Role says what a table was given as.
type Role uint8

// The roles. With none, the table's columns tell.
const (
	Nodes Role = iota + 1
	Edges
)

// File is one input.
type File struct {
	// Name is how messages call it.
	Name string
	Role Role
	// Label is the label or edge type that it was given with, and From and To the id spaces of
	// its edges' ends. Each may be empty.
	Label, From, To string
	*Settings

	ctx       context.Context
	path      string
	stem      string
	temporary []string
	gzipped   bool
}

// Open prepares a file for reading. A stream, or a path that is not a regular file, is copied to
// a temporary file, since most formats are read twice. Close removes it.
func Open(ctx context.Context, path string, stream io.Reader, settings *Settings) (*File, error) {
	f := &File{Name: path, Settings: settings, ctx: ctx, path: path, stem: stem(path)}
	if path == "" {
		f.Name = "standard input"
	}
	if stream == nil {
		file, err := os.Open(path)
		if err != nil {
			return nil, f.Locate(err)
		}
		defer file.Close()
		if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
			stream = file
		}
	}
	if stream != nil {
		if err := f.copyFrom(stream); err != nil {
			f.Close()
			return nil, f.Locate(err)
		}
	}
	head, err := f.Head(2)
	if err != nil {
		f.Close()
		return nil, f.Locate(err)
	}
	f.gzipped = string(head) == "\x1f\x8b"
	return f, nil
}

func stem(path string) string {
	if path == "" {
		return ""
	}
	name := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Stem returns the file's name without folder and extension. It is empty for a nameless stream.
func (f *File) Stem() string { return f.stem }

func (f *File) copyFrom(r io.Reader) error {
	copied, err := os.CreateTemp("", "uniq-import-")
	if err != nil {
		return err
	}
	f.temporary = append(f.temporary, copied.Name())
	_, err = io.Copy(copied, reader{f.ctx, r, nil})
	f.path = copied.Name()
	return errors.Join(err, copied.Close())
}

// Close removes the file's temporary copies.
func (f *File) Close() {
	for _, path := range f.temporary {
		_ = os.Remove(path) // the system clears its temporary folder in the end
	}
}

// reader stops at a cancellation, and closes what it reads from.
type reader struct {
	ctx context.Context
	r   io.Reader
	io.Closer
}

func (r reader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.r.Read(p)
}

// Bytes reads the file from its start, without its compression.
func (f *File) Bytes() (io.ReadCloser, error) {
	file, err := os.Open(f.path)
	if err != nil {
		return nil, err
	}
	if !f.gzipped {
		return reader{f.ctx, file, file}, nil
	}
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		file.Close()
		return nil, damagedGzip(err)
	}
	return reader{f.ctx, gzipReader{unzipped}, file}, nil
}

type gzipReader struct{ r io.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	return fmt.Errorf("its gzip compression is damaged or cut short: %v", err)
}

// Head returns up to n bytes from the start.
func (f *File) Head(n int) ([]byte, error) {
	r, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, int64(n)))
}

// Seekable opens the file for reading at any place.
func (f *File) Seekable() (*os.File, error) {
	if f.gzipped {
		r, err := f.Bytes()
		if err != nil {
			return nil, err
		}
		defer r.Close()
		if err := f.copyFrom(r); err != nil {
			return nil, err
		}
		f.gzipped = false
	}
	return os.Open(f.path)
}

// Text reads the file from its start as UTF-8. declared is the encoding that it names for itself, or nil.
func (f *File) Text(declared encoding.Encoding) (io.ReadCloser, error) {
	r, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	if f.Encoding != nil {
		declared = f.Encoding
	}
	text := textfile.Decode(r, declared, func(line int) {
		f.Warn("%s: line %d is not UTF-8 and was read as Windows-1252; name any other encoding with --encoding", f.Name, line)
	})
	return reader{f.ctx, text, r}, nil
}

// TextHead returns up to n bytes from the start of the text, and whether they are all of it.
// A fault in the encoding only ends them, and comes back when the file is read.
func (f *File) TextHead(n int) (head []byte, whole bool, err error) {
	r, err := f.Bytes()
	if err != nil {
		return nil, false, err
	}
	defer r.Close()
	head, err = io.ReadAll(io.LimitReader(textfile.Decode(r, f.Encoding, nil), int64(n)))
	if _, ok := errors.AsType[*textfile.Error](err); ok && bytes.ContainsAny(head, "\n{[<") {
		return head, false, nil
	}
	return head, len(head) < n, err
}

// JSON calls read with a reader at the start of the file.
func (f *File) JSON(read func(*jsontext.Reader) error) error {
	text, err := f.Text(nil)
	if err != nil {
		return err
	}
	defer text.Close()
	r := jsontext.NewReader(text, f.MaxNesting, f.MaxValueBytes)
	if err = read(r); r.WideIntegers {
		f.Warn("%s: integers that 64 bits cannot hold are kept as text", f.Name)
	}
	return err
}

// Err reports whether the import has been cancelled.
func (f *File) Err() error { return f.ctx.Err() }

// Package parquetfile reads and writes Parquet files as rows of values.
//
// It uses the column API of Arrow's Parquet package. The package pqarrow above that would link
// gRPC into the command, and decodes in goroutines where a damaged file's panic cannot be caught.
//
// It is part of the engine and not offered as API.
package parquetfile

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/value"
)

// Magic starts every file.
const Magic = "PAR1"

// Reader is an open file.
type Reader struct {
	File *input.File
	// Columns lists the names of the top-level columns.
	Columns []string

	os      *os.File
	parquet *file.Reader
	fields  []*field
	// spent counts the bytes of the value that is being put together.
	spent int
}

// boundedAllocator refuses a buffer that only a false count asks for. Its panic is caught by guarded.
type boundedAllocator struct{ memory.Allocator }

const largestBuffer = 2 * parquet.DefaultMaxUncompressedPageSize

func checkSize(size int) int {
	if int64(size) > largestBuffer {
		panic(fmt.Sprintf("it asks for a buffer of %d bytes", size))
	}
	return size
}

func (a boundedAllocator) Allocate(size int) []byte { return a.Allocator.Allocate(checkSize(size)) }

func (a boundedAllocator) Reallocate(size int, b []byte) []byte {
	return a.Allocator.Reallocate(checkSize(size), b)
}

func damaged(cause any) error {
	return input.Errorf("it is a damaged or unsupported Parquet file: %.200s", strings.TrimPrefix(fmt.Sprint(cause), "parquet: "))
}

// guarded calls into the library, which panics at some kinds of damage.
func guarded(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(cause)
		}
	}()
	return call()
}

// Open reads a file's footer. Close the reader.
func Open(f *input.File) (*Reader, error) {
	opened, err := f.Seekable()
	if err != nil {
		return nil, err
	}
	r := &Reader{File: f, os: opened}
	if err := guarded(func() (err error) {
		properties := parquet.NewReaderProperties(boundedAllocator{memory.NewGoAllocator()})
		properties.BufferedStreamEnabled = true
		if r.parquet, err = file.NewParquetReader(opened, file.WithReadProps(properties)); err != nil {
			return damaged(err)
		}
		return r.readSchema()
	}); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Close closes the file.
func (r *Reader) Close() { r.os.Close() }

// Footer returns an entry of the file's metadata, or "".
func (r *Reader) Footer(key string) string {
	if text := r.parquet.MetaData().KeyValueMetadata().FindValue(key); text != nil {
		return *text
	}
	return ""
}

// Column returns the place of a column, whose name may be in any letter case, or -1.
func (r *Reader) Column(name string) int {
	if i := slices.Index(r.Columns, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(r.Columns, func(c string) bool { return strings.EqualFold(strings.TrimSpace(c), name) })
}

// Rows visits every row, numbered from 1. It reads the given columns, or all if there are none,
// and leaves the others null. The values are the visitor's to keep, and the slice is not.
func (r *Reader) Rows(columns []int, visit func(number int, row []value.Value) error) error {
	wanted := func(i int) bool { return len(columns) == 0 || slices.Contains(columns, i) }
	var fields []*field
	for i, f := range r.fields {
		if wanted(i) {
			fields = append(fields, f)
		}
	}
	row, number := make([]value.Value, len(r.fields)), 0
	for group := range r.parquet.NumRowGroups() {
		var rows int64
		if err := guarded(func() (err error) { rows, err = r.openGroup(group, fields); return err }); err != nil {
			return r.File.Rows().At(number+1, err)
		}
		for range rows {
			number++
			err := r.readRow(fields, row)
			if err == nil {
				err = visit(number, row)
			}
			if err == nil && number%levelsAtOnce == 0 {
				err = r.File.Err()
			}
			if err != nil {
				return r.File.Rows().At(number, err)
			}
		}
		if len(fields) > 0 && fields[0].leaves[0].more() {
			return r.File.Rows().At(number, damaged("a row group has more rows than it counts"))
		}
	}
	if int64(number) != r.parquet.NumRows() {
		return damaged(fmt.Sprintf("it counts %d rows and has %d", r.parquet.NumRows(), number))
	}
	return nil
}

func (r *Reader) openGroup(index int, fields []*field) (rows int64, err error) {
	group := r.parquet.RowGroup(index)
	if group.NumRows() <= 0 {
		return 0, nil
	}
	for _, f := range fields {
		for _, l := range f.leaves {
			chunk, err := group.Column(l.index)
			if err != nil {
				return 0, damaged(err)
			}
			l.open(chunk)
		}
	}
	return group.NumRows(), nil
}

func (r *Reader) readRow(fields []*field, row []value.Value) (err error) {
	for _, f := range fields {
		r.spent = 0
		if row[f.column], err = r.read(f); err != nil {
			return input.Within("column", f.name, err)
		}
	}
	return nil
}

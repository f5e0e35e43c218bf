// Package section stores arrays one after another, so that they can be used straight from a mapped file.
//
// A section is its length in bytes as a uint64, zeros up to the next multiple of 64, the elements,
// and zeros up to the next multiple of 8. Numbers are little-endian, as on every supported processor.
//
// It is part of the engine and not offered as API.
package section

import (
	"encoding/binary"
	"io"
	"unsafe"

	"github.com/uniq-db/uniq/internal/fault"
)

const align = 64

// Element is what a section can be an array of.
type Element interface {
	byte | uint32 | int64 | uint64 | float32 | float64
}

// Piece is an immutable part of an index that is stored by itself. Equal pieces have equal contents.
type Piece interface {
	Save(out io.Writer) error
}

// Writer writes sections. After an error it writes nothing more.
type Writer struct {
	out io.Writer
	at  int
	err error
}

// NewWriter returns a writer whose first section starts where out stands.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

// Err returns the first error.
func (w *Writer) Err() error { return w.err }

// Fail makes err the writer's error, unless it is nil or there is one already.
func (w *Writer) Fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Ints writes a section of int64s.
func (w *Writer) Ints(numbers ...int) {
	wide := make([]int64, len(numbers))
	for i, n := range numbers {
		wide[i] = int64(n)
	}
	Write(w, wide)
}

// Write writes one section.
func Write[T Element](w *Writer, elements []T) {
	var zeros [align]byte
	data := Bytes(elements)
	w.write(binary.LittleEndian.AppendUint64(nil, uint64(len(data))))
	w.write(zeros[:-w.at&(align-1)])
	w.write(data)
	w.write(zeros[:-w.at&7])
}

func (w *Writer) write(data []byte) {
	if w.err == nil && len(data) > 0 {
		_, w.err = w.out.Write(data)
		w.at += len(data)
	}
}

// Reader reads sections. After an error it gives empty ones.
type Reader struct {
	data []byte
	at   int
	err  error
}

// NewReader returns a reader of data, which its sections will point into.
func NewReader(data []byte) *Reader {
	if uintptr(unsafe.Pointer(unsafe.SliceData(data)))%8 != 0 {
		aligned := Bytes(make([]uint64, (len(data)+7)/8))
		data = aligned[:copy(aligned, data)]
	}
	return &Reader{data: data}
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Require records an error unless what was read is sound, and reports whether all is still well.
func (r *Reader) Require(sound bool, what string) bool {
	if !sound && r.err == nil {
		r.err = fault.New(fault.Corrupt, "", "the stored index is damaged: %s", what)
	}
	return r.err == nil
}

// Ints reads what Writer.Ints wrote. None of the numbers may be negative.
func (r *Reader) Ints(numbers ...*int) {
	wide := Read[int64](r)
	if !r.Require(len(wide) == len(numbers), "a header has the wrong length") {
		return
	}
	for i, n := range wide {
		if r.Require(n >= 0, "a header holds a negative number") {
			*numbers[i] = int(n)
		}
	}
}

// Version reads a section that holds a format's version, and refuses one newer than known.
func (r *Reader) Version(known int) {
	var version int
	if r.Ints(&version); version > known {
		r.err = fault.New(fault.Unsupported, "", "an index has format %d, newer than this program reads", version)
	}
}

// Read returns the next section, with no spare capacity.
func Read[T Element](r *Reader) []T {
	var element T
	width := uint64(unsafe.Sizeof(element))
	start := (r.at + 8 + align - 1) &^ (align - 1)
	if !r.Require(start <= len(r.data), "it ends early") {
		return nil
	}
	size := binary.LittleEndian.Uint64(r.data[r.at:])
	if !r.Require(size <= uint64(len(r.data)-start) && size%width == 0, "a section has the wrong length") {
		return nil
	}
	r.at = (start + int(size) + 7) &^ 7
	if size == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&r.data[start])), size/width)
}

// Bytes returns the memory of elements.
func Bytes[T Element](elements []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(elements))), len(elements)*int(unsafe.Sizeof(element)))
}

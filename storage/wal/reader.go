package wal

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"sync"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/storage/vfs"
)

// Apply receives one record. The payload is valid until it returns.
type Apply func(seq uint64, payload []byte) error

// readAhead is the most that a read takes beyond what it needs.
const readAhead = 256 << 10

// Reader reads a log from start to end, and follows it while another process writes.
// It changes nothing, and is not safe for concurrent use.
type Reader struct {
	loc Location
	// The segment being read.
	file  vfs.File
	first uint64
	seed  uint32

	// next is the record expected at offset.
	offset int64
	next   uint64
	// durable is the last record that a frame has vouched for; those after it start at unvouched or later.
	durable   uint64
	unvouched int64
	// searched says that the rest of the segment was searched for damage once.
	searched bool

	// window holds the file's bytes from windowAt, as they were earlier in the same call of Poll.
	window   []byte
	windowAt int64
	// ended says that the last Poll found a mark or nothing at offset, and not part of a record.
	ended bool
}

// End is where a log ended. It is safe for concurrent use.
type End struct {
	file   vfs.File
	offset int64
	bytes  []byte
}

// End returns where the last Poll ended, or nil if a record may be on its way there.
func (r *Reader) End() *End {
	if !r.ended {
		return nil
	}
	rest := r.window[r.offset-r.windowAt:]
	return &End{r.file, r.offset, bytes.Clone(rest[:min(len(rest), frameSize)])}
}

var spareFrames = sync.Pool{New: func() any { return new([frameSize]byte) }}

// Stands reports whether the log still ends there, at the cost of one short read.
func (e *End) Stands() bool {
	now := spareFrames.Get().(*[frameSize]byte)
	defer spareFrames.Put(now)
	n, err := e.file.ReadAt(now[:], e.offset)
	return (err == nil || errors.Is(err, io.EOF)) && bytes.Equal(now[:n], e.bytes)
}

// NewReader returns a reader of the records that follow after, which is a number that was given to
// [Create] or came from [Log.Rotate].
//
// If a segment is missing, the error here or from Poll is Corrupt and matches [fs.ErrNotExist].
// Beside a live writer it may instead mean that a newer checkpoint has made the segment needless.
func NewReader(loc Location, after uint64) (*Reader, error) {
	r := &Reader{loc: loc}
	if err := r.enter(after + 1); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Reader) enter(first uint64) error {
	path := r.loc.path(first)
	file, err := r.loc.FS.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		missing := fault.New(fault.Corrupt, "", "log file %s is missing", path).
			WithHint("put it back, or restore the database from a backup")
		missing.Cause = err
		return missing
	}
	if err != nil {
		return vfs.Fault(err)
	}
	want, seed := r.loc.header(first)
	got := make([]byte, headerSize)
	if _, err := file.ReadAt(got, 0); err != nil && !errors.Is(err, io.EOF) {
		_ = file.Close()
		return vfs.Fault(err)
	}
	if !bytes.Equal(got, want) {
		_ = file.Close()
		return damaged(path, "its header is wrong, or it belongs to another database")
	}
	if r.file != nil {
		_ = r.file.Close()
	}
	*r = Reader{
		loc: r.loc, file: file, first: first, seed: seed, window: r.window[:0],
		offset: headerSize, next: first, durable: first - 1, unvouched: headerSize,
	}
	return nil
}

// Last returns the number of the last record read.
func (r *Reader) Last() uint64 { return r.next - 1 }

// Segment returns the number of the last record before the segment being read.
// It grows when the writer rotates the log.
func (r *Reader) Segment() uint64 { return r.first - 1 }

// Close releases the file.
func (r *Reader) Close() error { return vfs.Fault(r.file.Close()) }

// Poll applies the whole records written since the last call. When there are none it costs one
// short read. A record that apply refuses is offered again by the next call.
func (r *Reader) Poll(apply Apply) error {
	r.window, r.ended = r.window[:0], false
	defer func() {
		if cap(r.window) > 2*readAhead {
			r.window, r.ended = nil, false
		}
	}()
	for vouched := uint64(0); ; {
		f, payload, blank, err := r.readFrame()
		switch {
		case err != nil:
			return err
		case f.kind == kindRecord:
			if err := apply(f.seq, payload); err != nil {
				return err
			}
			r.noteDurable(f)
			r.offset += frameSize + f.length
			r.next++
		case f.kind == kindSeal:
			if err := r.enter(r.next); err != nil {
				return err
			}
		case f.kind == kindMark:
			r.noteDurable(f)
			fallthrough
		case blank && r.searched:
			r.ended = true
			return nil
		case vouched == r.next:
			return damaged(r.loc.path(r.first), "record %d at byte %d fails its checksum", r.next, r.offset)
		default:
			if found, err := r.findVoucher(); err != nil || !found {
				return err
			}
			// A live writer may have finished the record since it was read, so it gets a second reading.
			vouched, r.window = r.next, r.window[:0]
		}
	}
}

func (r *Reader) noteDurable(f frame) {
	if r.durable = max(r.durable, min(f.durable, r.Last())); r.durable == r.Last() {
		r.unvouched = r.offset
	}
}

// readFrame returns the frame at r.offset, or one of no kind if that is not whole.
// Blank says that nothing was written there.
func (r *Reader) readFrame() (f frame, payload []byte, blank bool, err error) {
	b, err := r.read(r.offset, frameSize)
	if err != nil {
		return frame{}, nil, false, err
	}
	f, ok := parseFrame(b, r.seed, r.offset)
	if !ok || f.seq != r.next || f.kind == kindSeal && f.seq == r.first {
		return frame{}, nil, isZero(b), nil
	}
	if f.kind != kindRecord {
		return f, nil, false, nil
	}
	if f.length > readAhead {
		if size, err := r.file.Size(); err != nil || f.length > size-r.offset {
			return frame{}, nil, false, vfs.Fault(err)
		}
	}
	payload, err = r.read(r.offset+frameSize, f.length)
	if err != nil || int64(len(payload)) != f.length || crc32.Checksum(payload, castagnoli) != f.payloadCRC {
		return frame{}, nil, false, err
	}
	return f, payload, false, nil
}

// findVoucher searches the rest of the segment for a frame written after record r.next was durable.
func (r *Reader) findVoucher() (bool, error) {
	for at := r.offset + 1; ; at += readAhead {
		b, err := r.read(at, readAhead+frameSize-1)
		if err != nil {
			return false, err
		}
		for kind := kindRecord; kind <= kindSeal; kind++ {
			for i := 0; ; i++ {
				skip := bytes.IndexByte(b[i:], kind)
				if skip < 0 {
					break
				}
				i += skip
				if f, ok := parseFrame(b[i:], r.seed, at+int64(i)); ok && f.durable >= r.next {
					return true, nil
				}
			}
		}
		if len(b) < readAhead {
			r.searched = true
			return false, nil
		}
	}
}

// read returns n bytes at offset, or fewer at the end of the file, valid until the next read.
// The window starts small in each Poll and doubles, so that an idle poll copies little.
func (r *Reader) read(offset, n int64) ([]byte, error) {
	if start := offset - r.windowAt; start >= 0 && start+n <= int64(len(r.window)) {
		return r.window[start : start+n], nil
	}
	size := n + min(2*int64(len(r.window)), readAhead)
	if int64(cap(r.window)) < size {
		r.window = make([]byte, size)
	}
	got, err := r.file.ReadAt(r.window[:size], offset)
	r.window, r.windowAt = r.window[:got], offset
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, vfs.Fault(err)
	}
	return r.window[:min(n, int64(got))], nil
}

func isZero(b []byte) bool { return bytes.Count(b, []byte{0}) == len(b) }
